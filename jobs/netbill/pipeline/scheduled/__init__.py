"""What the DAGs call."""
