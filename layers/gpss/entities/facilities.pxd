cimport cython
cimport slxpy.extension as kernel

cdef class Facility(kernel.Entity):
    cdef bint _available, _holder_is_stopped
    cdef long long _entries
    cdef kernel.Claim _holder
    cdef list _victims
    cdef kernel.Line _line, _preempters
    cdef kernel.Level _working

    cdef void _grant(self, kernel.Puck puck)
    cdef bint _try_seize(self, kernel.Puck puck) except -1
    cdef bint _try_preempt(self, kernel.Puck puck) except -1
    cdef void _give_up(self, kernel.Claim claim)
    @cython.locals(challenger=kernel.Puck, victim=kernel.Claim)
    cdef void _hand_over(self)
    @cython.locals(granted=bint)
    cdef bint _acquire(self, kernel.Process puck, kernel.Line line, timeout) except -1
    cpdef release(self)
    cdef bint _drop(self, kernel.Puck puck) except -1
