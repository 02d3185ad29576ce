"""Writes a month's finance pack under `reports/<month>/` in the store."""

import uuid
from dataclasses import dataclass
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.finance.accrual.accrue import accrue, last_issues, site_count, tasks_for
from netbill.finance.journal import as_closed, closing_of
from netbill.finance.pack import files
from netbill.finance.pack.drafts import as_if_issued, waiting_draft
from netbill.finance.pack.gathering import figures_of, valued_holds
from netbill.finance.pack.page import PAGE, WORKBOOK, page
from netbill.finance.pack.summary import Contents, contents
from netbill.finance.pack.survey import DETAILS, Job, Surveyed, combined, survey
from netbill.finance.pack.workbook import workbook
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.tables.billing import LINE_TOTALS, LINES
from netbill.render.csv_text import csv_header
from netbill.storage.parts import Part, read_part
from netbill.storage.store import Snapshot, Store

_LINES_FOR_A_SITE = 5  # to size the work of a month that holds only corrections


@dataclass(frozen=True)
class Pack:
    """Where it is, and its first screen."""

    page: str
    workbook: str
    verdict: str
    actions: tuple[str, ...]  # what needs a person
    breaks: tuple[str, ...]  # what does not reconcile


def report(store: Store, month: Month, engine: Engine = LOOP) -> Pack:
    """An open month's accrual is brought up to date first. A closed month's pack comes out the same every time."""
    snapshot = store.snapshot()
    if not closing_of(snapshot, month):
        snapshot = accrue(store, month, engine)
    store.start_writing()
    return write_pack(as_closed(snapshot, month), month, engine)


def write_pack(snapshot: Snapshot, month: Month, engine: Engine) -> Pack:
    folder, place, draft = snapshot.folder, f"reports/{month}", waiting_draft(snapshot, month)
    if not (draft or last_issues(snapshot, month) or closing_of(snapshot, month)):
        raise NetbillError(f"nothing has been billed up to {month}; start with `netbill run {month}`")
    view = as_if_issued(snapshot, draft, month, engine) if draft else snapshot
    totals, posted = _posted(snapshot, month)
    scopes, small = tasks_for(max(site_count(view, month), sum(part.rows for part in posted) // _LINES_FOR_A_SITE))
    # Beside the store's data, where `vacuum` finds them if this is cut short.
    job = Job(view, month, draft, posted, f"data/report_pieces/{uuid.uuid4().hex}")
    results = engine.map(partial(survey, job), scopes, "reporting", small=small)
    surveyed, drafted = combined(results)
    totals = totals if drafted is None else pa.concat_tables([totals, drafted])
    pack = contents(figures_of(snapshot, view, month, draft, surveyed, totals, drafted))

    _write_details(view, pack, place, results)
    small_files = files.summary_files(pack.figures) | {WORKBOOK: workbook(pack)}
    folder.each(lambda name: folder.write(f"{place}/{name}", small_files[name]), list(small_files))
    folder.write(f"{place}/{PAGE}", page(pack, files.MEANINGS))  # last, so that its links all lead somewhere
    html, xlsx = (folder.locate(f"{place}/{name}") for name in (PAGE, WORKBOOK))
    return Pack(html, xlsx, pack.verdict, tuple(action.what for action in pack.actions), tuple(pack.breaks))


def _posted(snapshot: Snapshot, month: Month) -> tuple[Any, list[Part]]:
    """Every line total, and the parts of the ledger that may hold lines posted to the month."""
    tables, parts = [LINE_TOTALS.empty()], snapshot.parts(LINES, month)
    for part in snapshot.parts(LINE_TOTALS):
        tables.append(rows := read_part(snapshot.folder, part))
        months = set(pc.unique(rows.filter(pc.equal(rows["posted"], str(month)))["month"]).to_pylist()) - {str(month)}
        parts += (
            found for billed in sorted(months) for found in snapshot.commits[part.commit - 1].parts(LINES.name, billed)
        )
    return pa.concat_tables(tables), parts


def _write_details(view: Snapshot, pack: Contents, place: str, results: list[Surveyed]) -> None:
    """The files with a row for each site, a piece at a time."""
    folder = view.folder
    with folder.writing(f"{place}/holds.csv") as stream:
        stream.write(csv_header(files.HOLD_COLUMNS))
        for holds in valued_holds(view, pack.figures.month, pack.figures.totals):
            stream.write(files.hold_rows(holds))
    for name, columns in DETAILS.items():
        pieces = [written[name] for _, written in results if name in written]
        with folder.writing(f"{place}/{name}") as stream:
            stream.write(csv_header(columns))
            for piece in pieces:
                stream.write(folder.read(piece))
        folder.each(folder.delete, pieces)
