"""Where each billing month stands, from its data arriving to its close. It is read from the log and from totals."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import lru_cache

from netbill.billing.approval import approval_of
from netbill.billing.draft_state import DraftStanding, DraftState, standing_of
from netbill.billing.signoff.invoiced import to_invoice
from netbill.ledger.drafts import Draft, all_drafts, issued_drafts, step_on, verdict_on
from netbill.ledger.reading import HELD, issued_months
from netbill.model.arrays import plain_rows, summed
from netbill.model.codes import SiteOutcome
from netbill.model.facts import CloseFacts, Step
from netbill.model.periods import Month, day_date
from netbill.model.settings import Settings
from netbill.model.tables.billing import DRAFT_OUTCOMES, LINE_TOTALS
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.verdict import Verdict
from netbill.storage.commits import Commit
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, read_part
from netbill.storage.store import Snapshot


class MonthStage(StrEnum):
    """In order. A month is at the last that it has reached."""

    NO_DATA = "no data"
    DATA_ARRIVING = "data arriving"
    RATED = "rated"
    CHECKED = "checked"
    APPROVED = "approved"
    ISSUED = "issued"
    CLOSED = "closed"


@dataclass(frozen=True)
class MonthStanding:
    month: Month
    has_data: bool
    run: DraftStanding | None  # its first run: the draft that was issued, or else the latest
    verdict: Verdict | None  # on that draft
    reached: Mapping[MonthStage, Commit]  # a failed check or a void approval is not there
    needs_approval: bool
    sites: Counter[str]  # by `SiteOutcome`: in the ledger once it is issued, and until then in the draft

    @property
    def issued(self) -> bool:
        return MonthStage.ISSUED in self.reached

    @property
    def stage(self) -> MonthStage:
        if self.run and not self.issued:  # a month can be closed first, and billed late
            return [stage for stage in self.reached if stage is not MonthStage.CLOSED][-1]
        return [MonthStage.DATA_ARRIVING if self.has_data else MonthStage.NO_DATA, *self.reached][-1]

    @property
    def billed(self) -> int:
        return self.sites[SiteOutcome.BILLED]

    @property
    def held(self) -> int:
        return sum(self.sites[outcome] for outcome in HELD)

    @property
    def drafted_cents(self) -> int | None:
        """What its first run would invoice without GST, while that is waiting."""
        if self.issued or not self.run:
            return None
        return sum(totals.amount for totals in to_invoice(self.run.draft).values())


class BillingCalendar:
    """A store's months on a day. `months` has no gaps, and leaves out data that is only history."""

    def __init__(self, snapshot: Snapshot, day: date) -> None:
        self._snapshot, self._day = snapshot, day
        self._settings = Settings.of(snapshot.settings)
        self._issued = issued_drafts(snapshot)
        latest = {draft.month: draft for draft in all_drafts(snapshot) if draft.month}
        first = {name: draft for draft in reversed(self._issued) for name in draft.facts["settles"]}
        self._first_issues = {Month.parse(name): draft for name, draft in first.items()}
        self._runs = latest | self._first_issues
        self._closes = {Month.parse(c.facts_as(CloseFacts)["month"]): c for c in snapshot.steps(Step.CLOSE)}
        self._with_data = {month for month in _months_with_data(snapshot) if month <= Month.of(day)}
        self.in_hand = self._in_hand()
        known = {*self._runs, *self._closes, self.in_hand}
        self.months = min(known).through(max(known | self._with_data))

    def standing(self, month: Month) -> MonthStanding:
        """Return where any month stands, whether or not it is among `months`."""
        snapshot, draft = self._snapshot, self._runs.get(month)
        run = standing_of(snapshot, draft) if draft else None
        verdict = verdict_on(snapshot, draft) if draft else None
        commits = (_reached(snapshot, run, verdict) if run else {}) | {MonthStage.CLOSED: self._closes.get(month)}
        reached = {stage: commit for stage, commit in commits.items() if commit}
        if run and run.state is DraftState.ISSUED:
            sites, needs_approval = _issued_outcomes(self._issued, month), False
        else:
            sites = Counter(draft.facts["outcomes"].get(str(month), {}) if draft else {})
            needs_approval = self._settings.require_approval or bool(run and run.state is DraftState.WAITING)
        return MonthStanding(month, month in self._with_data, run, verdict, reached, needs_approval, sites)

    def can_be_run(self, month: Month) -> bool:
        """Return whether all of the month's data is due."""
        return day_date(month.last + self._settings.data_due_days) <= self._day

    def _in_hand(self) -> Month:
        """Return the first month after those issued that has a draft or data, or else the last that was issued."""
        if last := max(self._first_issues, default=None):
            return min((month for month in {*self._runs, *self._with_data} if month > last), default=last)
        if self._runs:
            return min(self._runs)
        if starts := self._settings.billing_starts:
            return Month.of(starts)
        return min(unbilled_months(self._snapshot, self._day)[0], max(self._with_data, default=Month.of(self._day)))


