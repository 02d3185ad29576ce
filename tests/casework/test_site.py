"""`netbill site` on the month in `support.invoices`, where each site is billed $115.40 + $11.54 GST = $126.94."""

import json
import shutil
import subprocess
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pytest

from netbill.billing.directions import hold, release
from netbill.billing.export import export_holds
from netbill.casework.site.lookup import look_up
from netbill.casework.site.text import site_text
from netbill.casework.site.wording import summary
from netbill.model.periods import Month
from netbill.model.sites import check_digits
from netbill.model.tables.billing import LINES
from netbill.receivables.sundries import add_sundry, withdraw_sundries
from netbill.storage.store import Store
from support.invoices import DUE, ISSUED, MONTH, ONE, THREE, TWO
from support.meter_files import csv, flat, nem12

AUGUST = ("2023-08-01", "2023-08-31")


def site(market, nmi=ONE, on="2023-09-02", **options):
    return look_up(market.store.snapshot(), nmi, as_at=date.fromisoformat(on), **options)


def said(record):
    return dict(summary(record))


def remit(market, *payments, stamp="20230901090000"):
    """Each payment is an invoice, an NMI and dollars."""
    rows = [f"810,{invoice},{nmi},0,{paid},{stamp[:8]},REF" for invoice, nmi, paid in payments]
    total = sum(Decimal(paid) for *_, paid in payments)
    assert not market.network.load(csv(f"800,ERGONETP,RETA,{stamp}", *rows, f"820,{len(rows)},{total}")).faults


def test_the_summary_answers_the_first_questions_of_a_call(qld):
    assert said(site(qld)) == {
        "Retailer": "RETA (Retailer A), active, from 2023-07-01",
        "Tariff": "ROUND on E1 from 2023-07-01",
        "Data": "intervals to 2023-07-31, actual; provider MDP",
        "Last bill": "2023-07, $126.94 with GST, invoice 1",
        "Account": "RETA owes $126.94",
    }
    assert said(site(qld, on="2023-09-05"))["Account"] == "RETA owes $126.94, all overdue"


def test_json_is_the_whole_record_with_exact_amounts_and_takes_a_check_digit(qld, netbill):
    typed = f"{ONE}{check_digits(pa.array([ONE]))[0]}"
    record = json.loads(netbill("site", typed, "--store", qld.network.url, "--format", "json").out)
    assert (record["nmi"], record["known"], record["summary"]["tariff"]) == (ONE, True, "ROUND on E1 from 2023-07-01")
    [bill], [balance], [day] = record["bills"], record["balances"], record["metering"]["latest_days"]
    assert (bill["month"], bill["issue_date"], bill["amount"], bill["gst"]) == (
        "2023-07",
        str(ISSUED),
        "115.40",
        "11.54",
    )
    assert (balance["due_date"], balance["unpaid"]) == (str(DUE), "126.94")
    assert (day["date"], day["quantity"]) == ("2023-07-31", "24.0000")  # 48 x 0.5 kWh
    assert day["source"].endswith("file004.csv:33")  # after the 100 and 200 records, the 31st day
    assert (record["payers"][0]["from"], record["payers"][0]["to"]) == ("2023-07-01", None)


def test_an_unknown_nmi_is_an_answer_and_a_malformed_one_is_refused(qld, netbill):
    store = ("--store", qld.network.url)
    status, out, _ = netbill("site", "qb00000001", *store)
    assert (status, out.splitlines()[0]) == (0, "NMI QB00000001, ergon")
    assert "no standing data, meter data or bill" in out
    record = json.loads(netbill("site", "QB00000001", *store, "--format", "json").out)
    assert (record["known"], record["bills"], record["provider"]) == (False, [], None)
    for arguments, cause in (
        (("../x", *store), "is not an NMI"),
        ((ONE, "--store", "nowhere"), "no store here"),
        ((ONE, *store, "--network", "sapn"), "belongs to ergon"),
    ):
        status, out, err = netbill("site", *arguments)
        assert (status, out, cause in err) == (1, "", True)


