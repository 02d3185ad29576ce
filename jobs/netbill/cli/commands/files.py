"""`netbill files`."""

import argparse
import sys

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.cli.options import Handler, add_format, add_store, store_from
from netbill.cli.output import print_records, print_tables
from netbill.loading.files import copy_out, received_files
from netbill.loading.set_aside import dismiss
from netbill.model.arrays import Row, bools, texts
from netbill.model.errors import UsageError
from netbill.model.tables.base import with_columns

_TO_SECONDS = len("2024-01-31 23:59:59")
_BRIEF = ("received", "source", "kind", "outcome", "rows", "sha256", "why")
_FULL = (*_BRIEF[:-1], "file", "size", "replaced", "kept", "offset", "faults", "warnings", "dismissed")


def add_files(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("--set-aside", action="store_true", help="only those with faults, and not corrected since")
    parser.add_argument("--get", metavar="NAME|HASH", help="write one file to standard output, as it came")
    parser.add_argument("--dismiss", metavar="NAME|HASH", help="stop listing a refused file that has been dealt with")
    parser.add_argument("--reason", help="why it is dismissed")
    add_store(parser)
    add_format(parser)
    return _files


def _files(arguments: argparse.Namespace) -> None:

    if (arguments.dismiss is None) != (arguments.reason is None):
        raise UsageError("--dismiss and --reason go together")
    if arguments.dismiss is not None:
        print(f"Dismissed {dismiss(store_from(arguments, writing=False), arguments.dismiss, arguments.reason)}")
        return
    snapshot = store_from(arguments, writing=False).snapshot()
    if arguments.get is not None:
        copy_out(snapshot, arguments.get, sys.stdout.buffer)
        return
    rows = received_files(snapshot, set_aside=arguments.set_aside)
    rows = with_columns(rows, {"received": pc.utf8_slice_codeunits(rows["received"].cast(pa.string()), 0, _TO_SECONDS)})
    if arguments.format == "table":
        print_tables([_brief(rows)], _BRIEF, "table")
    else:
        print_records((row for batch in rows.to_batches() for row in batch.to_pylist()), _FULL, arguments.format)


def _brief(rows: pa.Table) -> pa.Table:
    faulty = bools(pc.not_equal(rows["faults"], ""))
    why = texts(["", *map(_why, rows.filter(faulty).to_pylist())], np.where(faulty, np.cumsum(faulty), 0))
    return with_columns(rows, {"sha256": pc.utf8_slice_codeunits(rows["sha256"], 0, 12), "why": why})


def _why(row: Row) -> str:
    first, *others = row["faults"].split("\n")
    why = first + (f" (and {len(others):,} more; see --format csv)" if others else "")
    since = f"dismissed ({row['dismissed']}); " if row["dismissed"] else "since replaced; " if row["replaced"] else ""
    return f"{since}{why}"
