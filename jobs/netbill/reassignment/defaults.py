"""The default tariff that a site's meter and size call for, and whether the site is on it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints, groups
from netbill.model.money import QUANTITY
from netbill.model.periods import day_date, day_number, months_before
from netbill.model.text import count
from netbill.rating.power import NO_DEMAND
from netbill.reassignment.policy_checks import meter_fits
from netbill.specs.policy import Range, Rule


class Fit(IntEnum):
    """Whether a site meets a condition."""

    NO = 0
    UNKNOWN = 1
    YES = 2


class SiteFinding(StrEnum):
    ENDED = "code_ended"
    ENDING = "code_ending"
    OUTSIDE_LIMIT = "outside_limit"
    OFF_DEFAULT = "off_default"
    MAYBE_OFF = "maybe_off_default"  # unless an unknown fact puts it under no rule
    UNDECIDED = "undecided"  # its tariff is right or wrong by an unknown fact
    NEW_METER = "new_meter"
    OPTED_OUT = "opted_out"
    ON_DEFAULT = "on_default"
    NO_DEFAULT = "no_default"


@dataclass(frozen=True)
class SiteFacts:
    """What is known of some sites, each on one tariff. Quantities are in 0.0001."""

    interval_meter: Bools
    interval_since: Ints  # the first day that an interval channel was assigned
    days: Ints
    kwh: Ints
    kva: Ints
    flags: Mapping[str, Ints]  # of `Fit`: whether each is true

    def take(self, at: Ints) -> "SiteFacts":
        flags = {name: values[at] for name, values in self.flags.items()}
        return SiteFacts(
            self.interval_meter[at], self.interval_since[at], self.days[at], self.kwh[at], self.kva[at], flags
        )


class SiteVerdict(NamedTuple):
    finding: SiteFinding
    default: str | None = None
    unknown: str | None = None  # the facts that would settle it
    rule: str | None = None
    detail: str | None = None


def judge_defaults(
    code: str, rules: Sequence[Rule], facts: SiteFacts, day: int, existing: Collection[str], least_days: int
) -> tuple[list[SiteVerdict], Ints]:
    """Return the distinct verdicts on one code's sites under its `default` rules, and the index of each site's."""
    fits = [dict(_conditions(rule, facts, least_days)) for rule in rules]
    recent = [facts.interval_since > day_number(months_before(day_date(day), rule.months)) for rule in rules]
    alike, _ = groups(facts.interval_meter, *recent, *(fit for by_fact in fits for fit in by_fact.values()))
    _, examples, index = np.unique(alike, return_index=True, return_inverse=True)
    verdicts = []
    for n in examples:
        possible = [
            _Candidate(
                rule, [fact for fact, fit in by_fact.items() if fit[n] == Fit.UNKNOWN], bool(new[n] and rule.months)
            )
            for rule, by_fact, new in zip(rules, fits, recent, strict=True)
            if all(fit[n] != Fit.NO for fit in by_fact.values())
        ]
        verdicts.append(_verdict(code, possible, existing))
    return verdicts, index


def _conditions(rule: Rule, facts: SiteFacts, least_days: int) -> Iterator[tuple[str, Ints]]:
    """Yield each fact that a rule turns on, and how each site fits it."""
    meter = np.where(facts.interval_meter, meter_fits(rule, True), meter_fits(rule, False))
    yield "meter", np.where(meter, Fit.YES, Fit.NO)
    enough = facts.days >= least_days
    if rule.yearly_kwh:
        yearly = np.where(enough, facts.kwh * 365 // np.clip(facts.days, 1, 365), facts.kwh)
        yield "yearly_kwh", _within(yearly, rule.yearly_kwh, enough)
    if rule.max_kva:
        yield "max_kva", _within(facts.kva, rule.max_kva, enough & (facts.kva != NO_DEMAND))
    for name, wanted in rule.flags:
        yield name, facts.flags[name] if wanted else Fit.YES - facts.flags[name]


def _within(value: Ints, bounds: Range, known: Bools) -> Ints:
    """Return whether values are in a range. One that is not known may yet be higher, but not lower."""
    lower, upper = bounds
    reached = np.maximum(value, 0) >= int(lower * QUANTITY)
    if upper is None:
        return np.where(reached, Fit.YES, np.where(known, Fit.NO, Fit.UNKNOWN))
    passed = value >= int(upper * QUANTITY)
    return np.select([passed, ~known, reached], [Fit.NO, Fit.UNKNOWN, Fit.YES], Fit.NO)


class _Candidate(NamedTuple):
    """A rule that a site fits, or may."""

    rule: Rule
    unknown: list[str]
    in_grace: bool

    def finding(self, code: str) -> SiteFinding:
        if code in self.rule.joining:
            return SiteFinding.ON_DEFAULT
        if code in self.rule.opt_outs:
            return SiteFinding.OPTED_OUT
        return SiteFinding.NEW_METER if self.in_grace else SiteFinding.OFF_DEFAULT


def _verdict(code: str, possible: Sequence[_Candidate], existing: Collection[str]) -> SiteVerdict:
    possible = [one for one in possible if not one.unknown] or possible
    if not possible:
        return SiteVerdict(SiteFinding.NO_DEFAULT)
    findings = {one.finding(code) for one in possible}
    unknown = list(dict.fromkeys(fact for one in possible for fact in one.unknown))
    if len(findings) > 1 and findings & {SiteFinding.OFF_DEFAULT, SiteFinding.NEW_METER}:
        finding = SiteFinding.UNDECIDED
    else:
        finding = min(findings, key=list(SiteFinding).index)
    wanted = {pair for one in possible for pair in one.rule.flags}
    if finding is SiteFinding.OFF_DEFAULT and not all({(fact, True), (fact, False)} <= wanted for fact in unknown):
        finding = SiteFinding.MAYBE_OFF
    codes = (each for one in possible for each in sorted(one.rule.joining) if each in existing)
    default = " or ".join(dict.fromkeys(codes))
    details = [one.rule.says for one in possible] if finding in (SiteFinding.OFF_DEFAULT, SiteFinding.MAYBE_OFF) else []
    if finding is SiteFinding.NEW_METER:
        months = count(max(one.rule.months for one in possible), "month")
        details.append(
            f"It may stay for {months} after its meter was replaced, unless the customer asked for the meter"
        )
    if unknown:
        details.append(f"Not known: {', '.join(unknown)}")
    names = " ".join(one.rule.name for one in possible)
    return SiteVerdict(finding, default or None, " ".join(unknown) or None, names, ". ".join(details) or None)
