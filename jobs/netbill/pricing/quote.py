"""Prices meter files on some tariffs with the code that `run` uses, but with no store and no JVM."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.meter.reader import read_meter_files
from netbill.model.arrays import encode, ints, listed
from netbill.model.codes import Hold
from netbill.model.errors import Fault, InputError, NetbillError, UsageError
from netbill.model.periods import Month
from netbill.model.progress import log
from netbill.model.sites import nmis_of
from netbill.model.tables.base import with_columns
from netbill.model.tables.billing import CHARGE_LINES
from netbill.model.tables.standing import CONTROLLED
from netbill.model.time_of_day import TIMES_OF_USE, spelt, time_of_use
from netbill.network.tariff_books import code_in, one_shelf
from netbill.pricing.quote_prices import at_prices_of
from netbill.pricing.quote_ranking import Unpriced, rank, some, unpriced_of
from netbill.pricing.quote_sites import Quoted, choose, site_columns
from netbill.rating.inputs import Rated
from netbill.rating.month import rate_month
from netbill.render.line_export import QUOTE_COLUMNS, exported
from netbill.specs.gaps import priced_years
from netbill.tariffs.model import Book, Tariff

Where = str | os.PathLike[str]
# A hold's own remedy speaks of a store.
_REMEDIES = {
    Hold.NO_SITE_VALUE: "give it with --set NAME=VALUE",
    Hold.NO_SETTING: "give it with --set NAME=VALUE",
    Hold.POOR_QUALITY: "add a file with actual data, or accept estimates (E) with --set hold_quality=N",
    Hold.MISSING_DATA: "add a file that has them",
    Hold.NO_REACTIVE: "add a file that has them",
    Hold.NO_EXPORT: "add a file that has them, or count only the export that is there with --set export_channels=none",
    Hold.READ_GAP: "add a file that has the missing read",
    Hold.READ_OVERDUE: "add a file that has its reads",
    Hold.CONFLICT: "leave one of them out",
}


@dataclass(frozen=True)
class Quote:
    lines: pa.Table  # by QUOTE_COLUMNS, with exact decimals
    ranking: pa.Table  # by RANKING_COLUMNS
    unpriced: tuple[Unpriced, ...]
    faults: tuple[Fault, ...]  # meter data that was set aside
    warnings: tuple[str, ...]

    @property
    def problems(self) -> list[str]:
        """Why the lines are less than the whole of what was asked for."""
        return [*map(str, self.faults), *some([str(one) for one in self.unpriced], "\n", 20).splitlines()]


def quote(
    paths: Where | Iterable[Where],
    network: str | None,
    tariffs: str | Sequence[str],
    *,
    prices: str | None = None,
    suffix: str | Sequence[str] | None = None,
    values: Mapping[str, object] | None = None,
    specs: Where | None = None,
    controlled: str | Sequence[str] | None = None,
) -> Quote:
    """Price meter files on each tariff. `values` are site values or settings; `prices` is a year for any dates.

    A `suffix` may name a register's time of use, as in `11=PEAK`.
    """
    given = {name: str(one).lower() if isinstance(one, bool) else str(one) for name, one in (values or {}).items()}
    shelf = one_shelf(network, Path(specs) if specs else None)
    book = replace(shelf, settings=given).load().book
    choices = {"+".join(parts): parts for text in _several(tariffs) for parts in [_codes_in(book, str(text))]}
    codes = list(dict.fromkeys(code for parts in choices.values() for code in parts))
    if not codes:
        raise UsageError("give at least one tariff")
    columns = site_columns(given, book)
    named = [text.partition("=") for text in _several(suffix)]
    suffixes = [_suffix(text) for text, _, _ in named]
    times = {_suffix(text): _time_of_day(time) for text, sign, time in named if sign}
    loads = [_suffix(text) for text in _several(controlled)]
    own = {key: tariff for key, tariff in book.site_tariffs.items() if key[0] in codes}
    dated = replace(book, tariffs={code: book.tariffs[code] for code in codes}, site_tariffs=own, services={})
    book = at_prices_of(dated, prices)

    data = read_meter_files(_several(paths))
    quoted = choose(data, suffixes, columns, loads, times)
    dates = " in those dates" if {"from", "to"} & columns.keys() else ""
    lacking = f"no {' or '.join(suffixes) or 'consumption'} data{dates}"
    if not quoted.sites.num_rows:
        if data.faults:
            raise InputError(data.faults)
        raise NetbillError(f"the files have {lacking}; see `netbill inspect`")
    rated = {name: _rated(quoted, book, parts, data.days.slice(0, 0)) for name, parts in choices.items()}

    each = {name: pa.concat_tables([CHARGE_LINES.empty(), *(one.lines for one in rated[name])]) for name in choices}
    lines = pa.concat_tables(each.values())
    by_choice = pa.concat_tables(with_columns(its, {"tariff": pa.repeat(name, len(its))}) for name, its in each.items())
    holds = {name: pa.concat_tables(month.holds for month in rated[name]) for name in choices}
    titles = {name: ", with ".join(book.tariffs[code].name for code in parts) for name, parts in choices.items()}
    warnings = [*map(str, data.warnings), *_channel_warnings(quoted, suffixes + loads, lacking)]
    warnings += _mixed_warnings([book.tariffs[parts[0]] for parts in choices.values()])
    for name, parts in choices.items():
        warnings += (text for code in parts for text in _tariff_warnings(book.tariffs[code], quoted, rated[name]))
    return Quote(
        exported(lines.sort_by("nmi"), QUOTE_COLUMNS),
        rank(ints(quoted.sites["site"]), titles, by_choice, holds),
        tuple(one for name in choices for one in unpriced_of(name, holds[name], _remedies(dated, choices[name]))),
        data.faults,
        tuple(dict.fromkeys(warnings)),
    )


def quote_frame(
    paths: Where | Iterable[Where],
    network: str,
    tariffs: str | Sequence[str],
    *,
    prices: str | None = None,
    suffix: str | Sequence[str] | None = None,
    values: Mapping[str, object] | None = None,
    specs: Where | None = None,
    partial: bool = False,
    controlled: str | Sequence[str] | None = None,
) -> Any:
    """Return the lines of `quote` as a pandas DataFrame, with quantities and money as `Decimal`.

    Raises NetbillError if any of it cannot be priced, since a sum would then mislead. `partial` returns the rest.
    """
    found = quote(
        paths, network, tariffs, prices=prices, suffix=suffix, values=values, specs=specs, controlled=controlled
    )
    if found.problems and not partial:
        raise NetbillError("\n".join([*found.problems, "pass partial=True for the lines that could be priced"]))
    for text in (*found.warnings, *found.problems):
        log.warning("%s", text)
    return found.lines.to_pandas()


def _several(given: Any) -> list[Any]:
    return [] if given is None else [given] if isinstance(given, str | os.PathLike) else list(given)


def _codes_in(book: Book, text: str) -> tuple[str, ...]:
    """Return the code of a tariff, or those of a main tariff and an export tariff that are written `MAIN+EXPORT`."""
    main, *others = codes = tuple(code_in(book, part) for part in text.split("+"))
    if others and (len(others) > 1 or book.tariffs[main].export or not book.tariffs[others[0]].fits_export_channel):
        raise UsageError(f"{text}: `+` joins a main tariff to one export tariff, in that order")
    return codes


def _rated(quoted: Quoted, book: Book, codes: tuple[str, ...], no_days: pa.Table) -> list[Rated]:
    main, *export = codes
    if book.tariffs[main].export:  # quoted alone, so consumption is on a tariff with no charges
        book = replace(book, tariffs={**book.tariffs, "": Tariff("", "", "", "small", (), energy_group=None)})
        main, export = "", [main]
    inputs = quoted.inputs(book, main, next(iter(export), None), no_days)
    return [rate_month(inputs, month) for month in quoted.months]


def _suffix(text: str) -> str:
    if not re.fullmatch("[E0-9][A-Z0-9]", suffix := text.strip().upper()):
        raise UsageError(f"{text!r} is not a consumption channel, such as E1 or 11; its Q, K and B channels follow it")
    return suffix


def _time_of_day(text: str) -> str:
    if not time_of_use(text):
        raise UsageError(f"{text!r} is not a register's time of use: {spelt(TIMES_OF_USE, 'or')}")
    return text


def _remedies(book: Book, codes: tuple[str, ...]) -> dict[str, str]:
    priced = [priced_years(book.tariffs[code], book) for code in codes]
    years = ", ".join(year for year in priced[0] if year in priced[-1])
    use = f"choose a year with --prices ({years}), or " if years else ""
    remedies: dict[str, str] = _REMEDIES | {Hold.NO_PRICE: f"{use}add prices with --specs"}
    charges = book.tariffs[codes[0]].versions[-1].charges
    timed = [one for one in charges if one.by_use and one.circuit == "general" and not one.window.is_anytime]
    if timed and all(one.registers for one in timed) and not any(one.needs_intervals for one in charges):
        remedies[Hold.NEEDS_INTERVALS] = "name each register's time of use, as in --suffix 11=PEAK --suffix 12=OFFPEAK"
    return remedies


def _mixed_warnings(tariffs: Sequence[Tariff]) -> Iterator[str]:
    secondary = [tariff.code for tariff in tariffs if tariff.secondary]
    if 0 < len(secondary) < len(tariffs):
        yield f"{some(secondary)}: a secondary tariff goes beside a primary one, so its rank is no saving on one"
        main = next(tariff.code for tariff in tariffs if not tariff.secondary)
        yield from (f"to price both together, give --tariff {main}+{one.code}" for one in tariffs if one.export)


def _channel_warnings(quoted: Quoted, suffixes: Sequence[str], lacking: str) -> Iterator[str]:
    if quoted.without:
        yield f"{some(quoted.without)}: {lacking}, so not priced"
    priced = {(row["nmi"], row["suffix"]) for row in quoted.assignments.select(["nmi", "suffix"]).to_pylist()}
    asked = product(quoted.sites["nmi"].to_pylist(), dict.fromkeys(suffixes))
    if absent := [" ".join(channel) for channel in asked if channel not in priced]:
        yield f"{some(absent)}: no data, so the quote is for the other channels alone"
    if others := [f"{row['nmi']} {row['suffix']}" for row in quoted.passed_over.to_pylist()]:
        yield f"only each NMI's first consumption channel is priced, not {some(others)}; choose with --suffix"


def _tariff_warnings(tariff: Tariff, quoted: Quoted, rated: list[Rated]) -> Iterator[str]:
    lines = pa.concat_tables(month.lines for month in rated)
    if years := sorted({year for month in rated for code, year in month.unofficial if code == tariff.code}):
        yield f"tariff {tariff.code}: the prices for {', '.join(years)} are unofficial copies; check them before use"
    if CONTROLLED in listed(quoted.assignments["time_of_day"].unique()) and not tariff.prices_controlled_load:
        yield f"tariff {tariff.code} has no charges for a controlled load, so it is added to the other channels"
    without = np.setdiff1d(ints(quoted.sites["site"]), ints(quoted.exports["site"]))
    if tariff.export and len(without):
        yield f"tariff {tariff.code}: the files have no export data for {some(listed(nmis_of(without)))}"
    if lines.num_rows and (events := [charge.name for charge in tariff.charges if charge.needs_events]):
        yield f"tariff {tariff.code}: a quote knows of no events, so it leaves out {' and '.join(events)}"
    for charge in tariff.charges:
        if charge.looks_back and (its := lines.filter(pc.equal(lines["charge"], charge.name))):
            begins = ints(quoted.sites["from"])[np.searchsorted(ints(quoted.sites["site"]), ints(its["site"]))]
            index, months = encode(its["month"])
            back = np.array([charge.months_measured(Month.parse(month))[0].first for month in months])[index]
            if (short := begins > back).any() and not charge.event:
                until = Month.of(int(ints(its["from"])[short].max()))
                length = f"{charge.look_back}-month " * (charge.look_back > 1)
                yield (
                    f"tariff {tariff.code}: the {length}look-back of `{charge.name}` reaches before "
                    f"the data starts, so up to {until} it may be too low"
                )
    gaps = {row["nmi"]: row for month in rated for row in month.warnings.to_pylist()}
    if gaps:
        yield f"tariff {tariff.code}: gaps in the data of {some(sorted(gaps))} may leave its look-back too low"
