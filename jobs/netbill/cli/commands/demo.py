"""`netbill demo`."""

import argparse
import os
import shlex
from pathlib import Path

from netbill.cli.options import MONTHS, Handler, add_engine
from netbill.engine.spark import open_engine
from netbill.pipeline.demo import DEMO_YEAR, demo


def add_demo(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("--network", default="evoenergy", help="default: evoenergy")
    parser.add_argument("--sites", metavar="N", type=int, default=1000, help="default: 1000")
    parser.add_argument(
        "--month",
        metavar="RANGE",
        type=MONTHS,
        default=DEMO_YEAR,
        help=f"the months to bill, such as 2023-07..2024-06 (default: {DEMO_YEAR[0]}..{DEMO_YEAR[-1]})",
    )
    parser.add_argument("--folder", metavar="DIR", type=Path, default="netbill-demo", help="default: ./netbill-demo")
    parser.add_argument("--store", metavar="PATH", help="a new store (default: `store` in that folder)")
    add_engine(parser)
    return _demo


def _demo(arguments: argparse.Namespace) -> None:
    # `scripts/netbill` gives its own path, since `netbill` is then not on the user's.
    command = shlex.quote(os.environ.get("NETBILL_COMMAND") or "netbill")
    with open_engine(arguments.engine, arguments.master, str(arguments.folder)) as engine:
        asked = (arguments.folder, arguments.network, arguments.sites, arguments.month)
        story = demo(*asked, engine, arguments.store, command)
        for line in story:
            print(line, flush=True)
