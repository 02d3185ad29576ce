"""The arguments of the commands that rate, check and issue."""

import argparse
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from netbill.billing.options import DEFAULTS, Options, parse_percent
from netbill.cli import options
from netbill.model.errors import NetbillError

if TYPE_CHECKING:
    from netbill.ledger.drafts import Draft
    from netbill.storage.store import Store

_PERCENT = options.argument_type(parse_percent)


def add_issue_date(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--issue-date", metavar="D", type=options.DATE, help="default: today, in market time")


def add_max_held(parser: argparse.ArgumentParser) -> None:
    meaning = f"fail the gate when more of a month's sites are held (default: {DEFAULTS.max_held:g})"
    parser.add_argument("--max-held", metavar="PERCENT", type=_PERCENT, default=DEFAULTS.max_held, help=meaning)


def add_unofficial(parser: argparse.ArgumentParser) -> None:
    meaning = "bill on prices that are third-party copies"
    parser.add_argument("--allow-unofficial-prices", action="store_true", help=meaning)


def add_draft(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("month", metavar="MONTH", type=options.MONTH, nargs="?", help="the month's latest draft")
    which.add_argument("--backfill", action="store_true", help="the latest backfill's draft")


def options_from(arguments: argparse.Namespace) -> Options:
    given: dict[str, Any] = {
        f.name: getattr(arguments, f.name) for f in fields(Options) if getattr(arguments, f.name, None) is not None
    }
    lists: dict[str, Any] = {name: tuple(value) for name, value in given.items() if isinstance(value, list)}
    return Options(**given | lists)


def draft_from(arguments: argparse.Namespace, store: "Store") -> "Draft":
    from netbill.ledger.drafts import latest_draft

    if draft := latest_draft(store.snapshot(), arguments.month):
        return draft
    first = f"rate {arguments.month}" if arguments.month else "backfill"
    raise NetbillError(f"there is no draft yet; make one with `netbill {first}`")
