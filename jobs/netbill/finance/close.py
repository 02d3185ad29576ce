"""Closes an accounting month. Nothing posts to it afterwards, and its pack and journal are fixed."""

import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.finance.accrual.accrue import accrue, last_issues
from netbill.finance.journal import closing_of, entries, with_accounts
from netbill.finance.pack.report import Pack, report, waiting_draft, write_pack
from netbill.ledger.reading import closed_months
from netbill.model.arrays import summed
from netbill.model.codes import LineKind
from netbill.model.errors import NetbillError
from netbill.model.facts import CloseFacts, Step
from netbill.model.money import OWN_ACCOUNTS, dollars
from netbill.model.periods import Month, day_date, today
from netbill.model.progress import log
from netbill.model.tables.billing import LINE_TOTALS
from netbill.receivables.write_offs.postings import fix_postings
from netbill.storage.store import Snapshot, Store, retrying


def close(store: Store, month: Month, engine: Engine = LOOP) -> Pack:
    """Close the month, and return its final pack. Closing a closed month changes nothing."""
    if day_date(month.first) > today():
        raise NetbillError(f"{month} has not begun, so it cannot be closed")
    _close(store, month, engine)
    _warn_of_later_corrections(store.snapshot(), month)
    return report(store, month, engine)


@retrying
def _close(store: Store, month: Month, engine: Engine) -> None:
    if closing_of(store.snapshot(), month):
        log.info("%s is already closed", month)
        return
    # Last month's accrual reverses in this one, so it is fixed too.
    accrue(store, month - 1, engine)
    snapshot = accrue(store, month, engine)
    issued = last_issues(snapshot, month)
    if (draft := waiting_draft(snapshot, month)) and month not in issued and draft.month == month:
        raise NetbillError(
            f"{month} has a draft that is not issued, so it was not closed; finish `netbill run {month}`"
        )
    if issued and (breaks := write_pack(snapshot, month, engine).breaks):
        advice = "`netbill deliver` sends any invoice that is waiting, and `netbill verify` finds damage"
        raise NetbillError("\n".join([f"{month} does not reconcile, so it was not closed:", *breaks, advice]))
    if month not in issued:
        log.warning("%s has had no run; its first bills will post to the next open month", month)
    elif day_date(month.last) >= today():
        log.warning("%s has not ended; whatever else belongs to it will post to the next open month", month)
    if earlier := _open_before(snapshot, month):
        log.warning(
            "%s %s still open: what posts there later will be in the journal, but not in the year to date or the "
            "balances of this pack. Close months in order",
            ", ".join(map(str, earlier)),
            "is" if len(earlier) == 1 else "are",
        )
    facts = CloseFacts(month=str(month), own_accounts=list(OWN_ACCOUNTS))
    store.commit(snapshot, Step.CLOSE, fix_postings(snapshot, month), facts, conflicts=lambda _: True)


def _open_before(snapshot: Snapshot, month: Month) -> list[Month]:
    """Return the earlier months that are still open, of those that were billed or have anything in the journal."""
    posted = {entry.month for entry in entries(snapshot, with_accounts(snapshot, snapshot.read(LINE_TOTALS)))}
    in_use = posted | set(last_issues(snapshot, month))
    return sorted(earlier for earlier in in_use - closed_months(snapshot) if earlier < month)


def _warn_of_later_corrections(snapshot: Snapshot, month: Month) -> None:
    later = (pc.field("month") == str(month)) & (pc.field("posted") > str(month))
    # A first bill that posts late is no correction: the accrual stands in for it.
    totals = snapshot.read(LINE_TOTALS).filter(later & (pc.field("kind") != LineKind.NEW))
    for row in summed(totals, ("posted", "invoice", "retailer"), ["amount"]):
        if cents := row["amount"]:
            change = f"credits {dollars(-cents)} against" if cents < 0 else f"adds {dollars(cents)} to"
            log.warning(
                "invoice %s to %s %s %s, before GST. That posts to %s, so the revenue closed for %s leaves it out",
                *(row["invoice"], row["retailer"], change, month, row["posted"], month),
            )
