"""Finds where a large file can be cut so that tasks share it: before a 200 or 250 record, which depends on no other."""

import re
from dataclasses import dataclass

import numpy as np

from netbill.ingest.meter.dialect import Dialect


@dataclass(frozen=True)
class Cut:
    place: int  # in bytes
    line: int


class Cutter:
    """Finds the cuts as it is fed a file's blocks in turn. Its first cut is the start of the file."""

    def __init__(self, dialect: Dialect, piece_bytes: int, line: int = 1) -> None:
        self._record = re.compile(rb'\n"?2[05]0"?' + re.escape(bytes([dialect.separator])))
        self.dialect, self._piece_bytes = dialect, piece_bytes
        self.size, self._line = 0, line
        self.cuts = [Cut(0, line)]

    def feed(self, block: bytes) -> None:
        feeds = np.frombuffer(block, np.uint8) == ord("\n")
        while match := self._record.search(block, max(self.cuts[-1].place + self._piece_bytes - self.size, 0)):
            place = match.start() + 1
            self.cuts.append(Cut(self.size + place, self._line + int(np.count_nonzero(feeds[:place]))))
        self.size, self._line = self.size + len(block), self._line + int(np.count_nonzero(feeds))
