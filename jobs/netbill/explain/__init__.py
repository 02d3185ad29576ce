"""Replays an issued bill, and words each line as text, records and a page."""
