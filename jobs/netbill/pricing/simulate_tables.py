"""A simulation as the tables that users see: dollars without GST, and percentages to one decimal."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple

from netbill.model.money import mul_div, unscaled
from netbill.pricing.simulate_impacts import BAND_EDGES, CASES, Simulation

_PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
_MONEY = ("before", "after", "change", "percent")


class Shown(NamedTuple):
    title: str
    columns: tuple[str, ...]
    rows: list[dict[str, object]]


def tables_of(simulation: Simulation) -> dict[str, Shown]:
    """Return each table by the name that `--show` gives it."""
    changed = (one for one in simulation.extremes if one.change)
    sites = [{"nmi": one.nmi, **_money(one.before, one.before + one.change)} for one in changed]
    examples = sorted(simulation.examples, key=lambda one: (CASES.index(one.case), one.reason))
    percentiles = _percentiles(simulation)
    return {
        "revenue": Shown("Revenue by tariff", ("tariff", "sites_before", "sites_after", *_MONEY), _revenue(simulation)),
        "bands": Shown("Bill impacts", ("band", "sites", "share", *_MONEY), list(_bands(simulation))),
        "percentiles": Shown("Percentiles of the bills that change", ("percentile", "change", "percent"), percentiles),
        "sites": Shown("Largest falls and rises", ("nmi", *_MONEY), sites),
        "unpriced": Shown(
            "Not priced, and left out of both cases (the first few of each reason)",
            ("case", "reason", "site_months", "nmi", "month", "detail"),
            [{**one._asdict(), "site_months": simulation.unpriced[one.case, one.reason]} for one in examples],
        ),
    }


def headline(simulation: Simulation) -> str:
    def sites(sign: int) -> int:
        return sum(number for change, number in simulation.changes.items() if (change > 0) - (change < 0) == sign)

    return f"Sites compared: {simulation.sites:,}; {sites(-1):,} pay less, {sites(1):,} more and {sites(0):,} the same"


def _percent(part: int, whole: int) -> Decimal | None:
    return unscaled(mul_div(part, 1000, over=abs(whole))[0], 1) if whole else None


def _money(before: int, after: int) -> dict[str, object]:
    cents = {"before": before, "after": after, "change": after - before}
    return {**{name: unscaled(value, 2) for name, value in cents.items()}, "percent": _percent(after - before, before)}


def _revenue(simulation: Simulation) -> list[dict[str, object]]:
    totals = simulation.tariffs
    return [
        {
            "tariff": code or "services",
            **{name: totals[code, name] for name in ("sites_before", "sites_after")},
            **_money(totals[code, "before"], totals[code, "after"]),
        }
        for code in sorted({code for code, _ in totals})
    ]


def total_revenue(simulation: Simulation) -> dict[str, object]:
    before, after = (sum(n for (_, name), n in simulation.tariffs.items() if name == case) for case in CASES)
    return {"tariff": "total", **_money(before, after)}


def _bands(simulation: Simulation) -> Iterator[dict[str, object]]:
    between = (f"{low}% to {high}%" for low, high in pairwise(BAND_EDGES))
    sizes = ["", f"up to {BAND_EDGES[0]}%", *between, f"over {BAND_EDGES[-1]}%"]
    totals = simulation.bands
    for band in range(1 - len(sizes), len(sizes)):
        yield {
            "band": f"{'fall' if band < 0 else 'rise'} of {sizes[abs(band)]}" if band else "no change",
            "sites": totals[band, "sites"],
            "share": _percent(totals[band, "sites"], simulation.sites),
            **_money(totals[band, "before"], totals[band, "after"]),
        }


def _percentiles(simulation: Simulation) -> list[dict[str, object]]:
    changes = Counter({change: sites for change, sites in simulation.changes.items() if change})
    return [
        {"percentile": n, "change": _at(changes, n, 2), "percent": _at(simulation.percents, n, 1)} for n in _PERCENTILES
    ]


def _at(histogram: Counter[int], percentile: int, places: int) -> Decimal | None:
    """Return the lowest value that this share of the sites are at or under."""
    values = sorted(histogram)
    sites = histogram.total()
    reached = zip(values, accumulate(histogram[value] for value in values), strict=True)
    return next((unscaled(value, places) for value, so_far in reached if so_far * 100 >= percentile * sites), None)
