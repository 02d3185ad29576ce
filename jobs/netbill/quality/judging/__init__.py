"""Has Great Expectations judge the reconciliation tables, and words what it found."""
