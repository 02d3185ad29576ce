"""The format of tariff and price files."""

from datetime import date
from decimal import Decimal
from typing import get_args

from netbill.model.periods import MINUTES_IN_DAY
from netbill.specs.shapes import Either, Fillable, ListOf, MapOf, Record, Scalar, Shape, one_of
from netbill.tariffs.model import Kind
from netbill.tariffs.units import UNITS
from netbill.tariffs.windows import Days


def _hours(text: str) -> tuple[int, int]:
    start, end = (int(time[:2]) * 60 + int(time[3:]) for time in text.split("-"))
    if start == end or start >= MINUTES_IN_DAY or end > MINUTES_IN_DAY:
        raise ValueError(text)
    return start, end or MINUTES_IN_DAY


def _range(text: str) -> tuple[Decimal, Decimal | None]:
    lower, upper = text.split("..")
    if upper and Decimal(upper) <= Decimal(lower):
        raise ValueError(text)
    return Decimal(lower), Decimal(upper) if upper else None


def whole_number(least: int, most: int) -> Scalar:
    def convert(text: str) -> int:
        if not least <= int(text) <= most:
            raise ValueError(text)
        return int(text)

    return Scalar(f"a whole number from {least} to {most}", r"\d{1,6}", convert, "integer")


_AMOUNT, _MONTH, _TIME = r"\d{1,9}(?:\.\d{1,3})?", r"(?:1[0-2]|0?[1-9])", r"[0-2]\d:[0-5][05]"
_NAME, _CODE = r"[a-z][a-z0-9_]{0,39}", r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}"
TEXT = Scalar("one line of text", r"[^\x00-\x1f\x7f]{1,500}", json_type="number")
CELL = Scalar("one line of text", r"[^\x00-\x1f\x7f]{0,500}", json_type="number")
NAME = Scalar("a name in lower case, such as peak_energy", _NAME)
CODE = Scalar("a code of letters, digits, - and _", _CODE)
NETWORK = Scalar("a network's name, such as evoenergy", _CODE, str.lower)
ITEM = Scalar("a price's name, such as 010.energy", rf"{_CODE}\.{_CODE}", lambda text: tuple(text.split(".")))
NMI = Scalar("an NMI", r"[A-Za-z0-9]{1,10}", str.upper, "integer")
YEAR = Scalar("a price year, such as 2024-25", r"[A-Za-z0-9][A-Za-z0-9/_-]{0,19}", json_type="integer")
DATE = Scalar("a date, YYYY-MM-DD", r"(?:19[7-9]\d|2[01]\d\d)-\d\d-\d\d", date.fromisoformat)
FLAG = Scalar("true or false", "true|false|True|False|TRUE|FALSE", lambda text: text.lower() == "true", "boolean")
AMOUNT = Scalar("a number from 0 up, with at most 3 decimals", _AMOUNT, Decimal, "number")
FIGURE = Scalar("a number, such as 29.111", r"-?\d{1,9}(?:\.\d{1,16})?", Decimal, "number")
RANGE = Scalar("a rising range, such as 0..60 or 60..", rf"{_AMOUNT}\.\.(?:{_AMOUNT})?", _range)
HOURS = Scalar("a range of hours, such as 17:00-20:00", f"{_TIME}-{_TIME}", _hours)
MONTHS = Scalar(
    "a list of month numbers, such as 12 1 2",
    rf"{_MONTH}(?:[ ,]+{_MONTH})*",
    lambda text: frozenset(map(int, text.replace(",", " ").split())),
    "integer",
)
UNIT = Scalar(
    "a known unit, such as c/day, c/kWh, $/kW/month or $/kVA/year",
    "|".join(UNITS).replace("$", r"\$"),
    UNITS.__getitem__,
    choices=tuple(UNITS),
)
_CLOCK = Scalar("`market` or a time zone, such as Australia/Melbourne", r"market|[A-Za-z_]{1,20}/[A-Za-z_]{1,30}")
_MINUTES = Scalar("one of 5, 15, 30, 60", "5|15|30|60", int, "integer")

