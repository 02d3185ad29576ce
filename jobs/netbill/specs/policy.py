"""A network's rules for changing tariff, with their classes and patterns resolved to codes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from fnmatch import fnmatchcase
from itertools import zip_longest

from netbill.specs.definitions import Definition, Faults, Specs
from netbill.specs.policy_format import RULE_KEYS, PolicyRuleSpec, RuleVersionSpec
from netbill.specs.reading import suggestion
from netbill.specs.versions import Member
from netbill.specs.yaml_tree import Place
from netbill.tariffs.model import Range as Range

Codes = frozenset[str]
_ANY_RULE = ("kind", "says", "source", "since", "until")


@dataclass(frozen=True)
class Allowance:
    leaving: Codes
    joining: Codes
    days: int


@dataclass(frozen=True)
class Rule:
    """One version of a rule for changing tariff. `policy_format` says which kinds read which fields."""

    name: str
    kind: str
    says: str
    source: str
    since: date
    until: date
    joining: Codes
    leaving: Codes
    primaries: Codes
    opt_outs: Codes
    flags: tuple[tuple[str, bool], ...]
    groups: tuple[Codes, ...]
    allowances: tuple[Allowance, ...]
    months: int
    yearly_kwh: Range | None
    max_kva: Range | None
    minutes: int
    tolerance: int
    meter: str | None

    def __str__(self) -> str:
        return f"Rule `{self.name}`: {self.says} ({self.source})"


@dataclass(frozen=True)
class Policy:
    rules: tuple[Rule, ...]  # every version, so a name may repeat
    network_prices: Mapping[str, object]  # equal for codes that differ only in their metering charges

    def on(self, day: date) -> "Policy":
        """Return the policy with only the versions in force on a day."""
        return replace(self, rules=tuple(rule for rule in self.rules if rule.since <= day <= rule.until))

    def limits(self, code: str) -> list[Rule]:
        return [rule for rule in self.rules if rule.kind == "limit" and code in rule.joining]

    def defaults(self, code: str) -> list[Rule]:
        """Return the rules that may give the default of a site on a code."""
        return [rule for rule in self.rules if rule.kind == "default" and code in rule.leaving]

    def same_tariff(self, one: str, other: str) -> bool:
        return self.network_prices.get(one, one) == self.network_prices.get(other, other)


def read_policy(specs: Specs, members: Mapping[str, Member]) -> Policy:
    """Return the rules that the specs leave in force. Raises InputError with every fault."""
    faults, rules = Faults(), []
    for name, definition in specs.policy.items():
        with faults.gathering():
            for version, until in _versions(name, definition):
                _check_keys(name, version)
                if version.kind != "none":
                    rules.append(_rule(name, version, until, definition.origin, members))
    faults.raise_any()
    prices = {
        code: frozenset(item for pricing in member.pricings for part, item in pricing.items if part != "acs") or code
        for code, member in members.items()
    }
    return Policy(tuple(rules), prices)


def _versions(name: str, definition: Definition[PolicyRuleSpec]) -> Iterator[tuple[RuleVersionSpec, date]]:
    """Yield a rule's versions in date order, each with its last day. Refuses two on one day."""
    written = definition.value if isinstance(definition.value, list) else [definition.value]
    if not written:
        raise definition.place.error(f"{name}: the list has no versions; `{{kind: none}}` withdraws a rule")
    versions = sorted(written, key=lambda version: version.since)
    for version, following in zip_longest(versions, versions[1:]):
        if version.until and version.until < version.since:
            raise version.at("until").error(f"{name}: it ends on {version.until}, before it starts on {version.since}")
        if following and following.since <= (version.until or version.since):
            raise following.place.error(
                f"{name}: this version overlaps the one on line {version.place.line}; give it a later `since`"
            )
        yield version, version.until or (following.since - timedelta(1) if following else date.max)


def _check_keys(name: str, rule: RuleVersionSpec) -> None:
    needed, optional = RULE_KEYS[rule.kind]
    given = rule.given()
    unread = [key for key in given if key not in (*_ANY_RULE, *needed, *optional)]
    faults = Faults(rule.at(key).fault(f"{name}: a `{rule.kind}` rule does not take `{key}`") for key in unread)
    needed = needed if rule.kind == "none" else ("says", "source", *needed)
    faults += (rule.place.fault(f"{name}: `{key}` is missing") for key in needed if key not in given)
    if rule.kind == "limit" and not (rule.yearly_kwh or rule.max_kva):
        faults.append(rule.place.fault(f"{name}: a limit needs `yearly_kwh` or `max_kva`"))
    faults.raise_any()


def _rule(name: str, rule: RuleVersionSpec, until: date, origin: str, members: Mapping[str, Member]) -> Rule:
    def chosen(names: list[str] | None, place: Place) -> Codes:
        """Return the codes that these names match, or every code when the key is absent."""
        if names is None:
            return frozenset(members)
        found = {text: _named(text, members) for text in names}
        # A bundled rule may outlive a class that the user's tariffs replace.
        if origin == "user" and (idle := next((text for text, some in found.items() if not some), None)):
            known = {*members, *(member.tariff.tariff_class for member in members.values())}
            raise place.error(f"{name}: no tariff or class matches {idle}{suggestion(idle, known)}")
        return frozenset().union(*found.values())

    return Rule(
        name=name,
        kind=rule.kind,
        says=rule.says,
        source=rule.source,
        since=rule.since,
        until=until,
        joining=chosen(rule.tariffs, rule.at("tariffs")),
        leaving=chosen(rule.leaving, rule.at("from")) - chosen(rule.except_from or [], rule.at("except_from")),
        primaries=chosen(rule.beside, rule.at("with")),
        opt_outs=chosen(list(rule.opt_out), rule.at("opt_out")),
        flags=tuple(rule.where.items()),
        groups=tuple(chosen(group, rule.at("groups")) for group in rule.groups),
        allowances=tuple(
            Allowance(chosen(one.leaving, one.at("from")), chosen(one.tariffs, one.at("tariffs")), one.days)
            for one in rule.allow
        ),
        months=rule.months,
        yearly_kwh=rule.yearly_kwh,
        max_kva=rule.max_kva,
        minutes=rule.minutes,
        tolerance=rule.tolerance,
        meter=rule.meter,
    )


def _named(text: str, members: Mapping[str, Member]) -> list[str]:
    return [code for code, member in members.items() if member.tariff.tariff_class == text or fnmatchcase(code, text)]
