"""What `netbill ready` lists. On the round network a kWh is 10c, so a site at 1 kW costs $2.40 a day."""

import json
from datetime import date
from decimal import Decimal

import pytest

from netbill.billing import planning
from netbill.billing.directions import hold, release
from netbill.model.periods import Month
from netbill.readiness import assessment, rehearsal
from netbill.readiness.assessment import assess
from netbill.readiness.gaps import printable
from netbill.readiness.publishing import publish
from support.billing import A, B
from support.meter_files import csv, flat, nem12, nem13, read
from support.screening import JULY, PRICES, drawing, round_network
from support.small_network import files_in

C = "7001000003"


def july(nmi, first, last, suffix="E1", kw=1, **record):
    return flat(nmi, f"2023-07-{first:02}", f"2023-07-{last:02}", kw / 2, suffix, **record)


def assessed(network, as_at, month=JULY, **options):
    return assess(network.store.snapshot(), Month.parse(month), date.fromisoformat(as_at), **options)


def gaps(network, as_at, month=JULY):
    rows = printable(assessed(network, as_at, month).gaps).to_pylist()
    return [(row["nmi"], row["suffix"], row["reason"], str(row["from"]), str(row["to"])) for row in rows]


def warnings(network, as_at, month=JULY):
    return {warning.kind: warning.text for warning in assessed(network, as_at, month).warnings}


@pytest.fixture
def network(tmp_path):
    return round_network(tmp_path)


@pytest.fixture
def short(network):
    """A is up to date on the 12th. B lacks the 3rd, and the 8th onwards. C is on a tariff that does not exist."""
    for nmi, tariff in (A, "HOME"), (B, "HOME"), (C, "GONE"):
        network.site(nmi, tariff)
    network.load(nem12(july(A, 1, 10), july(B, 1, 2), july(B, 4, 7), july(C, 1, 10)))
    return network


def test_the_csv_has_a_row_for_each_gap_and_shares_the_months_bill_among_them(short, netbill):
    done = netbill("ready", JULY, "--as-at", "2023-07-12", "--store", short.url, "--format", "csv")
    assert (done.status, done.err) == (0, "")
    assert done.out.splitlines() == [
        "nmi,suffix,provider,retailer,reason,from,to,estimate",
        f"{B},E1,MDP,RETA,missing_data,2023-07-03,2023-07-03,18.60",  # 31 x $2.40 = $74.40, of which 1 day in 4
        f"{B},E1,MDP,RETA,missing_data,2023-07-08,2023-07-10,55.80",
        f"{C},E1,MDP,RETA,unknown_tariff,2023-07-01,2023-07-31,",
    ]


def test_the_summary_is_by_provider_and_reason_and_the_store_is_left_as_it_was(short, netbill):
    before = files_in(short.url)
    done = netbill("ready", JULY, "--as-at", "2023-07-12", "--store", short.url)
    assert done.out.splitlines() == [
        "2023-07 as at 2023-07-12 (data is due up to 2023-07-10): 1 of 3 sites ready, 2 would be held",
        "  Provider  Reason          Sites  Estimate  Not priced",
        "  MDP       missing_data        1    $74.40",
        "  MDP       unknown_tariff      1                     1",
        "  Total                         2    $74.40           1",
        "  66.67% would be held: the run would fail the gate, which allows 5%",
    ]
    assert files_in(short.url) == before


def test_what_is_published_has_the_gaps_and_a_summary_for_programs(short):
    readiness = assessed(short, "2023-07-12")
    place = publish(short.store.folder, readiness)
    files = files_in(place)
    summary = json.loads(files["summary.json"])
    assert place == f"{short.url}/reports/readiness/2023-07"
    assert (summary["ready"], summary["held"]) == (1, {"sites": 2, "estimate": "74.40", "unpriced": 1})
    assert [row["estimate"] for row in summary["summary"]] == ["74.40", None]
    assert summary["needs_person"] and not assessed(short, "2023-07-12", max_held=67).needs_person  # 2 of 3 is 66.7%
    assert files["gaps.csv"].count(b"\n") == 4 and b"1 of 3 sites ready" in files["summary.txt"]


def test_many_tasks_find_what_one_does_in_threads_and_on_spark(short, monkeypatch, spark):
    expected = assessed(short, "2023-07-12").gaps.to_pylist()
    monkeypatch.setattr(planning, "_SITE_MONTHS_IN_TASK", 1)
    monkeypatch.setattr(rehearsal, "_BYTES_AT_ONCE", 0)
    in_threads = assessed(short, "2023-07-12")
    monkeypatch.setattr(assessment, "_worth_spark", lambda *_: True)
    for found in in_threads, assessed(short, "2023-07-12", engine=spark):
        assert (found.gaps.to_pylist(), found.sites) == (expected, 3)


