from slxpy.kernel.agenda cimport Node
from slxpy.kernel.pucks cimport Puck
from slxpy.kernel.scheduler cimport Scheduler

cdef int DONE, MOVING, READY, SCHEDULED

cdef class Stackless(Puck):
    cpdef void step(self)
    cpdef void wake_at(self, long long ticket)
    @cython.locals(scheduler=Scheduler, event=Node, peer=Stackless)
    cpdef void gather_ties(self)
    @cython.locals(event=Node)
    cpdef bint is_outranked(self) except -1
    cpdef double time_left(self) except? -1
    cdef void _move(self)
    @cython.final
    cdef void _end_move(self)
    cdef void _recover(self, error)

cdef class Routine(Stackless):
    cdef readonly object _function
    cdef tuple _args

    cpdef void step(self)
    cdef _kind(self)
