"""Makes a checkout's top-level `layers/` importable as `slxpy.layers`."""

import os

__path__ = [os.path.join(os.path.dirname(os.path.dirname(__file__)), "layers")]
