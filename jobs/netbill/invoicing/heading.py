"""What an invoice is called, who it is from and to, and the words for its charges.

A tax invoice bills, an adjustment note changes or credits, and one document may do both.
"""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.reading import Invoice
from netbill.model.arrays import Array, Bools, Ints, bools, encode, first_true, ints
from netbill.model.codes import LineKind
from netbill.model.text import path_name
from netbill.tariffs.model import Book, Charge

_SUNDRY_LABELS = {
    "adjustment": "Adjustment",
    "gsl": "Guaranteed service level credit",
    "interest": "Late-payment interest",
    "waiver": "Waived under the back-billing limit",
}
_CODE_WIDTH = 10
_TUOS_SUFFIX = "[^A-Za-z]?tuos"  # a charge with a loss factor bills its transmission part on a line so named
TAX_INVOICE = "Tax Invoice"
ADJUSTMENT_NOTE = "Adjustment Note"
BOTH = f"{TAX_INVOICE} and {ADJUSTMENT_NOTE}"


@dataclass(frozen=True)
class Party:
    participant: str
    name: str
    abn: str

    @property
    def spaced_abn(self) -> str:
        return re.sub(r"^(\d\d)(\d{3})(\d{3})(\d{3})$", r"\1 \2 \3 \4", self.abn)


@dataclass(frozen=True)
class Heading:
    """An invoice, with the parties and terms that it was issued under, and its files' names."""

    invoice: Invoice
    sequence: int  # its place among that retailer's invoices of the day, from 0
    distributor: Party
    retailer: Party
    payment_details: str

    @property
    def stamp(self) -> str:
        """The time in the market's file name. The ledger has none, so this counts a second for each invoice."""
        return f"{datetime.combine(self.invoice.issue_date, time()) + timedelta(seconds=self.sequence):%Y%m%d%H%M%S}"

    @property
    def statement_name(self) -> str:
        parties = "#".join(path_name(party.participant) for party in (self.distributor, self.retailer))
        return f"NEM#NBCHARGES#{parties}#{self.stamp}V1.csv"

    @property
    def detail_name(self) -> str:
        return f"invoice-{path_name(self.invoice.invoice)}.csv"

    @property
    def page_name(self) -> str:
        return f"invoice-{path_name(self.invoice.invoice)}.html"


@dataclass(frozen=True)
class Wording:
    """The words for tariffs and charges. A cancelled line that the book no longer has keeps its own names."""

    book: Book

    def tariff(self, code: str) -> str:
        return self.book.tariffs[code].name if code in self.book.tariffs else ""

    def label(self, tariff: str, charge: str, charge_kind: str) -> str:
        if charge_kind == "service":
            return self.book.services[charge].name if charge in self.book.services else charge
        if charge_kind in _SUNDRY_LABELS:
            return _SUNDRY_LABELS[charge_kind]
        found = self._charge(tariff, charge)
        if found is None:
            return charge.replace("_", " ").capitalize()
        return found.label if found.name == charge else f"{found.label} (transmission)"

    def place(self, tariff: str, charge: str) -> int:
        """Return the charge's place in its tariff."""
        found = self._charge(tariff, charge)
        return self.book.tariffs[tariff].charges.index(found) if found else 0

    def step(self, tariff: str, charge: str) -> str:
        """Return which block of an inclining block tariff the charge is; 1 for any other charge."""
        found = self._charge(tariff, charge)
        if found is None or found.block is None:
            return "1"
        ladder = (found.group, found.window, found.months)
        steps = {c.name: c.block for c in self.book.tariffs[tariff].charges if (c.group, c.window, c.months) == ladder}
        return str(sum(block is not None and block[0] <= found.block[0] for block in steps.values()))

    def _charge(self, tariff: str, name: str) -> Charge | None:
        charges = self.book.tariffs[tariff].charges[::-1] if tariff in self.book.tariffs else ()  # the latest first
        split = (c for c in charges if c.loss_factor and re.fullmatch(re.escape(c.name) + _TUOS_SUFFIX, name))
        return next((charge for charge in charges if charge.name == name), None) or next(split, None)


def short_code(name: str) -> str:
    """Return a charge's name in the layout's ten capitals. The longest words are cut first, so none is lost."""
    words = re.findall(r"[A-Z]+|[0-9]+", name.upper())[:_CODE_WIDTH]
    while sum(map(len, words)) > _CODE_WIDTH:
        longest = max(range(len(words)), key=lambda n: (len(words[n]), n))
        words[longest] = words[longest][:-1]
    return "".join(words)


def adjusts(lines: pa.Table, customer: Ints) -> Bools:
    """Return which lines are not first bills. `customer` numbers each site of each document.

    A rebill that replaces nothing on its document is a first bill, such as to the retailer that gains a site.
    """
    off_tariff = bools(pc.equal(pc.fill_null(lines["tariff"], ""), ""))
    found = ~bools(pc.is_in(lines["kind"], pa.array([LineKind.NEW, LineKind.REBILL]))) | (
        off_tariff & (ints(lines["amount"]) < 0)
    )
    rebills = bools(pc.equal(lines["kind"], LineKind.REBILL))
    if rebills.any():
        month, months = encode(lines["month"])
        charge, charges = encode(lines["charge"])
        key = (customer * len(months) + month) * (len(charges) + 1) + (charge + 1) * off_tariff
        found |= rebills & np.isin(key, key[bools(pc.equal(lines["kind"], LineKind.CANCEL))])
    return found


def headings(adjusting: Ints, lines: Ints) -> Array:
    """Return each document's heading, from its counts of adjusting lines and of all lines."""
    return first_true({TAX_INVOICE: adjusting == 0, ADJUSTMENT_NOTE: adjusting == lines}, BOTH)
