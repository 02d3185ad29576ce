"""Looks after a store: settings, compaction, vacuuming and verification."""
