cimport cython

from slxpy.kernel.processes cimport Process
from slxpy.kernel.pucks cimport Puck
from slxpy.kernel.scheduler cimport Scheduler

cdef int DONE, MOVING, READY, SCHEDULED, WAITING

@cython.locals(target=Puck)
cdef Puck _target(puck, verb)
cdef int _refuse(Puck puck, verb, mend) except -1
cdef _put_first(Puck puck)
cdef bint _can_move_now(Puck puck) except -1
