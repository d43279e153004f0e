cimport cython
cimport slxpy.extension as kernel

from ..engine.holders cimport Parameter
from ..engine.transactions cimport Block, Family, Flow, Transaction
from ..engine.values cimport Reference, Value

cdef tuple _key(Block block, Transaction member)

cdef class Split(Block):
    cdef Value count
    cdef Reference destination
    cdef Parameter serial

    @cython.locals(flow=Flow, block=Block, copy=Transaction, index=cython.longlong)
    cpdef bint act(self, Transaction moving)

cdef class Adopt(Block):
    cdef Value family

    cpdef bint act(self, Transaction moving)

cdef class Meeting:
    cdef dict meetings
    cdef tuple key
    cdef kernel.Line line
    cdef long long needed

    @cython.locals(waiter=Transaction)
    cdef int free_first(self) except -1

cdef class Gather(Block):
    cdef Value count
    cdef dict meetings
    cdef bint destroys

    @cython.locals(meeting=Meeting)
    cpdef bint act(self, Transaction moving)

cdef class Match(Block):
    cdef Reference conjugate
    cdef dict meetings

    @cython.locals(meeting=Meeting, conjugate=Block)
    cpdef bint act(self, Transaction moving)
