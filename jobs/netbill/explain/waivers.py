"""Explains a waiver: the late changes at its site, and the share of their sum that it takes."""

from collections.abc import Iterator

import pyarrow.compute as pc

from netbill.billing.limit import Waivers, correction_of, limits_of
from netbill.ledger.drafts import issued_drafts
from netbill.ledger.waivers import due_waivers
from netbill.model.arrays import Row
from netbill.model.codes import LineKind
from netbill.model.money import dollars
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_LINES, DRAFT_OUTCOMES
from netbill.model.totals import summed, total
from netbill.rating.workings.notes import Note
from netbill.storage.store import Snapshot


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
