"""Records amounts entered by hand. A run bills each in the month of its date, or a backfill if that was issued."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.sundries import LARGEST, read_sundries
from netbill.ledger.reading import invoice_lines, invoices
from netbill.model.arrays import Bools, bools, ints
from netbill.model.errors import Fault, InputError, NetbillError
from netbill.model.facts import Step
from netbill.model.intake import Document
from netbill.model.interest import InterestBasis, simple_interest
from netbill.model.money import PARTS, dollars
from netbill.model.periods import day_date, day_number
from netbill.model.progress import log
from netbill.model.reasons import checked_reason
from netbill.model.settings import Settings
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.base import columns_of
from netbill.model.tables.standing import CHANGES, RETAILERS, SITES, SUNDRIES, Cause
from netbill.receivables.balances import overdue_spells
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying

_SAME = ("site", "date", "sundry", "amount", "reason")
_MOST_FAULTS = 100


def sundries(snapshot: Snapshot) -> Any:
    """Those that stand, with the `id` that begins each one's reference. A withdrawn one has no date."""
    rows = snapshot.read(SUNDRIES)
    rows = rows.filter(rows["date"].is_valid())
    return rows.append_column("id", _ids(rows))


def _ids(rows: Any) -> Any:
    return pc.replace_substring_regex(rows["reference"], " .*", "")


def add_sundry(
    store: Store,
    sundry: str,
    nmi: str,
    day: date,
    cents: int,
    reason: str,
    *,
    part: str | None = None,
    taxable: bool | None = None,
    retailer: str | None = None,
) -> Any:
    """An `adjustment` or a `gsl` credit. Returns its row as recorded."""
    given = {"nmi": [nmi.upper()], "date": day, "sundry": sundry, "amount": cents, "reason": checked_reason(reason)}
    if abs(cents) > LARGEST * 100:
        raise NetbillError(f"{dollars(cents)} is more than the limit of ${LARGEST:,}")
    if part not in (None, *PARTS):
        raise NetbillError(f"{part!r} is not one of {', '.join(PARTS)}")
    given |= {"part": part, "taxable": taxable, "retailer": retailer and retailer.upper(), "source": _by_hand(store)}
    return retrying(lambda: _record(store, store.snapshot(), SUNDRIES.build(given)))


def import_sundries(store: Store, path: Path) -> Any:
    """All the rows of a file, or none."""
    rows, warnings = read_sundries(Document(str(path), path.read_bytes()))
    if not rows.num_rows:
        raise InputError(Fault(str(path), None, "there are no rows under the header"))
    for warning in warnings:
        log.warning("%s", warning)
    return retrying(lambda: _record(store, store.snapshot(), rows))


def charge_interest(store: Store, invoice: str, percent: Decimal, to: date, reason: str, nmi: str | None = None) -> Any:
    """On what was overdue each day up to `to`, since the due date or the last day already charged.

    The market's record needs an NMI: the one given, else the invoice's first.
    """
    if not (percent.is_finite() and 0 < percent <= 100):
        raise NetbillError(f"{percent} is not a yearly rate in percent, such as 6.35")
    why = f"{checked_reason(reason)} ({percent:f}% a year on invoice {invoice})"

    def attempt() -> Any:
        snapshot = store.snapshot()
        given = _interest(snapshot, invoice, percent, to, nmi)
        return _record(store, snapshot, SUNDRIES.build(given | {"reason": why, "source": _by_hand(store)}))

    return retrying(attempt)


def _interest(snapshot: Snapshot, number: str, percent: Decimal, to: date, nmi: str | None) -> dict[str, Any]:
    invoice = next((invoice for invoice in invoices(snapshot) if invoice.invoice == number), None)
    if invoice is None:
        raise NetbillError(f"no invoice {number}; `netbill receivables --invoices` lists the unpaid ones")
    earlier = sundries(snapshot).filter(pc.field("sundry") == "interest")["reference"].to_pylist()
    charged = [basis.last for basis in map(InterestBasis.parse, earlier) if basis and basis.invoice == number]
    since = max([invoice.due_date, *charged])
    spells = overdue_spells(snapshot, number, since, to)
    cents = simple_interest(((spell.cents, spell.days) for spell in spells), percent)
    if not cents:
        limit = f"interest is already charged to {since}" if charged else f"it was due on {since}"
        if to > since:
            limit += ", and " + ("the interest since is under a cent" if spells else "nothing was overdue after that")
        raise NetbillError(f"invoice {number} has earned no interest to {to}: {limit}")
    return {
        "nmi": [nmi.upper() if nmi else next(invoice_lines(snapshot, invoice))["nmi"][0].as_py()],
        "date": to,
        "sundry": "interest",
        "retailer": invoice.retailer,
        "amount": cents,
        "reference": str(InterestBasis(number, invoice.due_date, spells[0].cents, spells[0].first, spells[-1].last)),
    }


