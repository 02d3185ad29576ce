"""Each module adds its commands in `register`, and imports the pipeline only when one runs."""
