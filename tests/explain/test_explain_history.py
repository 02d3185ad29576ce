import copy
import csv as csv_module
import io
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from netbill.explain.explain import explain
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.network.stores import open_store
from netbill.rating.charges.energy import Energy
from netbill.receivables.sundries import add_sundry
from support.every_charge import PRICES, acme, spiky
from support.meter_files import csv, flat, nem12, nem13, read
from support.specs import price_text

NMI = "2001985732"  # AEMO's example, whose check digit is 8
JULY = ("2023-07-01", "2023-07-31")
LATER = "20240202000000"


@pytest.fixture
def network(tmp_path):
    return acme(tmp_path)


@pytest.fixture(scope="module")
def first_bill(tmp_path_factory):
    network = acme(tmp_path_factory.mktemp("first_bill"))
    network.site(NMI, "FLAT")
    network.load(nem12(flat(NMI, *JULY, 0.5)))
    network.run("2023-07")
    return network


@pytest.fixture
def billed(first_bill, tmp_path):
    """A copy of it, for a test to change."""
    shutil.copytree(first_bill.folder, tmp_path, dirs_exist_ok=True)
    network = copy.copy(first_bill)
    network.folder, network.url = tmp_path, str(tmp_path / "store")
    network.store = open_store(network.url)
    return network


def told(network, month="2023-07", nmi=NMI):
    return explain(network.store, nmi, Month.parse(month))


def test_it_explains_what_was_issued_after_data_standing_data_and_prices_change(billed, tmp_path):
    before = told(billed)
    billed.load(nem12(flat(NMI, *JULY, 2, updated=LATER)))
    billed.site(NMI, "TOU", retailer="RETB")
    (tmp_path / "specs" / "prices.yaml").write_text(PRICES.replace("duos: 7", "duos: 9").replace("Table 1", "Table 9"))
    open_store(billed.url, specs=tmp_path / "specs")
    after = told(billed)
    assert [one.text() for one in after.lines] == [one.text() for one in before.lines]
    assert "744 kWh x $0.10/kWh = $74.40" in after.text()
    assert not before.remarks
    assert {"meter data", "tariff assignment", "retailer transfer", "price or tariff"} <= {
        r.cause for r in after.remarks
    }


def test_a_correction_names_what_it_replaced_and_why(billed):
    billed.load(nem12(flat(NMI, "2023-07-05", "2023-07-05", 1, updated=LATER)))
    billed.backfill("2023-09-01")
    explanation = told(billed)
    old, cancel, rebill = (billed.lines(charge="energy", kind=kind)[0]["line"] for kind in ("new", "cancel", "rebill"))
    assert f"cancelled by line {cancel} of invoice" in explanation.text_of(old)
    assert "file003.csv:3-33" in explanation.text_of(old)
    assert f"reverses line {old} of invoice" in explanation.text_of(cancel)
    text = explanation.text_of(rebill)
    assert f"replaces line {old} (744 kWh, $74.40); cause: meter data" in text
    assert "file003.csv:3-6,8-33" in text
    assert "file004.csv:3" in text
    assert "a later or better version won: E1 2023-07-05" in text
    assert "$92.30 + $9.23 GST" in explanation.summary  # 15.50 + 76.80
    assert not explanation.remarks
    with pytest.raises(NetbillError, match="no line 99"):
        explanation.text_of(99)


def test_a_backfill_of_one_site_settles_its_changes(billed):
    billed.load(nem12(flat(NMI, *JULY, 1, updated=LATER)))
    billed.backfill("2023-09-01", nmis=(NMI,))
    assert not told(billed).remarks


def test_a_waiver_says_why(billed):
    billed.load(nem12(flat(NMI, *JULY, 1, updated=LATER)))
    billed.backfill("2025-01-10")
    (waiver,) = billed.lines(kind="waiver")
    text = told(billed).text_of(waiver["line"])
    assert "back-billing limit" in text
    assert "-$74.40, an amount with no quantity or rate" in text


