"""`netbill settings`, `verify`, `compact`, `reclaim` and `vacuum`."""

import argparse
import re
import sys
from datetime import timedelta

from netbill.cli.options import (
    PAIR,
    Handler,
    add_engine,
    add_format,
    add_store,
    argument_type,
    by_name,
    engine_from,
    store_from,
)
from netbill.cli.output import print_records
from netbill.model.errors import UsageError
from netbill.model.progress import log
from netbill.model.text import count
from netbill.storage.store import Store
from netbill.upkeep.compact import compact
from netbill.upkeep.reclaim import GRACE, reclaim
from netbill.upkeep.settings import COLUMNS, change_settings, list_settings
from netbill.upkeep.vacuum import vacuum
from netbill.upkeep.verify import verify

_HOUR = timedelta(hours=1)


def add_settings(parser: argparse.ArgumentParser) -> Handler:
    meaning = "an empty value puts a setting back to its default"
    parser.add_argument("values", metavar="NAME=VALUE", type=PAIR, nargs="*", help=meaning)
    add_store(parser)
    add_format(parser)
    return _settings


def _settings(arguments: argparse.Namespace) -> None:

    values = by_name((name.lower(), value) for name, value in arguments.values)
    creating = arguments.network and not Store(arguments.store).snapshot().commits
    store = store_from(arguments, writing=bool(values or creating or arguments.specs))
    change_settings(store, values)
    rows = [row for row in list_settings(store.snapshot()) if not values or row["name"] in values]
    print_records(rows, COLUMNS, arguments.format)


def add_verify(parser: argparse.ArgumentParser) -> Handler:
    add_store(parser)
    add_engine(parser)
    return _verify


def _verify(arguments: argparse.Namespace) -> int:

    with engine_from(arguments) as engine:
        result = verify(Store(arguments.store), engine)  # not opened as usual, which would stop at the first fault
    for fault in result.faults:
        print(fault, file=sys.stderr)
    print(result.summary())
    if not result.faults:
        print(f"Commit {result.commits} has the hash {result.head}")
    return 1 if result.faults else 0


def add_compact(parser: argparse.ArgumentParser) -> Handler:
    add_store(parser)
    add_engine(parser)
    return _compact


def _compact(arguments: argparse.Namespace) -> None:

    store = store_from(arguments, writing=True)
    with engine_from(arguments) as engine:
        print(compact(store, engine).summary())


def add_reclaim(parser: argparse.ArgumentParser) -> Handler:
    add_store(parser)
    parser.add_argument("--dry-run", action="store_true", help="list the files, and free none")
    meaning = f"keep the files that `compact` replaced for this long (default: {GRACE / _HOUR:g})"
    parser.add_argument("--grace", metavar="HOURS", type=argument_type(_parse_hours), default=GRACE, help=meaning)
    return _reclaim


def _parse_hours(text: str) -> timedelta:
    if not re.fullmatch(r"[0-9]{1,5}(\.[0-9]+)?", text):
        raise UsageError(f"{text!r} is not a number of hours from 0 to 99999")
    return float(text) * _HOUR


def _reclaim(arguments: argparse.Namespace) -> None:
    store = store_from(arguments, writing=False)
    done = reclaim(store, arguments.dry_run, grace=arguments.grace)
    for path in done.paths if arguments.dry_run else ():
        print(store.folder.locate(path))
    print(done.summary())


def add_vacuum(parser: argparse.ArgumentParser) -> Handler:
    add_store(parser)
    parser.add_argument("--dry-run", action="store_true", help="list the files, and remove none")
    return _vacuum


def _vacuum(arguments: argparse.Namespace) -> None:

    store = store_from(arguments, writing=False)
    done = vacuum(store, dry_run=arguments.dry_run)
    if done.running:
        log.warning("nothing was removed, with %s writing to this store; try again later", count(done.running, "job"))
        return
    if arguments.dry_run:
        for file in done.files:
            print(store.folder.locate(file.name))
    verb = "Would remove" if arguments.dry_run else "Removed"
    print(f"{verb} {count(len(done.files), 'file')}, {done.size / 1e6:,.1f} MB, that no commit refers to")
