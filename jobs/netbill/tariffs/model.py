"""A network's tariff book as rating sees it: settings resolved, families expanded, prices attached."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from enum import IntEnum, auto
from typing import ClassVar, Literal, NamedTuple

from netbill.model.periods import OPEN_END, Month, day_date
from netbill.tariffs.windows import ANYTIME, Calendar, Window

Per = Literal["day", "month", "year"]
Measure = Literal["kW", "kVA", "kWh", "kVAh"]
Flow = Literal["import", "export"]
Circuit = Literal["general", "controlled"]
Range = tuple[Decimal, Decimal | None]  # the lower bound, which is included, and any upper one

DEMAND_KINDS = ("demand", "capacity", "excess_kvar")  # the kinds of charge that go by a peak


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
    loss_factor: Decimal | None = None  # for a site that gives neither `dlf` nor `dlf_code`

    @property
    def rate(self) -> int:
        return sum(self.parts)

    @property
    def tuos(self) -> int:
        return self.parts[1]

    @property
    def acs(self) -> int:
        return self.parts[3]


class SiteForm(IntEnum):
    """What a site value holds. Where a charge puts one to two uses, the later form here is the one checked."""

    NUMBER = auto()
    FLAG = auto()
    HOURS = auto()
    MONTHS = auto()
    POWER_FACTOR = auto()


class SiteValue(NamedTuple):
    """A column of the sites table that a charge can read."""

    name: str | None  # None when the spec names none
    form: SiteForm = SiteForm.NUMBER
    default: str | None = None  # what a blank stands for, as the table would write it; for a flag it is false


@dataclass(frozen=True, kw_only=True)
class Charge:
    """One charge of a tariff, as code that serves every kind sees it. Each kind is a subclass in `rating/charges/`."""

    kind: ClassVar[str]
    by_use: ClassVar[bool] = False  # it goes by consumption, which the charges of its `group` share out
    accounts_for_kwh: ClassVar[bool] = False  # in the group `energy`, its lines account for the site's consumption
    as_metered: ClassVar[bool] = False  # its window takes the meter's own intervals, not periods of `minutes`

    name: str
    label: str
    prices: tuple[Price, ...] = ()  # by date, never overlapping
    waits_for: tuple[str, ...] = ()  # required settings with no value yet: the fields that use them are left out
    unless: str | None = None  # a site flag that removes the charge
    taxable: bool = True
    window: Window = ANYTIME
    site_window: str | None = None  # a site value, `16:00-19:00`, that replaces the window's hours
    months: frozenset[int] | None = None  # the season: no line in other months
    site_months: str | None = None  # a site value, `12 1 2 3`, that gives the season
    circuit: Circuit = "general"  # whose channels it bills
    group: str = "energy"
    block: Range | None = None  # its step of the group's kWh a day
    loss_factor: bool = False  # the TUOS part is billed on its own line, on kWh x the loss factor
    measure: Measure = "kW"
    flow: Flow = "import"  # which way the measured energy goes, for a kind that can take either
    event: str | None = None  # the name of the events that it goes by
    minutes: int = 30  # intervals are added up to this length
    generator_flag: str | None = None  # at a site with this flag, kVAr is zero in any interval with export
    look_back: int = 1  # whole months, counting the billed one
    stated: Mapping[str, object] = field(default_factory=dict, compare=False)  # the keys as its spec gave them

    def price_on(self, day: int) -> Price | None:
        return next((price for price in self.prices if price.first <= day <= price.last), None)

    @property
    def needs_data(self) -> bool:
        """Whether it depends on meter data."""
        return True

    @property
    def measures_export(self) -> bool:
        """Whether it bills the site's export channels."""
        return self.flow == "export"

    @property
    def needs_intervals(self) -> bool:
        """Whether reads cannot bill it, even with no window."""
        return True

    @property
    def registers(self) -> frozenset[str]:
        """The times of use whose registers on a basic meter stand for its window. With none, reads cannot."""
        return frozenset()

    @property
    def needs_events(self) -> bool:
        """Whether it goes by the network's events."""
        return self.event is not None

    @property
    def looks_back(self) -> bool:
        """Whether it measures the whole connection point, over whole months."""
        return False

    @property
    def adds_days(self) -> bool:
        """Whether its quantity is a sum over days, so that a daily price is not multiplied by the days again."""
        return False

    @property
    def history_months(self) -> Collection[int]:
        """The months of the year under which demand history may give it a figure."""
        return range(1, 13) if self.looks_back else ()

    def months_measured(self, month: Month) -> list[Month]:
        """Return in order the months whose use a month's line is for."""
        return [month]

    def depends_from(self, month: Month) -> Month:
        """Return the earliest month whose data can change this month's line."""
        return self.months_measured(month)[0]

    @property
    def needs_reactive(self) -> bool:
        """Whether it depends on reactive energy."""
        return self.measure in ("kVA", "kVAh")

    @property
    def rounds_consumption(self) -> bool:
        """Whether its group may bill a little more or less than was metered."""
        return False

    def site_columns(self) -> tuple[SiteValue, ...]:
        """Return the site values that its quantity depends on. A kind adds its own to these."""
        return (
            SiteValue(self.site_window, SiteForm.HOURS),
            SiteValue(self.site_months, SiteForm.MONTHS),
            SiteValue(self.generator_flag, SiteForm.FLAG),
        )

    @property
    def site_forms(self) -> dict[str, SiteForm]:
        """What each of its site values must hold."""
        return {name: form for name, form, _ in sorted(self._columns(), key=lambda column: column.form) if name}

    @property
    def site_defaults(self) -> dict[str, str]:
        """The site values that may be left blank, and what a blank stands for."""
        flags = {name: "false" for name, form, _ in self._columns() if name and form is SiteForm.FLAG}
        return flags | {name: default for name, _, default in self._columns() if name and default}

    @property
    def site_values(self) -> tuple[str, ...]:
        """The columns of the sites table that this charge reads."""
        return tuple(column.name for column in self._columns() if column.name)

    def _columns(self) -> tuple[SiteValue, ...]:
        losses = SiteValue("dlf" if self.loss_factor else None)
        return SiteValue(self.unless, SiteForm.FLAG), *self.site_columns(), losses


