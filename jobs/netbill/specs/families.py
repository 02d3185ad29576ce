"""Expands a spec's families into tariffs, and attaches their prices."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from netbill.rating.charges.kind import ChargeKind
from netbill.specs.blanks import blanks_in, filled
from netbill.specs.charges import read_charge
from netbill.specs.definitions import Definitions, Faults, Specs
from netbill.specs.prices import Item, PriceLists, Pricing, overlaid
from netbill.specs.reading import suggestion
from netbill.specs.spec_format import Charges, ChargeSpec, FamilySpec
from netbill.specs.spec_settings import Chosen
from netbill.tariffs.model import Tariff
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
        """Return the tariff with a site's own prices, or the code's own, laid over the ones that it shares."""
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


class _Built(NamedTuple):
    charge: ChargeKind
    pricing: Pricing
    shape: int  # the same for charges that differ only in price


class Expander:
    """Builds the members of families. Those that fill a charge in alike share it, which keeps loading quick."""

    def __init__(self, specs: Specs, chosen: Chosen, windows: dict[str, Window], lists: PriceLists) -> None:
        self._specs, self._chosen, self._windows, self._lists = specs, chosen, windows, lists
        self._blanks: dict[int, list[str]] = {}
        self._charges: dict[tuple[object, ...], _Built] = {}
        self._shapes: dict[ChargeKind, int] = {}
        self._sound: set[tuple[int, ...]] = set()  # the shapes of the tariffs that have been checked

    def members(self, faults: Faults) -> dict[str, Member]:
        found: Definitions[FamilySpec] = (
            Definitions()
        )  # by code in upper case, since users' files may not keep the case
        headings = {heading for heading, _ in self._lists.general}
        members = {}
        for family in self._specs.families:
            with faults.gathering():
                for row in self._rows(family.value, MAX_TARIFFS - len(found)):
                    member = self._member(family.value, self._chosen.values | row)
                    code = member.tariff.code
                    found.define(code.upper(), family)
                    if code in headings:
                        member = replace(member, tariff=member.priced(self._lists))
                    members[code.upper()] = member
        return {member.tariff.code: member for _, member in sorted(members.items())}

    def _rows(self, family: FamilySpec, room: int) -> Iterator[dict[str, str]]:
        named = self._specs.tables
        tables = []
        for table in family.tables:
            if isinstance(table, str) and table not in named:
                raise family.at("for").error(f"unknown table {table}{suggestion(table, named)}")
            tables.append(named[table].value if isinstance(table, str) else table)
        if not 0 < math.prod(map(len, tables)) <= room:
            raise family.at("for").error(f"a family needs at least one row, and a network has {MAX_TARIFFS:,} at most")
        for rows in product(*tables):
            yield {column: cell for row in rows for column, cell in row.items()}

    def _member(self, family: FamilySpec, values: dict[str, str]) -> Member:
        head = filled(family, values)
        given = head.given()
        if lacking := [key for key in ("code", "name", "class", "customer_class") if key not in given]:
            raise family.at(lacking[0]).error(f"{lacking[0]} comes out empty")
        written = self._written(head)
        if not (written or (family.include is not None and family.secondary)):  # a code that only marks a site
            raise family.place.error("a tariff needs at least one charge")
        built = [self._charge(name, spec, head.priced_as or head.code, values) for name, spec in written.items()]
        charges, pricings, shapes = zip(*built, strict=True) if built else ((), (), ())
        if shapes not in self._sound:
            _check(charges, written)
            self._sound.add(shapes)
        shares_energy = any(charge.accounts_for_kwh and charge.group == "energy" for charge in charges)
        tariff = Tariff(
            head.code,
            head.name,
            head.tariff_class,
            head.customer_class,
            charges,
            secondary=bool(head.secondary),
            energy_group="energy" if shares_energy else None,
            missing_settings=tuple(sorted({name for charge in charges for name in charge.waits_for})),
            max_kw=head.max_kw,
        )
        return Member(tariff, pricings)

    def _written(self, head: FamilySpec) -> Charges:
        """Return a tariff's own charges, then those of the sets that it includes."""
        written = dict(head.charges)
        sets = self._specs.charge_sets
        for name in head.include or ():
            if name not in sets:
                raise head.at("include").error(f"unknown charge set {name}{suggestion(name, sets)}")
            if twice := sorted(written.keys() & sets[name].value.keys()):
                raise head.at("include").error(f"{name} repeats the charge {twice[0]}")
            written |= sets[name].value
        return written

    def _charge(self, name: str, spec: ChargeSpec, priced_as: str, values: dict[str, str]) -> _Built:
        if id(spec) not in self._blanks:
            self._blanks[id(spec)] = sorted(blanks_in(spec))
        blanks = self._blanks[id(spec)]
        key = (id(spec), priced_as if spec.price is None else None, *map(values.get, blanks))
        if key not in self._charges:
            unset = tuple(blank for blank in blanks if blank in self._chosen.missing and not values.get(blank))
            charge, pricing = read_charge(name, filled(spec, values), priced_as, self._windows, unset)
            shape = self._shapes.setdefault(charge, len(self._shapes))
            self._charges[key] = _Built(replace(charge, prices=self._lists.prices(pricing)), pricing, shape)
        return self._charges[key]


def _check(charges: tuple[ChargeKind, ...], written: Charges) -> None:
    # A kind of charge that waits for a setting is checked once the setting has a value.
    unsettled = {charge.kind for charge in charges if charge.waits_for}
    settled = [charge for charge in charges if charge.kind not in unsettled]
    problems = (problem for charge in settled for problem in charge.problems(settled) if problem)
    Faults(written[name].at(key).fault(cause) for name, cause, key in problems).raise_any()
