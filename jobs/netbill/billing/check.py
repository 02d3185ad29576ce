"""The gate: reconciles a draft, has the suites judge it, and commits the verdict."""

from collections.abc import Mapping
from dataclasses import replace

from netbill.billing.approval import why_unapproved
from netbill.billing.freshness import RECLAIMED, why_stale
from netbill.billing.movement import let_through, movement_check, movement_rule
from netbill.engine import LOOP, Engine
from netbill.ledger.drafts import Draft, gives_up, is_reclaimed, miscalculated, step_on, verdict_on
from netbill.model.errors import NetbillError
from netbill.model.facts import OnDraft, Step
from netbill.model.periods import Month, day_number
from netbill.model.settings import MovementCheck, Settings
from netbill.model.text import checked_reason
from netbill.model.verdict import Finding, Verdict
from netbill.network.stores import book_of
from netbill.quality.drafted import TABLES, Case
from netbill.quality.judging.data_docs import data_docs
from netbill.quality.judging.evidence import Evidence, SuiteFile
from netbill.quality.judging.figures import with_figures
from netbill.quality.judging.findings import JudgedTable, left_out
from netbill.quality.judging.judge import judge, start
from netbill.quality.judging.suite_files import bundled_suites, digests, own_suites
from netbill.quality.movement_factors import movement_figures
from netbill.quality.reconcile import JUDGED, Tables, control_totals, reconcile
from netbill.storage.parts import MissingFileError
from netbill.storage.store import Snapshot, Store

_DAMAGED = Finding("files_altered", "The draft's files match their hashes", True, False, "a file is changed or missing")


def check(
    store: Store,
    draft: Draft,
    engine: Engine = LOOP,
    *,
    max_held: float = 5.0,
    recalculate_all: bool = False,
    accept_movement: str | None = None,
) -> Verdict:
    """Check the draft, and commit and return the verdict. A failed check is a verdict, not an error.

    Checking again commits only a verdict that differs. An issued draft keeps the verdict that it was issued on.
    `accept_movement` is the reason why a movement in energy is real. It lasts through later checks of that draft.
    """
    reason = None if accept_movement is None else checked_reason(accept_movement)
    snapshot = store.snapshot()
    earlier = verdict_on(snapshot, draft)
    if earlier and step_on(snapshot, draft, Step.ISSUE):
        return earlier
    _refuse_reclaimed(snapshot, draft)
    start()
    settings = Settings.of(snapshot.settings)
    own = own_suites(settings.suites)
    # Another sample could miss what one has found, and would record less than the whole that was checked.
    covered = earlier and earlier.recalculated
    was_whole = bool(covered and covered["sites"] == covered["of_sites"])
    recalculate_all = recalculate_all or was_whole or miscalculated(snapshot, draft.months)
    case = _case(snapshot, draft, recalculate_all)
    try:
        tables, samples, recalculated = reconcile(case, draft.scopes, engine, small=draft.small)
    except MissingFileError:
        _refuse_reclaimed(store.snapshot(), draft)
        raise
    by_table = _judged(tables, bundled_suites() | own, max_held, float(settings.movement_factor))
    acceptance = None
    if "movement" in by_table:
        by_table["movement"], acceptance = let_through(snapshot, draft, by_table["movement"], store.user, reason)
    judged = list(by_table.values())
    findings = (*(finding for one in judged for finding in one.findings(samples)), *left_out(judged))
    docs = f"checks/{draft.month or 'backfill'}-{draft.hash[:12]}.html"
    verdict = Verdict(
        draft.hash,
        findings,
        control_totals(tables),
        docs,
        digests(own),
        movement_rule(snapshot),
        acceptance,
        recalculated,
    )
    if verdict.passed and tables.keys() == {"files"}:  # no suite can excuse that, since nothing else was checked
        verdict = replace(verdict, findings=(*findings, _DAMAGED))
    store.folder.write(docs, data_docs(f"Checks of {draft.month or 'a backfill'}", verdict, judged).encode())
    if verdict != earlier:
        store.commit(
            snapshot,
            Step.CHECK,
            facts=verdict.to_facts(),
            conflicts=lambda commit: (
                gives_up(commit, draft)
                or (commit.step == Step.ISSUE and commit.facts_as(OnDraft)["draft"] == draft.hash)
            ),
        )
    return verdict


def _refuse_reclaimed(snapshot: Snapshot, draft: Draft) -> None:
    if is_reclaimed(snapshot, draft):
        raise NetbillError(f"draft {draft.hash[:12]} cannot be checked: {RECLAIMED}")


def _judged(
    tables: Tables, suites: Mapping[str, SuiteFile], max_held: float, movement_factor: float
) -> dict[str, JudgedTable]:
    figures = {
        name: movement_figures(tables[name], movement_factor)
        if name == "movement"
        else with_figures(name, tables[name].to_pydict(), max_held)
        for name in JUDGED
        if name in tables
    }
    results = judge(Evidence(figures, suites, {"max_held": max_held, "movement_factor": movement_factor}))
    return {name: JudgedTable(name, table, suites[name], results[name]) for name, table in figures.items()}


def why_check_again(snapshot: Snapshot, verdict: Verdict) -> str | None:
    """Return how the rules have changed since a verdict was reached, or None."""
    if digests(own_suites(Settings.of(snapshot.settings).suites)) != verdict.own_suites:
        return "your own suites have changed"
    if movement_check(snapshot) is MovementCheck.ON and movement_rule(snapshot) != verdict.movement_rule:
        return "the settings of the movement check have changed"
    return None


def verdict_summary(snapshot: Snapshot, draft: Draft, verdict: Verdict) -> list[str]:
    """Return the lines that tell a user how the checks went, and what to do next."""
    checks = len(verdict.findings)
    failures, warnings = verdict.failures, verdict.warnings
    passed = f"{checks - len(warnings)} of {checks} checks passed"
    outcome = passed if verdict.passed else f"{len(failures)} of {checks} checks FAILED, so it cannot be issued"
    lines = [f"Draft {draft.hash[:12]} of {draft.month or 'a backfill'}: {outcome}"]
    lines += [f"  FAILED {finding}" for finding in failures] + [f"  warning {finding}" for finding in warnings]
    if verdict.coverage:
        lines.append(f"  {verdict.coverage}")
    if verdict.own_suites:
        lines.append(f"  Your own suites: {', '.join(verdict.own_suites)}")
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


def _case(snapshot: Snapshot, draft: Draft, recalculate_all: bool) -> Case:
    inputs = snapshot.at(draft.snapshot)
    starts = Settings.of(inputs.settings).billing_starts
    filed = {Month.parse(part.month) for table in TABLES for part in draft.parts(table) if part.month}
    return Case(
        commit=draft.commit,
        months=tuple(sorted({*draft.months, *filed})),
        corrected=frozenset(draft.corrected),
        inputs=inputs,
        ledger=snapshot,
        billing_starts=day_number(starts) if starts else 0,
        format_1=draft.format_1,
        book=book_of(inputs),
        book_of=book_of,
        recalculate_all=recalculate_all,
        judges_movement=movement_check(snapshot) is not MovementCheck.OFF,
    )
