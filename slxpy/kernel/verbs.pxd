cimport cython
cimport slxpy.kernel.natives as natives

from slxpy.kernel.processes cimport Process
from slxpy.kernel.pucks cimport Puck
from slxpy.kernel.scheduler cimport Recent, Scheduler
from slxpy.kernel.stackless cimport Routine

cdef object thread, FunctionType
cdef Recent recent
cdef long NOT_PLAIN

@cython.locals(scheduler=Scheduler)
cpdef Scheduler scheduler_for(what)
@cython.locals(process=Process, scheduler=Scheduler)
cdef Process _waiter(what)
@cython.locals(flags=cython.long)
cpdef check_function(function, verb)
@cython.locals(duration=double)
cdef double _duration(value, what) except -1
cdef double _priority(value) except? -1
cdef Puck _as_puck(mover)
@cython.locals(process=Process)
cdef Process _start(Scheduler scheduler, function, tuple args, double priority, owner)
@cython.locals(routine=Routine)
cdef Routine _new_routine(Scheduler scheduler, function, tuple args, double priority)
@cython.locals(scheduler=Scheduler)
cpdef now()
@cython.locals(scheduler=Scheduler)
cpdef current()
