"""`netbill tariffs template` and `netbill tariffs import`."""

import argparse
import os
import sys
from contextlib import redirect_stdout
from pathlib import Path

from netbill.cli.options import Actions, add_command, add_format
from netbill.cli.output import print_records
from netbill.model.errors import Fault, InputError, NetbillError, UsageError
from netbill.model.periods import day_date
from netbill.model.progress import log
from netbill.model.text import count
from netbill.network.stores import open_store
from netbill.network.tariff_books import one_shelf
from netbill.specs.files import spec_names
from netbill.specs.price_changes import Change

_CHANGE_COLUMNS = ("year", "from", "nmi", "tariff", "charge", "unit", "previous", "new", "change", "percent", "flag")
_MATCH_COLUMNS = ("heading", "charge", "unit", "how", "tariff")


def add_book(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--network", help="a network that ships, or one that your specs describe")
    parser.add_argument("--specs", metavar="DIR", type=Path, help="your own tariff specs and prices")
    parser.add_argument(
        "--store",
        metavar="PATH",
        help="use this store's specs and settings (default without --network: the usual store, if it exists)",
    )


def book_source(arguments: argparse.Namespace) -> tuple[str | None, Path | None, str | None]:
    """Return the network, specs and store to read a book from."""
    usual = os.environ.get("NETBILL_STORE") or "netbill-store"
    exists = usual.startswith("s3://") or Path(usual, "log").is_dir()
    return arguments.network, arguments.specs, arguments.store or (usual if exists and not arguments.network else None)


def register(actions: Actions) -> None:
    template = add_command(actions, "template", _template, "Write a year's price list, to fill in or correct")
    template.add_argument("file", metavar="FILE", nargs="?", type=Path, help=".csv or .xlsx (default: CSV, printed)")
    template.add_argument("--year", help="such as 2024-25 (default: the latest with prices)")
    template.add_argument("--copy-from", metavar="YEAR", help="fill blank prices with that year's")
    template.add_argument("--tariff", metavar="CODE", action="append", default=[], help="only this tariff; repeatable")
    template.add_argument("--nmi", help="a site's own prices, for the tariffs named")
    template.add_argument("--force", action="store_true", help="overwrite FILE")
    add_book(template)

    importing = add_command(actions, "import", _import, "Turn a price list into a spec in --specs, showing each change")
    importing.add_argument("file", metavar="FILE", type=Path, help=".csv or .xlsx: the template, or your own sheet")
    importing.add_argument("--year", help="file every row under this price year, whatever its year and dates")
    importing.add_argument(
        "--match",
        metavar="[CODE:]HEADING=CHARGE",
        action="append",
        default=[],
        help="what a heading of your own sheet means, or `ignore`; repeatable, and remembered in --specs",
    )
    importing.add_argument(
        "--less-gst", action="store_true", help="take GST off prices that your sheet gives only with it"
    )
    importing.add_argument("--source", help="for rows that name no source (default: the file's name)")
    importing.add_argument("--dry-run", action="store_true", help="show the changes and write nothing")
    importing.add_argument("--force", action="store_true", help="accept prices that look like cents for dollars")
    importing.add_argument("--user", help="who a store records as acting (default: NETBILL_USER, else the login name)")
    add_book(importing)
    add_format(importing)


def _template(arguments: argparse.Namespace) -> None:
    from netbill.pricing.price_lists import price_template
    from netbill.pricing.price_rows import COLUMNS
    from netbill.pricing.price_sheets import write_sheet

    shelf = one_shelf(*book_source(arguments))
    rows = price_template(
        shelf, arguments.year, tariffs=arguments.tariff, nmi=arguments.nmi, copy_from=arguments.copy_from
    )
    if arguments.file is None:
        print_records(rows, COLUMNS, "csv")
        return
    if arguments.file.exists() and not arguments.force:
        raise NetbillError(f"{arguments.file}: already exists; --force overwrites it")
    write_sheet(arguments.file, rows)
    log.info("Wrote %s to %s; edit it, then run `netbill tariffs import`", count(len(rows), "row"), arguments.file)


def _import(arguments: argparse.Namespace) -> None:
    from netbill.pricing.price_lists import price_changes, read_price_list, save_specs, shelf_for_import
    from netbill.pricing.price_own_sheet import read_own_sheet
    from netbill.pricing.price_sheets import is_template

    network, specs, store = book_source(arguments)
    if not (specs or arguments.dry_run):
        raise UsageError("give --specs DIR, the folder that keeps your prices (it is created if need be)")
    file = arguments.file
    answers = None
    slips: list[Fault] = []
    shelf = shelf_for_import(file, network, specs, store)
    if is_template(file):
        if arguments.match or arguments.less_gst:
            raise UsageError(f"{file} has the template's columns; --match and --less-gst are for a sheet of your own")
        imported = read_price_list(shelf, file, year=arguments.year, source=arguments.source)
    else:
        sheet = read_own_sheet(
            file, shelf.load(), year=arguments.year, specs=specs, matches=arguments.match, less_gst=arguments.less_gst
        )
        with redirect_stdout(sys.stdout if arguments.format == "table" else sys.stderr):  # CSV and JSON hold one table
            print_records((match._asdict() for match in sheet.matches), _MATCH_COLUMNS, "table")
            print()
        for doubt in sheet.warnings:
            log.warning("%s", doubt)
        imported = price_changes(shelf, file, sheet.rows, sheet.faults, year=sheet.year, source=arguments.source)
        answers = sheet.answers
        slips += sheet.slips
    print_records(map(_change_row, imported.changes), _CHANGE_COLUMNS, arguments.format)
    slips += imported.slips
    for warning in (*imported.warnings, *(slips if arguments.force else ())):
        log.warning("%s", warning)
    if slips and not arguments.force:
        raise NetbillError(f"{InputError(slips)}\nNothing was imported; --force accepts these prices")
    counts = count(len(imported.changes), "price"), imported.unchanged, count(imported.blank_rows, "blank row")
    log.info("%s new or changed, %s already in force, %s", *counts)
    if arguments.dry_run or not specs:
        return
    for path in save_specs(specs, (*imported.files, *filter(None, [answers]))):
        log.info("Wrote %s", path)
    if arguments.store and spec_names(specs):
        open_store(arguments.store, specs=specs, user=arguments.user)
        log.info("In force in %s; `netbill backfill` rebills any issued month that this changes", arguments.store)
    elif imported.files:
        log.info("Give --specs %s to the next run or quote", specs)


def _change_row(change: Change) -> dict[str, object]:

    new, before = change.new, change.before
    return {
        "year": new.year,
        "from": day_date(new.first),
        "nmi": change.nmi,
        "tariff": change.item[0],
        "charge": change.item[1],
        "unit": new.unit.text,
        "previous": before,
        "new": new.total,
        "change": None if before is None else new.total - before,
        "percent": change.percent,
        "flag": "cents or dollars?" if change.slip else None,
    }
