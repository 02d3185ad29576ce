"""Writes off debts, and reverses a write-off that was a mistake."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.reading import closed_months, first_open
from netbill.model.arrays import listed
from netbill.model.errors import NetbillError, UsageError
from netbill.model.facts import Step, WriteOffFacts
from netbill.model.money import dollars
from netbill.model.periods import Month, today
from netbill.model.progress import log
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import (
    DISPUTES,
    OPENING_BALANCES,
    PAYMENT_TOTALS,
    WRITE_OFF_ITEMS,
    WRITE_OFF_REVERSALS,
    WRITE_OFFS,
    WriteOffExtent,
)
from netbill.model.text import checked_reason, count, one_line
from netbill.receivables.balances import aged_receivables, unpaid_invoices
from netbill.receivables.in_dispute import open_on
from netbill.receivables.write_offs.listing import ListedWriteOff, write_offs
from netbill.receivables.write_offs.proposing import Debtors, Owing, ProposedWriteOff
from netbill.receivables.write_offs.register import WriteOff
from netbill.storage.commits import Commit
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot, Store, retrying

_MOST_LISTED = 10


@dataclass(frozen=True)
class WriteOffRequest:
    """What to write off: these invoices' balances, or with none all of the retailer's."""

    reason: str
    invoices: tuple[str, ...] = ()
    retailer: str | None = None
    lines: tuple[int, ...] = ()  # only these, of one invoice
    cents: int | None = None  # only this much with GST, of one invoice
    day: date | None = None  # today if none
    disputed: bool = False  # even what is under an open dispute
    taxable: bool = False  # one eleventh of each opening balance is GST

    def __post_init__(self) -> None:
        if not (self.invoices or self.retailer):
            raise UsageError("name the invoices to write off, or give --retailer for all that one owes")
        if (self.lines or self.cents is not None) and len(self.invoices) != 1:
            raise UsageError("--line and --amount are for one invoice; name it")
        if self.cents is not None and self.cents <= 0:
            raise UsageError("--amount must be more than zero; --reverse takes a write-off back")


@retrying
def write_off(store: Store, request: WriteOffRequest, *, dry_run: bool = False) -> list[WriteOff]:
    """Write off all that is asked, or nothing. Return a write-off for each invoice; a dry run records none."""
    why, day = checked_reason(request.reason), _checked_day(request.day)
    snapshot = store.snapshot()
    debtors = Debtors(snapshot)
    proposals = _proposals(debtors, request, why, day)
    if request.taxable and not any(proposed.opening for proposed in proposals):
        raise NetbillError("--taxable is for opening balances; the GST of netbill's own invoices is known")
    _check_reversals(debtors, proposals, day)
    _check_disputes(snapshot, proposals, allowed=request.disputed)
    posted = first_open(Month.of(day), closed_months(snapshot))
    made = [
        WriteOff(
            *(number, day, posted, why, store.user, one.owing.retailer, one.owing.invoice, one.owing.carried_as),
            extent=one.extent,
            taxable=request.taxable and one.opening,
            debt=one.debt,
        )
        for number, one in enumerate(proposals, len(debtors.register.write_offs) + 1)
    ]
    if not dry_run:
        facts = WriteOffFacts(invoices=[one.invoice for one in made], cents=sum(m.debt.cents for m in made), reason=why)
        store.commit(snapshot, Step.WRITE_OFF, _parts(snapshot, made, proposals), facts, conflicts=_changes_debts)
    _warn(snapshot, request, proposals)
    return made


def _checked_day(day: date | None) -> date:
    if day and day > today():
        raise NetbillError(f"{day} has not come yet, so what will be owing then is not known")
    return day or today()


def _proposals(debtors: Debtors, request: WriteOffRequest, why: str, day: date) -> list[ProposedWriteOff]:
    if not request.invoices:
        return [debtors.propose(owing) for owing in _issued_by(day, debtors.of_retailer(request.retailer or ""))]
    lines = tuple(sorted(set(request.lines)))
    found: dict[str, ProposedWriteOff] = {}
    for number in request.invoices:
        owing = debtors.numbered(number)
        if owing.invoice in found:
            continue
        if request.retailer and request.retailer.upper() != owing.retailer.upper():
            raise NetbillError(f"invoice {owing.invoice} is to {owing.retailer}, not {request.retailer!r}")
        if day < owing.issue_date:
            raise NetbillError(f"invoice {owing.invoice} was issued on {owing.issue_date}, after {day}")
        _refuse_repeat(debtors, owing, lines, request.cents, why)
        found[owing.invoice] = debtors.propose(owing, lines, request.cents)
        debtors.take(found[owing.invoice])
    return list(found.values())


def _issued_by(day: date, unpaid: list[Owing]) -> list[Owing]:
    later = ", ".join(owing.invoice for owing in unpaid if owing.issue_date > day)
    if not (issued := [owing for owing in unpaid if owing.issue_date <= day]):
        raise NetbillError(f"{unpaid[0].retailer}'s unpaid invoices were all issued after {day}: {later}")
    if later:
        log.warning("these were issued after %s, so they are still owing: invoice %s", day, later)
    return issued


def _refuse_repeat(debtors: Debtors, owing: Owing, lines: tuple[int, ...], cents: int | None, why: str) -> None:
    """Refuse a part amount that is already recorded. A repeat of any other request finds nothing owing."""
    for one in debtors.register.write_offs:
        named = tuple(row["line"] for row in debtors.register.lines.get(one.number, ()))
        if not one.reversal and (one.invoice, named, one.debt.cents, one.reason) == (owing.invoice, lines, cents, why):
            raise NetbillError(f"the same write-off is already {one.id}; if this is another, give it another reason")


def _check_reversals(debtors: Debtors, proposals: list[ProposedWriteOff], day: date) -> None:
    """Refuse a date on which the debt still stood written off, though that has been reversed since."""
    debts = {proposed.owing.carried_as for proposed in proposals}
    for one in debtors.register.write_offs:
        if one.carried_as in debts and one.reversal and day < one.reversal.date:
            until = one.reversal.date
            raise NetbillError(f"{one.id} of invoice {one.invoice} stood until {until}; date this one then or later")


def _check_disputes(snapshot: Snapshot, proposals: list[ProposedWriteOff], *, allowed: bool) -> None:
    """Refuse a debt under open dispute, or if that is allowed, warn. A wrong charge needs a credit instead."""
    if not snapshot.parts(DISPUTES):
        return
    still_open = open_on(snapshot, date.max)
    disputed = {invoice.invoice: invoice.disputed for invoice in unpaid_invoices(snapshot, date.max)}
    numbers: set[int] = set()
    for proposed in proposals:
        owing = proposed.owing
        on_it = pc.field("line").isin(proposed.items["line"].combine_chunks())
        if proposed.extent != WriteOffExtent.LINES:
            if proposed.debt.cents <= owing.debt.cents - disputed.get(owing.carried_as, 0):
                continue
            on_it = (pc.field("invoice") == owing.invoice) | (pc.field("disputed_invoice") == owing.invoice)
            on_it |= pc.field("carried_as") == owing.invoice
        numbers.update(listed(still_open.filter(on_it)["dispute"]))
    if not numbers:
        return
    shown = ", ".join(map(str, sorted(numbers)[:_MOST_LISTED])) + (" and others" if len(numbers) > _MOST_LISTED else "")
    found = f"this debt is under {count(len(numbers), 'open dispute')}: {shown}"
    if not allowed:
        raise NetbillError(
            f"{found}. Nothing was written off. If the retailer is right, correct the bill; if not, use "
            "`netbill disputes --close`. To write it off meanwhile, add --disputed"
        )
    log.warning("%s. Writing it off closes none", found)


def _warn(snapshot: Snapshot, request: WriteOffRequest, proposals: list[ProposedWriteOff]) -> None:
    if not request.taxable and any(proposed.opening for proposed in proposals):
        log.warning(
            "the GST in an opening balance is not known, so none is claimed back; --taxable claims one eleventh"
        )
    for proposed in proposals:
        if (gst := proposed.debt.split["gst"]) > proposed.debt.cents // 10 + 1:  # more than rounding explains
            log.warning(
                "%s of the %s on invoice %s is GST, since an untaxed credit cut the rest; check before claiming it",
                *(dollars(gst), dollars(proposed.debt.cents), proposed.owing.invoice),
            )
    retailers = {proposed.owing.retailer for proposed in proposals}
    for aged in aged_receivables(snapshot, date.max):
        if aged.retailer in retailers and aged.unapplied > 0:
            cash = dollars(aged.unapplied)
            log.warning("%s has paid %s that is not applied, and is not counted here", one_line(aged.retailer), cash)


def _parts(snapshot: Snapshot, made: list[WriteOff], proposals: list[ProposedWriteOff]) -> list[Part]:
    rows = [vars(one) | one.debt.split | {"write_off": one.number, "posted": str(one.posted)} for one in made]
    parts = write_part(snapshot.folder, WRITE_OFFS, pa.Table.from_pylist(rows, WRITE_OFFS.schema))
    for one, proposed in zip(made, proposals, strict=True):
        items = with_columns(proposed.items, {"write_off": pa.repeat(one.number, proposed.items.num_rows)})
        parts += [
            replace(part, keys=(str(one.number),)) for part in write_part(snapshot.folder, WRITE_OFF_ITEMS, items)
        ]
    return parts


def _changes_debts(commit: Commit) -> bool:
    loaded = any(table.name in commit.packed for table in (PAYMENT_TOTALS, OPENING_BALANCES, DISPUTES))
    return loaded or commit.step in (Step.WRITE_OFF, Step.ISSUE, Step.CLOSE)


@retrying
def reverse_write_offs(
    store: Store, ids: Collection[str], reason: str, day: date | None = None, *, dry_run: bool = False
) -> list[ListedWriteOff]:
    """Reverse all of these write-offs, or none. Return them as they stood: what stood is owing again."""
    why, day = checked_reason(reason), _checked_day(day)
    snapshot = store.snapshot()
    known = {found.write_off.id: found for found in write_offs(snapshot)}
    wanted = list(dict.fromkeys(id_.upper() for id_ in ids))
    for id_ in wanted:
        if id_ not in known:
            raise NetbillError(f"no write-off {id_!r}; `netbill write-off --list` shows their ids, such as W1")
        one = known[id_].write_off
        if one.reversal:
            raise NetbillError(f"{id_} was already reversed, on {one.reversal.date} by {one.reversal.user}")
        if day < one.date:
            raise NetbillError(f"{id_} is dated {one.date}, so it cannot be reversed on {day}")
    chosen = [known[id_] for id_ in wanted]
    if chosen and not dry_run:
        posted = str(first_open(Month.of(day), closed_months(snapshot)))
        decision = {"date": day, "posted": posted, "reason": why, "user": store.user}
        rows = WRITE_OFF_REVERSALS.build({"write_off": [found.write_off.number for found in chosen], **decision})
        cents = -sum(found.standing.cents for found in chosen)
        facts = WriteOffFacts(invoices=[found.write_off.invoice for found in chosen], cents=cents, reason=why)
        parts = write_part(store.folder, WRITE_OFF_REVERSALS, rows)
        store.commit(snapshot, Step.WRITE_OFF, parts, facts, conflicts=_changes_debts)
    return chosen
