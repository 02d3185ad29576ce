"""Expands a spec's families into entries: tariffs as they are written, still without prices."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from netbill.model.periods import OPEN_END
from netbill.rating.charges.kind import ChargeKind
from netbill.specs.blanks import blanks_in, filled
from netbill.specs.charges import days_of, read_charge
from netbill.specs.definitions import Faults, Specs
from netbill.specs.prices import Item, Pricing
from netbill.specs.reading import suggestion
from netbill.specs.spec_format import Charges, ChargeSpec, FamilySpec
from netbill.specs.spec_settings import Chosen
from netbill.specs.yaml_tree import Place
from netbill.tariffs.model import Tariff
from netbill.tariffs.windows import Window

MAX_TARIFFS = 20_000


@dataclass(frozen=True)
class WrittenCharge:
    charge: ChargeKind  # its window has the spans of all dates
    pricing: Pricing
    spec: ChargeSpec
    shape: int  # the same for charges that differ only in price
    first: int  # the days on which the tariff has it
    last: int

    @cached_property
    def is_dated(self) -> bool:
        return bool(self.spec.given().keys() & {"from", "to", "taken_up"})

    @cached_property
    def edges(self) -> set[int]:
        """The days on which it starts, stops or changes its window."""
        own = {self.first, self.last + 1} - {0, OPEN_END + 1} if self.first <= self.last else set()
        return own | {day for day in self.charge.window.edges if self.first < day <= self.last}


@dataclass(frozen=True)
class TariffEntry:
    """One row of a family: a code on some dates."""

    tariff: Tariff  # with no charges
    charges: tuple[WrittenCharge, ...]
    origin: str
    place: Place

    def items_of(self, written: WrittenCharge) -> set[Item]:
        """Return the price names that reach a charge: those that it shares, and its own `code.charge`."""
        return {(self.tariff.code, written.charge.name), *(item for _, item in written.pricing.items)}

    @cached_property
    def items(self) -> set[Item]:
        included = {written.pricing.includes_acs for written in self.charges if written.pricing.includes_acs}
        return included | {item for written in self.charges for item in self.items_of(written)}

    def is_priced_by(self, names: set[Item]) -> bool:
        """Return whether these price names reach each of the charges that it has on all its dates."""
        return all(self.items_of(written) & names for written in self.charges if not written.is_dated)


class Expander:
    """Builds the entries of families. Those that fill a charge in alike share it, which keeps loading quick."""

    def __init__(self, specs: Specs, chosen: Chosen, windows: dict[str, Window]) -> None:
        self._specs, self._chosen, self._windows = specs, chosen, windows
        self._blanks: dict[int, list[str]] = {}
        self._charges: dict[tuple[object, ...], WrittenCharge] = {}
        self._shapes: dict[ChargeKind, int] = {}

    def entries(self, faults: Faults) -> list[list[TariffEntry]]:
        """Return the entries of each code, the bundled ones first. Users' files may not keep a code's letter case."""
        found: dict[str, list[TariffEntry]] = defaultdict(list)
        room = MAX_TARIFFS
        for family in self._specs.families:
            with faults.gathering():
                for row in self._rows(family.value, room):
                    head = filled(family.value, values := self._chosen.values | row)
                    entry = TariffEntry(_tariff(head), self._charges_of(head, values), family.origin, family.place)
                    found[entry.tariff.code.upper()].append(entry)
                    room -= 1
        return [entries for _, entries in sorted(found.items())]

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

    def _charges_of(self, head: FamilySpec, values: dict[str, str]) -> tuple[WrittenCharge, ...]:
        written = self._written(head)
        if not (written or (head.include is not None and (head.secondary or head.export))):  # it only marks a site
            raise head.place.error("a tariff needs at least one charge")
        built = tuple(self._charge(name, spec, head.priced_as or head.code, values) for name, spec in written.items())
        for one in built if head.export else ():
            on_export = one.charge.kind in ("export", "event") and one.charge.flow == "export"
            # Reactive energy goes with consumption channels, so a kVAh here would be only its kWh.
            if one.charge.needs_reactive or (one.charge.needs_data and not on_export):
                allowed = "export charges, events on export in kWh, and fixed charges with no `band`"
                cause = f"{head.code} is an export tariff, so it has only {allowed}"
                raise one.spec.place.error(cause)
        return built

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

    def _charge(self, name: str, spec: ChargeSpec, priced_as: str, values: dict[str, str]) -> WrittenCharge:
        if id(spec) not in self._blanks:
            self._blanks[id(spec)] = sorted(blanks_in(spec))
        blanks = self._blanks[id(spec)]
        key = (id(spec), priced_as if spec.price is None else None, *map(values.get, blanks))
        if key not in self._charges:
            unset = tuple(blank for blank in blanks if blank in self._chosen.missing and not values.get(blank))
            own = filled(spec, values)
            charge, pricing = read_charge(name, own, priced_as, self._windows, unset)
            shape = self._shapes.setdefault(charge, len(self._shapes))
            _, last = days_of(own, None, own.last)
            if last < (own.first or 0) and not blanks_in(spec.first):  # a setting may put its start after its end
                raise own.at("to").error("`to` is before `from`")
            first = max(own.first or 0, self._chosen.day_of(own.taken_up, own.at("taken_up")))
            self._charges[key] = WrittenCharge(charge, pricing, own, shape, first, last)
        return self._charges[key]


def _tariff(head: FamilySpec) -> Tariff:
    given = head.given()
    if lacking := [key for key in ("code", "name", "class", "customer_class") if key not in given]:
        raise head.at(lacking[0]).error(f"{lacking[0]} comes out empty")
    first, last = days_of(head, head.first, head.last)
    return Tariff(
        head.code,
        head.name,
        head.tariff_class,
        head.customer_class,
        (),
        secondary=bool(head.secondary or head.export),
        export=bool(head.export),
        max_kw=head.max_kw,
        first=first,
        last=last,
    )
