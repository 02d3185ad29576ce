"""`export holds`: its columns, filters and order."""

import json
import pickle
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbill.billing.directions import hold
from netbill.billing.options import Options
from netbill.billing.rate import rate
from netbill.casework.queue import holds as holds_module
from netbill.casework.queue.deadlines import last_in_limit
from netbill.casework.queue.holds import hold_queue
from netbill.engine import Engine
from netbill.model.periods import Month, day_date, day_number, months_before
from netbill.model.sites import Scope
from netbill.upkeep.reclaim import reclaim
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read
from support.packs import Written
from support.queues import JULY_BILL, A, Analyst, B, C, D, E, F, connect, days_to, held_july

JULY = Month(2023, 7)
# $13.80 of fixed charges, with 2,976 kWh x 6.446 c = $191.83, and with 4,464 kWh x 6.446 c = $287.75.
DOUBLE, TRIPLE = "205.63", "301.55"


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    network = held_july(tmp_path_factory.mktemp("issued"))
    network.run("2023-07", "2023-08-05")
    return network


@pytest.fixture
def reader(netbill, issued):
    return Analyst(netbill, issued)


@pytest.fixture
def analyst(netbill, tmp_path):
    return Analyst(netbill, Network(tmp_path))


def test_a_hold_names_its_parties_age_worth_and_deadline(reader):
    lines = reader.does("export", "holds", "--nmi", B, "--as-at", "2023-08-15").splitlines()
    assert lines == [
        "month,nmi,reason,detail,retailer,tariff,provider,age,estimate,days_left,owner,note,status",
        f"2023-07,{B},missing_data,E1 has no data on 3 day(s) from 2023-07-29 to 2023-07-31; load NEM12 data for them,"
        # 1 July is within nine months until 1 April: 16 + 30 + 31 + 30 + 31 + 31 + 29 + 31 + 1 days from 15 August.
        f"RETA,010,NORTH,10,{JULY_BILL},230,,,held",
    ]


def test_an_estimate_is_on_one_row_of_a_site_and_is_never_zero(reader):
    assert reader.holds(columns="nmi,reason,estimate") == [
        (B, "missing_data", JULY_BILL),
        (C, "estimated_data", DOUBLE),
        (D, "estimated_data", TRIPLE),
        (D, "missing_data", ""),
        (E, "unknown_tariff", ""),
    ]
    assert reader.holds("--held-for", "missing_data", columns="estimate") == [JULY_BILL, TRIPLE]
    (unpriced,) = json.loads(reader.does("export", "holds", "--nmi", E, "--format", "json"))
    assert (unpriced["estimate"], unpriced["days_left"], unpriced["owner"]) == (None, None, None)


@pytest.mark.parametrize(
    ("arguments", "nmis"),
    [
        ("--retailer retb", [C, D, D]),
        ("--retailer RETA --retailer RETB --provider north", [B, D, D]),
        ("--tariff 999", [E]),
        ("--reason estimated_data", [C, D]),
        ("--min-estimate 205.63", [C, D, D]),
        ("--min-estimate 205.64", [D, D]),
        ("--min-age 10", [B, C, D, D, E]),
        ("--min-age 11", []),
        ("--max-days-left 230", [B, C, D, D]),
        ("--max-days-left 229", []),
        ("--month 2023-08", []),
        ("--sort estimate", [D, D, C, B, E]),
        ("--sort estimate --reverse", [B, C, D, D, E]),
        ("--sort estimate --limit 2", [D, D, C]),
        ("--sort provider", [B, D, D, C, E]),
    ],
)
def test_holds_are_filtered_and_sorted(reader, arguments, nmis):
    assert reader.holds("--as-at", "2023-08-15", *arguments.split()) == nmis


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("export holds --held-for missing", "'missing' is not the reason of a hold; use one of missing_data"),
        ("export holds --min-estimate 1e3", "'1e3' is not dollars"),
        ("export review --min-age 3", "only holds have an age"),
        ("export review --sort age", "no age to sort by"),
        ("export lines --retailer RETA", "go with `export holds` and `export review`"),
    ],
)
def test_a_filter_that_could_never_match_is_refused(reader, arguments, cause):
    done = reader(*arguments.split())
    assert (done.status, done.out, cause in done.err) == (2, "", True)


