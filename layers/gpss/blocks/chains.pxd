cimport cython
cimport slxpy.extension as kernel

from ..engine cimport values
from ..engine.transactions cimport Block, Numbered, Transaction
from ..engine.values cimport Reference, Value
from ..entities.chains cimport UserChain

cdef long long ALL

@cython.locals(most=cython.longlong)
cpdef long long how_many(Value count, Transaction moving)

cdef class Chain(Numbered):
    cdef readonly UserChain core
    cdef bint indicator

    cpdef double read(self, str code)

cdef class Link(Block):
    cdef Reference chain, bypass
    cdef Value order
    cdef double direction, end

    @cython.locals(chain=Chain, was_on=bint, key=double)
    cpdef bint act(self, Transaction moving)

cdef class Unlink(Block):
    cdef Reference chain, destination, otherwise
    cdef Value count, attribute, comparand
    cdef int relation
    cdef bint from_back

    @cython.locals(chain=Chain, line=kernel.Line, most=cython.longlong, found=cython.longlong)
    cpdef bint act(self, Transaction moving)
    cdef int free(self, Chain chain, Transaction member, Transaction moving) except -1
