"""`netbill quote`: prices meter files on some tariffs, and ranks them."""

import argparse
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from netbill.cli.options import PAIR, add_command, add_format, by_name
from netbill.cli.startup import without_pandas
from netbill.model.errors import NetbillError
from netbill.model.progress import log


def register(subparsers: Any) -> None:
    parser = add_command(
        subparsers, "quote", _quote, "Prices meter files on some tariffs and ranks them, with no store"
    )
    parser.add_argument("paths", metavar="FILE", nargs="+", help="NEM12 or NEM13 files, folders or archives")
    parser.add_argument("--network", help="whose tariffs, such as evoenergy")
    parser.add_argument("--tariff", metavar="CODE", action="append", required=True, help="repeat to compare")
    parser.add_argument("--prices", metavar="YEAR", help="apply this year's prices, such as 2023-24, to any dates")
    parser.add_argument(
        "--suffix", action="append", help="the channel to price; repeat to add several (default: each NMI's first)"
    )
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        type=PAIR,
        action="append",
        default=[],
        help="a column of the sites file, such as dlf=1.05, or a setting of the network",
    )
    parser.add_argument("--specs", metavar="DIR", type=Path, help="your own tariff specs and prices")
    parser.add_argument("--summary", action="store_true", help="print the ranking in place of the lines")
    add_format(parser)


@without_pandas()
def _quote(arguments: argparse.Namespace) -> None:
    from netbill.cli.output import print_tables
    from netbill.pricing.quote import quote
    from netbill.pricing.quote_ranking import RANKING_COLUMNS
    from netbill.render.line_export import QUOTE_COLUMNS

    found = quote(
        arguments.paths,
        arguments.network,
        arguments.tariff,
        prices=arguments.prices,
        suffix=arguments.suffix,
        values=by_name(arguments.set),
        specs=arguments.specs,
    )
    if arguments.summary:
        print_tables([found.ranking], RANKING_COLUMNS, arguments.format)
    else:
        print_tables([found.lines], QUOTE_COLUMNS, arguments.format)
        with redirect_stdout(sys.stdout if arguments.format == "table" else sys.stderr):
            print()
            print_tables([found.ranking], RANKING_COLUMNS, "table")
    sys.stdout.flush()  # so that on a terminal the warnings come last, where they are seen
    for warning in found.warnings:
        log.warning("%s", warning)
    if found.problems:
        raise NetbillError("\n".join(found.problems))
