"""`netbill ready`."""

import argparse
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from netbill.billing.options import DEFAULTS, parse_percent
from netbill.cli.options import (
    DATE,
    MONTH,
    Handler,
    add_engine,
    add_format,
    add_store,
    argument_type,
    store_from,
)
from netbill.cli.output import print_tables
from netbill.engine.spark import open_engine
from netbill.model.errors import UsageError
from netbill.model.progress import log
from netbill.model.text import count
from netbill.network.stores import as_if_updated
from netbill.readiness.assessment import assess
from netbill.readiness.gaps import GAP_COLUMNS, printable
from netbill.readiness.publishing import publish, summary_lines
from netbill.readiness.requests import Requested, write_requests
from netbill.storage.folder import open_folder
from netbill.storage.store import Snapshot, Store


def add_ready(parser: argparse.ArgumentParser) -> Handler:
    add = parser.add_argument
    add("month", metavar="MONTH", type=MONTH, help="YYYY-MM")
    add("--as-at", metavar="D", type=DATE, help="count the meter data that is due by this day (default: today)")
    add("--requests", metavar="DIR", help="write what each provider should provide or verify, to a folder or s3://")
    add("--again", action="store_true", help="with --requests, include what has been asked for already")
    add("--publish", action="store_true", help="also write it to reports/readiness/ in the store, for the console")
    meaning = f"the limit that the run will be given (default: {DEFAULTS.max_held:g})"
    add("--max-held", metavar="PERCENT", type=argument_type(parse_percent), default=DEFAULTS.max_held, help=meaning)
    add_store(parser)
    add_engine(parser)
    add_format(parser)
    return _ready


def _ready(arguments: argparse.Namespace) -> None:
    if arguments.requests == "":
        raise UsageError("--requests needs a folder or s3:// prefix")
    if arguments.again and not arguments.requests:
        raise UsageError("--again goes with --requests")
    if arguments.publish and arguments.specs:
        raise UsageError("--publish does not go with --specs, which tries specs that are not in force")
    store = store_from(arguments, writing=False)
    latest = store.snapshot().number  # newer bundled specs are tried as one more commit, which the log never has
    # Spark's log is kept out of the store, which may be read-only.
    with (
        _as_a_run_would_find(store, arguments.specs) as snapshot,
        open_engine(arguments.engine, arguments.master) as engine,
    ):
        readiness = assess(snapshot, arguments.month, arguments.as_at, engine, arguments.max_held)
        if arguments.requests:
            _report(write_requests(snapshot, readiness, open_folder(arguments.requests), again=arguments.again))
    if arguments.publish:
        log.info("Published: %s", publish(store.folder, replace(readiness, snapshot=latest)))
    for warning in readiness.warnings:
        log.warning("%s", warning.text)
    if arguments.format == "table":
        print(*summary_lines(readiness), sep="\n")
    else:
        print_tables([printable(readiness.gaps)], GAP_COLUMNS, arguments.format)


@contextmanager
def _as_a_run_would_find(store: Store, specs: Path | None) -> Iterator[Snapshot]:
    """Yield the store with any new specs. They need scratch files, so a read-only store keeps to its own."""
    with ExitStack() as stack:
        try:
            snapshot = stack.enter_context(as_if_updated(store, specs))
        except OSError:
            if specs:
                raise
            log.warning("the store cannot be written, so its own specs are used after all")
            snapshot = store.snapshot()
        yield snapshot


def _report(requested: Requested) -> None:
    for file in requested.files:
        log.info(
            "%s: %s to provide, %s to verify: %s", file.provider, f"{file.provide:,}", f"{file.verify:,}", file.place
        )
    if not requested.files:
        log.info("There is nothing new to ask any provider")
    if requested.no_provider:
        sites = count(requested.no_provider, "site")
        log.warning("nobody was asked about %s with no known provider; give `provider` in the sites file", sites)