def test_a_backdated_transfer_shows_in_who_pays_the_bills_and_each_retailers_account(qld):
    remit(qld, (1, ONE, "126.94"))
    qld.network.load(csv("nmi,from,to,retailer,provider", f"{ONE},2023-07-01,,RETB,newmdp"))
    qld.network.backfill("2023-09-01")
    record = site(qld)
    assert [(bill.kind, bill.retailer, bill.amount, bill.cause) for bill in record.bills] == [
        ("correction", "RETB", 11540, "retailer transfer"),
        ("correction", "RETA", -11540, "retailer transfer"),
        ("bill", "RETA", 11540, None),
    ]
    assert said(record)["Account"] == "RETB owes $126.94; RETA has a credit of $126.94"
    assert record.provider == "NEWMDP"


def test_a_change_that_is_still_to_come_is_told_apart_from_today(qld):
    qld.network.load(
        csv("nmi,from,to,retailer,dlf", f"{ONE},2023-08-01,,RETA,1.05"),
        csv("nmi,from,to,retailer", f"{ONE},2023-10-01,,RETB"),
    )
    record = site(qld)
    assert (
        said(record)["Retailer"]
        == "RETA (Retailer A), active, from 2023-07-01; then RETB (Retailer A), active, from 2023-10-01"
    )
    assert [(str(one.first), one.values) for one in record.payers][1:] == [
        ("2023-08-01", {"dlf": "1.05"}),
        ("2023-07-01", {}),
    ]
    assert said(site(qld, on="2023-06-30"))["Retailer"].startswith("none today; RETA")


def test_a_late_increase_shows_what_was_waived(qld):
    qld.revise(ONE, 1)
    qld.network.backfill("2025-01-10")
    correction = site(qld).bills[0]
    # Twice the energy and demand is $74.40 + $10.00 more, and all of July is beyond the limit.
    assert (correction.kind, correction.amount, correction.waived) == ("correction", 0, 8440)
    assert "cause: meter data; $84.40 waived" in site_text(site(qld))


def test_payments_and_disputes_are_the_sites_own(qld):
    remit(qld, (1, ONE, "100.00"), (1, TWO, "126.94"), (77, ONE, "5.00"))
    disputed = [f"911,1,{qld.line(nmi, 'energy')},{nmi},0,74.40,7.44,Y,QDFG,Too high" for nmi in (ONE, TWO)]
    qld.network.load(csv("910,ERGONETP,RETA,20230901100000", *disputed, "912,2"))
    record = site(qld)
    assert {(one.invoice, one.amount, one.outcome) for one in record.payments} == {
        ("1", 10000, "short"),
        ("77", 500, "unmatched"),
    }
    assert said(record)["Account"] == "RETA owes $26.94; $5.00 received and not applied"  # 126.94 - 100
    assert said(record)["Disputes"] == "1 open: number 1"
    assert said(site(qld, TWO))["Account"] == "nothing owing"
    qld.revise(ONE, 0.25)
    qld.network.backfill("2023-09-02")
    [dispute] = site(qld).disputes
    assert (dispute.charge, dispute.status, dispute.resolution) == ("energy", "rebilled", "cancelled on invoice 3")


def test_a_payment_on_an_invoice_that_lacks_the_site_is_found_by_a_thorough_search(qld):
    remit(qld, (1, THREE, "9.00"))
    assert site(qld, THREE).payments == ()
    assert [(one.outcome, one.unapplied) for one in site(qld, THREE, thorough=True).payments] == [("unmatched", 900)]


def test_a_payment_that_a_later_opening_balance_matches_counts_once(qld):
    remit(qld, ("Q200", ONE, "60.00"))
    header = "retailer,invoice,issue_date,due_date,outstanding,nmi,disputed"
    qld.network.load(
        csv(header, *(f"RETA,Q200,2023-06-06,2023-06-20,{row}" for row in (f"100,{ONE},", f"10,{ONE},yes")))
    )
    record = site(qld)
    assert [(one.amount, one.outcome) for one in record.payments] == [(6000, "short")]
    assert [(one.invoice, one.opening, one.unpaid) for one in record.balances] == [
        ("1", False, 12694),
        ("Q200", True, 5000),
    ]
    assert said(record)["Account"] == "RETA owes $176.94, $50.00 of it overdue"


