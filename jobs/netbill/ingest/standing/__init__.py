"""Standing data: tells each kind by its header, reads it, and lays it over what the store holds."""
