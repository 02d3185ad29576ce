"""Takes files into the store."""
