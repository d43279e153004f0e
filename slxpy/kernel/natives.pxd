cdef extern from "Python.h":
    object copy_context "PyContext_CopyCurrent"()
    unsigned long get_ident "PyThread_get_thread_ident"()

cdef extern from "math.h":
    double log(double number)

# Each byte of C stack is copied twice at a switch, so the frames of a Python call count.
cdef extern from "greenlet.h":
    """
    static inline PyObject *slxpy_switch_to(PyObject *target) {
        if (!_PyGreenlet_API) PyGreenlet_Import();
        return _PyGreenlet_API ? PyGreenlet_Switch((PyGreenlet *)target, NULL, NULL) : NULL;
    }
    """
    object switch_to "slxpy_switch_to"(target)
