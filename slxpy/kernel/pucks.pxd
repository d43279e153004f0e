cimport cython

from slxpy.kernel.agenda cimport Agenda
from slxpy.kernel.conditions cimport Condition, Watch
from slxpy.kernel.scheduler cimport Event, Scheduler

cdef object thread
cdef double NEVER
cdef int DONE, DRAINING, IN_LINE, MOVING, READY, SCHEDULED, WAITING, WATCHING

cdef extern from *:
    ctypedef bint flag "_Bool"  # one byte, for what a model may have millions of

cdef class Puck

cdef int _check_free(Puck puck) except -1

@cython.final
cdef class Line(Agenda):
    cdef readonly object entity
    cdef readonly bint by_priority

# A puck drops its claims as it ends, so the collector need not follow them.
@cython.final
@cython.no_gc
@cython.freelist(64)
cdef class Claim:
    cdef readonly object entity
    cdef readonly Puck puck
    cdef public double since
    cdef public long long units
    cdef Claim _next

cdef class Timeout(Event):
    cdef Puck puck

    cdef Event _turn(self)

cdef class Puck(Event):
    cdef object __weakref__
    cdef readonly Scheduler scheduler
    cdef public object request
    cdef public flag served
    cdef flag _interrupted
    cdef short _state
    cdef int _suspensions
    cdef readonly double _priority
    cdef double _left
    cdef readonly long long _number
    cdef object _name, _object
    cdef list _exceptions
    cdef Claim _claims
    cdef Condition _condition
    cdef Timeout _timeout
    cdef Watch _watch
    cdef Puck _older, _newer

    cdef int _enrol(self, Scheduler scheduler, double priority) except -1
    cdef _kind(self)
    @cython.locals(scheduler=Scheduler)
    cdef _seen(self, attribute, value)
    cdef int _changed(self) except -1
    cdef int _begin_move(self) except -1
    cpdef delay(self, double duration)
    cpdef join(self, Line line, timeout=*)
    cpdef join_at(self, Line line, double key, bint ahead_of_equals)
    cpdef join_in_place(self, Line line, long long ticket)
    @cython.locals(duration=double, condition=Condition)
    cpdef bint watch(self, function, timeout=*) except -1
    cpdef sleep(self)
    cdef int _drain(self) except -1
    @cython.locals(timeout=Timeout)
    cdef int _set_timeout(self, double duration) except -1
    cpdef wake(self)
    @cython.locals(line=Line)
    cdef int _withdraw(self) except -1
    cdef Event _turn(self)
    cdef int _retest(self) except -1
    @cython.locals(line=Line)
    cpdef set_priority(self, double priority)
    cpdef suspend(self)
    cpdef restore(self)
    @cython.locals(claim=Claim)
    cpdef Claim claim(self, entity, long long units)
    cpdef Claim claim_on(self, entity)
    cpdef drop(self, Claim claim)
    cpdef end(self)
    cdef int _finish(self, bint forced) except -1
    cdef int _abandon_claims(self, bint forced) except -1
    cdef int _blame(self, error) except -1