def test_a_days_data_is_late_from_the_day_that_it_is_due(network):
    network.site(A, "HOME")
    network.load(nem12(july(A, 1, 9)))
    assert gaps(network, "2023-07-11") == []
    assert gaps(network, "2023-07-12") == [(A, "E1", "missing_data", "2023-07-10", "2023-07-10")]
    network.set(data_due_days=3)
    assert gaps(network, "2023-07-12") == []


def test_faulty_data_counts_only_once_its_day_is_due(network):
    for nmi, tariff in (A, "HOME"), (B, "SHOP"), (C, "SOLAR"):
        network.site(nmi, tariff)
    network.load(
        nem12(july(A, 1, 10), july(A, 11, 31, quality="E"), july(B, 1, 31), july(B, 1, 10, "Q1")),
        nem12(july(C, 1, 31), july(C, 1, 10, "B1")),
    )
    assert gaps(network, "2023-07-12") == []
    assert gaps(network, "2023-07-14") == [
        (A, "E1", "estimated_data", "2023-07-11", "2023-07-12"),
        (B, "Q1", "missing_reactive", "2023-07-11", "2023-07-12"),
        (C, "B1", "missing_export", "2023-07-11", "2023-07-12"),
    ]


def test_implausible_data_is_listed_on_its_day_and_priced_as_if_mended(network):
    for nmi in A, B:
        network.site(nmi, "HOME", since="2023-06-01")
        network.load(drawing("2023-06", 1, nmi=nmi), drawing(JULY, 1, nmi=nmi, tenth=1000 if nmi == B else None))
    assert gaps(network, "2023-07-11") == []
    assert gaps(network, "2023-07-12") == [(B, "E1", "implausible_data", "2023-07-10", "2023-07-10")]
    assert assessed(network, "2023-07-12").held.estimate == 74_40  # 31 x $2.40


def test_a_look_back_lacks_whole_months_but_never_days_to_come(network):
    network.site(A, "RATCHET", since="2023-05-01")
    network.site(B, "RATCHET", since="2023-07-01")
    network.load(nem12(july(A, 1, 10), july(B, 1, 10)))
    assert gaps(network, "2023-07-12") == [(A, None, "missing_history", "2023-05-01", "2023-06-30")]
    assert [gap[0] for gap in gaps(network, "2023-07-12", "2023-08")] == [A]  # the rest of July is not yet due


def test_a_read_is_overdue_by_the_day_asked_about_and_a_register_has_no_estimate(network):
    network.site(A, "HOME", "11", since="2023-01-01")
    network.site(B, "HOME", manual_read="true", since="2023-01-01")
    network.load(
        nem13(read(A, "2023-01-01", "2023-03-15", 700, next_read="2023-06-15"), sender="HAND"),
        nem12(flat(B, "2023-03-14", "2023-03-14", 1, next_read="2023-06-15"), sender="HAND"),
    )
    assert gaps(network, "2023-07-15") == []  # 30 days after 15 June
    rows = printable(assessed(network, "2023-07-16").gaps).to_pylist()
    overdue = {"provider": "HAND", "retailer": "RETA", "reason": "read_overdue", "estimate": None}
    overdue |= {"from": date(2023, 3, 15), "to": date(2023, 7, 14)}
    assert rows[0] == {"nmi": A, "suffix": "11", **overdue}
    assert rows[1] | {"estimate": None} == {"nmi": B, "suffix": "E1", **overdue}


def test_an_estimated_read_counts_from_its_own_date(network):
    network.site(A, "HOME", "11")
    network.load(nem13(read(A, "2023-07-01", "2023-07-20", 100, quality="E")))
    assert gaps(network, "2023-07-21") == []
    assert gaps(network, "2023-07-22") == [(A, "11", "estimated_data", "2023-07-01", "2023-07-19")]
    assert printable(assessed(network, "2023-07-22").gaps)["estimate"].to_pylist() == [Decimal(10)]  # 100 x 10c


def test_a_fault_of_standing_data_counts_before_any_data_is_due(network):
    network.load(
        csv("nmi,from,to,retailer", f"{A},2023-07-01,,RETA", f"{B},2023-07-01,,RETA"),
        csv("nmi,suffix,from,to,tariff", f"{A},E1,2023-07-01,2023-07-20,HOME", f"{B},E1,2023-07-01,,HOME"),
    )
    hold(network.store, [B], Month.parse(JULY), "Under review")
    assert gaps(network, "2023-06-25") == [
        (A, None, "missing_assignment", "2023-07-21", "2023-07-31"),
        (B, None, "manual", "2023-07-01", "2023-07-31"),
    ]


