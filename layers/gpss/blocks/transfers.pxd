cimport cython

from ..engine.functions cimport Stream
from ..engine.holders cimport Parameter
from ..engine.transactions cimport Block, Numbered, Transaction
from ..engine.values cimport Reference, Value

cdef class Jump(Block):
    cdef Reference destination
    cdef Parameter link

    cpdef bint act(self, Transaction moving)

cdef class Fork(Block):
    cdef readonly Reference first, second, stream

    @cython.locals(block=Block)
    cpdef Block find(self, Reference reference, Transaction moving)

cdef class Chance(Fork):
    cdef Value share
    cdef bint per_thousand

    @cython.locals(stream=Stream, share=double)
    cpdef bint act(self, Transaction moving)

cdef class Choice(Block):
    cdef list candidates

    @cython.locals(candidate=Block, admitting=Block)
    cpdef Block admit(self, Transaction moving)

cdef class FirstFree(Fork):
    cdef Value step
    cdef dict choices

    @cython.locals(first=Block, last=Block)
    cpdef bint act(self, Transaction moving)