def test_the_plain_listing_gives_the_rows_their_total_and_totals_by_a_column(reader):
    done = reader("queue")
    assert len(done.out.splitlines()) == 6
    assert done.err == "4 site-months, worth about $616.90, besides 1 with no estimate\n"  # 109.72 + 205.63 + 301.55
    totals = reader.sees("queue", "--by", "provider", columns="provider,site_months,estimate,no_estimate")
    assert totals == [("NORTH", "2", "411.27", "0"), ("SOUTH", "2", DOUBLE, "1")]


def test_the_queue_is_the_same_when_its_work_is_divided_and_sent_to_workers(tmp_path, monkeypatch):
    class Sending(Engine):
        def map(self, task, items, label, *, small=False):
            return super().map(*pickle.loads(pickle.dumps((task, items))), label)

    (network := held_july(tmp_path)).rate("2023-07")
    whole = hold_queue(network.store.snapshot())
    monkeypatch.setattr(holds_module, "tasks_for", lambda _: (Scope.split(8), False))
    assert (whole.num_rows, hold_queue(network.store.snapshot(), engine=Sending()).equals(whole)) == (5, True)


@pytest.mark.slow
def test_a_draft_is_priced_as_its_accrual_will_be_and_the_pack_then_agrees(netbill, tmp_path):
    analyst = Analyst(netbill, network := held_july(tmp_path))
    # F's E2 has no data to copy, so it takes the tariff's average, which the implausible site must not raise.
    absurd = "7002000001"
    connect(network, (F, "RETA", "010"), (absurd, "RETA", "010"))
    network.load(csv("nmi,suffix,from,to,tariff", f"{F},E2,2023-07-01,,010"))
    network.load(days_to(F, "2023-07-31"), days_to(absurd, "2023-07-31", 5000))
    network.rate("2023-07")
    drafted = analyst.holds(columns="nmi,estimate")
    assert drafted[0] == (B, JULY_BILL)
    assert dict(drafted)[F] == DOUBLE  # every other actual day on 010 has 1 kWh a half hour
    network.run("2023-07")
    in_pack = Written(network.store, "2023-07").csv("holds.csv")
    priced = {row["nmi"]: row["estimate"] for row in in_pack if row["estimate"] != "0.00" and row["nmi"] != E}
    # Data that comes after the accrual does not move its figure, until a draft holds the site afresh.
    network.load(days_to(B, "2023-07-28", 2, updated="20240202000000"))
    assert analyst.holds(columns="nmi,estimate") == drafted
    assert {nmi: estimate for nmi, estimate in drafted if estimate} == priced
    network.backfill("2023-08-20")
    assert analyst.holds("--nmi", B, columns="estimate") == [DOUBLE]


def test_a_site_whose_bill_stands_has_no_estimate(analyst):
    network = analyst.network
    connect(network, (A, "RETA", "010"))
    network.load(days_to(A, "2023-07-31"))
    network.run("2023-07")
    network.load(days_to(A, "2023-07-01", quality="E", updated="20240202000000"))
    network.backfill("2023-08-20")
    assert analyst.holds("--as-at", "2024-04-01", columns="reason,estimate,days_left") == [("estimated_data", "", "0")]


def test_a_transfer_and_a_second_tariff_are_both_shown_and_found(analyst):
    analyst.network.load(
        csv(
            "nmi,from,to,retailer",
            f"{A},2023-01-01,2023-06-30,OLD",
            f"{A},2023-07-01,2023-07-15,RETB",
            f"{A},2023-07-16,,RETA",
        ),
        csv("nmi,suffix,from,to,tariff", f"{A},E1,2023-01-01,,060", f"{A},E2,2023-01-01,,010"),
    )
    analyst.network.rate("2023-07")
    found = analyst.holds("--retailer", "RETA", "--tariff", "060", columns="retailer,tariff,provider")
    assert (found, analyst.holds("--retailer", "OLD")) == ([("RETB+RETA", "010+060", "")], [])


