"""`netbill tariffs`: look at, check and price a network's tariffs."""

import argparse
import json
import sys
from datetime import date
from pathlib import Path
from typing import Any

from netbill.cli import price_lists
from netbill.cli.options import MONTH, NMI, add_command, add_engine, add_format, add_store, engine_from, store_from
from netbill.cli.output import print_records, print_tables
from netbill.cli.price_lists import add_book, book_source
from netbill.model.errors import NetbillError
from netbill.model.periods import day_number
from netbill.model.progress import log
from netbill.model.text import count
from netbill.network.tariff_books import check_specs, find_tariff, shelves
from netbill.specs.describe import (
    needs_of,
    not_shipped_rows,
    rule_of,
    service_rows,
    tariff_rows,
    unconfirmed_text,
    week_diagrams,
)
from netbill.specs.file_kinds import json_schema
from netbill.specs.gaps import versions_in
from netbill.tariffs.model import Tariff

_LIST_COLUMNS = ("network", "code", "name", "class", "customer_class", "prices", "unofficial", "needs", "versions")
_PRICE_COLUMNS = ("charge", "year", "from", "to", "unit", "duos", "tuos", "js", "acs", "total", "official", "source")


def add_tariffs(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", dest="action", required=True)

    listing = add_command(actions, "list", _list, "List tariff codes, and the years in which each is fully priced")
    listing.add_argument("--services", action="store_true", help="list the fee-based services instead")
    add_book(listing)
    add_format(listing)

    show = add_command(actions, "show", _show, "Show a tariff's charges and prices, and draw its windows")
    show.add_argument("code", metavar="CODE")
    show.add_argument("--year", help="one price year, such as 2023-24 (default: all)")
    show.add_argument("--nmi", type=NMI, help="with this site's own prices")
    add_book(show)
    add_format(show)

    check = add_command(actions, "check", _check, "Check specs, naming the file and line of each fault")
    check.add_argument("path", metavar="PATH", nargs="?", type=Path, help="a folder or file; the same as --specs")
    check.add_argument("--force", action="store_true", help="accept prices that look like cents for dollars")
    add_book(check)

    policy = add_command(actions, "policy", _policy, "List the rules that `reassign` and `review` apply")
    add_book(policy)
    add_format(policy)

    review = add_command(
        actions, "review", _review, "List sites that are outside a limit, off their default, or on a code that ends"
    )
    review.add_argument("--month", type=MONTH, help="the last of the 12 (default: the latest with meter data)")
    review.add_argument(
        "--min-days", type=int, default=28, metavar="N", help="of data, to scale to a year (default: 28)"
    )
    review.add_argument(
        "--ahead", type=int, default=3, metavar="N", help="months in which a code's end counts as near (default: 3)"
    )
    review.add_argument("--all", action="store_true", help="list every site, with its default tariff")
    add_store(review)
    add_engine(review)
    add_format(review)

    add_command(actions, "schema", _schema, "Print the JSON Schema of spec files, for editors")
    price_lists.register(actions)


def _list(arguments: argparse.Namespace) -> None:

    books = [shelf.load().book for shelf in shelves(*book_source(arguments))]
    if arguments.services:
        rows = [row for book in books for row in service_rows(book)]
        print_records(rows, ("network", "code", "name", "year", "price"), arguments.format)
        return
    shipped = [row for book in books for row in tariff_rows(book)]
    lacking = [row for book in books for row in not_shipped_rows(book)]
    if arguments.format != "table":
        print_records([*shipped, *lacking], (*_LIST_COLUMNS, "not_shipped"), arguments.format)
        return
    print_records(shipped, _LIST_COLUMNS, "table")
    if lacking:
        print()
        print_records(lacking, ("network", "code", "not_shipped"), "table")
    if unconfirmed := [text for book in books for text in unconfirmed_text(book)]:
        print("", *unconfirmed, sep="\n")


def _show(arguments: argparse.Namespace) -> None:
    from netbill.pricing.price_rows import published_prices

    loaded, code = find_tariff(shelves(*book_source(arguments)), arguments.code)
    book = loaded.book
    nmi = arguments.nmi or ""
    year = (arguments.year or "").replace("/", "-")
    if year and year not in book.price_years:
        raise NetbillError(f"{book.name} has no prices for {year}; it has {', '.join(book.price_years) or 'none'}")
    if nmi and (code, nmi) not in book.site_tariffs:
        log.warning("%s has no prices of its own on %s", nmi, code)
    prices = [row for row in published_prices(loaded, code, nmi) if year in ("", row["year"])]
    prices.sort(key=lambda row: book.price_years[row["year"]])
    tariff = book.site_tariffs.get((code, nmi), book.tariffs[code])
    versions = versions_in(tariff, book, year) if year else list(tariff.versions)
    if not versions:
        raise NetbillError(f"{code} does not exist in {year}, only {tariff.lifetime}")
    priced = [[row for row in prices if one.on(day_number(row["from"]))] for one in versions]
    if arguments.format != "table":
        rows = (row | {"version": one.dates} for one, its in zip(versions, priced, strict=True) for row in its)
        print_records(rows, (*_PRICE_COLUMNS, "version"), arguments.format)
        return
    print(f"{book.name} {code}: {tariff.name} ({tariff.tariff_class}, {tariff.customer_class} customers)")
    if tariff.max_kw:
        print(f"Data above {tariff.max_kw:,} kW is held as implausible")
    for version, its_prices in zip(versions, priced, strict=True):
        if version.dates:
            print(f"\nVersion {version.dates}" + f", named {version.name}" * (version.name != tariff.name))
        _print_version(version, its_prices)


def _print_version(tariff: Tariff, prices: list[dict[str, Any]]) -> None:
    print(f"Needs: {needs}\n" if (needs := needs_of(tariff)) else "")
    if not tariff.charges:
        print("This code has no charges")
        return
    rules = ({"charge": charge.name, "kind": charge.kind, "quantity": rule_of(charge)} for charge in tariff.charges)
    print_records(rules, ("charge", "kind", "quantity"), "table")
    print()
    _print_prices(prices, [charge.name for charge in tariff.charges])
    for diagram in week_diagrams(tariff):
        print(f"\n{diagram}")


def _print_prices(prices: list[dict[str, Any]], charges: list[str]) -> None:

    if not prices:
        print("No prices: supply them with `netbill tariffs template` and `netbill tariffs import`")
        return
    cited = [row["source"] + ("" if row["official"] else " (unofficial)") for row in prices]
    sources = list(dict.fromkeys(cited))
    numbered = (row | {"source": f"[{sources.index(text) + 1}]"} for row, text in zip(prices, cited, strict=True))
    print_records(numbered, [name for name in _PRICE_COLUMNS if name != "official"], "table")
    for number, source in enumerate(sources, 1):
        print(f"[{number}] {source}")
    for year in dict.fromkeys(row["year"] for row in prices):
        priced = {row["charge"] for row in prices if row["year"] == year}
        if lacking := [name for name in charges if name not in priced]:
            print(f"No {year} price for {', '.join(lacking)}: sites are held until there is one")


def _check(arguments: argparse.Namespace) -> int:

    network, specs, store = book_source(arguments)
    results = check_specs(network, arguments.path or specs, store, force=arguments.force)
    for fault in dict.fromkeys(fault for result in results for fault in result.faults):
        print(fault, file=sys.stderr)
    for result in results:
        for warning in result.warnings:
            log.warning("%s", warning)
        if result.book and not result.faults:
            years = count(len(result.book.price_years), "price year")
            print(f"{result.network}: {count(len(result.book.tariffs), 'tariff')}, {years}, no faults")
    return int(any(result.faults for result in results))


def _policy(arguments: argparse.Namespace) -> None:

    rows = [
        {"network": shelf.network, "rule": rule.name, "says": rule.says, "source": rule.source}
        | {"since": None if rule.since == date.min else rule.since}
        | {"until": None if rule.until == date.max else rule.until}
        for shelf in shelves(*book_source(arguments))
        for rule in shelf.policy().rules
    ]
    print_records(rows, ("network", "rule", "says", "source", "since", "until"), arguments.format)


def _review(arguments: argparse.Namespace) -> None:
    from netbill.reassignment.review import review

    store = store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        found = review(
            store,
            arguments.month,
            engine,
            least_days=max(arguments.min_days, 1),
            months_ahead=max(arguments.ahead, 0),
            every_site=arguments.all,
            specs=arguments.specs,
        )
    print_tables([found.rows], found.rows.column_names, arguments.format)
    for line in found.summary():
        log.info("%s", line)


def _schema(_: argparse.Namespace) -> None:

    print(json.dumps(json_schema(), indent=1))
