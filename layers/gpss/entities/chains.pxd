cimport slxpy.extension as kernel

from .occupancy cimport Occupied

cdef class UserChain(Occupied):
    cdef kernel.Line _line

    cdef int _add(self, kernel.Puck puck, double key, bint ahead_of_equals) except -1
    cdef int _free(self, kernel.Puck puck) except -1
    cpdef line_changed(self)
