cimport slxpy.extension as kernel

cdef class Occupied(kernel.Entity):
    cdef kernel.Level _content
    cdef long long _entries

    cdef int _count_in(self, long long units, kernel.Puck puck=*) except -1
    cdef int _count_out(self, long long units, kernel.Puck puck=*) except -1
    cdef long long _units(self, units)
