"""What retailers have paid and disputed for one site, and what is left."""

from collections import Counter
from collections.abc import Collection

import pyarrow.compute as pc

from netbill.casework.site.record import SiteBalance, SiteDispute, SitePayment
from netbill.casework.site.standing import place_of
from netbill.model.arrays import Row, whole
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import INVOICES
from netbill.model.tables.receivables import DISPUTE_ANSWERS, OPENING_BALANCES, PAYMENTS
from netbill.receivables.disputes import disputes
from netbill.receivables.opening.payments import ON_NO_INVOICE, ON_OPENING, invoice_of
from netbill.receivables.write_offs.listing import SiteWriteOff
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

_REBOOKED = (ON_OPENING, ON_NO_INVOICE)  # a load of opening balances can book these payments again
_PAID = (
    *("date", "retailer", "invoice", "quoted", "line", "reference", "outcome", "amount", "unapplied"),
    *("source", "source_line", "first_booked"),
)


def payments_of(snapshot: Snapshot, scope: Scope, invoices: Collection[str] | None) -> tuple[SitePayment, ...]:
    """Return the site's payments on these invoices and on none of netbill's, or with None on every invoice."""
    rows: list[Row] = []
    rebookable: dict[tuple[int, str, int], Row] = {}
    for part in (part for part in snapshot.parts(PAYMENTS) if part.touches(scope)):
        key = invoice_of(snapshot, part)
        if invoices is None or key in invoices or key in _REBOOKED:
            found = read_parts(snapshot.folder, PAYMENTS, [part], scope, _PAID).to_pylist()
            if key in _REBOOKED:  # only a record's last booking stands
                rebookable |= {(r["first_booked"] or part.commit, r["source"], r["source_line"]): r for r in found}
            else:
                rows += found
    payments = map(_payment, reversed([*rebookable.values(), *rows]))
    return tuple(sorted(payments, key=lambda payment: payment.day, reverse=True))


def _payment(row: Row) -> SitePayment:
    return SitePayment(
        day=row["date"],
        retailer=row["retailer"],
        invoice=row["invoice"] or row["quoted"],
        line=_line(row),
        reference=row["reference"] or None,
        outcome=row["outcome"],
        amount=row["amount"],
        unapplied=row["unapplied"],
        source=place_of(row),
    )


def balances_of(
    snapshot: Snapshot,
    scope: Scope,
    lines: list[Row],
    payments: Collection[SitePayment],
    write_offs: Collection[SiteWriteOff],
) -> tuple[SiteBalance, ...]:
    """Return the site's part of each invoice that has one of its `issued_lines`, and its opening balances."""
    billed, paid = Counter[str](), Counter[str]()
    for line in lines:
        billed[line["invoice"]] += line["amount"] + line["gst"]
    for payment in payments:
        paid[payment.invoice] += payment.amount - payment.unapplied
    commits = {line["commit"] for line in lines}
    parts = [part for part in snapshot.parts(INVOICES) if part.commit in commits]
    heads = read_parts(snapshot.folder, INVOICES, parts, columns=("invoice", "retailer", "issue_date", "due_date"))
    opening = snapshot.read(OPENING_BALANCES, scope).sort_by("issue_date").to_pylist()
    own = [row | {"amount": billed[row["invoice"]]} for row in heads.to_pylist() if row["invoice"] in billed]
    return tuple(_balance(row, paid[row["invoice"]], write_offs) for row in reversed([*opening, *own]))


def _balance(row: Row, paid: int, write_offs: Collection[SiteWriteOff]) -> SiteBalance:
    left = row["amount"] - paid
    own = [one for one in write_offs if one.invoice == row["invoice"] and one.status not in ("reversed", "recovered")]
    # What was recovered since is known only for a write-off as a whole.
    unknown = left > 0 and any(one.amount is None or one.status == "partly_recovered" for one in own)
    written_off = None if unknown else min(sum(one.amount or 0 for one in own), max(left, 0))
    return SiteBalance(
        invoice=row["invoice"],
        retailer=row["retailer"],
        issue_date=row["issue_date"],
        due_date=row["due_date"],
        opening="carried_as" in row,
        billed=row["amount"],
        paid=paid,
        written_off=written_off,
        unpaid=left - (written_off or 0),
    )


def disputes_of(snapshot: Snapshot, scope: Scope) -> tuple[SiteDispute, ...]:
    """Return the site's disputes, open or not."""
    rows = disputes(snapshot, closed=True, scope=scope)
    sent = snapshot.read(DISPUTE_ANSWERS) if rows.num_rows else DISPUTE_ANSWERS.empty()
    answers = sent["file"].take(pc.index_in(rows["dispute"], whole(sent["dispute"])))
    return tuple(
        SiteDispute(
            dispute=row["dispute"],
            day=row["date"],
            retailer=row["retailer"],
            invoice=row["invoice"] or row["quoted"],
            line=_line(row),
            month=Month.parse(row["month"]) if row["month"] else None,
            **{name: row[name] for name in ("charge", "amount", "code", "comment", "status", "resolution")},
            closed_on=row["closed_on"],
            answer=row["answer"],
        )
        for row in reversed(rows.append_column("answer", answers).to_pylist())
    )


def _line(row: Row) -> int | None:
    return None if row["line"] is None or row["line"] < 0 else row["line"]
