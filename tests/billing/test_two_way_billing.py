"""Two-way tariffs through the store: the gate, backfills, statements, the books, `explain`, `quote` and `reassign`.

A site uses 24 kWh a day at 10 c, and pays 50 c a day. Export costs 1 c/kWh, and earns 20 c in the evening.
"""

import json
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from netbill.billing.check import check
from netbill.billing.review.listing import review_items
from netbill.explain.explain import explain
from netbill.finance.accrual.accrue import accrue, stored_accrual
from netbill.ledger.reading import standing_holds
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE
from netbill.model.tables.standing import ASSIGNMENTS
from netbill.pricing.quote import quote
from netbill.reassignment.reassign import Request, reassign
from support.billing import Network, net
from support.forgery import Forgery
from support.meter_files import csv, flat, nem12, nem13, read
from support.packs import postings
from support.regulatory import figures
from support.two_way import assigned, export_read, solar, sunny, write_specs

pytestmark = pytest.mark.slow

A, B, C = "2001000001", "2001000002", "2001000003"
JULY, AUGUST = ("2025-07-01", "2025-07-31"), ("2025-08-01", "2025-08-31")
MONTH = Month(2025, 8)


def _held(network, month=MONTH):
    return {
        row["nmi"]: row["detail"] for row in standing_holds(network.store.snapshot(), month, EVERY_SITE).to_pylist()
    }


def _accrued(network):
    return sum(stored_accrual(accrue(network.store, MONTH), MONTH)["amount"].to_pylist())


def _exporters(folder, layout="nsw_qld"):
    """A has an export tariff, B export charges on its main tariff, and C an export register."""
    network = sunny(folder, layout, participant_id="SUNNYNET")
    network.site(A, "FLAT", since=AUGUST[0])
    network.site(B, "FORWARD", since=AUGUST[0], retailer="RETB")
    network.site(C, "ANYTIME", "11", since=AUGUST[0], retailer="RETB")
    network.load(
        assigned(A, "B1,2025-08-01,,X685"),
        nem12(flat(A, *AUGUST, 0.5), solar(A, *AUGUST, 10, 30), flat(B, *AUGUST, 0.5)),
        nem12(
            solar(B, "2025-08-01", "2025-08-10", 20, suffix="B2"), solar(B, "2025-08-11", "2025-08-31", 1, suffix="B2")
        ),
        nem13(read(C, "2025-08-01", "2025-08-21", 480), export_read(C, "2025-08-01", "2025-08-21", 420)),
    )
    return network


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    network = _exporters(tmp_path_factory.mktemp("issued"))
    network.run("2025-08")
    return network


def test_a_reward_bears_no_gst_and_can_outweigh_the_bill(issued):
    assert {line["charge"]: (line["amount"], line["gst"]) for line in issued.lines(nmi=A)} == {
        "fixed": (1550, 155),
        "energy": (7440, 744),
        "metering": (62, 6),
        "export_charge": (98, 10),  # 310 - 212.35 kWh
        "export_reward": (-18600, 0),  # 930 kWh
    }


def test_the_books_carry_a_negative_invoice(issued, netbill):
    # A: -94.50, with GST of 9.15. B: 15.50 + 74.40 + 1.10. C: 10 + 48 + 2.
    assert net(issued, "retailer") == {"RETA": -9450, "RETB": 15100}
    # A's DUOS is -95.12 and its metering 0.62, so its retailer is owed 85.35.
    assert sorted(postings(issued.store, retailer="RETA").values()) == [
        *map(Decimal, ("-85.35", "-9.15", "-0.62", "95.12"))
    ]
    assert "ready to close" in netbill("report", "2025-08", "--store", issued.url).out
    assert netbill("verify", "--store", issued.url).status == 0
    earned = figures(netbill, "2025-26", None, "--store", issued.url)
    assert [Decimal(value) for key, value in earned.cells.items() if key[1:] == ("duos", "billed")] == [
        Decimal("55.88")
    ]


@pytest.mark.parametrize("layout", ["nsw_qld", "vic_sa"])
def test_a_statement_shows_a_reward_as_a_negative_untaxed_line(tmp_path, layout):
    network = _exporters(tmp_path, layout)
    network.run("2025-08")
    (path,) = (Path(network.url) / "outbox" / "RETA").glob("NEM#*")
    records = path.read_text().splitlines()
    assert next(one for one in records if "Export reward" in one).endswith(",930,KWH,-0.20000,-186.00,0.00,N")
    assert ",-94.50,9.15,-85.35" in next(one for one in records if one.startswith("020"))


