"""Finds the files of meter data that hold one site, opening as few as it can.

Until `compact` has merged them, each file of a load spans every site, and a large network has 150 for each month.
"""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import compress
from typing import NamedTuple

import pyarrow.compute as pc

from netbill.model.arrays import plain_rows
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.standing import CHANGES, Cause
from netbill.storage.parts import Part, read_part, row_commits
from netbill.storage.store import Snapshot

MOST_FILES = 160  # about a second's worth
_FEW_FILES = 3  # a load with no more than this is searched without asking what it changed
_METER_CAUSES = (Cause.METER_DATA, Cause.READ)
_THREADS = 4  # most of the time goes on parsing footers, which releases the GIL


class IntervalFiles(NamedTuple):
    parts: list[Part]
    searched_from: Month | None  # set when earlier months were left unsearched


class MeterSearch:
    """A search for one site's files, which counts those that it opens.

    `keep_footers` is for a process that will search again: the next search is four times quicker, for 3 MB a file.
    """

    def __init__(self, snapshot: Snapshot, scope: Scope, *, keep_footers: bool = False) -> None:
        self._snapshot, self._scope = snapshot, scope
        self._keep_footers = keep_footers
        self._opened = 0
        self._changed: dict[int, list[tuple[int, int]] | None] = {}

    def read_files(self) -> list[Part]:
        """Return the files with a read of the site."""
        return self._holding(self._candidates(self._snapshot.parts(READS)))

    def interval_files(self, months: Sequence[Month], most_files: int | None) -> IntervalFiles:
        """Return the files that may have the site's days, searching these months in turn until `most_files` is spent.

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
            if found and len(candidates) <= _FEW_FILES:  # a look inside would cost as much as reading them
                self._opened += len(candidates)
                found += candidates
            else:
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
        parts = [part for part in self._snapshot.parts(CHANGES) if part.made_in[0] <= number <= part.made_in[1]]
        if not parts or self._snapshot.commits[number - 1].step != Step.LOAD:
            return None
        spans: list[tuple[int, int]] = []
        for part in (part for part in parts if part.touches(self._scope)):
            self._opened += 1
            rows = read_part(self._snapshot.folder, part, self._scope)
            own = rows.filter(row_commits(part, rows) == number).filter(pc.field("cause").isin(_METER_CAUSES))
            spans += plain_rows(own, "from", "to")
        return spans

    def _holding(self, parts: list[Part]) -> list[Part]:
        self._opened += len(parts)
        keep = self._keep_footers or len(parts) <= _FEW_FILES
        with ThreadPoolExecutor(_THREADS) as pool:
            return list(compress(parts, pool.map(partial(self._holds, keep=keep), parts)))

    def _holds(self, part: Part, *, keep: bool) -> bool:
        return len(read_part(self._snapshot.folder, part, self._scope, ["site"], keep_footer=keep)) > 0
