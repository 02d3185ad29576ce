"""`python -m netbill`, and the file to give to `spark-submit`."""

import sys

from netbill.cli import main

if __name__ == "__main__":
    sys.exit(main())
