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
    cpdef kernel.Line delay_chain(self)
    cpdef bint is_open_to(self, asking)
    cpdef bint is_preempted(self)
    cpdef void grant(self, Transaction taker, long long how)
    cpdef void touched(self)
    @cython.locals(claim=kernel.Claim, owner=Transaction)
    cpdef void evict(self, bint keeps_claim)
    @cython.locals(claim=kernel.Claim)
    cpdef void give_up(self, Transaction giver)
    @cython.locals(taker=Transaction)
    cpdef void choose_owner(self)
    @cython.locals(scan=ScanFlow)
    @cython.final
    cdef void invite(self)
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
    cpdef void refuse(self, Transaction moving)
    cpdef bint act(self, Transaction moving)

cdef class Release(Block):
    cdef Reference facility

    @cython.locals(server=Server)
    cpdef bint act(self, Transaction moving)
