import csv as csv_module
import io
from collections import Counter

import pytest

from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.pricing import simulate as simulating
from netbill.pricing.simulate import Scenario, simulate
from netbill.pricing.simulate_impacts import Simulation, tables_of
from support.every_charge import PRICES, acme
from support.meter_files import csv, flat, nem12

JULY = ("2023-07-01", "2023-07-31")
# The daily charge falls from 50c to 10c, and a kWh rises from 10c to 12c.
NEXT_YEAR = (
    PRICES.replace("2024-06", "2025-06").replace("2023-24", "2024-25").replace("2023-07", "2024-07")
    .replace("duos: 50", "duos: 10").replace("duos: 7", "duos: 9")
)  # fmt: skip


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    """In July, SMALL uses 148.8 kWh, MIDDLE 744 and BIG 1,488. GAP lacks a day."""
    network = acme(tmp_path_factory.mktemp("simulate"))
    use = {"SMALL": 0.1, "MIDDLE": 0.5, "BIG": 1}
    network.load(
        csv("nmi,from,to,retailer", *(f"{nmi},2023-07-01,,RETA" for nmi in [*use, "GAP"])),
        csv("nmi,suffix,from,to,tariff", *(f"{nmi},E1,2023-07-01,,FLAT" for nmi in [*use, "GAP"])),
        nem12(*(flat(nmi, "2023-07-01", "2023-08-31", kwh) for nmi, kwh in use.items())),
        nem12(flat("GAP", "2023-07-02", "2023-08-31", 1)),
    )
    network.run("2023-07")
    (network.folder / "next").mkdir()
    (network.folder / "next" / "next.yaml").write_text(NEXT_YEAR)
    return network


@pytest.fixture
def run(netbill, network):
    def simulated(options):
        words = options.replace("NEXT", "--specs {} --prices 2024-25").split()
        return netbill("simulate", *(word.format(network.folder / "next") for word in words), "--store", network.url)

    return simulated


def rows(done, *columns):
    return [tuple(row[name] for name in columns) for row in csv_module.DictReader(io.StringIO(done.out))]


def test_revenue_by_tariff_under_next_years_prices(run, network):
    files = set((network.folder / "store").rglob("*"))
    done = run("2023-07 NEXT --format csv")
    # 2,380.8 kWh: 3 x 15.50 + 238.08 before, and 3 x 3.10 + 17.86 + 89.28 + 178.56 after
    assert rows(done, "tariff", "sites_after", "before", "after", "percent") == [
        ("FLAT", "3", "284.58", "295.00", "3.7")
    ]
    assert sum(line["amount"] for line in network.lines()) == 28458
    assert "1 pay less, 2 more and 0 the same" in done.err
    assert set((network.folder / "store").rglob("*")) == files


def test_the_spread_of_impacts(run):
    # SMALL 30.38 to 20.96, MIDDLE 89.90 to 92.38, BIG 164.30 to 181.66
    sites = [("SMALL", "-9.42", "-31.0"), ("MIDDLE", "2.48", "2.8"), ("BIG", "17.36", "10.6")]
    assert rows(run("2023-07 NEXT --show sites --format csv"), "nmi", "change", "percent") == sites
    bands = rows(run("2023-07 NEXT --show bands --format csv"), "band", "sites")
    assert [band for band, count in bands if count == "1"] == [
        "fall of over 20%",
        "rise of up to 5%",
        "rise of 10% to 20%",
    ]
    percentiles = rows(run("2023-07 NEXT --show percentiles --format csv"), "percentile", "change", "percent")
    assert {("25", "-9.42", "-31.0"), ("50", "2.48", "2.8"), ("75", "17.40", "10.6")} <= set(percentiles)


def test_a_site_month_that_either_case_cannot_price_is_left_out_of_both(run, tmp_path):
    (tmp_path / "moves.csv").write_text(csv("nmi,suffix,from,to,tariff", "BIG,E1,2023-08-01,,RATCHET"))
    done = run("2023-07..2023-08 --assignments moves.csv --format csv --out sites")
    # July without GAP, and August without BIG, whose use is the same
    assert rows(done, "tariff", "sites_before", "before", "after") == [("FLAT", "4", "569.16", "569.16")]
    assert "2 sites could not be priced" in done.err
    listed = rows(run("2023-07..2023-08 --assignments moves.csv --show unpriced --format csv"), "nmi", "case", "reason")
    no_kva = [("BIG", "after", reason) for reason in ("missing_history", "missing_reactive")]  # it has no Q1
    assert listed == [("GAP", "before", "missing_data"), *no_kva]
    assert "BIG,164.30,164.30,0.00" in (tmp_path / "sites" / "impacts-0000.csv").read_text()
    assert "BIG,2023-08,after,missing_reactive" in (tmp_path / "sites" / "unpriced-0000.csv").read_text()
    assert "not empty" in run("2023-07 NEXT --out sites").err


def test_moving_a_tariff_moves_its_revenue(run):
    done = run("2023-07 --move flat=BLOCK --format csv")
    expected = [("BLOCK", "0", "0.00", "3", "331.08"), ("FLAT", "3", "284.58", "0", "0.00")]  # 3 x 31.00 + 238.08
    assert rows(done, "tariff", "sites_before", "before", "sites_after", "after") == expected


def test_a_file_moves_a_site_for_its_dates_only(run, tmp_path):
    (tmp_path / "moves.csv").write_text(csv("nmi,suffix,from,to,tariff", "MIDDLE,E1,2023-07-22,,BLOCK"))
    done = run("2023-07 --assignments moves.csv --show sites --format csv")
    assert rows(done, "nmi", "change") == [("MIDDLE", "5.00")]  # 10 days at $1 in place of 50c


def test_the_table_shows_everything(run):
    out = run("2023-07 NEXT").out
    assert all(words in out for words in ("total", "295.00", "fall of over 20%", "SMALL", "missing_data"))


def test_many_tasks_on_spark_agree_with_one_loop(network, spark, monkeypatch):
    arguments = network.store, Month.parse_range("2023-07..2023-08"), Scenario("2024-25", network.folder / "next")
    alone = simulate(*arguments)
    monkeypatch.setattr(simulating, "_plan", lambda *_: (Scope.split(4), False))
    assert simulate(*arguments, spark) == alone


def test_adding_results_keeps_credits():
    credit = Simulation(tariffs=Counter({("BATTERY", "after"): -500}))
    assert str(tables_of(credit + credit)["revenue"].rows[0]["after"]) == "-10.00"


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("2023-07", 2, "say what to change"),
        ("2023-07 --prices 2024-25", 1, "no prices for '2024-25'"),
        ("2023-07 --move FLAT=NONE", 1, "no tariff 'NONE'"),
        ("2023-07 --move FLAT=RATCHET", 1, "no site could be priced"),
        ("2023-07 --set hold_qualty=N", 2, "did you mean hold_quality?"),
        ("2023-07 --assignments absent.csv", 1, "absent.csv: No such file"),
        ("2020-01 NEXT", 1, "nothing to bill"),
        ("2023-07 --specs {}", 0, "add --prices YEAR"),
    ],
)
def test_a_request_that_shows_nothing_says_so(run, options, status, words):
    done = run(options)
    assert done.status == status
    assert words in done.err


def test_a_move_that_reaches_no_site_is_named(run):
    err = run("2023-07 --move TOU=BLOCK --move FLAT=TOU").err
    assert ("is on TOU, so moving it changes nothing" in err, "is on FLAT" in err) == (True, False)
