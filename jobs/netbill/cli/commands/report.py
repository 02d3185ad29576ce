"""`netbill report` and `netbill close`: the month-end pack, and fixing its period."""

import argparse
from collections.abc import Callable
from functools import partial

from netbill.cli.options import MONTH, Handler, add_engine, add_store, engine_from, store_from
from netbill.engine import Engine
from netbill.finance.close import close
from netbill.finance.pack.report import Pack, report
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.storage.store import Store


def add_report(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("month", metavar="MONTH", type=MONTH, help="YYYY-MM")
    add_store(parser)
    add_engine(parser)
    return partial(_write_pack, report)


def add_close(parser: argparse.ArgumentParser) -> Handler:
    add_report(parser)
    return partial(_write_pack, close)


def _write_pack(step: Callable[[Store, Month, Engine], Pack], arguments: argparse.Namespace) -> None:
    store = store_from(arguments, writing=False)
    with engine_from(arguments) as engine:
        pack = step(store, arguments.month, engine)
    print(pack.verdict, *(f"  {action}" for action in pack.actions), sep="\n")
    print(f"Pack: {pack.page}\nWorkbook: {pack.workbook}")
    if pack.breaks:
        raise NetbillError("\n".join(["The month does not reconcile:", *pack.breaks]))
