"""A snapshot's commits: those that the index covers, which are read only when asked for, and the few since."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import overload

from netbill.storage import indexing
from netbill.storage.commits import Commit, unpacked
from netbill.storage.index import Index
from netbill.storage.listings import Listing, listings_of
from netbill.storage.parts import Part


@dataclass(frozen=True, eq=False)
class CommitLog(Sequence[Commit]):
    """The commits up to one, in order. Walking them all reads the whole index, which the other methods avoid."""

    index_: Index
    indexed: int  # how many of the index's commits it has
    tail: tuple[Commit, ...] = ()

    def __reduce__(self) -> tuple[object, ...]:
        return CommitLog, (self.index_, self.indexed, self.tail)  # without what it has cached

    def __len__(self) -> int:
        return self.indexed + len(self.tail)

    @overload
    def __getitem__(self, which: int) -> Commit: ...
    @overload
    def __getitem__(self, which: slice) -> tuple[Commit, ...]: ...
    def __getitem__(self, which: int | slice) -> Commit | tuple[Commit, ...]:
        places = range(len(self))[which]
        if isinstance(places, int):
            return self.index_.commit(places + 1) if places < self.indexed else self.tail[places - self.indexed]
        if places.step != 1:
            return tuple(self[place] for place in places)
        later = self.tail[max(places.start - self.indexed, 0) : max(places.stop - self.indexed, 0)]
        return (*self.index_.commits(places.start, min(places.stop, self.indexed)), *later)

    def __iter__(self) -> Iterator[Commit]:
        return iter(self[:])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(other) == len(self) and tuple(other) == self[:]

    @property
    def hash(self) -> str:
        """The last commit's hash, or an empty text if there is none."""
        if self.tail or self.indexed != self.index_.number:
            return self[-1].hash if self else ""
        return self.index_.hash

    def upto(self, number: int) -> "CommitLog":
        number = len(range(len(self))[:number])
        return CommitLog(self.index_, min(number, self.indexed), self.tail[: max(number - self.indexed, 0)])

    def followed_by(self, commits: Sequence[Commit]) -> "CommitLog":
        return CommitLog(self.index_, self.indexed, (*self.tail, *commits)) if commits else self

    def steps(self, steps: Sequence[str], after: int = 0) -> list[Commit]:
        """Return the commits of these steps that came after one, oldest first."""
        earlier = (commit for step in set(steps) for commit in self.index_.steps(step, after, self.indexed))
        later = (commit for commit in self.tail if commit.step in steps and commit.number > after)
        return [*sorted(earlier, key=attrgetter("number")), *later]

    def last(self, step: str) -> Commit | None:
        if found := self.steps([step], after=self.indexed):
            return found[-1]
        for end in range(self.indexed, 0, -indexing.SEGMENT):
            if found := self.index_.steps(step, max(end - indexing.SEGMENT, 0), end):
                return found[-1]
        return None

    def adding(self, table: str) -> list[Commit]:
        return [*self.index_.adding(table, self.indexed), *(commit for commit in self.tail if table in commit.packed)]

    def parts(self, table: str, month: str | None) -> list[Part]:
        """Return a table's files that no commit has removed, oldest first."""
        return [part for listing in self._listings(table, month) for part in self._standing(listing)]

    def latest_parts(self, table: str) -> list[Part]:
        """Return the files of the last commit that has any in the table."""
        found: list[Part] = []
        for listing in reversed(self._listings(table, None)):
            if found and listing.commit != found[0].commit:
                break
            found[:0] = self._standing(listing)
        return found

    def months(self, table: str) -> list[str]:
        """Return, in order, the months in which a table has files."""
        found: set[str] = set()
        for listing in reversed(self._listings(table, None)):
            if listing.month not in found and (not self._removed or self._standing(listing)):
                found.add(listing.month)
        return sorted(found - {""})

    def _listings(self, table: str, month: str | None) -> list[Listing]:
        later = (one for commit in self.tail if table in commit.packed for one in listings_of(commit, table))
        return [
            *self.index_.listings(table, month, self.indexed),
            *(one for one in later if month in (None, one.month)),
        ]

    def _standing(self, listing: Listing) -> list[Part]:
        return [part for part in unpacked(listing.packed, listing.commit) if part.path not in self._removed]

    @cached_property
    def _removed(self) -> frozenset[str]:
        return frozenset(path for commit in self.tail for path in commit.removed)


def log_of(index: Index, commits: Sequence[Commit] = ()) -> CommitLog:
    """Return all of an index's commits, and these after them."""
    return CommitLog(index, index.number, tuple(commits))
