cimport cython

@cython.final
cdef class Level:
    cdef readonly long long value, maximum, minimum
    cdef public double since
    cdef double _area, _changed_at

    cpdef reset(self, double now)
    cpdef void set(self, long long value, double now) noexcept
    cpdef double area(self, double now) except? -1
    cpdef double mean(self, double now) except? -1
    cpdef double per(self, long long entries, double now) except? -1
