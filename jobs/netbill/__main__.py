"""`python -m netbill`."""

import sys

from netbill.cli import main

if __name__ == "__main__":
    sys.exit(main())
