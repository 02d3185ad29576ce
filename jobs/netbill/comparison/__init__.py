"""A parallel run: another system's lines for a month, set beside ours."""
