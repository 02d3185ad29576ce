"""One function per step: read a snapshot, compute, commit. The command line and the DAGs call these."""
