"""Lists the sites whose last 12 months put them outside their tariff's limits."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TypedDict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.model.arrays import Bools, bools, encode, ints, listed, max_by, position, run_starts
from netbill.model.errors import NetbillError
from netbill.model.money import QUANTITY
from netbill.model.periods import Month, day_date
from netbill.model.sites import Scope, nmis_of, suffix_codes
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.standing import ASSIGNMENTS, SITES
from netbill.network.stores import as_if_updated, book_of
from netbill.network.tariff_books import policy_of
from netbill.rating.channels import is_register
from netbill.reassignment.policy_checks import meter_fits, outside_limit
from netbill.reassignment.usage import MONTHS, Usages, demand_minutes, usage_of
from netbill.specs.policy import Rule
from netbill.storage.store import Snapshot, Store


class OutsideLimit(TypedDict):
    nmi: str
    tariff: str
    days: int
    yearly_kwh: int
    max_kva: Decimal | None
    rule: str
    detail: str


COLUMNS = tuple(OutsideLimit.__annotations__)
LEAST_DAYS = 28
_ROWS_IN_TASK = 100_000  # of one month, whose intervals may all be read
_SMALL = 1_000_000


@dataclass(frozen=True)
class Review:
    month: Month  # the last of the 12
    sites: int  # on a tariff that has limits
    unjudged: int  # of those, with too little meter data
    outside: list[OutsideLimit]


def review(
    store: Store,
    month: Month | None = None,
    engine: Engine = LOOP,
    *,
    least_days: int = LEAST_DAYS,
    specs: Path | None = None,
) -> Review:
    """Review the 12 months to `month`, or to the latest with meter data, on its last day's tariffs. Commits nothing."""
    with as_if_updated(store, specs) if specs else nullcontext(store.snapshot()) as snapshot:
        month = month or _latest_month(snapshot)
        if not any(rule.kind == "limit" for rule in policy_of(snapshot).rules):
            return Review(month, 0, 0, [])
        year = (month - (MONTHS - 1)).through(month)
        rows = [sum(part.rows for part in snapshot.parts(INTERVAL_DAYS, one)) for one in year]
        rows += [sum(part.rows for part in snapshot.parts(table)) for table in (READS, ASSIGNMENTS)]
        task = partial(_review_scope, snapshot, month, least_days)
        found = engine.map(task, Scope.split(max(rows) // _ROWS_IN_TASK + 1), "review", small=sum(rows) < _SMALL)
    outside = sorted((row for one in found for row in one.outside), key=lambda row: (row["nmi"], row["tariff"]))
    return Review(month, sum(one.sites for one in found), sum(one.unjudged for one in found), outside)


def _latest_month(snapshot: Snapshot) -> Month:
    days = [part.days[1] for part in snapshot.parts(INTERVAL_DAYS) if part.days]
    days += [part.days[1] - 1 for part in snapshot.parts(READS) if part.days]
    if not days:
        raise NetbillError(f"{snapshot.folder.url}: no meter data to review; load some first")
    return Month.of(max(days))


def _in_force(rows: pa.Table, day: int) -> pa.Table:
    return rows.filter((ints(rows["from"]) <= day) & (day <= ints(rows["to"])))


def _review_scope(snapshot: Snapshot, month: Month, least_days: int, scope: Scope) -> Review:
    policy = policy_of(snapshot).on(day_date(month.last))
    channels = _in_force(snapshot.read(ASSIGNMENTS, scope), month.last)
    sites = _in_force(snapshot.read(SITES, scope, columns=("site", "from", "to", "status")), month.last)
    active = ints(sites["site"])[bools(pc.equal(sites["status"], "A"))]
    code, codes = encode(channels["tariff"])
    limited = np.array([bool(policy.limits(text)) for text in codes], dtype=np.bool_)
    wanted = np.flatnonzero(limited[code] & np.isin(ints(channels["site"]), active))
    code = code[wanted]
    keys, site = np.unique(ints(channels["site"])[wanted], return_inverse=True)
    minutes = np.array([demand_minutes(policy, text) for text in codes], dtype=np.int64)
    usages = usage_of(snapshot, book_of(snapshot), keys, max_by(site, minutes[code], len(keys)), month)
    order = np.lexsort((code, site))
    judged = channels.take(wanted[order[run_starts(site[order], code[order])]])  # one for each site and tariff
    rules = (rule for rule in policy.rules if rule.kind == "limit")
    outside = [row for rule in rules for row in _outside(rule, usages, judged, least_days)]
    return Review(month, len(keys), int((usages.days < least_days).sum()), outside)


def _outside(rule: Rule, usages: Usages, channels: pa.Table, least_days: int) -> Iterator[OutsideLimit]:
    site = position(usages.sites, ints(channels["site"]))
    code, codes = encode(channels["tariff"])
    bound = np.array([text in rule.joining for text in codes], dtype=np.bool_)[code]
    bound &= np.where(is_register(suffix_codes(channels["suffix"])), meter_fits(rule, False), meter_fits(rule, True))
    at = np.flatnonzero(bound & _suspect(rule, usages)[site])
    for n, nmi in zip(at, listed(nmis_of(usages.sites[site[at]])), strict=True):
        usage = usages.of(site[n])
        if how := outside_limit(rule, usage, least_days=least_days):
            if not outside_limit(rule, usage, least_days=least_days, tolerance=rule.tolerance):
                how += f"; within the {rule.tolerance}% tolerance"
            kwh = round(usage.yearly_kwh)
            kva = None if usage.kva is None else round(usage.kva, 3)
            yield OutsideLimit(
                nmi=nmi, tariff=codes[code[n]], days=usage.days, yearly_kwh=kwh, max_kva=kva, rule=rule.name, detail=how
            )


def _suspect(rule: Rule, usages: Usages) -> Bools:
    """Return which sites are worth a closer look: all but those clearly inside the limit."""
    yearly = usages.kwh * 365 // np.clip(usages.days, 1, 365)
    suspect = np.zeros(len(yearly), dtype=np.bool_)
    for value, bounds in ((yearly, rule.yearly_kwh), (usages.kva, rule.max_kva)):
        if bounds:
            lower, upper = bounds
            suspect |= (value >= 0) & (value < int(lower * QUANTITY))
            suspect |= upper is not None and value >= int(upper * QUANTITY)
    return suspect