def unbilled_months(snapshot: Snapshot, as_at: date) -> list[Month]:
    """Return the day's month, after the one before if that is the store's to bill and has not been issued."""
    month, issued = Month.of(as_at), issued_months(snapshot)
    begun = month - 2 in issued or snapshot.parts(INTERVAL_DAYS, month - 1)
    return [month - 1, month] if begun and month - 1 not in issued else [month]


def billed_by_month(snapshot: Snapshot) -> dict[Month, int]:
    """Return the cents that stand billed for each month, without GST and after any corrections."""
    rows = summed(snapshot.read(LINE_TOTALS, columns=["month", "amount"]), ["month"], ["amount"])
    return {Month.parse(row["month"]): row["amount"] for row in rows}


def drafts_of(snapshot: Snapshot, month: Month) -> list[Draft]:
    """Return the month's runs, and the corrections that rated any of its sites, newest first."""
    drafts = reversed(all_drafts(snapshot))
    return [draft for draft in drafts if draft.month == month or draft.facts["outcomes"].get(str(month))]


def last_data_day(snapshot: Snapshot, month: Month) -> date | None:
    """Return the month's latest day for which any site has interval data, or None."""
    days = [part.days[1] for part in snapshot.parts(INTERVAL_DAYS, month) if part.days]
    return day_date(max(days)) if days else None


def _months_with_data(snapshot: Snapshot) -> list[Month]:
    """Return the months of interval data, or in a store that has only reads, those that the reads cover."""
    if months := snapshot.months(INTERVAL_DAYS):
        return months
    days = [day for part in snapshot.parts(READS) for day in part.days or ()]
    return Month.of(min(days)).through(Month.of(max(days))) if days else []


def _reached(snapshot: Snapshot, run: DraftStanding, verdict: Verdict | None) -> dict[MonthStage, Commit | None]:
    draft, issued = run.draft, run.state is DraftState.ISSUED
    if run.state in (DraftState.STALE, DraftState.NOT_CHECKED) or not (verdict and verdict.passed):
        return {MonthStage.RATED: draft.commit}
    return {
        MonthStage.RATED: draft.commit,
        MonthStage.CHECKED: step_on(snapshot, draft, Step.CHECK),
        MonthStage.APPROVED: step_on(snapshot, draft, Step.APPROVE) if issued else approval_of(snapshot, draft),
        MonthStage.ISSUED: run.since if issued else None,
    }


def _issued_outcomes(issued: list[Draft], month: Month) -> Counter[str]:
    """Count the sites by their latest outcome: the first run's counts, moved by each correction's few rows."""
    sites, name = Counter[str](), str(month)
    for draft in (draft for draft in issued if draft.facts["outcomes"].get(name)):
        if name in draft.facts["corrected"]:
            for part in draft.parts(DRAFT_OUTCOMES, month):
                sites.subtract(_earlier_outcomes(draft.folder, part))
        else:
            sites.clear()
        sites.update(draft.facts["outcomes"][name])
    return sites


@lru_cache(maxsize=16_384)  # a file never changes
def _earlier_outcomes(folder: Folder, part: Part) -> dict[str, int]:
    rows = read_part(folder, part, columns=["was"], keep_footer=False).drop_null()
    return dict(plain_rows(rows.group_by("was").aggregate([("was", "count")]), "was", "was_count"))
