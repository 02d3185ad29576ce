"""Fee-based services and amounts entered by hand. Each is billed in the month of its date."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, dates, encode, ints, pick, texts
from netbill.model.codes import Hold
from netbill.model.money import PARTS, QUANTITY, RATE, gst_on
from netbill.model.periods import OPEN_END, Month
from netbill.model.tables.billing import CHARGE_LINES
from netbill.rating.holds import FaultDays, Holds
from netbill.rating.pricing import LineBuilder, Terms
from netbill.rating.standing import Standing


def add_services(month: Month, standing: Standing, lines: LineBuilder, holds: Holds) -> None:
    services = standing.inputs.services
    services = services.append_column("number", pa.array(np.arange(services.num_rows)))
    rows = _dated_in(services, month.first, month.last)
    ours = ints(rows["date"]) >= standing.cutover.starts[standing.index(rows)]
    rows = rows.filter(ours & (ints(rows["quantity"]) != 0))
    if not rows.num_rows:
        return
    site, day, quantity = standing.index(rows), ints(rows["date"]), ints(rows["quantity"])
    row, (service, codes) = standing.sites.at(site, day), encode(rows["service"])
    # A connection is ordered before the site has a retailer. An NMI that has never had one may be mistyped.
    has_payer = bools(rows["retailer"].is_valid()) & np.isin(site, standing.index(standing.inputs.sites))
    _hold_siteless(holds, site, day, (row < 0) & ~has_payer, "a service")
    _hold_unretailed(holds, standing, rows, "a service")
    numbers = {"site": site, "row": row, "first": day, "last": day, "quantity": quantity, "measured": quantity}
    numbers["service"] = ints(rows["number"])
    small = _on_small_tariff(standing, site, day)
    for number, code in enumerate(codes):
        unpriced, spec = service == number, standing.inputs.book.services.get(code)
        if spec is None:
            unknown = f"service {code} is in no spec; correct it, or add it with --specs"
            holds.add(site[unpriced], Hold.NO_SERVICE, unknown, days=_on(day[unpriced]))
            continue
        for price in spec.prices:
            priced = unpriced & (day >= price.first) & (day <= price.last)
            for is_small in False, True:
                terms = Terms("", code, "service", "each", price, taxable=spec.taxable, small=is_small)
                lines.add(terms, priced & (small == is_small), **numbers)
            unpriced &= ~priced
        need = (f"service {code} needs a price on ", dates(day[unpriced]), "; add one with --specs")
        holds.add(site[unpriced], Hold.NO_PRICE, *need, days=_on(day[unpriced]))


def _on_small_tariff(standing: Standing, site: Ints, day: Ints) -> Bools:
    """Return whether each site is on a small customer's tariff that day. Between reads, no line would show it."""
    owner, assigned = standing.index(standing.inputs.assignments), standing.assignments
    small = np.array([tariff is not None and tariff.customer_class == "small" for tariff in standing.tariffs], np.bool_)
    rows = np.flatnonzero(small[standing.tariff] & np.isin(owner, site))
    found = np.zeros(len(site), dtype=np.bool_)
    for on in np.unique(day):
        in_force = rows[(assigned.first[rows] <= on) & (assigned.last[rows] >= on)]
        found |= (day == on) & np.isin(site, owner[in_force])
    return found


def sundry_lines(month: Month, standing: Standing, holds: Holds) -> pa.Table:
    rows = _dated_in(standing.inputs.sundries, month.first, month.last)
    site, day, amount = standing.index(rows), ints(rows["date"]), ints(rows["amount"])
    current = pick(standing.retailer, standing.sites.at(site, day), len(standing.retailers))
    retailer = pc.coalesce(rows["retailer"], texts([*standing.retailers, None], current))
    _hold_siteless(holds, site, day, bools(pc.is_null(retailer)), "a sundry")
    _hold_unretailed(holds, standing, rows, "a sundry")
    return CHARGE_LINES.build(
        {
            **{name: rows[name] for name in ("site", "nmi", "taxable", "reference")},
            **{"month": str(month), "retailer": retailer, "tariff": "", "from": rows["date"], "to": rows["date"]},
            **{"charge": rows["sundry"], "charge_kind": rows["sundry"], "note": rows["reason"]},
            **{"quantity": QUANTITY, "measured": QUANTITY, "unit": "each", "days": 1, "times": 1, "over": 1},
            **{"rate": amount * (RATE // 100), "amount": amount, "gst": gst_on(amount) * bools(rows["taxable"])},
            **{part: amount * bools(pc.equal(rows["part"], part)) for part in PARTS},
            **{"metered": 0, "quality": "A", "small": False},
        }
    )


def _dated_in(rows: pa.Table, first: int, last: int) -> pa.Table:
    day = ints(rows["date"], null=OPEN_END)  # a withdrawn sundry has no date
    return rows.take(np.flatnonzero((day >= first) & (day <= last)))


def _hold_unretailed(holds: Holds, standing: Standing, rows: pa.Table, what: str) -> None:
    """Hold the sites of rows that fall to the site's retailer, on a day when it has none."""
    site, day = standing.index(rows), ints(rows["date"])
    which = bools(rows["retailer"].is_null()) & ~pick(standing.has_retailer, standing.sites.at(site, day), True)
    remedy = " has no retailer; load the site's retailer for that day"
    holds.add(site[which], Hold.NO_RETAILER, f"{what} on ", dates(day[which]), remedy, days=_on(day[which]))


def _hold_siteless(holds: Holds, site: Ints, day: Ints, which: Bools, what: str) -> None:
    remedy = " has no retailer; add a row to the sites file"
    holds.add(site[which], Hold.NO_SITE, f"{what} on ", dates(day[which]), remedy, days=_on(day[which]))


def _on(day: Ints) -> FaultDays:
    return FaultDays(day, day)
