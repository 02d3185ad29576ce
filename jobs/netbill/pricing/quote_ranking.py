"""Ranks a quote's tariffs for each NMI, and says what could not be priced."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, encode, first_true, ints, max_by, min_by, position, sum_by, texts
from netbill.model.money import decimals
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import nmis_of

RANKING_COLUMNS = ("nmi", "rank", "tariff", "name", "from", "to", "months", "amount", "gst", "total", "extra", "note")


@dataclass(frozen=True)
class Unpriced:
    """Months of one NMI that a tariff cannot price, for one reason. The detail is the first month's."""

    nmi: str
    tariff: str
    months: tuple[Month, ...]
    reason: str
    detail: str

    def __str__(self) -> str:
        first, last = self.months[0], self.months[-1]
        unbroken = len(self.months) > 1 and list(self.months) == first.through(last)
        months = f"{first}..{last}" if unbroken else some([str(month) for month in self.months])
        return f"{self.nmi} on {self.tariff}: {months} cannot be priced: {self.detail}"


def some(items: Sequence[str], separator: str = ", ", most: int = 5) -> str:
    """Join the first few items, and say how many more there are."""
    return separator.join([*items[:most], *([f"and {len(items) - most:,} more"] if len(items) > most else [])])


def unpriced_of(code: str, holds: pa.Table, remedies: Mapping[str, str]) -> Iterator[Unpriced]:
    """Yield what a tariff could not price, by NMI and reason. `holds` are in the order of their months."""
    groups = holds.group_by(["nmi", "reason"], use_threads=False)
    for row in groups.aggregate([("month", "list"), ("detail", "first")]).sort_by("nmi").to_pylist():
        cause = row["detail_first"].rsplit("; ", 1)[0]
        detail = "; ".join(filter(None, (cause, remedies.get(row["reason"]))))
        yield Unpriced(row["nmi"], code, tuple(map(Month.parse, row["month_list"])), row["reason"], detail)


def rank(keys: Ints, titles: Mapping[str, str], lines: pa.Table, holds: Mapping[str, pa.Table]) -> pa.Table:
    """Return a row for each site and tariff, cheapest first. Only totals over the same months get a rank."""
    codes = list(holds)
    shape = (len(keys), len(codes))
    size = len(keys) * len(codes)
    tariff, names = encode(lines["tariff"])
    site = position(keys, ints(lines["site"]))
    cell = site * len(codes) + np.array([codes.index(name) for name in names], dtype=np.int64)[tariff]
    month, months = encode(lines["month"])
    count = np.bincount(np.unique(cell * len(months) + month) // max(len(months), 1), minlength=size).reshape(shape)
    held = _held(keys, list(holds.values()))
    lacks = (held & ~held.all(axis=1, keepdims=True)).any(axis=2)
    comparable = ~lacks & (count > 0)

    amount, gst = (sum_by(cell, ints(lines[name]), size).reshape(shape) for name in ("amount", "gst"))
    cost = np.where(comparable, amount, np.iinfo(np.int64).max)
    place = 1 + (cost[:, None, :] < cost[:, :, None]).sum(axis=2)
    extra = np.where(comparable, cost - cost.min(axis=1, keepdims=True), 0)
    unranked = ~comparable.ravel()
    empty = count.ravel() == 0
    first, last = min_by(cell, ints(lines["from"]), size, OPEN_END), max_by(cell, ints(lines["to"]), size)
    which = np.tile(np.arange(len(codes)), len(keys))
    money = {"amount": amount, "gst": gst, "total": amount + gst, "extra": extra}
    notes = {
        "not priced": empty,
        "not ranked: lacks months that another tariff priced": unranked,
        "leaves out months that no tariff could price": held.any(axis=2).ravel(),
    }
    table = pa.table(
        {
            "nmi": nmis_of(np.repeat(keys, len(codes))),
            "rank": pa.array(place.ravel(), mask=unranked),
            "tariff": texts(codes, which),
            "name": texts([titles[code] for code in codes], which),
            "from": pa.array(first.astype(np.int32), pa.date32(), mask=empty),
            "to": pa.array(last.astype(np.int32), pa.date32(), mask=empty),
            "months": count.ravel(),
            **{name: decimals(pa.array(cents.ravel(), mask=unranked), 2) for name, cents in money.items()},
            "note": first_true(notes, None),
        }
    )
    return table.sort_by([("nmi", "ascending"), ("rank", "ascending")])


def _held(keys: Ints, holds: list[pa.Table]) -> Bools:
    """Return what is held, as sites x tariffs x months."""
    rows = pa.concat_tables(holds)
    month, months = encode(rows["month"])
    tariff = np.repeat(np.arange(len(holds)), [one.num_rows for one in holds])
    held = np.zeros((len(keys), len(holds), len(months)), dtype=np.bool_)
    held[position(keys, ints(rows["site"])), tariff, month] = True
    return held
