"""`netbill report` and `netbill close`: the month-end pack, and fixing its period."""

import argparse
from typing import TYPE_CHECKING, Any

from netbill.cli.options import MONTH, add_command, add_engine, add_store, engine_from, store_from
from netbill.model.errors import NetbillError

if TYPE_CHECKING:
    from netbill.finance.pack.report import Pack


def register(subparsers: Any) -> None:
    for name, handler, summary in (
        ("report", _report, "Write a month's finance pack: a page, a workbook, the journal and the accrual"),
        ("close", _close, "Close an accounting month: nothing posts to it afterwards"),
    ):
        parser = add_command(subparsers, name, handler, summary)
        parser.add_argument("month", metavar="MONTH", type=MONTH, help="YYYY-MM")
        add_store(parser)
        add_engine(parser)


def _report(arguments: argparse.Namespace) -> None:
    from netbill.finance.pack.report import report

    store = store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        _print(report(store, arguments.month, engine))


def _close(arguments: argparse.Namespace) -> None:
    from netbill.finance.close import close

    store = store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        _print(close(store, arguments.month, engine))


def _print(pack: "Pack") -> None:
    print(pack.verdict, *(f"  {action}" for action in pack.actions), sep="\n")
    print(f"Pack: {pack.page}\nWorkbook: {pack.workbook}")
    if pack.breaks:
        raise NetbillError("\n".join(["The month does not reconcile:", *pack.breaks]))
