cimport cython
cimport slxpy.kernel.natives as natives

from slxpy.kernel.conditions cimport Watch
from slxpy.kernel.processes cimport Process
from slxpy.kernel.pucks cimport Claim, Puck
from slxpy.kernel.scheduler cimport Scheduler

cdef object thread

cdef class Entity:
    cdef object __weakref__
    cdef readonly object name
    cdef readonly Scheduler _scheduler
    cdef Watch _watch

    @cython.locals(scheduler=Scheduler)
    cpdef _seen(self, attribute, value)
    cpdef _seen_over_time(self, attribute, value)
    cpdef _changed(self)
    cpdef _passed(self, Puck puck, long long units)
    cpdef _check_change(self)
    @cython.locals(process=Process)
    cpdef Process _process(self, verb)
