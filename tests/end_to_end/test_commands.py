"""The main job as an analyst drives it."""

import csv as csv_module
import io
import json
from decimal import Decimal
from pathlib import Path

import pytest
from openpyxl import load_workbook

from netbill.billing.export import export_lines
from netbill.model.periods import Month
from netbill.network.stores import open_store
from netbill.pipeline.run import run
from netbill.synthetic import generate
from support.meter_files import csv, flat, nem12

A, B = "7001000001", "7001000002"
RUN = ("run", "2023-07", "inbox", "--network", "evoenergy", "--issue-date", "2023-08-04")


def rows(finished):
    assert finished.status == 0, finished.err
    return list(csv_module.DictReader(io.StringIO(finished.out)))


def july(nmi, value, **record):
    return nem12(flat(nmi, "2023-07-01", "2023-07-31", value, **record))


@pytest.fixture
def inbox(netbill):
    """Tariff 060: 744 kWh x 1.707 c = $12.70."""
    (folder := Path("inbox")).mkdir()
    files = {
        "sites": csv("nmi,from,to,retailer", [A, "2023-07-01", "", "RETA"], [B, "2023-07-01", "", "=1+1"]),
        "assignments": csv("nmi,suffix,from,to,tariff", *([nmi, "E1", "2023-07-01", "", "060"] for nmi in (A, B))),
        "a": july(A, 0.5),
        "b": july(B, 0.5),
    }
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def test_run_bills_an_inbox_once_and_says_where_everything_is(netbill, inbox):
    first = netbill(*RUN, "--timings", "timings.json")
    assert first.status == 0 and "2023-07: 2 NMIs: 2 billed" in first.out and "$27.94" in first.out
    places = [line.split(": ")[1] for line in first.out.splitlines() if line.startswith(("  Invoices", "  Finance"))]
    assert len(places) == 2 and all(Path(place).exists() for place in places)
    assert set(json.loads(Path("timings.json").read_text())) == {"load", "rate", "check", "issue", "report"}
    exported = netbill("export", "lines")
    assert exported.out.splitlines()[0] == (
        "invoice,line,kind,cancels,issue_date,month,nmi,retailer,tariff,from,to,charge,quantity,unit,days,rate,"
        "amount,gst,duos,tuos,js,acs,unsplit,service_order,cause,basis"
    )
    assert [(row["retailer"], row["amount"], row["gst"]) for row in rows(exported)] == [
        ("'=1+1", "12.70", "1.27"),
        ("RETA", "12.70", "1.27"),
    ]
    again = netbill(*RUN)
    assert again.status == 0 and "nothing has changed" in again.out
    assert [row["total"] for row in rows(netbill("export", "invoices"))] == ["13.97", "13.97"]
    assert rows(netbill("export", "lines", "--month", "2023-08")) == []
    journal = rows(netbill("export", "journal", "--month", "2023-07"))
    assert sum(Decimal(row["debit"]) for row in journal) == sum(Decimal(row["credit"]) for row in journal) > 0


def test_too_many_holds_fail_the_gate_and_a_later_run_bills_the_site(netbill, inbox):
    (inbox / "b.csv").write_text(july(B, 0.5)[:-300])
    failed = netbill(*RUN)
    assert failed.status == 1 and B in failed.err and "SET ASIDE" in failed.out
    assert rows(netbill("export", "lines")) == []
    assert [(row["nmi"], row["reason"]) for row in rows(netbill("export", "holds"))] == [(B, "missing_data")]
    assert netbill("issue", "2023-07").status == 1

    allowed = netbill(*RUN, "--max-held", "50")
    assert allowed.status == 0 and "1 billed, 1 held" in allowed.out
    assert "SET ASIDE" in allowed.out.splitlines()[-1]
    (inbox / "b.csv").write_text(july(B, 0.5))
    assert netbill(*RUN).status == 0
    assert [row["nmi"] for row in rows(netbill("export", "lines"))] == [A, B]
    assert rows(netbill("export", "holds")) == []


