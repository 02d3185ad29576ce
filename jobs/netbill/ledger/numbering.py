"""Puts a draft's lines on documents, and numbers both without gaps."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, encode, ints, run_starts, sum_by
from netbill.model.codes import LineKind
from netbill.model.facts import DraftTask
from netbill.model.periods import Month
from netbill.model.tables.billing import MONEY


@dataclass(frozen=True, order=True)
class DocumentKey:
    """Identifies one of a draft's invoices. A retailer gets one for a first run, and one for corrections."""

    corrects: bool
    retailer: str


def to_issue(lines: pa.Table) -> pa.Table:
    """Return the draft lines that will enter the ledger: all but those that already stand."""
    keep = pc.equal(lines["kind"], LineKind.KEEP)
    return lines.filter(pc.invert(keep)) if pc.any(keep).as_py() else lines


def retailer_totals(lines: pa.Table, issued: Collection[Month]) -> dict[str, dict[str, int]]:
    """Return each retailer's counts and money. `corrections` counts the lines of months already issued."""
    lines = to_issue(lines)
    retailer, names = encode(lines["retailer"])
    site = ints(lines["site"])
    order = np.lexsort((site, retailer))
    distinct = order[run_starts(retailer[order], site[order])]
    totals = {
        "lines": np.bincount(retailer, minlength=len(names)),
        "sites": np.bincount(retailer[distinct], minlength=len(names)),
        "corrections": sum_by(retailer, _corrects(lines, issued), len(names)),
        **{name: sum_by(retailer, ints(lines[name]), len(names)) for name in MONEY},
    }
    return {retailer: {name: int(values[n]) for name, values in totals.items()} for n, retailer in enumerate(names)}


def _corrects(lines: pa.Table, issued: Collection[Month]) -> Bools:
    return bools(pc.is_in(lines["month"], pa.array([str(month) for month in issued], pa.string())))


def line_counts(tasks: Sequence[DraftTask]) -> tuple[list[DocumentKey], Ints]:
    """Return the documents in order, and tasks x documents: how many lines each task has for each."""
    found = [
        {
            DocumentKey(corrects, retailer): count
            for retailer, totals in task["retailers"].items()
            for corrects, count in ((False, totals["lines"] - totals["corrections"]), (True, totals["corrections"]))
            if count
        }
        for task in tasks
    ]
    documents = sorted({document for counts in found for document in counts})
    counts = np.array([[counts.get(document, 0) for document in documents] for counts in found], dtype=np.int64)
    return documents, counts.reshape(len(tasks), len(documents))


def first_lines(counts: Ints, first: int) -> Ints:
    """Return tasks x documents: the number of each task's first line. A document's lines are consecutive."""
    by_document = counts.T.ravel()
    return (first + np.cumsum(by_document) - by_document).reshape(counts.T.shape).T


def numbered(
    lines: pa.Table, documents: list[DocumentKey], issued: Collection[Month], starts: Ints
) -> tuple[pa.Table, Ints, Ints]:
    """Return one task's lines in order, the document of each, and its number. A site's lines keep their order."""
    retailer, names = encode(lines["retailer"])
    places = {document: n for n, document in enumerate(documents)}
    lookup = [[places.get(DocumentKey(corrects, name), -1) for corrects in (False, True)] for name in names]
    document = np.array(lookup, dtype=np.int64).reshape(-1, 2)[retailer, _corrects(lines, issued).astype(np.int64)]
    order = np.lexsort((ints(lines["site"]), document))
    document = document[order]
    return lines.take(order), document, starts[document] + np.arange(len(order)) - np.searchsorted(document, document)