RULES: dict[str, tuple[Scalar, str]] = {
    "read_overdue_days": (whole_number(0, 3660), "Days that a read may be overdue before its site is held"),
    "read_cycle_days": (whole_number(1, 3660), "Days until the next read, when a read names none"),
    "charge_de_energised": (FLAG, "Whether de-energised days are charged"),
    "hold_quality": (
        Scalar("`none` or some of the letters E, F, N and S", "none|[EFNS]{1,4}", lambda text: text.strip("noe")),
        "The quality flags that hold a site",
    ),
    "reactive": (one_of("Q", "Q-K", "greater"), "The kVAr in kVA: lagging, lagging less leading, or the greater"),
    "segment_demand": (one_of("own", "month"), "Whether part of a month pays on its own maximum or the month's"),
    "back_billing_months": (whole_number(0, 1200), "How far back a small customer's bill may be increased"),
}

_SPAN = Record(
    {
        "days": (one_of(*get_args(Days)), "Weekdays include public holidays; workdays do not. Default: all"),
        "hours": (HOURS, "The start is included and the end is not. Default: the whole day"),
        "months": (MONTHS, "Default: every month"),
    }
)
_WINDOW = Either({list: ListOf(_SPAN), dict: Record({"outside": (ListOf(NAME), "Other windows")}, ("outside",))})
_PARTS = ("duos", "tuos", "js", "acs")

_CHARGE_KEYS: dict[str, tuple[Scalar, str]] = {
    "label": (TEXT, "The wording on an invoice. Default: from the charge's name"),
    "window": (NAME, "When it is measured. Default: anytime"),
    "clock": (_CLOCK, "The window's clock. Default: the network's"),
    "months": (MONTHS, "The season; there is no line in other months"),
    "except_months": (MONTHS, "The season, as the months outside it"),
    "unless": (NAME, "A site flag that removes the charge"),
    "count": (NAME, "A site value to multiply by"),
    "default_count": (AMOUNT, "The count of a site that gives none"),
    "band": (RANGE, "The yearly kWh in which it applies, the lower bound included"),
    "group": (NAME, "Charges of one group share out the consumption. Default: energy"),
    "loss_factor": (FLAG, "Bill the TUOS part on its own line, on kWh x the site's dlf"),
    "default_loss_factor": (ITEM, "The listed factor for a site that gives no dlf"),
    "block": (RANGE, "kWh a day"),
    "daily_decimals": (whole_number(0, 4), "Round the daily equivalent to this many decimals first"),
    "measure": (one_of("kW", "kVA", "kWh", "kVAh"), "kW or kVA; for an event, kWh or kVAh of export"),
    "minutes": (_MINUTES, "Intervals are added up to this length. Default: 30"),
    "top_days": (whole_number(1, 31), "Bill the mean of this many highest daily means, not a maximum"),
    "less": (NAME, "Subtract what this other demand charge measured"),
    "threshold": (AMOUNT, "Free kW or kVA; for export, free kWh in each interval"),
    "floor": (AMOUNT, "The least that is billed"),
    "floor_value": (NAME, "A site value that is a floor too"),
    "floor_unless": (NAME, "A site flag that removes that floor"),
    "site_window": (NAME, "A site value that replaces the window's hours"),
    "site_months": (NAME, "A site value that gives the season"),
    "generator_flag": (NAME, "At a site with this flag, kVAr is zero in any interval with export"),
    "look_back": (whole_number(1, 60), "Whole months, counting the billed one"),
    "authorised_value": (NAME, "The site value of authorised kVA. Default: authorised_kva"),
    "power_factor_value": (NAME, "The site value of the compliant power factor. Default: power_factor"),
    "event": (one_of("critical_peak_rebate", "critical_peak_charge"), "Which events count"),
}
_PRICE_NAMES = Either({str: Fillable(ITEM), dict: Record({part: (Fillable(ITEM), "Its price") for part in _PARTS})})
_CHARGES = MapOf(
    NAME,
    Record(
        {
            "kind": (one_of(*get_args(Kind)), "What is measured"),
            "price": (_PRICE_NAMES, "Its price, or one for each part. Default: <priced_as>.<the charge's name>"),
            **{key: (Fillable(shape), meaning) for key, (shape, meaning) in _CHARGE_KEYS.items()},
        },
        ("kind",),
    ),
)
_ROWS = ListOf(MapOf(NAME, CELL))
_TARIFF = Record(
    {
        "code": (Fillable(CODE), "The network tariff code"),
        "name": (Fillable(TEXT), "Its name"),
        "class": (Fillable(TEXT), "The tariff class"),
        "customer_class": (Fillable(one_of("small", "large")), "For a site that gives none"),
        "secondary": (Fillable(FLAG), "Controlled load: left out of a connection point's look-back"),
        "for": (ListOf(Either({str: NAME, list: _ROWS})), "Tables: one tariff for every combination of their rows"),
        "priced_as": (Fillable(CODE), "The heading of its prices in a price list. Default: its code"),
        "charges": (_CHARGES, "Its charges, by name"),
        "include": (ListOf(Fillable(NAME)), "Charge sets, which follow its own charges"),
    },
    ("code", "name", "class", "customer_class"),
)
_SETTING = Record(
    {
        "meaning": (TEXT, "What it decides"),
        "type": (one_of("months", "number"), "What a value looks like, when there are no choices"),
        "choices": (Either({list: ListOf(CODE), dict: MapOf(CODE, CELL)}), "The values, or what each stands for"),
        "default": (TEXT, "Without one, the tariffs that use the setting hold their sites until it is given"),
    },
    ("meaning",),
)
_CALENDAR = Record(
    {
        "state": (one_of("ACT", "NSW", "NT", "QLD", "SA", "TAS", "VIC", "WA"), "Whose public holidays apply"),
        "add": (ListOf(DATE), "Further holidays"),
        "remove": (ListOf(DATE), "Listed holidays that are workdays after all"),
    }
)
_SERVICE = Record({"name": (TEXT, "Its name"), "taxable": (FLAG, "Whether GST applies. Default: true")}, ("name",))

