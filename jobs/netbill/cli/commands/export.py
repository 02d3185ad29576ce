"""`netbill export`."""

import argparse
from dataclasses import replace

from netbill.billing import export
from netbill.casework.queue.filters import QueueFilter, QueueOrder
from netbill.casework.queue.rows import QUEUE_COLUMNS, as_exported
from netbill.cli.options import MONTH, NMI, Handler, add_engine, add_format, add_store, engine_from, store_from
from netbill.cli.output import print_tables
from netbill.cli.queue_filters import add_filters, filter_from, order_from
from netbill.model.errors import UsageError
from netbill.model.progress import log
from netbill.model.tables.casework import Queue
from netbill.render.line_export import LINE_COLUMNS


def add_export(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("what", choices=("lines", "invoices", "holds", "review", "unresolved", "journal", "statements"))
    parser.add_argument("--month", metavar="M", type=MONTH, help="a billing month; the journal's own month")
    parser.add_argument("--nmi", type=NMI, action="append", default=[], help="only this site")
    parser.add_argument("--draft", action="store_true", help="for lines: those of the drafts that are not yet issued")
    parser.add_argument("--invoice", action="append", default=[], help="for lines and statements: only this invoice")
    parser.add_argument("--to", metavar="DIR", help="for statements: a folder or s3:// prefix to write them in")
    parser.add_argument("--all", action="store_true", help="for review: the cleared items too")
    add_format(parser, "csv")
    add_store(parser)
    add_engine(parser)
    add_filters(parser, "filters, for holds and review", listing=True)
    return _export


def _export(arguments: argparse.Namespace) -> None:
    what, month, nmis = arguments.what, arguments.month, tuple(arguments.nmi)
    if nmis and what not in ("lines", "holds", "review", "unresolved"):
        raise UsageError("--nmi goes with `export lines`, `export holds`, `export review` and `export unresolved`")
    if arguments.draft and (what != "lines" or arguments.invoice):
        raise UsageError("--draft goes with `export lines`, and not with --invoice: a draft has no invoices yet")
    if arguments.invoice and what not in ("lines", "statements"):
        raise UsageError("--invoice goes with `export lines` and `export statements`")
    if (what == "statements") != bool(arguments.to):
        raise UsageError("`export statements` needs --to DIR, and only it takes --to")
    where, order = filter_from(arguments), order_from(arguments)
    if what not in ("holds", "review") and (where != QueueFilter() or order != QueueOrder() or arguments.as_at):
        raise UsageError("the filters, --sort and --as-at go with `export holds` and `export review`")
    if arguments.all and what != "review":
        raise UsageError("--all goes with `export review`")

    store = store_from(arguments, writing=False)
    snapshot = store.snapshot()
    if arguments.draft or what == "review":
        for warning in export.draft_warnings(snapshot, month):
            log.warning("%s", warning)
    if arguments.draft:
        print_tables(export.export_draft_lines(snapshot, month, nmis), LINE_COLUMNS, arguments.format)
    elif what == "lines" and arguments.invoice:
        from netbill.invoicing.invoice_files import lines_on

        print_tables(lines_on(snapshot, arguments.invoice, month, nmis), LINE_COLUMNS, arguments.format)
    elif what == "lines":
        print_tables(export.export_lines(snapshot, month, nmis), LINE_COLUMNS, arguments.format)
    elif what == "invoices":
        print_tables(export.export_invoices(snapshot, month), export.INVOICE_COLUMNS, arguments.format)
    elif what in ("holds", "review"):
        from netbill.casework.queue.selection import CaseSelection, listing

        where = replace(where, month=month, nmis=nmis, cleared=arguments.all)
        with engine_from(arguments) as engine:
            rows = listing(snapshot, CaseSelection(Queue(what), where, order, as_at=arguments.as_at), engine)
        print_tables([as_exported(rows)], QUEUE_COLUMNS[Queue(what)], arguments.format)
    elif what == "unresolved":
        from netbill.loading.unresolved import UNRESOLVED_COLUMNS, unresolved

        print_tables([unresolved(snapshot, month, nmis)], UNRESOLVED_COLUMNS, arguments.format)
    elif what == "journal":
        from netbill.finance.journal import COLUMNS, journal

        print_tables([journal(snapshot, month)], COLUMNS, arguments.format)
    else:
        from netbill.invoicing.deliver import write_again

        with engine_from(arguments) as engine:
            for place in write_again(store, arguments.to, arguments.invoice, month, engine):
                print(place)
