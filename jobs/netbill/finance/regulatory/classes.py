"""Each tariff class's DUOS revenue at current and at proposed prices, on the same quantities."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from netbill.finance.regulatory.earned import SUNDRY_KINDS
from netbill.finance.regulatory.inputs import ZERO
from netbill.finance.regulatory.years import Year
from netbill.model.arrays import Row, summed
from netbill.model.codes import LineKind
from netbill.model.errors import NetbillError
from netbill.model.money import PARTS, QUANTITY_PLACES, RATE, unscaled
from netbill.model.periods import Month, day_number
from netbill.model.tables.billing import LINE_TOTALS
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book, Charge, Per, Tariff

_DUOS, _ACS, _UNSPLIT = (PARTS.index(part) for part in ("duos", "acs", "unsplit"))
_IN_A_YEAR = {"day": 365, "month": 12, "year": 1}


class _UnpricedError(Exception):
    """Why a class's revenue cannot be worked out."""


@dataclass(frozen=True)
class Volume:
    """What a rate is multiplied by: kWh, or for a rate `per` day, site-days or kW-days."""

    tariff: str
    charge: str
    quantity: Decimal
    per: Per | None = None  # None: in the unit of the proposed price
    problem: str | None = None
    billed_on: Tariff | None = None  # the version that measured it; None in a forecast


@dataclass(frozen=True)
class ClassChange:
    current: Decimal | None
    proposed: Decimal | None
    problem: str | None = None


@dataclass(frozen=True)
class YearPrices:
    book: Book
    year: str

    def __post_init__(self) -> None:
        if self.year not in self.book.price_years:
            raise NetbillError(
                f"there are no {self.book.network} prices for {self.year}, only for "
                f"{', '.join(sorted(self.book.price_years)) or 'no year'}; add them with --specs"
            )

    def duos(self, volume: Volume, per: Per | None) -> tuple[Decimal, Per | None]:
        """Return the year's DUOS rate in dollars, weighted by days, and the unit of time that it is in."""
        name = f"{volume.tariff} {volume.charge}"
        if any(code == volume.tariff for code, _ in self.book.site_tariffs):
            raise _UnpricedError(f"{volume.tariff} has prices for single sites")
        charges = charges_named(self.book, volume.tariff, volume.charge)
        first, last = map(day_number, self.book.price_years[self.year])
        prices = [price for one in charges for price in one.prices if price.first <= last and price.last >= first]
        if not prices:
            raise _UnpricedError(f"{name} has no price for {self.year}")
        per = per or prices[0].per
        total, days = ZERO, 0
        for price in prices:
            if price.parts[_UNSPLIT]:
                raise _UnpricedError(f"the {self.year} price of {name} is a network total, with no DUOS part")
            if (price.per is None) != (per is None):
                raise _UnpricedError(f"the unit of {name} changes in {self.year}")
            length = min(price.last, last) - max(price.first, first) + 1
            rate = Decimal(price.parts[_DUOS] * length) / RATE
            total += rate * _IN_A_YEAR[price.per] / _IN_A_YEAR[per] if price.per and per else rate
            days += length
        return total / days, per

    def check_measures(self, billed_on: Tariff) -> None:
        """Refuse a version's quantities if the year measures the code another way."""
        tariff = self.book.tariffs.get(billed_on.code)
        versions = tariff.during(*map(day_number, self.book.price_years[self.year])) if tariff else []
        if any(_measures(version) != _measures(billed_on) for version in versions):
            raise _UnpricedError(
                f"{billed_on.code} has another structure in {self.year} than it was billed on; "
                "give side_constraint.quantities in --inputs"
            )


def _measures(version: Tariff) -> dict[str, Charge]:
    """Return what each charge other than metering measures."""
    return {
        charge.name: replace(charge, label="", prices=(), window=charge.window.on(version.first))
        for charge in version.charges
        if not charge.prices or any(price.rate != price.parts[_ACS] or not price.rate for price in charge.prices)
    }


def charges_named(book: Book, code: str, name: str) -> list[Charge]:
    """Return a code's charge of this name in each version that has one."""
    return [charge for charge in (book.tariffs[code].charges if code in book.tariffs else ()) if charge.name == name]


def by_class(volumes: Iterable[Volume], current: YearPrices, proposed: YearPrices) -> dict[str, ClassChange]:
    """Return each class's revenue at both prices. One with a charge that cannot be priced has only the reason."""
    grouped: dict[str, list[Volume]] = {}
    for volume in volumes:
        tariff = proposed.book.tariffs.get(volume.tariff) or current.book.tariffs.get(volume.tariff)
        grouped.setdefault(tariff.tariff_class if tariff else f"tariff {volume.tariff}", []).append(volume)
    return {name: _change(grouped[name], current, proposed) for name in sorted(grouped)}


def _change(volumes: Sequence[Volume], current: YearPrices, proposed: YearPrices) -> ClassChange:
    before = after = ZERO
    try:
        for volume in volumes:
            if volume.problem:
                raise _UnpricedError(volume.problem)
            if volume.quantity:
                rate, per = proposed.duos(volume, volume.per)
                if volume.billed_on:
                    proposed.check_measures(volume.billed_on)
                after += volume.quantity * rate
                before += volume.quantity * current.duos(volume, per)[0]
    except _UnpricedError as error:
        return ClassChange(None, None, str(error))
    return ClassChange(before, after)


def billed_volumes(snapshot: Snapshot, book: Book, months: Sequence[Month], year: Year) -> list[Volume]:
    """Return the quantities billed for those months. Fewer than twelve are scaled by days to the length of `year`."""
    keys, sums = ("month", "tariff", "charge", "charge_kind", "kind"), ("quantity", "amount", "duos", "acs")
    wanted = {str(month) for month in months}
    scale = Decimal(1)
    if len(months) < len(year.months):
        scale = Decimal(sum(month.days for month in year.months)) / sum(month.days for month in months)
    rows = summed(snapshot.read(LINE_TOTALS, columns=[*keys, *sums]), keys, sums)
    rows = [row for row in rows if row["month"] in wanted and row["charge_kind"] not in SUNDRY_KINDS]
    # A waiver forgives money; the energy was still used.
    volumes = (_volume(row, book, scale) for row in rows if row["kind"] != LineKind.WAIVER)
    return sorted(filter(None, volumes), key=lambda volume: (volume.tariff, volume.charge))


def _volume(row: Row, book: Book, scale: Decimal) -> Volume | None:
    code, name = row["tariff"], row["charge"]
    month = Month.parse(row["month"])
    if not row["duos"] and row["amount"] and row["amount"] == row["acs"]:
        return None  # metering
    if not charges_named(book, code, name) and charges_named(book, code, name.removesuffix("_tuos")):
        return None  # a loss factor's transmission line; the charge's own line has the DUOS
    priced = [
        (book.tariffs[code].on(day), charge, price)
        for day in (month.last, month.first)
        for charge in charges_named(book, code, name)
        if (price := charge.price_on(day))
    ]
    if not priced:
        return Volume(code, name, ZERO, problem=f"{code} {name} has no price for {month}")
    version, charge, price = priced[0]
    quantity = unscaled(row["quantity"], QUANTITY_PLACES)
    if price.per and price.rate:  # the totals do not keep quantity x days, but the amount is that times the rate
        quantity = unscaled(row["amount"], 2) * RATE / price.rate
    elif price.per and not charge.adds_days:
        quantity *= Decimal(month.days) / {"day": 1, "month": month.days, "year": price.year_days}[price.per]
    return Volume(code, name, quantity * scale, price.per, billed_on=version)
