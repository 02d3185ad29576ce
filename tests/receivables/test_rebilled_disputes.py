"""A dispute of ONE's July energy in `support.invoices`: line 2, 744 kWh at 10c."""

import csv
import io

import pytest

from netbill.network.stores import open_store
from support.invoices import _SPECS, ONE
from support.meter_files import csv as table
from support.meter_files import flat, nem12


@pytest.fixture
def listed(qld, netbill):
    def run():
        printed = netbill("disputes", "--all", "--format", "csv", "--store", qld.network.url).out
        return {row["code"]: row for row in csv.DictReader(io.StringIO(printed))}

    return run


def dispute(market, *codes):
    records = [f"911,1-{ONE},{market.line(ONE, 'energy')},{ONE},0,,,,{code},Wrong" for code in codes]
    text = "\n".join(["910,ERGONETP,RETA,20230901090000", *records, f"912,{len(codes)}"])
    assert not market.network.load(text).faults


def reprice(market, changes):
    folder = market.network.folder / "specs"
    folder.mkdir(exist_ok=True)
    for name, text in _SPECS.items():
        for old, new in {"NETWORK": "ergon", **changes}.items():
            text = text.replace(old, new)
        (folder / name).write_text(text)
    open_store(market.network.url, network="ergon", specs=folder)


def statuses(rows):
    return {code: row["status"] for code, row in rows.items()}


@pytest.mark.slow
def test_a_dispute_follows_rebills_until_one_changes_what_it_disputes(qld, listed, netbill):
    dispute(qld, "QDFG", "RATE", "OTHR", "NDFG")
    first = str(qld.line(ONE, "energy"))
    for day, price in (("2023-09-05", 7), ("2023-09-06", 8)):
        reprice(qld, {"duos: 6": f"duos: {price}"})
        qld.network.backfill(day)
        rows, standing = listed(), qld.network.lines(nmi=ONE, charge="energy")[-1]
        assert statuses(rows) == {"QDFG": "open", "RATE": "rebilled", "OTHR": "open", "NDFG": "open"}
        found = [rows["QDFG"][name] for name in ("invoice", "line", "disputed_invoice", "disputed_line")]
        assert found == [standing["invoice"], str(standing["line"]), "1", first]
    assert "$89.28" in rows["QDFG"]["explanation"]  # 744 kWh at 8 + 3 + 1 cents
    assert f"Raised on invoice 1, line {first}" in netbill("disputes", "--store", qld.network.url).out

    qld.revise(ONE, 0.25)
    [note] = qld.network.backfill("2023-09-07").invoices
    rows = listed()
    assert statuses(rows) == {"QDFG": "rebilled", "RATE": "rebilled", "OTHR": "rebilled", "NDFG": "open"}
    assert rows["QDFG"]["resolution"] == f"cancelled on invoice {note.invoice}"
    assert rows["RATE"]["resolution"] == "cancelled on invoice 3"


@pytest.mark.slow
def test_a_transfer_answers_a_dispute_of_the_days_and_not_one_of_the_reading(qld, listed):
    dispute(qld, "QDFG", "LRTD")
    qld.network.load(table("nmi,from,to,retailer", [ONE, "2023-07-16", "", "RETB"]))
    qld.network.backfill("2023-09-05")
    rows, [kept] = listed(), qld.network.lines(nmi=ONE, charge="energy", kind="rebill", retailer="RETA")
    assert statuses(rows) == {"QDFG": "open", "LRTD": "rebilled"}
    assert rows["QDFG"]["line"] == str(kept["line"])

    qld.network.load(table("nmi,from,to,retailer", [ONE, "2023-07-01", "", "RETB"]))
    qld.network.backfill("2023-09-06")
    assert listed()["QDFG"]["status"] == "rebilled"  # nothing of it is billed to that retailer now


@pytest.mark.slow
def test_a_dispute_follows_a_line_that_is_split_between_tariffs(qld, listed):
    dispute(qld, "QDFG", "NDFG")
    other = "  - {code: OTHER, name: Other, class: Residential, customer_class: small, charges: {use: {kind: energy}}}"
    priced = "      OTHER: {use: {unit: c/kWh, duos: 5}}\n      ROUND:"
    reprice(qld, {"\ntariffs:": f"\ntariffs:\n{other}", "      ROUND:": priced})
    qld.network.load(table("nmi,suffix,from,to,tariff", [ONE, "E1", "2023-07-16", "", "OTHER"]))
    qld.network.backfill("2023-09-05")
    assert statuses(listed()) == {"QDFG": "open", "NDFG": "rebilled"}

    qld.network.load(nem12(flat(ONE, "2023-07-31", "2023-07-31", 0.25, updated="20240201000000")))
    qld.network.backfill("2023-09-06")  # only the second of its two lines changes
    assert listed()["QDFG"]["status"] == "rebilled"
