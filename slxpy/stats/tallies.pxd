cimport cython

from slxpy.kernel.entities cimport Entity

cdef double INFINITY

@cython.locals(number=double)
cdef double _observation(value) except? -1

@cython.final
cdef class Moments:
    cdef readonly double weight, mean, squares

    @cython.locals(step=double)
    cdef add(self, double value, double weight)

cdef class Tally(Entity):
    cdef readonly Moments _moments
    cdef readonly double _minimum
    cdef double _total, _maximum

    cpdef _add(self, double value, double weight)

cdef class TimeWeighted(Entity):
    cdef Moments _moments
    cdef long long _count
    cdef double _value, _recorded_at, _minimum, _maximum

    cdef Moments _so_far(self)
