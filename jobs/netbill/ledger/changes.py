"""Reads the record of which days of which sites each commit touched."""

from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, encode, ints
from netbill.model.periods import OPEN_END
from netbill.model.sites import Scope
from netbill.model.tables.standing import CHANGES, NETWORK_WIDE, Cause
from netbill.storage.parts import Part, read_part
from netbill.storage.store import Snapshot

CAUSES = tuple(Cause)
_NETWORK = Scope.of_sites(np.array([NETWORK_WIDE], dtype=np.int64))


def cause_bit(cause: Cause) -> int:
    return 1 << CAUSES.index(cause)


@dataclass(frozen=True)
class Changes:
    site: Ints
    first: Ints
    last: Ints
    cause: Ints  # one bit
    read_date: Ints  # 0 unless it is a read
    commit: Ints

    @classmethod
    def of(cls, site: Ints, first: Ints | int, last: Ints | int, cause: Cause) -> "Changes":
        return cls(*np.stack(np.broadcast_arrays(site, first, last, cause_bit(cause), 0, 0)))

    @classmethod
    def joined(cls, many: list["Changes"]) -> "Changes":
        empty = np.zeros(0, dtype=np.int64)
        return cls(*(np.concatenate([empty, *(getattr(one, f.name) for one in many)]) for f in fields(cls)))

    def where(self, which: Bools) -> "Changes":
        return Changes(*(column[which] for column in vars(self).values()))


class ChangeLog:
    """The changes of the sites in a scope, and those of the whole network. Each file is read at most once."""

    def __init__(self, snapshot: Snapshot, scope: Scope) -> None:
        self._snapshot, self._scope = snapshot, scope
        self._read: dict[str, Changes] = {}

    def since(self, commit: int, first: int = -OPEN_END, last: int = OPEN_END) -> Changes:
        """Return the changes made after a commit that touch these days."""
        parts = changed_parts(self._snapshot, commit, first, last)
        found = (self._changes_in(part) for part in parts if part.touches(self._scope) or part.touches(_NETWORK))
        return Changes.joined([one.where((one.first <= last) & (one.last >= first)) for one in found])

    def _changes_in(self, part: Part) -> Changes:
        if part.path not in self._read:
            scopes = [scope for scope in (self._scope, _NETWORK) if part.touches(scope)]
            tables = (read_part(self._snapshot.folder, part, scope) for scope in scopes)
            self._read[part.path] = Changes.joined([_as_changes(rows, part.commit) for rows in tables])
        return self._read[part.path]


def changed_parts(snapshot: Snapshot, commit: int, first: int = -OPEN_END, last: int = OPEN_END) -> list[Part]:
    """Return the files of later changes that may touch these days. The log has their dates, so none is opened."""
    later = (part for part in snapshot.parts(CHANGES) if part.commit > commit)
    return [part for part in later if part.days is None or (part.days[0] <= last and part.days[1] >= first)]


def _as_changes(rows: pa.Table, commit: int) -> Changes:
    index, causes = encode(rows["cause"])
    cause = np.array([cause_bit(Cause(name)) for name in causes], dtype=np.int64)[index]
    site, first, last = (ints(rows[name]) for name in ("site", "from", "to"))
    read_date = ints(rows["read_date"], null=0)
    return Changes(site, first, np.maximum(last, first), cause, read_date, np.full_like(site, commit))
