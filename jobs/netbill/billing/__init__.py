"""Drafts, corrections and the back-billing limit: rates, checks, approves and issues."""
