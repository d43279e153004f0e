cimport cython

from ..engine.holders cimport Parameter
from ..engine.transactions cimport Block, Transaction
from ..engine.values cimport Reference
from .facilities cimport Server

cdef int _unseat(Server server, bint removes, Block destination, Parameter remainder) except -1
cdef Block _block(Reference reference, Transaction moving)

cdef class Preempt(Block):
    cdef Reference facility, destination
    cdef Parameter remainder
    cdef Server chosen
    cdef bint by_priority, removes

    cpdef Block admit(self, Transaction moving)
    cpdef refuse(self, Transaction moving)
    cpdef bint act(self, Transaction moving)

cdef class Return(Block):
    cdef Reference facility

    @cython.locals(server=Server)
    cpdef bint act(self, Transaction moving)

cdef class Funavail(Block):
    cdef list facilities, fates, destinations
    cdef Parameter remainder

    @cython.locals(server=Server)
    cpdef bint act(self, Transaction moving)
    cdef int _treat_owner(self, Server server, fate, Block destination) except -1

cdef class Favail(Block):
    cdef list facilities

    @cython.locals(server=Server)
    cpdef bint act(self, Transaction moving)
