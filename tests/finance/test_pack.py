"""Tariff 011 is 29.111 c a day, metering of 5.08 c a day, and 6.446 c/kWh: $58.55 for 744 kWh in 31 days."""

from datetime import date, datetime
from decimal import Decimal

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbill.billing.check import check
from netbill.billing.issue import issue
from netbill.billing.options import Options
from netbill.finance.accrual import accrue as accrual
from netbill.finance.close import close
from netbill.finance.pack.report import report
from netbill.finance.pack.revenue import tariff_effects
from netbill.loading.load import load
from netbill.model.errors import GateFailedError, NetbillError
from netbill.model.periods import Month
from netbill.model.tables.billing import LINES
from netbill.network.stores import open_store
from netbill.pipeline.run import bill
from netbill.receivables.sundries import add_sundry
from netbill.storage.parts import write_part
from support.billing import Network
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.packs import Written, dollars
from support.specs import price_text

A, B, C, D = (f"700100000{n}" for n in range(1, 5))
JULY = ("2023-07-01", "2023-07-31")
LATER = "20240201000000"


@pytest.fixture
def network(tmp_path):
    network = Network(tmp_path)
    network.site(A, "011")
    network.load(nem12(flat(A, *JULY, 0.5)))
    return network


def test_every_difference_between_received_and_billed_is_named(network):
    network.site(B, "011")
    network.site(C, "011", status="D")
    network.load(
        nem12(flat(B, "2023-07-01", "2023-07-10", 1), flat(C, *JULY, 0.25), flat(D, *JULY, 0.125, quality="S"))
    )
    network.load("100,NEM12,202401010000,MDP,DNSP\n")
    network.run("2023-07")
    written = Written(network.store, "2023-07")
    assert written.last("Reconciliation", "Energy: received to billed") == {
        "Consumption received": 1782,
        **{"Held": -480, "On de-energised NMIs": -372, "On unknown NMIs": -186},
        **{"Not explained": 0, "Billed": 744},
    }
    stray = {(row["nmi"], row["reason"], row["kwh"]) for row in written.csv("unbillable-energy.csv")}
    assert stray == {(C, "de_energised", "372.0000"), (D, "unknown_nmi", "186.0000")}
    assert written.table("Data", "Consumption data by quality")["Substituted"] == [31, 0, 186, Decimal("0.1044")]
    # B at 48 kWh a day: 902 + 157 + 9,592.
    assert written.table("Holds", "By reason")["Missing data"][1:] == [1, Decimal("106.51")]
    assert written.pack.actions == (
        "1 site-month held, worth about $106.51",
        "1 file set aside",
        "558 kWh on 2 inactive or unknown NMIs",
    )


def test_a_hold_with_no_price_is_valued_at_the_last_tariff_charges_billed(network):
    add_sundry(network.store, "gsl", A, date(2023, 7, 3), 8000, "Outage")
    network.run("2023-07")
    unknown = csv("nmi,suffix,from,to,tariff", [A, "E1", "2023-08-01", "", "999"])
    network.load(unknown, nem12(flat(A, "2023-08-01", "2023-08-31", 1)))
    network.run("2023-08")
    (hold,) = Written(network.store, "2023-08").csv("holds.csv")
    assert (hold["estimate"], hold["at_average_price"]) == ("117.10", "true")  # 1,488 kWh x $58.55 / 744


@pytest.mark.slow
def test_holds_age(network):
    network.site(B, "011")
    network.load(nem12(flat(A, "2023-08-01", "2023-09-30", 0.5), flat(B, "2023-07-02", "2023-09-29", 0.5)))
    for month in ("2023-07", "2023-08", "2023-09"):
        network.run(month)
    # September's 30 days: 873 + 152 + 4,641.
    ages = {"This month": Decimal("56.66"), "2 to 3 months": Decimal("58.55"), "Total": Decimal("115.21")}
    assert Written(network.store, "2023-09").last("Holds", "By age") == ages
    assert Written(network.store, "2023-10").last("Holds", "By age")["Total"] == ages["Total"]  # before its run


