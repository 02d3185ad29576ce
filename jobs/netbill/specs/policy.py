"""A network's rules for changing tariff, with their classes and patterns resolved to codes."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fnmatch import fnmatchcase

from netbill.specs.definitions import Definition, Faults, Specs
from netbill.specs.families import Member
from netbill.specs.policy_format import RULE_KEYS
from netbill.specs.shapes import Entry, suggestion

Codes = frozenset[str]
Range = tuple[Decimal, Decimal | None]
_ANY_RULE = ("kind", "says", "source", "since")


@dataclass(frozen=True)
class Allowance:
    leaving: Codes
    joining: Codes
    days: int


@dataclass(frozen=True)
class Rule:
    """`policy_format` says which kinds read which fields."""

    name: str
    kind: str
    says: str
    source: str
    since: date
    joining: Codes
    leaving: Codes
    primaries: Codes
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
    rules: tuple[Rule, ...]
    network_prices: Mapping[str, object]  # equal for codes that differ only in their metering charges

    def limits(self, code: str) -> list[Rule]:
        return [rule for rule in self.rules if rule.kind == "limit" and code in rule.joining]

    def same_tariff(self, one: str, other: str) -> bool:
        return self.network_prices.get(one, one) == self.network_prices.get(other, other)


def read_policy(specs: Specs, members: Mapping[str, Member]) -> Policy:
    """Raises InputError with every fault."""
    faults, rules = Faults(), []
    for name, definition in specs.sections["policy"].items():
        with faults.gathering():
            _check_keys(name, definition.value)
            if definition.value["kind"] != "none":
                rules.append(_rule(name, definition, members))
    faults.raise_any()
    prices = {
        code: frozenset(item for pricing in member.pricings for part, item in pricing.items if part != "acs") or code
        for code, member in members.items()
    }
    return Policy(tuple(rules), prices)


def _check_keys(name: str, entry: Entry) -> None:
    kind = entry["kind"]
    needed, optional = RULE_KEYS[kind]
    unread = [key for key in entry if key not in (*_ANY_RULE, *needed, *optional)]
    faults = Faults(entry.at(key).fault(f"{name}: a `{kind}` rule does not take `{key}`") for key in unread)
    needed = needed if kind == "none" else ("says", "source", *needed)
    faults += (entry.place.fault(f"{name}: `{key}` is missing") for key in needed if key not in entry)
    if kind == "limit" and not {"yearly_kwh", "max_kva"} & entry.keys():
        faults.append(entry.place.fault(f"{name}: a limit needs `yearly_kwh` or `max_kva`"))
    faults.raise_any()


def _rule(name: str, definition: Definition, members: Mapping[str, Member]) -> Rule:
    rule: Entry = definition.value

    def chosen(entry: Entry, key: str, names: list[str] | None = None) -> Codes:
        """Every code when the key is absent."""
        if key not in entry:
            return frozenset(members)
        found = {text: _named(text, members) for text in (entry[key] if names is None else names)}
        # A bundled rule may outlive a class that the user's tariffs replace.
        if definition.origin == "user" and (idle := next((text for text, some in found.items() if not some), None)):
            known = {*members, *(member.tariff.tariff_class for member in members.values())}
            raise entry.at(key).error(f"{name}: no tariff or class matches {idle}{suggestion(idle, known)}")
        return frozenset().union(*found.values())

    return Rule(
        name=name,
        kind=rule["kind"],
        says=rule["says"],
        source=rule["source"],
        since=rule.get("since", date.min),
        joining=chosen(rule, "tariffs"),
        leaving=frozenset(members) - chosen(rule, "except_from") if "except_from" in rule else chosen(rule, "from"),
        primaries=chosen(rule, "with"),
        groups=tuple(chosen(rule, "groups", group) for group in rule.get("groups", ())),
        allowances=tuple(Allowance(chosen(a, "from"), chosen(a, "tariffs"), a["days"]) for a in rule.get("allow", ())),
        months=rule.get("months", 0),
        yearly_kwh=rule.get("yearly_kwh"),
        max_kva=rule.get("max_kva"),
        minutes=rule.get("minutes", 30),
        tolerance=rule.get("tolerance", 0),
        meter=rule.get("meter"),
    )


def _named(text: str, members: Mapping[str, Member]) -> list[str]:
    return [code for code, member in members.items() if member.tariff.tariff_class == text or fnmatchcase(code, text)]
