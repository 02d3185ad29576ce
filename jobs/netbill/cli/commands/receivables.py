"""`netbill receivables`."""

import argparse
from collections.abc import Iterator
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from netbill.cli.options import DATE, Handler, add_store, store_from
from netbill.cli.output import print_records, print_tables
from netbill.model.money import decimals, unscaled
from netbill.model.periods import today
from netbill.model.tables.receivables import SPLIT
from netbill.receivables.balances import AGES, aged_receivables, payment_exceptions, unpaid_invoices
from netbill.storage.store import Snapshot

_EXCEPTION_COLUMNS = ("date", "retailer", "invoice", "line", "nmi", "outcome", "amount", "due", "unapplied")


def add_receivables(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("--as-at", metavar="DATE", type=DATE, help="default: today, or every date for --exceptions")
    view = parser.add_mutually_exclusive_group()
    view.add_argument("--invoices", action="store_true", help="a row for each invoice with a balance")
    view.add_argument("--exceptions", action="store_true", help="short, excess, duplicate and unmatched payments")
    add_store(parser, formats=True)
    return _run


def _run(arguments: argparse.Namespace) -> None:
    snapshot = store_from(arguments, writing=False).snapshot()
    show = _exceptions if arguments.exceptions else _invoices if arguments.invoices else _aged
    show(snapshot, arguments.as_at or (date.max if arguments.exceptions else today()), arguments.format)


def _in_dollars(**cents: int) -> dict[str, object]:

    return {name: unscaled(value, 2) for name, value in cents.items()}


def _aged(snapshot: Snapshot, as_at: date, format_: str) -> None:

    rows = (
        {"retailer": aged.retailer} | _in_dollars(total=aged.total, **aged.ages, **aged.split, unapplied=aged.unapplied)
        for aged in aged_receivables(snapshot, as_at)
    )
    print_records(rows, ("retailer", "total", *AGES, *SPLIT, "unapplied"), format_)


def _invoices(snapshot: Snapshot, as_at: date, format_: str) -> None:

    rows = (
        vars(one)
        | {"age": one.age(as_at)}
        | _in_dollars(billed=one.billed, paid=one.paid, set_off=one.set_off, balance=one.balance, **one.split)
        for one in unpaid_invoices(snapshot, as_at)
    )
    columns = ("retailer", "invoice", "due_date", "age", "billed", "paid", "set_off", "balance", *SPLIT)
    print_records(rows, columns, format_)


def _exceptions(snapshot: Snapshot, as_at: date, format_: str) -> None:

    def tables() -> Iterator[pa.Table]:
        for rows in payment_exceptions(snapshot, as_at):
            invoice = pc.if_else(pc.equal(rows["invoice"], ""), rows["quoted"], rows["invoice"])
            money = {name: decimals(rows[name], 2) for name in ("amount", "due", "unapplied")}
            yield pa.table({name: rows[name] for name in rows.column_names} | money | {"invoice": invoice})

    print_tables(tables(), (*_EXCEPTION_COLUMNS, "source", "source_line"), format_)
