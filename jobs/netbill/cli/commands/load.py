"""`netbill load`."""

import argparse

from netbill.cli.options import Handler, add_engine, add_store, engine_from, store_from
from netbill.loading.load import load


def add_load(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="files, folders or s3://bucket/prefix")
    parser.add_argument("--again", action="store_true", help="read files that were seen before, too")
    add_store(parser)
    add_engine(parser)
    return _load


def _load(arguments: argparse.Namespace) -> int:

    store = store_from(arguments, writing=True)
    with engine_from(arguments) as engine:
        loaded = load(store, arguments.paths, engine, again=arguments.again)
    print("\n".join(loaded.summary()))
    return 1 if loaded.faults else 0
