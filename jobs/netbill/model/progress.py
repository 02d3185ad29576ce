"""Progress and warnings go through one logger. The command line sends it to standard error; Airflow to a task log."""

import logging

log = logging.getLogger("netbill")
