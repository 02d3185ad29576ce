"""The order of steps: a run, a backfill, the demo and the tasks of the DAGs."""
