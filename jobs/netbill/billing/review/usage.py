"""Bills and consumption that are out of character, and reads whose dials do not join."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.items import ReviewReason, in_dollars, items, origin
from netbill.billing.review.month import ReviewedMonth
from netbill.model.arrays import Bools, Ints, Values, bools, dates, ints, max_by, min_by, position, sum_by
from netbill.model.codes import SiteOutcome
from netbill.model.money import QUANTITY_PLACES, mul_div
from netbill.model.periods import OPEN_END
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.quality.usual_bills import earlier_months
from netbill.rating.channels import is_consumption
from netbill.rating.versions import winning_days, winning_reads
from netbill.render.csv_text import fixed
from netbill.storage.store import Snapshot

_USE = ["site", "from", "to", "energy"]
_DAY = ("site", "suffix", "date", "total", "digest", "quality", "updated")
_NUMBER = r"^\+?(\d+\.?\d*|\.\d+)$"


def unusual_bills(reviewed: ReviewedMonth) -> pa.Table:
    """Return an item for each bill that is far from what the site's earlier daily cost would give."""
    bills = reviewed.bills
    at = bills.unusual
    return items(
        ReviewReason.UNUSUAL_BILL,
        reviewed.keys[at],
        *(in_dollars(bills.amount[at]), " for ", pa.array(bills.days[at]), " day(s), where its daily cost in the "),
        *("four months before would give ", in_dollars(bills.usual[at])),
    )


def zero_use(reviewed: ReviewedMonth) -> pa.Table:
    """Return an item for each site that is billed for no consumption at all, and had some in the months before."""
    billed = _billed(reviewed.accounts)
    site = position(reviewed.keys, ints(billed["site"]))
    used = sum_by(site, ints(billed["energy"]) != 0, len(reviewed.keys))
    idle = billed.filter(used[site] == 0)
    scope = reviewed.scope.only(ints(idle["site"]))
    before = pa.concat_tables(_billed(reviewed.accounts_of(month, scope)) for month in earlier_months(reviewed.month))
    never_billed = scope.only(np.setdiff1d(ints(idle["site"]), ints(before["site"])))
    before = pa.concat_tables([before, _metered_before(reviewed, never_billed)])
    before = before.filter(ints(before["energy"]) > 0)
    keys, site = np.unique(ints(before["site"]), return_inverse=True)
    energy = mul_div(sum_by(site, ints(before["energy"]), len(keys)), over=10 ** (QUANTITY_PLACES - 3))
    return items(
        ReviewReason.ZERO_USE,
        keys,
        *("0 kWh", *_period(keys, idle), ", after ", fixed(energy, 3), " kWh", *_period(keys, before)),
    )


def _billed(accounts: pa.Table) -> pa.Table:
    return accounts.select(_USE).filter(pc.equal(accounts["outcome"], SiteOutcome.BILLED))


def _metered_before(reviewed: ReviewedMonth, scope: Scope) -> pa.Table:
    """Return the consumption in last month's interval data and in recent reads, for sites with no earlier bill."""
    month = reviewed.month
    days = reviewed.snapshot.read(INTERVAL_DAYS, scope, month - 1, _DAY)
    days = days.take(winning_days(days).rows)
    days = days.filter(is_consumption(suffix_codes(days["suffix"])))
    reads = _reads_in_force(reviewed.snapshot, scope)
    taken = ints(reads["read_date"])
    reads = reads.filter((taken >= earlier_months(month)[0].first) & (taken < month.first))
    reads = reads.filter((pc.field("direction") != "I") & (pc.field("unit") == "kWh"))
    return pa.concat_tables(
        [
            pa.table([days["site"], days["date"], days["date"], days["total"]], _USE),
            pa.table([reads["site"], reads["from"], dates(ints(reads["read_date"]) - 1), reads["quantity"]], _USE),
        ]
    )


def _period(keys: Ints, rows: pa.Table) -> tuple[Values | str, ...]:
    """Return the wording of the days that each site's rows span."""
    rows = rows.filter(position(keys, ints(rows["site"])) >= 0)
    site = position(keys, ints(rows["site"]))
    first, last = min_by(site, ints(rows["from"]), len(keys), OPEN_END), max_by(site, ints(rows["to"]), len(keys))
    return " from ", dates(first), " to ", dates(last)


def unjoined_dials(reviewed: ReviewedMonth) -> pa.Table:
    """Return an item for each site with a read in the month that does not start where the meter's last one ended."""
    reads = _reads_in_force(reviewed.snapshot, reviewed.scope)
    site, suffix, taken = ints(reads["site"]), suffix_codes(reads["suffix"]), ints(reads["read_date"])
    follows = (site[1:] == site[:-1]) & (suffix[1:] == suffix[:-1]) & (ints(reads["from"])[1:] == taken[:-1])
    follows &= (taken[1:] >= reviewed.month.first) & (taken[1:] <= reviewed.month.last)
    at = np.flatnonzero(follows & bools(pc.not_equal(reads["current_read"][:-1], reads["previous_read"][1:])))
    one, other = reads.take(at), reads.take(at + 1)
    apart = bools(pc.not_equal(_dial(one["current_read"]), _dial(other["previous_read"]))) & _same_meter(one, other)
    one, other = one.filter(apart), other.filter(apart)
    return items(
        ReviewReason.DIALS_DO_NOT_JOIN,
        ints(one["site"]),
        *("register ", one["suffix"], " was read as ", one["current_read"], " on ", one["read_date"]),
        *(" (", origin(one), "), but its next read starts from ", other["previous_read"], " (", origin(other), ")"),
    )


def _reads_in_force(snapshot: Snapshot, scope: Scope) -> pa.Table:
    """Return them in order of site, suffix and date, without those that tie and disagree."""
    reads = snapshot.read(READS, scope)
    winners = winning_reads(reads)
    return reads.take(winners.rows[winners.rivals < 0])


def _dial(texts: Values) -> Values:
    """Return each dial's number, or null if it is not one. A dial has at most 15 digits, which a float holds."""
    texts = pc.utf8_trim_whitespace(texts)
    return pc.if_else(pc.match_substring_regex(texts, _NUMBER), texts, None).cast(pa.float64())


def _same_meter(one: pa.Table, other: pa.Table) -> Bools:
    return bools(pc.equal(*(pc.utf8_upper(pc.fill_null(reads["serial"], "")) for reads in (one, other))))
