"""Tariff 011 in July at 0.5 kWh an interval is $58.55, with $5.86 GST:

fixed     31 x (27.810 DUOS + 1.301 JS) c            =  8.62 + 0.40        =  9.02, GST 0.90
metering  31 x 5.08 c ACS                            =                        1.57, GST 0.16
energy    744 x (4.133 DUOS + 1.610 TUOS + 0.703 JS) = 30.75 + 11.98 + 5.23 = 47.96, GST 4.80
"""

from collections import Counter
from datetime import date
from decimal import Decimal

import pyarrow as pa
import pytest

from netbill.finance.close import close
from netbill.finance.journal import journal
from netbill.model.errors import NetbillError
from netbill.model.periods import Month, today
from netbill.model.tables.billing import LINES
from netbill.synthetic.replies import remittance
from support.billing import Network
from support.meter_files import flat, nem12, nem13, read
from support.packs import Written, dollars, postings

A, B = "7001000001", "7001000002"
JULY = Month(2023, 7)
BILLED = dollars(receivable=64.41, duos=-39.37, tuos=-11.98, js=-5.63, acs=-1.57, gst=-5.86)


@pytest.fixture
def network(tmp_path):
    network = Network(tmp_path)
    network.site(A, "011")
    network.load(nem12(flat(A, "2023-07-01", "2023-08-31", 0.5)))
    return network


def revise(network, on):
    """1,488 kWh: $47.96 more, and $4.79 more GST."""
    network.load(nem12(flat(A, "2023-07-01", "2023-07-31", 1, updated="20240201000000")))
    network.backfill(on)


def pay(network, day, withheld=None):
    lines = pa.Table.from_pylist(network.lines(month="2023-07", kind="new", nmi=A), LINES.schema)
    network.load(remittance("nsw_qld", "ACTEWP", lines, day, withheld).data.decode())


def test_a_first_bill_posts_to_its_month_by_part(network):
    network.run("2023-07")
    assert postings(network.store, "2023-07") == postings(network.store) == BILLED
    [owed] = [row for row in journal(network.store.snapshot()).to_pylist() if row["account"] == "receivable"]
    assert (owed["retailer"], owed["reference"], owed["date"]) == ("RETA", "1", date(2023, 7, 31))
    assert (owed["of_which_duos"], owed["of_which_gst"]) == (Decimal("39.37"), Decimal("5.86"))


def test_a_correction_posts_when_issued_and_keeps_its_billing_month(network):
    network.run("2023-07")
    revise(network, "2023-09-10")
    assert postings(network.store, "2023-07") == BILLED
    assert postings(network.store, "2023-09", billing_month="2023-07")["receivable"] == Decimal("52.75")


def test_an_accrual_reverses_next_month_and_every_document_balances(network):
    network.site(B, "011", "11")
    network.load(nem13(read(B, "2023-07-01", "2023-07-21", 200)))
    network.run("2023-07")
    Written(network.store, "2023-07")
    pay(network, date(2023, 8, 15))
    # 11 days at 10 kWh: 3.06 + 4.55 DUOS, 1.77 TUOS, 0.14 + 0.77 JS and 0.56 ACS.
    accrual = dollars(accrued=10.85, duos=-7.61, tuos=-1.77, js=-0.91, acs=-0.56)
    assert postings(network.store, "2023-07", source="accrual") == accrual
    assert postings(network.store, "2023-08", source="reversal") == {name: -value for name, value in accrual.items()}
    documents = Counter()
    for row in journal(network.store.snapshot()).to_pylist():
        assert min(row["debit"], row["credit"]) == 0
        documents[row["month"], row["source"], row["reference"]] += row["debit"] - row["credit"]
    assert (len(documents), set(documents.values())) == (4, {0})


def test_payments_clear_the_receivable_and_an_excess_is_set_apart(network):
    network.run("2023-07")
    pay(network, date(2023, 8, 15), {network.lines(charge="energy")[0]["line"]: -1000})  # $10 and its GST too much
    assert postings(network.store, "2023-08") == dollars(cash=75.41, receivable=-64.41, unallocated=-11)
    written = Written(network.store, "2023-08")
    assert "$11.00 received is not applied" in written.pack.actions
    assert written.pack.breaks == ()


