"""The earlier system's unpaid invoices, beside the month in `support.invoices`: RETA owes $253.88 and RETB $126.94."""

import csv as csv_module
import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from netbill.finance.close import close
from netbill.invoicing.deliver import deliver
from netbill.loading.load import load
from netbill.model.errors import NetbillError
from netbill.model.tables.receivables import OPENING_BALANCES, PAYMENT_TOTALS, PAYMENTS
from netbill.receivables.balances import aged_receivables, opening_items, payment_exceptions, unpaid_invoices
from netbill.receivables.disputes import disputes
from netbill.upkeep.verify import verify
from support.billing import Network
from support.invoices import MONTH, ONE, THREE, TWO, new_network
from support.meter_files import csv
from support.packs import Written, dollars, postings

HEADER = "retailer,invoice,issue_date,due_date,outstanding,nmi,disputed"
OLD = csv(
    HEADER,
    "RETA,Q100,2023-03-06,2023-03-20,500.00,,",
    f"RETA,Q200,2023-06-06,2023-06-20,110.00,{ONE},",
    f"RETA,Q200,2023-06-06,2023-06-20,220.00,{TWO},yes",
    "RETB,0090001,2023-07-05,2023-07-19,70.00,,",
    "RETB,CN-7,2023-07-05,,-30.00,,",
)


@pytest.fixture
def fresh(tmp_path):
    return Network(tmp_path, "ergon")


def put(network, text, name="opening.csv", **options):
    (network.folder / name).write_text(text)
    return load(network.store, [network.folder / name], **options)


def remittance(*payments, retailer="RETA", stamp="20230725090000"):
    """Each payment is an invoice, an NMI and dollars."""
    rows = [f"810,{invoice},{nmi},0,{paid},20230725,REF" for invoice, nmi, paid in payments]
    total = sum(Decimal(paid) for *_, paid in payments)
    return csv(f"800,ERGONETP,{retailer},{stamp}", *rows, f"820,{len(rows)},{total}")


def owed(network, as_at=date.max):
    return {aged.retailer: (aged.total, aged.unapplied) for aged in aged_receivables(network.store.snapshot(), as_at)}


def exceptions(network):
    tables = payment_exceptions(network.store.snapshot(), date.max)
    return [(row["quoted"], row["outcome"], row["unapplied"]) for rows in tables for row in rows.to_pylist()]


def test_they_age_from_their_own_due_dates_before_anything_is_billed(fresh):
    loaded = put(fresh, OLD)
    assert (loaded.summary(), loaded.warnings) == (["Loaded 1 file: 5 rows of opening balances"], [])
    a, b = aged_receivables(fresh.store.snapshot(), date(2023, 7, 31))
    # 20 March is 133 days before, 20 June 41 and 19 July 12. RETB's credit goes against its debt.
    assert list(a.ages.values()) == [0, 0, 33000, 0, 50000]
    assert list(b.ages.values()) == [0, 7000 - 3000, 0, 0, 0]


def test_remittances_that_quote_the_old_numbers_settle_them(fresh):
    put(fresh, OLD)
    paid = remittance(("q100", ONE, "300.00"), ("Q100", TWO, "200.00"), (f"Q200-{ONE}", ONE, "110.00"))
    assert fresh.load(paid, remittance(("90001", THREE, "70.00"), retailer="retb")).warnings == []
    assert owed(fresh) == {"RETA": (22000, 0), "RETB": (-3000, 0)}
    fresh.load(remittance(("Q200", TWO, "20.00"), ("Q200", THREE, "5.00"), ("CN-7", ONE, "-30.00"), ("Q100", ONE, "1")))
    assert exceptions(fresh) == [
        ("Q200", "short", 0),
        ("Q200", "unmatched", 500),  # not an NMI of that invoice
        ("CN-7", "unmatched", -3000),  # another retailer's
        ("Q100", "excess", 100),
    ]
    balances = opening_items(fresh.store.snapshot(), date.max)["balance"].to_pylist()
    assert balances == [0, 0, 20000, -3000, 0]


def test_an_invoice_paid_line_by_line_is_one_payment_and_counts_once(tmp_path):
    network = Network(tmp_path, "powercor")
    put(network, csv(HEADER, "RETA,V1,2023-06-06,2023-06-20,22.00,,"))
    lines = [(1, "-10.00,-1.00,-11.00"), *((line, "10.00,1.00,11.00") for line in (2, 3, 4))]
    body = [*(f"921,V1,{line},{ONE},0,{money},20230725" for line, money in lines), "922,20.00,2.00,22.00,4"]
    assert network.load(csv("920,POWCP,RETA,20230725090000", *body)).warnings == []
    assert owed(network) == {"RETA": (0, 0)}
    network.load(csv("920,POWCP,RETA,20230726090000", *body))
    assert owed(network) == {"RETA": (0, 2200)}
    assert {outcome for _, outcome, _ in exceptions(network)} == {"duplicate"}


