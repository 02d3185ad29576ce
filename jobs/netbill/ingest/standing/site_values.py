"""Site values, such as a loss factor or an authorised demand, and the one way that each is written in the store."""

import re
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal
from typing import Protocol

from netbill.ingest.tabular.dates import MONTH_NAMES, parse_day_of
from netbill.ingest.tabular.sheet import shown
from netbill.ingest.tabular.values import (
    Notation,
    parse_code,
    parse_flag,
    parse_number,
    parse_text,
    parse_word,
    plain_number,
)
from netbill.model.errors import NetbillError
from netbill.model.periods import MINUTES_IN_DAY
from netbill.tariffs.model import Book, SiteForm


class Form(Protocol):
    def __call__(self, text: str, notation: Notation | None) -> str: ...


_CLASSES = {"small": "small", "large": "large"}


def _number(low: str, high: str, places: int) -> Form:
    def form(text: str, notation: Notation | None) -> str:
        value = parse_number(text, notation, Decimal(low), Decimal(high))
        rounded = value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
        if abs(value - rounded) > value * Decimal("1e-7"):  # less is the noise of a database's binary float
            raise ValueError(f"has more than {places} decimal places; round it")
        return plain_number(rounded)

    return form


_quantity = _number("0", "10000000", 3)
_loss_factor = _number("0.5", "2", 6)
_power_factor = _number("0.1", "1", 4)


def _flag(text: str, notation: Notation | None) -> str:
    return "true" if parse_flag(text) else "false"


def _customer_class(text: str, notation: Notation | None) -> str:
    return parse_word(text, _CLASSES)


def _window(text: str, notation: Notation | None) -> str:
    clock = r"(\d\d?)(?:[:.]?([0-5]\d)(?::00)?)? *([ap]m)?"
    match = re.fullmatch(rf"{clock} *(?:[-\u2013\u2014]|to) *{clock}", text.lower(), re.ASCII)
    # `4-7pm` and `4-7` leave the half of the day open.
    if match and bool(match[3]) == bool(match[6]) and (match[3] or (match[2] and match[5])):
        start, end = _minute(*match.groups()[:3]), _minute(*match.groups()[3:]) or MINUTES_IN_DAY
        if start < end <= MINUTES_IN_DAY and not start % 15 and not end % 15:
            return f"{start // 60:02}:{start % 60:02}-{end // 60:02}:{end % 60:02}"
    raise ValueError("is not a window of quarter hours within one day; write it like 16:00-19:00")


def _minute(hour: str, minute: str | None, half: str | None) -> int:
    return (int(hour) % 12 + 12 * (half == "pm") if half else int(hour)) * 60 + int(minute or 0)


def _months(text: str, notation: Notation | None) -> str:
    span = re.fullmatch(r"([a-z]+) *(?:[-\u2013]| to ) *([a-z]+)", text.lower())
    words = span.groups() if span else re.split(r"[ ,;|]+", text.lower())
    numbers = [int(word) if re.fullmatch("[0-9]{1,2}", word) else MONTH_NAMES.get(word, 0) for word in words]
    if not all(1 <= number <= 12 for number in numbers):
        raise ValueError("is not a list of months; write it like 12 1 2 3")
    months = {(numbers[0] + n - 1) % 12 + 1 for n in range((numbers[1] - numbers[0]) % 12 + 1)} if span else {*numbers}
    start = max((month for month in months if (month - 2) % 12 + 1 not in months), default=1)
    start = start if {12, 1} <= months else 1  # a season over the new year keeps its order
    return " ".join(map(str, sorted(months, key=lambda month: (month - start) % 12)))


def _export_channels(text: str, notation: Notation | None) -> str:
    if text.lower() == "none":
        return "none"
    suffixes = re.sub(r"[ ,;|]+|\.0$", "", text.upper())
    if not re.fullmatch("(?:[B0-9][A-Z0-9])+", suffixes):
        raise ValueError("is not a list of export channels; write it like B1 B2, or none")
    return " ".join(sorted(set(re.findall("..", suffixes))))


def _day(text: str, notation: Notation | None) -> str:
    return str(parse_day_of(text))


def _code(text: str, notation: Notation | None) -> str:
    return parse_code(text).upper()


def _embedded_network(text: str, notation: Notation | None) -> str:
    """Return the network's code, `true` where only a yes is given, or nothing for a no."""
    with suppress(ValueError):
        return "true" if parse_flag(text) else ""
    return "" if text.lower() in ("none", "n/a", "-") else _code(text, notation)


def _text(text: str, notation: Notation | None) -> str:
    return parse_text(text)


def untyped(text: str, notation: Notation | None) -> str:
    """Return a value that no tariff names yet, in the form that a later spec would expect if it has one."""
    for form in (_quantity, _flag, _window):
        with suppress(ValueError):
            return form(text, notation)
    return text


_FORMS: dict[SiteForm, Form] = {
    SiteForm.NUMBER: _quantity,
    SiteForm.FLAG: _flag,
    SiteForm.HOURS: _window,
    SiteForm.MONTHS: _months,
    SiteForm.POWER_FACTOR: _power_factor,
}
_BUILT_IN: dict[str, Form] = {
    "customer_class": _customer_class,
    "dlf": _loss_factor,
    "authorised_kva": _quantity,
    "power_factor": _power_factor,
    "connection_units": _quantity,
    "devices": _quantity,
    "embedded_generator": _flag,
    "alternate_supply": _flag,
    "incentive_window": _window,
    "incentive_months": _months,
    "export_channels": _export_channels,
    "billed_to": _day,
    "dlf_code": _code,
    "embedded_child": _embedded_network,
    "manual_read": _flag,
    "unresolved": _text,
}


def site_forms(book: Book | None) -> dict[str, Form]:
    """Return the built-in site values, and those that the book's charges name, typed by the use made of them."""
    tariffs = (*book.tariffs.values(), *book.site_tariffs.values()) if book else ()
    uses = {name: form for tariff in tariffs for charge in tariff.charges for name, form in charge.site_forms.items()}
    return {name: _FORMS[form] for name, form in uses.items()} | _BUILT_IN


def site_inputs(book: Book | None) -> set[str]:
    """Return the columns of the sites table that can change a bill."""
    return {"retailer", "status", *site_forms(book)}


def month_lists(forms: dict[str, Form]) -> list[str]:
    return [name for name, form in forms.items() if form is _months]


def site_value(name: str, text: str, book: Book | None = None) -> str:
    """Return a site value as the store writes it. With a `book`, the values that its tariffs name are checked too."""
    try:
        return site_forms(book).get(name, untyped)(text.strip(), None)
    except ValueError as error:
        raise NetbillError(f"{name}: {shown(text)} {error}") from None
