"""`netbill revenue`: revenue against what is allowed, and the regulatory accounts."""

import argparse
import re
from pathlib import Path

from netbill.cli.options import Handler, add_format, add_store, store_from
from netbill.cli.output import print_records
from netbill.finance.regulatory.exhibits import RECORD_COLUMNS
from netbill.finance.regulatory.revenue import RevenueReport, revenue
from netbill.finance.regulatory.years import Year
from netbill.model.errors import NetbillError
from netbill.model.progress import log
from netbill.storage.store import Snapshot, Store


def add_revenue(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("year", metavar="YEAR", help="July to June, such as 2023-24")
    parser.add_argument("--inputs", metavar="FILE", type=Path, help="the regulator's figures, in YAML; needs no store")
    parser.add_argument(
        "--proposed-prices",
        metavar="YEAR|DIR",
        help="test a price year, or a folder of specs, against the side constraint; nothing is stored",
    )
    add_store(parser)
    add_format(parser)
    return _revenue


def _revenue(arguments: argparse.Namespace) -> None:

    year, proposed = Year.parse(arguments.year), arguments.proposed_prices
    if proposed is not None:
        proposed = Year.parse(proposed) if re.fullmatch(r"\d{4}-\d\d", proposed) else Path(proposed)
    report = revenue(
        _snapshot(arguments),
        year,
        inputs=arguments.inputs,
        proposed_prices=proposed,
        specs=arguments.specs,
        network=arguments.network,
    )
    _print(report, arguments.format)
    for note in report.notes:
        log.warning("%s", note)
    if report.failures:
        raise NetbillError("\n".join(report.failures))


def _snapshot(arguments: argparse.Namespace) -> Snapshot | None:

    if arguments.inputs and not Store(arguments.store).snapshot().commits:
        return None
    return store_from(arguments, writing=False).snapshot()


def _print(report: RevenueReport, format_: str) -> None:

    if format_ != "table":
        print_records((record for exhibit in report.exhibits for record in exhibit.records()), RECORD_COLUMNS, format_)
        return
    for number, exhibit in enumerate(report.exhibits):
        print(("\n" if number else "") + exhibit.title)
        print_records(({"": item, **cells} for item, cells in exhibit.rows), ["", *exhibit.columns], format_)
