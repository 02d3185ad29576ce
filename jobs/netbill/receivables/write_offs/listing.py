"""Write-offs as a person sees them: all of them, or one site's."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from netbill.model.sites import Scope
from netbill.model.tables.receivables import WRITE_OFF_ITEMS
from netbill.receivables.set_off import unsettled
from netbill.receivables.write_offs.register import Debt, WriteOff, WriteOffRegister
from netbill.storage.store import Snapshot

WriteOffStatus = Literal["written_off", "partly_recovered", "recovered", "reversed"]


@dataclass(frozen=True)
class ListedWriteOff:
    """A write-off, and what has become of it."""

    write_off: WriteOff
    lines: tuple[int, ...]  # if it names any
    standing: Debt
    status: WriteOffStatus

    @property
    def recovered(self) -> int | None:
        """Cents paid or credited since; None once it is reversed."""
        return None if self.status == "reversed" else self.write_off.debt.cents - self.standing.cents


@dataclass(frozen=True)
class SiteWriteOff:
    """One site's share of a write-off."""

    id: str
    date: date
    retailer: str
    invoice: str
    line: int | None  # None for all that the site had unpaid on the invoice
    amount: int | None  # cents with GST, as written off; None when the site's share is not known
    status: WriteOffStatus  # of the whole write-off
    reason: str
    user: str


def write_offs(snapshot: Snapshot, as_at: date = date.max) -> list[ListedWriteOff]:
    """Return the write-offs made up to that day, as they then stood."""
    register = WriteOffRegister(snapshot)
    made = [write_off for write_off in register.write_offs if write_off.date <= as_at]
    standing = register.standing(unsettled(snapshot, as_at), as_at) if made else {}
    return [
        ListedWriteOff(
            write_off,
            tuple(row["line"] for row in register.lines.get(write_off.number, ())),
            standing.get(write_off.number, Debt()),
            _status(write_off, standing.get(write_off.number)),
        )
        for write_off in made
    ]


def _status(write_off: WriteOff, standing: Debt | None) -> WriteOffStatus:
    if standing is None:
        return "reversed"
    if standing.cents == write_off.debt.cents:
        return "written_off"
    return "partly_recovered" if standing.cents else "recovered"


def site_write_offs(snapshot: Snapshot, nmi: str) -> list[SiteWriteOff]:
    """Return what has been written off at one site, oldest first. For a site with none, only one table is opened."""
    items = snapshot.read(WRITE_OFF_ITEMS, Scope.of_nmis([nmi])).to_pylist()
    return [
        SiteWriteOff(one.id, one.date, one.retailer, one.invoice, row["line"], row["amount"], now, one.reason, one.user)
        for one, now in ((found.write_off, found.status) for found in (write_offs(snapshot) if items else ()))
        for row in items
        if row["write_off"] == one.number
    ]
