cimport cython

from ..engine.holders cimport Parameter
from ..engine.transactions cimport Block, Flow, Numbered, Transaction
from ..engine.values cimport Reference, Value

cdef class Test(Block):
    cdef Value condition
    cdef Reference otherwise

    @cython.locals(flow=Flow, within_choice=bint, holds=bint)
    cpdef Block admit(self, Transaction moving)
    cpdef bint act(self, Transaction moving)

cdef class Switch(Numbered):
    cdef object core
    cdef bint is_set

    cpdef turn(self, bint is_set)
    cpdef double read(self, str code)

cdef class Logic(Block):
    cdef Reference switch
    cdef str operator

    @cython.locals(switch=Switch)
    cpdef bint act(self, Transaction moving)

cdef class Loop(Block):
    cdef Parameter counter
    cdef Reference again

    cpdef bint act(self, Transaction moving)
