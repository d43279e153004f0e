cimport cython
cimport slxpy.extension as kernel

from .transactions cimport Flow, Numbered, Transaction

@cython.final
cdef class Room:
    cdef readonly tuple key
    cdef readonly kernel.Line line
    cdef long long base, out
    cdef bint single, stale
    cdef Room next_changed

    cdef int offer(self, Transaction waiter) except -1
    cdef int seat(self, Transaction waiter, long long place) except -1

cdef class RoomFlow(Flow):
    cdef readonly dict rooms

    cdef long long first_place(self, Transaction refused)
    cdef pass_on(self, Room room)
    cpdef await_change(self, Transaction moving)
    @cython.locals(room=Room, entity=Numbered)
    cpdef Room room_for(self, tuple key)
    @cython.locals(earlier=Room, place=cython.longlong)
    @cython.final
    cdef int wait_in(self, Room room, Transaction moving) except -1
    @cython.locals(room=Room)
    cdef int release(self, Transaction waiter) except -1
    @cython.locals(entity=Numbered)
    @cython.final
    cdef int vacate(self, Room room, bint others_may_pass) except -1
    cpdef recall(self, Transaction waiter)

cdef class ChainFlow(RoomFlow):
    cdef public long long refusals

    cdef bint begin_turn(self, Transaction moving)
    cdef bint keeps_turn(self, Transaction moving)
    cpdef give_way(self, Transaction moving)
    cdef long long first_place(self, Transaction refused)
    @cython.locals(room=Room, base=cython.longlong)
    cdef int notice(self, Numbered entity) except -1
    cdef pass_on(self, Room room)

cdef class ScanFlow(RoomFlow):
    cdef Room changed
    cdef readonly dict passed
    cdef double at_priority
    cdef long long at_ticket

    cdef bint begin_turn(self, Transaction moving)
    cdef bint keeps_turn(self, Transaction moving)
    @cython.locals(room=Room)
    cpdef end_turn(self)
    cpdef give_way(self, Transaction moving)
    cdef long long first_place(self, Transaction refused)
    cdef int notice(self, Numbered entity) except -1
    @cython.final
    cdef void mark(self, Room room) noexcept
    cdef bint is_ahead(self, Transaction waiter)
    @cython.locals(waiter=Transaction)
    cdef pass_on(self, Room room)
