from slxpy.kernel.pucks cimport Puck
from slxpy.kernel.scheduler cimport Scheduler

cdef object thread
cdef int DONE, MOVING

cdef class Stackless(Puck):
    cpdef void step(self)
    cdef void _move(self)

cdef class Routine(Stackless):
    cdef readonly object _function
    cdef tuple _args

    cpdef void step(self)
    cdef _kind(self)
