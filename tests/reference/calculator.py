"""Cuts a site's month into segments, and prices each charge of each."""

from calendar import monthrange
from datetime import date, datetime, timedelta
from decimal import Decimal, localcontext
from itertools import groupby
from typing import NamedTuple

from reference.clocks import dates
from reference.quantities import KINDS, ZERO, Segment, is_charged, rounded

TUOS = 1  # its place among a price's parts
VALUE_FIELDS = ("unless", "count", "floor_value", "floor_unless", "site_window", "site_months", "generator_flag")


class Line(NamedTuple):
    first: date
    last: date
    retailer: str
    tariff: str
    charge: str
    quantity: Decimal
    unit: str
    rate: Decimal
    amount: Decimal
    gst: Decimal
    parts: tuple[Decimal, ...]  # DUOS, TUOS, JS, ACS, unsplit
    peak_at: datetime | None = None


def bill(book, site, month):
    """The lines of one site for a month such as `2023-07`."""
    days = days_of(month)
    with localcontext(prec=50):
        segments = [*interval_segments(book, site, days), *read_segments(book, site, days)]
        lines = [
            line for segment in segments for charge in segment.tariff.charges for line in lines_of(segment, charge)
        ]
        return lines + [service_line(book, site, service) for service in site.services if service.day in days]


def days_of(month):
    first = date.fromisoformat(f"{month}-01")
    return dates(first, first.replace(day=monthrange(first.year, first.month)[1]))


def price_on(priced, day):
    number = (day - date(1970, 1, 1)).days
    return next((price for price in priced.prices if price.first <= number <= price.last), None)


def tariff_for(book, site, code):
    return book.site_tariffs.get((code, site.nmi), book.tariffs[code])


def values_used(tariff):
    names = set()
    for charge in tariff.charges:
        names |= {getattr(charge, field, None) for field in VALUE_FIELDS}
        names |= {"dlf"} if charge.loss_factor else set()
        names |= {charge.authorised_value, charge.power_factor_value} if charge.kind == "excess_kvar" else set()
    return names


def cut(book, site, code, days, suffix_kind):
    """Runs of days over which nothing that the bill depends on changes, each with its retailer and site values."""
    tariff = tariff_for(book, site, code)
    used = values_used(tariff)

    def terms(day):
        on_tariff = any(its == code and suffix_kind(suffix) for suffix, its in site.tariffs_on(day).items())
        if not on_tariff or not is_charged(book, site, day):
            return None
        row = site.standing_on(day)
        values = {name: value for name, value in row.values.items() if name in used and value not in ("", "false")}
        prices = [price_on(charge, day) for charge in tariff.charges]
        monthly = any(c.months for c in tariff.charges) or any(price and price.per == "month" for price in prices)
        return row.retailer, values, row.status, prices, monthly and day.month

    return [(tariff, key[0], key[1], list(run)) for key, run in groupby(days, terms) if key]


def codes(site):
    return sorted({row.tariff for row in site.assignments})


def interval_segments(book, site, month):
    for code in codes(site):
        for terms in cut(book, site, code, month, lambda suffix: suffix.startswith("E")):
            yield Segment(book, site, *terms, month)


def read_segments(book, site, month):
    for previous, current in sorted({(read.previous, read.current) for read in site.reads if read.current in month}):
        reads = {read.suffix: read for read in site.reads if (read.previous, read.current) == (previous, current)}
        for code in codes(site):
            last = current if is_closed(site, reads, code, current) else current - timedelta(1)
            for tariff, retailer, values, days in cut(book, site, code, dates(previous, last), reads.__contains__):
                shares = [
                    used_before(site, read, day + timedelta(1)) - used_before(site, read, day)
                    for day in days
                    for suffix, read in reads.items()
                    if site.tariffs_on(day).get(suffix) == code
                ]
                yield Segment(book, site, tariff, retailer, values, days, month, sum(shares))


def is_closed(site, reads, code, day):
    """Whether these reads are the last of the tariff's registers, which are all gone the next day."""
    following = day + timedelta(1)
    row, registers = (
        site.standing_on(following),
        [suffix for suffix in reads if site.tariffs_on(day).get(suffix) == code],
    )
    gone = not row or row.status == "X" or not any(suffix in site.tariffs_on(following) for suffix in registers)
    return gone and not any(read.previous == day for read in site.reads)


def used_before(site, read, day):
    """Rounding the running total keeps the sum of the shares exact."""
    rows = {one: site.standing_on(one) for one in dates(read.previous, read.current - timedelta(1))}
    energised, resting = ([one for one, row in rows.items() if row and row.status == status] for status in "AD")
    sharing = energised or resting or list(rows)
    return rounded(read.kwh * sum(one < day for one in sharing) / len(sharing), 4)


def lines_of(segment, charge):
    first, days = segment.days[0], len(segment.days)
    if segment.flag(charge.unless) or (charge.months is not None and first.month not in charge.months):
        return []
    price = price_on(charge, first)
    used = KINDS[charge.kind](segment, charge, price)
    if used is None:
        return []
    rates = [Decimal(part).scaleb(-8) for part in price.parts]
    shares = [(charge.name, used.quantity, rates)]
    if charge.loss_factor and rates[TUOS]:
        with_losses = rounded(used.quantity * Decimal(segment.values.get("dlf") or price.loss_factor), 3)
        tuos = [rate if part == TUOS else ZERO for part, rate in enumerate(rates)]
        rest = [ZERO if part == TUOS else rate for part, rate in enumerate(rates)]
        shares = [(charge.name, with_losses, tuos)]
        if any(rest):
            shares = [(charge.name, used.quantity, rest), (f"{charge.name}_tuos", with_losses, tuos)]
    times = days if price.per else 1
    over = {"month": monthrange(first.year, first.month)[1], "year": price.year_days}.get(price.per, 1)
    where = (first, segment.days[-1], segment.retailer, segment.tariff.code)
    lines = []
    for name, quantity, parts in shares:
        shown = Decimal(days) if used.unit == "day" else quantity
        lines.append(Line(*where, name, shown, used.unit, *money(quantity * times, parts, over), used.peak_at))
    return lines


def money(quantity, rates, over=1, taxable=True):
    """Rate, amount, GST and parts. The largest part takes any cent that rounding the parts gains or loses."""
    amount = rounded(quantity * sum(rates) / over, 2)
    parts = [rounded(quantity * rate / over, 2) for rate in rates]
    parts[rates.index(max(rates, key=abs))] += amount - sum(parts)
    return sum(rates), amount, rounded(amount / 10, 2) if taxable else ZERO, tuple(parts)


def service_line(book, site, service):
    definition = book.services[service.code]
    rates = [Decimal(part).scaleb(-8) for part in price_on(definition, service.day).parts]
    where = (service.day, service.day, service.retailer or site.standing_on(service.day).retailer, "")
    return Line(*where, service.code, service.quantity, "each", *money(service.quantity, rates, 1, definition.taxable))
