"""What became of a file of meter data."""

from dataclasses import dataclass, field

import numpy as np

from netbill.ingest import limits
from netbill.model.arrays import Ints
from netbill.model.errors import Fault

_NO_SITES = np.empty(0, dtype=np.int64)


@dataclass
class FileOutcome:
    """What became of one file of meter data, or of the piece of it that a task read."""

    source: str
    days: int = 0
    reads: int = 0
    refused: bool = False  # the whole file is set aside
    sites: Ints = field(default_factory=lambda: _NO_SITES)  # or only these
    faults: list[Fault] = field(default_factory=list)
    unlisted: int = 0  # further faults
    warnings: dict[int, tuple[Fault, int]] = field(default_factory=dict)  # the first of each kind, and how many

    def refuse(self, line: int | None, cause: str) -> None:
        self.refused = True
        self.faults.append(Fault(self.source, line, cause))

    def warn(self, code: int, line: int, cause: str, times: int = 1) -> None:
        self.warnings[code] = Fault(self.source, line, cause), times

    def add(self, piece: "FileOutcome") -> None:
        self.days, self.reads = self.days + piece.days, self.reads + piece.reads
        self.refused |= piece.refused
        self.sites = np.union1d(self.sites, piece.sites)
        room = max(limits.LISTED_FAULTS - len(self.faults), 0)
        why_refused = piece.faults[room:][-1:] if piece.refused else []
        listed = piece.faults[:room] + why_refused
        self.faults += listed
        self.unlisted += piece.unlisted + len(piece.faults) - len(listed)
        for code, (warning, times) in piece.warnings.items():
            first, earlier = self.warnings.get(code, (warning, 0))
            self.warnings[code] = first, earlier + times

    def listed_faults(self) -> list[Fault]:
        more = [Fault(self.source, None, f"and {self.unlisted:,} more faults")] if self.unlisted else []
        return self.faults + more

    def listed_warnings(self) -> list[Fault]:
        return [
            Fault(first.file, first.line, first.cause + (f" (and {times - 1:,} more)" if times > 1 else ""))
            for first, times in ([] if self.refused else self.warnings.values())
        ]
