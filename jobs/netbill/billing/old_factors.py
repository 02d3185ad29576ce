"""Warns when a year begins on last year's loss factor. MSATS leaves the latest open-ended, so no site is held."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, encode, groups, ints, max_by, pick, position
from netbill.model.periods import day_date
from netbill.model.progress import log
from netbill.model.sites import Scope
from netbill.model.tables.standing import LOSS_FACTORS, SITES
from netbill.network.stores import book_of
from netbill.rating.loss_factors import FactorTable, goes_by_code, uses_loss_factors
from netbill.rating.standing import Timeline
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book

_NAMED = 10  # codes
_REMEDY = "load this year's factors from MSATS or a file of code,from,to,dlf"


class OldFactor(NamedTuple):
    year_starts: int  # the 1 July that it ran past
    code: str
    since: int
    dlf: str


def old_factors(snapshot: Snapshot, scope: Scope, lines: pa.Table) -> set[OldFactor]:
    """Return the factors that these lines use on or after a 1 July, and whose rows began before it."""
    book = book_of(snapshot)
    if not (uses_loss_factors(book) and (factors := snapshot.read(LOSS_FACTORS)).num_rows):
        return set()
    lines = lines.select(["site", "to"]).filter(_with_losses(book, lines))
    sites = snapshot.read(SITES, scope.only(ints(lines["site"])))
    if not (sites := sites.filter(goes_by_code(sites))).num_rows:
        return set()
    keys, owner = np.unique(ints(sites["site"]), return_inverse=True)
    site, day = position(keys, ints(lines["site"])), ints(lines["to"])
    row = Timeline(owner, ints(sites["from"]), ints(sites["to"])).at(np.where(site < 0, len(keys), site), day)
    table, day = FactorTable(factors), day[row >= 0]
    factor, july = table.timeline.at(table.numbers(sites)[row[row >= 0]], day), _year_start(day)
    old = pick(table.timeline.first, factor, july.max(initial=0)) < july
    return {
        OldFactor(starts, factors["code"][at].as_py(), int(table.timeline.first[at]), factors["dlf"][at].as_py())
        for at, starts in np.unique(np.stack([factor[old], july[old]], axis=1), axis=0).tolist()
    }


def warn_of_old_factors(found: set[OldFactor]) -> None:
    latest = sorted({one.code: one for one in sorted(found)}.items())
    for code, one in latest[:_NAMED]:
        log.warning(
            "dlf_code %s begins the year from %s on last year's factor, %s from %s; %s",
            *(code, day_date(one.year_starts), one.dlf, day_date(one.since), _REMEDY),
        )
    if rest := [code for code, _ in latest[_NAMED:]]:
        log.warning("the same goes for %s", ", ".join(rest))


def _with_losses(book: Book, lines: pa.Table) -> Bools:
    """Return whether each line is of a charge whose quantity a loss factor multiplied."""
    (tariff, codes), (charge, names) = encode(lines["tariff"]), encode(lines["charge"])
    kind, kinds = groups(tariff, charge)
    example = max_by(kind, np.arange(lines.num_rows), kinds)
    having = {(code, one.name) for code, its in book.tariffs.items() for one in its.charges if one.loss_factor}
    named = [(codes[tariff[at]], names[charge[at]].removesuffix("_tuos")) in having for at in example]
    # A price with no TUOS part takes no factor.
    found: Bools = np.array(named, dtype=np.bool_)[kind] & (ints(lines["tuos"]) != 0)
    return found


def _year_start(day: Ints) -> Ints:
    """Return the latest 1 July on or before each day."""
    month = day.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    return (month - (month - 6) % 12).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
