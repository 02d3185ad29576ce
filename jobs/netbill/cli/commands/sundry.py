"""`netbill sundry`: adjustments, guaranteed service level credits and interest."""

import argparse
from pathlib import Path

import pyarrow as pa

from netbill.cli.options import DATE, NMI, Handler, add_command, add_format, add_store, number_type, store_from
from netbill.cli.output import print_tables
from netbill.ledger.reading import issued_months
from netbill.model.arrays import ints, listed
from netbill.model.errors import UsageError
from netbill.model.money import dollars
from netbill.model.periods import Month, today
from netbill.model.progress import log
from netbill.receivables import sundries
from netbill.render.line_export import exported
from netbill.storage.store import Store

_COLUMNS = ("id", "date", "nmi", "sundry", "retailer", "amount", "taxable", "part", "reason", "source")


def add_sundry(parent: argparse.ArgumentParser) -> None:
    actions = parent.add_subparsers(title="actions", metavar="ACTION", required=True)

    def action(name: str, handler: Handler, summary: str, *, reason: bool = True) -> argparse.ArgumentParser:
        parser = add_command(actions, name, handler, summary)
        if reason:
            parser.add_argument("--reason", required=True, help="kept on record, with who gave it")
        add_store(parser)
        return parser

    adjustment = action("adjustment", _add, "Charge an amount, or credit a negative one, with GST")
    gsl = action("gsl", _add, "Credit a guaranteed service level payment, with no GST")
    for name, parser in (("adjustment", adjustment), ("gsl", gsl)):
        parser.add_argument("nmi", metavar="NMI", type=NMI)
        parser.add_argument("--amount", metavar="DOLLARS", type=number_type(2), required=True, help="without GST")
        parser.add_argument("--date", type=DATE, help="it is billed in this day's month (default: today)")
        parser.add_argument("--part", help="duos, tuos, js, acs or unsplit (the default)")
        parser.add_argument("--retailer", help="who is billed (default: the site's retailer on that day)")
        parser.set_defaults(sundry=name, taxable=None)
    adjustment.add_argument("--no-gst", dest="taxable", action="store_const", const=False, help="not a taxable supply")

    interest = action("interest", _interest, "Charge interest on an invoice that was paid late, with no GST")
    interest.add_argument("invoice", metavar="INVOICE", help="netbill's number, or an opening balance's")
    interest.add_argument("--rate", metavar="PERCENT", type=number_type(6), required=True, help="a year")
    meaning = "charge no earlier day, as when the earlier system charged interest on an opening balance"
    interest.add_argument("--from", dest="first", metavar="DATE", type=DATE, help=meaning)
    interest.add_argument("--to", metavar="DATE", type=DATE, help="the last day charged (default: today)")
    interest.add_argument("--nmi", type=NMI, help="the site that carries the line (default: the invoice's first)")

    action("import", _import, "Record a CSV or .xlsx file of adjustments and credits", reason=False).add_argument(
        "file", metavar="FILE", type=Path, help="with the columns nmi,date,sundry,amount,reason"
    )
    action("withdraw", _withdraw, "Take back sundries, billed or not").add_argument("ids", metavar="ID", nargs="+")
    add_format(action("list", _list, "List the sundries that stand", reason=False))


def _add(arguments: argparse.Namespace) -> None:

    store = store_from(arguments, writing=True)
    entry = arguments.sundry, arguments.nmi, arguments.date or today(), int(arguments.amount * 100), arguments.reason
    rows = sundries.add_sundry(
        store, *entry, part=arguments.part, taxable=arguments.taxable, retailer=arguments.retailer
    )
    _report(store, rows, "Recorded")


def _interest(arguments: argparse.Namespace) -> None:

    to = arguments.to or today()
    if to > today():
        raise UsageError(f"--to {to} has not come yet, so what will be overdue then is not known")
    store = store_from(arguments, writing=True)
    rows = sundries.charge_interest(
        store, arguments.invoice, arguments.rate, to, arguments.reason, arguments.nmi, arguments.first
    )
    _report(store, rows, "Recorded")


def _import(arguments: argparse.Namespace) -> None:

    store = store_from(arguments, writing=True)
    _report(store, sundries.import_sundries(store, arguments.file), "Recorded")


def _withdraw(arguments: argparse.Namespace) -> None:

    store = store_from(arguments, writing=True)
    _report(store, sundries.withdraw_sundries(store, arguments.ids, arguments.reason), "Withdrew")


def _list(arguments: argparse.Namespace) -> None:

    rows = sundries.sundries(store_from(arguments, writing=False).snapshot())
    rows = rows.sort_by([("date", "ascending"), ("nmi", "ascending")])
    print_tables([exported(rows, _COLUMNS)], _COLUMNS, arguments.format)


def _report(store: Store, rows: pa.Table, done: str) -> None:

    total = dollars(int(ints(rows["amount"]).sum()))
    print(f"{done} {rows['id'][0] if rows.num_rows == 1 else f'{rows.num_rows:,} sundries'}: {total} before GST")
    issued = issued_months(store.snapshot())
    months = sorted({Month.of(day) for day in listed(rows["date"].unique())})
    commands = dict.fromkeys("`netbill backfill`" if month in issued else f"`netbill run {month}`" for month in months)
    log.info("It takes effect with %s.", " and ".join(commands))
