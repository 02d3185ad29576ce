"""Billing a gap on like days, by decision. Tariff 010 is 6.446 c/kWh, and July 2023 begins on a Saturday."""

import csv as csv_module
import io
import os
import random
from pathlib import Path

import pytest

from netbill.billing.check import check
from netbill.billing.directions import hold, release
from netbill.model.errors import NetbillError
from netbill.model.facts import DirectionFacts
from netbill.model.periods import Month, today
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import SITES
from support.billing import A, B, Network, july, net
from support.demand_network import demand_network, power
from support.forgery import Forgery
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.site_days import accrued, holds
from support.untidy import untidy_network

JULY, AUGUST = Month(2023, 7), Month(2023, 8)
LATER = "20240201000000"


def by_date(nmi, first, last, **record):
    """Each half-hour is a hundredth of the day of the month, so a day is 0.48 kWh times its number."""
    return channel(nmi, "E1", {day: [day.day / 100] * 48 for day in days(first, last)}, **record)


def estimate(network, *nmis, month=JULY, **options):
    return release(network.store, nmis or [A], month, "Provider outage", estimate=True, **options)


def live(network, month="2023-07", **equal):
    lines = network.lines(month=month, **equal)
    cancelled = {line["cancels"] for line in lines}
    return [line for line in lines if not line["cancels"] and line["line"] not in cancelled]


def kwh(network, month="2023-07"):
    return sum(line["metered"] for line in live(network, month, nmi=A)) / 10_000


def figure(network, charge, month="2023-07"):
    (line,) = live(network, month, charge=charge)
    return line["quantity"] / 10_000


@pytest.fixture
def short(tmp_path):
    """A lacks 29 to 31 July. Its first 28 days are 0.48 x 406 = 194.88 kWh."""
    network = Network(tmp_path)
    for nmi in (A, B):
        network.site(nmi, "010")
    network.load(nem12(by_date(A, "2023-07-01", "2023-07-28")), july(B, 0.5))
    return network


def test_a_gap_is_billed_on_the_nearest_same_weekday_and_trued_up_exactly(short, tmp_path):
    short.run("2023-07")
    assert list(holds(short, "2023-07")) == [(A, "missing_data")]
    expected = accrued(short, "2023-07")["held"]
    assert estimate(short).estimated == [A]
    short.backfill("2023-08-10")
    # 22, 23 and 24 July stand in: 194.88 + 0.48 x 69 = 228 kWh, at 6.446 c = $14.70
    (energy,) = live(short, nmi=A, charge_kind="energy")
    assert (energy["quantity"], energy["amount"], energy["quality"]) == (228_0000, 1470, "X")
    assert {line["quality"] for line in live(short, nmi=A, charge_kind="fixed")} == {"A"}
    assert net(short, "nmi")[A] == expected

    short.load(nem12(by_date(A, "2023-07-29", "2023-07-29")))
    short.backfill("2023-08-11")
    assert kwh(short) == 231.36  # 194.88 + 0.48 x (29 + 23 + 24)
    short.load(nem12(by_date(A, "2023-07-30", "2023-07-31")))
    short.backfill("2023-08-12")
    (energy,) = live(short, nmi=A, charge_kind="energy")
    assert (energy["quantity"], energy["amount"], energy["quality"]) == (238_0800, 1535, "A")  # 0.48 x 496


def test_real_days_that_equal_the_estimate_still_replace_its_mark(tmp_path):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-28", 0.5)))
    estimate(network)
    network.run("2023-07")
    network.load(july(A, 0.5))
    (note,) = network.backfill("2023-08-12").invoices
    assert (note.lines, note.amount) == (2, 0)
    assert {line["quality"] for line in live(network)} == {"A"}


def test_a_whole_missing_month_takes_the_month_before_and_follows_its_revision(tmp_path):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(july(A, 0.5))
    network.run("2023-07")
    estimate(network, month=AUGUST)
    network.run("2023-08")
    assert kwh(network, "2023-08") == 744  # 31 days of 24 kWh
    network.load(nem12(flat(A, "2023-07-31", "2023-07-31", 1, updated=LATER)))
    network.backfill("2023-09-12")
    assert kwh(network, "2023-08") == 840  # August's four Mondays are now 48 kWh


