"""Estimates the revenue that is earned and not yet billed."""
