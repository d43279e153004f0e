cimport cython
cimport slxpy.extension as kernel

from .occupancy cimport Occupied

cdef class Store(Occupied):
    cdef object _capacity, _items
    cdef kernel.Line _getters, _putters
    cdef dict _handed

    cdef bint _is_full(self) except -1
    @cython.locals(getter=kernel.Puck)
    cdef kernel.Puck _taker_of(self, item)
    cdef kernel.Puck _offer(self, item)
    cdef int _accept(self, item, kernel.Puck putter) except -1
    cdef int _wait(self, kernel.Process puck, kernel.Line line, request, timeout) except -1
    @cython.locals(putter=kernel.Puck)
    cdef int _admit_putters(self) except -1
    cdef int _put_back(self, item) except -1
