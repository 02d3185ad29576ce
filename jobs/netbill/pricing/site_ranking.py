"""Ranks tariffs for one site against its present one. Only totals over the same months are compared."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from netbill.model.arrays import Row, listed
from netbill.model.codes import Hold, SiteOutcome
from netbill.model.money import mul_div
from netbill.model.periods import Month, day_date, day_number
from netbill.rating.inputs import Rated
from netbill.render.html import words
from netbill.specs.describe import FAMILIES, family_of
from netbill.specs.gaps import priced_years
from netbill.tariffs.model import Book

_YEAR = 365
_LEAST_TO_SCALE = 28  # days
_TO_SUPPLY = (Hold.NO_SETTING, Hold.NO_SITE_VALUE)


class LeftOut(NamedTuple):
    """Months that cannot be priced, for one reason. The words are those of the first."""

    months: tuple[Month, ...]
    why: str


class ChargeCost(NamedTuple):
    tariff: str
    label: str
    family: str
    quantity: int | None  # in 0.0001 of the unit; None for one, such as demand, that does not add up over months
    unit: str
    amount: int


@dataclass(frozen=True)
class CostOnTariff:
    """What a site would pay with one tariff, in cents without GST. Its other channels are included."""

    code: str
    amount: int | None  # None unless it prices every month that is compared
    rank: int | None
    charges: tuple[ChargeCost, ...]
    lacking: tuple[LeftOut, ...]  # among the months that are compared
    shared: tuple[Month, ...]  # the months that both it and the present tariff price
    difference: int | None  # from the present tariff, over those months
    days: int  # that those months bill
    cautions: tuple[str, ...]
    unofficial: tuple[str, ...]  # price years

    @property
    def families(self) -> dict[str, int]:
        """The amount under each of FAMILIES that it has a charge in."""
        amounts = {name: [charge.amount for charge in self.charges if charge.family == name] for name in FAMILIES}
        return {name: sum(some) for name, some in amounts.items() if some}

    @property
    def is_a_year(self) -> bool:
        return self.days in (_YEAR, _YEAR + 1)

    @property
    def yearly_difference(self) -> int | None:
        """The difference, scaled by days where it is not for a year. None with too few days to go by."""
        if self.days < _LEAST_TO_SCALE:
            return None
        if self.difference is None or self.is_a_year:
            return self.difference
        return int(mul_div(self.difference, _YEAR, over=self.days)[0])


@dataclass(frozen=True)
class SiteRanking:
    months: tuple[Month, ...]  # those that are compared
    days: tuple[date, ...]  # that they bill, in order
    left_out: tuple[LeftOut, ...]  # of every total
    costs: tuple[CostOnTariff, ...]  # the cheapest first, and those with no rank last

    @property
    def extent(self) -> tuple[int, int]:
        """The most that any tariff credits, and the most that any charges."""
        amounts = [cost.families.values() for cost in self.costs]
        credits, charges = (max(sum(max(sign * one, 0) for one in some) for some in amounts) for sign in (-1, 1))
        return credits, charges

    def of(self, code: str) -> CostOnTariff:
        return next(cost for cost in self.costs if cost.code == code)


def going_prices(book: Book, code: str, day: date) -> str | None:
    """Return the latest price year that has begun by a day and prices the tariff, or None."""
    years = priced_years(book.tariffs[code], book) if code in book.tariffs else book.price_years
    return max(
        (year for year in years if book.price_years[year][0] <= day), key=book.price_years.__getitem__, default=None
    )


def rank_for_site(book: Book, present: str, cases: Mapping[str, Mapping[Month, Rated]]) -> SiteRanking:
    """Rank the tariffs over the months that the present one prices, or if it prices none, that any other does."""
    base = cases[present]
    months = _priced(base) or sorted({month for case in cases.values() for month in _priced(case)})
    costs = [_cost(book, code, case, base, months) for code, case in cases.items()]
    amounts = [cost.amount for cost in costs if cost.amount is not None]
    ranked = [
        cost if cost.amount is None else replace(cost, rank=1 + sum(other < cost.amount for other in amounts))
        for cost in costs
    ]
    ranked.sort(key=lambda cost: (cost.rank is None, cost.rank, cost.code != present))
    days = max((_days(_lines(case, months)) for case in cases.values()), key=len)
    # A month between two reads is billed by the second.
    others = [
        month for month in base if month not in months and not (months and _awaits(base[month]) and month < months[-1])
    ]
    return SiteRanking(tuple(months), days, _left_out(base, others), tuple(ranked))


def _priced(case: Mapping[Month, Rated]) -> list[Month]:
    return [month for month, rated in case.items() if rated.lines.num_rows]


def _awaits(rated: Rated) -> bool:
    return listed(rated.outcomes["outcome"]) == [SiteOutcome.AWAITING] and not rated.accounts["reason"].drop_null()


def _lines(case: Mapping[Month, Rated], months: Sequence[Month]) -> list[Row]:
    return [line for month in months for line in case[month].lines.to_pylist()]


def _days(lines: Sequence[Row]) -> tuple[date, ...]:
    days = {day for line in lines for day in range(day_number(line["from"]), day_number(line["to"]) + 1)}
    return tuple(map(day_date, sorted(days)))


def _cost(
    book: Book, code: str, case: Mapping[Month, Rated], base: Mapping[Month, Rated], months: Sequence[Month]
) -> CostOnTariff:
    own = [month for month in months if case[month].lines.num_rows]
    shared = [month for month in own if base[month].lines.num_rows]
    whole = bool(months) and len(own) == len(months)
    lines, before = _lines(case, own), _lines(base, shared)
    amount = sum(line["amount"] for line in lines)
    return CostOnTariff(
        code,
        amount=amount if whole else None,
        rank=None,
        charges=tuple(_charges(book, code, lines)) if whole else (),
        lacking=_left_out(case, [month for month in months if month not in own]),
        shared=tuple(shared),
        difference=amount - sum(line["amount"] for line in before) if shared else None,
        days=len(_days(before)),
        cautions=tuple(_cautions(book, code, [case[month] for month in own], lines)),
        unofficial=tuple(sorted({year for month in own for _, year in case[month].unofficial})),
    )


def _charges(book: Book, code: str, lines: Sequence[Row]) -> Iterator[ChargeCost]:
    by_charge = defaultdict(list)
    for line in sorted(lines, key=lambda line: line["tariff"] != code):
        by_charge[line["tariff"], line["charge"], line["charge_kind"], line["unit"]].append(line)
    for (tariff, name, kind, unit), its in by_charge.items():
        labels = {charge.name: charge.label for charge in book.tariffs[tariff].charges}
        label = labels.get(name) or words(name)
        quantity = sum(line["quantity"] for line in its) if unit in ("kWh", "kVAh", "day") else None
        yield ChargeCost(tariff, label, family_of(kind), quantity, unit, sum(line["amount"] for line in its))


def _left_out(case: Mapping[Month, Rated], months: Sequence[Month]) -> tuple[LeftOut, ...]:
    by_reason: dict[str, dict[Month, str]] = defaultdict(dict)
    for month in months:
        rated = case[month]
        if holds := rated.holds.to_pylist():
            reason, why = holds[0]["reason"], holds[0]["detail"]
            why = why if reason in _TO_SUPPLY else why.rsplit("; ", 1)[0]  # the other remedies are for a held bill
        elif listed(rated.outcomes["outcome"]) == [SiteOutcome.AWAITING]:
            reason = why = "the meter's next read is not in these months"
        else:
            excluded = ", ".join(sorted(set(listed(rated.accounts["reason"].drop_null())))).replace("_", " ")
            reason = why = "there is nothing to bill" + f" ({excluded})" * bool(excluded)
        by_reason[reason][month] = why
    return tuple(
        LeftOut(tuple(whys), whys[min(whys)] + ", and likewise later" * (len(set(whys.values())) > 1))
        for whys in by_reason.values()
    )


def _cautions(book: Book, code: str, months: Sequence[Rated], lines: Sequence[Row]) -> Iterator[str]:
    if short := sum(bool(rated.warnings.num_rows) for rated in months):
        yield f"its look-back lacks data in {short} of these months, so its demand may be too low"
    billed = {line["charge"] for line in lines}
    charges = book.tariffs[code].versions[-1].charges if lines and code in book.tariffs else ()
    if idle := [charge.label for charge in charges if charge.needs_events and charge.name not in billed]:
        yield f"the store has no events for the site in these months, so it leaves out {' and '.join(idle)}"
