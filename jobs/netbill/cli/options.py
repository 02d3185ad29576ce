"""Arguments that many commands share."""

import argparse
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from netbill.billing.options import DEFAULTS, Options, parse_percent, parse_reason
from netbill.model.errors import UsageError
from netbill.model.periods import Month, parse_date, parse_last_day

if TYPE_CHECKING:
    from netbill.engine import Engine
    from netbill.storage.store import Store

_T = TypeVar("_T")
Handler = Callable[[argparse.Namespace], int | None]  # returns the exit status; None is 0
Actions: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def argument_type(parse: Callable[[str], _T]) -> Callable[[str], _T]:
    """Return `parse` as a type for argparse, which then shows its error as a usage message."""

    def convert(text: str) -> _T:
        try:
            return parse(text)
        except UsageError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    return convert


def number_type(places: int) -> Callable[[str], Decimal]:
    """Return a type for argparse that takes a plain number with at most that many decimals."""

    def parse(text: str) -> Decimal:
        if not re.fullmatch(rf"-?[0-9]{{1,12}}(\.[0-9]{{1,{places}}})?", text):
            raise argparse.ArgumentTypeError(f"{text!r} is not a number with at most {places} decimals")
        return Decimal(text)

    return parse


def _parse_pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise UsageError(f"{text!r} is not NAME=VALUE")
    return name.strip(), value.strip()


def by_name(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return the pairs as a dictionary. Two values for one name are refused, since either could be the one meant."""
    values: dict[str, str] = {}
    for name, value in pairs:
        if values.setdefault(name, value) != value:
            raise UsageError(f"{name} is given as both {values[name]!r} and {value!r}; keep one")
    return values


def _parse_nmi(text: str) -> str:
    from netbill.model.sites import bare_nmi

    return bare_nmi(text)


NMI = argument_type(_parse_nmi)
MONTH = argument_type(Month.parse)
MONTHS = argument_type(Month.parse_range)
DATE = argument_type(parse_date)
LAST_DAY = argument_type(parse_last_day)
_PERCENT = argument_type(parse_percent)
_REASON = argument_type(parse_reason)
PAIR = argument_type(_parse_pair)


def add_command(actions: Actions, name: str, handler: Handler, summary: str) -> argparse.ArgumentParser:
    """Return the parser of one action of a command, such as `tariffs list`."""
    parser = actions.add_parser(name, help=summary, description=summary)
    parser.set_defaults(handler=handler)
    return parser


def add_store(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--store",
        metavar="PATH",
        default=os.environ.get("NETBILL_STORE") or "netbill-store",
        help="a folder or s3://bucket/prefix (default: NETBILL_STORE, else ./netbill-store)",
    )
    parser.add_argument("--network", help="the store's network; needed on first use, then remembered")
    parser.add_argument("--specs", metavar="DIR", type=Path, help="your own tariff specs and prices")
    parser.add_argument("--user", help="who is recorded as acting (default: NETBILL_USER, else the login name)")


def add_engine(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--engine",
        choices=("spark", "loop"),
        default=os.environ.get("NETBILL_ENGINE") or "spark",
        help="`loop` uses one core and needs no Java (default: NETBILL_ENGINE, else spark)",
    )
    parser.add_argument(
        "--master",
        metavar="URL",
        default=os.environ.get("NETBILL_MASTER") or None,
        help="a Spark cluster (default: NETBILL_MASTER, else this machine's cores)",
    )


def add_pairs(parser: argparse.ArgumentParser, flag: str, metavar: str, meaning: str) -> None:
    parser.add_argument(flag, metavar=metavar, type=PAIR, action="append", default=[], help=meaning)


def add_format(parser: argparse.ArgumentParser, default: str = "table") -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), default=default, help=f"default: {default}")


def store_from(arguments: argparse.Namespace, *, writing: bool) -> "Store":
    """Open the store. If `writing`, create it if need be, and bring its specs up to date."""
    from netbill.network.stores import open_store

    return open_store(
        arguments.store, network=arguments.network, specs=arguments.specs, user=arguments.user, writing=writing
    )


@contextmanager
def engine_from(arguments: argparse.Namespace) -> Iterator["Engine"]:
    from netbill.engine.spark import open_engine

    with open_engine(arguments.engine, arguments.master, arguments.store) as engine:
        yield engine


def add_issue_date(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--issue-date", metavar="D", type=DATE, help="default: today, in market time")


def add_gate(parser: argparse.ArgumentParser) -> None:
    meaning = f"fail the gate when more of a month's sites are held (default: {DEFAULTS.max_held:g})"
    parser.add_argument("--max-held", metavar="PERCENT", type=_PERCENT, default=DEFAULTS.max_held, help=meaning)
    meaning = "let through a month whose energy has moved; the reason is recorded"
    parser.add_argument("--accept-movement", metavar="REASON", type=_REASON, help=meaning)


def add_unofficial(parser: argparse.ArgumentParser) -> None:
    meaning = "bill on prices that are third-party copies"
    parser.add_argument("--allow-unofficial-prices", action="store_true", help=meaning)


def options_from(arguments: argparse.Namespace) -> Options:
    """Return the options that the command has and the user gave, with defaults for the rest."""
    given = {f.name: value for f in fields(Options) if (value := getattr(arguments, f.name, None)) is not None}
    for name in given.keys() & {"nmis", "months"}:
        given[name] = tuple(given[name])
    return replace(DEFAULTS, **given)
