"""Reads a pricing analyst's own sheet, under the distributor's own headings, into the rows of a price list."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from netbill.ingest.tabular.sheet import shown
from netbill.model.errors import Fault, InputError, UsageError
from netbill.model.periods import day_number
from netbill.pricing.price_answers import Answers, parse_answers, remembered_answers
from netbill.pricing.price_assembly import assemble
from netbill.pricing.price_cells import KnownCodes, is_blank, is_figure
from netbill.pricing.price_grids import Grid, read_price_grids
from netbill.pricing.price_layout import Layout, PriceCell, read_layout
from netbill.pricing.price_matching import Match, Matcher, some
from netbill.pricing.price_offers import Offers
from netbill.pricing.price_reader import SheetRow
from netbill.pricing.price_rows import YEAR_FORMS, year_named
from netbill.specs.files import SpecFile, bundled_networks
from netbill.specs.loader import LoadedBook

_TITLE_ROWS = 10
_MID_YEAR = re.compile(r"(?i)\b(effective|from|applies|commencing)\b\D{0,12}\d\d?\w{0,2} (?!jul)[a-z]{3,9} 20\d\d")
_WITH_METERING = re.compile(r"(?i)\binc(l|lud\w+|lusive of)?\.? metering")


@dataclass(frozen=True)
class OwnSheet:
    year: str
    rows: Sequence[SheetRow]
    matches: Sequence[Match]  # one for each heading and outcome, with the tariffs that share it
    faults: Sequence[Fault]
    slips: Sequence[Fault]  # refused unless forced
    warnings: Sequence[Fault]
    answers: SpecFile | None  # the file that remembers them, if any are new


def network_named(path: Path) -> str | None:
    """Return the one bundled network that a sheet's first rows name, if there is one."""
    grids, _ = read_price_grids(path)
    text = " ".join(cell for grid in grids for row in list(grid.rows.values())[:_TITLE_ROWS] for cell in row)
    text = text.lower().replace("sa power networks", "sapn")
    named = [network for network in bundled_networks() if re.search(rf"\b{network}\b", text)]
    return named[0] if len(named) == 1 else None


def read_own_sheet(
    path: Path,
    loaded: LoadedBook,
    *,
    year: str | None = None,
    specs: Path | None = None,
    matches: Sequence[str] = (),
    less_gst: bool = False,
) -> OwnSheet:
    """Return a sheet's prices, how its headings were matched, and what is refused. `matches` are `--match` options."""
    names = {*loaded.members, *(heading for member in loaded.members.values() for heading, _ in member.items)}
    codes = KnownCodes(names)
    network = loaded.book.network
    answers = Answers(remembered_answers(specs, network, codes), parse_answers(matches, codes))
    # A row may go by a name that only an answer knows.
    renamed = KnownCodes({*names, *(answer.text for answer in answers.all if answer.means in names)})
    layout = _layout_of(path, renamed, answers, loaded)
    year, dates = year_named(year or _year_in(path, layout.entries), loaded.lists)
    if dates is None:
        raise UsageError(f"{year!r} is not a price year; {YEAR_FORMS}")
    offers = Offers(loaded, *map(day_number, dates))
    matcher = Matcher(loaded, offers, codes, answers, year)
    matched = matcher.match(layout.entries)
    done = assemble(matched, offers, less_gst=less_gst)
    faults = [*layout.faults, *matched.faults, *done.faults]
    faults += (Fault(str(path), None, cause) for cause in matcher.idle_answers(layout.entries))
    return OwnSheet(
        year,
        done.rows,
        _summary((*done.matches, *matched.left_out), layout.entries),
        list(dict.fromkeys(faults)),
        done.slips,
        list(dict.fromkeys((*layout.warnings, *_doubts(path, layout, year), *done.warnings))),
        answers.file(network) if answers.given else None,
    )


def _layout_of(path: Path, codes: KnownCodes, answers: Answers, loaded: LoadedBook) -> Layout:
    """Return the cells of prices on all of a file's sheets."""
    grids, hidden = read_price_grids(path)
    whole = Layout()
    whole.warnings += (Fault(str(path), None, f"the hidden sheet {shown(title)} is not read") for title in hidden)
    for grid in grids:
        if (answer := answers.about_text(grid.title)) and answer.ignores and len(grids) > 1:
            answers.used.add(answer)
            whole.warnings.append(Fault(grid.name, None, f"left out by {answer}"))
        elif layout := read_layout(grid, codes, answers.ignores):
            whole.entries += layout.entries
            whole.faults += layout.faults
            whole.warnings += layout.warnings
            whole.titles += layout.titles
        elif _has_figures(grid):
            whole.warnings.append(Fault(grid.name, None, f"not read: it has no tariff code of {loaded.book.name}"))
    if not whole.entries:
        cause = (
            f"found no prices for {loaded.book.name}: a sheet needs a column of its tariff codes and a headed column "
            "for each charge, or else the columns tariff, charge and unit of `tariffs template`"
        )
        raise InputError(whole.faults or Fault(str(path), None, cause))
    return whole


def _has_figures(grid: Grid) -> bool:
    return any(is_figure(cell) for row in grid.rows.values() for cell in row)


def _year_in(path: Path, entries: Sequence[PriceCell]) -> str:
    years = {entry.heading.year for entry in entries if not (is_blank(entry.text) or entry.heading.is_no_price)}
    named = sorted(filter(None, years))
    if len(years) == 1 and named:
        return named[0]
    found = f"some of its prices are for {' and '.join(named)}" if named else "it does not name one price year"
    raise UsageError(f"{path}: {found}; give --year, such as --year {named[-1] if named else '2027-28'}")


def _doubts(path: Path, layout: Layout, year: str) -> Iterator[Fault]:
    """Yield what the titles say that the import does not follow."""
    years = {entry.heading.year for entry in layout.entries}
    if len(years) == 1 and (named := years.pop()) not in (None, year):
        yield Fault(str(path), None, f"the sheet says {named}, but --year files its prices under {year}")
    for place, text in layout.titles:
        if dated := _MID_YEAR.search(text):
            yield place.fault(f"it says {dated[0]!r}, but the prices are filed for all of {year}")
        if _WITH_METERING.search(text):
            yield place.fault("it says that prices include metering; a tariff's own metering charge is billed as well")


def _summary(matches: Iterable[Match], entries: Sequence[PriceCell]) -> list[Match]:
    """Return one match for the tariffs that share it, in the order of the sheet's headings."""
    tariffs: dict[Match, list[str]] = defaultdict(list)
    for match in matches:
        tariffs[match._replace(tariff="")].append(match.tariff)
    order = {text: n for n, text in enumerate(dict.fromkeys(str(entry.heading) for entry in entries))}
    ranked = sorted(tariffs, key=lambda match: order.get(match.heading, len(order)))
    return [match._replace(tariff=some(tariffs[match], 12)) for match in ranked]