def test_a_public_holiday_is_like_a_sunday_and_never_like_a_weekday(tmp_path):
    network = Network(tmp_path)
    network.site(A, "010", since="2024-01-01")
    # Australia Day is Friday the 26th, and New Year's Day is a Monday.
    network.load(nem12(*(by_date(A, f"2024-01-{a:02}", f"2024-01-{b}") for a, b in [(1, "07"), (9, 25), (27, 31)])))
    estimate(network, month=Month(2024, 1))
    network.run("2024-01")
    assert kwh(network, "2024-01") == 242.4  # 0.48 x (496 - 8 - 26 + Monday the 15th + Sunday the 28th)


def test_a_null_day_is_estimated_and_a_providers_estimate_is_preferred_to_ours(short):
    short.load(
        nem12(flat(A, "2023-07-29", "2023-07-29", 0, quality="N"), flat(A, "2023-07-30", "2023-07-30", 1, quality="E"))
    )
    released = estimate(short)
    assert (released.estimated, released.accepted, released.still_held) == ([A], [A], [])
    short.run("2023-07")
    assert kwh(short) == 264.96  # 194.88 + 48 + 0.48 x (22 + 24)


def test_the_decision_covers_only_the_days_that_were_missing_then(short):
    estimate(short)
    short.load(nem12(flat(A, "2023-07-10", "2023-07-10", 0, quality="N", updated=LATER)))
    short.run("2023-07")
    assert list(holds(short, "2023-07")) == [(A, "estimated_data")]


def test_no_energy_is_estimated_for_days_that_turn_out_to_be_de_energised(short):
    estimate(short)
    short.run("2023-07")
    short.load(csv("nmi,from,to,retailer,status", [A, "2023-07-30", "", "RETA", "D"]))
    verdict = short.backfill("2023-08-12").verdict
    assert kwh(short) == 205.44  # 194.88 + 0.48 x 22
    assert sum(verdict.totals["2023-07"]["energy"]["excluded"].values()) == 0


def test_a_de_energised_day_is_no_like_day(tmp_path):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(csv("nmi,from,to,retailer,status", [A, "2023-07-01", "2023-07-17", "RETA", "D"]))
    network.load(nem12(flat(A, "2023-07-01", "2023-07-17", 0), flat(A, "2023-07-18", "2023-07-20", 1)))
    network.run("2023-07")
    expected = accrued(network, "2023-07")["held"]
    estimate(network)
    network.backfill("2023-08-10")
    assert kwh(network) == 672  # 14 active days of 48 kWh
    assert net(network, "nmi")[A] == expected


def test_a_later_read_of_the_estimated_days_takes_their_place(short):
    estimate(short)
    short.run("2023-07")
    short.load(nem13(read(A, "2023-07-29", "2023-08-20", 300, "E1")))
    short.run("2023-08")
    assert (kwh(short), kwh(short, "2023-08")) == (194.88, 300)
    assert {line["quality"] for line in live(short)} == {"A"}


def test_a_providers_estimate_that_comes_after_the_decision_holds_nobody(short):
    estimate(short)
    short.load(nem12(flat(A, "2023-07-29", "2023-07-31", 9, quality="E")))
    short.run("2023-07")
    assert kwh(short) == 228  # as with no data


def test_an_estimated_day_holds_no_later_look_back_for_a_channel_that_was_not_needed_then(tmp_path):
    network = demand_network(tmp_path)
    network.site(A, "TOP")
    network.load(csv("nmi,suffix,from,to,tariff", [A, "E1", "2023-08-01", "", "BYKW"]))
    for first, last in ("2023-07-01", "2023-07-28"), ("2023-08-01", "2023-08-31"):
        network.load(nem12(power(A, first, last, 4), power(A, first, last, 3, suffix="Q1")))
    estimate(network)
    network.run("2023-07")
    assert network.run("2023-08").verdict.warnings == []
    assert figure(network, "rolling", "2023-08") == 5  # 3, 4, 5


def test_the_data_is_still_asked_for_and_the_bill_listed_until_it_comes(short, netbill, tmp_path):
    def listed():
        return netbill("export", "review", "--reason", "estimated_bill", "--store", short.url).out.splitlines()[1:]

    estimate(short)
    short.run("2023-07")
    ready = netbill("ready", "2023-07", "--requests", tmp_path / "requests", "--store", short.url)
    assert "1 site on an estimate" in ready.out
    (requests,) = (tmp_path / "requests").iterdir()
    assert ",E1,provide,2023-07-29,2023-07-31," in requests.read_text()
    assert [row[:33] for row in listed()] == [f"2023-07,{A},estimated_bill"]
    short.load(nem12(by_date(A, "2023-07-29", "2023-07-31")))
    short.rate("2023-07")
    assert listed() == []


