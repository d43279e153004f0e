cimport cython

from ..engine cimport holders
from ..engine cimport values
from ..engine.holders cimport Matrix, Parameter, Savevalue
from ..engine.transactions cimport Block, Transaction
from ..engine.values cimport Reference, Value

cdef class Assign(Block):
    cdef list parameters
    cdef Value amount
    cdef int sign

    @cython.locals(parameter=Parameter)
    cpdef bint act(self, Transaction moving)

cdef class Save(Block):
    cdef list savevalues
    cdef Value amount
    cdef int sign

    @cython.locals(reference=Reference, savevalue=Savevalue)
    cpdef bint act(self, Transaction moving)

cdef class SaveInMatrix(Block):
    cdef list matrices, cells
    cdef Value amount
    cdef int sign

    @cython.locals(reference=Reference, matrix=Matrix)
    cpdef bint act(self, Transaction moving)

cdef class Let(Block):
    cdef Value holder, amount

    cpdef bint act(self, Transaction moving)

cdef class Mark(Block):
    cpdef bint act(self, Transaction moving)

cdef class Priority(Block):
    cdef Value priority
    cdef bint gives_way

    cpdef bint act(self, Transaction moving)
