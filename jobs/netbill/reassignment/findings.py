"""What `tariffs review` finds at each site of a scope."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.tabular.values import parse_flag
from netbill.model.arrays import Bools, Ints, bools, encode, ints, max_by, min_by, pick, position, sum_by, texts
from netbill.model.money import QUANTITY, decimals, mul_div
from netbill.model.periods import OPEN_END, Month, day_date
from netbill.model.sites import Scope, nmis_of, suffix_codes
from netbill.model.tables.standing import ASSIGNMENTS, SITES
from netbill.network.stores import book_of
from netbill.network.tariff_books import policy_of
from netbill.rating.channels import is_consumption, is_register
from netbill.rating.power import NO_DEMAND
from netbill.reassignment.defaults import Fit, SiteFacts, SiteFinding, SiteVerdict, judge_defaults
from netbill.reassignment.lifetimes import missing_days
from netbill.reassignment.policy_checks import meter_fits, outside_limit
from netbill.reassignment.usage import Usages, demand_minutes, usage_of
from netbill.specs.policy import Policy, Rule
from netbill.storage.store import Snapshot


class Reviewer:
    """Judges each active site on each of its tariffs: a `pair`, below, is an index of one site on one tariff."""

    def __init__(self, snapshot: Snapshot, scope: Scope, month: Month, least_days: int, horizon: int) -> None:
        self._book = book_of(snapshot)
        self._policy = policy_of(snapshot)
        self._day = month.last
        self._horizon = horizon  # the last day on which a code's absence is reported
        self._least_days = least_days
        sites = snapshot.read(SITES, scope)
        sites = sites.filter(_meets(sites, month.last, month.last) & bools(pc.equal(sites["status"], "A")))
        sites = sites.sort_by("site")
        keys = ints(sites["site"])
        every = snapshot.read(ASSIGNMENTS, scope)
        every = every.filter(np.isin(ints(every["site"]), keys))
        self._rows = every.filter(_meets(every, month.last, horizon))
        code, self._codes = encode(self._rows["tariff"])
        width = max(len(self._codes), 1)
        pairs, self._pair = np.unique(position(keys, ints(self._rows["site"])) * width + code, return_inverse=True)
        site, self._code = np.divmod(pairs, width)
        self._keys = keys[site]
        channels = suffix_codes(self._rows["suffix"])
        in_force = _meets(self._rows, month.last, month.last)
        self._current = self._any(in_force)
        self._consumes = self._any(is_consumption(channels))
        usages = self._measure(snapshot, month)
        self._measured = position(usages.sites, self._keys)
        self._usages = usages
        interval = every.filter(~is_register(suffix_codes(every["suffix"])))
        since = min_by(position(keys, ints(interval["site"])), ints(interval["from"]), len(keys), OPEN_END)
        names = {name for rule in self._policy.rules for name, _ in rule.flags}
        self._facts = SiteFacts(
            self._any(~is_register(channels) & (in_force | ~self._current[self._pair])),
            since[site],
            pick(usages.days, self._measured, 0),
            pick(usages.kwh, self._measured, 0),
            pick(usages.kva, self._measured, NO_DEMAND),
            {name: _flag(sites, name)[site] for name in names},
        )
        self.sites = len(np.unique(site))
        self.unjudged = int((usages.days < least_days).sum())

    def _any(self, of_row: Bools) -> Bools:
        """Return for each pair whether something holds of any of its assignments."""
        return sum_by(self._pair, of_row.astype(np.int64), len(self._code)) > 0

    def _defaults(self, policy: Policy, code: str) -> list[Rule]:
        return policy.defaults(code) if self._is_main(code) else []

    def _is_main(self, code: str) -> bool:
        """Return whether a code is one that has a default: not for controlled load, nor for export."""
        tariff = self._book.tariffs.get(code)
        return not (tariff and (tariff.secondary or tariff.export))

    def _gaps(self, code: str) -> list[tuple[int, int]]:
        tariff = self._book.tariffs.get(code)
        return list(missing_days(tariff, self._day, self._horizon)) if tariff else []

    def _measure(self, snapshot: Snapshot, month: Month) -> Usages:
        """Return the usage of the sites whose size any rule turns on."""
        sized: list[list[Rule]] = []
        for code in self._codes:
            policies = [self._policy.on(day_date(day)) for day in (self._day, *(day for day, _ in self._gaps(code)))]
            rules = [*policies[0].limits(code), *(rule for one in policies for rule in self._defaults(one, code))]
            sized.append([rule for rule in rules if rule.yearly_kwh or rule.max_kva])
        wanted = np.array([bool(rules) for rules in sized], dtype=np.bool_)[self._code]
        minutes = np.array([demand_minutes(rules) for rules in sized], dtype=np.int64)[self._code]
        keys, site = np.unique(self._keys[wanted], return_inverse=True)
        return usage_of(snapshot, self._book, keys, max_by(site, minutes[wanted], len(keys)), month)

    def rows(self) -> pa.Table:
        """Return a row for each finding."""
        none = np.zeros(0, dtype=np.int64)
        found = [self._table(none, [], none)]
        policy = self._policy.on(day_date(self._day))
        for n, code in enumerate(self._codes):
            of_code = self._code == n
            left = of_code & self._current
            for first, last in self._gaps(code):
                stranded = of_code & self._any(_meets(self._rows, first, last))
                found.append(self._stranded(code, np.flatnonzero(stranded), first))
                left &= ~stranded
            for rule in policy.limits(code):
                outside = dict(self._outside(rule, of_code & self._current))
                at = np.array(list(outside), dtype=np.int64)
                verdicts, index = self._judge(code, at, self._day)
                rows = [
                    verdicts[one]._replace(finding=SiteFinding.OUTSIDE_LIMIT, rule=rule.name, detail=how)
                    for one, how in zip(index, outside.values(), strict=True)
                ]
                found.append(self._table(at, rows, np.arange(len(at))))
                left[at] = False
            if self._is_main(code):
                at = np.flatnonzero(left & self._consumes)
                found.append(self._table(at, *self._judge(code, at, self._day)))
        return pa.concat_tables(found)

    def _judge(self, code: str, at: Ints, day: int) -> tuple[list[SiteVerdict], Ints]:
        rules = self._defaults(self._policy.on(day_date(day)), code)
        existing = {one for rule in rules for one in rule.joining if self._book.tariffs[one].on(day)}
        return judge_defaults(code, rules, self._facts.take(at), day, existing, self._least_days)

    def _stranded(self, code: str, at: Ints, day: int) -> pa.Table:
        """Return the rows of sites that are on a code on a day when it does not exist, with that day's default."""
        verdicts, index = self._judge(code, at, day)
        finding = SiteFinding.ENDED if day == self._day else SiteFinding.ENDING
        detail = f"{code} exists only {self._book.tariffs[code].lifetime}"
        return self._table(at, [one._replace(finding=finding, rule=None, detail=detail) for one in verdicts], index)

    def _outside(self, rule: Rule, among: Bools) -> Iterator[tuple[int, str]]:
        """Yield each pair that is outside a limit, and how."""
        bound = among & np.where(self._facts.interval_meter, meter_fits(rule, True), meter_fits(rule, False))
        for pair in np.flatnonzero(bound & _suspect(rule, self._facts)).tolist():
            usage = self._usages.of(self._measured[pair])
            if how := outside_limit(rule, usage, least_days=self._least_days):
                beyond = outside_limit(rule, usage, least_days=self._least_days, tolerance=rule.tolerance)
                yield pair, how if beyond else f"{how}; within the {rule.tolerance}% tolerance"

    def _table(self, at: Ints, verdicts: Sequence[SiteVerdict], index: Ints) -> pa.Table:
        facts, unmeasured = self._facts.take(at), self._measured[at] < 0
        yearly = mul_div(facts.kwh, 365, over=np.clip(facts.days, 1, 365) * QUANTITY)
        worded = ("rule", "detail", "default", "finding", "unknown")
        return pa.table(
            {
                "nmi": nmis_of(self._keys[at]),
                "tariff": texts(self._codes, self._code[at]),
                "days": pa.array(facts.days, mask=unmeasured),
                "yearly_kwh": pa.array(yearly, mask=facts.days == 0),
                "max_kva": decimals(pa.array(mul_div(facts.kva, over=10), mask=facts.kva == NO_DEMAND), 3),
                **{name: texts([getattr(one, name) for one in verdicts], index) for name in worded},
            }
        )