@pytest.mark.parametrize("order", ["paid first", "one load", "wrong at first"])
def test_the_order_of_payments_and_corrections_makes_no_difference(fresh, order):
    paid = remittance(("Q100", ONE, "500.00"), ("Q200", ONE, "100.00"), ("Q999", ONE, "9.00"))
    if order == "one load":
        fresh.load(paid, OLD)
    else:
        if order == "wrong at first":
            put(fresh, OLD.replace("500.00", "50.00").replace("Q200", "Q999"))
        fresh.load(paid)
        assert "earlier payments matched again" in put(fresh, OLD).warnings[-1].cause
    assert owed(fresh) == {"RETA": (83000 - 60000, 900), "RETB": (4000, 0)}
    assert exceptions(fresh) == [("Q200", "short", 0), ("Q999", "unmatched", 900)]
    assert postings(fresh.store) == dollars(receivable=870 - 600, opening=-870, cash=609, unallocated=-9)
    for table in (PAYMENTS, PAYMENT_TOTALS):
        assert sum(fresh.store.snapshot().read(table)["applied"].to_pylist()) == 60000


def test_reloading_does_nothing_and_a_corrected_file_replaces_its_rows(fresh):
    put(fresh, OLD)
    parts = fresh.store.snapshot().parts(OPENING_BALANCES)
    assert put(fresh, OLD, again=True).warnings == put(fresh, OLD.replace(",", ";"), "copy.csv").warnings == []
    assert fresh.store.snapshot().parts(OPENING_BALANCES) == parts

    (warning,) = put(fresh, csv(HEADER, "RETA,Q100,2023-03-06,2023-03-20,50.00,,"), "one.csv").warnings
    assert "replaces 1 row" in warning.cause and "leaves 4 rows" in warning.cause
    assert owed(fresh) == {"RETA": (5000 + 33000, 0), "RETB": (4000, 0)}
    put(fresh, csv(HEADER, "RETA,Q200,2023-06-06,2023-06-20,1.00,,"))  # the first file again, with less in it
    assert owed(fresh) == {"RETA": (5000 + 100, 0)}


def test_disputes_come_over_and_new_ones_match_in_any_order(fresh, netbill):
    raised = csv("910,ERGONETP,RETA,20230725090000", f"911,Q100,7,{ONE},0,10.00,1.00,Y,RATE,Too dear", "912,1")
    fresh.load(raised)
    put(fresh, OLD)
    assert fresh.load(raised.replace("0725", "0726")).warnings == []
    shown = netbill("disputes", "--store", fresh.url).out
    assert "Unmatched" not in shown and f"Invoice Q200, NMI {TWO}" in shown and "opening balance of $500.00" in shown
    put(fresh, OLD.replace("500.00", "400.00"))
    put(fresh, OLD.replace("yes", "no"))
    found = disputes(fresh.store.snapshot(), closed=True).to_pylist()
    assert [(row["dispute"], row["invoice"], row["status"]) for row in found] == [
        (1, "Q100", "open"),
        (2, "Q200", "closed"),
        (3, "Q100", "open"),
    ]


@pytest.mark.slow
def test_they_are_neither_revenue_nor_gst_and_a_closed_month_stays_as_it_was(qld):
    network = qld.network
    deliver(network.store)
    without = list(Written(network.store, "2023-07").book["Revenue"].values)
    put(network, OLD)
    network.load(remittance(("Q100", ONE, "500.00")))
    written = Written(network.store, "2023-07")
    assert list(written.book["Revenue"].values) == without and not written.pack.breaks
    assert [(row["total"], row["days_31_60"]) for row in written.csv("receivables.csv")] == [
        ("583.88", "330.00"),  # 253.88 + 830 - 500
        ("166.94", "0.00"),  # 126.94 + 70 - 30
    ]
    assert postings(network.store, "2023-07", source="opening") == dollars(receivable=870, opening=-870)
    assert postings(network.store)["gst"] == Decimal("-34.62")  # 3 x 11.54, as without them

    close(network.store, MONTH)
    closed = Written(network.store, "2023-07").bytes()
    put(network, OLD.replace("500.00", "450.00"))
    assert Written(network.store, "2023-07").bytes() == closed
    assert postings(network.store, "2023-08") == dollars(opening=50, unallocated=-50)
    assert not Written(network.store, "2023-08").pack.breaks
    assert verify(network.store).faults == []


