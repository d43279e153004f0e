cimport cython
cimport slxpy.extension as kernel

from .occupancy cimport Occupied

cdef class Storage(Occupied):
    cdef bint _available, _first_fit
    cdef kernel.Level _capacity
    cdef dict _lines

    @cython.locals(ahead=kernel.Puck)
    cdef bint _try_enter(self, double priority, long long units) except -1
    cdef kernel.Line _line_for(self, long long units)
    cdef int _put_in_line(self, kernel.Puck puck, long long units, timeout) except -1
    cdef int _take_back(self, long long units) except -1
    @cython.locals(best=kernel.Line, line=kernel.Line, puck=kernel.Puck, room=cython.longlong)
    cdef _hand_over(self)
    cpdef enter(self, units=*, timeout=*)
    cdef double _priority_of(self, kernel.Puck puck) except? -1
    cpdef leave(self, units=*)
