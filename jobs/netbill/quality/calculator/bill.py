"""Prices each charge of each segment, then the month's services and sundries."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from netbill.model.codes import Direction
from netbill.model.money import PARTS
from netbill.model.periods import Month, day_date
from netbill.quality.calculator.quantities import KINDS
from netbill.quality.calculator.segments import Segment, SiteMonth
from netbill.quality.calculator.site import HandEntry, ServiceOrder, SiteRow, UnbillableError, consumes, rounded
from netbill.quality.calculator.terms import ChargeTerms, Rates, price_on
from netbill.quality.calculator.used import ONE

_CENT = 10**6  # as a rate


class Money(NamedTuple):
    rate: int
    amount: int
    gst: int
    parts: tuple[int, ...]
    taxable: bool


class BillLine(NamedTuple):
    """The columns of a line that the calculator vouches for, in the store's units."""

    first: int
    last: int
    retailer: str
    tariff: str
    charge: str
    charge_kind: str
    quantity: int
    unit: str
    measured: int
    small: bool
    money: Money
    per: str | None = None
    times: int = 1
    over: int = 1
    peak_at: int | None = None
    peak_month: str | None = None
    note: str | None = None
    reference: str | None = None


def lines_of(bill: SiteMonth, retailers: Collection[str] = ()) -> list[BillLine]:
    """Return a site's lines for a month. Raises UnbillableError if it should be held.

    `retailers` are those that can be billed. With none, any can.
    """
    site, days = bill.site, range(bill.month.first, bill.month.last + 1)
    if (str(bill.month), Direction.HOLD) in site.directions:
        raise UnbillableError("it is held by hand")
    lines = [line for one in bill.segments for terms in one.tariff.charges for line in _charge_lines(one, terms)]
    services = (one for one in site.services if one.day in days and one.day >= bill.billing_starts and one.quantity)
    lines += [_service_line(bill, one) for one in services]
    lines += [_sundry_line(bill, one) for one in site.sundries if one.day in days]
    if retailers and (unknown := {line.retailer for line in lines}.difference(retailers)):
        raise UnbillableError(f"retailer {min(unknown)} is not in the retailers file")
    return lines


def has_unplaced_energy(bill: SiteMonth) -> bool:
    """Return whether the month's data or reads cover a day with no tariff or no retailer, which may hold the site."""
    site, month = bill.site, bill.month
    metered = [(suffix, day) for suffix, days in bill.meter.items() if consumes(suffix) for day in days]
    for suffix, reads in site.reads.items():
        due = (read for read in reads if month.first <= read.date <= month.last)
        metered += [(suffix, day) for read in due for day in range(read.first, read.date)]
    return any(suffix not in site.tariffs_on(day) or not site.row_on(day) for suffix, day in metered)


def _charge_lines(segment: Segment, terms: ChargeTerms) -> Iterator[BillLine]:
    charge, tariff, month = terms.charge, segment.tariff.tariff, Month.of(segment.first)
    if charge.circuit == "controlled":
        if not segment.controlled:
            return
        segment = segment.controlled
    if charge.months is not None and month.month not in charge.months:
        return
    if charge.site_months and month.month not in _site_months(segment, charge.site_months):
        return
    if charge.kind not in KINDS:
        raise UnbillableError(f"the gate cannot calculate a charge of kind {charge.kind}")
    if segment.flag(charge.unless) or not (used := KINDS[charge.kind](segment, terms)):
        return
    if not (price := price_on(charge.prices, segment.first)):
        raise UnbillableError(f"{charge.name} has no price on {day_date(segment.first)}")
    per = None if used.unit in ("day", "kW-day", "kVA-day") else price.per
    times = segment.days if per else 1
    over = month.days if per == "month" else price.year_days if per == "year" else 1
    small = _is_small(segment.row, tariff.customer_class == "small")
    for name, rates, with_losses in terms.lines_at(price):
        quantity = used.quantity
        if with_losses:
            quantity = rounded(quantity * segment.loss_factor(price.loss_factor), 10**9) * 10
        yield BillLine(
            *(segment.first, segment.last, segment.row.retailer, tariff.code, name, charge.kind),
            *(quantity, used.unit, used.measured, small, _priced(quantity * times, rates, over, charge.taxable)),
            *(per, times, over, used.peak_at, str(used.peak_month) if used.peak_month else None),
        )


def _site_months(segment: Segment, name: str) -> set[int]:
    words = segment.text(name).split()
    if not set(words) <= {str(month) for month in range(1, 13)}:
        raise UnbillableError(f"`{name}` is not a list of months")
    return set(map(int, words))


def _priced(quantity: int, rates: Rates, over: int = 1, taxable: bool = True) -> Money:
    """Return the money of a line. The part with the largest rate takes any cent that rounding the parts leaves."""
    divisor = over * ONE * _CENT
    amount = rounded(quantity * sum(rates), divisor)
    parts = [rounded(quantity * rate, divisor) for rate in rates]
    parts[rates.index(max(rates, key=abs))] += amount - sum(parts)
    return Money(sum(rates), amount, rounded(amount, 10) if taxable else 0, tuple(parts), taxable)


def _is_small(row: SiteRow | None, by_tariff: bool) -> bool:
    return {"small": True, "large": False}.get(row.values.get("customer_class", "") if row else "", by_tariff)


def _payer(bill: SiteMonth, named: str | None, day: int) -> str:
    if payer := named or ((row := bill.site.row_on(day)) and row.retailer):
        return payer
    raise UnbillableError(f"it has no retailer on {day_date(day)}")


def _service_line(bill: SiteMonth, order: ServiceOrder) -> BillLine:
    book, site, day = bill.terms.book, bill.site, order.day
    service = book.services.get(order.code)
    if not (service and site.rows and (price := price_on(service.prices, day))):
        raise UnbillableError(f"service {order.code} on {day_date(day)} has no price, or no site")
    tariffs = (book.tariffs.get(code) for code in site.tariffs_on(day).values())
    small = _is_small(site.row_on(day), any(tariff and tariff.customer_class == "small" for tariff in tariffs))
    return BillLine(
        *(day, day, _payer(bill, order.retailer, day), "", order.code, "service"),
        *(order.quantity, "each", order.quantity, small, _priced(order.quantity, price.parts, 1, service.taxable)),
        reference=order.reference,
    )


def _sundry_line(bill: SiteMonth, entry: HandEntry) -> BillLine:
    rates = tuple(entry.amount * _CENT * (part == entry.part) for part in PARTS)
    return BillLine(
        *(entry.day, entry.day, _payer(bill, entry.retailer, entry.day), "", entry.kind, entry.kind),
        *(ONE, "each", ONE, False, _priced(ONE, rates, 1, entry.taxable)),
        note=entry.reason,
        reference=entry.reference,
    )
