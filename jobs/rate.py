"""Rates a month into a draft: `spark-submit jobs/rate.py 2024-01`."""

import sys

from netbill import main

if __name__ == "__main__":
    sys.exit(main(["rate", *sys.argv[1:]]))
