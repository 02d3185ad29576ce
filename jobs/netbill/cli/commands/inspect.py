"""`netbill inspect`."""

import argparse

from netbill.cli.options import Handler, add_format
from netbill.cli.output import print_tables
from netbill.loading.inspection import COLUMNS, inspect_files
from netbill.model.errors import InputError
from netbill.model.progress import log


def add_inspect(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("paths", metavar="FILE", nargs="+", help="NEM12 or NEM13 files, folders or s3://bucket/prefix")
    add_format(parser)
    return _inspect


def _inspect(arguments: argparse.Namespace) -> None:

    found = inspect_files(arguments.paths)
    print_tables([found.totals], COLUMNS, arguments.format)
    for warning in found.warnings:
        log.warning("%s", warning)
    if found.faults:
        raise InputError(found.faults)
