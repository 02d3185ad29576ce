"""Standing data: tells each kind by its header, reads it, and lays it over what the store holds."""

from netbill.ingest.standing.kinds import Reading, read_standing

__all__ = ["Reading", "read_standing"]
