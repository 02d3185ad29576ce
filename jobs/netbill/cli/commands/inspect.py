"""`netbill inspect`."""

import argparse
from typing import Any

from netbill.cli.options import add_command, add_format
from netbill.cli.startup import without_pandas
from netbill.model.errors import InputError
from netbill.model.progress import log


def register(subparsers: Any) -> None:
    parser = add_command(subparsers, "inspect", _inspect, "Total meter data by file and channel, without a store")
    parser.add_argument("paths", metavar="FILE", nargs="+", help="NEM12 or NEM13 files, folders or s3://bucket/prefix")
    add_format(parser)


@without_pandas()
def _inspect(arguments: argparse.Namespace) -> None:
    from netbill.cli.output import print_tables
    from netbill.loading.inspection import COLUMNS, inspect_files

    found = inspect_files(arguments.paths)
    print_tables([found.totals], COLUMNS, arguments.format)
    for warning in found.warnings:
        log.warning("%s", warning)
    if found.faults:
        raise InputError(found.faults)
