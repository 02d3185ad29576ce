"""Loads standing data from text, and reads it back in a form that is easy to compare."""

import io
from functools import cache

import openpyxl

from netbill.ingest.standing.kinds import read_standing
from netbill.loading.standing import take_standing
from netbill.model.arrays import ints
from netbill.model.errors import InputError
from netbill.model.sites import nmis_of
from netbill.model.tables.standing import CHANGES
from netbill.model.text import Document
from netbill.specs.files import bundled_files
from netbill.specs.loader import load_book
from netbill.storage.parts import read_parts


def take(store, *contents):
    """Commits the documents as one load. Gives the receipts, and the parts that were written."""
    documents = [
        Document(f"file{n}.csv", content.encode() if isinstance(content, str) else content)
        for n, content in enumerate(contents, 1)
    ]
    snapshot = store.snapshot()
    parts, receipts = take_standing(snapshot, documents)
    store.commit(snapshot, "load", parts, conflicts=lambda _: True)
    return receipts, parts


def load(store, *contents):
    """As `take`, for documents that must be accepted. Gives the warnings."""
    receipts, _ = take(store, *contents)
    assert [str(fault) for receipt in receipts for fault in receipt.faults] == []
    return [str(warning) for receipt in receipts for warning in receipt.warnings]


def rows(store, table, columns):
    """Each row as its values joined by commas, in order."""
    found = store.snapshot().read(table).to_pylist()
    return sorted(",".join("" if row.get(n) is None else str(row[n]) for n in columns.split(",")) for row in found)


def last_changes(store):
    snapshot = store.snapshot()
    parts = [part for part in snapshot.commits[-1].added if part.table == CHANGES.name]
    found = read_parts(snapshot.folder, CHANGES, parts)
    nmis = nmis_of(ints(found["site"])).to_pylist()
    return sorted(f"{nmi},{r['from']},{r['to']},{r['cause']}" for nmi, r in zip(nmis, found.to_pylist(), strict=True))


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    if edit:
        edit(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@cache
def _book():
    return load_book("evoenergy", bundled_files("evoenergy"))


def content_of(data):
    """The rows that a file gives, without where they came from. Raises InputError with its faults."""
    reading = read_standing(Document("file", data), _book())
    if reading.faults:
        raise InputError(reading.faults)
    tables = ([*map(vars, table)] if kind == "events" else table.to_pylist() for kind, table in reading.tables)
    return [{name: row[name] for name in row if not name.startswith("source")} for table in tables for row in table]
