"""Built-in functions that compiled code calls in C. This module itself is never compiled.

A hot module both imports and cimports it as `natives`, so the same call has either meaning.
"""

from contextvars import copy_context
from math import log
from threading import get_ident

from greenlet import greenlet

__all__ = ["copy_context", "get_ident", "log", "switch_to"]

switch_to = greenlet.switch
