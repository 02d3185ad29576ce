"""What comes back after an invoice: a retailer's remittances and disputes, and corrected meter data."""

import csv
import io
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Ints, ints, run_starts, whole
from netbill.model.intake import Document
from netbill.model.money import QUANTITY_PLACES, decimals, gst_on, unscaled
from netbill.model.sites import check_digits
from netbill.model.text import path_name

Layout = Literal["nsw_qld", "vic_sa"]


def remittance(
    layout: Layout, distributor: str, lines: Any, paid_on: date, withheld: Mapping[int, int] | None = None
) -> Document:
    """Pays one invoice's LINES rows. `withheld` gives, by line, the cents before GST that are left unpaid."""
    short = np.zeros(lines.num_rows, dtype=np.int64)
    for line, cents in (withheld or {}).items():
        short[ints(lines["line"]) == line] = cents
    amount = ints(lines["amount"]) - short
    # GST is paid as it would be billed on the lesser amount, so that a rebill for it leaves nothing.
    gst = np.where((short != 0) & (ints(lines["gst"]) != 0), gst_on(amount), ints(lines["gst"]))
    invoice, day = lines["invoice"][0].as_py(), f"{paid_on:%Y%m%d}"
    trailer: list[Any]
    if layout == "nsw_qld":
        starts = np.flatnonzero(run_starts(ints(lines["site"])))
        nmis, paid = whole(lines["nmi"].take(starts)), np.add.reduceat(amount + gst, starts)
        numbers = pc.binary_join_element_wise(invoice, nmis, "-")
        fields = [
            "810",
            numbers,
            nmis,
            _text(check_digits(nmis)),
            _dollars(paid),
            day,
            f"PAY{invoice}-{lines.num_rows}",
        ]
        opening, trailer = "800", ["820", len(paid), _total(paid)]
    else:
        nmis, money = whole(lines["nmi"]), (amount, gst, amount + gst)
        named = [invoice, _text(ints(lines["line"])), nmis, _text(check_digits(nmis))]
        fields = ["921", *named, *map(_dollars, money), day]
        opening, trailer = "920", ["922", *map(_total, money), lines.num_rows]
    records = pc.binary_join_element_wise(*fields, ",")
    body = pc.binary_join(pa.ListArray.from_arrays([0, len(records)], records), "\n")[0].as_py()
    return _document(opening, distributor, lines, paid_on, f"{body}\n{_csv([trailer])}")


def dispute(
    layout: Layout, distributor: str, lines: Any, raised_on: date, code: str = "QDFG", comment: str = ""
) -> Document:
    """Disputes each of these few LINES rows, which are of one invoice."""
    rows: list[list[Any]] = []
    for line, checksum in zip(lines.to_pylist(), check_digits(lines["nmi"]), strict=True):
        named = [line["line"], line["nmi"], checksum]
        if layout == "nsw_qld":
            money = [unscaled(line["amount"], 2), unscaled(line["gst"], 2), "Y" if line["taxable"] else "N"]
            rows.append(["911", f"{line['invoice']}-{line['nmi']}", *named, *money, code, comment])
        else:
            rows.append(["911", line["invoice"], *named, code, comment])
    amount, gst = ints(lines["amount"]), ints(lines["gst"])
    trailer = ["912", len(rows), *([] if layout == "nsw_qld" else [_total(amount), _total(amount + gst)])]
    return _document("910", distributor, lines, raised_on, _csv([*rows, trailer]))


def corrected_meter_data(days: Any, distributor: str) -> Document:
    """A few INTERVAL_DAYS rows of one site again as NEM12: a fifth lower, and stamped a day after the latest."""
    found = sorted(days.to_pylist(), key=lambda day: (day["suffix"], day["date"]))
    latest = max(day["updated"] or datetime.combine(day["date"], time()) for day in found)
    stamp = f"{latest + timedelta(1):%Y%m%d%H%M%S}"
    rows: list[list[Any]] = [["100", "NEM12", stamp[:12], "MDP", distributor]]
    for (nmi, suffix, minutes), channel in groupby(found, key=itemgetter("nmi", "suffix", "minutes")):
        its_days = list(channel)
        rows.append(["200", nmi, suffix, suffix, suffix, "", its_days[0]["serial"], "kWh", minutes, ""])
        for day in its_days:
            values = (unscaled(value * 4 // 5, QUANTITY_PLACES) for value in day["values"])
            rows.append(["300", f"{day['date']:%Y%m%d}", *values, "A", "", "", stamp, ""])
    return Document(f"NEM12#{stamp}#MDP#{path_name(distributor)}.csv", _csv([*rows, ["900"]]).encode())


def _document(opening: str, distributor: str, lines: Any, day: date, rest: str) -> Document:
    retailer, invoice = lines["retailer"][0].as_py(), lines["invoice"][0].as_py()
    second = int(invoice) % 1800 * 2 + (opening == "910")  # so that the replies of one day differ in name
    stamp = f"{day:%Y%m%d}09{second // 60:02}{second % 60:02}"
    name = f"NEM#NBCHARGES#{path_name(distributor)}#{path_name(retailer)}#{stamp}V1.csv"
    return Document(name, (_csv([[opening, distributor, retailer, stamp]]) + rest).encode())


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _text(values: Ints) -> Any:
    return pa.array(values).cast(pa.string())


def _dollars(cents: Ints) -> Any:
    return decimals(pa.array(cents), 2).cast(pa.string())


def _total(cents: Ints) -> Decimal:
    return unscaled(int(cents.sum()), 2)
