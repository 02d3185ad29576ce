"""Holds and review items as a queue: listed, filtered, assigned, annotated and released."""
