cimport cython
cimport libc.math as math

cdef double NAN
cdef unsigned long long WORLD_MULTIPLIER, H_MULTIPLIER
cdef unsigned long long GOLDEN, FIRST_MIXER, SECOND_MIXER, ALL_BITS

cdef unsigned long long _next_state(unsigned long long state, unsigned long long multiplier) noexcept

cdef class Generator:
    cdef readonly long long start, drawn
    cdef readonly unsigned long long state
    cdef readonly double spare
    cdef public bint mirrored

    cpdef double fraction(self)
    cpdef long long below(self, long long limit)
    cpdef bint chance(self, double probability)
    cpdef double exponential(self)
    cpdef double positive(self)
    @cython.locals(factor=double)
    cpdef double normal(self)

cdef class Lehmer(Generator):
    cpdef double fraction(self)

cdef class SplitMix(Generator):
    cdef readonly str key

    @cython.locals(mixed=cython.ulonglong, fraction=double)
    cpdef double fraction(self)

cdef class WorldGenerator(Generator):
    cdef readonly long long pool
    cdef readonly int bits

    @cython.locals(mask=cython.longlong, width=int)
    cpdef long long below(self, long long limit)
    @cython.locals(number=cython.longlong)
    @cython.final
    cdef long long masked(self, long long limit, long long mask, int width) noexcept
    cpdef double fraction(self)
    cpdef bint chance(self, double probability)
    @cython.locals(millionths=cython.longlong)
    cpdef double exponential(self)
