"""`netbill compact`."""

import argparse
from typing import Any

from netbill.cli.options import add_command, add_engine, add_store, engine_from, store_from


def register(subparsers: Any) -> None:
    parser = add_command(subparsers, "compact", _compact, "Merge the small files that many loads leave behind")
    add_store(parser)
    add_engine(parser)


def _compact(arguments: argparse.Namespace) -> None:
    from netbill.upkeep.compact import compact

    store = store_from(arguments, writing=True)
    with engine_from(arguments) as engine:
        print(compact(store, engine).summary())
