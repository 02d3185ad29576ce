"""Days about the cutover that neither the earlier system nor netbill may have billed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.items import REVIEW_ITEMS, ReviewReason, items, origin
from netbill.billing.review.month import ReviewedMonth
from netbill.ledger.reading import issued_months
from netbill.model.arrays import Ints, Values, bools, dated_key, dates, ints, min_by, pick, position, sum_by, texts
from netbill.model.codes import Exclusion
from netbill.model.money import QUANTITY_PLACES
from netbill.model.periods import OPEN_END, Month, day_number
from netbill.model.settings import Settings
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.meter import READS
from netbill.model.tables.standing import ASSIGNMENTS, SERVICES, SITES, SUNDRIES
from netbill.quality.control import among
from netbill.quality.spans import Spans
from netbill.rating.channels import is_consumption, is_register
from netbill.rating.cutover import Cutover
from netbill.rating.versions import winning_reads
from netbill.render.csv_text import fixed
from netbill.storage.store import Snapshot

_REMEDIES = (
    "if it billed only to the read before, give the site `billed_to` ",
    "if it billed only to the read before, change `billed_to` to ",
)


class _Sites:
    """A scope's rows of the sites table, and their cutover."""

    def __init__(self, snapshot: Snapshot, scope: Scope) -> None:
        starts = Settings.of(snapshot.settings).billing_starts
        self.rows = snapshot.read(SITES, scope)
        self.keys = np.unique(ints(self.rows["site"]))
        self.cutover = Cutover(self.rows, self.keys, day_number(starts) if starts else None)
        self.stated = scope.only(self.keys[self.cutover.given])

    def index(self, rows: pa.Table) -> Ints:
        return position(self.keys, ints(rows["site"]))

    def starts(self, rows: pa.Table) -> Ints:
        return pick(self.cutover.starts, self.index(rows), 0)


def cutover_items(reviewed: ReviewedMonth) -> pa.Table:
    """Return an item for each site with days that may have been lost between the two systems."""
    snapshot, month = reviewed.snapshot, reviewed.month
    sites = _Sites(snapshot, reviewed.scope)
    keys, first = _first_unrun(snapshot, sites, month)
    unrun = items(
        ReviewReason.MONTH_NOT_RUN,
        keys,
        *("it has something to bill after its `billed_to` in ", _month_of(first), ", which has not been issued"),
        "; run that month, and any others since",
    )
    return pa.concat_tables([_straddling_reads(reviewed, sites), _unlisted_days(reviewed, sites), unrun])


def months_not_run(snapshot: Snapshot, scope: Scope, month: Month) -> Ints:
    """Return for each site with something to bill in an earlier month that is not issued, the first such day."""
    return _first_unrun(snapshot, _Sites(snapshot, scope), month)[1]


def _straddling_reads(reviewed: ReviewedMonth, sites: _Sites) -> pa.Table:
    """Return an item for each site with a read of the month whose first days are left to the earlier system."""
    month, left = reviewed.month, reviewed.excluded(Exclusion.BEFORE_BILLING_STARTS)
    if not left.num_rows:
        return REVIEW_ITEMS.empty()
    reads = _consumption_reads(reviewed.snapshot, reviewed.scope.only(ints(left["site"])))
    first, date, starts = ints(reads["from"]), ints(reads["read_date"]), sites.starts(reads)
    # Under `billed_to`, a read that ends on that day is known to be the earlier system's last.
    given = pick(sites.cutover.given, sites.index(reads), False)
    reads = reads.filter((first < starts) & (date >= starts + given) & (date >= month.first) & (date <= month.last))
    reads = reads.sort_by([("from", "ascending"), ("suffix", "ascending")])
    site, first, starts = sites.index(reads), ints(reads["from"]), sites.starts(reads)

    def days_of(rows: pa.Table, end: Ints) -> Spans:
        channel = (sites.index(rows) << 16) + suffix_codes(rows["suffix"])
        return Spans(dated_key(channel, ints(rows["from"])), dated_key(channel, end))

    left = left.filter(sites.index(left) >= 0)
    left = left.filter(days_of(left, ints(left["to"]) + 1).within(days_of(reads, starts)))
    energy = sum_by(sites.index(left), ints(left["energy"]), len(sites.keys))[site]
    return items(
        ReviewReason.READ_ACROSS_CUTOVER,
        ints(reads["site"]),
        *(_in_kwh(energy), " kWh and ", pa.array(starts - first), " day(s), from ", dates(first), " to "),
        *(dates(starts - 1), ", of the read of ", reads["read_date"], " (", origin(reads)),
        *(") are left to the earlier system; ", texts(_REMEDIES, sites.cutover.given[site] * 1), dates(first - 1)),
    )