@pytest.mark.slow
def test_money_agrees_four_ways_when_an_invoice_posts_to_two_months(network):
    network.site(B, "011")
    network.run("2023-07")
    network.load(nem12(flat(A, *JULY, 1, updated=LATER), flat(B, *JULY, 0.5)))
    assert len(network.backfill("2023-08-20").invoices) == 1  # B's first bill, and A's correction
    for month, row in {"2023-07": (117.10, 11.72, 128.82, 0), "2023-08": (47.96, 4.79, 52.75, 0)}.items():
        table = Written(network.store, month).table("Reconciliation", "Money: lines to journal")
        assert [cells[-4:] for cells in table.values()] == [[Decimal(str(value)) for value in row]] * 4


def test_a_line_that_differs_from_its_invoice_is_found(network, netbill):
    network.run("2023-07")
    snapshot = network.store.snapshot()
    rows = snapshot.read(LINES).to_pylist()
    rows[0]["amount"] += 1
    forged = write_part(snapshot.folder, LINES, pa.Table.from_pylist(rows, LINES.schema), "2023-07")
    removed = [part.path for part in snapshot.parts(LINES)]
    network.store.commit(snapshot, "forgery", forged, removed=removed, conflicts=lambda _: False)
    finished = netbill("report", "2023-07", "--store", network.url)
    assert (finished.status, finished.out.splitlines()[0]) == (1, "Does not reconcile")
    assert "Invoices: $58.55 plus $5.86 GST on 3 lines, against $58.56" in finished.err
    with pytest.raises(NetbillError, match="does not reconcile, so it was not closed"):
        close(network.store, Month(2023, 7))


def test_an_invoice_that_was_not_delivered_is_urgent(network):
    draft = network.rate("2023-07")
    check(network.store, draft)
    issue(network.store, draft)
    pack = report(network.store, Month(2023, 7))
    assert (pack.verdict, pack.actions) == ("Does not reconcile", ("1 invoice not delivered",))


@pytest.mark.slow
def test_revenue_for_the_month_and_the_financial_year(network):
    network.load(csv("retailer,name,abn", "RETA,Retailer A,51824753556", "RETB,Retailer B,51824753556"))
    network.site(B, "011", "11", retailer="RETB")
    network.load(nem12(flat(A, "2023-08-01", "2023-08-31", 1)), nem13(read(B, JULY[0], "2023-07-21", 200)))
    for month in ("2023-07", "2023-08"):
        network.run(month)
        written = Written(network.store, month)
    # B's read is 582 + 102 + 1,289; its 11 and then 42 unbilled days are $10.85 and $41.43.
    assert list(written.last("Revenue", "August 2023").values()) == [
        *dollars(billed=106.51, adjusted=0, closing=41.43, opening=-10.85, revenue=137.09).values()
    ]
    assert written.last("Revenue", "2023-24 to date")["Revenue"] == Decimal("226.22")  # 58.55 + 106.51 + 19.73 + 41.43
    retailers = written.table("Revenue", "Billed by retailer")
    assert retailers["Retailer A"] == [1488, Decimal("106.51"), 2232, Decimal("165.06")]
    assert retailers["Retailer B"] == [0, 0, 200, Decimal("19.73")]
    assert written.last("Revenue", "Billed by tariff class") == dollars(Residential=184.79, Total=184.79)
    assert written.table("Revenue", "Billed by charge")["011 energy"][:3] == ["kWh", 1488, Decimal("95.92")]
    assert sum(Decimal(row["amount"]) for row in written.csv("billed.csv")) == Decimal("184.79")
    assert next(iter(written.table("Accrual", "How far off earlier accruals were"))) == datetime(2023, 7, 1)


