"""Writes a year's price list for editing, and turns an edited one into a spec."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from netbill.model.errors import Fault, InputError, NetbillError, UsageError
from netbill.model.periods import day_date
from netbill.model.text import one_line
from netbill.network.tariff_books import Shelf, code_in, one_shelf
from netbill.pricing.price_own_sheet import network_named
from netbill.pricing.price_reader import SheetPrices, SheetRow, read_price_rows
from netbill.pricing.price_rows import template_rows, year_named
from netbill.pricing.price_sheets import is_template, network_in, read_sheet
from netbill.specs.files import SpecFile, spec_names
from netbill.specs.gaps import date_gaps, price_warnings
from netbill.specs.loader import LoadedBook
from netbill.specs.price_changes import Change, slips_among
from netbill.specs.prices import SERVICES, Item, Listed, overlaid
from netbill.specs.yaml_tree import Place
from netbill.tariffs.fields import NMI

Columns = Mapping[tuple[str | None, Item], Sequence[Listed]]  # by NMI, if any, and price name


@dataclass(frozen=True)
class Imported:
    changes: tuple[Change, ...]  # every price that is not already in force
    unchanged: int
    blank_rows: int
    files: tuple[SpecFile, ...]  # one for each year that changes
    warnings: tuple[str, ...]

    @property
    def slips(self) -> tuple[Fault, ...]:
        return slips_among(self.changes)


def price_template(
    shelf: Shelf,
    year: str | None = None,
    *,
    tariffs: Sequence[str] = (),
    nmi: str | None = None,
    copy_from: str | None = None,
) -> list[dict[str, object]]:
    """Return the rows of a year's list: by default the latest year's, for every tariff and service."""
    loaded = shelf.load()
    years = loaded.lists.years
    if not (year or years):
        raise UsageError(f"{loaded.book.name} has no prices yet; give --year")
    if copy_from and (copy_from := year_named(copy_from, loaded.lists)[0]) not in years:
        raise NetbillError(f"{loaded.book.name} has no prices for {copy_from}; it has {', '.join(years)}")
    if nmi and not tariffs:
        raise UsageError("a site's own price list needs --tariff")
    try:
        nmi = NMI.parse(nmi) if nmi else None
    except ValueError as error:
        raise UsageError(str(error)) from error
    codes = [code_in(loaded.book, text) for text in tariffs]
    return list(template_rows(loaded, year or list(years)[-1], codes=codes, nmi=nmi, copy_from=copy_from))


def shelf_for_import(path: Path, network: str | None, specs: Path | None, store: str | None) -> Shelf:
    """Return the specs to import into. The list may be what names the network, and the folder may not exist yet."""
    if not (network or store):
        network = network_in(path) if is_template(path) else network_named(path)
    if specs and specs.is_file():
        raise UsageError(f"{specs}: --specs must be a folder to import into")
    return one_shelf(network, specs if specs and spec_names(specs) else None, store)


def read_price_list(shelf: Shelf, path: Path, *, year: str | None = None, source: str | None = None) -> Imported:
    """Return what importing a template would change. Writes nothing; `save_specs` does."""
    return price_changes(shelf, path, *read_sheet(path), year=year, source=source)


def price_changes(
    shelf: Shelf, path: Path, rows: Sequence[SheetRow], faults: Sequence[Fault], *, year: str | None, source: str | None
) -> Imported:
    """Return what a file's rows would change, or raise their faults and those already found."""
    loaded = shelf.load()
    source = source or path.name
    found = read_price_rows(rows, loaded, source, year, faults)
    if not found.columns:
        raise InputError(Fault(str(path), None, "no row has a price; fill in `total`, or its parts"))
    changes = tuple(_changes(found, loaded, source))
    files: list[SpecFile] = []
    origins: dict[tuple[str, int], Place] = {}
    for name, dates in found.years.items():
        if of_year := [change for change in changes if change.new.year == name]:
            file, places = _merged_file(loaded, name, dates, of_year)
            files.append(file)
            origins |= {(file.name, line): place for line, place in places.items()}
    try:
        after = shelf.with_files(*files).load()
    except InputError as error:
        raise InputError(_at_origin(fault, origins) for fault in error.faults) from error
    gaps = (str(_at_origin(fault, origins)) for fault in date_gaps(after.lists))
    warnings = (*gaps, *price_warnings(after), *_doubts(changes, loaded))
    unchanged = sum(map(len, found.columns.values())) - len(changes)
    return Imported(changes, unchanged, found.blank_rows, tuple(files), warnings)


def _changes(found: SheetPrices, loaded: LoadedBook, source: str) -> Iterator[Change]:
    for (nmi, item), column in found.columns.items():
        general = loaded.lists.general.get(item, [])
        in_force = loaded.lists.by_site.get(nmi, {}).get(item, []) if nmi else general
        for new in column:
            same = [old for old in in_force if _figures(old) == _figures(new)]
            if _days_left(new, same):
                # A figure typed over a template's no longer comes from the document named beside it.
                stale = any(one.source == new.source and one.origin == "bundled" for one in in_force)
                listed = replace(new, source=source) if stale else new
                yield Change.of(loaded, nmi, item, listed, in_force or general)