def withdraw_sundries(store: Store, ids: Iterable[str], reason: str) -> Any:
    """One that was already billed is cancelled by the next backfill. Returns their rows."""
    wanted, why = sorted({id_.upper() for id_ in ids}), checked_reason(reason)

    def attempt() -> Any:
        snapshot = store.snapshot()
        gone = sundries(snapshot).filter(pc.field("id").isin(wanted))
        if unknown := sorted(set(wanted) - set(gone["id"].to_pylist())):
            raise NetbillError(f"no sundry {', '.join(unknown)} stands; `netbill sundry list` shows those that do")
        rows = snapshot.read(SUNDRIES, Scope.of_sites(ints(gone["site"])))
        # The row stays, undated, since a site with no row in a commit would keep its earlier ones.
        undated = pc.if_else(pc.is_in(_ids(rows), pa.array(wanted)), None, rows["date"])
        _commit(store, snapshot, _with(rows, date=undated), gone, {"withdrawn": wanted, "reason": why})
        return gone

    return retrying(attempt)


def _by_hand(store: Store) -> str:
    return f"entered by {store.user}"


def _with(rows: Any, **columns: Any) -> Any:
    return SUNDRIES.build(columns_of(rows) | columns)


def _record(store: Store, snapshot: Snapshot, given: Any) -> Any:
    """Only an adjustment can bear GST, and does unless it says not. A GSL amount is a credit whatever its sign."""
    given = _with(given, site=site_keys(given["nmi"]))
    scope = Scope.of_sites(ints(given["site"]))
    amount, adjusts = ints(given["amount"]), bools(pc.equal(given["sundry"], "adjustment"))
    first = sum(commit.facts.get("added", 0) for commit in snapshot.steps(Step.SUNDRY)) + 1
    ids = pc.binary_join_element_wise("S", pa.array(np.arange(given.num_rows) + first).cast(pa.string()), "")
    rows = _with(
        given,
        amount=np.where(bools(pc.equal(given["sundry"], "gsl")), -np.abs(amount), amount),
        taxable=pc.coalesce(given["taxable"], pa.array(adjusts)),
        part=given["part"].fill_null("unsplit"),
        reference=pc.coalesce(pc.binary_join_element_wise(ids, given["reference"], " "), ids),
    )
    before = snapshot.read(SUNDRIES, scope)
    _refuse(rows, _problems(snapshot, scope, rows, before))
    _commit(store, snapshot, pa.concat_tables([before, rows]), rows, {"added": rows.num_rows})
    return rows.append_column("id", ids)


def _problems(snapshot: Snapshot, scope: Scope, rows: Any, before: Any) -> dict[str, Bools]:
    numbered = rows.select(["site", "date"]).append_column("row", pa.array(np.arange(rows.num_rows)))
    spans = numbered.join(snapshot.read(SITES, scope, columns=["site", "from", "to"]), "site", join_type="inner")
    current = spans.filter((pc.field("from") <= pc.field("date")) & (pc.field("date") <= pc.field("to")))
    known, supplied = (np.isin(np.arange(rows.num_rows), ints(found["row"])) for found in (spans, current))
    named, listed = bools(rows["retailer"].is_valid()), snapshot.read(RETAILERS)["retailer"].combine_chunks()
    everything = pa.concat_tables([before, rows]).select(_SAME)
    everything = everything.append_column("row", pa.array(np.arange(everything.num_rows) - before.num_rows))
    firsts = ints(everything.group_by(_SAME).aggregate([("row", "min")])["row_min"])
    starts = Settings.of(snapshot.settings).billing_starts or day_date(0)
    unlisted = named & ~bools(pc.is_in(rows["retailer"], listed)) & (len(listed) > 0)
    repeated = ~np.isin(np.arange(rows.num_rows), firsts)
    return {
        "the amount is zero": ints(rows["amount"]) == 0,
        "only an adjustment can bear GST": bools(rows["taxable"]) & ~bools(pc.equal(rows["sundry"], "adjustment")),
        "no such NMI is in the sites file": ~known,
        "the site has no retailer on that day; name the one to bill": known & ~supplied & ~named,
        "that retailer is not in the retailers file": unlisted,
        f"billing starts on {starts}, so it would never be billed": ints(rows["date"]) < day_number(starts),
        "the same one is already recorded; if this is another, give it another reason": repeated,
    }


def _refuse(rows: Any, problems: dict[str, Bools]) -> None:
    found = sorted((int(n), cause) for cause, bad in problems.items() for n in np.flatnonzero(bad)[:_MOST_FAULTS])
    faults = []
    for n, cause in found[:_MOST_FAULTS]:
        row = rows.slice(n, 1).to_pylist()[0]
        what = f"{row['sundry']} for {row['nmi']} on {row['date']}: {cause}"
        if row["source_line"] is None:
            raise NetbillError(what)
        faults.append(Fault(row["source"], row["source_line"], what))
    if faults:
        raise InputError(faults)


def _commit(store: Store, snapshot: Snapshot, rows: Any, changed: Any, facts: dict[str, Any]) -> None:
    days = {"site": changed["site"], "from": changed["date"], "to": changed["date"], "cause": Cause.SUNDRY}
    parts = write_part(store.folder, SUNDRIES, rows) + write_part(store.folder, CHANGES, CHANGES.build(days))
    store.commit(snapshot, Step.SUNDRY, parts, facts, conflicts=lambda commit: SUNDRIES.name in commit.packed)
