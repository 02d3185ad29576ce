"""Turns determinants into charge lines."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, dates, texts
from netbill.model.codes import Hold
from netbill.model.money import PARTS, QUANTITY, RATE, gst_on, mul_div, with_remainder
from netbill.model.periods import Month, day_date
from netbill.model.sites import nmis_of
from netbill.model.tables.billing import CHARGE_LINES
from netbill.rating.batch import FACTOR_PLACES, Batch
from netbill.rating.charges.kind import UNSET, Determinants, as_kind
from netbill.rating.intervals import LINE_QUALITIES, ON_LIKE_DAYS
from netbill.rating.standing import Standing
from netbill.tariffs.model import Charge, Price

_MONTH_NUMBERS = frozenset(map(str, range(1, 13)))
_NUMBERS = (
    *("site", "row", "first", "last", "quantity", "measured", "metered", "peak_at", "peak_month", "quality"),
    "service",  # the row of the services table
)


@dataclass(frozen=True)
class Terms:
    """What the lines of one charge at one price have in common."""

    tariff: str
    charge: str
    charge_kind: str
    unit: str
    price: Price
    per: str | None = None
    over: int = 1
    taxable: bool = True
    small: bool = False  # unless the site says otherwise


class LineBuilder:
    def __init__(self, month: Month, standing: Standing) -> None:
        self._month, self._standing = month, standing
        self._terms: list[Terms] = []
        self._numbers = [np.zeros((len(_NUMBERS) + 1, 0), dtype=np.int64)]

    def add(self, terms: Terms, applies: Bools, **numbers: Ints | int) -> None:
        given = {"metered": 0, "peak_at": UNSET, "peak_month": UNSET, "quality": 0, "service": -1, **numbers}
        columns = np.broadcast_arrays(*(given[name] for name in _NUMBERS), len(self._terms))
        self._numbers.append(np.stack(columns)[:, applies])
        self._terms.append(terms)

    def add_batch(self, batch: Batch) -> Ints:
        """Add the lines of every charge. Return the consumption of each segment that they account for."""
        accounted = np.zeros(batch.count, dtype=np.int64)
        month = Month.of(int(batch.first[0])).month
        for charge in batch.tariff.charges:
            if charge.months is None or month in charge.months:
                # Measured even if it applies to no site here, so that a hold never depends on a site's neighbours.
                applies = _in_site_season(batch, charge, month) & ~batch.flag(charge.unless)
                own = batch.for_charge(charge)
                for variant, its in as_kind(charge).variants(own):
                    accounted += self._add_charge(own, variant, variant.determinants(own), applies & its)
        if batch.by_read.any() and any(charge.registers for charge in batch.tariff.charges):
            # Last, so that a site which no registers could bill is told that first.
            batch.registers.hold_misfits(self._standing, batch.context.holds, batch.tariff, month)
        return accounted

    def _add_charge(self, batch: Batch, charge: Charge, found: Determinants, applies: Bools) -> Ints:
        tariff = batch.tariff
        price = charge.price_on(int(batch.first[0]))
        applies = applies & found.applies & batch.has_circuit
        metered: Ints = found.consumption * (applies & (charge.group == tariff.energy_group))
        if price is None:
            need = f"a price for `{charge.name}` on {day_date(batch.first[0])}; add one with `netbill tariffs import`"
            batch.hold(applies, Hold.NO_PRICE, need)
            return metered
        per = None if found.unit == "day" or charge.adds_days else price.per
        over = {"month": Month.of(int(batch.first[0])).days, "year": price.year_days}.get(per or "", 1)
        small = tariff.customer_class == "small"
        terms = Terms(tariff.code, charge.name, charge.kind, found.unit, price, per, over, charge.taxable, small)
        quality = batch.quality if found.quality is None else found.quality
        if not charge.needs_data:  # it will not change when the real days come
            quality = quality * (quality != ON_LIKE_DAYS)
        numbers = {
            **{name: getattr(batch, name) for name in ("site", "row", "first", "last")},
            **{name: getattr(found, name) for name in ("measured", "peak_at", "peak_month")},
            "quality": quality,
        }
        if not (charge.loss_factor and price.tuos):
            self.add(terms, applies, quantity=found.quantity, metered=metered, **numbers)
            return metered
        factor = batch.loss_factor(applies, price.loss_factor)
        grossed_up = mul_div(found.quantity, factor, over=10 ** (FACTOR_PLACES + 1)) * 10
        rest, tuos = _tuos_apart(price)
        if any(rest.parts):
            self.add(replace(terms, price=rest), applies, quantity=found.quantity, metered=metered, **numbers)
            self.add(replace(terms, price=tuos, charge=f"{charge.name}_tuos"), applies, quantity=grossed_up, **numbers)
        else:
            self.add(terms, applies, quantity=grossed_up, metered=metered, **numbers)
        return metered

    def build(self, held: Bools) -> tuple[pa.Table, frozenset[tuple[str, str]]]:
        """Return the lines of the sites that are not held, and the unofficial prices among them."""
        numbers = np.concatenate(self._numbers, axis=1)
        numbers = numbers[:, ~held[numbers[0]]]
        numbers = numbers[:, np.lexsort((numbers[_NUMBERS.index("first")], numbers[0]))]
        line = dict(zip(_NUMBERS, numbers, strict=False))
        which = numbers[-1]  # of the terms
        standing = self._standing
        days = line["last"] - line["first"] + 1

        def flag(name: str) -> Bools:
            flags: Bools = np.array([bool(getattr(terms, name)) for terms in self._terms], dtype=np.bool_)[which]
            return flags

        def text(name: str) -> Array:
            return texts([getattr(terms, name) for terms in self._terms], which)

        rates = np.array([terms.price.parts for terms in self._terms], dtype=np.int64).reshape(-1, len(PARTS))[which]
        times = np.where(flag("per"), days, 1)
        over = np.array([terms.over for terms in self._terms], dtype=np.int64)[which]
        given = {name: standing.equals("customer_class", line["row"], name) for name in ("small", "large")}
        columns = {
            "site": standing.keys[line["site"]],
            "nmi": nmis_of(standing.keys).take(line["site"]),
            "month": str(self._month),
            "retailer": texts(standing.retailers, standing.retailer[line["row"]]),
            "from": dates(line["first"]),
            "to": dates(line["last"]),
            "days": days,
            "times": times,
            **{name: text(name) for name in ("tariff", "charge", "charge_kind", "unit", "per")},
            **{name: line[name] for name in ("quantity", "measured", "metered")},
            **_money(line["quantity"], rates, times, over, flag("taxable")),
            "peak_at": pa.array(line["peak_at"] * 60_000, mask=line["peak_at"] == UNSET),
            "peak_month": _month_names(line["peak_month"]),
            "quality": texts(list(LINE_QUALITIES), line["quality"]),
            "small": given["small"] | (flag("small") & ~given["large"]),
        }
        if (is_service := line["service"] >= 0).any():
            asked = standing.inputs.services.select(["retailer", "service_order"])
            asked = asked.take(pa.array(line["service"], mask=~is_service))
            columns["retailer"] = pc.coalesce(asked["retailer"], columns["retailer"])
            columns["reference"] = asked["service_order"]
        used = (self._terms[number] for number in np.unique(which))
        return CHARGE_LINES.build(columns), frozenset((t.tariff, t.price.year) for t in used if not t.price.official)


def _money(quantity: Ints, rates: Ints, times: Ints, over: Ints, taxable: Bools) -> dict[str, Ints | Bools]:
    rate, divisor = rates.sum(axis=1), over * (QUANTITY * RATE // 100)
    amount = mul_div(quantity, rate, times, over=divisor)
    parts = np.stack([mul_div(quantity, part, times, over=divisor) if part.any() else part for part in rates.T], axis=1)
    parts = with_remainder(parts, amount, rates)
    money = {"rate": rate, "over": over, "amount": amount, "gst": gst_on(amount) * taxable, "taxable": taxable}
    return money | dict(zip(PARTS, parts.T, strict=True))


def _tuos_apart(price: Price) -> tuple[Price, Price]:
    duos, tuos, js, acs, unsplit = price.parts
    return replace(price, parts=(duos, 0, js, acs, unsplit)), replace(price, parts=(0, tuos, 0, 0, 0))


def _in_site_season(batch: Batch, charge: Charge, month: int) -> Bools | bool:
    if not charge.site_months:
        return True
    index, seasons = batch.text(charge.site_months)
    garbled = np.array([not _MONTH_NUMBERS.issuperset(season.split()) for season in seasons], dtype=np.bool_)
    batch.hold(garbled[index], Hold.NO_SITE_VALUE, f"`{charge.site_months}` as months, like 12 1 2 3")
    return np.array([str(month) in season.split() for season in seasons], dtype=np.bool_)[index]


def _month_names(months: Ints) -> Array:
    distinct, index = np.unique(months, return_inverse=True)
    return texts([None if number == UNSET else str(Month(1970, 1) + int(number)) for number in distinct], index)
