"""Writes an invoice's three files in one pass over its lines."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from netbill.invoicing.heading import Heading, Wording
from netbill.invoicing.page import Mentions, invoice_page
from netbill.invoicing.statement import LAYOUTS, Statement
from netbill.model.arrays import ints, run_starts
from netbill.model.errors import NetbillError
from netbill.render.csv_text import csv_header, csv_rows
from netbill.render.line_export import LINE_COLUMNS, exported
from netbill.storage.folder import Folder
from netbill.tariffs.model import Book

_ROWS = 16384


@dataclass(frozen=True)
class Written:
    """The files' names, and the statement's hash and trailer."""

    names: list[str]  # the page, the detail and the statement
    sha256: str
    lines: int
    amount: int
    gst: int
    detail_sha256: str = ""


def write_invoice(
    folder: Folder, prefix: str, heading: Heading, book: Book, line_totals: Any, batches: Iterable[Any]
) -> Written:
    """No file appears unless the lines add up to the invoice. The statement, which machines collect, appears last."""
    names = [heading.page_name, heading.detail_name, heading.statement_name]
    page_name, detail_name, statement_name = (prefix + name for name in names)
    wording = Wording(book)
    statement = LAYOUTS[book.statement_layout](heading, wording, line_totals)
    digest, mentions = hashlib.sha256(), Mentions()
    detail_digest = hashlib.sha256()
    with folder.writing(statement_name) as market, folder.writing(detail_name) as detail:

        def emit(data: bytes) -> None:
            digest.update(data)
            market.write(data)

        def itemise(data: bytes) -> None:
            detail_digest.update(data)
            detail.write(data)

        emit(statement.opening())
        itemise(csv_header(LINE_COLUMNS))
        for lines in _pieces(batches):
            emit(statement.batch(lines))
            itemise(csv_rows(exported(lines)))
            mentions.gather(lines)
        emit(statement.trailer())
        trailer = _checked_totals(heading, statement)
        folder.write(page_name, invoice_page(heading, wording, line_totals, mentions).encode())
    return Written(names, digest.hexdigest(), *trailer, detail_digest.hexdigest())


def _pieces(batches: Iterable[Any]) -> Iterator[Any]:
    """Whole sites, few enough that their text stays small."""
    for lines in _joined(batches):
        starts = np.flatnonzero(run_starts(ints(lines["site"])))
        pieces = max(lines.num_rows // _ROWS, 1)
        cuts = [*starts[run_starts(starts * pieces // lines.num_rows)], lines.num_rows]
        for start, end in pairwise(cuts):
            yield lines.slice(start, end - start).combine_chunks()


def _joined(batches: Iterable[Any]) -> Iterator[Any]:
    """A small retailer has a few lines in each of the ledger's files, and each piece has a fixed cost."""
    waiting, rows = [], 0
    for lines in batches:
        waiting.append(lines)
        rows += lines.num_rows
        if rows >= _ROWS:
            yield pa.concat_tables(waiting)
            waiting, rows = [], 0
    if rows:
        yield pa.concat_tables(waiting)


def _checked_totals(heading: Heading, statement: Statement) -> tuple[int, int, int]:
    lines, amount, gst = map(int, statement.written.sum(axis=1))
    if (lines, amount, gst) != (heading.lines, heading.amount, heading.gst) or (
        statement.written != statement.expected
    ).any():
        raise NetbillError("its lines do not add up to its totals; run `netbill verify`")
    return lines, amount, gst