def test_sites_that_are_alike_are_all_listed_when_one_is_held_and_rated_once_when_it_is_not(network):
    nmis = [f"700200{n:04}" for n in range(40)]
    network.load(
        csv("nmi,from,to,retailer", *([nmi, "2023-07-01", "", "RETA"] for nmi in nmis)),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", "2023-07-01", "", "HOME"] for nmi in nmis[:30])),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", "2023-07-01", "", "SHOP"] for nmi in nmis[30:])),
        nem12(*(july(nmi, 1, 3, kw=n / 20) for n, nmi in enumerate(nmis))),
    )
    readiness = assessed(network, "2023-07-05")
    assert readiness.gaps["nmi"].to_pylist() == nmis[30:]  # they have no Q1
    assert (readiness.ready, readiness.rated) == (30, 1 + 10)


def test_it_warns_of_a_provider_that_has_sent_nothing_lately(network):
    for nmi in A, B, C:
        network.site(nmi, "HOME", since="2023-06-01")
    network.load(nem12(july(A, 1, 10), july(B, 1, 4)), nem12(flat(C, "2023-06-01", "2023-06-30", 1), sender="QUIET"))
    assert warnings(network, "2023-07-12") == {
        "silent_provider": "provider QUIET has gone silent: nothing for 2023-07-01 to 2023-07-10, which holds 1 site"
    }


def test_it_warns_of_files_set_aside_until_they_are_dismissed(network, netbill):
    network.load(nem12(july(A, 1, 10)).removesuffix("900\n"))
    assert "file001.csv" in warnings(network, "2023-07-12")["files_set_aside"]
    assert (
        netbill(
            "files", "--dismiss", network.folder / "file001.csv", "--reason", "Sent again", "--store", network.url
        ).status
        == 0
    )
    assert warnings(network, "2023-07-12") == {}


def test_it_warns_when_next_months_prices_are_missing_or_unofficial(network, netbill):
    network.site(A, "HOME")
    network.load(
        csv("nmi,from,to,retailer", f"{B},2023-07-01,2024-06-30,RETA"),
        csv("nmi,suffix,from,to,tariff", f"{B},E1,2023-07-01,,BULK"),
    )
    assert warnings(network, "2024-05-01", "2024-05") == {}
    missing = warnings(network, "2024-06-01", "2024-06")["missing_prices"]
    assert missing.startswith("2024-07: there are no prices for HOME (1 site); ")
    assert gaps(network, "2024-06-01", "2024-07") == [(A, None, "missing_price", "2024-07-01", "2024-07-31")]
    later = PRICES.replace("2023-24", "2024-25").replace("2024-06", "2025-06").replace("2023-07", "2024-07")
    (network.folder / "specs" / "later.yaml").write_text(later.replace("numbers", "numbers\n    official: false"))
    done = netbill("ready", "2024-06", "--as-at", "2024-06-01", "--store", network.url, "--specs", "specs")
    assert "warning: 2024-07: the prices of HOME (1 site) are unofficial" in done.err


@pytest.mark.slow
def test_an_issued_month_lists_what_is_still_held_on_the_latest_inputs(network):
    for nmi in A, B, C:
        network.site(nmi, "HOME")
        network.load(nem12(july(nmi, 1, 28)))
    network.run(JULY)
    network.load(nem12(july(A, 29, 31)))
    release(network.store, [B], Month.parse(JULY), "An outage", estimate=True)
    assert gaps(network, "2023-08-20") == [(C, "E1", "missing_data", "2023-07-29", "2023-07-31")]
    assert not assessed(network, "2023-08-20").fails_gate


@pytest.mark.slow
def test_a_read_that_moved_out_of_a_held_bill_is_listed_though_its_twins_are_ready(network):
    nmis = [f"700200000{n}" for n in range(4)]
    for nmi in nmis:
        network.site(nmi, "HOME", "11")
    network.load(nem13(read(nmis[1], "2023-07-01", "2023-07-30", 100)))
    network.run(JULY)
    hold(network.store, nmis[1:2], Month.parse(JULY), "Under review")
    network.load(nem13(*(read(nmi, "2023-07-01", "2023-08-02", 110, updated="20240202000000") for nmi in nmis)))
    assert gaps(network, "2023-09-05", "2023-08") == [
        (nmis[1], None, "billed_in_another_month", "2023-08-01", "2023-08-31")
    ]
