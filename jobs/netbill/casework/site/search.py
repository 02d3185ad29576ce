"""Finds the files of meter data that hold one site, opening as few as it can.

Until `compact` has merged them, each file of a load spans every site, and a large network has 150 for each month.
"""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import compress
from typing import NamedTuple

from netbill.model.arrays import ints
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.standing import CHANGES, Cause
from netbill.storage.parts import Part, read_part, read_parts
from netbill.storage.store import Snapshot

MOST_FILES = 160  # about a second's worth
_FEW_FILES = 3  # a load with no more than this is searched without asking what it changed
_THREADS = 4  # most of the time goes on parsing footers, which releases the GIL


class IntervalFiles(NamedTuple):
    parts: list[Part]
    searched_from: Month | None  # set when earlier months were left unsearched


class MeterSearch:
    """A search for one site's files, which counts those that it opens."""

    def __init__(self, snapshot: Snapshot, scope: Scope) -> None:
        self._snapshot, self._scope = snapshot, scope
        self._opened = 0
        self._changed: dict[int, list[tuple[int, int]] | None] = {}

    def read_files(self) -> list[Part]:
        """Return the files with a read of the site."""
        return self._holding(self._candidates(self._snapshot.parts(READS)))

    def interval_files(self, months: Sequence[Month], most_files: int | None) -> IntervalFiles:
        """Return the files with a day of the site, searching these months in turn until `most_files` is spent.

        A month is searched whole or not at all. The first that has the site's data may overspend.
        """
        found: list[Part] = []
        self._opened = 0
        for number, month in enumerate(months):
            if number and most_files is not None and self._opened >= most_files:
                return IntervalFiles(found, months[number - 1])
            candidates = self._candidates(self._snapshot.parts(INTERVAL_DAYS, month))
            if found and most_files is not None and self._opened + len(candidates) > most_files:
                return IntervalFiles(found, months[number - 1])
            found += self._holding(candidates)
        return IntervalFiles(found, None)

    def _candidates(self, parts: list[Part]) -> list[Part]:
        """Return the parts that may hold the site, by their ranges and by the days that their loads changed."""
        by_commit = defaultdict(list)
        for part in parts:
            if part.touches(self._scope):
                by_commit[part.commit].append(part)
        return [part for own in by_commit.values() for part in own if len(own) <= _FEW_FILES or self._may_hold(part)]

    def _may_hold(self, part: Part) -> bool:
        if part.commit not in self._changed:
            self._changed[part.commit] = self._days_changed(part.commit)
        spans, days = self._changed[part.commit], part.days
        return spans is None or days is None or any(first <= days[1] and last >= days[0] for first, last in spans)

    def _days_changed(self, number: int) -> list[tuple[int, int]] | None:
        """Return the site's days that a load sent data for, or None if the commit has no such record."""
        parts = [part for part in self._snapshot.parts(CHANGES) if part.commit == number]
        if self._snapshot.commits[number - 1].step != Step.LOAD or not parts:
            return None
        self._opened += sum(part.touches(self._scope) for part in parts)
        rows = read_parts(self._snapshot.folder, CHANGES, parts, self._scope, ("from", "to", "cause"))
        spans = zip(ints(rows["from"]).tolist(), ints(rows["to"]).tolist(), rows["cause"].to_pylist(), strict=True)
        return [(first, last) for first, last, cause in spans if cause in (Cause.METER_DATA, Cause.READ)]

    def _holding(self, parts: list[Part]) -> list[Part]:
        self._opened += len(parts)
        with ThreadPoolExecutor(_THREADS) as pool:
            return list(compress(parts, pool.map(partial(self._holds, keep=len(parts) <= _FEW_FILES), parts)))

    def _holds(self, part: Part, *, keep: bool) -> bool:
        return len(read_part(self._snapshot.folder, part, self._scope, ["site"], keep_footer=keep)) > 0


def interval_months(snapshot: Snapshot) -> list[Month]:
    """Return the months in which any site has interval data, latest first."""
    return snapshot.months(INTERVAL_DAYS)[::-1]
