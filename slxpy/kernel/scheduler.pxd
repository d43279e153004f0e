cimport cython

from slxpy.kernel.agenda cimport Agenda, Node

cdef object thread

cdef class Event(Node):
    cdef Event _turn(self)
    cdef int _move(self) except -1

@cython.final
cdef class Scheduler:
    cdef object __weakref__
    cdef readonly object seed, replication
    cdef readonly double now
    cdef readonly long long moves
    cdef readonly bint stopped
    cdef readonly dict objects, named
    cdef readonly set importing
    cdef readonly list reads
    cdef readonly long long tests
    cdef readonly object hub, listener
    cdef readonly Event moving, newest
    cdef public object last_activated, ticker
    cdef public double alarm
    cdef public unsigned long open_to
    cdef public bint closing
    cdef public long long pucks_made
    cdef readonly bint seed_given, antithetic
    cdef readonly list warnings
    cdef object pulse, failure
    cdef double horizon
    cdef bint reaches_horizon
    cdef long long tickets, pause_at
    cdef readonly Agenda ready, future
    cdef Agenda drainers
    cdef Event handed, starting
    cdef list idle_workers

    cpdef long long take_ticket(self)
    cpdef long long take_tickets(self, long long count)
    @cython.locals(later=Event)
    cpdef double next_time(self) except? -1
    cpdef check_change(self, what)
    cpdef stop(self)
    cpdef fail(self, error)
    cpdef set_clock(self, double time)
    @cython.locals(last_move=cython.longlong)
    cpdef run(self, double horizon, long long most_moves, bint reaches_horizon=*)
    @cython.locals(later=Event, mover=Event)
    cdef _run_aloud(self, listener, long long last_move)
    @cython.locals(event=Event, later=Event)
    cdef Event next_mover(self)
    cdef int _tick(self) except -1

@cython.final
cdef class Recent:
    cdef public Scheduler scheduler
