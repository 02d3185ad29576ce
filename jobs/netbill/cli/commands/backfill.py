"""`netbill backfill`."""

import argparse
from pathlib import Path

from netbill.billing.export import INVOICE_COLUMNS, invoice_rows
from netbill.billing.preview import COLUMNS, preview
from netbill.cli import options
from netbill.cli.options import Handler
from netbill.cli.output import print_tables
from netbill.engine import Engine
from netbill.model.errors import UsageError
from netbill.model.progress import log
from netbill.network.stores import as_if_updated
from netbill.pipeline.run import backfill
from netbill.pipeline.summary import summary
from netbill.storage.folder import open_folder
from netbill.storage.store import Store


def add_backfill(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument(
        "--nmi", dest="nmis", metavar="NMI", type=options.NMI, action="append", help="only this site; may be repeated"
    )
    parser.add_argument(
        "--month", dest="months", type=options.MONTHS, action="extend", metavar="M", help="only this month or range"
    )
    parser.add_argument("--all", dest="everything", action="store_true", help="rate every site again, changed or not")
    parser.add_argument(
        "--lift-limit",
        metavar="REASON",
        help="with --nmi: bill beyond the back-billing limit, and reverse the site's waivers",
    )
    parser.add_argument("--dry-run", action="store_true", help="show what would change, and commit nothing")
    parser.add_argument("--workbook", metavar="FILE", type=Path, help="the dry run's .xlsx (default: in the store)")
    options.add_issue_date(parser)
    options.add_gate(parser)
    options.add_unofficial(parser)
    options.add_store(parser)
    options.add_engine(parser)
    options.add_format(parser)
    return _backfill


def _backfill(arguments: argparse.Namespace) -> None:
    if arguments.workbook and not arguments.dry_run:
        raise UsageError("--workbook is for a preview; add --dry-run, or leave it out to issue the adjustments")
    if arguments.lift_limit is not None and not arguments.lift_limit.strip():
        raise UsageError("--lift-limit needs a reason: how was the customer or the retailer at fault?")
    store = options.store_from(arguments, writing=False)  # a mistyped store is not created
    with options.engine_from(arguments) as engine:
        if arguments.dry_run:
            _dry_run(arguments, store, engine)
        else:
            _issue(arguments, options.store_from(arguments, writing=True), engine)


def _issue(arguments: argparse.Namespace, store: Store, engine: Engine) -> None:

    billed = backfill(store, engine, options.options_from(arguments))
    snapshot = store.snapshot()
    words = "\n".join(summary(snapshot, billed))
    if arguments.format == "table":
        print(words)
    else:
        issued = invoice_rows(snapshot, {invoice.invoice for invoice in billed.invoices})
        print_tables([issued], INVOICE_COLUMNS, arguments.format)
        log.info("%s", words)


def _dry_run(arguments: argparse.Namespace, store: Store, engine: Engine) -> None:

    store.start_writing()  # keeps `vacuum` off the preview's scratch files
    with (
        as_if_updated(store, arguments.specs) as snapshot,
        preview(snapshot, engine, options.options_from(arguments)) as found,
    ):
        if found.parts or arguments.format != "table":
            print_tables(found.rows(), COLUMNS, arguments.format)
        if file := arguments.workbook:
            place = found.write_workbook(open_folder(file.parent), file.name)
        else:
            place = found.write_workbook(store.folder)
        log.info("%s\nWorkbook: %s", found.summary(), place)