def test_services_and_the_sundries_that_stand_are_listed_and_their_text_is_inert(qld):
    for cents in (-2500, -900):
        add_sundry(qld.store, "adjustment", ONE, date(2023, 8, 9), cents, "Goodwill")
    withdraw_sundries(qld.store, ["S1"], "Wrong amount")
    qld.network.load(csv("nmi,date,service,quantity", f"{ONE},2023-08-03,READ,2"))
    qld.network.load(csv("910,ERGONETP,RETA,20230901100000", f"911,1,1,{ONE},0,1,0.1,Y,OTHR,a\x1b[2Jb", "912,1"))
    record = site(qld)
    assert [(one.id, one.amount) for one in record.sundries] == [("S2", -900)]
    assert [(one.service, one.quantity) for one in record.services] == [("READ", 2_0000)]
    assert "[2Jb" in site_text(record) and "\x1b" not in site_text(record)


def test_holds_follow_the_open_draft_and_then_the_ledger(qld):
    def holds():
        found = site(qld).holds
        listed = [row for rows in export_holds(qld.store.snapshot(), nmis=(ONE,)) for row in rows.to_pylist()]
        assert [one.detail for one in found] == [row["detail"] for row in listed]
        return [(str(one.month), one.reason, one.found_in) for one in found]

    qld.network.load(nem12(flat(ONE, "2023-08-01", "2023-08-28", 0.5), flat(TWO, *AUGUST, 0.5)))
    qld.network.rate("2023-08")
    assert holds() == [("2023-08", "missing_data", "draft")]
    qld.network.run("2023-08")
    assert holds() == [("2023-08", "missing_data", "ledger")]
    assert [(one.month, one.outcome) for one in site(qld).unbilled] == [(Month(2023, 8), "held")]
    assert "from 2023-08-29 to 2023-08-31; load NEM12 data" in site_text(site(qld))
    qld.network.load(nem12(flat(ONE, "2023-08-29", "2023-08-31", 0.5)))
    qld.network.rate("2023-08")
    assert holds() == []
    assert [(bill.invoice, bill.amount) for bill in site(qld).bills] == [(None, 11540), ("1", 11540)]
    assert said(site(qld))["Account"] == "RETA owes $126.94"  # nothing is owed on a draft
    qld.network.run("2023-08")
    assert (holds(), site(qld).unbilled) == ([], ())


def test_a_hold_by_hand_shows_before_any_run_meets_it(qld):
    hold(qld.store, [ONE], MONTH, "Meter under test")
    [before] = site(qld).holds
    assert (before.reason, before.found_in, before.bill_stands) == ("manual", "decision", True)
    qld.network.backfill("2023-09-01")
    [after] = site(qld).holds
    assert (after.reason, after.found_in, after.bill_stands) == ("manual", "ledger", True)
    release(qld.store, [ONE], MONTH, "Meter passed")
    assert "hold lifted: Meter passed" in site_text(site(qld))


def test_a_bill_is_on_an_estimate_until_the_real_data_trues_it_up(qld):
    qld.network.load(nem12(flat(ONE, "2023-08-01", "2023-08-28", 0.5)))
    release(qld.store, [ONE], Month(2023, 8), "Outage", estimate=True)
    qld.network.run("2023-08")
    record = site(qld, on="2023-09-10")
    assert said(record)["Last bill"] == "2023-08, $126.94 with GST, invoice 3, on an estimate"  # like days are 24 kWh
    assert "an estimate allowed for E1 2023-08-29 to 2023-08-31: Outage" in site_text(record)
    assert "3 days missing" in said(record)["Data"]
    qld.network.load(nem12(flat(ONE, "2023-08-29", "2023-08-31", 0.25)))
    qld.network.backfill("2023-09-20")
    # 3 days x 12 kWh x 10c = $3.60 less, which is $3.96 with GST.
    assert said(site(qld))["Last bill"] == "2023-08, $122.98 with GST, invoices 3, 4"
    assert "on an estimate, since corrected" in site_text(site(qld))


