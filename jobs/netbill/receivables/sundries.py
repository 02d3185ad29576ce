"""Records amounts entered by hand. A run bills each in the month of its date, or a backfill if that was issued."""

from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.limits import LISTED_FAULTS
from netbill.ingest.standing.readers import parse_retailer
from netbill.ingest.tabular import Sheet, columns, read_sheets
from netbill.ingest.tabular.values import parse_flag
from netbill.model.arrays import Bools, bools, dates, ints, whole
from netbill.model.errors import Fault, InputError, NetbillError
from netbill.model.facts import Step, SundryFacts
from netbill.model.interest import InterestBasis, simple_interest
from netbill.model.money import PARTS, dollars
from netbill.model.periods import day_date, day_number
from netbill.model.progress import log
from netbill.model.settings import Settings
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.base import columns_of
from netbill.model.tables.standing import CHANGES, RETAILERS, SITES, SUNDRIES, Cause
from netbill.model.text import Document, checked_reason
from netbill.rating.cutover import Cutover
from netbill.receivables.balances import overdue_spells
from netbill.receivables.late_invoices import late_invoice
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying

_SAME = ["site", "date", "sundry", "amount", "reason"]
_LARGEST = Decimal(10**8)  # dollars
_REQUIRED = ("nmi", "date", "sundry", "amount", "reason")
_VOCABULARY = {**dict.fromkeys((*_REQUIRED, "part", "taxable"), ()), "sundry": ("Kind", "Type"), "retailer": ("FRMP",)}


def sundries(snapshot: Snapshot) -> pa.Table:
    """Return the sundries that stand, with the `id` that begins each one's reference."""
    rows = snapshot.read(SUNDRIES)
    rows = rows.filter(rows["date"].is_valid())  # a withdrawn one has no date
    return rows.append_column("id", pc.replace_substring_regex(rows["reference"], " .*", ""))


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
) -> pa.Table:
    """Record an `adjustment` or a `gsl` credit. Return its row as recorded."""
    given = {"nmi": [nmi.upper()], "date": day, "sundry": sundry, "amount": cents, "reason": checked_reason(reason)}
    if abs(cents) > _LARGEST * 100:
        raise NetbillError(f"{dollars(cents)} is more than the limit of ${_LARGEST:,}")
    if part not in (None, *PARTS):
        raise NetbillError(f"{part!r} is not one of {', '.join(PARTS)}")
    given |= {"part": part, "taxable": taxable, "retailer": retailer and retailer.upper(), "source": _by_hand(store)}
    return _record_afresh(store, SUNDRIES.build(given))


def import_sundries(store: Store, path: Path) -> pa.Table:
    """Record all the rows of a file, or none. Return them as recorded."""
    rows, warnings = read_sundries(Document(str(path), path.read_bytes()))
    if not rows.num_rows:
        raise InputError(Fault(str(path), None, "there are no rows under the header"))
    for warning in warnings:
        log.warning("%s", warning)
    return _record_afresh(store, rows)


def read_sundries(document: Document) -> tuple[pa.Table, tuple[Fault, ...]]:
    """Return SUNDRIES rows as they were written, and warnings. Raises InputError with every fault."""
    sheets = read_sheets(document.name, document.data, _VOCABULARY)
    sheets = [sheet for sheet in sheets if sheet.header] or sheets[:1]
    return pa.concat_tables(map(_read_sheet, sheets)), tuple(
        fault for sheet in sheets for fault in sheet.warnings.listed()
    )


def _read_sheet(sheet: Sheet) -> pa.Table:
    sheet.require(*_REQUIRED)
    taxable = columns.parsed(sheet, "taxable", parse_flag, required=False).to_ints(int, -1)
    given = {
        "nmi": columns.nmis(sheet),
        "date": dates(columns.days(sheet, "date")),
        "sundry": columns.words(sheet, "sundry", {"adjustment": "adjustment", "gsl": "gsl"}).to_text(),
        "part": columns.words(sheet, "part", {part: part for part in PARTS}, required=False).to_text(),
        "retailer": columns.parsed(sheet, "retailer", parse_retailer, required=False).to_text(),
        "amount": columns.cents(sheet, "amount", _LARGEST),
        "taxable": pa.array(taxable.astype(np.bool_), mask=taxable < 0),
        "reason": columns.parsed(sheet, "reason", str).to_text(),
    }
    sheet.check()
    return SUNDRIES.build(given | {"source": sheet.name, "source_line": sheet.lines})


