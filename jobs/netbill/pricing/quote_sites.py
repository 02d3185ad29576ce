"""The standing data that a quote makes up: each NMI in the files is a site for as long as it has data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.meter.reader import MeterData
from netbill.model.arrays import (
    Array,
    Bools,
    Ints,
    bools,
    dates,
    ints,
    listed,
    max_by,
    min_by,
    position,
    run_starts,
)
from netbill.model.errors import NetbillError, UsageError
from netbill.model.money import mul_div
from netbill.model.periods import OPEN_END, Month, day_number, parse_date, parse_last_day
from netbill.model.sites import nmis_of
from netbill.model.tables.base import columns_of
from netbill.model.tables.standing import ASSIGNMENTS, CONTROLLED, SITES
from netbill.rating.channels import channels_of, companion, is_consumption, is_export, is_register, site_of, suffix_of
from netbill.rating.inputs import Inputs
from netbill.specs.reading import suggestion
from netbill.tariffs.model import Book

_STATUSES = ("A", "D", "X")


def site_columns(values: Mapping[str, str], book: Book) -> dict[str, str]:
    """Return those values of `--set` that are columns of a sites file, as a store would keep them."""
    given = {name: text for name, text in values.items() if name not in book.settings and text.strip()}
    if not given:
        return {}
    if "dlf_code" in given and "dlf" not in given:
        raise UsageError("a quote has no table of loss factors to look up a dlf_code in; give --set dlf=FACTOR")
    from netbill.ingest.standing.site_values import site_forms, site_value  # most quotes need no spreadsheet reader

    frame = {"from": parse_date, "to": parse_last_day, "retailer": str.upper, "status": _status}
    forms = site_forms(book)
    for name in given.keys() - frame.keys() - forms.keys():
        hint = suggestion(name, [*frame, *forms, *book.settings])
        raise UsageError(f"{name!r} is neither a site value nor a setting of {book.name}{hint}")
    return {
        name: str(frame[name](text)) if name in frame else site_value(name, text, book) for name, text in given.items()
    }


def _status(text: str) -> str:
    if text.upper() not in _STATUSES:
        raise NetbillError(f"status: {text!r} is not one of {', '.join(_STATUSES)}")
    return text.upper()


@dataclass(frozen=True)
class Quoted:
    """The channels to price, with their data and their sites."""

    sites: pa.Table  # in the order of their keys
    assignments: pa.Table  # with no tariff yet
    exports: pa.Table  # the same, of those sites' export channels
    days: dict[Month, pa.Table]
    reads: pa.Table
    months: list[Month]
    passed_over: pa.Table  # `nmi` and `suffix` of the other consumption channels
    without: list[str]  # the NMIs that have no channel to price

    def inputs(self, book: Book, code: str, export_code: str | None, no_days: pa.Table) -> Inputs:
        """Return the inputs with the chosen channels on one tariff, and the export channels on any other."""
        channels = [(self.assignments, code), *([(self.exports, export_code)] if export_code else [])]
        return Inputs(
            book,
            self.sites,
            pa.concat_tables(ASSIGNMENTS.build(columns_of(rows) | {"tariff": its}) for rows, its in channels),
            lambda month, _: self.days.get(month, no_days),
            self.reads,
            history_optional=True,
        )


def choose(
    data: MeterData,
    suffixes: Sequence[str],
    columns: Mapping[str, str],
    controlled: Sequence[str] = (),
    times: Mapping[str, str] | None = None,
) -> Quoted:
    """Choose the channels named, to be added together; or each NMI's lowest-numbered, interval data before reads.

    The `controlled` channels are chosen as well, and marked. `times` gives registers their time of use, by suffix.
    """
    keys = np.unique(np.concatenate([ints(data.days["site"]), ints(data.reads["site"])]))
    inward = bools(pc.equal(data.reads["direction"], "I"))
    reads, export_reads = data.reads.filter(~inward), data.reads.filter(inward)
    of_day, of_read = (channels_of(position(keys, ints(rows["site"])), rows["suffix"]) for rows in (data.days, reads))
    day, read_date = ints(data.days["date"]), ints(reads["read_date"])
    channels, row = np.unique(np.concatenate([of_day, of_read]), return_inverse=True)
    since, until = (day_number(parse_last_day(columns[name])) if name in columns else None for name in ("from", "to"))
    first = np.maximum(min_by(row, np.append(day, ints(reads["from"])), len(channels), OPEN_END), since or 0)
    last = np.minimum(max_by(row, np.append(day, read_date - 1), len(channels)), until or OPEN_END)
    candidates = np.flatnonzero(is_consumption(channels) & (first <= last))
    marked = _are(channels, controlled)
    loads, candidates = candidates[marked[candidates]], candidates[~marked[candidates]]
    if suffixes:
        at = candidates[_are(channels[candidates], suffixes)]
    else:
        order = candidates[np.lexsort((is_register(channels[candidates]), site_of(channels[candidates])))]
        at = order[run_starts(site_of(channels[order]))]
    at = np.union1d(at, loads)
    chosen = channels[at]
    site, owner = np.unique(site_of(chosen), return_inverse=True)
    wanted = np.isin(of_day, np.concatenate([chosen, *(companion(chosen, letter) for letter in "QK")]))
    exported = is_export(of_day) & np.isin(site_of(of_day), site)
    wanted |= exported
    read = np.isin(of_read, chosen)
    billed = _months(read_date[read])
    if metered := _months(day[np.isin(of_day, chosen)]):
        billed.update(min(metered).through(max(metered)))
    span = {"from": min_by(owner, first[at], len(site), OPEN_END), "to": max_by(owner, last[at], len(site))}
    defaults = {"site": keys[site], "nmi": nmis_of(keys[site]), "retailer": "", "status": "A"}
    others = channels[np.setdiff1d(candidates, at)] if not suffixes else channels[:0]
    labels = {**(times or {}), **dict.fromkeys(controlled, CONTROLLED)}
    label = pc.index_in(suffix_of(chosen), pa.array(list(labels), pa.string()))
    assigned = {
        "from": dates(first[at]),
        "to": dates(last[at]),
        "time_of_day": pa.array(list(labels.values()), pa.string()).take(label),
    }
    export_reads = export_reads.filter(np.isin(ints(export_reads["site"]), keys[site]))
    its = position(keys[site], ints(export_reads["site"]))
    return Quoted(
        sites=SITES.build({**defaults, **columns, **span}),
        assignments=pa.table({**_channels(keys, chosen), **assigned}),
        exports=_export_channels(keys[site], data.days.filter(exported), export_reads),
        days=_by_month(data.days.filter(wanted), day[wanted]),
        reads=pa.concat_tables(
            [
                _within(reads.filter(read), since or 0, until or OPEN_END),
                _within(export_reads, span["from"][its], span["to"][its]),
            ]
        ),
        months=sorted(billed),
        passed_over=pa.table(_channels(keys, others)),
        without=listed(nmis_of(np.delete(keys, site))),
    )


def _are(channels: Ints, suffixes: Sequence[str]) -> Bools:
    return np.isin(channels & 0xFFFF, channels_of(np.zeros(1, np.int64), pa.array(suffixes, pa.string())))


def _export_channels(keys: Ints, days: pa.Table, reads: pa.Table) -> pa.Table:
    """Return each export channel, from its first day of data to its last."""
    of_row = np.concatenate([channels_of(position(keys, ints(rows["site"])), rows["suffix"]) for rows in (days, reads)])
    channels, row = np.unique(of_row, return_inverse=True)
    first = min_by(row, np.append(ints(days["date"]), ints(reads["from"])), len(channels), OPEN_END)
    last = max_by(row, np.append(ints(days["date"]), ints(reads["read_date"]) - 1), len(channels))
    return pa.table({**_channels(keys, channels), "from": dates(first), "to": dates(last)}).filter(first <= last)


def _within(reads: pa.Table, since: Ints | int, until: Ints | int) -> pa.Table:
    """Return reads with only the energy of these days. Rating gives all of a read to the days that its site has."""
    first, quantity = ints(reads["from"]), ints(reads["quantity"])
    days = ints(reads["read_date"]) - first
    before, after = (
        mul_div(quantity, np.clip(day - first, 0, days), over=np.maximum(days, 1)) for day in (since, until + 1)
    )
    share = pa.array(np.where(days > 0, after - before, quantity))
    return reads.set_column(reads.column_names.index("quantity"), "quantity", share)


def _channels(keys: Ints, channels: Ints) -> dict[str, Ints | Array]:
    site = keys[site_of(channels)]
    return {"site": site, "nmi": nmis_of(site), "suffix": suffix_of(channels)}


def _by_month(rows: pa.Table, day: Ints) -> dict[Month, pa.Table]:
    return {month: rows.filter((day >= month.first) & (day <= month.last)) for month in _months(day)}


def _months(day: Ints) -> set[Month]:
    return set(map(Month.of, np.unique(day).tolist()))
