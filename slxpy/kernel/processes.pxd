cimport cython
cimport slxpy.kernel.natives as natives

from slxpy.kernel.pucks cimport Puck
from slxpy.kernel.scheduler cimport Event, Scheduler

cdef object thread, getcurrent, switch_to
cdef int DONE, MOVING, READY, REFUSALS_BEFORE_GIVING_UP

cdef class Process(Puck):
    cdef public object _function
    cdef readonly object _worker
    cdef object _context, _ender
    cdef tuple _args
    cdef bint _ending, _forced
    cdef int _refusals

    cdef void _prepare(self, function, tuple args)
    cdef _kind(self)
    @cython.locals(scheduler=Scheduler, mover=Event)
    cpdef void block(self)
    cdef void _cut_wait_short(self)
    cdef void _raise_thrown(self)
    @cython.locals(scheduler=Scheduler, mover=Event, caller=Process)
    cpdef void end(self)
    cdef void _move(self)
    cdef void _live(self, worker)
    cdef void _failed(self, error)

@cython.locals(process=Process)
cdef _worker_for(Event mover, Scheduler scheduler)
@cython.locals(process=Process, mover=Event)
cpdef void _work(Scheduler scheduler)
cpdef void dismiss_workers(Scheduler scheduler)
