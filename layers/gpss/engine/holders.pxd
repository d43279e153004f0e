cimport cython

from . cimport values
from .transactions cimport Flow, Numbered, Transaction
from .values cimport Reference, Value

cdef int _ANY, _REAL

@cython.locals(half=double)
cdef fitted(Flow flow, int bits, value)
cdef Transaction needed(Transaction moving, what)
cpdef double as_priority(Flow flow, double number)

@cython.final
cdef class Slot(Numbered):
    cdef int bits
    cdef readonly Py_ssize_t index

    @cython.locals(parameters=list)
    cpdef peek(self, Transaction owner)
    cpdef get(self, Transaction owner)
    @cython.locals(parameters=list)
    cpdef put(self, Transaction owner, value)

cdef class Parameter(Value):
    cdef Flow flow
    cdef Reference reference

    @cython.locals(slot=Slot)
    cdef Slot slot(self, Transaction moving)
    cpdef value(self, Transaction moving)
    cpdef store(self, Transaction moving, value)
    @cython.locals(total=double)
    cpdef double add(self, Transaction moving, double amount)

cdef class Savevalue(Numbered):
    cdef int bits
    cdef readonly object held

    cpdef put(self, value)
    cpdef double read(self, str code)

cdef class Saved(Value):
    cdef Flow flow
    cdef Reference reference

    @cython.locals(savevalue=Savevalue)
    cpdef value(self, Transaction moving)
    @cython.locals(savevalue=Savevalue)
    cpdef store(self, Transaction moving, value)

cdef class Matrix(Numbered):
    cdef readonly int bits
    cdef readonly tuple shape
    cdef public list cells

    @cython.locals(axis=Py_ssize_t, extent=cython.longlong, index=cython.longlong, offset=cython.longlong,
                   operand=Value)
    cdef Py_ssize_t offset(self, list indices, Transaction moving)
    cdef put(self, Py_ssize_t offset, value)

cdef class Cell(Value):
    cdef Flow flow
    cdef Reference reference
    cdef list indices

    @cython.locals(matrix=Matrix)
    cpdef value(self, Transaction moving)
    @cython.locals(matrix=Matrix)
    cpdef store(self, Transaction moving, value)

cdef class Clock(Value):
    cdef Flow flow
    cdef bint relative

    cpdef double number(self, Transaction moving)

cdef class Own(Value):
    cdef Flow flow
    cdef str code

    @cython.locals(number=double)
    cpdef double number(self, Transaction moving)
    cpdef store(self, Transaction moving, value)