def test_energy_charged_again_for_transmission_is_not_added_to_energy(tmp_path):
    (specs := tmp_path / "specs").mkdir()
    split = "{'8400': {fixed: {unit: $/day, duos: 1}, energy: {unit: c/kWh, duos: 6, tuos: 2}}}"
    (specs / "split.yaml").write_text(price_text("energex", "2023-24", split))
    network = Network(tmp_path, "energex", specs=specs)
    network.site(A, "8400", dlf="1.05")
    network.load(nem12(flat(A, *JULY, 0.5)))
    network.run("2023-07", allow_unofficial_prices=True)
    kinds = Written(network.store, "2023-07").table("Revenue", "Billed by kind of charge")
    assert kinds["Energy"][:3] == ["kWh", 744, Decimal("44.64")]  # at 6 c
    assert kinds["Energy, charged again"][:3] == ["kWh", Decimal("781.2"), Decimal("15.62")]  # 744 x 1.05, at 2 c


@pytest.mark.slow
def test_movement_is_split_by_cause_and_adds_up(network, tmp_path):
    (specs := tmp_path / "specs").mkdir()
    dearer = price_text("evoenergy", "2023-24", "{'011': {energy: {unit: c/kWh, total: 10}}}", from_="2023-09-01")
    (specs / "rise.yaml").write_text(dearer)
    open_store(network.url, specs=specs)
    network.site(B, "011", since="2023-09-01")
    network.load(
        nem12(flat(A, "2023-08-01", "2023-08-31", 0.5), *(flat(n, "2023-09-01", "2023-09-30", 1) for n in (A, B)))
    )
    add_sundry(network.store, "adjustment", A, date(2023, 9, 3), 500, "a missed fee")
    for month in ("2023-07", "2023-08", "2023-09"):
        network.run(month)
    network.load(nem12(flat(A, *JULY, 1, updated=LATER)))
    network.backfill("2023-09-20")
    written = Written(network.store, "2023-09")
    assert list(written.last("Movement", "From last month to this").values()) == [
        Decimal("58.55"),
        Decimal("-3.78"),  # days: 2 x 58.55 x -1/31
        Decimal("58.55"),  # one more customer
        Decimal("92.82"),  # volume: 1,440 more kWh x 6.446 c
        Decimal("102.36"),  # price: 2,880 kWh x (10 - 6.446) c
        Decimal("47.96"),  # July's rebill
        Decimal("5.00"),
        Decimal("361.46"),  # 2 x (8.73 + 1.52 + 144.00) + 47.96 + 5.00
    ]
    assert written.table("Adjustments", "By cause")["Meter data"] == [
        *dollars(cancelled=-47.96, rebilled=95.92, late=0, waived=0, net=47.96).values()
    ]


usage = st.fixed_dictionaries(
    {
        "charge": st.sampled_from("abc"),
        "per": st.sampled_from([None, "day", "month"]),
        "over": st.sampled_from([1, 30, 366]),
        **dict.fromkeys(("exposure", "amount"), st.integers(0, 10**9)),
    }
).map(lambda row: row | {"rate": ord(row["charge"])})
customers = st.fixed_dictionaries(dict.fromkeys(("sites", "days"), st.integers(1, 10**6)))


@given(st.lists(usage, max_size=4), st.lists(usage, max_size=4), st.none() | customers, st.none() | customers)
def test_effects_always_add_up_and_unchanged_rates_have_no_price_effect(before, after, was, now):
    effects = tariff_effects(before, after, was, now)
    assert sum(effects.values()) == sum(row["amount"] for row in after) - sum(row["amount"] for row in before)
    assert effects.get("Price", 0) == 0


@pytest.mark.slow
def test_waivers_are_reported_with_their_lines(network):
    network.run("2023-07")
    network.load(nem12(flat(A, *JULY, 1, updated=LATER)))
    network.backfill("2024-06-10")  # all of July is more than nine months back
    written = Written(network.store, "2024-06")
    assert written.last("Adjustments", "Waived under the back-billing limit")["This month"] == Decimal("47.96")
    assert [(row["nmi"], row["month"], row["amount"]) for row in written.csv("waivers.csv")] == [
        (A, "2023-07", "-47.96")
    ]
    assert (written.pack.verdict, written.pack.breaks) == ("This month has not been billed", ())


