"""Judges one channel's change of tariff against a policy."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from netbill.model.periods import months_before
from netbill.model.text import count
from netbill.specs.policy import Policy, Range, Rule

# Less data than this says too little of a year to refuse a request on, unless it is over the limit as it stands.
DAYS_TO_JUDGE = 90


@dataclass(frozen=True)
class Spell:
    """Days that a channel spent on one tariff."""

    first: date
    last: date
    tariff: str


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
    history: Sequence[Spell]  # of this channel
    beside: frozenset[str]  # the tariffs of the site's other channels on that day
    earlier: Sequence[date]  # the first days of the channel's other requested changes
    usage: Usage


def breaches(policy: Policy, move: Move) -> Iterator[tuple[Rule, str]]:
    """Each rule that the move breaks, and how."""
    metering_only = policy.same_tariff(move.leaving, move.joining)
    for rule in policy.rules:
        binds = move.first >= rule.since and move.joining in rule.joining
        if (
            binds
            and (not metering_only or rule.kind == "backdating")
            and (how := _CHECKS[rule.kind](rule, move, policy))
        ):
            yield rule, how


def remarks(policy: Policy, move: Move) -> Iterator[str]:
    """What the store cannot decide, for the person who accepts the move."""
    if policy.same_tariff(move.leaving, move.joining):
        return
    for rule in policy.rules:
        if rule.kind == "limit" and move.joining in rule.joining and meter_fits(rule, move.interval_meter):
            if how := outside_limit(rule, move.usage, least_days=1):
                yield f"{how}, which is not enough to refuse it under `{rule.name}`"
            elif move.usage.days < DAYS_TO_JUDGE:
                yield f"{count(move.usage.days, 'day')} of meter data is too little to check `{rule.name}`"
        if rule.kind == "frequency" and move.leaving in rule.leaving:
            for before, after in zip(move.history, move.history[1:], strict=False):
                recent = months_before(move.first, rule.months) < after.first < move.first
                if recent and after.first not in move.earlier and not policy.same_tariff(before.tariff, after.tariff):
                    yield f"its change to {after.tariff} on {after.first} is not on record as a request, so is ignored"


def outside_limit(rule: Rule, usage: Usage, *, least_days: int, tolerance: int = 0) -> str | None:
    """With fewer days than `least_days`, only what has already passed an upper bound counts."""
    enough, slack = usage.days >= least_days, Decimal(tolerance) / 100
    kwh = usage.yearly_kwh if enough else usage.kwh
    basis = (
        f" in {count(usage.days, 'day')}" if not enough or usage.days >= 365 else f" a year, going by {usage.days} days"
    )
    if rule.yearly_kwh and (side := _side(kwh, rule.yearly_kwh, slack, enough)):
        return f"it used {kwh:,.0f} kWh{basis}, {side} kWh"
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


def _closed(rule: Rule, move: Move, policy: Policy) -> str | None:
    closed = move.leaving in rule.leaving or move.leaving not in policy.network_prices
    return f"{move.joining} is closed to a site on {move.leaving}" if closed else None


def _within(rule: Rule, move: Move, _: Policy) -> str | None:
    old, new = ({group for group in rule.groups if code in group} for code in (move.leaving, move.joining))
    return f"a site on {move.leaving} is not eligible for {move.joining}" if old and new and not old & new else None


def _interval_meter(_: Rule, move: Move, __: Policy) -> str | None:
    return None if move.interval_meter else "the channel is a register of an accumulation meter"


def _primary(rule: Rule, move: Move, _: Policy) -> str | None:
    others = " and ".join(sorted(move.beside)) or "no other tariff"
    return None if move.beside & rule.primaries else f"the site is on {others}"


def _limit(rule: Rule, move: Move, _: Policy) -> str | None:
    if not meter_fits(rule, move.interval_meter):
        return None
    return outside_limit(rule, move.usage, least_days=DAYS_TO_JUDGE, tolerance=rule.tolerance)


def _frequency(rule: Rule, move: Move, _: Policy) -> str | None:
    near = [day for day in move.earlier if months_before(max(day, move.first), rule.months) < min(day, move.first)]
    if not near or move.leaving not in rule.leaving:
        return None
    return (
        f"it was reassigned from {max(near)}, so the next change may start on {_months_after(max(near), rule.months)}"
    )


def _months_after(day: date, months: int) -> date:
    """The first day that is whole months later: 1 March, a year after 29 February."""
    later = months_before(day, -months)
    return later if later.day == day.day else date.fromordinal(later.toordinal() + 1)


def _no_return(rule: Rule, move: Move, policy: Policy) -> str | None:
    since = months_before(move.first, rule.months)
    for spell in reversed(move.history):
        if spell.first < move.first and spell.last >= since and policy.same_tariff(spell.tariff, move.joining):
            return f"it was on {spell.tariff} until {spell.last}"
    return None


def _backdating(rule: Rule, move: Move, _: Policy) -> str | None:
    fitting = (one.days for one in rule.allowances if move.leaving in one.leaving and move.joining in one.joining)
    late, allowed = (move.requested - move.first).days, max(fitting, default=0)
    if late <= allowed:
        return None
    earliest = date.fromordinal(move.requested.toordinal() - allowed)
    limit = f"may be backdated {count(allowed, 'day')}, to {earliest}" if allowed else "may not be backdated"
    return (
        f"that is {count(late, 'day')} before the request of {move.requested}, and a change from {move.leaving} {limit}"
    )


_CHECKS: dict[str, Callable[[Rule, Move, Policy], str | None]] = {
    "closed": _closed,
    "within": _within,
    "interval_meter": _interval_meter,
    "primary": _primary,
    "limit": _limit,
    "frequency": _frequency,
    "no_return": _no_return,
    "backdating": _backdating,
}
