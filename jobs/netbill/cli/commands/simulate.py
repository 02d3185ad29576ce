"""`netbill simulate`: a store's months under other prices or assignments, without issuing."""

import argparse
from pathlib import Path

from netbill.cli.options import (
    MONTHS,
    Handler,
    add_engine,
    add_format,
    add_pairs,
    add_store,
    by_name,
    engine_from,
    store_from,
)
from netbill.cli.output import print_records
from netbill.model.errors import NetbillError
from netbill.model.progress import log
from netbill.model.text import count
from netbill.pricing.simulate import Scenario, simulate
from netbill.pricing.simulate_impacts import Simulation, headline, tables_of, total_revenue


def add_simulate(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("months", metavar="MONTH", type=MONTHS, help="YYYY-MM, or a range such as 2023-07..2024-06")
    parser.add_argument("--prices", metavar="YEAR", help="apply this year's prices, from the store or --specs")
    parser.add_argument("--assignments", metavar="FILE", type=Path, help="assignments to lay over the store's")
    add_pairs(parser, "--move", "FROM=TO", "put every channel of one tariff on another")
    add_pairs(parser, "--set", "NAME=VALUE", "another value for a setting of the network")
    parser.add_argument("--base-prices", metavar="YEAR", help="compare with this year's prices, not those in force")
    parser.add_argument(
        "--show",
        choices=("revenue", "bands", "percentiles", "sites", "unpriced"),
        help="one table (default: all of them, or revenue for csv and json)",
    )
    parser.add_argument("--out", metavar="DIR", help="a new folder or s3:// prefix for CSV files with every site")
    add_store(parser)
    add_engine(parser)
    add_format(parser)
    return _simulate


def _simulate(arguments: argparse.Namespace) -> None:

    scenario = Scenario(
        arguments.prices,
        arguments.specs,
        arguments.assignments,
        by_name(arguments.move),
        by_name(arguments.set),
    )
    store = store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        result = simulate(
            store, arguments.months, scenario, engine, base_prices=arguments.base_prices, out=arguments.out
        )
    _print(result, arguments.show, arguments.format)
    if result.unofficial:
        log.warning("unofficial prices: %s", ", ".join(f"{code} in {year}" for code, year in sorted(result.unofficial)))
    if result.unpriced_sites:
        sites = count(result.unpriced_sites, "site")
        log.warning("%s could not be priced in some month, which is left out of both cases; see --show unpriced", sites)
    if not result.sites:
        raise NetbillError("no site could be priced in both cases")
    log.info("%s", headline(result))
    if not (any(result.changes) or arguments.prices or arguments.specs is None):
        log.warning("no bill changed; to use the specs' prices on other dates than their own, add --prices YEAR")


def _print(result: Simulation, show: str | None, format_: str) -> None:

    tables = tables_of(result)
    if format_ != "table":
        print_records(tables[show or "revenue"].rows, tables[show or "revenue"].columns, format_)
        return
    tables["revenue"].rows.append(total_revenue(result))
    for number, table in enumerate([tables[show]] if show else [one for one in tables.values() if one.rows]):
        print("\n" * bool(number) + table.title)
        print_records(table.rows, table.columns, format_)
