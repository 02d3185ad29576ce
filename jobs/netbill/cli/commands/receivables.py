"""`netbill receivables` and `netbill disputes`."""

import argparse
import textwrap
from collections.abc import Iterator
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from netbill.cli.options import DATE, NMI, Handler, add_format, add_store, store_from
from netbill.cli.output import in_dollars, print_records, print_tables
from netbill.model.arrays import Row
from netbill.model.errors import UsageError
from netbill.model.money import decimals
from netbill.model.periods import today
from netbill.model.progress import log
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import SPLIT
from netbill.model.text import count, one_line
from netbill.receivables.answers import send_answers
from netbill.receivables.balances import aged_receivables, opening_items, payment_exceptions, unpaid_invoices
from netbill.receivables.disputes import close_disputes, disputes, explained
from netbill.receivables.set_off import AGES
from netbill.render.line_export import exported
from netbill.storage.store import Snapshot

_EXCEPTION_COLUMNS = ("date", "retailer", "invoice", "line", "nmi", "outcome", "amount", "due", "unapplied")
_COLUMNS = (
    *("dispute", "date", "retailer", "invoice", "line", "nmi", "month", "charge", "amount"),
    *("code", "comment", "status", "resolution"),
)
_SET_APART = ("disputed", "written_off")
_AS_RAISED = ("disputed_invoice", "disputed_line")


def add_receivables(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("--as-at", metavar="DATE", type=DATE, help="default: today, or every date for --exceptions")
    view = parser.add_mutually_exclusive_group()
    view.add_argument("--invoices", action="store_true", help="a row for each invoice with a balance")
    view.add_argument("--exceptions", action="store_true", help="short, excess, duplicate and unmatched payments")
    view.add_argument("--opening", action="store_true", help="each opening balance, and what has been paid of it")
    add_store(parser)
    add_format(parser)
    return _run


def _run(arguments: argparse.Namespace) -> None:
    snapshot = store_from(arguments, writing=False).snapshot()
    show = _exceptions if arguments.exceptions else _invoices if arguments.invoices else _aged
    show = _opening if arguments.opening else show
    show(snapshot, arguments.as_at or (date.max if arguments.exceptions else today()), arguments.format)


def _aged(snapshot: Snapshot, as_at: date, format_: str) -> None:

    rows = (
        {"retailer": aged.retailer}
        | in_dollars(total=aged.total, **aged.ages, **aged.split, unapplied=aged.unapplied)
        | in_dollars(disputed=aged.disputed, written_off=aged.written_off)
        for aged in aged_receivables(snapshot, as_at)
    )
    print_records(rows, ("retailer", "total", *AGES, *SPLIT, "unapplied", *_SET_APART), format_)


def _invoices(snapshot: Snapshot, as_at: date, format_: str) -> None:

    rows = (
        vars(one)
        | {"age": one.age(as_at)}
        | in_dollars(billed=one.billed, paid=one.paid, set_off=one.set_off, balance=one.balance, **one.split)
        | in_dollars(disputed=one.disputed, written_off=one.written_off)
        for one in unpaid_invoices(snapshot, as_at)
    )
    columns = ("retailer", "invoice", "due_date", "age", "billed", "paid", "set_off", "balance", *SPLIT, *_SET_APART)
    print_records(rows, columns, format_)


def _opening(snapshot: Snapshot, as_at: date, format_: str) -> None:
    rows = opening_items(snapshot, as_at)
    money = {name: decimals(rows[name], 2) for name in ("amount", "disputed", "paid", "balance")}
    columns = ("retailer", "invoice", "nmi", "issue_date", "due_date", *money, "source", "source_line", "write_offs")
    batches = with_columns(rows, money).to_batches(65_536)
    print_tables((pa.Table.from_batches([batch]) for batch in batches), columns, format_)


def _exceptions(snapshot: Snapshot, as_at: date, format_: str) -> None:

    def tables() -> Iterator[pa.Table]:
        for rows in payment_exceptions(snapshot, as_at):
            invoice = pc.if_else(pc.equal(rows["invoice"], ""), rows["quoted"], rows["invoice"])
            money = {name: decimals(rows[name], 2) for name in ("amount", "due", "unapplied")}
            yield pa.table({name: rows[name] for name in rows.column_names} | money | {"invoice": invoice})

    print_tables(tables(), (*_EXCEPTION_COLUMNS, "source", "source_line"), format_)


def add_disputes(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("--all", action="store_true", help="closed ones too")
    parser.add_argument("--retailer", help="this retailer's only")
    parser.add_argument("--nmi", type=NMI, help="this site's only")
    parser.add_argument("--brief", action="store_true", help="a row each, with no explanation; quick for thousands")
    parser.add_argument("--close", metavar="N", type=int, nargs="+", help="close these disputes without a rebill")
    parser.add_argument("--reason", help="why they are closed; the retailer is sent these words")
    add_store(parser)
    add_format(parser)
    return _disputes


def _disputes(arguments: argparse.Namespace) -> None:

    if bool(arguments.close) != (arguments.reason is not None):
        raise UsageError("--close and --reason go together")
    if not arguments.close:
        return _list(arguments)
    store = store_from(arguments, writing=False)
    store.start_writing()
    close_disputes(store, arguments.close, arguments.reason)
    print(f"Closed {count(len(set(arguments.close)), 'dispute')}. Anything withheld is still owing.")
    for place in send_answers(store):
        print(f"Answer: {place}")


def _list(arguments: argparse.Namespace) -> None:

    store = store_from(arguments, writing=False)
    rows = disputes(store.snapshot(), closed=arguments.all)
    for name in ("retailer", "nmi"):
        if wanted := getattr(arguments, name):
            rows = rows.filter(pc.equal(pc.utf8_upper(rows[name]), wanted.upper()))
    rows = exported(rows, rows.column_names)
    if arguments.format == "table" and not rows.num_rows:
        log.info("No disputes." if arguments.all else "No open disputes.")
    elif arguments.brief:
        print_tables([rows], (*_COLUMNS, *_AS_RAISED), arguments.format)
    elif arguments.format == "table":
        for row in explained(store, rows):
            print(_paragraph(row))
    else:
        print_records(explained(store, rows), (*_COLUMNS, "explanation", *_AS_RAISED), arguments.format)


def _paragraph(row: Row) -> str:
    amount = "" if row["amount"] is None else f", ${row['amount']:,} before GST".replace("$-", "-$")
    raised = f"  Raised on invoice {row['disputed_invoice']}, line {row['disputed_line']}, since rebilled"
    place = (f", {word} {row[word.lower()]}" for word in ("line", "NMI") if row[word.lower()] is not None)
    lines = [
        f"Dispute {row['dispute']} ({row['status']}) from {row['retailer']} on {row['date']}{amount}",
        f"  Invoice {row['invoice'] or row['quoted']}{''.join(place)}",
        *([raised] if row["line"] != row["disputed_line"] else []),
        f"  Reason {row['code']}" + (f": {row['comment']}" if row["comment"] else ""),
        *([f"  Resolution: {row['resolution']}"] if row["resolution"] else []),
    ]
    # The retailer wrote some of this, and a terminal acts on control characters.
    return "\n".join([*map(one_line, lines), textwrap.indent(row["explanation"].rstrip(), "    "), ""])