@retrying
def charge_interest(
    store: Store,
    invoice: str,
    percent: Decimal,
    to: date,
    reason: str,
    nmi: str | None = None,
    first: date | None = None,
) -> pa.Table:
    """Record interest on what was overdue each day up to `to`, since the due date or the last day already charged.

    The market's record needs an NMI: the one given, else the invoice's first. No day before `first` is charged.
    """
    if not (percent.is_finite() and 0 < percent <= 100):
        raise NetbillError(f"{percent} is not a yearly rate in percent, such as 6.35")
    why = f"{checked_reason(reason)} ({percent:f}% a year on invoice {invoice})"
    snapshot = store.snapshot()
    given = _interest(snapshot, invoice, percent, first, to, nmi)
    return _record(store, snapshot, SUNDRIES.build(given | {"reason": why, "source": _by_hand(store)}))


def _interest(
    snapshot: Snapshot, quoted: str, percent: Decimal, first: date | None, to: date, nmi: str | None
) -> dict[str, object]:
    invoice = late_invoice(snapshot, quoted, nmi)
    number = invoice.invoice
    earlier = sundries(snapshot).filter(pc.field("sundry") == "interest")["reference"].to_pylist()
    charged = [basis.last for basis in map(InterestBasis.parse, earlier) if basis and basis.invoice == number]
    since = max([invoice.due_date, *charged])
    if first and first > to:
        raise NetbillError(f"the first day to charge, {first}, is after the last, {to}")
    spells = overdue_spells(snapshot, number, first - timedelta(1) if first and first > since else since, to)
    cents = simple_interest(((spell.cents, spell.days) for spell in spells), percent)
    if not cents:
        limit = f"interest is already charged to {since}" if charged else f"it was due on {since}"
        if to > since:
            limit += ", and " + ("the interest since is under a cent" if spells else "nothing was overdue after that")
        raise NetbillError(f"invoice {number} has earned no interest to {to}: {limit}")
    return {
        "nmi": [invoice.nmi],
        "date": to,
        "sundry": "interest",
        "retailer": invoice.retailer,
        "amount": cents,
        "reference": str(InterestBasis(number, invoice.due_date, spells[0].cents, spells[0].first, spells[-1].last)),
    }


@retrying
def withdraw_sundries(store: Store, ids: Collection[str], reason: str) -> pa.Table:
    """Withdraw these sundries, and return their rows. The next backfill cancels any that was billed."""
    wanted = sorted({id_.upper() for id_ in ids})
    why = checked_reason(reason)
    snapshot = store.snapshot()
    gone = sundries(snapshot).filter(pc.field("id").isin(wanted))
    if unknown := sorted(set(wanted) - set(gone["id"].to_pylist())):
        raise NetbillError(f"no sundry {', '.join(unknown)} stands; `netbill sundry list` shows those that do")
    rows = snapshot.read(SUNDRIES, Scope.of_sites(ints(gone["site"])))
    # The row stays, undated, since a site with no row in a commit would keep its earlier ones.
    undated = pc.if_else(pc.is_in(rows["reference"], whole(gone["reference"])), None, rows["date"])
    _commit(store, snapshot, _with(rows, date=undated), gone, SundryFacts(withdrawn=wanted, reason=why))
    return gone


def _by_hand(store: Store) -> str:
    return f"entered by {store.user}"


def _with(rows: pa.Table, **changed: object) -> pa.Table:
    return SUNDRIES.build(columns_of(rows) | changed)


@retrying
def _record_afresh(store: Store, given: pa.Table) -> pa.Table:
    return _record(store, store.snapshot(), given)


