cdef extern from "Python.h":
    object copy_context "PyContext_CopyCurrent"()
    unsigned long get_ident "PyThread_get_thread_ident"()

cdef extern from "math.h":
    double log(double number)
