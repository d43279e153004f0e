cimport cython
cimport slxpy.kernel.natives as natives

from slxpy.kernel.conditions cimport Signal
from slxpy.kernel.scheduler cimport Recent, Scheduler

cdef object thread, ATTACHED, MISSING
cdef Recent recent

@cython.locals(scheduler=Scheduler)
cdef Scheduler _testing()

cdef class NotAValue:
    pass

cdef class Control(NotAValue):
    cdef object __weakref__
    cdef Signal _signal

@cython.final
cdef class Attached:
    cdef object owner
    cdef dict signals
    cdef readonly list sets

@cython.locals(attached=Attached)
cpdef Attached attached_to(instance)
@cython.locals(attached=Attached)
cpdef dict attached_signals(instance)

@cython.final
cdef class ControlAttribute(NotAValue):
    cdef readonly object default, name

    cdef dict _fields(self, instance)
    @cython.locals(scheduler=Scheduler, signal=Signal)
    cdef _read(self, instance)
    cdef _fresh_default(self)
    @cython.locals(signal=Signal, attached=Attached)
    cdef _write(self, instance, value)
    cdef int _rerank(self, instance, Attached attached) except -1
