"""The arguments of the commands that rate, check and issue."""

import argparse
from dataclasses import fields, replace

from netbill.billing.options import DEFAULTS, Options, parse_percent
from netbill.cli import options

_PERCENT = options.argument_type(parse_percent)


def add_issue_date(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--issue-date", metavar="D", type=options.DATE, help="default: today, in market time")


def add_max_held(parser: argparse.ArgumentParser) -> None:
    meaning = f"fail the gate when more of a month's sites are held (default: {DEFAULTS.max_held:g})"
    parser.add_argument("--max-held", metavar="PERCENT", type=_PERCENT, default=DEFAULTS.max_held, help=meaning)


def add_unofficial(parser: argparse.ArgumentParser) -> None:
    meaning = "bill on prices that are third-party copies"
    parser.add_argument("--allow-unofficial-prices", action="store_true", help=meaning)


def options_from(arguments: argparse.Namespace) -> Options:
    """Return the options that the command has and the user gave, with defaults for the rest."""
    given = {f.name: value for f in fields(Options) if (value := getattr(arguments, f.name, None)) is not None}
    for name in given.keys() & {"nmis", "months"}:
        given[name] = tuple(given[name])
    return replace(DEFAULTS, **given)