def _unlisted_days(reviewed: ReviewedMonth, sites: _Sites) -> pa.Table:
    """Return an item for each site whose standing data begins in the month, but not straight after `billed_to`."""
    month, count, starts = reviewed.month, len(sites.keys), sites.cutover.starts
    assigned = reviewed.snapshot.read(ASSIGNMENTS, sites.stated, columns=("site", "from"))
    begins = np.maximum(
        sites.cutover.listed_from, min_by(sites.index(assigned), ints(assigned["from"]), count, OPEN_END)
    )
    shown_on = np.maximum(begins, min([month, *issued_months(reviewed.snapshot)]).first)
    at = np.flatnonzero(sites.cutover.given & (begins > starts) & (shown_on >= month.first) & (shown_on <= month.last))
    return items(
        ReviewReason.GAP_AFTER_BILLED_TO,
        sites.keys[at],
        *("it has no site row or no tariff from ", dates(starts[at]), " to ", dates(begins[at] - 1)),
        ", after its `billed_to`; start both on the first of those days, or correct `billed_to`",
    )


def _first_unrun(snapshot: Snapshot, sites: _Sites, month: Month) -> tuple[Ints, Ints]:
    """Return the sites with days, reads or one-offs after `billed_to` in unissued earlier months, and the first day."""
    earliest, issued = int(sites.cutover.starts[sites.cutover.given].min(initial=month.first)), issued_months(snapshot)
    unrun = [one for one in Month.of(earliest).through(month - 1) if one not in issued]
    if not unrun:
        return sites.keys[:0], sites.keys[:0]
    reads = _consumption_reads(snapshot, sites.stated)
    services = snapshot.read(SERVICES, sites.stated)
    dated = [
        (reads.filter(ints(reads["read_date"]) > sites.starts(reads)), "read_date"),
        (services.filter(ints(services["quantity"]) != 0), "date"),
        (snapshot.read(SUNDRIES, sites.stated), "date"),
    ]
    days = [dated_key(sites.index(rows), ints(rows[name], null=0)) for rows, name in dated]
    assigned = snapshot.read(ASSIGNMENTS, sites.stated, columns=("site", "suffix", "from", "to"))
    assigned = assigned.filter(~is_register(suffix_codes(assigned["suffix"])))
    active = ~among(sites.rows["status"], "D", "X")
    if "embedded_child" in sites.rows.column_names:
        active &= bools(sites.rows["embedded_child"].is_null())
    metered = Spans.of(sites.index(assigned), assigned) & Spans.of(sites.index(sites.rows), sites.rows)[active]
    due = Spans.joined([metered, *(Spans(day, day + 1) for day in days)])
    due = Spans(np.maximum(due.start, dated_key(due.owner, sites.cutover.starts[due.owner])), due.end)
    first = np.full(len(sites.keys), OPEN_END)
    for one in reversed(unrun):
        first[due.owner[due.clipped(one.first, one.last).days > 0]] = one.first
    return sites.keys[first < OPEN_END], first[first < OPEN_END]


def _consumption_reads(snapshot: Snapshot, scope: Scope) -> pa.Table:
    reads = snapshot.read(READS, scope)
    reads = reads.filter(among(reads["unit"], "kWh"))
    reads = reads.take(winning_reads(reads).rows)
    return reads.filter(is_consumption(suffix_codes(reads["suffix"])) & ~among(reads["direction"], "I"))


def _month_of(days: Ints) -> Values:
    return pc.utf8_slice_codeunits(dates(days).cast(pa.string()), 0, len("YYYY-MM"))


def _in_kwh(energy: Ints) -> Values:
    return pc.utf8_rtrim(pc.utf8_rtrim(fixed(energy, QUANTITY_PLACES), "0"), ".")
