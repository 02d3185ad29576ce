"""The second pass of a load: tasks parse kept meter data and write it by month."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

import numpy as np

from netbill.engine import Engine
from netbill.ingest.meter.batch import ScanBatch
from netbill.ingest.meter.outcome import FileOutcome
from netbill.ingest.meter.reader import read_members
from netbill.ingest.meter.tables import Rows, month_numbers
from netbill.ingest.meter.versions import is_set_aside
from netbill.loading.pieces import FilePlan, Piece
from netbill.model.arrays import encode, ints, run_starts
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_part, write_part

_FEW_PARTS = 4


@dataclass
class MeterLoad:
    outcomes: dict[str, FileOutcome] = field(default_factory=dict)  # by source
    owners: dict[str, str] = field(default_factory=dict)  # the received file that each member of an archive is in
    parts: list[Part] = field(default_factory=list)

    def add(self, outcome: FileOutcome) -> None:
        if (earlier := self.outcomes.setdefault(outcome.source, outcome)) is not outcome:
            earlier.add(outcome)


def parse(folder: Folder, items: Sequence[FilePlan | Piece]) -> MeterLoad:
    """Parse these files and pieces, and write their days by month and their reads."""
    parsed, outcomes = MeterLoad(), []

    def write(rows: Rows) -> None:
        days = ints(rows.days["date"])
        starts = np.flatnonzero(run_starts(month_numbers(days))).tolist()
        for start, end in zip(starts, [*starts[1:], len(days)], strict=False):
            parsed.parts += write_part(folder, INTERVAL_DAYS, rows.days[start:end], Month.of(days[start]))
        parsed.parts += write_part(folder, READS, rows.reads)

    batch = ScanBatch(write, sum(item.size for item in items))
    for path, group in groupby(items, lambda item: item.path if isinstance(item, Piece) else item.kept.path):
        with folder.open(path) as file:
            for item in group:
                if isinstance(item, Piece):
                    outcomes.append(batch.read(item.member(file), item.dialect, first=item.first, last=item.last))
                    continue
                for result in read_members(batch, item.kept.name, item.kept.within(file), item.kept.size):
                    if isinstance(result, FileOutcome):
                        outcomes.append(result)
                        parsed.owners[result.source] = item.kept.name
    batch.flush()
    for outcome in outcomes:
        parsed.add(outcome)
    return parsed


def take_back(
    folder: Folder, engine: Engine, suspects: list[tuple[Part, list[FileOutcome]]], parsed: MeterLoad
) -> None:
    """Take out of new parts the rows that were written before a fault in their file or site came to light."""
    results = engine.map(partial(_without, folder), suspects, "setting aside", small=len(suspects) <= _FEW_PARTS)
    replaced = {}
    for (part, _), (rewritten, removed) in zip(suspects, results, strict=True):
        replaced[part.path] = rewritten
        for source, rows in removed.items():
            outcome = parsed.outcomes[source]
            outcome.days -= rows if part.month else 0
            outcome.reads -= 0 if part.month else rows
        if removed:
            folder.delete(part.path)
    parsed.parts = [new for part in parsed.parts for new in replaced.get(part.path, [part])]


def _without(folder: Folder, suspect: tuple[Part, list[FileOutcome]]) -> tuple[list[Part], Counter[str]]:
    part, outcomes = suspect
    whole_files = any(outcome.refused for outcome in outcomes)
    scope = EVERY_SITE if whole_files else Scope.of_sites(np.concatenate([outcome.sites for outcome in outcomes]))
    keys = read_part(folder, part, scope, ["site", "source"])
    index, sources = encode(keys.filter(is_set_aside(keys, outcomes))["source"])
    removed = Counter(dict(zip(sources, np.bincount(index).tolist(), strict=True)))
    if removed.total() in (0, part.rows):
        return [] if removed else [part], removed
    rows = read_part(folder, part)
    table = INTERVAL_DAYS if part.month else READS
    return write_part(folder, table, rows.filter(~is_set_aside(rows, outcomes)), part.month), removed
