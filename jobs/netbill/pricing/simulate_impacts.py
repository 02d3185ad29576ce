"""Compares two ratings of the same sites, and boils the changes down to the tables that users see."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeVar

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Ints, encode, ints, listed, position, sum_by
from netbill.model.money import decimals, mul_div, unscaled
from netbill.model.sites import nmis_of
from netbill.rating.inputs import Rated

CASES = ("before", "after")
BAND_EDGES = (5, 10, 20)  # percent, either way
_LISTED = 10
_Key = TypeVar("_Key")
_PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
_MONEY = ("before", "after", "change", "percent")


class Impact(NamedTuple):
    change: int
    nmi: str
    before: int


class NotPriced(NamedTuple):
    nmi: str
    month: str
    case: str
    reason: str
    detail: str


@dataclass(frozen=True)
class Simulation:
    """Totals of a comparison. Money is cents without GST, over the site-months that both cases could price."""

    tariffs: Counter[tuple[str, str]] = field(default_factory=Counter)  # by tariff and a column such as `sites_after`
    bands: Counter[tuple[int, str]] = field(default_factory=Counter)  # by band, 0 being no change, and column
    changes: Counter[int] = field(default_factory=Counter)  # sites by change, to three significant figures
    percents: Counter[int] = field(default_factory=Counter)  # those that changed, by 0.1%, likewise
    extremes: tuple[Impact, ...] = ()  # the largest falls and rises, in order
    unpriced: Counter[tuple[str, str]] = field(default_factory=Counter)  # site-months by case and reason
    unpriced_sites: int = 0
    examples: tuple[NotPriced, ...] = ()  # the first few of each case and reason
    unofficial: frozenset[tuple[str, str]] = frozenset()  # tariff and price year

    @property
    def sites(self) -> int:
        return self.changes.total()

    def __add__(self, other: "Simulation") -> "Simulation":
        impacts = sorted((*self.extremes, *other.extremes))
        seen: Counter[tuple[str, str]] = Counter()
        examples = []
        for one in sorted((*self.examples, *other.examples)):
            seen[one.case, one.reason] += 1
            if seen[one.case, one.reason] <= _LISTED:
                examples.append(one)
        return Simulation(
            tariffs=_added(self.tariffs, other.tariffs),
            bands=_added(self.bands, other.bands),
            changes=_added(self.changes, other.changes),
            percents=_added(self.percents, other.percents),
            unpriced=_added(self.unpriced, other.unpriced),
            extremes=(*impacts[:_LISTED], *impacts[_LISTED:][-_LISTED:]),
            unpriced_sites=self.unpriced_sites + other.unpriced_sites,
            examples=tuple(examples),
            unofficial=self.unofficial | other.unofficial,
        )


def _added(one: Counter[_Key], other: Counter[_Key]) -> Counter[_Key]:
    return Counter({key: one[key] + other[key] for key in (*one, *other)})  # `+` would drop credits and zeros


class Comparison:
    """One task's sites. A site-month that either case cannot price is left out of both."""

    def __init__(self) -> None:
        self._amounts: dict[str, list[pa.Table]] = {case: [] for case in CASES}
        self._holds: list[pa.Table] = []
        self._unofficial: set[tuple[str, str]] = set()

    def add(self, before: Rated, after: Rated) -> None:
        held = np.concatenate([ints(before.holds["site"]), ints(after.holds["site"])])
        for case, rated in zip(CASES, (before, after), strict=True):
            lines = rated.lines.select(["site", "tariff", "amount"]).filter(~np.isin(ints(rated.lines["site"]), held))
            self._amounts[case].append(lines.group_by(["site", "tariff"]).aggregate([("amount", "sum")]))
            self._unofficial |= rated.unofficial
        newly_held = after.holds.filter(~np.isin(ints(after.holds["site"]), ints(before.holds["site"])))
        for case, holds in zip(CASES, (before.holds, newly_held), strict=True):
            self._holds.append(holds.append_column("case", pa.repeat(case, holds.num_rows)))

    def details(self) -> dict[str, pa.Table]:
        """Return a row for every site, and one for every reason why a site-month was left out."""
        keys, before, after = self._bills()
        money = {"before": before, "after": after, "change": after - before}
        impacts = {"nmi": nmis_of(keys), **{name: decimals(pa.array(cents), 2) for name, cents in money.items()}}
        return {"impacts": pa.table(impacts), "unpriced": self._unpriced().select(NotPriced._fields)}

    def summary(self) -> Simulation:
        keys, before, after = self._bills()
        holds = self._unpriced()
        change = after - before
        billed = (before != 0) & (change != 0)
        order = np.lexsort((np.array(nmis_of(keys).to_numpy(zero_copy_only=False), dtype="U10"), change))
        ends = np.concatenate([order[:_LISTED], order[_LISTED:][-_LISTED:]])
        groups = holds.group_by(["case", "reason"]).aggregate([("site", "count")]).to_pylist()
        kind = encode(holds["reason"])[0] * len(CASES) + encode(holds["case"])[0]
        firsts = [row for one in np.unique(kind) for row in np.flatnonzero(kind == one)[:_LISTED].tolist()]
        examples = holds.take(np.array(firsts, np.int64)).select(NotPriced._fields)
        return Simulation(
            tariffs=self._by_tariff(),
            bands=_bands(before, after),
            changes=_histogram(change),
            percents=_histogram(mul_div(change[billed], 1000, over=np.abs(before[billed]))),
            extremes=tuple(map(Impact, change[ends].tolist(), listed(nmis_of(keys[ends])), before[ends].tolist())),
            unpriced=Counter({(row["case"], row["reason"]): row["site_count"] for row in groups}),
            unpriced_sites=len(np.unique(ints(holds["site"]))),
            examples=tuple(NotPriced(**row) for row in examples.to_pylist()),
            unofficial=frozenset(self._unofficial),
        )

    def _unpriced(self) -> pa.Table:
        return pa.concat_tables(self._holds).sort_by([("nmi", "ascending"), ("month", "ascending")])

    def _bills(self) -> tuple[Ints, Ints, Ints]:
        cases = [pa.concat_tables(self._amounts[case]) for case in CASES]
        keys = np.unique(np.concatenate([ints(rows["site"]) for rows in cases]))
        before, after = (sum_by(position(keys, ints(r["site"])), ints(r["amount_sum"]), len(keys)) for r in cases)
        return keys, before, after

    def _by_tariff(self) -> Counter[tuple[str, str]]:
        totals: Counter[tuple[str, str]] = Counter()
        for case, months in self._amounts.items():
            groups = pa.concat_tables(months).group_by("tariff")
            for row in groups.aggregate([("amount_sum", "sum"), ("site", "count_distinct")]).to_pylist():
                totals[row["tariff"], case] = row["amount_sum_sum"]
                totals[row["tariff"], f"sites_{case}"] = row["site_count_distinct"]
        return totals