@pytest.mark.parametrize(
    ("number", "cause"),
    [("0002", "one of netbill's own"), (f"1-{ONE}", "one of netbill's own"), ("40", "next_invoice=41")],
)
def test_a_number_of_netbills_own_is_refused(qld, number, cause):
    (fault,) = put(qld.network, csv(HEADER, f"RETA,{number},2023-03-06,2023-03-20,5.00,,")).faults
    assert fault.line == 2 and cause in fault.cause


@pytest.mark.slow
def test_netbill_does_not_issue_a_number_that_an_opening_balance_has(tmp_path):
    network = new_network(tmp_path, "nsw_qld")
    put(network, OLD)
    network.set(first_invoice=90000)
    with pytest.raises(NetbillError, match=r"already have an invoice 90001.*next_invoice=90002"):
        network.run("2023-07")
    network.set(next_invoice=90002)
    assert [invoice.invoice for invoice in network.run("2023-07").invoices] == ["90002", "90003"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (csv(HEADER, "RETA,Q1,2023-03-06,,5,,"), 2, "`due_date`: is empty"),
        (csv(HEADER, "RETA,Q1,2023-03-06,2023-03-01,5,,"), 2, "before its issue"),
        (csv(HEADER, "RETA,1.23E+11,2023-03-06,2023-03-20,5,,"), 2, "rounded by a spreadsheet"),
        (csv(HEADER, "Acme Energy,Q1,2023-03-06,2023-03-20,5,,"), 2, "not a participant id"),
        (csv(HEADER, *["RETA,Q1,2023-03-06,2023-03-20,5,,"] * 2), 3, "also at line 2"),
        (csv(HEADER, *(f"{who},Q1,2023-03-06,2023-03-20,5,," for who in "AB")), 3, "another retailer or date"),
        (csv("retailer,invoice,date,due,balance,type", "A,Q1,2023-03-06,2023-03-20,5,Credit note"), 2, "minus sign"),
        (csv("retailer,invoice,issue_date,due_date,amount,gst", "A,Q1,2023-03-06,2023-03-20,5,0.5"), 1, "with GST"),
        (csv("retailer,invoice,outstanding", "RETA,Q1,5"), 1, "no column `issue_date`, `due_date`"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_line(fresh, text, line, cause):
    loaded = put(fresh, text)
    (fault,) = loaded.faults
    assert (loaded.receipts[0].kind, fault.line, owed(fresh)) == ("opening balances", line, {})
    assert cause in fault.cause


def test_a_workbook_with_a_title_and_retailers_names_loads(fresh, netbill):
    fresh.load(csv("retailer,name,abn", "RETA,Acme Energy,51824753556"))
    book = openpyxl.Workbook()
    book.active.append(["Aged debtors at 30 June"])
    book.active.append(["Customer", "Invoice No.", "Invoice Date", "Due Date", "Amount Outstanding", "In dispute"])
    for amount, disputed in ((1000.5, "N"), (200, "Y")):
        book.active.append(["Acme Energy", 880001, date(2023, 6, 6), date(2023, 6, 20), amount, disputed])
    book.save("debtors.xlsx")
    assert netbill("load", "debtors.xlsx", "--store", fresh.url).status == 0
    (row,) = csv_module.DictReader(
        io.StringIO(netbill("receivables", "--opening", "--format", "csv", "--store", fresh.url).out)
    )
    assert (row["retailer"], row["invoice"], row["balance"], row["disputed"]) == ("RETA", "880001", "1200.50", "200.00")


def test_an_invoice_for_each_nmi_is_aged_by_the_day(fresh):
    rows = [f"RETA,Q{n},2023-06-06,2023-06-20,10.00,{7002000000 + n}," for n in range(600)]
    put(fresh, csv(HEADER, *rows[:400]))
    fresh.load(remittance(("Q1", "7002000001", "10.00")))
    put(fresh, csv(HEADER, *rows[400:]), "more.csv")
    assert fresh.load(remittance(("Q599", "7002000599", "10.00"))).warnings == []
    (together,) = unpaid_invoices(fresh.store.snapshot(), date.max)
    assert (together.invoice, together.paid, together.balance) == (
        "opening RETA 2023-06-06 due 2023-06-20",
        2000,
        598000,
    )
    assert owed(fresh) == {"RETA": (598000, 0)}
