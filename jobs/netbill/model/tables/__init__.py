"""Every table of the store, described once. Parquet schemas and the data dictionary derive from these."""