@pytest.mark.parametrize(
    ("nmi", "expected"),
    [
        (A, ["6.85 kWh x 31 days = 212.35 kWh is free, which leaves 97.65 kWh", "B1 on X685 from", "no GST"]),
        (B, ["ahead of the allowance on 2025-08-10: 200 kWh - 90 kWh for 10 days = 110 kWh", "B2 2025-08-01 to"]),
        (C, ["41 (meter M1): dial 0 on 2025-08-01 to 420", "11 kWh x 20 days = 220 kWh is free, which leaves 200 kWh"]),
    ],
)
def test_explain_works_the_allowance_from_the_meter_data(issued, nmi, expected):
    text = " ".join(explain(issued.store, nmi, MONTH).text().split())
    assert [phrase for phrase in expected if phrase not in text] == []


def test_the_accrual_estimates_unread_export(issued):
    # C's 11 days from 21 August: 5.50, 264 kWh at 10 c, and 11 x (21 - 11) kWh at 1 c
    assert _accrued(issued) == 550 + 2640 + 110


def test_simulate_reprices_export(issued, netbill):
    done = netbill("simulate", "2025-08", "--store", issued.url, "--move", "FORWARD=POOL", "--format", "json")
    assert done.status == 0, done.err
    # B's 221 kWh fit its pooled 279, so it saves $1.10.
    assert sum(Decimal(row["change"]) for row in json.loads(done.out)) == Decimal("-1.10")


@pytest.fixture(scope="module")
def drafted(tmp_path_factory):
    network = _exporters(tmp_path_factory.mktemp("drafted"))
    return network.store, network.rate("2025-08")


CHARGE = {"charge": "export_charge"}


@pytest.mark.parametrize(
    ("name", "nmi", "corrupt"),
    [
        ("charge_missing", A, lambda f: f.drop("lines", A, charge="export_reward")),
        ("charge_missing", B, lambda f: f.drop("lines", B, **CHARGE)),
        ("charge_missing", C, lambda f: f.drop("lines", C, **CHARGE)),
        ("export_wrong", A, lambda f: f.change("lines", A, CHARGE, quantity=lambda kwh: kwh + 1)),
        ("export_wrong", B, lambda f: f.change("lines", B, CHARGE, measured=lambda kwh: kwh + 1)),
        ("export_wrong", C, lambda f: f.change("lines", C, CHARGE, measured=4199999, quantity=1999999)),
        (
            "tax_treatment_wrong",
            A,
            lambda f: f.change("lines", A, {"charge": "export_reward"}, taxable=True, gst=-1860),
        ),
        ("days_unaccounted", A, lambda f: f.drop("accounts", A, suffix="B1")),
    ],
)
def test_the_checks_of_every_site_refuse_wrong_export(drafted, name, nmi, corrupt):
    forged = Forgery(*drafted)
    corrupt(forged)
    assert {one.name: one.sites for one in check(drafted[0], forged.commit()).failures}[name] == (nmi,)


def test_late_export_is_backfilled_to_a_clean_runs_result(tmp_path):
    def network_in(name):
        network = sunny(tmp_path / name)
        for nmi in A, B, C:
            network.site(nmi, "POOL")
        used = (flat(nmi, JULY[0], AUGUST[1], 0.5) for nmi in (A, B, C))
        network.load(nem12(*used, solar(B, *JULY, 20), solar(C, *JULY, 20)))
        return network

    # Nothing says that A exports. B's August is late, and C has stopped.
    late = [
        nem12(solar(A, JULY[0], AUGUST[1], 20), solar(B, *AUGUST, 19)),
        csv("nmi,from,to,retailer,export_channels", [C, AUGUST[0], "", "RETA", "none"]),
    ]
    network, clean = network_in("late"), network_in("clean")
    clean.load(*late)
    for month in "2025-07", "2025-08":
        network.run(month)
        clean.run(month)
    assert set(_held(network)) == {B, C}
    # Both are valued on their own consumption; and on July's export, 31 x (20 - 9) kWh.
    assert _accrued(network) == 2 * (1550 + 7440 + 341)
    network.load(*late)
    network.backfill("2025-09-20")
    assert net(network, "nmi", "month", "charge") == net(clean, "nmi", "month", "charge")
    assert net(network, "nmi", charge="export_charge") == {A: 682, B: 341 + 310, C: 341}


def test_export_that_turns_up_for_an_earlier_month_puts_a_later_one_in_doubt(tmp_path):
    network = sunny(tmp_path)
    network.site(A, "POOL")
    network.load(nem12(flat(A, JULY[0], AUGUST[1], 0.5)))
    network.run("2025-07")
    network.run("2025-08")
    network.load(nem12(solar(A, *JULY, 20)))
    network.backfill("2025-09-20")
    assert _held(network)[A].startswith("B1 has no data on 31 day(s) from 2025-08-01")