TARIFFS_FILE = Record(
    {
        "kind": (one_of("tariffs"), "The structure of tariffs"),
        "network": (NETWORK, "The value of --network"),
        "name": (TEXT, "The distributor's name"),
        "participant_id": (CODE, "Its market participant ID"),
        "statement_layout": (one_of("nsw_qld", "vic_sa"), "The layout of its statements of charges"),
        "clock": (_CLOCK, "The clock of its windows. Default: market"),
        "calendar": (_CALENDAR, "Its public holidays"),
        "rules": (Record(RULES), "Billing rules, which a store's settings can change"),
        "settings": (MapOf(NAME, _SETTING), "Values that a store can set; a charge uses one as {name}"),
        "windows": (MapOf(NAME, _WINDOW), "Named times of the week"),
        "tables": (MapOf(NAME, _ROWS), "Rows for families of tariffs"),
        "charge_sets": (MapOf(NAME, _CHARGES), "Charges that several tariffs include"),
        "tariffs": (ListOf(_TARIFF), "Tariffs and families of them"),
        "services": (MapOf(CODE, Either({str: TEXT, dict: _SERVICE})), "Fee-based services, by code"),
    },
    ("kind", "network"),
)

_FIGURES: dict[str, tuple[Shape, str]] = {part: (FIGURE, f"The {part.upper()} part") for part in _PARTS}
PRICE = Record(
    {"unit": (UNIT, "As published, without GST"), **_FIGURES, "total": (FIGURE, "Must equal any parts given")},
    ("unit",),
)
_LIST = Record(
    {
        "source": (TEXT, "The document and table"),
        "official": (FLAG, "False for a third party's copy. Default: true"),
        "from": (DATE, "Default: the first day of the price year"),
        "to": (DATE, "Default: its last day"),
        "nmi": (NMI, "The one site that these prices are for"),
        "prices": (MapOf(CODE, MapOf(CODE, PRICE)), "By heading (usually a tariff code), then by charge"),
    },
    ("source", "prices"),
)
PRICES_FILE = Record(
    {
        "kind": (one_of("prices"), "A year's prices"),
        "network": (NETWORK, "The value of --network"),
        "year": (YEAR, "The price year's name"),
        "from": (DATE, "Its first day"),
        "to": (DATE, "Its last day"),
        "lists": (ListOf(_LIST), "Prices, grouped by source"),
    },
    ("kind", "network", "year", "from", "to", "lists"),
)
