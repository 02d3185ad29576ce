"""A tariff as the gate reads it. What a spec leaves out takes the default written here, not rating's."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property

from netbill.model.periods import Month
from netbill.model.time_of_day import TIMES_OF_USE
from netbill.tariffs.model import Book, Charge, Price, Range, Tariff

Rates = tuple[int, ...]  # in the order of PARTS
_TUOS = 1


@dataclass(frozen=True)
class ChargeTerms:
    """A charge, and the keys of its kind."""

    charge: Charge
    count: str | None = None
    default_count: Decimal | None = None
    instead_of: str | None = None
    band: Range | None = None
    block: Range = (Decimal(0), None)
    per: str = "day"
    period_days: Decimal | None = None
    daily_decimals: int | None = None
    agreed: str | None = None
    peak_by: str | None = None
    only_with: str | None = None
    only_without: str | None = None
    daily: str | None = None
    combine: str = "highest"
    top_days: int | None = None
    threshold_value: str | None = None
    threshold_percent: Decimal = Decimal(100)
    up_to: Decimal | None = None
    up_to_percent: Decimal | None = None
    year_starts: int | None = None
    event_days: int | None = None
    less: str | None = None
    threshold: Decimal = Decimal(0)
    floor: Decimal = Decimal(0)
    floor_value: str | None = None
    floor_unless: str | None = None
    look_back: int = 1
    allowance: Decimal = Decimal(0)
    carry: str = "pool"
    authorised_value: str = "authorised_kva"
    power_factor_value: str = "power_factor"
    event: str = ""
    replaces_energy: bool = False
    time_of_day: frozenset[str] | None = None

    @classmethod
    def of(cls, charge: Charge) -> "ChargeTerms":
        known = {field.name for field in fields(cls)}
        return cls(charge, **{key: value for key, value in charge.stated.items() if key in known})  # type: ignore[arg-type]

    @property
    def measures_export(self) -> bool:
        usual = "export" if self.charge.kind in ("export", "net_energy", "event") else "import"
        return self.charge.stated.get("flow", usual) == "export"

    @property
    def registers(self) -> frozenset[str]:
        """The times of use of the basic meter's registers that it bills in place of its window."""
        charge = self.charge
        if charge.kind not in ("energy", "block") or charge.circuit == "controlled" or charge.window.is_anytime:
            return frozenset()
        if self.time_of_day is None and charge.group == "energy":
            return frozenset({charge.name.removesuffix("_energy")}.intersection(TIMES_OF_USE))
        return self.time_of_day or frozenset()

    @property
    def looks_back(self) -> bool:
        return self.charge.kind == "capacity" and not self.agreed

    @property
    def daily_mean(self) -> bool:
        return self.daily == "mean" if self.daily else self.top_days is not None

    @property
    def is_one_day(self) -> bool:
        """Whether its demand is the figure of one day, the highest."""
        return self.combine == "highest" and self.top_days in (None, 1)

    @property
    def is_maximum(self) -> bool:
        """Whether its demand is simply the highest of the periods that count."""
        return self.is_one_day and not self.daily_mean and not self.peak_by

    def site_values(self) -> Iterator[tuple[str | None, str]]:
        """Yield each site value that it may read, and what a blank stands for."""
        charge = self.charge
        yield from ((flag, "false") for flag in (charge.unless, charge.generator_flag, self.floor_unless))
        yield from ((name, "") for name in (charge.site_window, charge.site_months, self.floor_value))
        yield self.count, "" if self.default_count is None else f"{self.default_count.normalize():f}"
        yield from ((name, "") for name in (self.agreed, self.threshold_value))
        if self.only_with or self.only_without:
            yield "no_kvar", "false"
        if charge.kind == "excess_kvar":
            yield from ((name, "") for name in (self.authorised_value, self.power_factor_value))

    def lines_at(self, price: Price) -> list[tuple[str, Rates, bool]]:
        """Return the name and rates of each line that it bills at a price, and whether losses are added to it."""
        name = self.charge.name
        if not (self.charge.loss_factor and price.parts[_TUOS]):
            return [(name, price.parts, False)]
        tuos = tuple(rate * (part == _TUOS) for part, rate in enumerate(price.parts))
        rest = tuple(rate * (part != _TUOS) for part, rate in enumerate(price.parts))
        return [(name, rest, False), (f"{name}_tuos", tuos, True)] if any(rest) else [(name, tuos, True)]


class TariffTerms:
    def __init__(self, tariff: Tariff) -> None:
        self.tariff = tariff
        self.charges = [ChargeTerms.of(charge) for charge in tariff.charges]
        self.needs_data = any((one.charge.kind != "fixed" and not one.agreed) or one.band for one in self.charges)
        self.looks_back = any(one.looks_back for one in self.charges)
        self.has_losses = any(charge.loss_factor for charge in tariff.charges)
        self.has_controlled = any(charge.circuit == "controlled" for charge in tariff.charges)
        self.measures_export = any(one.measures_export for one in self.charges)
        self._periods: dict[int, tuple[int, ...]] = {}

    @cached_property
    def versions(self) -> list["TariffTerms"]:
        return [TariffTerms(version) for version in self.tariff.history] or [self]

    def version_on(self, day: int) -> "TariffTerms | None":
        return next((one for one in self.versions if one.tariff.first <= day <= one.tariff.last), None)

    @cached_property
    def _blanks(self) -> dict[str, str]:
        used = [(name, blank) for one in self.charges for name, blank in one.site_values() if name]
        return dict(used) | {name: blank for name, blank in used if blank}

    def values_among(self, values: Mapping[str, str]) -> list[str]:
        """Return those of a site's values that a change in would start a new line."""
        return [values.get(name, blank) for name, blank in self._blanks.items()]

    def period_of(self, day: int) -> tuple[int, ...]:
        """Return what two days share if one line can bill both: their prices, and their month where that matters."""
        if day not in self._periods:
            charges = self.tariff.charges
            prices = [price_on(charge.prices, day) for charge in charges]
            monthly = any(c.months or c.site_months for c in charges) or any(p and p.per == "month" for p in prices)
            self._periods[day] = (Month.of(day).first * monthly, *(price.first if price else -1 for price in prices))
        return self._periods[day]


class BookTerms:
    """A book's tariffs, read when they are first needed."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._read: dict[tuple[str, str], TariffTerms] = {}

    def tariff(self, code: str, nmi: str = "") -> TariffTerms | None:
        """Return a tariff, at the site's own prices if it has any, or None if the book lacks it."""
        key = (code, nmi if (code, nmi) in self.book.site_tariffs else "")
        if key not in self._read and (tariff := self.book.site_tariffs.get(key) or self.book.tariffs.get(code)):
            self._read[key] = TariffTerms(tariff)
        return self._read.get(key)


def price_on(prices: tuple[Price, ...], day: int) -> Price | None:
    return next((price for price in prices if price.first <= day <= price.last), None)


def ten_thousandths(value: Decimal) -> int:
    return int(value * 10_000)
