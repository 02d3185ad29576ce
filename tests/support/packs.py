"""Writes a month's pack and reads it back, with readers that did not write it."""

import csv
from decimal import Decimal
from pathlib import Path

import openpyxl

from netbill.finance.journal import journal
from netbill.finance.pack.report import report
from netbill.model.periods import Month


class Written:
    def __init__(self, store, month):
        self.pack = report(store, Month.parse(month))
        self.folder = Path(self.pack.page).parent
        self.book = openpyxl.load_workbook(self.pack.workbook)

    def table(self, sheet, title):
        """An exhibit's rows by their first cell. Numbers are Decimals."""
        rows = [[_exact(cell) for cell in row if cell is not None] for row in self.book[sheet].values]
        rows = [*rows[rows.index([title]) + 2 :], []]
        return {row[0]: row[1:] for row in rows[: rows.index([])] if len(row) > 1}

    def last(self, sheet, title):
        return {name: cells[-1] for name, cells in self.table(sheet, title).items()}

    def csv(self, name):
        with (self.folder / name).open(newline="") as file:
            return list(csv.DictReader(file))

    def bytes(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}


def _exact(cell):
    return Decimal(str(cell)) if isinstance(cell, int | float) else cell


def dollars(**amounts):
    return {name: Decimal(str(amount)) for name, amount in amounts.items()}


def postings(store, month=None, **equal):
    """Debits less credits by account, in dollars, without those that come to nothing."""
    net = {}
    for row in journal(store.snapshot(), month and Month.parse(month)).to_pylist():
        if all(row[name] == value for name, value in equal.items()):
            net[row["account"]] = net.get(row["account"], 0) + row["debit"] - row["credit"]
    return {account: amount for account, amount in net.items() if amount}