def _doubts(changes: Sequence[Change], loaded: LoadedBook) -> Iterator[str]:
    """Yield warnings of entries that are valid, but bill in a way that was probably not meant."""
    for change in changes:
        if change.old and change.old.total * change.new.total < 0:
            cause = f"{'.'.join(change.item)} was {change.old.total:f} and changes sign; a rebate is negative"
            yield str(change.new.place.fault(cause))
    # A total is known to be one part when its charge adds it to others, or takes nothing else.
    named = {item for item, uses in loaded.uses.items() if any(part for _, part in uses)}
    merged = [
        one
        for one in changes
        if one.old and one.old.parts and one.new.total and not one.new.parts
        if one.item not in named and one.item[0] != SERVICES
    ]
    if merged:
        more = f" and {len(merged) - 1:,} more" if len(merged) > 1 else ""
        cause = "a total alone is billed as unsplit and takes no loss factor; the price before it had parts"
        yield str(merged[0].new.place.fault(f"{'.'.join(merged[0].item)}{more}: {cause}"))


def _figures(one: Listed) -> tuple[object, ...]:
    return one.unit, {part: figure for part, figure in one.parts.items() if figure}, one.total, one.official


def _days_left(new: Listed, covering: list[Listed]) -> bool:
    return any(one.place == new.place for one in overlaid([new], covering))


def _merged_file(
    loaded: LoadedBook, year: str, dates: tuple[date, date], changes: list[Change]
) -> tuple[SpecFile, dict[int, Place]]:
    """Return the year's file, with what earlier imports put there."""
    name = f"{loaded.book.network}-prices-{year.replace('/', '-')}.yaml"
    columns: dict[tuple[str | None, Item], list[Listed]] = {}
    for nmi, by_item in ((None, loaded.lists.general), *loaded.lists.by_site.items()):
        for item, column in by_item.items():
            if kept := [one for one in column if one.place.file == name and one.year == year]:
                columns[nmi, item] = kept
    for change in changes:
        key = change.nmi, change.item
        columns[key] = overlaid(columns.get(key, ()), [change.new])
    text, places = price_file(loaded.book.network, year, dates, columns)
    # A fault in the file's heading, such as a clash of years, is shown at the first row that asked for it.
    heading = dict.fromkeys(range(1, min(places)), changes[0].new.place)
    return SpecFile(name, "user", text), heading | places


def _at_origin(fault: Fault, origins: Mapping[tuple[str, int], Place]) -> Fault:
    place = origins.get((fault.file, fault.line or 0))
    return place.fault(fault.cause) if place else fault


def save_specs(folder: Path, files: Iterable[SpecFile]) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for file in files:
        partial = folder / f".{file.name}.{os.getpid()}"
        partial.write_text(file.text, "utf-8")
        paths.append(partial.replace(folder / file.name))
    return paths


def price_file(network: str, year: str, dates: tuple[date, date], columns: Columns) -> tuple[str, dict[int, Place]]:
    """Return the YAML, and for each of its lines of prices, where that price came from."""
    lists: dict[tuple[str | None, str, bool, int, int], dict[str, dict[str, Listed]]] = {}
    for (nmi, (heading, name)), column in columns.items():
        for one in column:
            headings = lists.setdefault((nmi, one.source, one.official, one.first, one.last), {})
            headings.setdefault(heading, {})[name] = one
    lines = ["# Written by `netbill tariffs import`, which keeps the prices here but not the comments."]
    lines += ["kind: prices", f"network: {_quoted(network)}", f"year: {_quoted(year)}"]
    lines += [f"from: {dates[0]}", f"to: {dates[1]}", "lists:"]
    places = {}
    for (nmi, source, official, first, last), headings in lists.items():
        lines.append(f"  - source: {_quoted(source)}")
        lines += [] if official else ["    official: false"]
        lines += [f"    nmi: {_quoted(nmi)}"] if nmi else []
        if (day_date(first), day_date(last)) != dates:
            lines += [f"    from: {day_date(first)}", f"    to: {day_date(last)}"]
        lines.append("    prices:")
        for heading, prices in headings.items():
            lines.append(f"      {_quoted(heading)}:")
            for name, one in prices.items():
                figures = ", ".join(f"{key}: {figure:f}" for key, figure in {**one.parts, "total": one.total}.items())
                lines.append(f"        {_quoted(name)}: {{unit: {one.unit.text}, {figures}}}")
                places[len(lines)] = one.place
    return "\n".join(lines) + "\n", places


def _quoted(text: str) -> str:
    return json.dumps(one_line(text), ensure_ascii=False)
