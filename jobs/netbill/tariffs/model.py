"""A network's tariff book as rating sees it: settings resolved, families expanded, prices attached."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from netbill.tariffs.windows import ANYTIME, Calendar, Window

Kind = Literal["fixed", "energy", "block", "demand", "capacity", "excess_kvar", "export", "net_energy", "event"]
Per = Literal["day", "month", "year"]


@dataclass(frozen=True)
class Price:
    first: int  # day numbers, both included
    last: int
    parts: tuple[int, int, int, int, int]  # 1e-8 dollars, in the order of money.PARTS
    per: Per | None  # for a rate that is per unit of time too
    year: str  # the price year, such as "2023-24"
    year_days: int
    source: str
    official: bool = True
    loss_factor: Decimal | None = None  # for a site that gives no `dlf`

    @property
    def rate(self) -> int:
        return sum(self.parts)

    @property
    def tuos(self) -> int:
        return self.parts[1]


@dataclass(frozen=True)
class Charge:
    """One charge of a tariff. Each field says which kinds read it."""

    name: str
    kind: Kind
    label: str
    prices: tuple[Price, ...] = ()  # by date, never overlapping
    window: Window = ANYTIME
    months: frozenset[int] | None = None  # the season: no line in other months
    unless: str | None = None  # a site flag that removes the charge
    waits_for: tuple[str, ...] = ()  # required settings with no value yet: the fields that use them are left out

    # fixed: a site value to multiply by; and the band of yearly kWh (lower included) in which it applies
    count: str | None = None
    default_count: Decimal | None = None  # for a site that gives none
    band: tuple[Decimal, Decimal | None] | None = None

    # energy, block, net_energy: the charges of one group share out the consumption between them
    group: str = "energy"
    loss_factor: bool = False  # the TUOS part is billed on its own line, on kWh x the loss factor

    # block: kWh a day, and the decimals to which the daily equivalent is rounded first
    block: tuple[Decimal, Decimal | None] | None = None
    daily_decimals: int | None = None

    # demand, capacity: kW or kVA. event: kWh or kVAh of export
    measure: Literal["kW", "kVA", "kWh", "kVAh"] = "kW"
    minutes: int = 30  # demand, capacity, excess_kvar, export, event: intervals are added up to this length
    top_days: int | None = None  # demand: the mean of this many highest daily means, in place of a maximum
    less: str | None = None  # demand: subtract what this other demand charge measured
    threshold: Decimal = Decimal(0)  # demand: free kW or kVA. export: free kWh in each `minutes`
    floor: Decimal = Decimal(0)  # demand, capacity: the least that is billed
    floor_value: str | None = None  # demand: a site value that is a floor too
    floor_unless: str | None = None  # demand: a site flag that removes that floor
    site_window: str | None = None  # demand: a site value, `16:00-19:00`, that replaces the window's hours
    site_months: str | None = None  # demand: a site value, `12 1 2 3`, that gives the season
    generator_flag: str | None = None  # kVA: at a site with this flag, kVAr is zero in any interval with export
    look_back: int = 1  # capacity: whole months, counting the billed one

    # excess_kvar: the site values that give the permissible kVAr
    authorised_value: str = "authorised_kva"
    power_factor_value: str = "power_factor"

    event: str | None = None  # event: which events count

    def price_on(self, day: int) -> Price | None:
        return next((price for price in self.prices if price.first <= day <= price.last), None)

    @property
    def site_flags(self) -> tuple[str, ...]:
        """Those of its site values that are true or false, and false unless given."""
        return tuple(name for name in (self.unless, self.floor_unless, self.generator_flag) if name)

    @property
    def site_defaults(self) -> dict[str, str]:
        """The site values that may be left blank, and what a blank stands for, as the sites table would write it."""
        defaults = dict.fromkeys(self.site_flags, "false")
        if self.count and self.default_count is not None:
            defaults[self.count] = f"{self.default_count.normalize():f}"
        return defaults

    @property
    def site_values(self) -> tuple[str, ...]:
        """The columns of the sites table that this charge reads."""
        names = [self.unless, self.count, self.floor_value, self.floor_unless]
        names += [self.site_window, self.site_months, self.generator_flag, "dlf" if self.loss_factor else None]
        if self.kind == "excess_kvar":
            names += [self.authorised_value, self.power_factor_value]
        return tuple(name for name in names if name)


@dataclass(frozen=True)
class Tariff:
    code: str
    name: str
    tariff_class: str
    customer_class: Literal["small", "large"]
    charges: tuple[Charge, ...]
    secondary: bool = False  # controlled load: left out of a connection point's look-back
    energy_group: str | None = "energy"  # the group that covers every interval once; its lines account for the kWh
    missing_settings: tuple[str, ...] = ()  # required settings with no value yet: its sites are held


@dataclass(frozen=True)
class Service:
    code: str
    name: str
    prices: tuple[Price, ...]
    taxable: bool = True


@dataclass(frozen=True)
class Rules:
    """The billing rules that a network's spec, or a store's settings, can change."""

    read_overdue_days: int = 30
    read_cycle_days: int = 92  # when a read names no next read
    charge_de_energised: bool = False
    hold_quality: str = "EN"
    reactive: Literal["Q", "Q-K", "greater"] = "Q"
    segment_demand: Literal["own", "month"] = "own"
    back_billing_months: int = 9


@dataclass(frozen=True)
class SpecSetting:
    name: str
    default: str | None  # None: required by the tariffs that use it
    meaning: str


@dataclass(frozen=True)
class Book:
    network: str
    name: str
    calendar: Calendar  # the state's public holidays, for business days
    tariffs: Mapping[str, Tariff]
    rules: Rules = Rules()
    services: Mapping[str, Service] = field(default_factory=dict)
    site_tariffs: Mapping[tuple[str, str], Tariff] = field(default_factory=dict)  # by code and NMI: its own prices
    participant_id: str = ""
    statement_layout: Literal["nsw_qld", "vic_sa"] = "nsw_qld"
    price_years: Mapping[str, tuple[date, date]] = field(default_factory=dict)
    settings: Mapping[str, SpecSetting] = field(default_factory=dict)  # the spec's own, and the fields of Rules

    def resolve_code(self, text: str) -> str | None:
        """The code that a user means: in any letter case, or a spreadsheet's `10` for `010` where only one fits."""
        fits = codes_that_fit(text.strip(), self.tariffs)
        return fits[0] if len(fits) == 1 else None


def codes_that_fit(text: str, known: Collection[str]) -> list[str]:
    """The code itself, or else those that it is in another letter case, or without its leading zeros."""
    if text in known:
        return [text]
    return [code for code in known if code.upper() == (text.zfill(len(code)) if text.isdigit() else text.upper())]
