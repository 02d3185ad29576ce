"""The format of tariff and price files, as Pydantic models."""

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, create_model

from netbill.rating.charges import kinds, own_keys
from netbill.specs.blanks import FILLABLE, Fillable
from netbill.specs.reading import Either, Spec
from netbill.tariffs import fields
from netbill.tariffs.fields import Scalar, one_of, whole_number
from netbill.tariffs.model import Circuit, Flow, Measure
from netbill.tariffs.units import Unit
from netbill.tariffs.windows import Days

Item = tuple[str, str]  # a price's name: its heading, usually a tariff code, and the charge under it
Text = Annotated[str, fields.TEXT]
Name = Annotated[str, fields.NAME]
Date = Annotated[date, fields.DATE]
Network = Annotated[str, fields.NETWORK]
_Code = Annotated[str, fields.CODE]
_Cell = Annotated[str, fields.CELL]
_Clock = Annotated[str, fields.CLOCK]
_Flag = Annotated[bool, fields.FLAG]
_Figure = Annotated[Decimal, fields.FIGURE]
_Start = Annotated[int, fields.START]  # a day number
_Months = Annotated[frozenset[int], fields.MONTHS]
_PriceName = Fillable[Annotated[Item, fields.ITEM]]
_Unconfirmed = Annotated[str, one_of("participant_id", "statement_layout", "clock", "calendar", "back_billing_months")]
_QUALITIES = Scalar("`none` or some of the letters E, F, N and S", "none|[EFNS]{1,4}", lambda text: text.strip("noe"))


def optional(meaning: str, default: object = None, *, alias: str | None = None) -> Any:
    """Return the field of a key that may be left out. Its meaning is what an editor shows."""
    return Field(default, description=meaning, alias=alias)


def required(meaning: str, *, alias: str | None = None) -> Any:
    return Field(description=meaning, alias=alias)


class RulesSpec(Spec):
    read_overdue_days: Annotated[int, whole_number(0, 3660)] | None = optional(
        "Days that a read may be overdue before its site is held"
    )
    read_cycle_days: Annotated[int, whole_number(1, 3660)] | None = optional(
        "Days until the next read, when a read names none"
    )
    charge_de_energised: _Flag | None = optional("Whether de-energised days are charged")
    hold_quality: Annotated[str, _QUALITIES] | None = optional("The quality flags that hold a site")
    reactive: Literal["Q", "Q-K", "greater"] | None = optional(
        "The kVAr in kVA: lagging, lagging less leading, or the greater"
    )
    segment_demand: Literal["own", "month"] | None = optional(
        "Whether part of a month pays on its own maximum or the month's"
    )
    back_billing_months: Annotated[int, whole_number(0, 1200)] | None = optional(
        "How far back a small customer's bill may be increased"
    )


class SpanSpec(Spec):
    days: Days = optional("Weekdays include public holidays; workdays do not. Default: all", "all")
    hours: Annotated[tuple[int, int], fields.HOURS] | None = optional(
        "The start is included and the end is not. Default: the whole day"
    )
    months: _Months | None = optional("Default: every month")
    first: Date | None = optional("The first billing day on which it applies", alias="from")
    last: Date | None = optional("The last", alias="to")


class Outside(Spec):
    outside: list[Name] = required("Other windows")


class PartNames(Spec):
    duos: _PriceName | None = optional("Its price")
    tuos: _PriceName | None = optional("Its price")
    js: _PriceName | None = optional("Its price")
    acs: _PriceName | None = optional("Its price")


class SharedKeys(Spec):
    """The keys of a charge that are no one kind's own. Each kind says which of them it takes."""

    kind: Annotated[str, one_of(*kinds())] = required("What is measured")
    price: Annotated[_PriceName | PartNames, Either()] | None = optional(
        "Its price, or one for each part. Default: <priced_as>.<the charge's name>"
    )
    label: Fillable[Text] | None = optional("The wording on an invoice. Default: from the charge's name")
    window: Fillable[Name] | None = optional("When it is measured. Default: anytime")
    clock: Fillable[_Clock] | None = optional("The window's clock. Default: the network's")
    months: Fillable[_Months] | None = optional("The season; there is no line in other months")
    except_months: Fillable[_Months] | None = optional("The season, as the months outside it")
    first: Fillable[_Start] | None = optional("The first day on which the tariff has it", alias="from")
    last: Fillable[Date] | None = optional("The last", alias="to")
    taken_up: Fillable[Name] | None = optional("A date setting, before which the tariff does not have it")
    unless: Fillable[Name] | None = optional("A site flag that removes the charge")
    taxable: Fillable[_Flag] | None = optional("Whether GST applies. Default: true")
    circuit: Fillable[Circuit] | None = optional(
        "`controlled` bills the channels whose time_of_day says so, apart from the others. Default: general"
    )
    group: Fillable[Name] | None = optional("Charges of one group share out the consumption. Default: energy")
    loss_factor: Fillable[_Flag] | None = optional("Bill the TUOS part on its own line, on kWh x the site's dlf")
    default_loss_factor: _PriceName | None = optional("The listed factor for a site with no dlf or dlf_code")
    includes_acs: _PriceName | None = optional(
        "A listed price that a bare total includes, and that is billed as its ACS"
    )
    measure: Fillable[Measure] | None = optional("kW or kVA; for an event, kWh or kVAh")
    flow: Fillable[Flow] | None = optional("Which way the energy goes. Default: import, but export for an event")
    event: Fillable[Annotated[str, fields.EVENT]] | None = optional("The name of the events that count")
    minutes: Fillable[Annotated[int, fields.MINUTES]] | None = optional(
        "Intervals are added up to this length. Default: 30"
    )
    site_window: Fillable[Name] | None = optional("A site value that replaces the window's hours")
    site_months: Fillable[Name] | None = optional("A site value that gives the season")
    generator_flag: Fillable[Name] | None = optional(
        "At a site with this flag, kVAr is zero in any interval with export"
    )


