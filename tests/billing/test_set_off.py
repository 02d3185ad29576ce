"""Which debt a credit settles, when one note corrects several months."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest

from netbill.model.tables.receivables import SPLIT
from netbill.receivables.balances import open_invoices
from netbill.receivables.sundries import charge_interest
from support.invoices import ONE, THREE, TWO, new_network
from support.meter_files import flat, nem12
from support.packs import Written


@pytest.mark.slow
def test_a_credit_for_one_month_leaves_another_months_debt_and_interest(tmp_path, netbill):
    network = new_network(tmp_path, "nsw_qld", ("RETA", "RETB", "RETB"))
    network.load(nem12(*(flat(nmi, "2023-08-01", "2023-08-31", 5) for nmi in (ONE, TWO, THREE))))
    network.run("2023-07", "2023-08-21")  # invoice 1: $126.94, due 4 September
    network.run("2023-08", "2023-11-06")  # invoice 3: $31 + $744 + $100, or $962.50 with GST, due 20 November
    revised = {"updated": "20240201000000"}
    network.load(nem12(flat(ONE, "2023-07-01", "2023-07-31", 0.6, **revised)))  # $14.88 + $2 more: $18.57 with GST
    network.load(nem12(flat(ONE, "2023-08-01", "2023-08-31", 0.5, **revised)))  # back to $126.94
    network.backfill("2023-11-10")

    command = ("receivables", "--invoices", "--as-at", "2023-11-13", "--format", "csv", "--store", network.url)
    owed = [row for row in csv.DictReader(io.StringIO(netbill(*command).out)) if row["retailer"] == "RETA"]
    assert [(row["invoice"], row["age"], row["balance"]) for row in owed] == [
        ("1", "days_61_90", "126.94"),
        ("3", "current", "126.94"),
        ("5", "current", "18.57"),
    ]
    assert Written(network.store, "2023-11").csv("receivables.csv")[0]["days_61_90"] == "126.94"
    # 73 days to 16 November, at 10% a year: $126.94 x 2% = $2.54.
    assert charge_interest(network.store, "1", Decimal(10), date(2023, 11, 16), "Late")["amount"].to_pylist() == [254]


def billed(number, month, cents):
    dated = {"due_date": date(2024, 1, int(number)), "month": f"2023-{month}"}
    return {"invoice": number, "retailer": "R", "amount": cents, **dict.fromkeys(SPLIT, 0), "duos": cents, **dated}


@pytest.mark.parametrize(
    ("paid", "left"),
    [
        ({}, {"1": 100, "2": 4000 - 3845, "3": 9}),
        ({"3": 9}, {"1": 100, "2": 4000 - 3845}),
        ({"3": -3845}, {"1": 100, "2": 4000, "3": 9}),
        ({"3": 9 - 3845}, {"1": 100, "2": 4000}),  # the note was taken whole
        ({"2": 200}, {"1": 100 - (45 - 9)}),  # $45 is left of the credit: for its own note, then the oldest debt
        ({"1": 100, "2": 4000}, {"3": 9 - 3845}),
    ],
)
def test_each_months_credit_goes_to_that_month_first(paid, left):
    months = [billed("1", 10, 100), billed("2", 11, 4000), billed("3", 10, 9), billed("3", 11, -3845)]
    remitted = [{"invoice": number, **dict.fromkeys(SPLIT, 0), "duos": cents} for number, cents in paid.items()]
    assert {one.invoice: one.balance for one in open_invoices(months, remitted)} == left


def test_an_earlier_credit_does_not_take_the_debt_that_a_later_one_corrects():
    months = [billed("1", 10, 100), billed("2", 11, 100), billed("3", 12, -100), billed("4", 10, -60)]
    # October's 100 less its 60 leaves 40, and December's credit takes that and 60 of November.
    assert {one.invoice: one.balance for one in open_invoices(months, [])} == {"2": 40}
