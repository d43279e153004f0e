"""`python -m slxpy` is the same as `slxpy`."""

import sys

from slxpy.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
