"""`netbill quote`: prices meter files on some tariffs, and ranks them."""

import argparse
import sys
from contextlib import redirect_stdout
from pathlib import Path

from netbill.cli.options import Handler, add_format, add_pairs, by_name
from netbill.cli.output import print_tables
from netbill.model.errors import NetbillError
from netbill.model.progress import log
from netbill.pricing.quote import quote
from netbill.pricing.quote_ranking import RANKING_COLUMNS
from netbill.render.line_export import QUOTE_COLUMNS


def add_quote(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("paths", metavar="FILE", nargs="+", help="NEM12 or NEM13 files, folders or archives")
    parser.add_argument("--network", help="whose tariffs, such as evoenergy")
    meaning = "repeat to compare; MAIN+EXPORT adds an export tariff"
    parser.add_argument("--tariff", metavar="CODE", action="append", required=True, help=meaning)
    parser.add_argument("--prices", metavar="YEAR", help="apply this year's prices, such as 2023-24, to any dates")
    meaning = "the channel to price; repeat to add several; 11=PEAK gives a time of use (default: each NMI's first)"
    parser.add_argument("--suffix", action="append", help=meaning)
    parser.add_argument(
        "--controlled", metavar="SUFFIX", action="append", help="a controlled load's channel, to price as well"
    )
    meaning = "a column of the sites file, such as dlf=1.05, or a setting of the network"
    add_pairs(parser, "--set", "NAME=VALUE", meaning)
    parser.add_argument("--specs", metavar="DIR", type=Path, help="your own tariff specs and prices")
    parser.add_argument("--summary", action="store_true", help="print the ranking in place of the lines")
    add_format(parser)
    return _quote


def _quote(arguments: argparse.Namespace) -> None:

    found = quote(
        arguments.paths,
        arguments.network,
        arguments.tariff,
        prices=arguments.prices,
        suffix=arguments.suffix,
        values=by_name(arguments.set),
        specs=arguments.specs,
        controlled=arguments.controlled,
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