def test_a_ratchet_set_by_substituted_data_is_listed(network):
    network.site(B, "103")
    usual = {day: [10] * 48 for day in days(*JULY) if day.day != 5}
    peak = channel(B, "E1", {date(2023, 7, 5): [50] * 48}, quality="S")
    network.load(nem12(channel(B, "E1", usual), peak, flat(B, *JULY, 0, "Q1")))
    network.run("2023-07")
    written = Written(network.store, "2023-07")
    [row] = written.csv("ratchets.csv")
    assert (row["nmi"], row["quantity"], row["amount"]) == (B, "100.0000", "478.33")  # 100 x 31 x 15.430 c
    assert written.pack.actions == ("1 ratchet set by substituted data",)


def test_a_draft_that_awaits_approval_is_reported_and_commits_nothing(network):
    network.site(B, "011")
    network.load(nem12(flat(B, "2023-07-01", "2023-07-20", 0.5)))
    network.set(require_approval="true")
    network.run("2023-07")
    commits, written = network.store.snapshot().number, Written(network.store, "2023-07")
    assert (written.pack.verdict, written.pack.breaks) == ("Draft passed the gate, and awaits approval", ())
    assert written.table("Draft", "What issuing it would bill")["Total"] == [3, Decimal("58.55"), Decimal("5.86")]
    assert written.last("Revenue", "July 2023")["Revenue"] == Decimal("117.10")
    assert network.store.snapshot().number == commits
    network.load(nem12(flat(B, "2023-07-21", "2023-07-31", 0.5)))
    assert report(network.store, Month(2023, 7)).verdict.startswith("Draft is out of date")


def test_a_backfill_that_awaits_approval_is_reported_in_the_month_that_it_posts_to(network):
    network.run("2023-07")
    network.set(require_approval="true")
    network.load(nem12(flat(A, *JULY, 1, updated=LATER)))
    network.backfill("2023-08-20")
    for month, billed in {"2023-07": 0, "2023-08": Decimal("47.96")}.items():
        written = Written(network.store, month)
        assert (written.pack.verdict, written.pack.breaks) == ("Draft passed the gate, and awaits approval", ())
        assert written.last("Revenue", "2023-24 to date")["Adjustments to earlier bills"] == billed


def test_a_draft_that_failed_the_gate_says_so_first(network):
    network.site(B, "011")
    with pytest.raises(GateFailedError):
        network.run("2023-07", max_held=5)
    pack = report(network.store, Month(2023, 7))
    assert pack.verdict == "Draft failed the gate: it has not been issued"
    assert pack.actions[0] == "Failed: The share of newly held sites is within the limit"


def test_many_tasks_on_spark_write_the_pack_that_one_does(network, spark, monkeypatch):
    nmis = [f"70010001{n:02}" for n in range(12)]
    network.load(
        csv("nmi,from,to,retailer", *([nmi, JULY[0], "", "RETA"] for nmi in nmis[:8])),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", JULY[0], "", "011"] for nmi in nmis[:8])),
        nem12(*(flat(nmi, JULY[0], f"2023-07-{31 - n % 2}", n + 1) for n, nmi in enumerate(nmis))),
    )
    network.run("2023-07")
    with monkeypatch.context() as patched:
        patched.setattr(accrual, "_SITES_IN_TASK", 4)
        report(network.store, Month(2023, 7), spark)
    folder = network.folder / "store"
    spread = {path.name: path.read_bytes() for path in (folder / "reports/2023-07").iterdir()}
    written = Written(network.store, "2023-07")
    assert written.bytes() == spread
    assert (len(written.csv("holds.csv")), len(written.csv("unbillable-energy.csv"))) == (4, 4)
    assert not list(folder.glob("data/report_pieces/*"))


def test_the_pack_is_written_to_a_store_on_s3(network, s3_url):
    store = open_store(s3_url, network="evoenergy")
    load(store, [*network.folder.glob("file*.csv"), *network.write(nem12(flat(D, *JULY, 1)))])
    bill(store, Month(2023, 7), options=Options(issue_date=date(2023, 8, 5)))
    assert close(store, Month(2023, 7)).page == f"{s3_url}/reports/2023-07/pack.html"
    assert b"Closed and reconciled" in store.folder.read("reports/2023-07/pack.html")
    assert D.encode() in store.folder.read("reports/2023-07/unbillable-energy.csv")
