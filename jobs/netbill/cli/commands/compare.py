"""`netbill compare`."""

import argparse
import re
import sys
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from pathlib import Path

from netbill.cli.options import MONTH, Handler, add_format, add_store, argument_type, store_from
from netbill.cli.output import print_records, print_tables
from netbill.comparison.compare import COLUMNS, ComparedMonth, CompareRequest, compare
from netbill.model.arrays import Row
from netbill.model.errors import UsageError
from netbill.model.money import scaled
from netbill.model.progress import log

_ROWS_IN_TABLE = 50
_TRIMMED = ("their_quantity", "our_quantity", "their_rate", "our_rate")


def _parse_dollars(text: str) -> int:
    if not re.fullmatch(r"\$?(\d{1,9}(\.\d\d?)?|\.\d\d?)", text, re.ASCII):
        raise UsageError(f"{text!r} is not dollars and cents, such as 0.02")
    return scaled(text.removeprefix("$"), 2)


def add_compare(parser: argparse.ArgumentParser) -> Handler:
    meaning = "their lines: CSV, .xlsx or statements of charges; files, archives, folders or s3:// prefixes"
    parser.add_argument("paths", metavar="FILE", nargs="+", help=meaning)
    parser.add_argument("--month", metavar="M", type=MONTH, required=True, help="the billing month, YYYY-MM")
    meaning = "a site's charge agrees if it is within this (default: 0.00)"
    parser.add_argument("--tolerance", metavar="DOLLARS", type=argument_type(_parse_dollars), default=0, help=meaning)
    meaning = "whether their amounts include GST, where the header does not say (default: exclusive)"
    parser.add_argument("--gst", choices=("exclusive", "inclusive"), help=meaning)
    parser.add_argument("--map", metavar="FILE", type=Path, help="a CSV of charge names, with the header theirs,ours")
    meaning = "compare only this retailer, or `all`; repeatable (default: those that their files cover)"
    parser.add_argument("--retailer", metavar="ID", action="append", default=[], help=meaning)
    parser.add_argument("--any-date", action="store_true", help="keep their lines that are dated in other months")
    add_store(parser)
    add_format(parser)
    return _compare


def _compare(arguments: argparse.Namespace) -> None:
    request = CompareRequest(
        arguments.month, arguments.tolerance, arguments.gst, arguments.map, arguments.retailer, arguments.any_date
    )
    with compare(store_from(arguments, writing=False).snapshot(), arguments.paths, request) as comparison:
        for warning in comparison.warnings:
            log.warning("%s", warning)
        print("\n".join(comparison.totals.summary()), file=sys.stdout if arguments.format == "table" else sys.stderr)
        if arguments.format == "table":
            _print_largest(comparison)
        else:
            print_tables(comparison.differences(), COLUMNS, arguments.format)


def _print_largest(comparison: ComparedMonth) -> None:
    """Print the first rows, in the columns that have anything."""
    if rows := list(islice(_trimmed(comparison), _ROWS_IN_TABLE)):
        print()
        print_records(rows, [name for name in COLUMNS if any(row[name] not in (None, "") for row in rows)], "table")
    if more := sum(sums.count for sums in comparison.totals.findings.values()) - len(rows):
        print(f"and {more:,} more; --format csv has them all")


def _trimmed(comparison: ComparedMonth) -> Iterator[Row]:
    for rows in comparison.differences():
        for row in rows[:_ROWS_IN_TABLE].to_pylist():
            yield row | {name: row[name].normalize() for name in _TRIMMED if isinstance(row[name], Decimal)}
