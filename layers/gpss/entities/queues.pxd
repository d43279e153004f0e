cimport cython
cimport slxpy.extension as kernel

from .occupancy cimport Occupied

cdef class Queue(Occupied):
    cdef long long _zero_entries

    cdef int _admit(self, kernel.Puck puck, long long units) except -1
    cdef int _dismiss(self, kernel.Claim claim, long long units) except -1
    cdef kernel.Claim _claim_of(self, kernel.Puck puck)