def _meets(rows: pa.Table, first: int, last: int) -> Bools:
    return (ints(rows["from"]) <= last) & (first <= ints(rows["to"]))


def _flag(sites: pa.Table, name: str) -> Ints:
    """Return whether a site value is true, as a `Fit`. One that is blank, or is no flag, is unknown."""
    if name not in sites.column_names:
        return np.full(sites.num_rows, Fit.UNKNOWN, dtype=np.int64)
    index, values = encode(sites[name])
    return np.array([_fit(text) for text in values], dtype=np.int64)[index]


def _fit(text: str) -> Fit:
    try:
        return Fit.YES if parse_flag(text) else Fit.NO
    except ValueError:
        return Fit.UNKNOWN


def _suspect(rule: Rule, facts: SiteFacts) -> Bools:
    """Return which sites are worth a closer look: all but those clearly inside the limit."""
    yearly = facts.kwh * 365 // np.clip(facts.days, 1, 365)
    suspect = np.zeros(len(yearly), dtype=np.bool_)
    for value, bounds in ((yearly, rule.yearly_kwh), (facts.kva, rule.max_kva)):
        if bounds:
            lower, upper = bounds
            suspect |= (value >= 0) & (value < int(lower * QUANTITY))
            suspect |= upper is not None and value >= int(upper * QUANTITY)
    return suspect