def _record(store: Store, snapshot: Snapshot, given: pa.Table) -> pa.Table:
    """Number, check and commit new sundries. An adjustment bears GST by default; a GSL amount is always a credit."""
    given = _with(given, site=site_keys(given["nmi"]))
    scope = Scope.of_sites(ints(given["site"]))
    amount = ints(given["amount"])
    adjusts = bools(pc.equal(given["sundry"], "adjustment"))
    first = sum(facts.get("added", 0) for facts in snapshot.facts(SundryFacts)) + 1
    ids = pc.binary_join_element_wise("S", pa.array(np.arange(given.num_rows) + first).cast(pa.string()), "")
    rows = _with(
        given,
        amount=np.where(bools(pc.equal(given["sundry"], "gsl")), -np.abs(amount), amount),
        taxable=pc.coalesce(given["taxable"], pa.array(adjusts)),
        part=pc.fill_null(given["part"], "unsplit"),
        reference=pc.coalesce(pc.binary_join_element_wise(ids, given["reference"], " "), ids),
    )
    before = snapshot.read(SUNDRIES, scope)
    _refuse(rows, _problems(snapshot, scope, rows, before))
    _commit(store, snapshot, pa.concat_tables([before, rows]), rows, SundryFacts(added=rows.num_rows))
    return rows.append_column("id", ids)


def _problems(snapshot: Snapshot, scope: Scope, rows: pa.Table, before: pa.Table) -> dict[str, Bools]:
    numbered = rows.select(["site", "date"]).append_column("row", pa.array(np.arange(rows.num_rows)))
    sites = snapshot.read(SITES, scope)
    spans = numbered.join(sites.select(["site", "from", "to", "retailer"]), "site", join_type="inner")
    current = spans.filter((pc.field("from") <= pc.field("date")) & (pc.field("date") <= pc.field("to")))
    current = current.filter(current["retailer"].is_valid())
    known, supplied = (np.isin(np.arange(rows.num_rows), ints(found["row"])) for found in (spans, current))
    named = bools(rows["retailer"].is_valid())
    listed = snapshot.read(RETAILERS)["retailer"].combine_chunks()
    everything = pa.concat_tables([before, rows]).select(_SAME)
    everything = everything.append_column("row", pa.array(np.arange(everything.num_rows) - before.num_rows))
    firsts = ints(everything.group_by(_SAME).aggregate([("row", "min")])["row_min"])
    starts = Settings.of(snapshot.settings).billing_starts or day_date(0)
    keys = np.union1d(ints(sites["site"]), ints(rows["site"]))
    taken_over = Cutover(sites, keys, day_number(starts)).starts[np.searchsorted(keys, ints(rows["site"]))]
    too_early = ints(rows["date"]) < np.minimum(taken_over, day_number(starts))
    unlisted = named & ~bools(pc.is_in(rows["retailer"], listed)) & (len(listed) > 0)
    repeated = ~np.isin(np.arange(rows.num_rows), firsts)
    return {
        "the amount is zero": ints(rows["amount"]) == 0,
        "only an adjustment can bear GST": bools(rows["taxable"]) & ~bools(pc.equal(rows["sundry"], "adjustment")),
        "no such NMI is in the sites file": ~known,
        "the site has no retailer on that day; name the one to bill": known & ~supplied & ~named,
        "that retailer is not in the retailers file": unlisted,
        f"billing starts on {starts}, so it would never be billed": too_early,
        "the same one is already recorded; if this is another, give it another reason": repeated,
    }


def _refuse(rows: pa.Table, problems: dict[str, Bools]) -> None:
    found = sorted((int(n), cause) for cause, bad in problems.items() for n in np.flatnonzero(bad)[:LISTED_FAULTS])
    faults = []
    for n, cause in found[:LISTED_FAULTS]:
        row = rows.slice(n, 1).to_pylist()[0]
        what = f"{row['sundry']} for {row['nmi']} on {row['date']}: {cause}"
        if row["source_line"] is None:
            raise NetbillError(what)
        faults.append(Fault(row["source"], row["source_line"], what))
    if faults:
        raise InputError(faults)


def _commit(store: Store, snapshot: Snapshot, rows: pa.Table, changed: pa.Table, facts: SundryFacts) -> None:
    days = {"site": changed["site"], "from": changed["date"], "to": changed["date"], "cause": Cause.SUNDRY}
    parts = write_part(store.folder, SUNDRIES, rows) + write_part(store.folder, CHANGES, CHANGES.build(days))
    store.commit(snapshot, Step.SUNDRY, parts, facts, conflicts=lambda commit: SUNDRIES.name in commit.packed)
