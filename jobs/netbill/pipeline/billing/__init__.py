"""Rates, checks and issues: a run, or a backfill."""
