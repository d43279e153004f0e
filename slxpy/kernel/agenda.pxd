cimport cython

cdef Py_ssize_t IN_RUN

cdef class Agenda

cdef class Node:
    cdef double _due, _rank
    cdef long long _ticket
    cdef Py_ssize_t _index
    cdef Agenda _agenda
    cdef Node _before, _after

cdef bint precedes(Node node, Node other) noexcept
cpdef tuple _order_of(Node node)

cdef class Agenda:
    cdef readonly Node first
    cdef readonly Py_ssize_t size
    cdef Node _head, _tail
    cdef list _heap
    cdef double[::1] _dues
    cdef Py_ssize_t _heaped

    cdef int _push(self, Node node) except -1
    @cython.locals(top=Node)
    cdef void _remove(self, Node node) noexcept
    @cython.locals(index=Py_ssize_t)
    cdef int _grow_heap(self) except -1
    @cython.locals(parent=Node, above=Py_ssize_t)
    cdef void _sift_up(self, Node node, Py_ssize_t index) noexcept
    @cython.locals(last=Node, child=Node, below=Py_ssize_t, end=Py_ssize_t)
    cdef void _close_gap(self, Py_ssize_t index) noexcept
    @cython.locals(last=Node, node=Node)
    cpdef Node last(self)
    cpdef bint goes_before(self, Agenda other) except -1
    cpdef list in_order(self)
