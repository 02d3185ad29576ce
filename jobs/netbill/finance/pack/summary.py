"""The first screen: the verdict, the headline figures, and what needs a person."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from netbill.finance.pack import balances, exceptions, revenue, review
from netbill.finance.pack.figures import Figures
from netbill.finance.pack.reconciliation import Reconciliation
from netbill.loading.standing_refused import standing_among_refused
from netbill.model.arrays import total
from netbill.model.codes import SiteOutcome
from netbill.model.facts import Step
from netbill.model.money import QUANTITY, dollars
from netbill.model.tables.files import LoadOutcome
from netbill.model.text import count
from netbill.render.html import long_month

_STEPS = {Step.RATE: "Prepared", Step.APPROVE: "Approved", Step.ISSUE: "Issued", Step.CLOSE: "Closed"}
_FILES_NAMED = 5


class Action(NamedTuple):
    what: str
    remedy: str
    section: str
    urgent: bool = False


class Headline(NamedTuple):
    name: str
    cents: int
    note: str


class Contents:
    """All that the page and the workbook show."""

    def __init__(self, figures: Figures) -> None:
        checked = Reconciliation(figures)
        moved = revenue.movement_section(figures)
        self.figures = figures
        self.title = f"Network revenue, {long_month(figures.month)}"
        self.verdict, self.tone = _verdict(figures, checked)
        self.basis = _basis(figures, checked)
        self.breaks = checked.breaks()
        self.actions = [*_blockers(figures, checked), *_refused_files(figures), *_follow_ups(figures)]
        self.headlines = _headlines(figures)
        self.charts = [revenue.trend(figures), *moved.charts]
        self.sections = [
            *([balances.draft_section(figures)] if figures.draft else []),
            checked.section(),
            revenue.revenue_section(figures),
            moved._replace(charts=()),  # they are on the first screen
            exceptions.holds_section(figures),
            review.review_section(figures),
            exceptions.adjustments_section(figures),
            exceptions.data_section(figures),
            balances.accrual_section(figures),
            balances.receivables_section(figures),
            balances.journal_section(figures),
        ]
        self.signatures = [f"{_STEPS[Step(c.step)]} by {c.user} on {c.time[:10]}" for c in figures.signatures]


def _verdict(figures: Figures, checked: Reconciliation) -> tuple[str, str]:
    """Return the verdict, and its tone: `good`, `warn` or `bad`."""
    if figures.status == "draft":
        if figures.verdict is None:
            return "Draft, not yet checked", "warn"
        if not figures.verdict.passed:
            return "Draft failed the gate: it has not been issued", "bad"
        if figures.stale:
            return "Draft is out of date: it has not been issued", "warn"
    if checked.breaks():
        return "Does not reconcile", "bad"
    return {
        "draft": ("Draft passed the gate, and awaits " + ("approval" if figures.needs_approval else "issue"), "warn"),
        "unbilled": ("This month has not been billed", "warn"),
        "open": ("Issued and reconciled: ready to close", "good"),
        "closed": ("Closed and reconciled", "good"),
    }[figures.status]


def _basis(figures: Figures, checked: Reconciliation) -> str:
    sites = Counter({row["outcome"]: row["sites"] for row in figures.survey.outcomes})
    if not sites:
        return "It holds only what later runs and payments have posted to it."
    findings = figures.verdict.findings if figures.verdict else ()
    held = sites[SiteOutcome.HELD] + sites[SiteOutcome.KEPT]
    return (
        f"{count(sites[SiteOutcome.BILLED], 'site')} billed for {round(checked.billed_energy / QUANTITY):,} kWh, "
        f"{held:,} held and {sites[SiteOutcome.AWAITING]:,} awaiting a read."
    ) + (f" {sum(finding.passed for finding in findings)} of {len(findings)} checks passed." if findings else "")


def _headlines(figures: Figures) -> list[Headline]:
    month = figures.month
    this, last, year = (
        sum(revenue.earned(figures, *span).values())
        for span in ((month, month), (month - 1, month - 1), (figures.year.months[0], month))
    )
    change = f"{(this - last) / last:+.1%} on {long_month(month - 1).split()[0]}" if last > 0 else "billed plus accrued"
    return [
        Headline("Revenue", this, change),
        Headline("Billed", total(figures.this_month, "amount"), "without GST"),
        Headline("Unbilled", total(figures.accruals[month], "amount"), "accrued at month-end"),
        Headline("Year to date", year, f"revenue, {figures.year}"),
        Headline("Receivable", figures.owed, _overdue(figures.overdue, figures.owed)),
    ]


def _overdue(overdue: int, owed: int) -> str:
    if overdue > max(owed, 0):  # another retailer is in credit
        return f"{dollars(overdue)} overdue"
    return f"{overdue / owed:.0%} overdue" if overdue else "with GST"


def _blockers(figures: Figures, checked: Reconciliation) -> Iterator[Action]:
    verdict = figures.verdict
    for finding in verdict.failures if verdict else ():
        yield Action(f"Failed: {finding.meaning}", finding.detail, "reconciliation", urgent=True)
    if late := len(checked.undelivered):
        yield Action(f"{count(late, 'invoice')} not delivered", "Run netbill deliver", "reconciliation", urgent=True)
    for found in checked.breaks(in_files=not late):
        yield Action(found, "Run netbill verify before relying on this pack", "reconciliation", urgent=True)
    if figures.stale:
        yield Action(f"Since the draft was rated, {figures.stale}", "Rate it again", "draft", urgent=True)
    elif figures.needs_approval and verdict and verdict.passed:
        yield Action("The draft needs approval", "Someone other than its preparer runs netbill approve", "draft")
    if figures.status == "unbilled":
        yield Action("The month has had no run", f"Run netbill run {figures.month}", "revenue")


def _refused_files(figures: Figures) -> Iterator[Action]:
    files = standing_among_refused(figures.set_aside)
    for file in files[:_FILES_NAMED]:
        outcome = "was set aside" if file.outcome == LoadOutcome.SET_ASIDE else "was partly refused"
        what = f"{file.source}, {file.what}, {outcome}: bills may be wrong"
        yield Action(what, f"Load a corrected copy, or dismiss it. {file.fault}", "data", urgent=True)
    if more := len(files[_FILES_NAMED:]):
        what = f"{count(more, 'more file')} set aside that may be standing data"
        yield Action(what, "Run netbill files --set-aside", "data", urgent=True)


def _follow_ups(figures: Figures) -> Iterator[Action]:
    if sites := sum(row["sites"] for row in figures.holds.summary):
        worth = dollars(sum(row["worth"] for row in figures.holds.summary))
        yield Action(f"{count(sites, 'site-month')} held, worth about {worth}", "Clear the largest first", "holds")
    for reason in review.by_reason(figures):
        what = f"{count(reason.sites, 'site')} with {reason.name}, worth {dollars(reason.amount)}"
        yield Action(what, reason.remedy, "review")
    if figures.overdue:
        yield Action(f"{dollars(figures.overdue)} is overdue", "Follow up with the retailers", "receivables")
    if figures.disputed:
        yield Action(
            f"{dollars(figures.disputed)} is in dispute", "Run netbill disputes, and answer each", "receivables"
        )
    if figures.unapplied:
        yield Action(f"{dollars(figures.unapplied)} received is not applied", "Match or refund it", "receivables")
    if others := len(figures.set_aside) - len(standing_among_refused(figures.set_aside)):
        yield Action(f"{count(others, 'file')} set aside", "Ask the sender for a sound copy", "data")
    if unbillable := exceptions.unbillable(figures).values():
        nmis, energy = (sum(sums[name] for sums in unbillable) for name in ("sites", "energy"))
        what = f"{round(energy / QUANTITY):,} kWh on {count(nmis, 'inactive or unknown NMI')}"
        yield Action(what, "Correct the standing data, or investigate the site", "data")
    if ratchets := sum(row["sites"] for row in figures.survey.ratchets):
        yield Action(f"{count(ratchets, 'ratchet')} set by substituted data", "Ask for the actual data", "data")
    if figures.verdict and (warnings := figures.verdict.warnings):
        yield Action(f"{count(len(warnings), 'warning')} from the gate", warnings[0].detail, "reconciliation")