def test_the_steps_one_by_one_with_approval(netbill, inbox):
    assert netbill("settings", "require_approval=true", "--network", "evoenergy").status == 0
    for step in (["load", "inbox"], ["rate", "2023-07"], ["check", "2023-07"], ["report", "2023-07"]):
        assert netbill(*step, "--user", "analyst").status == 0
    assert netbill("issue", "2023-07").status == netbill("approve", "2023-07", "--user", "analyst").status == 1
    assert "Approved by controller" in netbill("approve", "2023-07", "--user", "controller").out
    assert "Tax Invoice 2" in netbill("issue", "2023-07").out


def test_a_dry_run_shows_the_differences_and_commits_nothing(netbill, inbox):
    netbill(*RUN)
    (inbox / "revised.csv").write_text(july(B, 1, updated="20240201000000"))  # 1,488 kWh: $25.40
    (inbox / "estimated.csv").write_text(july(A, 1, updated="20240201000000", quality="E"))
    netbill("load", "inbox")
    stored = sorted(path for path in Path("netbill-store").glob("[dl][ao][tg]*/**/*") if path.is_file())
    kept, changed = sorted(
        rows(
            netbill("backfill", "--dry-run", "--issue-date", "2024-05-01", "--format", "csv", "--workbook", "dry.xlsx")
        ),
        key=lambda row: row["nmi"],
    )
    assert list(changed.values()) == [B, "2023-07", "'=1+1", "12.70", "25.40", "12.70", "0.00", "meter data", ""]
    assert kept["note"].startswith("keeps its bill")
    assert stored == sorted(path for path in Path("netbill-store").glob("[dl][ao][tg]*/**/*") if path.is_file())
    retailer, before, *_ = load_workbook("dry.xlsx")["By retailer"][2]
    assert (retailer.value, retailer.data_type, before.value) == ("=1+1", "s", 12.7)
    assert "$12.70 waived" in netbill("backfill", "--issue-date", "2024-05-01").out


def test_going_live_feeds_the_ratchet_from_months_that_another_system_billed(netbill, inbox):
    (inbox / "assignments.csv").write_text(csv("nmi,suffix,from,to,tariff", [A, "E1", "2023-07-01", "", "103"]))
    (inbox / "sites.csv").write_text(csv("nmi,from,to,retailer", [A, "2023-07-01", "", "RETA"]))
    (inbox / "august.csv").write_text(
        nem12(flat(A, "2023-08-01", "2023-08-31", 0.25), flat(A, "2023-07-01", "2023-08-31", 0, "Q1"))
    )
    netbill("settings", "billing_starts=2023-08-01", "first_invoice=9001", "--network", "evoenergy")
    assert netbill("run", "2023-07..2023-08", "inbox").status == 0
    lines = rows(netbill("export", "lines"))
    assert {(row["invoice"], row["month"]) for row in lines} == {("9001", "2023-08")}
    assert {row["charge"]: row["quantity"] for row in lines if row["unit"] == "kVA"} == {
        "demand": "0.5000",
        "capacity": "1.0000",
    }


def test_unofficial_prices_are_billed_only_on_request(netbill):
    netbill("generate", "in", "--network", "powercor", "--sites", 20, "--month", "2025-07", "--no-faults")
    refused = netbill("run", "2025-07", "in", "--network", "powercor")
    assert refused.status == 1 and "--allow-unofficial-prices" in refused.err
    assert netbill("run", "2025-07", "--allow-unofficial-prices").status == 0
    assert netbill("backfill", "--all").status == 0


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("run", "2023-13"), 2, "not a month"),
        (("run", "2023-07", "inbox"), 2, "needs --network"),
        (("run", "2023-07", "inbxo", "--network", "evoenergy"), 1, "inbxo: no such file or folder"),
        (("run", "2023-07", "--max-held", "nan"), 2, "not a percentage"),
        (("reassign", "7001000001", "--tariff", "015", "--from", "9999-12-31"), 2, "check the year"),
        (("reassign", "7001000001", "--tariff", "015", "--from", "2023-07-01", "--to", "9999-12-31"), 1, "no store"),
        (("sundry", "gsl", "7001000001", "--amount", "80", "--date", "3023-07-01"), 2, "check the year"),
        (("backfill",), 1, "no store here"),
        (("export", "statements"), 2, "needs --to"),
        (("settings", "biling_starts=2023-07-01", "--network", "ergon"), 1, "did you mean billing_starts?"),
        (("settings", "distributor_abn=12345678901", "--network", "ergon"), 1, "check digits"),
        (("settings", "hold_quality=E", "HOLD_QUALITY=N"), 2, "hold_quality is given as both 'E' and 'N'"),
        (("simulate", "2023-07", "--move", "010=015", "--move", "010=025"), 2, "010 is given as both"),
        (("quote", "inbox", "--tariff", "010", "--set", "dlf=1", "--set", "dlf=1.1"), 2, "dlf is given as both"),
    ],
)
def test_a_mistake_gets_a_plain_message(netbill, inbox, arguments, status, message):
    finished = netbill(*arguments)
    assert finished.status == status and message in finished.err