def _bands(before: Ints, after: Ints) -> Counter[tuple[int, str]]:
    """Total the bills by band: 1 is a rise of up to the first edge, -1 such a fall. One that was zero is outermost."""
    change = after - before
    beyond = sum((np.abs(change) * 100 > edge * np.abs(before) for edge in BAND_EDGES), np.ones_like(change))
    bands, index = np.unique(np.sign(change) * beyond, return_inverse=True)
    columns = {"sites": np.ones_like(change), "before": before, "after": after}
    sums = {name: sum_by(index, values, len(bands)).tolist() for name, values in columns.items()}
    return Counter({(band, name): sums[name][n] for name in sums for n, band in enumerate(bands.tolist())})


def _histogram(values: Ints) -> Counter[int]:
    """Count values to three significant figures, so that the result does not grow with the network."""
    step = 10 ** np.searchsorted(10 ** np.arange(3, 18), np.abs(values), side="right")
    rounded, counts = np.unique(mul_div(values, over=step) * step, return_counts=True)
    return Counter(dict(zip(rounded.tolist(), counts.tolist(), strict=True)))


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
        "bands": Shown("Bill impacts", ("band", "sites", "share", *_MONEY), list(_band_table(simulation))),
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


def _band_table(simulation: Simulation) -> Iterator[dict[str, object]]:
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