if TYPE_CHECKING:
    ChargeSpec = SharedKeys
else:  # with every kind's own keys, so that a key of the wrong kind is told from a misspelt one
    ChargeSpec = create_model(
        "ChargeSpec",
        __base__=SharedKeys,
        **{name: (Annotated[object, key.form, FILLABLE], optional(key.meaning)) for name, key in own_keys().items()},
    )

Rows = list[dict[Name, _Cell]]
Charges = dict[Name, ChargeSpec]
WindowSpec = Annotated[list[SpanSpec] | Outside, Either()]


class FamilySpec(Spec):
    """One tariff, or with `for`, a family of them."""

    code: Fillable[_Code] = required("The network tariff code")
    name: Fillable[Text] = required("Its name")
    tariff_class: Fillable[Text] = required("The tariff class", alias="class")
    customer_class: Fillable[Literal["small", "large"]] = required("For a site that gives none")
    secondary: Fillable[_Flag] | None = optional("Controlled load: left out of a connection point's look-back")
    export: Fillable[_Flag] | None = optional("It goes on an export channel, and has only fixed and export charges")
    max_kw: Fillable[Annotated[int, whole_number(1, 999_999)]] | None = optional(
        "The most kW that a connection on it can draw. Default: for a small customer the setting implausible_kw"
    )
    first: Fillable[Date] | None = optional("The first day of this version of the code", alias="from")
    last: Fillable[Date] | None = optional("Its last day", alias="to")
    tables: list[Annotated[Name | Rows, Either(list)]] = optional(
        "Tables: one tariff for every combination of their rows", (), alias="for"
    )
    priced_as: Fillable[_Code] | None = optional("The heading of its prices in a price list. Default: its code")
    charges: Charges = optional("Its charges, by name", {})
    include: list[Fillable[Name]] | None = optional("Charge sets, which follow its own charges")


class SettingSpec(Spec):
    meaning: Text = required("What it decides")
    type: Literal["months", "number", "date"] | None = optional("What a value looks like, when there are no choices")
    choices: Annotated[list[_Code] | dict[_Code, _Cell], Either()] = optional("The values, or what each stands for", ())
    default: Text | None = optional("Without one, the tariffs that use the setting hold their sites until it is given")
    existing_stores: Literal["never", "next_month"] | None = optional(
        "For a bundled date: its default in a store from before the setting, so that an upgrade rebills nothing"
    )


class CalendarSpec(Spec):
    state: Literal["ACT", "NSW", "NT", "QLD", "SA", "TAS", "VIC", "WA"] | None = optional("Whose public holidays apply")
    add: list[Date] = optional("Further holidays", ())
    remove: list[Date] = optional("Listed holidays that are workdays after all", ())


class ServiceSpec(Spec):
    name: Text = required("Its name")
    taxable: _Flag = optional("Whether GST applies. Default: true", True)


class TariffsFile(Spec):
    kind: Literal["tariffs"] = required("The structure of tariffs")
    network: Network = required("The value of --network")
    name: Text | None = optional("The distributor's name")
    participant_id: _Code | None = optional("Its market participant ID")
    statement_layout: Literal["nsw_qld", "vic_sa"] | None = optional("The layout of its statements of charges")
    clock: _Clock | None = optional("The clock of its windows. Default: market")
    calendar: CalendarSpec | None = optional("Its public holidays")
    rules: RulesSpec | None = optional("Billing rules, which a store's settings can change")
    settings: dict[Name, SettingSpec] = optional("Values that a store can set; a charge uses one as {name}", {})
    windows: dict[Name, WindowSpec] = optional("Named times of the week", {})
    tables: dict[Name, Rows] = optional("Rows for families of tariffs", {})
    charge_sets: dict[Name, Charges] = optional("Charges that several tariffs include", {})
    tariffs: list[FamilySpec] = optional("Tariffs and families of them", ())
    services: dict[_Code, Annotated[Text | ServiceSpec, Either()]] = optional("Fee-based services, by code", {})
    not_shipped: dict[_Code, Text] = optional("Codes of the distributor that have no spec, each with why", {})
    unconfirmed: dict[_Unconfirmed, Text] = optional("Values that no source confirms, each with where it is from", {})


class PriceSpec(Spec):
    unit: Annotated[Unit, fields.UNIT] = required("As published, without GST")
    duos: _Figure | None = optional("The DUOS part")
    tuos: _Figure | None = optional("The TUOS part")
    js: _Figure | None = optional("The JS part")
    acs: _Figure | None = optional("The ACS part")
    total: _Figure | None = optional("Must equal any parts given")


class ListSpec(Spec):
    source: Text = required("The document and table")
    official: _Flag = optional("False for a third party's copy. Default: true", True)
    first: Date | None = optional("Default: the first day of the price year", alias="from")
    last: Date | None = optional("Default: its last day", alias="to")
    taken_up: Name | None = optional("A date setting. From that day these prices apply, over those of other lists")
    nmi: Annotated[str, fields.NMI] | None = optional("The one site that these prices are for")
    prices: dict[_Code, dict[_Code, PriceSpec]] = required("By heading (usually a tariff code), then by charge")


class PricesFile(Spec):
    kind: Literal["prices"] = required("A year's prices")
    network: Network = required("The value of --network")
    year: Annotated[str, fields.YEAR] = required("The price year's name")
    first: Date = required("Its first day", alias="from")
    last: Date = required("Its last day", alias="to")
    lists: list[ListSpec] = required("Prices, grouped by source")
