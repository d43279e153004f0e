cimport slxpy.extension as kernel

from .occupancy cimport Occupied

cdef class UserChain(Occupied):
    cdef kernel.Line _line

    cdef void _add(self, kernel.Puck puck, double key, bint ahead_of_equals)
    cdef void _free(self, kernel.Puck puck)
    cpdef line_changed(self)
