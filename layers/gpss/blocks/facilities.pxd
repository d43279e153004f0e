cimport cython
cimport slxpy.extension as kernel

from ..engine.scheduling cimport Room, RoomFlow, ScanFlow
from ..engine.transactions cimport Block, Numbered, Transaction
from ..engine.values cimport Reference
from ..entities.facilities cimport Facility

cdef long long SEIZED

cdef class Server(Numbered):
    cdef readonly Facility core
    cdef readonly bint hands_over
    cdef readonly Room room
    cdef readonly kernel.Line pending
    cdef readonly list victims
    cdef readonly set exempt
    cdef object outage

    cpdef Transaction owner(self)
    @cython.final
    cdef kernel.Line delay_chain(self)
    @cython.final
    cdef bint is_open_to(self, Transaction asking) except -1
    cpdef bint is_preempted(self)
    @cython.final
    cdef int grant(self, Transaction taker, long long how) except -1
    @cython.final
    cdef int touched(self) except -1
    @cython.locals(claim=kernel.Claim, owner=Transaction)
    cpdef evict(self, bint keeps_claim)
    @cython.locals(claim=kernel.Claim)
    @cython.final
    cdef int give_up(self, Transaction giver) except -1
    @cython.locals(taker=Transaction)
    @cython.final
    cdef int choose_owner(self) except -1
    @cython.locals(scan=ScanFlow)
    @cython.final
    cdef int invite(self) except -1
    @cython.final
    cdef Transaction first_served(self, kernel.Line line)
    @cython.locals(claim=kernel.Claim)
    cdef bint restore_victim(self)
    cpdef double read(self, str code)

cdef class Seize(Block):
    cdef Reference facility
    cdef Server chosen

    @cython.locals(server=Server)
    cpdef Block admit(self, Transaction moving)
    @cython.locals(flow=RoomFlow)
    cpdef refuse(self, Transaction moving)
    cpdef bint act(self, Transaction moving)

cdef class Release(Block):
    cdef Reference facility

    @cython.locals(server=Server)
    cpdef bint act(self, Transaction moving)