def test_a_short_payment_ages_and_keeps_its_split(network):
    network.run("2023-07")  # issued on 5 August, so due on the 21st
    pay(network, date(2023, 8, 15), {network.lines(charge="energy")[0]["line"]: 4796})
    assert Written(network.store, "2023-07").csv("receivables.csv")[0]["current"] == "64.41"
    [owed] = Written(network.store, "2023-09").csv("receivables.csv")
    assert (owed["days_31_60"], owed["total"]) == ("52.76", "52.76")
    assert sum(Decimal(owed[part]) for part in ("duos", "tuos", "js", "acs", "gst")) == Decimal("52.76")


@pytest.mark.slow
def test_a_closed_month_is_reproduced_byte_for_byte_whatever_follows(network):
    network.site(B, "011")  # held, and accrued
    network.load(nem12(flat(B, "2023-07-01", "2023-07-20", 0.5)))
    network.set(account_duos="4100")
    network.run("2023-07")
    assert close(network.store, JULY).verdict == "Closed and reconciled"
    before, entries = Written(network.store, "2023-07"), journal(network.store.snapshot(), JULY)
    files = before.bytes()

    network.set(account_duos="4999", distributor_name="Renamed")
    network.load(nem12(flat(B, "2023-07-21", "2023-08-31", 0.5)), "not a file that we know")
    revise(network, "2023-07-31")
    pay(network, date(2023, 7, 31))
    network.run("2023-08")
    august = Written(network.store, "2023-08")
    for path in before.folder.iterdir():
        path.unlink()

    assert Written(network.store, "2023-07").bytes() == files
    assert journal(network.store.snapshot(), JULY) == entries
    assert postings(network.store, "2023-07", source="invoice")["4100"] == BILLED["duos"]
    late = postings(network.store, "2023-08", source="invoice", billing_month="2023-07")
    assert (late["receivable"], "4999" in late) == (Decimal("52.75") + Decimal("64.41"), True)
    assert postings(network.store, "2023-08", source="payment")["cash"] == Decimal("64.41")
    assert august.pack.breaks == ()


@pytest.mark.slow
def test_closing_fixes_the_accrual_that_reverses_in_it(network, caplog):
    network.site(B, "011")
    network.load(nem12(flat(B, "2023-07-01", "2023-07-20", 0.5), flat(B, "2023-08-01", "2023-08-31", 0.5)))
    for month in ("2023-07", "2023-08"):
        network.run(month)
    close(network.store, JULY + 1)
    assert "2023-07 is still open" in caplog.text
    network.load(nem12(flat(B, "2023-07-21", "2023-07-31", 0.5)))
    network.backfill("2023-09-10")
    for month in ("2023-07", "2023-09"):  # each takes its holds from an accrual that is fixed
        assert Written(network.store, month).csv("holds.csv") == []
    accrued = postings(network.store, "2023-07", source="accrual")["accrued"]
    assert accrued == -postings(network.store, "2023-08", source="reversal")["accrued"] == Decimal("58.55")


def test_closing_twice_commits_nothing(network, caplog):
    network.run("2023-07")
    first = close(network.store, JULY), network.store.snapshot().number
    assert (close(network.store, JULY), network.store.snapshot().number) == first
    assert "still open" not in caplog.text


def test_a_month_is_not_closed_over_a_waiting_draft_or_before_it_begins(network):
    network.rate("2023-07")
    with pytest.raises(NetbillError, match="has a draft that is not issued"):
        close(network.store, JULY)
    with pytest.raises(NetbillError, match="has not begun"):
        close(network.store, Month.of(today()) + 1)
    assert not network.store.snapshot().steps("close")


def test_a_month_closed_with_no_run_sends_its_bills_to_the_next(network, caplog):
    close(network.store, JULY)
    assert "2023-07 has had no run" in caplog.text
    network.run("2023-07")
    assert (postings(network.store, "2023-07"), postings(network.store, "2023-08")) == ({}, BILLED)
    assert Written(network.store, "2023-08").last("Adjustments", "By cause")["Month already closed"] == Decimal("58.55")


def test_the_commands(network, netbill):
    assert "nothing has been billed up to 2023-07" in netbill("report", "2023-07", "--store", network.url).err
    network.run("2023-07")
    reported = netbill("report", "2023-07", "--store", network.url)
    assert (reported.status, reported.out.splitlines()[0]) == (0, "Issued and reconciled: ready to close")
    assert f"{network.url}/reports/2023-07/pack.html" in netbill("close", "2023-07", "--store", network.url).out
    exported = netbill("export", "journal", "--month", "2023-07", "--store", network.url).out
    assert exported.startswith("month,account,debit,credit,")
    assert exported == (network.folder / "store/reports/2023-07/journal.csv").read_text()
    assert netbill("close", "July", "--store", network.url).status == 2
