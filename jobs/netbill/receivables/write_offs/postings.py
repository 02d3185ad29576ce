"""What write-offs post to each accounting month: the change, over that month, in what stands of them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from netbill.ledger.reading import closed_months, first_open
from netbill.model.periods import Month, day_date
from netbill.model.tables.billing import LINE_TOTALS
from netbill.model.tables.receivables import WRITE_OFF_POSTINGS
from netbill.receivables.set_off import PostedDebts, open_invoices
from netbill.receivables.write_offs.register import Debt, WriteOff, WriteOffRegister
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot

WRITE_OFF, RECOVERY, WRITE_OFF_REVERSAL = WRITE_OFF_SOURCES = ("write_off", "recovery", "write_off_reversal")


@dataclass(frozen=True)
class WriteOffPosting:
    """Debt taken out of the receivables; negative when it comes back."""

    write_off: WriteOff
    month: Month
    source: str
    debt: Debt
    gst: int  # of `debt`; the rest is a bad debt


def write_off_postings(snapshot: Snapshot, line_totals: pa.Table | None = None) -> list[WriteOffPosting]:
    """Return every month's postings, in order. A closed month's are fixed, and the next open one makes up the rest."""
    register = WriteOffRegister(snapshot)
    if not register.write_offs:
        return []
    debts = PostedDebts(snapshot, snapshot.read(LINE_TOTALS) if line_totals is None else line_totals)
    closed = closed_months(snapshot)
    decided = {step.posted for one in register.write_offs for step in (one, one.reversal) if step}
    changing = {first_open(month, closed) for month in debts.months() | closed | decided}
    fixed = _fixed(snapshot, register)
    postings: list[WriteOffPosting] = []
    for month in sorted(month for month in changing | closed if month >= min(decided)):
        if month in closed:
            postings += fixed[month]
        else:
            standing = register.standing(open_invoices(*debts.up_to(month)), day_date(month.last))
            postings += list(_changes(register, month, standing, postings))
    return postings


def _changes(
    register: WriteOffRegister, month: Month, standing: dict[int, Debt], earlier: list[WriteOffPosting]
) -> Iterator[WriteOffPosting]:
    """Yield the postings that take each write-off from what the earlier ones add up to, to what stands."""
    booked: dict[int, Debt] = defaultdict(Debt)
    for posting in earlier:
        booked[posting.write_off.number] += posting.debt
    for one in register.write_offs:
        steps = [(WRITE_OFF, booked[one.number] + one.debt)] if one.posted == month else []
        taken_back = one.reversal and one.reversal.posted <= month
        steps.append((WRITE_OFF_REVERSAL if taken_back else RECOVERY, standing.get(one.number, Debt())))
        before = booked[one.number]
        for source, after in steps:
            if after != before:
                yield WriteOffPosting(one, month, source, after - before, one.gst_in(after) - one.gst_in(before))
            before = after


def _fixed(snapshot: Snapshot, register: WriteOffRegister) -> dict[Month, list[WriteOffPosting]]:
    numbered = {write_off.number: write_off for write_off in register.write_offs}
    found = defaultdict(list)
    for row in snapshot.read(WRITE_OFF_POSTINGS).to_pylist():
        month = Month.parse(row["posted"])
        posting = WriteOffPosting(numbered[row["write_off"]], month, row["source"], Debt.of(row), row["gst_claimed"])
        found[month].append(posting)
    return found


def fix_postings(snapshot: Snapshot, month: Month) -> list[Part]:
    """Write the postings of a month that is about to close. Return the parts for its closing to commit."""
    rows = [
        {"write_off": one.write_off.number, "posted": str(month), "source": one.source, "gst_claimed": one.gst}
        | one.debt.split
        for one in write_off_postings(snapshot)
        if one.month == month
    ]
    return write_part(snapshot.folder, WRITE_OFF_POSTINGS, pa.Table.from_pylist(rows, WRITE_OFF_POSTINGS.schema))
