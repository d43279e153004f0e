cimport cython
cimport slxpy.extension as kernel

cdef int MOST_SPARES

cdef class Flow
cdef class Transaction

cdef class Numbered:
    cdef public Flow flow
    cdef public long long number
    cdef public object name
    cdef public dict rooms

    cpdef double read(self, str code)
    cpdef changed(self)

cdef class Block(Numbered):
    cdef public Block after
    cdef public long long total, current
    cdef public bint may_refuse, stalls
    cdef public object place, verb

    cpdef Block admit(self, Transaction moving)
    cpdef refuse(self, Transaction moving)
    cpdef bint act(self, Transaction moving)
    cpdef left(self)
    cpdef double read(self, str code)

@cython.final
cdef class Family:
    cdef public long long number, size

cdef class Transaction(kernel.Stackless):
    cdef readonly Flow flow
    cdef public Block block, next
    cdef public Family family
    cdef public long long number
    cdef public double mark, queued_at
    cdef public list parameters
    cdef public dict memberships
    cdef public object room, queue
    cdef public int interrupts
    cdef public kernel.flag claiming, delayed, frozen, traced

    cpdef begin(self, Flow flow, double priority, Block first)
    @cython.locals(flow=Flow, block=Block, going=bint, watched=bint)
    cpdef step(self)
    @cython.locals(previous=Block)
    @cython.final
    cdef int enter(self, Block block) except -1
    cpdef wake(self)
    cpdef requeue(self, double priority)
    cpdef withdraw(self)
    cpdef divert(self, Block destination)
    cpdef interrupt(self)
    cpdef freeze(self)
    cpdef reinstate(self)
    cpdef long long ticket(self)
    cpdef bint has_claims(self)
    @cython.locals(family=Family)
    cdef Family relatives(self)
    @cython.locals(family=Family)
    cdef int disown(self) except -1
    @cython.locals(flow=Flow)
    cpdef destroy(self)

cdef class Flow:
    cdef readonly kernel.Scheduler scheduler
    cdef readonly object dialect
    cdef readonly Numbered clock, scan
    cdef readonly Transaction active
    cdef readonly bint scans
    cdef readonly dict families
    cdef Transaction spare
    cdef int spares
    cdef readonly long long live, most_live
    cdef public long long made, entries
    cdef public long long at, to_go, floor, progress, next_check
    cdef public double reset_time, instant, ahead
    cdef public int calls, depth
    cdef public bint stirred, rescan, recording
    cdef public list reads
    cdef public dict by_number
    cdef public object controller, before_block, after_entry, on_loose_ends, count_steps, fail, warn

    @cython.locals(blank=Transaction)
    cdef Transaction blank(self)
    cpdef Family family(self, long long number)
    cpdef note(self, read)
    cpdef halt(self)
    cdef bint begin_turn(self, Transaction moving)
    cdef bint keeps_turn(self, Transaction moving)
    cpdef end_turn(self)
    cpdef give_way(self, Transaction moving)
    cpdef await_change(self, Transaction moving)
    cdef int notice(self, Numbered entity) except -1
    cdef int release(self, Transaction waiter) except -1
    cpdef recall(self, Transaction waiter)
