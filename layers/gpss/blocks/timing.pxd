cimport cython

from ..engine cimport holders
from ..engine cimport values
from ..engine.functions cimport Stream
from ..engine.transactions cimport Block, Flow, Transaction
from ..engine.values cimport Reference, Value

cdef double LONGEST_TIME
cdef long long LARGEST_COUNT

cdef double checked_time(double time, bint whole)

cdef class Interval(Value):
    cdef Value mean, spread
    cdef Reference stream
    cdef bint always_draws, multiplies

    @cython.locals(stream=Stream, time=double, reach=cython.longlong)
    cpdef double number(self, Transaction moving)

cdef class Generate(Block):
    cdef Interval interval
    cdef Value offset, limit, priority
    cdef readonly bint is_primed
    cdef readonly Transaction upcoming
    cdef long long to_make

    @cython.locals(upcoming=Transaction, priority=double)
    @cython.final
    cdef int schedule(self, double time) except -1
    cpdef redefine(self, Generate other)
    cpdef Block admit(self, Transaction moving)
    cpdef bint act(self, Transaction moving)
    @cython.locals(time=double)
    cpdef left(self)

cdef class Advance(Block):
    cdef Interval interval

    @cython.locals(time=double)
    cpdef bint act(self, Transaction moving)

cdef class Terminate(Block):
    cdef Value count

    @cython.locals(flow=Flow, count=cython.longlong)
    cpdef bint act(self, Transaction moving)
