"""Judges one channel's change of tariff against a policy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from netbill.model.periods import months_before
from netbill.model.text import count
from netbill.specs.policy import Policy, Range, Rule

# Less data than this says too little of a year to refuse a request on, unless it is over the limit as it stands.
DAYS_TO_JUDGE = 90


class TariffSpell(NamedTuple):
    """Days that a channel spends on one tariff: a row of `assignments`, with its columns in order."""

    site: int
    nmi: str
    suffix: str
    first: date
    last: date
    tariff: str
    reassigned: bool | None
    source: str
    source_line: int | None
    time_of_day: str | None = None

    def meets(self, first: date, last: date) -> bool:
        return self.first <= last and first <= self.last


@dataclass(frozen=True)
class Usage:
    """A site's last 12 months."""

    days: int = 0  # with meter data
    kwh: Decimal = Decimal(0)
    kva: Decimal | None = None

    @property
    def yearly_kwh(self) -> Decimal:
        return self.kwh * 365 / self.days if 0 < self.days < 365 else self.kwh


@dataclass(frozen=True)
class Move:
    leaving: str
    joining: str
    first: date
    requested: date
    interval_meter: bool
    history: Sequence[TariffSpell]  # of this channel
    beside: frozenset[str]  # the tariffs of the site's other channels on that day
    earlier: Sequence[date]  # the first days of the channel's other requested changes
    usage: Usage


def breaches(policy: Policy, move: Move) -> Iterator[tuple[Rule, str]]:
    """Yield each rule that the move breaks, and how."""
    metering_only = policy.same_tariff(move.leaving, move.joining)
    for rule in policy.on(move.first).rules:
        binds = move.joining in rule.joining
        if binds and (not metering_only or rule.kind == "backdating") and (how := _breach(rule, move, policy)):
            yield rule, how


def remarks(policy: Policy, move: Move) -> Iterator[str]:
    """Yield what the store cannot decide, for the person who accepts the move."""
    if policy.same_tariff(move.leaving, move.joining):
        return
    for rule in policy.on(move.first).rules:
        if rule.kind == "limit" and move.joining in rule.joining and meter_fits(rule, move.interval_meter):
            if how := outside_limit(rule, move.usage, least_days=1):
                yield f"{how}, which is not enough to refuse it under `{rule.name}`"
            elif move.usage.days < DAYS_TO_JUDGE:
                yield f"{count(move.usage.days, 'day')} of meter data is too little to check `{rule.name}`"
        if rule.kind == "frequency" and move.leaving in rule.leaving:
            for before, after in pairwise(move.history):
                recent = months_before(move.first, rule.months) < after.first < move.first
                if recent and after.first not in move.earlier and not policy.same_tariff(before.tariff, after.tariff):
                    yield f"its change to {after.tariff} on {after.first} is not on record as a request, so is ignored"


def outside_limit(rule: Rule, usage: Usage, *, least_days: int, tolerance: int = 0) -> str | None:
    """Return how the usage is outside a limit, or None. Under `least_days`, only an upper bound passed counts."""
    enough = usage.days >= least_days
    slack = Decimal(tolerance) / 100
    kwh = usage.yearly_kwh if enough else usage.kwh
    basis = f"a year, going by {usage.days} days" if enough and usage.days < 365 else f"in {count(usage.days, 'day')}"
    if rule.yearly_kwh and (side := _side(kwh, rule.yearly_kwh, slack, enough)):
        return f"it used {kwh:,.0f} kWh {basis}, {side} kWh"
    if rule.max_kva and usage.kva is not None and (side := _side(usage.kva, rule.max_kva, slack, enough)):
        return f"its highest demand was {usage.kva:,.1f} kVA, {side} kVA"
    return None


def _side(value: Decimal, bounds: Range, slack: Decimal, enough: bool) -> str | None:
    lower, upper = bounds
    if upper is not None and value >= upper * (1 + slack):
        return f"and the limit is {upper:,}"
    return f"and the least is {lower:,}" if enough and value < lower * (1 - slack) else None


def meter_fits(rule: Rule, interval_meter: bool) -> bool:
    return rule.meter in (None, "interval" if interval_meter else "accumulation")


def _breach(rule: Rule, move: Move, policy: Policy) -> str | None:
    """Return how the move breaks a rule that binds it, or None."""
    match rule.kind:
        case "closed":
            closed = move.leaving in rule.leaving or move.leaving not in policy.network_prices
            return f"{move.joining} is closed to a site on {move.leaving}" if closed else None
        case "within":
            old, new = ({group for group in rule.groups if code in group} for code in (move.leaving, move.joining))
            crosses = old and new and not old & new
            return f"a site on {move.leaving} is not eligible for {move.joining}" if crosses else None
        case "interval_meter":
            return None if move.interval_meter else "the channel is a register of an accumulation meter"
        case "primary":
            others = " and ".join(sorted(move.beside)) or "no other tariff"
            return None if move.beside & rule.primaries else f"the site is on {others}"
        case "limit":
            how = outside_limit(rule, move.usage, least_days=DAYS_TO_JUDGE, tolerance=rule.tolerance)
            return how if meter_fits(rule, move.interval_meter) else None
        case "frequency":
            return _frequency(rule, move) if move.leaving in rule.leaving else None
        case "no_return":
            return _no_return(rule, move, policy)
        case "backdating":
            return _backdating(rule, move)
        case "default":  # it is for `review`, and refuses nothing
            return None
    raise ValueError(f"a `{rule.kind}` rule has no check")


def _frequency(rule: Rule, move: Move) -> str | None:
    near = [day for day in move.earlier if months_before(max(day, move.first), rule.months) < min(day, move.first)]
    if not near:
        return None
    latest = max(near)
    return f"it was reassigned from {latest}, so the next change may start on {_months_after(latest, rule.months)}"


def _months_after(day: date, months: int) -> date:
    """Return the first day that is whole months later: 1 March, a year after 29 February."""
    later = months_before(day, -months)
    return later if later.day == day.day else later + timedelta(1)


def _no_return(rule: Rule, move: Move, policy: Policy) -> str | None:
    since = months_before(move.first, rule.months)
    for spell in reversed(move.history):
        if spell.first < move.first and spell.last >= since and policy.same_tariff(spell.tariff, move.joining):
            return f"it was on {spell.tariff} until {spell.last}"
    return None


def _backdating(rule: Rule, move: Move) -> str | None:
    fitting = (one.days for one in rule.allowances if move.leaving in one.leaving and move.joining in one.joining)
    allowed = max(fitting, default=0)
    late = (move.requested - move.first).days
    if late <= allowed:
        return None
    earliest = move.requested - timedelta(allowed)
    limit = f"may be backdated {count(allowed, 'day')}, to {earliest}" if allowed else "may not be backdated"
    days = count(late, "day")
    return f"that is {days} before the request of {move.requested}, and a change from {move.leaving} {limit}"
