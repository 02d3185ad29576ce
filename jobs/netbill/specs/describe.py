"""A tariff in words, and its windows drawn across a week."""

import calendar
import string
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from netbill.model.money import RATE_PLACES, plain
from netbill.model.periods import MINUTES_IN_DAY, OPEN_END, day_date
from netbill.rating.charges.kind import as_kind
from netbill.specs.gaps import priced_years
from netbill.tariffs.coverage import hours_text, minutes_held
from netbill.tariffs.model import DEMAND_KINDS, Book, Charge, Tariff
from netbill.tariffs.windows import WEEK, Window

_WEEK = [day.title() for day in WEEK]
_SLOT = 30
_HOURS = " " * 9 + "".join(f"{hour:02}    " for hour in range(0, 25, 3)).rstrip()
_MARKS = string.ascii_uppercase + string.digits
_FAMILIES = {
    **dict.fromkeys(("energy", "block", "net_energy"), "Energy"),
    **dict.fromkeys(DEMAND_KINDS, "Demand"),
    "fixed": "Fixed",
    "export": "Export",
}
FAMILIES = ("Fixed", "Energy", "Demand", "Export", "Other")
_KINDS = {"block": "blocks", "excess_kvar": "reactive power", "event": "critical peak"}


def family_of(kind: str) -> str:
    """Return which of FAMILIES a kind of charge is counted under."""
    return _FAMILIES.get(kind, "Other")


def kinds_of(version: Tariff) -> list[str]:
    """Return the kinds of charge that a tariff has, in plain words."""

    def worded(charge: Charge) -> str:
        if charge.kind == "energy" and not charge.window.is_anytime:
            return "time of use"
        return _KINDS["event"] if charge.needs_events else _KINDS.get(charge.kind, charge.kind.replace("_", " "))

    return list(dict.fromkeys(map(worded, version.charges)))


def months_text(months: Collection[int]) -> str:
    """Return months of the year as runs, such as `Nov to Mar, Jun`."""
    if len(months) == 12:
        return "All year"
    runs = []
    for first in sorted(month for month in months if (month - 2) % 12 + 1 not in months):
        last = first
        while last % 12 + 1 in months:
            last = last % 12 + 1
        runs.append(" to ".join(calendar.month_abbr[month] for month in dict.fromkeys((first, last))))
    return ", ".join(runs)


def tariff_rows(book: Book) -> Iterator[dict[str, object]]:
    for tariff in book.tariffs.values():
        copied = {price.year for charge in tariff.charges for price in charge.prices if not price.official}
        years = priced_years(tariff, book)
        yield {
            "network": book.network,
            "code": tariff.code,
            "name": tariff.name,
            "class": tariff.tariff_class,
            "customer_class": tariff.customer_class,
            "prices": " ".join(year for year in years if year not in copied),
            "unofficial": " ".join(year for year in years if year in copied),
            "needs": needs_of(tariff.versions[-1]),
            "versions": "; ".join(version.dates for version in tariff.versions),
        }


def not_shipped_rows(book: Book) -> Iterator[dict[str, object]]:
    return ({"network": book.network, "code": code, "not_shipped": why} for code, why in book.not_shipped.items())


def unconfirmed_text(book: Book) -> list[str]:
    """Return a sentence for each of the network's values that no source confirms."""
    return [f"{book.network}: its {key} is unconfirmed: {why}" for key, why in book.unconfirmed.items()]


def service_rows(book: Book) -> Iterator[dict[str, object]]:
    for service in book.services.values():
        row: dict[str, object] = {"network": book.network, "code": service.code, "name": service.name}
        for price in service.prices:
            dollars = Decimal(plain(price.rate, RATE_PLACES))
            yield row | {"year": price.year, "price": dollars + Decimal("0.00")}
        if not service.prices:
            yield row


def needs_of(tariff: Tariff) -> str:
    """Return the settings and site values without which its sites are held."""
    needs = [f"setting {name}" for name in tariff.missing_settings]
    for charge in tariff.charges:
        optional = set(charge.site_defaults)
        if not any(price.tuos and price.loss_factor is None for price in charge.prices):
            optional.add("dlf")
        needs += (name for name in charge.site_values if name not in optional)
    return ", ".join(dict.fromkeys(needs))


