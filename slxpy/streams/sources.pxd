cdef long long LEHMER_MODULUS, LEHMER_MULTIPLIER

cdef class Source:
    cdef readonly bint antithetic
    cdef readonly long long drawn

    cpdef double draw(self) except -1

cdef class NamedSource(Source):
    cdef object _bits, _key, _seed
    cdef list _block
    cdef Py_ssize_t _next

    cpdef double draw(self) except -1
    cdef int _refill(self) except -1

cdef class LehmerSource(Source):
    cdef long long _state

    cpdef double draw(self) except -1
