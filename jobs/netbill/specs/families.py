"""Expands a spec's families into tariffs, and attaches their prices."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

from netbill.specs.charges import read_charge
from netbill.specs.definitions import Definition, Definitions, Faults, Specs
from netbill.specs.prices import Item, PriceLists, Pricing, overlaid
from netbill.specs.shapes import Entry, blanks_in, filled, suggestion
from netbill.specs.spec_settings import Chosen
from netbill.tariffs.coverage import coverage_problems
from netbill.tariffs.model import Charge, Tariff
from netbill.tariffs.windows import Window

MAX_TARIFFS = 20_000


@dataclass(frozen=True)
class Member:
    """One tariff of a family, with where each of its charges finds its price."""

    tariff: Tariff
    pricings: tuple[Pricing, ...]

    @property
    def items(self) -> set[Item]:
        """Every price name that reaches it: those that its charges share, and its own `code.charge`."""
        shared = {item for pricing in self.pricings for _, item in pricing.items}
        return shared | {(self.tariff.code, charge.name) for charge in self.tariff.charges}

    def priced(self, lists: PriceLists, nmi: str | None = None) -> Tariff:
        """With a site's own prices, or the code's own, laid over the ones that it shares."""
        charges = []
        for charge, shared in zip(self.tariff.charges, self.pricings, strict=True):
            item = (self.tariff.code, charge.name)
            over = lists.prices(shared, nmi) if nmi else ()
            is_listed = item in (lists.by_site[nmi] if nmi else lists.general)
            if is_listed and item not in (name for _, name in shared.items):
                part = shared.items[0][0] if len(shared.items) == 1 else None
                over = tuple(overlaid(over, lists.prices(replace(shared, items=((part, item),)), nmi)))
            charges.append(replace(charge, prices=tuple(overlaid(charge.prices, over))) if over else charge)
        return replace(self.tariff, charges=tuple(charges))


class Expander:
    """Members that fill a charge in alike share one object, which keeps hundreds of codes quick to load."""

    def __init__(self, specs: Specs, chosen: Chosen, windows: dict[str, Window], lists: PriceLists) -> None:
        self._specs, self._chosen, self._windows, self._lists = specs, chosen, windows, lists
        self._blanks: dict[int, list[str]] = {}
        self._charges: dict[tuple[object, ...], tuple[Charge, Pricing]] = {}

    def members(self, faults: Faults) -> dict[str, Member]:
        found = Definitions()  # by code in upper case, since users' files may not keep the case
        headings = {heading for heading, _ in self._lists.general}
        members = {}
        for family in self._specs.families:
            with faults.gathering():
                for row in self._rows(family.value, MAX_TARIFFS - len(found)):
                    member = self._member(family.value, self._chosen.values | row)
                    code = member.tariff.code
                    found.define(code.upper(), Definition({}, family.place, family.origin))
                    members[code.upper()] = (
                        replace(member, tariff=member.priced(self._lists)) if code in headings else member
                    )
        return {member.tariff.code: member for _, member in sorted(members.items())}

    def _rows(self, family: Entry, room: int) -> Iterator[dict[str, str]]:
        named, tables = self._specs.sections["tables"], []
        for table in family.get("for", ()):
            if isinstance(table, str) and table not in named:
                raise family.at("for").error(f"unknown table {table}{suggestion(table, named)}")
            tables.append(named[table].value if isinstance(table, str) else table)
        if not 0 < math.prod(map(len, tables)) <= room:
            raise family.at("for").error(f"a family needs at least one row, and a network has {MAX_TARIFFS:,} at most")
        for rows in product(*tables):
            yield {column: cell for row in rows for column, cell in row.items()}

    def _member(self, family: Entry, values: dict[str, str]) -> Member:
        head = {key: filled(value, values) for key, value in family.items() if key not in ("for", "charges")}
        if lacking := [key for key in ("code", "name", "class", "customer_class") if head[key] is None]:
            raise family.at(lacking[0]).error(f"{lacking[0]} comes out empty")
        entries = self._entries(family, head.get("include", ()))
        priced_as = head.get("priced_as") or head["code"]
        built = [self._charge(name, entry, priced_as, values) for name, entry in entries.items()]
        charges = tuple(charge for charge, _ in built)
        # A kind of charge that waits for a setting is checked once the setting has a value.
        unsettled = {charge.kind for charge in charges if charge.waits_for}
        _check(tuple(charge for charge in charges if charge.kind not in unsettled), entries)
        shares_energy = any(charge.group == "energy" and charge.kind in ("energy", "block") for charge in charges)
        tariff = Tariff(
            head["code"],
            head["name"],
            head["class"],
            head["customer_class"],
            charges,
            secondary=bool(head.get("secondary")),
            energy_group="energy" if shares_energy else None,
            missing_settings=tuple(sorted({name for charge in charges for name in charge.waits_for})),
        )
        return Member(tariff, tuple(pricing for _, pricing in built))

    def _entries(self, family: Entry, include: list[str]) -> dict[str, Entry]:
        entries: dict[str, Entry] = dict(family.get("charges", {}))
        sets = self._specs.sections["charge_sets"]
        for name in include:
            if name not in sets:
                raise family.at("include").error(f"unknown charge set {name}{suggestion(name, sets)}")
            if twice := sorted(entries.keys() & sets[name].value.keys()):
                raise family.at("include").error(f"{name} repeats the charge {twice[0]}")
            entries |= sets[name].value
        if not (entries or ("include" in family and family.get("secondary"))):  # a code that only marks a site
            raise family.place.error("a tariff needs at least one charge")
        return entries

    def _charge(self, name: str, entry: Entry, priced_as: str, values: dict[str, str]) -> tuple[Charge, Pricing]:
        if id(entry) not in self._blanks:
            self._blanks[id(entry)] = sorted(blanks_in(entry))
        blanks = self._blanks[id(entry)]
        key = (id(entry), None if "price" in entry else priced_as, *map(values.get, blanks))
        if key not in self._charges:
            unset = tuple(blank for blank in blanks if blank in self._chosen.missing and not values.get(blank))
            charge, pricing = read_charge(name, filled(entry, values), priced_as, self._windows, complete=not unset)
            self._charges[key] = replace(charge, prices=self._lists.prices(pricing), waits_for=unset), pricing
        return self._charges[key]


def _check(charges: tuple[Charge, ...], entries: Mapping[str, Entry]) -> None:
    faults = Faults(entries[name].place.fault(cause) for name, cause in coverage_problems(charges))
    for charge in charges:
        if charge.less and not any(
            (other.name, other.kind, other.measure, other.less) == (charge.less, "demand", charge.measure, None)
            for other in charges
        ):
            cause = f"less: {charge.less} is not another plain {charge.measure} demand charge of this tariff"
            faults.append(entries[charge.name].at("less").fault(cause))
    faults.raise_any()
