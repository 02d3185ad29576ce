"""Reads a list of holds or review items from a CSV or .xlsx file, such as a filtered export."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.casework.queue.filters import REASONS
from netbill.casework.queue.rows import matching_rows, queue_of
from netbill.ingest.tabular import Sheet, columns, read_sheets
from netbill.ingest.tabular.dates import parse_month
from netbill.model.arrays import Array, Bools, bools
from netbill.model.errors import Fault, InputError
from netbill.model.progress import log
from netbill.model.sites import site_keys
from netbill.model.tables.casework import Queue
from netbill.model.text import count

_VOCABULARY = {
    "nmi": (),
    "month": ("billing month", "period"),
    "reason": (),
    "owner": ("assignee", "assigned to"),
    "note": ("notes", "comment"),
}
_SITE_MONTH, _ITEM = ("site", "month"), ("site", "month", "reason")


@dataclass(frozen=True)
class CaseFile:
    sheet: Sheet
    rows: pa.Table  # `site`, `nmi`, `month` and `reason`, which is null for all of a site-month's

    def pairs(self, queued: pa.Table) -> pa.Table:
        """Return a `line` and a `row` for each row of the file and row of the queue that it names, by index."""
        ours = self.rows.select(_ITEM).append_column("line", pa.array(np.arange(self.rows.num_rows)))
        theirs = queued.select(_ITEM).append_column("row", pa.array(np.arange(queued.num_rows)))
        pairs = ours.join(theirs, list(_SITE_MONTH), join_type="inner", right_suffix="_queued", use_threads=False)
        return pairs.filter(pc.field("reason").is_null() | (pc.field("reason") == pc.field("reason_queued")))

    def check(self, queued: pa.Table) -> None:
        """Raise InputError for each row that names nothing in the queue."""
        stray: Bools = ~np.isin(np.arange(self.rows.num_rows), self.pairs(queued)["line"].to_numpy())
        listed = bools(matching_rows(self.rows, queued, _SITE_MONTH).is_valid())
        what = "is not held" if queue_of(queued) is Queue.HOLDS else "has no review item"

        def cause(line: int) -> str:
            (row,) = self.rows.slice(line, 1).to_pylist()
            for_reason = f" for {row['reason']}" if listed[line] else ""
            return f"{row['nmi']} {what}{for_reason} in {row['month']}; correct or delete the row"

        self.sheet.refuse(stray, None, cause)
        self.sheet.check()


def read_case_file(name: str, data: bytes, queue: Queue) -> CaseFile:
    """Return the site-months in a file. Raises InputError with every fault."""
    sheets = read_sheets(name, data, _VOCABULARY)
    sheet, *others = [one for one in sheets if one.has("nmi", "month")] or sheets[:1]
    if others:
        raise InputError(Fault(name, None, "several sheets have `nmi` and `month`; keep one, or hide the others"))
    sheet.require("nmi", "month")
    if (hidden := np.isin(sheet.lines, sheet.hidden_lines)).any():  # whoever filtered them out did not choose them
        sheet.warnings.add(Fault(sheet.name, None, f"left out {count(int(hidden.sum()), 'hidden row')}"))
        sheet = sheet.only(~hidden)
    if not len(sheet):
        raise InputError(sheet.at_header("no rows follow the header"))
    nmis = columns.nmis(sheet)
    months = columns.parsed(sheet, "month", lambda text: str(parse_month(text))).to_text()
    reasons: Array = pa.nulls(len(sheet), pa.string())
    if sheet.cells("reason").matches(rf"(?i)^(\w+_\w+|{'|'.join(REASONS[queue])})$").any():
        codes = {code.replace("_", ""): code for code in REASONS[queue]}
        reasons = columns.words(sheet, "reason", codes, required=False).to_text()
    elif not sheet.cells("reason").equals("").all():
        sheet.warnings.add(sheet.at_header("`reason` has no reason codes, so it was not read"))
    sheet.check()
    for warning in sheet.warnings.listed():
        log.warning("%s", warning)
    return CaseFile(sheet, pa.table({"site": site_keys(nmis), "nmi": nmis, "month": months, "reason": reasons}))
