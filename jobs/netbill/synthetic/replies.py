"""What comes back after an invoice: a retailer's remittances and disputes, and corrected meter data."""

import csv
import io
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import Literal

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Array, Ints, ints, run_starts
from netbill.model.money import QUANTITY_PLACES, decimals, gst_on, unscaled
from netbill.model.sites import check_digits
from netbill.model.text import Document, path_name
from netbill.synthetic import rows

Layout = Literal["nsw_qld", "vic_sa"]


def remittance(
    layout: Layout, distributor: str, lines: pa.Table, paid_on: date, withheld: Mapping[int, int] | None = None
) -> Document:
    """Return a payment of one invoice's LINES rows. `withheld` is the cents before GST left unpaid, by line."""
    short = np.zeros(lines.num_rows, dtype=np.int64)
    for line, cents in (withheld or {}).items():
        short[ints(lines["line"]) == line] = cents
    amount = ints(lines["amount"]) - short
    # GST is paid as it would be billed on the lesser amount, so that a rebill for it leaves nothing.
    gst = np.where((short != 0) & (ints(lines["gst"]) != 0), gst_on(amount), ints(lines["gst"]))
    invoice, day = lines["invoice"][0].as_py(), f"{paid_on:%Y%m%d}"
    if layout == "nsw_qld":
        starts = np.flatnonzero(run_starts(ints(lines["site"])))
        nmis, paid = lines["nmi"].take(starts), np.add.reduceat(amount + gst, starts)
        named = (rows.joined("-", invoice, nmis), nmis, check_digits(nmis))
        body = rows.lines("810", *named, _dollars(paid), day, f"PAY{invoice}-{lines.num_rows}", end="\n")
        return _document("800", distributor, lines, paid_on, body + _csv([["820", len(paid), _total(paid)]]))
    nmis, money = lines["nmi"], (amount, gst, amount + gst)
    body = rows.lines("921", invoice, lines["line"], nmis, check_digits(nmis), *map(_dollars, money), day, end="\n")
    return _document("920", distributor, lines, paid_on, body + _csv([["922", *map(_total, money), lines.num_rows]]))


def dispute(layout: Layout, distributor: str, lines: pa.Table, raised_on: date, code: str, comment: str) -> Document:
    """Return a dispute of each of a few LINES rows of one invoice."""
    records: list[list[object]] = []
    for line, checksum in zip(lines.to_pylist(), check_digits(lines["nmi"]), strict=True):
        named = [line["line"], line["nmi"], checksum]
        if layout == "nsw_qld":
            money = [unscaled(line["amount"], 2), unscaled(line["gst"], 2), "Y" if line["taxable"] else "N"]
            records.append(["911", f"{line['invoice']}-{line['nmi']}", *named, *money, code, comment])
        else:
            records.append(["911", line["invoice"], *named, code, comment])
    amount, gst = ints(lines["amount"]), ints(lines["gst"])
    trailer = ["912", len(records), *([] if layout == "nsw_qld" else [_total(amount), _total(amount + gst)])]
    return _document("910", distributor, lines, raised_on, _csv([*records, trailer]))


def corrected_meter_data(days: pa.Table, distributor: str) -> Document:
    """Return a few INTERVAL_DAYS rows of one site as NEM12: a fifth lower, and stamped a day after the latest."""
    found = sorted(days.to_pylist(), key=lambda day: (day["suffix"], day["date"]))
    latest = max(day["updated"] or datetime.combine(day["date"], time()) for day in found)
    stamp = f"{latest + timedelta(1):%Y%m%d%H%M%S}"
    records: list[list[object]] = [["100", "NEM12", stamp[:12], "MDP", distributor]]
    for (nmi, suffix, minutes), channel in groupby(found, key=itemgetter("nmi", "suffix", "minutes")):
        its_days = list(channel)
        records.append(["200", nmi, suffix, suffix, suffix, "", its_days[0]["serial"], "kWh", minutes, ""])
        for day in its_days:
            values = (unscaled(value * 4 // 5, QUANTITY_PLACES) for value in day["values"])
            records.append(["300", f"{day['date']:%Y%m%d}", *values, "A", "", "", stamp, ""])
    return Document(f"NEM12#{stamp}#MDP#{path_name(distributor)}.csv", _csv([*records, ["900"]]))


def _document(opening: str, distributor: str, lines: pa.Table, day: date, rest: bytes) -> Document:
    retailer, invoice = lines["retailer"][0].as_py(), lines["invoice"][0].as_py()
    second = int(invoice) % 1800 * 2 + (opening == "910")  # so that the replies of one day differ in name
    stamp = f"{day:%Y%m%d}09{second // 60:02}{second % 60:02}"
    name = f"NEM#NBCHARGES#{path_name(distributor)}#{path_name(retailer)}#{stamp}V1.csv"
    return Document(name, _csv([[opening, distributor, retailer, stamp]]) + rest)


def _csv(records: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(records)
    return text.getvalue().encode()


def _dollars(cents: Ints) -> Array:
    return decimals(pa.array(cents), 2)


def _total(cents: Ints) -> Decimal:
    return unscaled(int(cents.sum()), 2)
