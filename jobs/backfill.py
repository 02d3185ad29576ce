"""Rebills the issued months whose inputs have changed: `spark-submit jobs/backfill.py --dry-run`."""

import sys

from netbill import main

if __name__ == "__main__":
    sys.exit(main(["backfill", *sys.argv[1:]]))