@pytest.mark.slow
def test_age_runs_from_the_first_draft_to_hold_a_site_without_a_break(analyst):
    network = analyst.network
    connect(network, *((nmi, "RETA", "010") for nmi in (A, B, C, D)))
    network.load(days_to(A, "2023-07-28"), days_to(B, "2023-07-28"), days_to(C, "2023-07-31"), days_to(D, "2023-07-28"))
    network.rate("2023-07", "2023-08-01")
    network.load(days_to(B, "2023-07-31"))
    network.rate("2023-07", "2023-08-02")
    hold(network.store, [B, C], JULY, "in dispute")
    network.run("2023-07", "2023-08-05")

    def ages():
        return dict(analyst.holds("--as-at", "2023-08-31", columns="nmi,age"))

    assert ages() == {A: "30", B: "26", C: "26", D: "30"}
    network.load(days_to(A, "2023-07-29"), days_to(D, "2023-07-31"))
    network.backfill("2023-08-10")  # A is still short, D is billed, and neither B nor C is rated
    hold(network.store, [D], JULY, "in dispute")
    network.backfill("2023-08-20")
    assert ages() == {A: "30", B: "26", C: "26", D: "11"}
    assert reclaim(network.store).drafts
    assert ages() == {A: "30", B: "26", C: "26", D: "11"}


def test_a_backfill_that_was_never_issued_does_not_hide_the_age_of_a_hold(analyst):
    network = analyst.network
    connect(network, (A, "RETA", "010"), (B, "RETA", "010"))
    network.run("2023-07", "2023-08-05")
    network.load(days_to(A, "2023-07-31"), days_to(B, "2023-07-31"))
    for nmi in (A, B):  # the second supersedes the first, so A is held by the ledger again
        rate(network.store, None, options=Options(issue_date=date(2023, 8, 10), nmis=(nmi,)))
    assert analyst.holds("--as-at", "2023-08-15", columns="nmi,age") == [(A, "10")]


def interval_site(network):
    connect(network, (A, "RETA", "010"))
    network.load(days_to(A, "2023-07-28"))
    return "2023-07", days_to(A, "2023-07-31")


def small_from_mid_month(network):
    sites = csv(
        "nmi,from,to,retailer,customer_class", f"{A},2023-07-01,2023-07-19,RETA,large", f"{A},2023-07-20,,RETA,small"
    )
    network.load(sites, csv("nmi,suffix,from,to,tariff", f"{A},E1,2023-07-01,,010"), days_to(A, "2023-07-28"))
    return "2023-07", days_to(A, "2023-07-31")


def estimated_read(network):
    network.site(A, "010", "11")
    network.load(nem13(read(A, "2023-07-31", "2023-10-20", 900, quality="E52")))
    return "2023-10", nem13(read(A, "2023-07-31", "2023-10-20", 900, updated="20240202000000"))


def overdue_read(network):
    network.site(A, "010", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-10", 90, next_read="2023-09-10")))
    return "2023-10", nem13(read(A, "2023-07-10", "2023-10-20", 900))


def gap_between_reads(network):
    network.site(A, "010", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-10", 90), read(A, "2023-10-02", "2023-10-20", 90)))
    return "2023-10", nem13(read(A, "2023-07-10", "2023-10-02", 900))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("held", "last_day"),
    [
        (interval_site, "2024-04-01"),
        (small_from_mid_month, "2024-04-20"),
        (estimated_read, "2024-04-30"),  # 31 July is nine months before no date
        (overdue_read, "2024-04-10"),
        (gap_between_reads, "2024-04-10"),
    ],
)
def test_a_backfill_waives_nothing_with_no_days_left_and_something_a_day_later(analyst, held, last_day):
    month, remedy = held(analyst.network)
    analyst.network.run(month)
    next_day = date.fromisoformat(last_day) + timedelta(1)
    assert [analyst.holds("--as-at", day, columns="days_left") for day in (last_day, next_day)] == [["0"], ["-1"]]
    analyst.network.load(remedy)
    in_time, late = (
        analyst.sees("backfill", "--dry-run", "--issue-date", day, columns="waived") for day in (last_day, next_day)
    )
    assert (in_time, late != in_time) == (["0.00"], True)


def test_a_large_customer_and_a_meter_that_only_awaits_its_read_have_no_deadline(analyst):
    network = analyst.network
    network.site(A, "010", customer_class="large")
    network.site(B, "010", "11")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-28", 1)))
    hold(network.store, [B], JULY, "in dispute")
    network.rate("2023-07")
    assert analyst.holds(columns="nmi,days_left") == [(A, ""), (B, "")]


@given(st.dates(date(2020, 1, 1), date(2030, 1, 1)), st.integers(0, 24))
def test_the_last_date_in_the_limit_is_the_last_that_reaches_back_to_the_day(day, months):
    last = day_date(last_in_limit(day_number(day), months))
    assert months_before(last, months) <= day < months_before(last + timedelta(1), months)
