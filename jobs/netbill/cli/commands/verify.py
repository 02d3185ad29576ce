"""`netbill verify`."""

import argparse
import sys
from typing import Any

from netbill.cli import options


def register(subparsers: Any) -> None:
    summary = "Recheck the chain of commits, every file's hash and the ledger's invariants"
    parser = options.add_command(subparsers, "verify", _verify, summary)
    options.add_store(parser)
    options.add_engine(parser)


def _verify(arguments: argparse.Namespace) -> int:
    from netbill.storage.store import Store
    from netbill.upkeep.verify import verify

    with options.engine_from(arguments) as engine:
        result = verify(Store(arguments.store), engine)  # not opened as usual, which would stop at the first fault
    for fault in result.faults:
        print(fault, file=sys.stderr)
    print(result.summary())
    if not result.faults:
        print(f"Commit {result.commits} has the hash {result.head}")
    return 1 if result.faults else 0
