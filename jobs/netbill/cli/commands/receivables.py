"""`netbill receivables`."""

import argparse
from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING, Any

from netbill.cli import options
from netbill.model.periods import today

if TYPE_CHECKING:
    from netbill.storage.store import Snapshot

_EXCEPTION_COLUMNS = ("date", "retailer", "invoice", "line", "nmi", "outcome", "amount", "due", "unapplied")


def register(subparsers: Any) -> None:
    parser = options.add_command(subparsers, "receivables", _run, "Show what each retailer owes, by age and by part")
    parser.add_argument(
        "--as-at", metavar="DATE", type=options.DATE, help="default: today, or every date for --exceptions"
    )
    view = parser.add_mutually_exclusive_group()
    view.add_argument("--invoices", action="store_true", help="a row for each invoice with a balance")
    view.add_argument("--exceptions", action="store_true", help="short, excess, duplicate and unmatched payments")
    options.add_format(parser)
    options.add_store(parser)


def _run(arguments: argparse.Namespace) -> None:
    snapshot = options.store_from(arguments, writing=False).snapshot()
    show = _exceptions if arguments.exceptions else _invoices if arguments.invoices else _aged
    show(snapshot, arguments.as_at or (date.max if arguments.exceptions else today()), arguments.format)


def _in_dollars(**cents: int) -> dict[str, Any]:
    from netbill.model.money import unscaled

    return {name: unscaled(value, 2) for name, value in cents.items()}


def _aged(snapshot: "Snapshot", as_at: date, format_: str) -> None:
    from netbill.cli.output import print_records
    from netbill.model.tables.receivables import SPLIT
    from netbill.receivables.balances import AGES, aged_receivables

    rows = (
        {"retailer": aged.retailer} | _in_dollars(total=aged.total, **aged.ages, **aged.split, unapplied=aged.unapplied)
        for aged in aged_receivables(snapshot, as_at)
    )
    print_records(rows, ("retailer", "total", *AGES, *SPLIT, "unapplied"), format_)


def _invoices(snapshot: "Snapshot", as_at: date, format_: str) -> None:
    from netbill.cli.output import print_records
    from netbill.model.tables.receivables import SPLIT
    from netbill.receivables.balances import unpaid_invoices

    rows = (
        vars(one)
        | {"age": one.age(as_at)}
        | _in_dollars(billed=one.billed, paid=one.paid, set_off=one.set_off, balance=one.balance, **one.split)
        for one in unpaid_invoices(snapshot, as_at)
    )
    columns = ("retailer", "invoice", "due_date", "age", "billed", "paid", "set_off", "balance", *SPLIT)
    print_records(rows, columns, format_)


def _exceptions(snapshot: "Snapshot", as_at: date, format_: str) -> None:
    import pyarrow as pa
    import pyarrow.compute as pc

    from netbill.cli.output import print_tables
    from netbill.model.money import decimals
    from netbill.receivables.balances import payment_exceptions

    def tables() -> Iterator[Any]:
        for rows in payment_exceptions(snapshot, as_at):
            invoice = pc.if_else(pc.equal(rows["invoice"], ""), rows["quoted"], rows["invoice"])
            money = {name: decimals(rows[name], 2) for name in ("amount", "due", "unapplied")}
            yield pa.table({name: rows[name] for name in rows.column_names} | money | {"invoice": invoice})

    print_tables(tables(), (*_EXCEPTION_COLUMNS, "source", "source_line"), format_)
