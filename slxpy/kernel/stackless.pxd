from slxpy.kernel.agenda cimport Node
from slxpy.kernel.pucks cimport Puck
from slxpy.kernel.scheduler cimport Scheduler

cdef int DONE, MOVING, READY, SCHEDULED

cdef class Stackless(Puck):
    cpdef step(self)
    cpdef wake_at(self, long long ticket)
    @cython.locals(scheduler=Scheduler, event=Node, peer=Stackless)
    cpdef gather_ties(self)
    @cython.locals(event=Node)
    cpdef bint is_outranked(self) except -1
    cpdef double time_left(self) except? -1
    cdef int _move(self) except -1
    @cython.final
    cdef int _end_move(self) except -1
    cdef int _recover(self, error) except -1

cdef class Routine(Stackless):
    cdef readonly object _function
    cdef tuple _args

    cpdef step(self)
    cdef _kind(self)
