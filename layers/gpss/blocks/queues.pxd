cimport cython

from . cimport storages
from ..engine.transactions cimport Block, Numbered, Transaction
from ..engine.values cimport Reference, Value
from ..entities.queues cimport Queue

cdef class Waiting(Numbered):
    cdef readonly Queue core
    cdef public list tables

    @cython.final
    cdef int touched(self) except -1
    cpdef double read(self, str code)

cdef class Enqueue(Block):
    cdef Reference queue
    cdef Value units

    @cython.locals(queue=Waiting)
    cpdef bint act(self, Transaction moving)

cdef class Depart(Enqueue):
    @cython.locals(queue=Waiting, since=double, waited=double, units=cython.longlong)
    cpdef bint act(self, Transaction moving)