def test_holding_a_site_withdraws_the_estimate(short):
    estimate(short)
    hold(short.store, [A], JULY, "The retailer objects")
    assert [row["reason"] for row in release(short.store, [A], JULY, "Done").still_held] == ["missing_data"]


def test_an_implausible_like_day_still_holds_the_site(tmp_path):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(july(A, 900))  # 1,800 kW at a house
    assert [row["reason"] for row in estimate(network, month=AUGUST).still_held] == ["implausible_data"]
    assert release(network.store, [A], AUGUST, "It is right").still_held == []


def test_what_cannot_be_estimated_is_refused_and_nothing_is_recorded(short):
    bare, basic = "7001000003", "7001000004"
    short.site(bare, "010")
    short.site(basic, "010", "11")
    short.load(nem13(read(basic, "2023-04-01", "2023-07-02", 90), read(basic, "2023-07-09", "2023-07-20", 9)))
    with pytest.raises(NetbillError) as refusal:
        estimate(short, A, B, bare, basic)
    complete, no_data, on_reads = str(refusal.value).splitlines()
    assert complete == f"{B} in 2023-07 has no missing interval days to estimate"
    assert no_data.startswith(f"{bare} in 2023-07 cannot be estimated from its own interval data")
    assert "is covered by no read" in on_reads
    with pytest.raises(NetbillError, match="cannot be released: E1 has no data"):
        release(short.store, [A], JULY, "Not by default")
    with pytest.raises(NetbillError, match="is not over"):
        estimate(short, month=Month.of(today()))
    assert estimate(short, dry_run=True).estimated == [A]
    assert short.store.snapshot().facts(DirectionFacts) == []

    released = estimate(short, A, B, bare, skip_refused=True)
    assert (released.estimated, sorted(released.refused)) == ([A], [B, bare])
    (facts,) = short.store.snapshot().facts(DirectionFacts)
    assert (facts["estimated"], facts["reason"]) == ([A], "Provider outage")


@pytest.mark.parametrize(
    ("tariff", "charge", "expected"),
    [
        ("TOP", "top", 15),  # (30 + 10 + 10 + 10) / 4, where a second 30 would give 20
        ("EXCESS", "excess", 62),  # 21.5 + 27 x 1.5: no copied day adds to it
        ("MEAN", "mean", 10),  # not diluted by Monday the 31st
        ("KW12", "rolling_kw", 30),
    ],
)
def test_an_estimate_sets_no_peak(tmp_path, tariff, charge, expected):
    network = demand_network(tmp_path)
    network.site(A, tariff)
    network.load(nem12(power(A, "2023-07-01", "2023-07-28", 10, {"07-24 18:00": 30})))
    estimate(network)
    assert network.run("2023-07").verdict.warnings == []
    assert figure(network, charge) == expected
    assert {line["quality"] for line in live(network)} == {"X"}


def test_a_copied_peak_neither_moves_to_the_next_retailer_nor_prolongs_a_ratchet(tmp_path):
    network = demand_network(tmp_path)
    network.site(A, "BYKW")
    network.load(csv("nmi,from,to,retailer", [A, "2023-07-27", "", "RETB"]))
    network.load(
        nem12(
            power(A, "2023-07-01", "2023-07-28", 4, {"07-24 18:00": 40}),
            power(A, "2023-07-01", "2023-07-28", 3, suffix="Q1"),
        )
    )
    estimate(network)
    network.run("2023-07")
    assert [line["quantity"] for line in live(network, retailer="RETB", charge="monthly")] == [5_0000]  # 3, 4, 5

    (tmp_path / "ratchet").mkdir()
    network = demand_network(tmp_path / "ratchet")
    network.site(A, "KW12")
    network.load(
        nem12(power(A, "2023-07-01", "2023-07-31", 10, {"07-31 18:00": 30}), power(A, "2023-09-01", "2023-09-30", 12))
    )
    estimate(network, month=AUGUST)
    for month in "2023-07", "2023-08", "2023-09":
        network.run(month)
    assert [figure(network, "rolling_kw", month) for month in ("2023-08", "2023-09")] == [30, 12]
    network.load(nem12(power(A, "2023-08-01", "2023-08-31", 50)))
    network.backfill("2023-10-12")
    assert [figure(network, "rolling_kw", month) for month in ("2023-08", "2023-09")] == [50, 50]


