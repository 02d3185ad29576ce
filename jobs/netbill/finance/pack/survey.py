"""The pack's one pass over a range of buckets. It returns totals; rows about single sites go to pieces of CSV."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.listing import items_in, largest_first, uncleared
from netbill.finance.accrual.estimate import first_bills
from netbill.finance.accrual.profile import VERSION_COLUMNS
from netbill.ledger.drafts import Draft
from netbill.ledger.numbering import to_issue
from netbill.ledger.reading import closed_months, live_lines, posted_months, signed_days
from netbill.model.arrays import Ints, Row, Values, encode, grouped, ints, run_starts
from netbill.model.codes import Exclusion, LineKind, SiteOutcome
from netbill.model.money import QUANTITY_PLACES, decimals
from netbill.model.periods import Month
from netbill.model.sites import Scope, nmis_of, suffix_codes
from netbill.model.tables.base import columns_of, with_columns
from netbill.model.tables.billing import ACCOUNTS, DRAFT_LINES, LINE_TOTALS, LINES, MONEY, OUTCOMES
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.rating.channels import is_consumption
from netbill.rating.exchanges import totals_in_force
from netbill.rating.versions import winning_reads
from netbill.render.csv_text import csv_rows
from netbill.render.line_export import exported
from netbill.storage.parts import Part, read_parts
from netbill.storage.store import Snapshot

DRAFT_INVOICE = "draft"
UNBILLABLE = (Exclusion.DE_ENERGISED, Exclusion.EXTINCT, Exclusion.OUTSIDE_SITE_DATES, Exclusion.UNKNOWN_NMI)
_LINE = ("invoice", "line", "month", "nmi", "retailer", "tariff")
DETAILS = {
    "unbillable-energy.csv": ("nmi", "suffix", "from", "to", "reason", "kwh"),
    "ratchets.csv": (*_LINE, "charge", "quantity", "unit", "peak_month", "peak_at", "quality", "amount"),
    "waivers.csv": (*_LINE, "from", "to", "amount", "gst", "note"),
}
_USAGE = (
    *("site", "posted", "kind", "charge_kind", "tariff", "charge", "from", "days"),
    *("per", "rate", "times", "over", "quantity", "amount"),
)
_READ = ("site", "suffix", "direction", "unit", "from", "read_date", "next_read", "quantity", "quality", "updated")
_TOTALLED = ("lines", "days", "quantity", "metered", *MONEY)
# For each of a survey's tables: its keys, and what is summed.
_TABLES = {
    "invoiced": (("invoice",), ("lines", "amount", "gst")),
    "customers": (("month", "tariff"), ("sites", "days")),
    "usage": (("month", "tariff", "charge", "per", "rate", "over"), ("exposure", "amount")),
    "energy": (("outcome", "reason"), ("sites", "energy")),
    "outcomes": (("outcome",), ("sites", "block_rounding", "still_billed")),
    "quality": (("quality",), ("days", "reads", "energy")),
    "ratchets": (("quality",), ("sites", "amount")),
    "drafted": (tuple(name for name in LINE_TOTALS.schema.names if name not in _TOTALLED), _TOTALLED),
}


class LedgerSurvey(NamedTuple):
    """Sums of the ledger's own rows, independent of the totals stored at issue. `_TABLES` names their columns."""

    drafted: pa.Table  # the draft's LINE_TOTALS
    invoiced: list[Row]
    customers: list[Row]  # of first bills, this month and last
    usage: list[Row]  # likewise
    energy: list[Row]
    outcomes: list[Row]
    quality: list[Row]
    ratchets: list[Row]
    review: pa.Table  # every item, largest first


class SurveyJob(NamedTuple):
    view: Snapshot  # as if the draft were issued
    month: Month
    draft: Draft | None
    posted: list[Part]  # the ledger's parts that hold lines posted to the month
    pieces: str  # how the names of its pieces of CSV start


class Surveyed(NamedTuple):
    totals: dict[str, pa.Table]
    pieces: dict[str, str]  # the piece written for each CSV
    review: pa.Table  # whole, since the pack lists it by dollars


def survey(job: SurveyJob, scope: Scope) -> Surveyed:
    task = _Surveyor(job, scope)
    task.lines()
    task.sites()
    task.quality()
    totals = {name: pa.concat_tables(tables) for name, tables in task.totals.items()}
    return Surveyed(totals, task.pieces, uncleared(job.view, items_in(job.view, job.draft, job.month, scope)))


def combined(results: list[Surveyed]) -> LedgerSurvey:
    """Return the whole network's survey."""
    tables = {name: grouped(pa.concat_tables(r.totals[name] for r in results), *_TABLES[name]) for name in _TABLES}
    drafted = LINE_TOTALS.build(tables.pop("drafted"))
    review = largest_first(result.review for result in results)
    return LedgerSurvey(drafted, review=review, **{name: rows.to_pylist() for name, rows in tables.items()})


