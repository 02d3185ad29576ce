"""The netbill command, for spark-submit: `spark-submit --master URL jobs/submit.py run 2024-01 ...`."""

import sys

from netbill import main

if __name__ == "__main__":
    sys.exit(main())
