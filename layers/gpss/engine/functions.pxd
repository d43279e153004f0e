cimport cython

from ..draws.generators cimport Generator
from .transactions cimport Flow, Numbered, Transaction
from .values cimport Reference, Value

cdef int CALLS_PER_CHECK, DEEPEST_CALLS, FRACTION, THOUSANDTHS, EXPONENTIAL, UNIFORM, NORMAL, SPREAD

cpdef descend(Flow flow, name)

cdef class Defined(Numbered):
    cdef public Value body

cdef class Evaluated(Value):
    cdef Flow flow
    cdef readonly Reference reference

    @cython.locals(defined=Defined)
    cpdef double number(self, Transaction moving)
    @cython.locals(defined=Defined)
    cpdef value(self, Transaction moving)

@cython.final
cdef class Stream(Numbered):
    cdef public Generator generator

    cpdef Generator source(self, Transaction moving)

cdef class Draw(Value):
    cdef int kind
    cdef readonly Reference reference
    cdef readonly Value first, second

    @cython.locals(stream=Stream, generator=Generator, first=double, second=double)
    cpdef double number(self, Transaction moving)

cdef class Lookup(Value):
    cdef Value argument
    cdef list xs, ys
    cdef bint interpolates

    @cython.locals(operand=Value)
    cdef double y(self, Py_ssize_t index, Transaction moving)
    @cython.locals(low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, left=double, right=double)
    cpdef double number(self, Transaction moving)

cdef class AliasLookup(Lookup):
    cdef Reference reference
    cdef list shares, aliases

    @cython.locals(stream=Stream, cell=Py_ssize_t, share=double)
    cpdef double number(self, Transaction moving)

cdef class ListLookup(Lookup):
    cpdef double number(self, Transaction moving)