@dataclass(frozen=True)
class Tariff:
    """One version of a code, or the code over all its versions, whose charges it then has one after another."""

    code: str
    name: str
    tariff_class: str
    customer_class: Literal["small", "large"]
    charges: tuple[Charge, ...]
    secondary: bool = False  # controlled load or export: left out of a connection point's look-back
    energy_group: str | None = "energy"  # the group that covers every interval once; its lines account for the kWh
    missing_settings: tuple[str, ...] = ()  # required settings with no value yet: its sites are held
    max_kw: int | None = None  # the most that a connection on it can draw
    first: int = 0  # day numbers, both included
    last: int = OPEN_END
    history: tuple["Tariff", ...] = ()  # its versions in order, if it has several
    export: bool = False  # it goes on an export channel, and on no other

    @classmethod
    def of_versions(cls, versions: Sequence["Tariff"]) -> "Tariff":
        """Return the code that has these versions, under the name of the last."""
        if len(versions) == 1:
            return versions[0]
        return replace(
            versions[-1],
            charges=tuple(charge for version in versions for charge in version.charges),
            missing_settings=tuple(sorted({name for version in versions for name in version.missing_settings})),
            first=versions[0].first,
            history=tuple(versions),
        )

    @property
    def prices_controlled_load(self) -> bool:
        """Whether it has charges of their own for the channels that are marked as controlled load."""
        return any(charge.circuit == "controlled" for charge in self.charges)

    @property
    def versions(self) -> tuple["Tariff", ...]:
        return self.history or (self,)

    @property
    def measures_export(self) -> bool:
        return any(charge.measures_export for charge in self.charges)

    @property
    def fits_export_channel(self) -> bool:
        """Whether it may go on a `B` channel. A secondary code that needs no data, such as a generator's, may too."""
        return self.export or (self.secondary and not any(charge.needs_data for charge in self.charges))

    def on(self, day: int) -> "Tariff | None":
        """Return the version in force, or None if the code does not exist that day."""
        return next((version for version in self.versions if version.first <= day <= version.last), None)

    def during(self, first: int, last: int) -> list["Tariff"]:
        """Return the versions in force on any of these days."""
        return [version for version in self.versions if version.first <= last and first <= version.last]

    @property
    def dates(self) -> str:
        """Its dates in words, such as `from 2025-07-01`; empty if it has neither a start nor an end."""
        start = f"from {day_date(self.first)}" if self.first else ""
        return f"{start} to {day_date(self.last)}".strip() if self.last < OPEN_END else start

    @property
    def lifetime(self) -> str:
        """The dates of the code in words, with any break in them."""
        runs: list[Tariff] = []
        for version in self.versions:
            carries_on = runs and runs[-1].last + 1 == version.first
            runs.append(replace(version, first=runs.pop().first) if carries_on else version)
        return " and ".join(run.dates for run in runs)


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
    own_codes: frozenset[str] = frozenset()  # those that the user's specs define
    not_shipped: Mapping[str, str] = field(default_factory=dict)  # codes that it lacks, each with why
    unconfirmed: Mapping[str, str] = field(default_factory=dict)  # by key of the spec: where its value is from

    def resolve_code(self, text: str) -> str | None:
        """Return the code that a user means: in any letter case, or a spreadsheet's `10` for `010` if only one fits."""
        fits = codes_that_fit(text.strip(), self.tariffs)
        return fits[0] if len(fits) == 1 else None


def codes_that_fit(text: str, known: Collection[str]) -> list[str]:
    """Return the code itself, or else those that it is in another letter case, or without its leading zeros."""
    if text in known:
        return [text]
    return [code for code in known if code.upper() == (text.zfill(len(code)) if text.isdigit() else text.upper())]