def test_a_waiver_takes_the_gst_treatment_of_the_lines_that_rose_more(tmp_path):
    network = sunny(tmp_path)
    network.site(A, "FLAT")
    network.load(assigned(A, "B1,2025-08-01,,X685"), nem12(flat(A, *AUGUST, 0.5), solar(A, *AUGUST, 10, 30)))
    network.run("2025-08")
    later = {"updated": "20260801000000"}
    network.load(nem12(flat(A, *AUGUST, 0.55, **later), solar(A, *AUGUST, 40, 28, **later)))
    network.backfill("2026-08-05")
    # Energy rose by $7.44 and the export charge by $9.30, with GST; the untaxed reward fell by $12.40.
    assert [(line["amount"], line["gst"]) for line in network.lines(kind="waiver")] == [(-2914, -291)]


def test_implausible_export_holds_the_site_and_stray_export_is_listed_for_review(tmp_path):
    network = sunny(tmp_path)
    network.site(A, "FLAT", since=AUGUST[0])
    network.site(B, "FLAT", since=AUGUST[0])
    network.site(C, "ANYTIME", "11", since=AUGUST[0])
    network.load(
        assigned(A, "B1,2025-08-01,,X685"),
        nem12(flat(A, *AUGUST, 0.5), solar(A, *AUGUST, 1, 3000), flat(B, *AUGUST, 0.5), solar(B, *AUGUST, 5)),
        nem13(read(C, "2025-08-01", "2025-08-21", 480), export_read(C, "2025-08-01", "2025-08-21", 420_000)),
    )
    network.run("2025-08")
    held = _held(network)
    assert "6,000 kW of export, above its limit" in held[A] and "875 kW of export, above its limit" in held[C]
    found = review_items(network.store.snapshot(), MONTH).to_pylist()
    assert [(row["nmi"], row["reason"]) for row in found] == [(B, "no_export_tariff")]


def test_reassign_starts_changes_and_refuses_export_tariffs(tmp_path):
    network = sunny(tmp_path)
    network.site(A, "FLAT")

    def ask(tariff, day, suffix=None):
        (decision,) = reassign(network.store, [Request(A, tariff, date(2025, 8, day), suffix=suffix)]).decisions
        return decision.details[0] if decision.outcome == "refused" else decision.suffixes

    assert ask("X685", 1).endswith("give the suffix of its export channel, such as B1")
    assert ask("X685", 1, "E1") == "it is an export tariff, and E1 is a consumption channel"
    assert [ask("X685", 5, "B1"), ask("X750", 10), ask("POOL", 20)] == [("B1",), ("B1",), ("E1",)]
    assert ask("POOL", 12, "B1") == "it is not an export tariff, and B1 is an export channel"
    rows = network.store.snapshot().read(ASSIGNMENTS).to_pylist()
    assert [(row["from"].day, row["tariff"]) for row in rows if row["suffix"] == "B1"] == [(5, "X685"), (10, "X750")]


def test_quote_prices_export_alone_and_beside_a_main_tariff(tmp_path, netbill):
    specs, file = write_specs(tmp_path), tmp_path / "home.csv"
    file.write_text(nem12(flat(A, *AUGUST, 0.5), solar(A, *AUGUST, 10, 2), solar(A, *AUGUST, 10, suffix="B2")))
    found = quote(file, "sunny", ["POOL", "flat+x685", "X685", "FLAT"], specs=specs)
    assert {row["tariff"]: str(row["amount"]) for row in found.ranking.to_pylist()} == {
        "FLAT": "89.90",
        "POOL": "93.31",  # and 31 x (20 - 9) kWh
        "X685": "-7.70",  # 0.62, 620 - 212.35 kWh at 1 c, and 62 at -20 c
        "FLAT+X685": "82.20",
    }
    refused = netbill("quote", str(file), "--network", "sunny", "--specs", str(specs), "--tariff", "FLAT+POOL")
    assert refused.status == 2 and "joins a main tariff to one export tariff" in refused.err


def test_an_ordinary_or_unknown_tariff_on_b1_is_left_out_where_there_are_no_export_tariffs(tmp_path):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(assigned(A, "B1,2023-07-01,,010", "B2,2023-07-01,,201"))
    assert network.store.snapshot().read(ASSIGNMENTS)["suffix"].to_pylist() == ["E1"]
