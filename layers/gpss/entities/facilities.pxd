cimport cython
cimport slxpy.extension as kernel

cdef class Facility(kernel.Entity):
    cdef bint _available, _holder_is_stopped
    cdef long long _entries
    cdef kernel.Claim _holder
    cdef list _victims
    cdef kernel.Line _line, _preempters
    cdef kernel.Level _working

    cdef int _grant(self, kernel.Puck puck) except -1
    cdef bint _try_seize(self, kernel.Puck puck) except -1
    cdef bint _try_preempt(self, kernel.Puck puck) except -1
    cdef int _give_up(self, kernel.Claim claim) except -1
    @cython.locals(challenger=kernel.Puck, victim=kernel.Claim)
    cdef _hand_over(self)
    @cython.locals(granted=bint)
    cdef bint _acquire(self, kernel.Process puck, kernel.Line line, timeout) except -1
    cpdef release(self)
    cdef bint _drop(self, kernel.Puck puck) except -1
