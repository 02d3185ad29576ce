"""`netbill demo`."""

import argparse
from pathlib import Path
from typing import Any

from netbill.cli import options


def register(subparsers: Any) -> None:
    parser = options.add_command(subparsers, "demo", _demo, "Generate a network with a year of history, and bill it")
    parser.add_argument("--network", default="evoenergy", help="default: evoenergy")
    parser.add_argument("--sites", metavar="N", type=int, default=1000, help="default: 1000")
    parser.add_argument("--folder", metavar="DIR", type=Path, default="netbill-demo", help="default: ./netbill-demo")
    parser.add_argument("--store", metavar="PATH", help="a new store (default: `store` in that folder)")
    options.add_engine(parser)


def _demo(arguments: argparse.Namespace) -> None:
    from netbill.pipeline.demo import demo
    from netbill.pipeline.engines import open_engine

    with open_engine(arguments.engine, arguments.master, str(arguments.folder)) as engine:
        for line in demo(arguments.folder, arguments.network, arguments.sites, engine, arguments.store):
            print(line, flush=True)
