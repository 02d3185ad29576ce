"""What a pack is made from. But for the items to review, `Figures` is all totals, whatever the number of sites."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.approval import why_unapproved
from netbill.billing.freshness import why_stale
from netbill.finance.accrual.accrue import accrual_commit, last_issues, outturns, stored_accrual
from netbill.finance.journal import PAID, closing_of, entries, journal_table, posted_payments, with_accounts
from netbill.finance.pack.survey import LedgerSurvey, SurveyJob
from netbill.finance.regulatory.earned import SUNDRY_KINDS
from netbill.finance.regulatory.years import Year
from netbill.ledger.drafts import Draft, issued_drafts, step_on, verdict_on
from netbill.ledger.reading import standing_holds
from netbill.loading.files import received_files
from netbill.model.arrays import Row, bools, grouped, ints, listed, summed
from netbill.model.facts import AccrualFacts, Step
from netbill.model.money import PARTS, mul_div
from netbill.model.periods import Month, day_date
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables.accruals import HOLD_ESTIMATES
from netbill.model.tables.billing import INVOICES
from netbill.model.tables.receivables import DELIVERIES
from netbill.model.tables.standing import RETAILERS
from netbill.network.stores import book_of
from netbill.receivables.balances import age
from netbill.receivables.set_off import PostedDebts
from netbill.receivables.write_offs.postings import write_off_postings
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

Status = Literal["closed", "draft", "open", "unbilled"]  # `unbilled` when the month has had no run
_NO_TARIFF = "Services and sundries"
_LARGEST_HOLDS = 50
_HOLD_KEYS = ("month", "reason")
_HOLD_SUMS = ("holds", "sites", "energy", "worth", "unpriced", "kept")


class HoldTotals(NamedTuple):
    summary: list[Row]  # `_HOLD_SUMS` by `_HOLD_KEYS`
    largest: list[Row]


class Figures:
    """A month's figures, from the store, the survey of its ledger, and the LINE_TOTALS `issued` in every month."""

    def __init__(self, snapshot: Snapshot, job: SurveyJob, survey: LedgerSurvey, issued: pa.Table) -> None:
        view, month, draft = job.view, job.month, job.draft
        self.month, self.draft, self.survey = month, draft, survey
        self.year = Year((month - 6).year)
        self.commit = snapshot.number
        self.book = book_of(snapshot)
        self.distributor = Settings.of(snapshot.settings).distributor_name or self.book.name
        self.retailers = {row["retailer"]: row["name"] for row in snapshot.read(RETAILERS).to_pylist()}
        self.set_aside = received_files(snapshot, set_aside=True).to_pylist()

        # How far the month has got.
        run = draft or _first_run(snapshot, month)
        closing = closing_of(snapshot, month)
        steps = [run.commit, step_on(snapshot, run, Step.APPROVE), step_on(snapshot, run, Step.ISSUE)] if run else []
        self.signatures = [commit for commit in (*steps, closing) if commit]
        self.status: Status = "closed" if closing else "draft" if draft else "open" if run else "unbilled"
        self.needs_approval = bool(draft and why_unapproved(snapshot, draft))
        self.stale = why_stale(snapshot, draft) if draft else None
        self.verdict = verdict_on(snapshot, run) if run else None
        # The gate's control total of consumption is used only while it still describes every site.
        whole = run and month not in run.corrected and (draft or _nothing_issued_after(snapshot, run, month))
        controls = self.verdict.totals.get(str(month)) if self.verdict and whole else None
        self.received = controls["energy"]["received"] if controls else None

        # Billing and accruals, with the draft's.
        self.totals = with_accounts(snapshot, pa.concat_tables([issued, survey.drafted]), closing)
        self.network = self.totals.filter(self.totals["account"].is_null())  # those that are network revenue
        self.this_month = self.posted(month, month)
        self.year_to_date = self.posted(self.year.months[0], month)
        self.by_month = summed(self.network, ("posted", "month", "kind"), PARTS)
        self.accruals = {each: stored_accrual(view, each) for each in (month - 12).through(month)}
        self.accrued = {each: summed(rows, (), PARTS)[0] for each, rows in self.accruals.items()}
        self.outturns = [] if draft else outturns(snapshot, month)
        self.holds = _hold_totals(valued_holds(view, month, self.totals))

        self.invoices = snapshot.read(INVOICES).to_pylist()
        self.invoice_numbers = set(listed(self.posted(month, month, self.totals)["invoice"]))  # posting to the month
        self.deliveries = {row["invoice"]: row for row in snapshot.read(DELIVERIES).to_pylist()}
        paid = posted_payments(snapshot)
        self.payments = summed(paid.filter(pc.field("posted") == str(month)), ["outcome"], PAID)
        self.receivables = age(*PostedDebts(snapshot, self.totals).up_to(month), day_date(month.last), snapshot)
        self.owed = sum(aged.total for aged in self.receivables)
        self.overdue = self.owed - sum(aged.ages["current"] for aged in self.receivables)
        self.unapplied = sum(aged.unapplied for aged in self.receivables)
        self.disputed = sum(aged.disputed for aged in self.receivables)
        self.write_offs = [posting for posting in write_off_postings(snapshot, self.totals) if posting.month == month]

        journal = [entry for entry in entries(view, self.totals) if entry.month <= month]
        self.journal = journal_table(snapshot, [entry for entry in journal if entry.month == month])
        self.balances = Counter[str]()  # of each account at the month's end, positive for a debit
        for entry in journal:
            self.balances[entry.account] += entry.cents

    def posted(self, first: Month, last: Month, rows: pa.Table | None = None) -> pa.Table:
        """Return the totals that post to these months, out of `rows` or else the network's."""
        within = (pc.field("posted") >= str(first)) & (pc.field("posted") <= str(last))
        return (self.network if rows is None else rows).filter(within)

    def retailer_name(self, retailer: str) -> str:
        return self.retailers.get(retailer) or retailer

    def class_of(self, code: str) -> str:
        tariff = self.book.tariffs.get(code)
        return tariff.tariff_class if tariff else "Withdrawn tariffs" if code else _NO_TARIFF

    def tariff_name(self, code: str) -> str:
        tariff = self.book.tariffs.get(code)
        return f"{code} {tariff.name}" if tariff else code or _NO_TARIFF