def rule_of(charge: Charge) -> str:
    """Return what the charge measures, and when."""
    measured, *terms = as_kind(charge).description()
    words = [
        measured,
        not charge.window.is_anytime and _times(charge.window),
        *terms,
        charge.loss_factor and "TUOS x dlf",
        charge.site_window and f"in the site's {charge.site_window}",
        charge.site_months and f"in the site's {charge.site_months}",
        charge.months is not None and f"in {_months(sorted(charge.months))}",
        charge.unless and f"not with {charge.unless}",
        _subject_to([charge]),
    ]
    return ", ".join(word for word in words if isinstance(word, str))


def _subject_to(charges: Sequence[Charge]) -> str | None:
    names = sorted({name for charge in charges for name in charge.waits_for})
    return f"subject to {' and '.join(names)} (not set)" if names else None


def _times(window: Window) -> str:
    spans = (
        (
            span.days != "all" and span.days.replace("_", "-"),
            span.end - span.start < MINUTES_IN_DAY and hours_text(span.start, span.end),
            span.months and f"({_months(sorted(span.months))})",
            span.first and f"from {day_date(span.first)}",
            span.last < OPEN_END and f"to {day_date(span.last)}",
        )
        for span in window.spans
    )
    words = " and ".join(" ".join(word for word in span if isinstance(word, str)) for span in spans)
    return f"outside {words}" if window.outside else words


def _months(months: Sequence[int]) -> str:
    return " ".join(calendar.month_abbr[month] for month in months) or "no month"


def week_diagrams(tariff: Tariff) -> list[str]:
    """Return a drawing for the energy windows and one for each other charge with a window, season by season."""
    tariff = replace(tariff, charges=tuple(replace(one, window=one.window.on(tariff.first)) for one in tariff.charges))
    energy = [charge for charge in tariff.charges if charge.as_metered and charge.group == tariff.energy_group]
    others = [[charge] for charge in tariff.charges if charge not in energy and not charge.site_window]
    energy = [charge for charge in energy if not (charge.block and charge.block[0])]  # a ladder is drawn once
    return [
        diagram
        for charges in (*([one for one in energy if one.circuit == its] for its in ("general", "controlled")), *others)
        if not all(charge.window.is_anytime for charge in charges)
        for diagram in _diagrams(charges)
    ]


def _diagrams(charges: Sequence[Charge]) -> list[str]:
    marks: dict[str, Charge] = {}
    for charge in charges:
        marks[next((mark for mark in charge.name.replace("_", "").upper() + _MARKS if mark not in marks), "#")] = charge
    seasons: dict[str, list[int]] = {}
    for month in range(1, 13):
        rows = {day[:3]: _row(marks, month, f"{day}s") for day in _WEEK}
        holidays = {day[:3]: _row(marks, month, f"{day} holidays") for day in _WEEK[:5]}
        unusual = {f"{day} hol": row for day, row in holidays.items() if row != rows[day]}
        rows |= {"Holiday": holidays["Mon"]} if unusual and len(set(holidays.values())) == 1 else unusual
        if any(row.strip(".") for row in rows.values()):
            seasons.setdefault("\n".join(f"{day:9}{row}" for day, row in rows.items()), []).append(month)
    clock = next(charge.window.clock for charge in charges if not charge.window.is_anytime) or "market"
    diagrams = []
    for week, months in seasons.items():
        key = "  ".join(f"{mark} {charge.name}" for mark, charge in marks.items())
        season = _subject_to(charges) or ("all year" if len(months) == 12 else _months(months))
        diagrams.append(f"{key}  ({season}, {clock} time)\n{_HOURS}\n{week}")
    return diagrams


def _row(marks: dict[str, Charge], month: int, day_type: str) -> str:
    held = {
        mark: minutes_held(charge.window, month, day_type)
        for mark, charge in marks.items()
        if charge.months is None or month in charge.months
    }
    return "".join(
        next((mark for mark, minutes in held.items() if minutes >> start & 1), ".")
        for start in range(0, MINUTES_IN_DAY, _SLOT)
    )
