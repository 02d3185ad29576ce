"""The write-offs that were decided, and how much of each stands on a day.

A write-off forgives nothing, so payments and credits settle its invoice as if it had not been made. It stands as far as
the debt is still there, and the rest is recovered. That is worked out when asked, so the order of events cannot matter.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from netbill.ledger.reading import invoices
from netbill.model.arrays import Row
from netbill.model.money import mul_div
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.receivables import SPLIT, WRITE_OFF_REVERSALS, WRITE_OFFS, WriteOffExtent
from netbill.receivables.set_off import OpenInvoice
from netbill.receivables.write_offs.items import LineHistory, OldInvoices, UnpaidLines, items_of
from netbill.storage.store import Snapshot

_GST_SHARE = 11  # a taxable sum is one eleventh GST


@dataclass(frozen=True)
class Debt:
    """A sum with GST, as cents for each part of SPLIT."""

    parts: tuple[int, ...] = (0,) * len(SPLIT)

    @classmethod
    def of(cls, row: Mapping[str, int]) -> "Debt":
        return cls(tuple(row[part] for part in SPLIT))

    @property
    def split(self) -> dict[str, int]:
        return dict(zip(SPLIT, self.parts, strict=True))

    @property
    def cents(self) -> int:
        return sum(self.parts)

    def __add__(self, other: "Debt") -> "Debt":
        return Debt(tuple(mine + its for mine, its in zip(self.parts, other.parts, strict=True)))

    def __sub__(self, other: "Debt") -> "Debt":
        return Debt(tuple(mine - its for mine, its in zip(self.parts, other.parts, strict=True)))

    def share(self, cents: int) -> "Debt":
        """Return that many cents of a positive debt, in proportion. GST is last, so its share is rounded on its own."""
        if cents <= 0:
            return Debt()
        from_last = mul_div(np.cumsum(self.parts[::-1]), cents, over=self.cents)
        return Debt(tuple(np.diff(from_last, prepend=0)[::-1].tolist()))

    def is_within(self, other: "Debt") -> bool:
        return all(min(its, 0) <= mine <= max(its, 0) for mine, its in zip(self.parts, other.parts, strict=True))


@dataclass(frozen=True)
class WriteOffReversal:
    date: date
    posted: Month
    reason: str
    user: str


@dataclass(frozen=True)
class WriteOff:
    """A row of WRITE_OFFS."""

    number: int
    date: date
    posted: Month
    reason: str
    user: str
    retailer: str
    invoice: str
    carried_as: str
    extent: WriteOffExtent
    taxable: bool
    debt: Debt
    reversal: WriteOffReversal | None = None

    @property
    def id(self) -> str:
        return f"W{self.number}"

    def gst_in(self, debt: Debt) -> int:
        """Return the GST that comes back when this much of its debt is written off."""
        return int(mul_div(debt.cents, over=_GST_SHARE)[0]) if self.taxable else debt.split["gst"]


class WriteOffRegister:
    """Every write-off, in order. Without `mistakes`, those that were ever reversed are left out."""

    def __init__(self, snapshot: Snapshot, *, mistakes: bool = True) -> None:
        self._snapshot = snapshot
        reversals = {
            row["write_off"]: WriteOffReversal(row["date"], Month.parse(row["posted"]), row["reason"], row["user"])
            for row in snapshot.read(WRITE_OFF_REVERSALS).to_pylist()
        }
        found = (_write_off(row, reversals.get(row["write_off"])) for row in snapshot.read(WRITE_OFFS).to_pylist())
        self.write_offs = [write_off for write_off in found if mistakes or not write_off.reversal]

    @cached_property
    def lines(self) -> dict[int, list[Row]]:
        """The WRITE_OFF_ITEMS of each write-off of lines, by its number."""
        found: dict[int, list[Row]] = {one.number: [] for one in self.write_offs if one.extent == WriteOffExtent.LINES}
        for row in items_of(self._snapshot, found).sort_by("line").to_pylist():
            found[row["write_off"]].append(row)
        return found

    @cached_property
    def _histories(self) -> dict[str, LineHistory]:
        sites: dict[str, list[int]] = {}
        for write_off in (one for one in self.write_offs if one.number in self.lines):
            sites.setdefault(write_off.invoice, []).extend(row["site"] for row in self.lines[write_off.number])
        issued = (invoice for invoice in (invoices(self._snapshot) if sites else ()) if invoice.invoice in sites)
        return {
            invoice.invoice: LineHistory(self._snapshot, invoice, Scope.of_sites(np.array(sites[invoice.invoice])))
            for invoice in issued
        }

    @cached_property
    def _old_invoices(self) -> OldInvoices:
        return OldInvoices(self._snapshot, {one.invoice for one in self.write_offs if one.invoice != one.carried_as})

    def in_force(self, day: date) -> list[WriteOff]:
        """Return the write-offs that were made, and not yet reversed, by the end of that day."""
        return [one for one in self.write_offs if one.date <= day and not (one.reversal and one.reversal.date <= day)]

    def take_lines(self, write_off: WriteOff, unpaid: UnpaidLines) -> int:
        """Return the cents of a write-off of lines that are still unpaid, taking them out of `unpaid`."""
        return sum(unpaid.take(row["site"], row["line"], row["amount"]) for row in self.lines[write_off.number])

    def standing(self, unpaid: Iterable[OpenInvoice], day: date) -> dict[int, Debt]:
        """Return what stands of each write-off in force, by number, given the invoices that were open on that day."""
        in_force = self.in_force(day)
        named = self._named_debts(in_force, day)
        left = {(one.retailer, one.invoice): Debt.of(one.split) for one in unpaid}
        found = {}
        for write_off in sorted(in_force, key=lambda one: one.number not in named):  # the particular ones first
            key = write_off.retailer, write_off.carried_as
            there = left.get(key, Debt())
            if write_off.number in named:
                stands = write_off.debt.share(min(named[write_off.number], there.cents))
            elif write_off.debt.cents < there.cents and write_off.debt.is_within(there):
                stands = write_off.debt
            else:
                stands = there.share(min(write_off.debt.cents, there.cents))
            left[key] = there - stands
            found[write_off.number] = stands
        return found

    def _named_debts(self, in_force: list[WriteOff], day: date) -> dict[int, int]:
        """Return the cents still unpaid under each write-off that names lines, or one old invoice among many."""
        lines = {number: history.unpaid(day) for number, history in self._histories.items()}
        found = {one.number: self.take_lines(one, lines[one.invoice]) for one in in_force if one.number in self.lines}
        if among_many := [one for one in in_force if one.invoice != one.carried_as]:
            old = self._old_invoices.unpaid(day)
            for write_off in among_many:
                found[write_off.number] = max(min(write_off.debt.cents, old[write_off.invoice]), 0)
                old[write_off.invoice] -= found[write_off.number]
        return found

    def deducted(self, unpaid: list[OpenInvoice], day: date) -> list[OpenInvoice]:
        """Return the same invoices, less what stands written off on that day. Some may have no balance left."""
        standing = self.standing(unpaid, day)
        gone: dict[str, Debt] = {}
        for write_off in (one for one in self.write_offs if standing.get(one.number, Debt()).cents):
            gone[write_off.carried_as] = gone.get(write_off.carried_as, Debt()) + standing[write_off.number]
        return [
            replace(one, split=(Debt.of(one.split) - gone[one.invoice]).split, written_off=gone[one.invoice].cents)
            if one.invoice in gone
            else one
            for one in unpaid
        ]


def _write_off(row: Row, reversal: WriteOffReversal | None) -> WriteOff:
    return WriteOff(
        **{name: row[name] for name in ("date", "reason", "user", "retailer", "invoice", "carried_as", "taxable")},
        number=row["write_off"],
        posted=Month.parse(row["posted"]),
        extent=WriteOffExtent(row["extent"]),
        debt=Debt.of(row),
        reversal=reversal,
    )