def _first_run(snapshot: Snapshot, month: Month) -> Draft | None:
    """Return the issued draft that rated every site of the month, or None."""
    return next((run for run in issued_drafts(snapshot) if month in run.months and month not in run.corrected), None)


def _nothing_issued_after(snapshot: Snapshot, run: Draft, month: Month) -> bool:
    issue = step_on(snapshot, run, Step.ISSUE)
    return issue is not None and issue.number == last_issues(snapshot, month).get(month)


def valued_holds(snapshot: Snapshot, month: Month, totals: pa.Table) -> Iterator[pa.Table]:
    """Yield the holds that stand, a part at a time. One that rating cannot price is valued at the average price."""
    issues = last_issues(snapshot, month)
    month = max(issues, default=month)  # a month with no run has the holds of the last
    commit = accrual_commit(snapshot, month)
    if commit is None:
        return
    ledger = commit.facts_as(AccrualFacts)["ledger"]
    cents, energy = _latest_billing(totals, month)
    for part in sorted(commit.parts(HOLD_ESTIMATES.name), key=lambda part: (part.month, part.sites)):
        rows = read_part(snapshot.folder, part)
        held_in = Month.parse(str(part.month))
        if issues[held_in] > ledger:  # closing fixed the accrual, and holds may have cleared since
            standing = standing_holds(snapshot, held_in, Scope.of_sites(ints(rows["site"])))
            rows = rows.filter(np.isin(ints(rows["site"]), ints(standing["site"])))
        counted, unpriced = bools(rows["counted"]), bools(pc.is_null(rows["amount"]))
        priced = ints(rows["amount"], null=0)
        average = mul_div(ints(rows["energy"]), cents, over=energy)
        columns = {
            **{name: rows[name] for name in ("month", "nmi", "reason", "detail", "energy")},
            "worth": priced + average * unpriced + ints(rows["unread"]) * (part.month == str(month)),
            "holds": pa.repeat(1, rows.num_rows),
            **{"sites": counted, "unpriced": counted & unpriced, "kept": counted & bools(rows["kept"])},
        }
        yield pa.table(columns)


def _latest_billing(totals: pa.Table, month: Month) -> tuple[int, int]:
    """Return the tariff charges and energy of the last month that has any: a missing price can hold every site."""
    on_tariff = totals.filter((pc.field("month") <= str(month)) & ~pc.field("charge_kind").isin(SUNDRY_KINDS))
    months = (row for row in summed(on_tariff, ["month"], ("amount", "metered")) if row["metered"] > 0)
    latest = max(months, key=lambda row: row["month"], default=None)
    return (latest["amount"], latest["metered"]) if latest else (0, 1)


def _hold_totals(batches: Iterator[pa.Table]) -> HoldTotals:
    summaries = []
    largest: list[pa.Table] = []
    for rows in batches:
        summaries.append(grouped(rows, _HOLD_KEYS, _HOLD_SUMS))
        ranked = pa.concat_tables([*largest, rows]).sort_by(
            [("worth", "descending"), ("month", "ascending"), ("nmi", "ascending"), ("reason", "ascending")]
        )
        largest = [ranked.slice(0, _LARGEST_HOLDS)]
    if not summaries:
        return HoldTotals([], [])
    return HoldTotals(summed(pa.concat_tables(summaries), _HOLD_KEYS, _HOLD_SUMS), largest[0].to_pylist())
