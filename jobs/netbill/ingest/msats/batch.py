"""Gathers rows from any number of files and parses them together, since a day's feed is thousands of small files."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.layouts import LAYOUTS, TableLayout
from netbill.ingest.msats.notifications import Patch
from netbill.ingest.msats.records import records_of
from netbill.ingest.msats.versions import is_unstamped
from netbill.ingest.standing.readers import NO_TARIFF
from netbill.ingest.tabular.sheet import Findings, shown
from netbill.model.arrays import ints, listed, plain_rows
from netbill.model.errors import Fault
from netbill.model.tables.base import TIME, with_columns
from netbill.model.tables.msats import MsatsTable, RecordState
from netbill.tariffs.model import Book

_ROWS_PARSED, _ROWS_WRITTEN = 50_000, 400_000
_LAYOUTS = {layout.table: layout for layout in LAYOUTS}
_NOTIFIED = ("request", "reason", "doubt")
_UNKNOWN_TARIFFS = 20


@dataclass
class Outcome:
    """What became of one file."""

    rows: int = 0  # that bear on a bill; a completed change counts as one
    faults: Findings = field(default_factory=lambda: Findings("faults"))
    warnings: Findings = field(default_factory=lambda: Findings("warnings"))
    all_or_nothing: bool = False  # any fault sets the whole file aside

    @property
    def set_aside(self) -> bool:
        return self.all_or_nothing and bool(self.faults.worded)


@dataclass(frozen=True)
class Origin:
    source: str
    sent: int  # in milliseconds


@dataclass
class _Waiting:
    texts: list[Sequence[str | None]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)


class RecordBatch:
    """`write` is given MSATS_RECORDS, including any of a file that is later set aside."""

    def __init__(self, book: Book, write: Callable[[pa.Table], None]) -> None:
        self._book, self._write = book, write
        self._waiting: dict[tuple[MsatsTable, bool], _Waiting] = defaultdict(_Waiting)
        self._records: list[pa.Table] = []
        self._tariffs = {*book.tariffs, NO_TARIFF, "", None}  # known, or warned of
        self.outcomes: dict[str, Outcome] = defaultdict(Outcome)

    def add_row(self, layout: TableLayout, texts: Sequence[str | None], origin: Origin, line: int) -> None:
        """Add a report's row, as the texts of the layout's elements."""
        self._add((layout.table, False), texts, origin, line)

    def add_patch(self, patch: Patch, origin: Origin, line: int) -> None:
        layout, said = patch
        self._add((layout.table, True), [said.get(name) or None for name in (*layout.fields, *_NOTIFIED)], origin, line)

    def _add(self, kind: tuple[MsatsTable, bool], texts: Sequence[str | None], origin: Origin, line: int) -> None:
        waiting = self._waiting[kind]
        waiting.texts.append(texts)
        waiting.lines.append(line)
        waiting.origins.append(origin)
        if len(waiting.lines) >= _ROWS_PARSED:
            self._parse(*kind)

    def _parse(self, table: MsatsTable, notified: bool) -> None:
        waiting, layout = self._waiting.pop((table, notified)), _LAYOUTS[table]
        names = [*layout.fields, *(_NOTIFIED if notified else ())]
        texts = [pa.array(column, pa.string()) for column in zip(*waiting.texts, strict=True)]
        raw = pa.table(texts if notified else [column.fill_null("") for column in texts], names)
        sent = pa.array(np.array([origin.sent for origin in waiting.origins]), TIME)
        sources = pa.array([origin.source for origin in waiting.origins], pa.string())
        self.add_table(layout, with_columns(raw, {"source": sources, "source_line": waiting.lines, "sent": sent}))

    def add_table(self, layout: TableLayout, raw: pa.Table, *, from_csv: bool = False) -> None:
        """Add rows in the form that `records_of` takes."""
        records, faults = records_of(layout, raw, self._book, from_csv=from_csv)
        for source in pc.unique(faults["source"]):
            own = faults.filter(pc.equal(faults["source"], source))
            word = listed(own["fault"]).__getitem__
            self.outcomes[str(source)].faults.add_rows(str(source), ints(own["source_line"]), word)
        self._warn_of_tariffs(records)
        if from_csv and "created" in raw.column_names:
            unread = records.filter(is_unstamped(records)).slice(0, 1)
            cause = "this row has no creation date that can be read, so it counts as later than what the store has"
            for source, line in plain_rows(unread, "source", "source_line"):
                self.outcomes[source].warnings.add(Fault(source, line, cause))
        self._records.append(records)
        if sum(map(len, self._records)) >= _ROWS_WRITTEN:
            self._write_records()

    def _warn_of_tariffs(self, records: pa.Table) -> None:
        """Warn once of each unknown tariff that a register is still on. A history is full of withdrawn codes."""
        if records["tariff"].null_count == records.num_rows:
            return
        current = (pc.field("state") != RecordState.SUPERSEDED) & (pc.year(pc.field("to")) == 9999)
        rows = records.filter(current & (pc.field("status").is_null() | (pc.field("status") != "R")))
        unknown = [code for code in pc.unique(rows["tariff"]).to_pylist() if code not in self._tariffs]
        self._tariffs.update(unknown)
        firsts = rows.take(pc.index_in(pa.array(unknown[:_UNKNOWN_TARIFFS], pa.string()), rows["tariff"]))
        for source, line, code in plain_rows(firsts, "source", "source_line", "tariff"):
            cause = f"{shown(code)} is not a tariff of {self._book.network}; its sites are held until a spec has it"
            self.outcomes[source].warnings.add(Fault(source, line, cause))

    def _write_records(self) -> None:
        if self._records:
            self._write(pa.concat_tables(self._records))
            self._records = []

    def flush(self) -> None:
        for kind in list(self._waiting):
            self._parse(*kind)
        self._write_records()
