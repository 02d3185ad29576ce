"""Explains what was issued for one site and month, from the inputs as they stood then."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache

import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.freshness import revision_since
from netbill.billing.limit import Waivers, correction_of, limits_of
from netbill.explain.explanation import Explained, Explanation, Remark
from netbill.explain.lines import explain_line
from netbill.explain.replay import Replay
from netbill.explain.requests import request_remarks
from netbill.ledger.drafts import draft_named, issued_drafts, latest_draft
from netbill.ledger.pending import CAUSES, Baseline, Survey
from netbill.ledger.reading import HELD, issued_months
from netbill.ledger.waivers import due_waivers
from netbill.model.arrays import Row, summed, total
from netbill.model.codes import Exclusion, LineKind, SiteOutcome
from netbill.model.errors import NetbillError
from netbill.model.facts import IssueFacts
from netbill.model.money import dollars, quantity
from netbill.model.periods import Month
from netbill.model.sites import Scope, bare_nmi
from netbill.model.tables import billing
from netbill.model.tables.billing import DRAFT_LINES, DRAFT_OUTCOMES
from netbill.model.tables.standing import SITES
from netbill.rating.workings.notes import Note
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot, Store

_WHY = {
    Exclusion.BEFORE_BILLING_STARTS: "these days are before `billing_starts`, so another system billed them",
    Exclusion.EMBEDDED_CHILD: "the site was an embedded network's child, whose energy is billed at the parent",
    Exclusion.BEFORE_FIRST_READ: "these days are before the first read in the store",
    Exclusion.REGISTER_REMOVED: "the register was removed that day, and another channel pays for it",
    Exclusion.EXPORT_REGISTER: "this register records export, which is not billed",
    Exclusion.DE_ENERGISED: "the site was de-energised",
    Exclusion.EXTINCT: "the site was extinct",
    Exclusion.OUTSIDE_SITE_DATES: "these days are outside the site's dates in the sites file",
    Exclusion.UNKNOWN_NMI: "the NMI is in no sites or assignments file",
    Exclusion.UNASSIGNED: "the channel has no tariff, and recorded nothing",
    Exclusion.MANUAL_READ: "the meter is read by hand, and a backfill bills this month once it is all read",
}
_AWAITING = "these days will be billed in the month of the next read"


def explain(store: Store | Snapshot, nmi: str, month: Month) -> Explanation:
    """Explain a site's month, from its draft if it is not yet issued. Reads only the site's row groups."""
    snapshot = store.snapshot() if isinstance(store, Store) else store
    nmi = bare_nmi(nmi)
    scope = Scope.of_nmis([nmi])
    settled = issued_months(snapshot)
    if month in settled:
        tables = (billing.LINES, billing.OUTCOMES, billing.HOLDS, billing.ACCOUNTS)
        lines, outcomes, holds, accounts = (snapshot.read(table, scope, month) for table in tables)
        remarks = list(_changes_since(snapshot, settled[month], scope, month))
    elif draft := latest_draft(snapshot, month):
        tables = (billing.DRAFT_LINES, billing.DRAFT_OUTCOMES, billing.DRAFT_HOLDS, billing.DRAFT_ACCOUNTS)
        lines, outcomes, holds, accounts = (draft.read(table, scope, month) for table in tables)
        lines = billing.LINES.build(lines.append_column("snapshot", pa.repeat(draft.snapshot, lines.num_rows)))
        remarks = [Remark("draft", "", f"{month} is rated but not issued; this is its latest draft")]
    else:
        issued = f"issued months run from {min(settled)} to {max(settled)}" if settled else "nor has any other month"
        raise NetbillError(f"{month} has not been billed in this store; {issued}")
    if not (lines.num_rows or outcomes.num_rows):
        remarks.insert(0, _absence(snapshot, scope, nmi, month))
    outcome = outcomes["outcome"][0].as_py() if outcomes.num_rows else "not billed"
    rows = lines.sort_by("line").to_pylist()
    replay_at = cache(lambda number: Replay(snapshot.at(number), scope, month))
    still_held = holds.to_pylist() if outcome in HELD else []
    return Explanation(
        snapshot.network,
        nmi,
        month,
        "drafted" if outcome == SiteOutcome.BILLED and month not in settled else outcome,
        (
            *_unbilled(still_held, accounts.to_pylist(), _reasons(snapshot, scope)),
            *remarks,
            *request_remarks(snapshot, scope, month, rows),
        ),
        tuple(_with_waiver(snapshot, explain_line(row, rows, replay_at)) for row in rows),
    )


def _with_waiver(snapshot: Snapshot, explained: Explained) -> Explained:
    line = explained.line
    if line["kind"] != LineKind.WAIVER or line["cancels"]:
        return explained
    return replace(explained, notes=(*explained.notes, *waiver_notes(snapshot, line)))


def _reasons(snapshot: Snapshot, scope: Scope) -> dict[Exclusion, str]:
    """Return the words for each exclusion at a site."""
    if given := [row["billed_to"] for row in snapshot.read(SITES, scope).to_pylist() if row.get("billed_to")]:
        earlier = f"another system billed these days; the site's `billed_to` is {min(given)}"
        return _WHY | {Exclusion.BEFORE_BILLING_STARTS: earlier}
    return _WHY


def _unbilled(holds: Iterable[Row], accounts: Iterable[Row], reasons: Mapping[Exclusion, str]) -> Iterator[Remark]:
    for hold in holds:
        yield Remark(SiteOutcome.HELD, hold["reason"], f"{hold['detail']} ({hold['reason']})")
    for row in accounts:
        if row["outcome"] in (SiteOutcome.EXCLUDED, SiteOutcome.AWAITING):
            why = reasons.get(row["reason"], row["reason"]) if row["reason"] else _AWAITING
            energy = f", {quantity(row['energy'])} kWh" if row["energy"] else ""
            text = f"{row['suffix']} {row['from']} to {row['to']}{energy}: {why}"
            yield Remark(row["outcome"], row["reason"] or "", text, row["from"], row["to"])


def _absence(snapshot: Snapshot, scope: Scope, nmi: str, month: Month) -> Remark:
    rows = snapshot.read(SITES, scope).sort_by("from").to_pylist()
    if not rows:
        raise NetbillError(f"NMI {nmi} is in no sites file, and had no meter data when {month} was rated; check it")
    in_month = (row for row in rows if Month.of(row["from"]) <= month <= Month.of(row["to"]))
    if any(row.get("embedded_child") for row in in_month):
        return Remark(SiteOutcome.EXCLUDED, Exclusion.EMBEDDED_CHILD, _WHY[Exclusion.EMBEDDED_CHILD])
    dates = f"from {rows[0]['from']}" + ("" if rows[-1]["to"].year == 9999 else f" to {rows[-1]['to']}")
    text = f"the site had no active day and no meter data when {month} was rated; the sites file now has it {dates}"
    return Remark(SiteOutcome.EXCLUDED, "", text)


def _changes_since(snapshot: Snapshot, settled: int, scope: Scope, month: Month) -> Iterator[Remark]:
    """Yield a remark for each kind of change that a backfill has yet to bill."""
    for part in reversed(snapshot.parts(billing.OUTCOMES, month)):  # a backfill of a few sites settles only those
        if part.commit > settled and part.touches(scope) and read_part(snapshot.folder, part, scope, ["site"]):
            issue = snapshot.commits[part.commit - 1].facts_as(IssueFacts)
            settled = max(settled, draft_named(snapshot, issue["draft"]).snapshot)
            break
    pending = Survey(snapshot, scope, {month: Baseline(settled, revision_since(snapshot, settled), {})}).pending(month)
    for cause in CAUSES:
        if len(pending.because_of(cause)):
            yield Remark("changed", cause, f"{cause}, since this was rated; a backfill bills any difference")


def waiver_notes(snapshot: Snapshot, line: Row) -> Iterator[Note]:
    """Yield the working of an issued waiver, from the ledger and the inputs as they stood when it was drafted."""
    month = Month.parse(line["month"])
    scope = Scope.of_nmis([line["nmi"]])
    draft = next(one for one in issued_drafts(snapshot) if one.snapshot == line["snapshot"] and month in one.months)
    if draft.format_1:
        yield Note("rule", "the rule of store format 1, which judged each backfill's changes to old days by themselves")
        return
    then = snapshot.at(draft.snapshot)
    correction = correction_of(then, draft)
    limits = limits_of(then, correction, draft.facts["request"])
    charges = pc.field("kind") != LineKind.WAIVER
    drafted = {m: draft.read(DRAFT_LINES, scope, m).filter(charges) for m in draft.corrected}
    rated = {m: draft.read(DRAFT_OUTCOMES, scope, m)["site"].to_numpy() for m in draft.corrected}
    judged = Waivers(then, limits, drafted, rated).judge()
    if line["tariff"]:
        own = pc.field("service") == ""
        rule = "a small customer's days never cost more in all than when they passed the back-billing limit"
    else:
        own = (pc.field("service") != "") & (pc.field("from") == line["from"])
        rule = "a small customer's service never costs more than when it passed the back-billing limit"
    yield Note("rule", rule)
    shares = judged.shares.filter(own)
    due = due_waivers(shares, judged.restated.filter(own), correction.recoverable_from)
    for row in summed(shares, ["month", "retailer"], ["amount", "share"]):
        change = f"corrected by {dollars(row['amount'])}, of which {dollars(row['share'])} for late days"
        yield Note("working", f"{row['month']}, {row['retailer']}: {change}")
    increase, late = -total(due, "amount"), total(shares, "share")
    if increase != late:
        yield Note("working", f"that is {dollars(late)}, but older days change by no more than their whole bill does")
    shared = ", ".join(f"{row['month']} {row['retailer']} {dollars(-row['amount'])}" for row in due.to_pylist())
    yield Note("working", f"{dollars(increase)} is not recoverable, and goes to the days that rose: {shared}")