class _Surveyor:
    def __init__(self, job: SurveyJob, scope: Scope) -> None:
        self._job, self._snapshot, self._scope = job, job.view, scope
        self.totals: dict[str, list[pa.Table]] = {name: [] for name in _TABLES}
        self.pieces: dict[str, str] = {}

    def _add(self, name: str, rows: pa.Table, **more: Values | Ints | int | str) -> None:
        keys, sums = _TABLES[name]
        columns = {column: more[column] if column in more else rows[column] for column in (*keys, *sums)}
        columns = {c: pa.repeat(v, rows.num_rows) if isinstance(v, int | str) else v for c, v in columns.items()}
        self.totals[name].append(grouped(pa.table(columns), keys, sums))

    def _write_piece(self, name: str, rows: pa.Table) -> None:
        if rows.num_rows:
            self.pieces[name] = f"{self._job.pieces}-{self._scope.first:04}-{name}"
            self._snapshot.folder.write(self.pieces[name], csv_rows(exported(rows, DETAILS[name])))

    def _read(self, parts: list[Part], columns: tuple[str, ...] | None, scope: Scope | None = None) -> pa.Table:
        return read_parts(self._snapshot.folder, LINES, parts, scope or self._scope, columns)

    def lines(self) -> None:
        job = self._job
        drafted = self._drafted()
        self._add("drafted", drafted, lines=1, days=signed_days(drafted))
        columns = (*_USAGE, "invoice", "month", "gst", "quality")
        posted = pa.concat_tables([self._read(job.posted, columns), drafted.select(columns)])
        posted = _where(posted, "posted", str(job.month))
        self._add("invoiced", posted, lines=1)
        self._add_usage(job.month, _where(posted, "month", str(job.month)))
        self._add_usage(job.month - 1, self._read(self._snapshot.parts(LINES, job.month - 1), _USAGE))

        ratchet = (pc.field("charge_kind") == "capacity") & pc.field("quality").isin(["S", "E"])
        ratchet &= pc.field("kind") != LineKind.CANCEL
        waiver = pc.field("kind") == LineKind.WAIVER
        sites = self._scope.only(ints(posted.filter(ratchet | waiver)["site"]))
        whole = _where(pa.concat_tables([self._read(job.posted, None, sites), drafted]), "posted", str(job.month))
        whole = whole.sort_by([("site", "ascending"), ("line", "ascending")])
        ratchets = whole.filter(ratchet)
        self._write_piece("ratchets.csv", ratchets)
        self._write_piece("waivers.csv", whole.filter(waiver))
        self._add("ratchets", ratchets, sites=run_starts(ints(ratchets["site"])).astype(np.int64))

    def _drafted(self) -> pa.Table:
        """Return the draft's lines, as they would be posted."""
        draft = self._job.draft
        if draft is None:
            return LINES.empty()
        lines = to_issue(draft.read(DRAFT_LINES, self._scope))
        posted = posted_months(lines, draft.issue_date, closed_months(self._snapshot))
        given = {"invoice": DRAFT_INVOICE, "issue_date": draft.issue_date, "posted": posted}
        return LINES.build(columns_of(lines) | given)

    def _add_usage(self, month: Month, lines: pa.Table) -> None:
        lines = first_bills(_where(lines, "posted", str(month)))
        self._add("usage", lines, month=str(month), exposure=ints(lines["quantity"]) * ints(lines["times"]))
        site, first = ints(lines["site"]), ints(lines["from"])
        tariff, _ = encode(lines["tariff"])
        # A segment's lines are together, so this leaves few rows to sort.
        rows = np.flatnonzero(run_starts(site, tariff, first))
        rows = rows[np.lexsort((first[rows], tariff[rows], site[rows]))]
        rows = rows[run_starts(site[rows], tariff[rows], first[rows])]
        sites = run_starts(site[rows], tariff[rows]).astype(np.int64)
        self._add("customers", lines.select(["tariff", "days"]).take(rows), month=str(month), sites=sites)

    def sites(self) -> None:
        snapshot, scope, month = self._snapshot, self._scope, self._job.month
        columns = ["site", "suffix", "from", "to", "outcome", "reason", "energy"]
        accounts = snapshot.read(ACCOUNTS, scope, month, columns)
        accounts = accounts.filter(ints(accounts["energy"]) != 0)
        unbillable = pc.field("reason").isin(UNBILLABLE)
        self._add("energy", accounts.filter(~unbillable), sites=0)
        stray = accounts.filter(unbillable).sort_by([("site", "ascending"), ("reason", "ascending")])
        site = ints(stray["site"])
        self._add("energy", stray, sites=run_starts(site, encode(stray["reason"])[0]).astype(np.int64))
        stray = with_columns(stray, {"nmi": nmis_of(site), "kwh": decimals(stray["energy"], QUANTITY_PLACES)})
        self._write_piece("unbillable-energy.csv", stray)

        outcomes = snapshot.read(OUTCOMES, scope, month, ["site", "outcome", "block_rounding"])
        self._add("outcomes", outcomes, sites=1, still_billed=0)
        if len(kept := ints(_where(outcomes, "outcome", SiteOutcome.KEPT)["site"])):
            standing = live_lines(snapshot, scope.only(kept), month)
            billed = standing["metered"]
            self._add("outcomes", standing, outcome=SiteOutcome.KEPT, sites=0, block_rounding=0, still_billed=billed)

    def quality(self) -> None:
        """Total the month's consumption data in force by quality, billed or not."""
        snapshot, scope, month = self._snapshot, self._scope, self._job.month
        days = snapshot.read(INTERVAL_DAYS, scope, month, (*VERSION_COLUMNS, "serial"))
        days = totals_in_force(days, lambda keys: snapshot.read(INTERVAL_DAYS, scope.only(keys), month))
        days = days.select(["quality", "total"]).filter(is_consumption(suffix_codes(days["suffix"])))
        self._add("quality", days, days=1, reads=0, energy=days["total"])
        reads = snapshot.read(READS, scope, columns=_READ)
        reads = reads.take(winning_reads(reads).rows)
        taken = ints(reads["read_date"])
        consumed = (pc.field("direction") != "I") & (pc.field("unit") == "kWh")
        reads = reads.filter((taken >= month.first) & (taken <= month.last)).filter(consumed)
        self._add("quality", reads, days=0, reads=1, energy=reads["quantity"])


def _where(rows: pa.Table, column: str, value: str) -> pa.Table:
    wanted = pc.equal(rows[column], value)
    return rows if pc.all(wanted).as_py() else rows.filter(wanted)
