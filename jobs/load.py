"""Loads meter data, standing data and remittances: `spark-submit jobs/load.py inbox --network evoenergy`."""

import sys

from netbill import main

if __name__ == "__main__":
    sys.exit(main(["load", *sys.argv[1:]]))
