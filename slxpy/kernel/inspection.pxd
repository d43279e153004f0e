cimport cython

from slxpy.kernel.conditions cimport Condition, Watch
from slxpy.kernel.controls cimport Control
from slxpy.kernel.entities cimport Entity
from slxpy.kernel.pucks cimport Claim, Line, Puck
from slxpy.kernel.scheduler cimport Scheduler

cdef int DONE, DRAINING, IN_LINE, MOVING, SCHEDULED, WAITING, WATCHING

@cython.locals(puck=Puck)
cpdef list live_pucks(Scheduler scheduler)
@cython.locals(line=object)
cpdef awaited_entity(Puck puck)
cpdef describe_state(Puck puck)
cpdef bint missed_a_change(Puck puck) except -1
cpdef tuple standing_of(Puck puck)
cpdef bint may_time_out(Puck puck) except -1
cpdef tuple turn_order(Puck puck)
@cython.locals(claim=Claim)
cpdef list held_by(Puck puck)
@cython.locals(watch=Watch, puck=Puck, entity=Entity)
cpdef follow(followed, listener)
@cython.locals(puck=Puck, entity=Entity)
cdef Watch _watch_of(owner)
cpdef condition_of(Puck puck)
@cython.locals(condition=Condition)
cpdef bint peek(function, Scheduler scheduler, Puck puck, list reads) except -1
cpdef from_outside(function, Scheduler scheduler)
@cython.locals(watch=Watch, control=Control)
cpdef dict signals_of(owner)
