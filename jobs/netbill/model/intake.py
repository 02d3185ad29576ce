"""What the readers of small files are given."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Document:
    name: str  # as a user would find it, with its place in an archive
    data: bytes