def test_a_write_off_leaves_nothing_owing_until_it_is_reversed(qld, netbill):
    remit(qld, (1, ONE, "100.00"))
    store = ("--store", qld.network.url)
    assert netbill("write-off", "1", "--reason", "In liquidation", *store).status == 0
    assert said(site(qld))["Account"] == "nothing owing; $26.94 written off"  # 126.94 - 100
    assert "In liquidation" in site_text(site(qld))
    assert netbill("write-off", "--reverse", "W1", "--reason", "A mistake", *store).status == 0
    assert said(site(qld))["Account"] == "RETA owes $26.94"


def test_a_sites_share_of_a_part_write_off_is_not_guessed(qld, netbill):
    assert netbill("write-off", "1", "--amount", "50", "--reason", "Settled", "--store", qld.network.url).status == 0
    record = site(qld)
    assert (record.balances[0].written_off, record.write_offs[0].amount) == (None, None)
    assert said(record)["Account"] == "RETA has not paid $126.94, before a write-off on invoice 1"


def test_a_closed_dispute_names_the_file_that_answered_it(qld, netbill):
    store = ("--store", qld.network.url)
    qld.network.load(csv("910,ERGONETP,RETA,20230901100000", f"911,1,1,{ONE},0,1,0.1,Y,OTHR,Wrong", "912,1"))
    assert netbill("disputes", "--close", "1", "--reason", "Correct as billed", *store).status == 0
    assert netbill("deliver", *store).status == 0
    [dispute] = site(qld).disputes
    assert (dispute.status, (qld.outbox / "RETA" / dispute.answer).is_file()) == ("closed", True)


def test_the_owner_and_the_latest_note_show_for_the_site_and_in_its_held_month(qld, netbill):
    store = ("--store", qld.network.url)
    qld.network.rate("2023-08")
    for action in (
        ("assign", ONE, "--to", "ana", "--reason", "Her provider"),
        ("note", ONE, "--text", "Data promised by Friday", "--user", "raj"),
        ("assign", ONE, "--to", "raj", "--reason", "Ana is away"),
        ("note", TWO, "--text", "Another site"),
    ):
        assert netbill("queue", *action, *store).status == 0
    told = said(site(qld))
    assert told["Held"] == "2023-08 missing_data (owner raj)"
    assert told["Last note"].startswith("Data promised by Friday (raj, ")
    explained = netbill("explain", ONE, "2023-08", *store).out
    assert "Owner         raj\n  Note          Data promised by Friday (raj, " in explained


def test_long_tables_are_cut_unless_all_is_asked_for(qld, netbill):
    for day in range(1, 9):
        add_sundry(qld.store, "adjustment", ONE, date(2023, 8, day), day, f"Item {day}")
    short, whole = (netbill("site", ONE, "--store", qld.network.url, *more).out for more in ((), ("--all",)))
    assert "Item 8" in short and "Item 2" not in short and "and 2 more; --all shows them" in short
    assert "Item 1" in whole and "--all" not in whole


@pytest.mark.parametrize("name", ["store-format-1", "store-format-1-waivers", "store-format-2"])
def test_an_old_stores_bills_add_up_to_its_ledger(name, tmp_path):
    source = Path(__file__).parents[1] / "data" / name
    shutil.copytree(next(source.rglob("log")).parent, tmp_path / "store")
    snapshot = Store(tmp_path / "store").snapshot()
    lines = snapshot.read(LINES).to_pylist()
    assert lines
    for nmi in {line["nmi"] for line in lines}:
        record = look_up(snapshot, nmi)
        billed = sum(line["amount"] + line["gst"] for line in lines if line["nmi"] == nmi)
        assert sum(one.billed for one in record.balances) == billed
        assert nmi in site_text(record, whole=True)


@pytest.mark.slow
def test_it_writes_nothing_and_imports_no_heavy_library(qld):
    files = set(Path(qld.network.url).rglob("*"))
    script = "import sys; from netbill.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "site", ONE, "--store", qld.network.url]
    words = subprocess.run(command, capture_output=True, text=True).stdout.split()
    assert "$115.40" in words
    assert not {"pandas", "pydantic", "numba", "pyspark", "great_expectations", "boto3", "openpyxl"} & set(words)
    assert set(Path(qld.network.url).rglob("*")) == files
