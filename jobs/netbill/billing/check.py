"""The gate: reconciles a draft, has the suites judge it, and commits the verdict."""

from netbill.billing.approval import why_unapproved
from netbill.billing.freshness import why_stale
from netbill.billing.limit import limits_of, recoverable_from
from netbill.engine import LOOP, Engine
from netbill.ledger.drafts import Draft, step_on, verdict_on
from netbill.model.back_billing import Correction
from netbill.model.facts import OnDraft, Step
from netbill.model.periods import Month, day_number
from netbill.model.settings import Settings
from netbill.model.verdict import Verdict
from netbill.network.stores import book_of
from netbill.quality.capacity import demand_charges
from netbill.quality.drafted import TABLES, Case
from netbill.quality.judge import Evidence, judge, start
from netbill.quality.reconcile import JUDGED, control_totals, reconcile
from netbill.resources import bundled
from netbill.storage.store import Snapshot, Store


def check(store: Store, draft: Draft, engine: Engine = LOOP, *, max_held: float = 5.0) -> Verdict:
    """Check the draft, and commit and return the verdict. A failed check is a verdict, not an error.

    Checking again commits only a verdict that differs. An issued draft keeps the verdict that it was issued on.
    """
    snapshot = store.snapshot()
    earlier = verdict_on(snapshot, draft)
    if earlier and step_on(snapshot, draft, Step.ISSUE):
        return earlier
    start()
    tables, samples = reconcile(_case(snapshot, draft), draft.scopes, engine, small=draft.small, max_held=max_held)
    judged = {name: tables[name].to_pydict() for name in JUDGED if name in tables}
    title = f"Checks of {draft.month or 'a backfill'}"
    judgement = judge(Evidence(draft.hash, title, judged, samples, str(bundled("expectations"))))
    docs = f"checks/{draft.month or 'backfill'}-{draft.hash[:12]}.html"
    store.folder.write(docs, judgement.page.encode())
    verdict = Verdict(draft.hash, judgement.findings, control_totals(tables), docs)
    if verdict != earlier:
        store.commit(
            snapshot,
            Step.CHECK,
            facts=verdict.to_facts(),
            conflicts=lambda commit: commit.step == Step.ISSUE and commit.facts_as(OnDraft)["draft"] == draft.hash,
        )
    return verdict


def verdict_summary(snapshot: Snapshot, draft: Draft, verdict: Verdict) -> list[str]:
    """Return the lines that tell a user how the checks went, and what to do next."""
    checks = len(verdict.findings)
    failures, warnings = verdict.failures, verdict.warnings
    passed = f"{checks - len(warnings)} of {checks} checks passed"
    outcome = passed if verdict.passed else f"{len(failures)} of {checks} checks FAILED, so it cannot be issued"
    lines = [f"Draft {draft.hash[:12]} of {draft.month or 'a backfill'}: {outcome}"]
    lines += [f"  FAILED {finding}" for finding in failures] + [f"  warning {finding}" for finding in warnings]
    lines.append(f"  Data Docs: {snapshot.folder.locate(verdict.docs)}")
    if step_on(snapshot, draft, Step.ISSUE):
        lines.append("  It has been issued already")
    elif stale := why_stale(snapshot, draft):
        again = f"rate {draft.month}" if draft.month else "backfill"
        lines.append(f"  It is out of date: since it was rated, {stale}. Next: `netbill {again}`")
    elif verdict.passed:
        step = "approve" if why_unapproved(snapshot, draft) else "issue"
        lines.append(f"  Next: `netbill {step} {draft.month or '--backfill'}`")
    return lines


def _case(snapshot: Snapshot, draft: Draft) -> Case:
    inputs = snapshot.at(draft.snapshot)
    starts = Settings.of(inputs.settings).billing_starts
    book = book_of(inputs)
    correction = Correction(draft.snapshot, recoverable_from(inputs, draft.issue_date))
    filed = {Month.parse(part.month) for table in TABLES for part in draft.parts(table) if part.month}
    return Case(
        commit=draft.commit,
        months=tuple(sorted({*draft.months, *filed})),
        corrected=frozenset(draft.corrected),
        inputs=inputs,
        ledger=snapshot,
        billing_starts=day_number(starts) if starts else 0,
        limits=limits_of(inputs, correction, draft.facts["request"]),
        format_1=draft.format_1,
        tariffs_by_class={
            name: [code for code, tariff in book.tariffs.items() if tariff.customer_class == name]
            for name in ("small", "large")
        },
        demand_charges=demand_charges(book),
    )
