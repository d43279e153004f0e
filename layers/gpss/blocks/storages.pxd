cimport cython

from ..engine.transactions cimport Block, Numbered, Transaction
from ..engine.values cimport Reference, Value
from ..entities.storages cimport Storage

@cython.locals(units=cython.longlong)
cdef long long units_of(Value operand, Transaction moving)

cdef class Pool(Numbered):
    cdef readonly Storage core
    cdef bint hands_over
    cdef object outage

    cdef int touched(self) except -1
    cpdef double read(self, str code)

cdef class Enter(Block):
    cdef Reference storage
    cdef Value units
    cdef Pool chosen
    cdef long long asked

    @cython.locals(pool=Pool, units=cython.longlong)
    cpdef Block admit(self, Transaction moving)
    cpdef refuse(self, Transaction moving)
    cpdef bint act(self, Transaction moving)

cdef class Leave(Block):
    cdef Reference storage
    cdef Value units

    @cython.locals(pool=Pool)
    cpdef bint act(self, Transaction moving)
