"""The netbill command, with a small network spread over the cluster as a large one would be.

A rating task writes its files, leaves a mark that names its worker, and does not return until the test says `go`.
"""

import os
import sys
import time
from functools import partial
from pathlib import Path

from netbill import main
from netbill.billing import planning
from netbill.engine.spark import SparkEngine

MARKS, *ARGUMENTS = sys.argv[1:]
planning._SITE_MONTHS_IN_TASK = 50
spread = SparkEngine.map


def marked(label, task, numbered):
    number, item = numbered
    result = task(item)
    Path(MARKS, f"{label}.{number}.{os.environ['WORKER_NAME']}").touch()
    while label == "rating" and not Path(MARKS, "go").exists():
        time.sleep(0.1)
    return result


def spread_everything(engine, task, items, label, *, small=False):
    return spread(engine, partial(marked, label, task), list(enumerate(items)), label)


SparkEngine.map = spread_everything
sys.exit(main(ARGUMENTS))
