cimport cython
cimport slxpy.kernel.natives as natives

from slxpy.kernel.agenda cimport Agenda, Node
from slxpy.kernel.scheduler cimport Event, Scheduler

cdef object thread
cdef double NEVER, UNREAD
cdef tuple IMMUTABLE, UNEVALUATED
cdef Py_ssize_t GROUPS_SEARCHED

cdef bint _same(seen, value) except -1

cdef class Signal
cdef class Group

@cython.final
cdef class Link(Node):
    cdef Group group
    cdef Event waiter

cdef class Group(Event):
    cdef Signal signal
    cdef object seen
    cdef Agenda links

    cdef int queue(self) except -1
    @cython.locals(link=Link, its_turn=bint)
    cdef Event _turn(self)

cdef class Signal:
    cdef readonly object value
    cdef Scheduler scheduler
    cdef long long last_test
    cdef Group fresh
    cdef list stale

    @cython.locals(scheduler=Scheduler)
    cpdef read(self, what)
    @cython.locals(scheduler=Scheduler)
    cpdef check_change(self, what)
    @cython.locals(group=Group, count=Py_ssize_t, index=Py_ssize_t)
    cpdef publish(self, value)
    cdef bint is_watched(self) except -1

@cython.final
cdef class Watch:
    cdef dict signals
    cdef object listener

    @cython.locals(signal=Signal)
    cdef read(self, owner, Scheduler scheduler, attribute, value)
    @cython.locals(signal=Signal)
    cdef Watch refresh(self, owner)

@cython.final
cdef class Condition:
    cdef object function
    cdef Event waiter
    cdef Scheduler scheduler
    cdef list links
    cdef bint expired

    cdef int prepare(self, function, Event waiter, Scheduler scheduler) except -1
    cdef bint evaluate(self, list reads) except -1
    @cython.locals(signal=Signal, link=Link, reads=list)
    cdef bint test(self) except -1
    @cython.locals(link=Link)
    cdef int forget(self) except -1
    @cython.locals(link=Link)
    cdef bint is_woken(self) except -1
