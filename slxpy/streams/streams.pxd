cimport cython
cimport slxpy.kernel.natives as natives

from slxpy.kernel.scheduler cimport Scheduler
from slxpy.streams.sources cimport Source

cdef object thread
cdef double INFINITY

@cython.locals(number=double)
cdef double _finite(value, what) except? -1
cdef double _positive(value, what) except -1
@cython.locals(number=double)
cdef double _not_negative(value, what) except -1
cdef double _probability(value) except -1
cdef (double, double) _bounds(low, high) except *

cdef class Stream:
    cdef readonly object name
    cdef Scheduler _scheduler
    cdef readonly Source _source

    cpdef double random(self) except -1