def test_a_sundry_gives_its_reason(network):
    network.site(NMI, "FLAT")
    network.load(nem12(flat(NMI, *JULY, 0.5)))
    add_sundry(network.store, "gsl", NMI, date(2023, 7, 9), -8000, "Outage of 14 hours")
    network.run("2023-07")
    text = told(network).text_of(network.lines(charge="gsl")[0]["line"])
    assert all(words in text for words in ("1 each x -$80.00 = -$80.00", "reason: Outage of 14 hours", "by hand"))


def test_a_held_site_says_what_is_missing_until_it_is_billed(network):
    network.site(NMI, "FLAT")
    network.load(nem12(flat(NMI, "2023-07-01", "2023-07-29", 0.5)))
    network.run("2023-07")
    assert "Held: E1 has no data on 2 day(s) from 2023-07-30 to 2023-07-31" in told(network).text()
    network.load(nem12(flat(NMI, "2023-07-30", "2023-07-31", 0.5)))
    network.backfill("2023-09-01")
    assert (told(network).outcome, told(network).remarks) == ("billed", ())


def test_days_that_were_not_billed_say_why(network):
    network.site("READ", "FLAT", "11")
    network.site("FUTURE", "FLAT", since="2024-01-01")
    network.site(NMI, "FLAT")
    network.load(
        csv("nmi,from,to,retailer,status", f"{NMI},2023-07-22,,RETA,D"),
        nem12(flat(NMI, *JULY, 0.5), flat("STRANGER", *JULY, 0.5)),
        nem13(read("READ", "2023-07-01", "2023-07-10", 90)),
    )
    network.run("2023-07")
    assert "Excluded: E1 2023-07-22 to 2023-07-31, 240 kWh: the site was de-energised" in told(network).text()
    assert "the NMI is in no sites or assignments file" in told(network, nmi="STRANGER").text()
    assert "Awaiting: 11 2023-07-10 to 2023-07-31" in told(network, nmi="READ").text()
    assert "now has it from 2024-01-01" in told(network, nmi="FUTURE").text()


@pytest.mark.parametrize(
    ("standing", "words"),
    [
        (csv("nmi,month,kva", f"{NMI},2023-06,500"), "500 kVA from demand history"),
        (csv("nmi,event,start,end", f"{NMI},demand_reset,2023-07-20 00:00,"), "reset on 2023-07-20"),
        (
            csv("nmi,event,start,end", f"{NMI},demand_reset,2023-07-20 00:00,"),
            "2 kVA is below the tariff's minimum of 10",
        ),
        (csv("nmi,event,start,end", f"{NMI},demand_exclusion,2023-07-03 00:00,2023-07-04 00:00"), "is excluded"),
    ],
)
def test_a_ratchet_names_history_resets_exclusions_and_floors(network, standing, words):
    network.site(NMI, "RATCHET")
    network.load(nem12(spiky(NMI, *JULY, 1, {"2023-07-03 12:00": 50}), flat(NMI, *JULY, 0, "Q1")), standing)
    network.run("2023-07")
    assert words in told(network).text()


def test_each_part_of_a_split_month_names_its_own_peak(network):
    network.site(NMI, "TOU")
    network.load(
        csv("nmi,from,to,retailer", f"{NMI},2023-07-16,,RETB"),
        nem12(spiky(NMI, *JULY, 1, {"2023-07-03 17:00": 5, "2023-07-20 18:00": 4})),
    )
    network.run("2023-07")
    first, second = (
        told(network).text_of(network.lines(charge="demand", retailer=r)[0]["line"]) for r in ("RETA", "RETB")
    )
    assert "10 kW at 2023-07-03 17:00" in first
    assert "8 kW at 2023-07-20 18:00" in second
    assert "E1 2023-07-16 to 2023-07-31" in second


def test_a_month_that_is_only_rated_is_explained_as_a_draft(network):
    network.site(NMI, "FLAT")
    network.load(nem12(flat(NMI, *JULY, 0.5)))
    network.rate("2023-07")
    text = told(network).text()
    assert "rated but not issued" in text
    assert "744 kWh x $0.10/kWh" in text


