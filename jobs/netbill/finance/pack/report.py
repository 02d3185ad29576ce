"""Writes a month's finance pack under `reports/<month>/` in the store."""

import uuid
from dataclasses import dataclass
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.finance.accrual.accrue import accrue, last_issues, site_count, tasks_for
from netbill.finance.journal import as_closed, closing_of
from netbill.finance.pack.drafts import as_if_issued, waiting_draft
from netbill.finance.pack.figures import Figures
from netbill.finance.pack.files import HOLD_COLUMNS, PAGE, WORKBOOK, hold_rows, page, summary_files
from netbill.finance.pack.holds import valued_holds
from netbill.finance.pack.summary import Contents
from netbill.finance.pack.survey import DETAILS, Surveyed, SurveyJob, combined, survey
from netbill.finance.pack.workbook import workbook
from netbill.model.arrays import listed
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.tables.billing import LINE_TOTALS, LINES
from netbill.render.csv_text import csv_header
from netbill.storage.parts import Part, read_part
from netbill.storage.store import Snapshot, Store

_LINES_FOR_A_SITE = 5  # to size the work of a month that holds only corrections


@dataclass(frozen=True)
class Pack:
    """Where a pack was written, and what its first screen says."""

    page: str
    workbook: str
    verdict: str
    actions: tuple[str, ...]  # what needs a person
    breaks: tuple[str, ...]  # what does not reconcile


def report(store: Store, month: Month, engine: Engine = LOOP) -> Pack:
    """Write the month's pack, first updating an open month's accrual. A closed month's is the same every time."""
    snapshot = store.snapshot()
    if not closing_of(snapshot, month):
        snapshot = accrue(store, month, engine)
    store.start_writing()
    return write_pack(as_closed(snapshot, month), month, engine)


def write_pack(snapshot: Snapshot, month: Month, engine: Engine) -> Pack:
    draft = waiting_draft(snapshot, month)
    if not (draft or last_issues(snapshot, month) or closing_of(snapshot, month)):
        raise NetbillError(f"nothing has been billed up to {month}; start with `netbill run {month}`")
    view = as_if_issued(snapshot, draft, month, engine) if draft else snapshot
    totals, posted = _posted(snapshot, month)
    scopes, small = tasks_for(max(site_count(view, month), sum(part.rows for part in posted) // _LINES_FOR_A_SITE))
    # Beside the store's data, where `vacuum` finds them if this is cut short.
    job = SurveyJob(view, month, draft, posted, f"data/report_pieces/{uuid.uuid4().hex}")
    results = engine.map(partial(survey, job), scopes, "reporting", small=small)
    figures = Figures(snapshot, job, combined(results), totals)
    pack = Contents(figures)

    folder, place = snapshot.folder, f"reports/{month}"
    _write_details(view, figures, place, results)
    small_files = summary_files(figures) | {WORKBOOK: workbook(pack)}
    folder.each(lambda name: folder.write(f"{place}/{name}", small_files[name]), list(small_files))
    folder.write(f"{place}/{PAGE}", page(pack))  # last, so that its links all lead somewhere
    html, xlsx = (folder.locate(f"{place}/{name}") for name in (PAGE, WORKBOOK))
    return Pack(html, xlsx, pack.verdict, tuple(action.what for action in pack.actions), tuple(pack.breaks))


def _posted(snapshot: Snapshot, month: Month) -> tuple[pa.Table, list[Part]]:
    """Return every line total, and the parts of the ledger that may hold lines posted to the month."""
    tables = [LINE_TOTALS.empty()]
    parts = snapshot.parts(LINES, month)
    for part in snapshot.parts(LINE_TOTALS):
        tables.append(rows := read_part(snapshot.folder, part))
        months = listed(pc.unique(rows.filter(pc.equal(rows["posted"], str(month)))["month"]))
        for billed in sorted(set(months) - {str(month)}):
            parts += snapshot.commits[part.commit - 1].parts(LINES.name, billed)
    return pa.concat_tables(tables), parts


def _write_details(view: Snapshot, figures: Figures, place: str, results: list[Surveyed]) -> None:
    """Write the files that have a row for each site, a piece at a time."""
    folder = view.folder
    with folder.writing(f"{place}/holds.csv") as stream:
        stream.write(csv_header(HOLD_COLUMNS))
        for holds in valued_holds(view, figures.month, figures.totals):
            stream.write(hold_rows(holds))
    for name, columns in DETAILS.items():
        pieces = [result.pieces[name] for result in results if name in result.pieces]
        with folder.writing(f"{place}/{name}") as stream:
            stream.write(csv_header(columns))
            for piece in pieces:
                stream.write(folder.read(piece))
        folder.each(folder.delete, pieces)
