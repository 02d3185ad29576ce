"""Replays an issued bill, and words each line."""