def test_a_line_that_rating_no_longer_gives_is_not_explained_wrongly(billed, monkeypatch):
    energy = Energy.determinants
    monkeypatch.setattr(Energy, "determinants", lambda one, batch: replace(energy(one, batch), quantity=batch.days))
    text = told(billed).text_of(billed.lines(charge="energy")[0]["line"])
    assert "744 kWh x $0.10/kWh = $74.40" in text
    assert "no longer gives this line" in text


def test_records_add_up_to_what_is_owed(billed, netbill):
    billed.load(nem12(flat(NMI, *JULY, 1, updated=LATER)))
    billed.backfill("2023-09-01")
    as_json, as_csv = (
        netbill("explain", f"{NMI}8", "2023-07", "--store", billed.url, "--format", f) for f in ("json", "csv")
    )
    for records in json.loads(as_json.out), list(csv_module.DictReader(io.StringIO(as_csv.out))):
        assert sum(Decimal(record["amount"]) for record in records) == Decimal("164.30")  # 15.50 + 1,488 x 0.10
        assert "Acme price list" in records[0]["price_source"]


@pytest.mark.parametrize(
    ("nmi", "month", "words"),
    [
        (NMI, "2023-09", "issued months run from 2023-07 to 2023-07"),
        ("7001000009", "2023-07", "is in no sites file"),
        (f"{NMI}3", "2023-07", "not the check digit"),
        ("../x", "2023-07", "is not an NMI"),
    ],
)
def test_what_cannot_be_explained_is_refused_in_words(billed, netbill, nmi, month, words):
    done = netbill("explain", nmi, month, "--store", billed.url)
    assert (done.status, done.out) == (1, "")
    assert words in done.err


def test_users_text_stays_text_on_the_page(network, netbill, tmp_path):
    network.site(NMI, "FLAT")
    (meter := tmp_path / "<img src=x>.csv").write_text(nem12(flat(NMI, *JULY, 0.5)))
    netbill("load", meter, "--store", network.url)
    network.run("2023-07")
    assert netbill("explain", NMI, "2023-07", "--store", network.url, "--html").status == 0
    page = (tmp_path / f"explain-{NMI}-2023-07.html").read_text()
    assert "&lt;img src=x&gt;.csv" in page
    assert "<img" not in page


@pytest.mark.slow
def test_the_command_writes_nothing_and_imports_nothing_heavy(billed, tmp_path):
    files = set((tmp_path / "store").rglob("*"))
    script = "import sys; from netbill.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    arguments = ["explain", NMI, "2023-07", "--store", billed.url]
    words = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True).stdout.split()
    assert "$74.40" in words
    assert not {"pandas", "numba", "pyspark", "great_expectations", "boto3", "openpyxl"} & set(words)
    assert set((tmp_path / "store").rglob("*")) == files


def test_a_part_month_that_pays_on_the_whole_months_demand_names_that_peak(network):
    network.set(segment_demand="month")
    network.site(NMI, "TOU")
    transfer = csv("nmi,from,to,retailer", f"{NMI},2023-07-16,,RETB")
    network.load(transfer, nem12(spiky(NMI, *JULY, 1, {"2023-07-03 17:00": 5})))
    network.run("2023-07")
    text = told(network).text_of(network.lines(charge="demand", retailer="RETB")[0]["line"])
    assert "10 kW at 2023-07-03 17:00" in text
    assert "file003.csv" in text
    assert "file004.csv:5, interval 35" in text


def test_a_sites_own_price_is_marked(billed, tmp_path):
    own = price_text("acme", "2023-24", "{FLAT: {fixed: {unit: c/day, duos: 70}}}", nmi=NMI, official="false")
    (tmp_path / "specs" / "own.yaml").write_text(own)
    open_store(billed.url, specs=tmp_path / "specs")
    billed.backfill("2023-09-01", allow_unofficial_prices=True)
    text = told(billed).text_of(billed.lines(kind="rebill")[0]["line"])
    assert "A letter (unofficial; this site's own price" in text
