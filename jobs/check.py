"""Puts a draft through the gate: `spark-submit jobs/check.py 2024-01`."""

import sys

from netbill import main

if __name__ == "__main__":
    sys.exit(main(["check", *sys.argv[1:]]))
