"""Payments, disputes and write-offs on the month in `support.invoices`, in either of the market's layouts.

A site's lines with GST are fixed $34.10, energy $81.84 and demand $11.00, which come to $126.94.
"""

import csv
import io
from datetime import date
from decimal import Decimal

from netbill.receivables.balances import aged_receivables
from netbill.receivables.write_offs.deciding import WriteOffRequest, write_off
from netbill.receivables.write_offs.listing import write_offs


def _reply(market, opening, day, records, trailer, retailer):
    header = f"{opening},{market.distributor},{retailer},{day.replace('-', '')}{_time(market)}"
    loaded = market.network.load("\n".join([header, *records, trailer]))
    assert not loaded.faults
    return [warning.cause for warning in loaded.warnings]


def _time(market):
    return "09{:02}{:02}".format(*divmod(market.store.snapshot().number, 60))


def pay(market, day, nmi, retailer="RETA", invoice="1", **dollars):
    """Pays these dollars of the site's first lines, by charge. NSW/QLD sends their sum. Returns the warnings."""
    total, on = sum(map(Decimal, dollars.values())), day.replace("-", "")
    if market.layout == "nsw_qld":
        record = f"810,{invoice}-{nmi},{nmi},0,{total},{on},REF{_time(market)}"
        return _reply(market, 800, day, [record], f"820,1,{total}", retailer)
    records = [f"921,{invoice},{market.line(nmi, c)},{nmi},0,{paid},0,{paid},{on}" for c, paid in dollars.items()]
    return _reply(market, 920, day, records, f"922,{total},0,{total},{len(records)}", retailer)


def raise_dispute(market, day, nmi, charge, amount="", code="QDFG", retailer="RETA", invoice="1"):
    """Only NSW/QLD can give an amount, which is without GST."""
    line = market.network.lines(nmi=nmi, charge=charge)[0]
    if market.layout == "nsw_qld":
        record = f"911,{invoice}-{nmi},{line['line']},{nmi},0,{amount},,,{code},Too high"
        return _reply(market, 910, day, [record], "912,1", retailer)
    record = f"911,{invoice},{line['line']},{nmi},0,{code},Too high"
    trailer = f"912,1,{line['amount'] / 100:.2f},{(line['amount'] + line['gst']) / 100:.2f}"
    return _reply(market, 910, day, [record], trailer, retailer)


def give_up(market, *invoices, on="2023-10-10", reason="In liquidation", **request):
    return write_off(market.store, WriteOffRequest(reason, invoices, day=date.fromisoformat(on), **request))


def debt_of(market, as_at="9999-12-31", retailer="RETA"):
    found = aged_receivables(market.store.snapshot(), date.fromisoformat(as_at))
    return next(aged for aged in found if aged.retailer == retailer)


def standing(market):
    """Each write-off's status and the cents that stand."""
    return [(found.status, found.standing.cents) for found in write_offs(market.store.snapshot())]


def rows_of(finished):
    assert finished.status == 0, finished.err
    return list(csv.DictReader(io.StringIO(finished.out)))
