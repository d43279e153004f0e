cimport slxpy.extension as kernel

cdef class Occupied(kernel.Entity):
    cdef kernel.Level _content
    cdef long long _entries

    cdef void _count_in(self, long long units)
    cdef void _count_out(self, long long units)
    cdef long long _units(self, units)
