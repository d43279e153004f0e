cimport cython

from slxpy.kernel.pucks cimport Line, Puck
from slxpy.kernel.scheduler cimport Scheduler

cdef int DONE, DRAINING, IN_LINE, MOVING, SCHEDULED, WAITING, WATCHING

@cython.locals(puck=Puck)
cpdef list live_pucks(Scheduler scheduler)
@cython.locals(line=object)
cpdef awaited_entity(Puck puck)
cpdef describe_state(Puck puck)
cpdef bint missed_a_change(Puck puck) except -1
