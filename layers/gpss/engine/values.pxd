cimport cython
cimport libc.math as math

from .transactions cimport Flow, Numbered, Transaction

cdef double LARGEST_WHOLE, NAN
cdef int ADD, SUBTRACT, MULTIPLY, DIVIDE, QUOTIENT, MODULO, POWER
cdef int EQUAL, UNEQUAL, LESS, AT_MOST, GREATER, AT_LEAST

@cython.locals(whole=cython.longlong)
cpdef double truncated(double number)
cpdef double as_number(value)
cpdef bint holds(int relation, double left, double right)
cpdef bint compares(int relation, left, right)

cdef class Value:
    cdef public bint whole, textual
    cdef readonly double constant

    cpdef double number(self, Transaction moving)
    cpdef value(self, Transaction moving)
    @cython.locals(number=double)
    cpdef long long integer(self, Transaction moving)
    cpdef store(self, Transaction moving, value)

cdef class Constant(Value):
    cdef object boxed

    cpdef double number(self, Transaction moving)
    cpdef value(self, Transaction moving)

cdef class Symbol(Value):
    cdef public object held
    cdef public bint pinned
    cdef readonly object name
    cdef object numbering

    cpdef value(self, Transaction moving)
    cpdef double number(self, Transaction moving)
    cpdef store(self, Transaction moving, value)

cdef class Truncated(Value):
    cdef Value inner

    cpdef double number(self, Transaction moving)

cdef class Arithmetic(Value):
    cdef Value left, right
    cdef int sign
    cdef bint forgiving

    @cython.locals(result=double)
    cpdef double number(self, Transaction moving)

cdef class Comparison(Value):
    cdef Value left, right
    cdef int relation

    cpdef double number(self, Transaction moving)

cdef class Logical(Value):
    cdef Value left, right
    cdef int needed

    @cython.locals(count=int)
    cpdef double number(self, Transaction moving)

cdef class Registry:
    cdef readonly dict entities
    cdef readonly Flow flow
    cdef readonly object kind
    cdef object make

    cpdef get(self, long long number, name)

@cython.final
cdef class Reference:
    cdef readonly Registry registry
    cdef readonly Value operand
    cdef readonly object name
    cdef readonly bint fixed
    cdef public object entity
    cdef double last

    @cython.locals(whole=cython.longlong)
    cpdef find(self, Transaction moving)

cdef class Reading(Value):
    cdef Flow flow
    cdef Reference reference
    cdef readonly str code
    cdef bint timed

    @cython.locals(entity=Numbered)
    cpdef double number(self, Transaction moving)
