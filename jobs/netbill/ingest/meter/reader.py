"""Reads meter data into memory, with no store."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from netbill.ingest.containers import FileMember, members
from netbill.ingest.finding import Found, Seekable, find_files
from netbill.ingest.meter.batch import ScanBatch
from netbill.ingest.meter.dialect import dialect_of
from netbill.ingest.meter.outcome import FileOutcome
from netbill.ingest.meter.tables import Rows
from netbill.ingest.meter.versions import find_ties, is_set_aside, of_sites, repeated_sites
from netbill.model.arrays import Ints
from netbill.model.errors import Fault
from netbill.model.tables.meter import INTERVAL_DAYS, READS

_NOT_METER_DATA = "not NEM12 or NEM13: no 100, 200 or 250 record at its start (save a workbook as CSV first)"


@dataclass(frozen=True)
class MeterData:
    """Every version of every day and read, less whatever the faults set aside."""

    days: pa.Table
    reads: pa.Table
    faults: tuple[Fault, ...]
    warnings: tuple[Fault, ...]
    files: dict[str, str]  # the file that each `source` is, or is in


def read_members(batch: ScanBatch, name: str, file: Seekable, size: int) -> Iterator[FileOutcome | FileMember]:
    """Scan the meter data in a received file, and yield each outcome. Any other member is yielded unread."""
    for member in members(name, file, size):
        if isinstance(member, Fault):
            yield FileOutcome(member.file, refused=True, faults=[member])
        elif dialect := dialect_of(member.head):
            yield batch.read(member, dialect)
        elif member.is_blank:
            yield FileOutcome(member.name, refused=True, faults=[Fault(member.name, 1, "empty file")])
        else:
            yield member


def read_meter_files(
    paths: Iterable[str | os.PathLike[str]], *, values: bool = True, sites: Ints | None = None
) -> MeterData:
    """Read files, folders or S3 prefixes. Faults are returned, not raised.

    Totals need no `values`, and then far less memory. With `sites`, only the rows of those keys are kept.
    """
    files, faults = find_files(paths)
    delivered: list[Rows] = []

    def deliver(rows: Rows) -> None:
        if sites is not None:
            rows = Rows(of_sites(rows.days, sites), of_sites(rows.reads, sites))
        delivered.append(rows if values else Rows(rows.days.drop_columns("values"), rows.reads))

    outcomes, owners, warnings = _scan(files, ScanBatch(deliver, sum(file.size for file in files)))
    tables, ties = [], []
    for table, pieces in (INTERVAL_DAYS, [d.days for d in delivered]), (READS, [d.reads for d in delivered]):
        rows = pa.concat_tables(pieces) if pieces else table.empty()
        rows = _sound(rows, outcomes.values()) if len(pieces) > 1 else rows
        if rows.num_rows and len(repeated := repeated_sites(rows)):
            found = find_ties(of_sites(rows, repeated))
            ties += found.across
            for source, outcome in found.within.items():
                outcomes[source].add(outcome)
        tables.append(rows)
    days, reads = (_sound(rows, outcomes.values()) for rows in tables)
    faults += [fault for outcome in outcomes.values() for fault in outcome.listed_faults()]
    warnings += [warning for outcome in outcomes.values() for warning in outcome.listed_warnings()]
    return MeterData(days, reads, (*faults, *ties), tuple(warnings), owners)


def _scan(files: Iterable[Found], batch: ScanBatch) -> tuple[dict[str, FileOutcome], dict[str, str], list[Fault]]:
    """Return each source's outcome and file, and a warning for what is in a folder or archive but is not meter data."""
    outcomes, owners, warnings = {}, {}, []
    for file in files:
        try:
            with file.open() as stream:
                results = list(read_members(batch, file.name, stream, file.size))
        except OSError as error:
            fault = Fault(file.name, None, error.strerror or str(error))
            results = [FileOutcome(file.name, refused=True, faults=[fault])]
        alone = file.named and not any(isinstance(result, FileOutcome) for result in results)
        for result in results:
            if isinstance(result, FileOutcome):
                outcomes[result.source], owners[result.source] = result, file.name
            elif alone:
                fault = Fault(result.name, result.line, _NOT_METER_DATA)
                outcomes[result.name] = FileOutcome(result.name, refused=True, faults=[fault])
            else:
                warnings.append(Fault(result.name, None, "not meter data, so it was passed over"))
    batch.flush()
    return outcomes, owners, warnings


def _sound(rows: pa.Table, outcomes: Iterable[FileOutcome]) -> pa.Table:
    faulty = [outcome for outcome in outcomes if outcome.faults]
    return rows.filter(~is_set_aside(rows, faulty)) if faulty and rows.num_rows else rows
