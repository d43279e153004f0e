cimport cython
cimport slxpy.kernel.natives as natives

from slxpy.kernel.pucks cimport Puck
from slxpy.kernel.scheduler cimport Event, Scheduler

cdef object thread, getcurrent
cdef int DONE, MOVING, READY, REFUSALS_BEFORE_GIVING_UP

cdef class Process(Puck):
    cdef public object _function
    cdef readonly object _worker
    cdef object _context, _ender
    cdef tuple _args
    cdef bint _ending, _forced
    cdef int _refusals

    cdef int _prepare(self, function, tuple args) except -1
    cdef _kind(self)
    @cython.locals(scheduler=Scheduler, mover=Event)
    cpdef block(self)
    cdef int _cut_wait_short(self) except -1
    cdef int _raise_thrown(self) except -1
    @cython.locals(scheduler=Scheduler, mover=Event, caller=Process)
    cpdef end(self)
    cdef int _move(self) except -1
    cdef int _live(self, worker) except -1
    cdef int _failed(self, error) except -1

@cython.locals(process=Process)
cdef _worker_for(Event mover, Scheduler scheduler)
@cython.locals(process=Process, mover=Event)
cpdef _work(Scheduler scheduler)
cpdef dismiss_workers(Scheduler scheduler)