def test_spark_and_the_loop_issue_the_same_lines(tmp_path, spark):
    months = Month.parse_range("2023-07..2023-08")
    generate(tmp_path / "in", "evoenergy", 300, months)
    ledgers = []
    for name, engine in (("spark", [spark]), ("loop", [])):
        store = open_store(tmp_path / name, network="evoenergy")
        list(run(store, months, [tmp_path / "in"], *engine))
        ledgers.append([row for table in export_lines(store.snapshot()) for row in table.to_pylist()])
    assert ledgers[0] == ledgers[1] and len(ledgers[0]) > 1000


def test_the_demo_leaves_other_peoples_files_and_stores_alone(netbill, inbox):
    assert "did not make" in netbill("demo", "--folder", "inbox").err and (inbox / "a.csv").exists()
    netbill("load", "inbox", "--network", "evoenergy")
    assert "this store is in use" in netbill("demo", "--store", "netbill-store").err


def test_a_range_may_start_before_the_first_site(netbill, inbox):
    done = netbill("run", "2023-06..2023-07", *RUN[2:])
    assert done.status == 0 and "No site has a day to bill" in done.out and "2023-07: 2 NMIs: 2 billed" in done.out


def test_a_skipped_month_and_an_issue_date_before_the_month_draw_warnings(netbill, inbox):
    netbill(*RUN)
    slipped = netbill("rate", "2023-09", "--issue-date", "2022-10-04").err
    assert "2023-08 had no run" in slipped and "2022-10-04, is before 2023-09" in slipped
    assert netbill("rate", "2023-08", "--issue-date", "2023-09-04").err == ""


def test_a_backfill_prints_only_data_as_json_and_commands_take_a_check_digit(netbill, inbox):
    netbill(*RUN)
    typed = f"{A}3"
    assert netbill("sundry", "gsl", typed, "--amount", "20", "--date", "2023-07-05", "--reason", "outage").status == 0
    done = netbill("backfill", "--nmi", typed, "--format", "json")
    assert [(row["retailer"], row["total"]) for row in json.loads(done.out)] == [("RETA", "-20.00")]
    assert "Backfill:" in done.err
    assert json.loads(netbill("backfill", "--format", "json").out) == []
    assert [row["amount"] for row in rows(netbill("export", "lines", "--nmi", typed))] == ["12.70", "-20.00"]
    assert netbill("hold", typed, "2023-07", "--reason", "query").out == f"Held for 2023-07: {A}\n"
    wrong = netbill("export", "lines", "--nmi", f"{A}4")
    assert (wrong.status, wrong.out) == (1, "") and "not the check digit" in wrong.err


@pytest.mark.parametrize("header", ["NMI,Date,00:00,00:30", "NMI,Start date,kWh,Quality", "NMI,Suffix,Date,Value"])
def test_a_portals_own_layout_is_refused_with_the_format_to_ask_for(netbill, header):
    Path("usage.csv").write_text(csv(header, f"{A},2023-07-01,1,2"))
    done = netbill("load", "usage.csv", "--network", "evoenergy")
    assert done.status == 1 and "usage.csv:1: not meter data" in done.err and "must be NEM12 or NEM13" in done.err
