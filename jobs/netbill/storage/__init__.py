"""Immutable Parquet files and one commit log, in a folder or on S3."""
