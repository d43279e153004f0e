cimport slxpy.extension as kernel

cdef class Occupied(kernel.Entity):
    cdef kernel.Level _content
    cdef long long _entries

    cdef void _count_in(self, long long units, kernel.Puck puck=*)
    cdef void _count_out(self, long long units, kernel.Puck puck=*)
    cdef long long _units(self, units)
