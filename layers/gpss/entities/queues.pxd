cimport cython
cimport slxpy.extension as kernel

from .occupancy cimport Occupied

cdef class Queue(Occupied):
    cdef long long _zero_entries

    cdef void _admit(self, kernel.Puck puck, long long units)
    cdef void _dismiss(self, kernel.Claim claim, long long units)
    cdef kernel.Claim _claim_of(self, kernel.Puck puck)
