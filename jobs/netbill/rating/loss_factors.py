"""Gives each site that has a `dlf_code` that code's factor, day by day, as if the sites file had given its `dlf`."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import (
    DAY_BITS,
    Array,
    Bools,
    Ints,
    bools,
    dated_key,
    encode,
    expand,
    ints,
    max_by,
    min_by,
    position,
    texts,
)
from netbill.model.periods import OPEN_END
from netbill.model.tables.base import columns_of
from netbill.model.tables.standing import SITES
from netbill.rating.inputs import Inputs
from netbill.rating.standing import Timeline
from netbill.tariffs.model import Book

NO_FACTOR = "no factor"  # the `dlf` of days on which a code has none; unlike a blank, it starts a new segment


class FactorTable:
    """The rows of the table of loss factors. A code is known by its index in `codes`."""

    def __init__(self, rows: pa.Table) -> None:
        code, self.codes = encode(rows["code"])
        self.timeline = Timeline(code, ints(rows["from"]), ints(rows["to"]))

    def numbers(self, sites: pa.Table) -> Ints:
        """Return the code of each row of the sites table. One that is not listed is one past the last."""
        return ints(pc.index_in(sites["dlf_code"], pa.array(self.codes, pa.string())), null=len(self.codes))

    def runs(self, code: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints, Ints]:
        """Return each span's runs with one factor, or none: the span, and the run's first and last day."""
        listed = self.timeline
        edges = np.union1d(dated_key(listed.owner, listed.first), dated_key(listed.owner, listed.last + 1))
        low, high = (np.searchsorted(edges, dated_key(code, day), side="right") for day in (first, last))
        span, step = expand(high - low + 1)
        days, after = np.append(edges & ((1 << DAY_BITS) - 1), 0), low[span] + step
        return (
            span,
            np.where(step, days[after - 1], first[span]),
            np.where(after < high[span], days[after] - 1, last[span]),
        )


def goes_by_code(sites: pa.Table) -> Bools:
    """Return whether each row of the sites table has a `dlf_code` and no `dlf`, which would win."""
    if "dlf_code" not in sites.column_names:
        return np.zeros(sites.num_rows, dtype=np.bool_)
    own = bools(pc.is_valid(sites["dlf"])) if "dlf" in sites.column_names else np.False_
    return bools(pc.is_valid(sites["dlf_code"])) & ~own


def uses_loss_factors(book: Book) -> bool:
    return any(charge.loss_factor for tariff in book.tariffs.values() for charge in tariff.charges)


def with_loss_factors(inputs: Inputs, factors: pa.Table) -> Inputs:
    """Return the inputs with each code's factor in `dlf`, on the days when the site's tariffs may use one.

    Only those rows of the sites table are cut where the factor changes. The others stay as they are.
    """
    sites = inputs.sites
    since, until = _days_with_losses(inputs)
    first, last = ints(sites["from"]), ints(sites["to"])
    since, until = np.maximum(since, first), np.minimum(until, last)
    at = np.flatnonzero(coded := goes_by_code(sites) & (since <= until))
    if not len(at):
        return inputs
    table = FactorTable(factors)
    code = table.numbers(sites)[at]
    span, opens, closes = table.runs(code, since[at], until[at])
    factor, values = encode(factors["dlf"])
    written = [*(f"{Decimal(text).normalize():f}" for text in values), NO_FACTOR]  # as a site's own would be
    dlf = texts(written, np.append(factor, len(values))[table.timeline.at(code[span], opens)])

    def part(rows: Ints, start: Ints, end: Ints, **given: Array) -> pa.Table:
        return SITES.build(columns_of(sites.take(rows)) | {"from": start, "to": end, **given})

    before, after = np.flatnonzero(coded & (first < since)), np.flatnonzero(coded & (until < last))
    parts = [
        sites.filter(~coded),
        part(before, first[before], since[before] - 1),
        part(at[span], opens, closes, dlf=dlf),
        part(after, until[after] + 1, last[after]),
    ]
    rows = pa.concat_tables(parts, promote_options="default")
    return replace(inputs, sites=rows.take(np.lexsort((ints(rows["from"]), ints(rows["site"])))))


def _days_with_losses(inputs: Inputs) -> tuple[Ints, Ints]:
    """Return for each row of the sites table the first and last day on which its site may be billed on a factor."""
    assignments = inputs.assignments
    tariff, codes = encode(assignments["tariff"])
    spans = _priced_with_losses(inputs.book)
    since, until = np.array([spans.get(code, (OPEN_END, 0)) for code in codes], dtype=np.int64).reshape(-1, 2)[tariff].T
    since, until = np.maximum(since, ints(assignments["from"])), np.minimum(until, ints(assignments["to"]))
    keys, of_row = np.unique(ints(inputs.sites["site"]), return_inverse=True)
    site = position(keys, ints(assignments["site"]))
    used = (since <= until) & (site >= 0)
    first = min_by(site[used], since[used], len(keys), OPEN_END)
    return first[of_row], max_by(site[used], until[used], len(keys), -1)[of_row]


def _priced_with_losses(book: Book) -> dict[str, tuple[int, int]]:
    """Return by code the first and last day on which a version that has a loss factor has prices."""
    spans: dict[str, tuple[int, int]] = {}
    for version in (one for tariff in (*book.tariffs.values(), *book.site_tariffs.values()) for one in tariff.versions):
        if any(charge.loss_factor for charge in version.charges):
            prices = [price for charge in version.charges for price in charge.prices]
            first, last = spans.get(version.code, (OPEN_END, 0))
            spans[version.code] = min([first, *(p.first for p in prices)]), max([last, *(p.last for p in prices)])
    return spans