@pytest.mark.parametrize("tariff", ["TOP", "KW12"])
def test_a_demand_with_no_real_day_is_never_billed_as_zero(tmp_path, tariff):
    network = demand_network(tmp_path)
    network.site(A, tariff, since="2023-09-01")
    network.load(nem12(power(A, "2023-07-01", "2023-07-31", 10)))
    with pytest.raises(NetbillError, match="an estimate never sets a peak"):
        estimate(network, month=Month(2023, 9))


def test_the_retailer_the_analyst_and_finance_are_each_told(short, netbill):
    def said(*arguments):
        result = netbill(*arguments, "--store", short.url)
        assert result.status == 0, result.err
        return result.out

    assert A in said("release", A, "2023-07", "--estimate", "--reason", "<Outage>", "--user", "analyst")
    short.run("2023-07")
    lines = csv_module.DictReader(io.StringIO(said("export", "lines")))
    assert [(line["nmi"], line["unit"]) for line in lines if line["basis"] == "estimated"] == [(A, "kWh")]
    explained = said("explain", A, "2023-07")
    assert "no data on 2023-07-29 to 2023-07-31: estimated from like days. Decided by analyst: <Outage>" in explained
    assert "E1 Mon 2023-07-31 is estimated as Mon 2023-07-24, 11.52 kWh: " in explained
    said("deliver")
    files = {
        path.suffix + str("invoice" in path.name): path.read_text() for path in Path(short.url).glob("outbox/RETA/*")
    }
    (marked,) = (record for record in files[".csvFalse"].splitlines() if "Estimated" in record)
    assert (A in marked, ",E,Estimated: " in marked) == (True, True)
    assert "1 line, of $14.70 before GST, is estimated" in files[".htmlTrue"]
    said("report", "2023-07")
    (page,) = Path(short.url).glob("reports/**/*.html")
    assert "Billed on our own estimate" in page.read_text()
    said("verify")


def test_the_gate_stops_an_estimate_that_is_not_marked_or_not_the_like_days(short):
    estimate(short)
    draft = short.rate("2023-07")
    unmarked = Forgery(short.store, draft)
    unmarked.change("lines", A, {"quality": "X"}, quality="A")
    assert [f.name for f in check(short.store, unmarked.commit()).failures] == ["days_billed_without_data"]
    other_days = Forgery(short.store, draft)
    other_days.change("lines", A, {"quality": "X"}, quantity=228_0100, metered=228_0100, measured=228_0100)
    other_days.change("accounts", A, {}, energy=228_0100)
    assert {"energy_misplaced", "lines_differ"} <= {f.name for f in check(short.store, other_days.commit()).failures}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("PROPERTY_SEEDS", 1))))
@pytest.mark.parametrize(
    ("name", "month", "settings"),
    [("powercor", "2023-10", {"segment_demand": "month"}), ("ergon", "2024-02", {"reactive": "greater"})],
)
def test_the_second_calculation_agrees_on_estimates_under_every_tariff(tmp_path, name, month, settings, seed):
    network = untidy_network(tmp_path, name, month, settings, seed, rounds=2)
    rng, snapshot = random.Random(seed), network.store.snapshot()
    sent = snapshot.read(INTERVAL_DAYS, month=month, columns=["nmi", "suffix", "date"]).to_pylist()
    outages = {
        nmi: (rng.randrange(1, 30), rng.choice([1, 3, 12]), rng.choice(["EQKB", "EQKB", "E", "Q", "B"]))
        for nmi in sorted({row["nmi"] for row in sent})
    }
    lost = [
        row
        for row in sent
        for first, length, letters in [outages[row["nmi"]]]
        if 0 <= row["date"].day - first < length and row["suffix"][0] in letters
    ]
    network.load(
        nem12(
            *(
                flat(row["nmi"], row["date"], row["date"], 0, row["suffix"], quality="N", updated="20300101000000")
                for row in lost
            )
        )
    )
    listed = sorted(set(snapshot.read(SITES)["nmi"].to_pylist()))
    released = estimate(network, *listed, month=Month.parse(month), skip_refused=True)
    verdict = network.run(month, allow_unofficial_prices=True).verdict
    assert (verdict.passed, verdict.warnings) == (True, [])
    marked = {line["nmi"] for line in network.lines(quality="X")}
    assert len(marked) > len(outages) // 5  # some outages are on channels that no charge reads
    assert marked <= set(released.estimated)
