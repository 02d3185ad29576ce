"""`netbill write-off`: write off a debt, reverse a write-off, or list them."""

import argparse
from collections.abc import Sequence
from datetime import date

from netbill.cli.options import DATE, Handler, add_format, add_store, number_type, store_from
from netbill.cli.output import in_dollars, print_records
from netbill.model.errors import UsageError
from netbill.model.money import PARTS, dollars
from netbill.model.progress import log
from netbill.model.text import count
from netbill.receivables.write_offs.deciding import WriteOffRequest, reverse_write_offs, write_off
from netbill.receivables.write_offs.listing import ListedWriteOff, write_offs
from netbill.receivables.write_offs.register import Debt, WriteOff

_MADE = ("id", "date", "posted", "retailer", "invoice", "amount", "gst", "bad_debt")
_LISTED = (
    *("id", "date", "posted", "retailer", "invoice", "lines", "status", "written_off", "recovered"),
    *("amount", "gst", "bad_debt", "reason", "user"),
)
_IN_FILES = (*PARTS, "reversed_on", "reversed_because", "reversed_by")
_OF_A_DEBT = ("invoices", "line", "amount", "disputed", "taxable")


def add_write_off(parser: argparse.ArgumentParser) -> Handler:
    parser.add_argument("invoices", metavar="INVOICE", nargs="*", help="netbill's number, or an opening balance's")
    parser.add_argument("--retailer", help="with no invoice, all that this retailer owes")
    parser.add_argument("--line", metavar="N", type=int, nargs="+", action="extend", help="only these lines")
    parser.add_argument("--amount", metavar="DOLLARS", type=number_type(2), help="only this much, with GST")
    parser.add_argument("--reason", help="required; kept on record, with who gave it")
    parser.add_argument("--date", type=DATE, help="it posts to this day's month, or the first open (default: today)")
    parser.add_argument("--disputed", action="store_true", help="even a debt that is under an open dispute")
    parser.add_argument("--taxable", action="store_true", help="claim one eleventh of an opening balance as GST")
    parser.add_argument("--dry-run", action="store_true", help="show what would be done, and record nothing")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--reverse", metavar="ID", nargs="+", help="take back these write-offs, such as W1")
    instead.add_argument("--list", action="store_true", help="list write-offs, and what has been recovered")
    parser.add_argument("--as-at", metavar="DATE", type=DATE, help="with --list: as they stood on that day")
    add_store(parser)
    add_format(parser)
    return _run


def _run(arguments: argparse.Namespace) -> None:
    if arguments.list:
        _refuse(arguments, "--list", (*_OF_A_DEBT, "reason", "date", "dry_run"))
        return _list(arguments)
    if arguments.as_at:
        raise UsageError("--as-at goes with --list; --date gives a write-off its date")
    if arguments.reason is None:
        raise UsageError("give a --reason; it is kept on record. --list shows the write-offs so far")
    if arguments.reverse:
        _refuse(arguments, "--reverse", (*_OF_A_DEBT, "retailer"))
        return _reverse(arguments)
    return _write_off(arguments)


def _refuse(arguments: argparse.Namespace, mode: str, names: Sequence[str]) -> None:
    for name in (name for name in names if getattr(arguments, name)):
        raise UsageError(
            f"{mode} does not take {'an invoice' if name == 'invoices' else '--' + name.replace('_', '-')}"
        )


def _write_off(arguments: argparse.Namespace) -> None:
    request = WriteOffRequest(
        arguments.reason,
        invoices=tuple(arguments.invoices),
        retailer=arguments.retailer,
        lines=tuple(arguments.line or ()),
        cents=None if arguments.amount is None else int(arguments.amount * 100),
        day=arguments.date,
        disputed=arguments.disputed,
        taxable=arguments.taxable,
    )
    made = write_off(store_from(arguments, writing=False), request, dry_run=arguments.dry_run)
    print_records((_row(one, one.debt) for one in made), _MADE[arguments.dry_run :], arguments.format)
    cents, gst = sum(one.debt.cents for one in made), sum(one.gst_in(one.debt) for one in made)
    done = "Nothing was recorded. This would write off" if arguments.dry_run else "Wrote off"
    log.info("%s %s on %s, of which %s is GST.", done, dollars(cents), count(len(made), "invoice"), dollars(gst))


def _reverse(arguments: argparse.Namespace) -> None:
    store = store_from(arguments, writing=False)
    found = reverse_write_offs(store, arguments.reverse, arguments.reason, arguments.date, dry_run=arguments.dry_run)
    columns = [name for name in _MADE if name not in ("date", "posted")]
    print_records((_row(one.write_off, one.standing) for one in found), columns, arguments.format)
    done = "Nothing was recorded. This would reverse" if arguments.dry_run else "Reversed"
    cents = sum(one.standing.cents for one in found)
    log.info("%s %s, leaving %s owing again.", done, count(len(found), "write-off"), dollars(cents))


def _list(arguments: argparse.Namespace) -> None:
    found = write_offs(store_from(arguments, writing=False).snapshot(), arguments.as_at or date.max)
    if arguments.retailer:
        found = [one for one in found if one.write_off.retailer.upper() == arguments.retailer.upper()]
    if arguments.format != "table":
        print_records(map(_listed_row, found), (*_LISTED, *_IN_FILES), arguments.format)
    elif found:
        print_records(map(_listed_row, found), _LISTED, arguments.format)
    else:
        log.info("No write-offs.")


def _row(one: WriteOff, debt: Debt) -> dict[str, object]:
    gst = one.gst_in(debt)
    money = in_dollars(**debt.split | {"amount": debt.cents, "gst": gst, "bad_debt": debt.cents - gst})
    return vars(one) | {"id": one.id, "posted": str(one.posted)} | money


def _listed_row(found: ListedWriteOff) -> dict[str, object]:
    row = _row(found.write_off, found.standing) | in_dollars(written_off=found.write_off.debt.cents)
    row |= {"lines": " ".join(map(str, found.lines)), "status": found.status}
    if found.recovered is not None:
        return row | in_dollars(recovered=found.recovered)
    if reversal := found.write_off.reversal:
        row |= {"reversed_on": reversal.date, "reversed_because": reversal.reason, "reversed_by": reversal.user}
    return row
