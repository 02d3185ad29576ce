"""`netbill load`."""

import argparse
from typing import Any

from netbill.cli.options import add_command, add_engine, add_store, engine_from, store_from


def register(subparsers: Any) -> None:
    parser = add_command(subparsers, "load", _load, "Load meter data, standing data and remittances into the store")
    parser.add_argument("paths", metavar="PATH", nargs="+", help="files, folders or s3://bucket/prefix")
    parser.add_argument("--again", action="store_true", help="read files that were seen before, too")
    add_store(parser)
    add_engine(parser)


def _load(arguments: argparse.Namespace) -> int:
    from netbill.loading.load import load

    store = store_from(arguments, writing=True)
    with engine_from(arguments) as engine:
        loaded = load(store, arguments.paths, engine, again=arguments.again)
    print("\n".join(loaded.summary()))
    return 1 if loaded.faults else 0
