"""Packs rows and notifications into messages, and messages into zips, with one block of sites in memory at a time."""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np
import pyarrow as pa

from netbill.model.arrays import run_starts
from netbill.model.periods import day_date
from netbill.render.csv_text import joined_bytes
from netbill.synthetic.deliveries import Deliveries, drafted
from netbill.synthetic.msats import tables
from netbill.synthetic.msats.markup import (
    DAY,
    HOUR,
    Markup,
    clock,
    message,
    stamp,
    tag,
    tags,
    text_of,
    transaction,
    typed,
)
from netbill.synthetic.msats.notifications import notices_of
from netbill.synthetic.msats.stories import Storied, stories_of
from netbill.synthetic.msats.tables import TableRows
from netbill.synthetic.plan import Plan

_PART_ROWS = 30_000  # the most that a C1 report may have; a Snapshot's parts are the same size
_MESSAGE_NOTICES = 1_000
_SITES_AT_ONCE = 20_000
_AFTER_SNAPSHOT = 500_000_000  # above any sequence number in a Snapshot
_ROWS = "\0"  # where a report's rows go
_SUCCESS = tag("Event", tags(Code="0", Explanation="Success"), attributes=' severity="Information"')


def write_msats(deliveries: Deliveries) -> list[Path]:
    """Write the Snapshot and what follows it, and return the zips in the order in which they were sent."""
    taken = tables.snapshot_moment(deliveries.plan)
    folder = deliveries.folder / "msats"
    jobs = [
        *(partial(_write_snapshot, deliveries, folder / "snapshot", name, taken) for name in tables.SNAPSHOT),
        partial(_write_c1, deliveries, folder / "snapshot", tables.LOSS_FACTOR_CODES, 0, taken, 0),
        partial(
            _write_c1, deliveries, folder / "daily", tables.LAST_RESORT_ROLES, taken, taken + 15 * HOUR, _AFTER_SNAPSHOT
        ),
        partial(_write_notifications, deliveries, folder / "daily"),
    ]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, len(jobs))) as pool:
        return list(chain.from_iterable(pool.map(lambda job: job(), jobs)))


def _blocks(deliveries: Deliveries) -> Iterator[Storied]:
    return (stories_of(deliveries.plan, sites) for sites in deliveries.blocks(size=_SITES_AT_ONCE))


def _write_snapshot(deliveries: Deliveries, folder: Path, abbreviation: str, moment: int) -> list[Path]:
    plan, table = deliveries.plan, tables.SNAPSHOT[abbreviation]

    def report(rows: bytes, after: int) -> bytes:
        results = tag("ReportResults", _block(table), attributes=typed("ReplicationReportFormat"))
        body = tag("ReportResponse", tag("ReportParameters", tag("ReportName", "Snapshot")), results, _SUCCESS)
        return _report(plan, f"{abbreviation}-{after}", moment, body, rows)

    path = folder / f"Snapshot_{plan.participant}_{abbreviation}_{clock(moment):%Y%m%d%H%M%S}.zip"
    return _write_zip(path, moment, (report(*part) for part in _parts(deliveries, table, 0)))


def _write_c1(
    deliveries: Deliveries, folder: Path, table: TableRows, since: int, moment: int, first: int
) -> list[Path]:
    """Write the rows created or updated from `since` to `moment`, numbered from after `first`."""
    plan = deliveries.plan

    def report(rows: bytes, after: int) -> bytes:
        parameters = tags(
            TableName=table.name,
            CreationFromDate=stamp(since),
            CreationToDate=stamp(moment),
            LastSequenceNumber=str(after),
            MaximumRows=str(_PART_ROWS),
        )
        body = tag("ReplicationNotification", tag("ReplicationParameters", parameters), _block(table), _SUCCESS)
        return _report(plan, f"C1-{after}", moment, body, rows)

    path = folder / f"{clock(moment):%Y%m%d}_{plan.participant}_C1_{table.name}.zip"
    return _write_zip(path, moment, (report(*part) for part in _parts(deliveries, table, first)))


def _block(table: TableRows) -> Markup:
    return tag("ReplicationBlock", "\n", _ROWS, attributes=f' tableName="{table.block}"')


def _report(plan: Plan, identifier: str, moment: int, body: Markup, rows: bytes) -> bytes:
    opening, closing = (
        text_of((transaction(f"CATS-{identifier}", stamp(moment), body), "\n")).encode().split(_ROWS.encode())
    )
    return message(plan.participant, identifier, moment, b"".join((opening, rows, closing)))


def _parts(deliveries: Deliveries, table: TableRows, after: int) -> Iterator[tuple[bytes, int]]:
    """Yield the rows of each part, and the sequence number before its first."""
    for block in _blocks(deliveries):
        present = block.where(block.sites.connected <= deliveries.plan.era.first.first)
        rows = pa.chunked_array(list(table.rows(deliveries.plan, present)), pa.string())
        for start in range(0, len(rows), _PART_ROWS):
            part = rows.slice(start, _PART_ROWS).combine_chunks()
            yield joined_bytes(tables.numbered(table, part, after)), after
            after += len(part)


def _write_notifications(deliveries: Deliveries, folder: Path) -> list[Path]:
    """Write a zip for each day that has any. They are made by site, so they wait on disk until all are made."""
    with TemporaryDirectory(prefix=".spool-", dir=deliveries.folder) as spool:
        for block in _blocks(deliveries):
            for day, text in _by_day(deliveries.plan, block):
                with Path(spool, str(day)).open("ab") as stream:
                    stream.write(text)
        days = sorted(Path(spool).iterdir(), key=lambda path: int(path.name))
        return [path for spooled in days for path in _write_day(deliveries.plan, folder, spooled)]


def _by_day(plan: Plan, block: Storied) -> Iterator[tuple[int, bytes]]:
    made = list(notices_of(plan, block))
    moment = np.concatenate([notices.moment for notices in made])
    order = np.argsort(moment, kind="stable")
    text = pa.concat_arrays([notices.text for notices in made]).take(order)
    day = moment[order] // DAY
    starts = np.flatnonzero(run_starts(day))
    for start, stop in zip(starts, np.append(starts, len(day))[1:], strict=True):
        yield int(day[start]), joined_bytes(text[start:stop])


def _write_day(plan: Plan, folder: Path, spooled: Path) -> list[Path]:
    day = int(spooled.name)
    moment = day * DAY + 17 * HOUR
    name = f"{day_date(day):%Y%m%d}"
    with spooled.open("rb") as lines:
        batches = iter(lambda: b"".join(islice(lines, _MESSAGE_NOTICES)), b"")
        messages = (message(plan.participant, f"{name}-{n}", moment, batch) for n, batch in enumerate(batches, 1))
        return _write_zip(folder / f"{name}_{plan.participant}_notifications.zip", moment, messages)


def _write_zip(path: Path, moment: int, messages: Iterable[bytes]) -> list[Path]:
    """Return the zip, or nothing if there are no messages to put in one."""
    parts = iter(messages)
    if (first := next(parts, None)) is None:
        return []
    with drafted(path) as stream, ZipFile(stream, "w") as archive:
        for number, part in enumerate(chain([first], parts), 1):
            member = ZipInfo(f"{path.stem}_P{number:06}.xml", clock(moment).timetuple()[:6])
            archive.writestr(member, part, ZIP_DEFLATED, compresslevel=1)
    return [path]
