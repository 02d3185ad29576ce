"""Tries one-token changes to `rating/`, and sees whether the gate refuses each draft whose bills they alter."""
