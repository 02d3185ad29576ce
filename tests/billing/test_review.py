"""`export lines --draft` and `export review`, as an analyst uses them."""

import csv as csv_reader
import io
import json
from datetime import date

import pytest

from netbill.billing.check import check
from netbill.billing.issue import issue
from netbill.billing.options import Options
from netbill.billing.rate import rate
from netbill.billing.review.listing import REVIEW_COLUMNS, review_items
from netbill.reassignment.reassign import Request, reassign
from support.billing import A, B, Network, july
from support.meter_files import csv, flat, nem12, nem13, read
from support.packs import Written

C, D = "7001000003", "7001000004"
SITES, ASSIGNMENTS = "nmi,from,to,retailer", "nmi,suffix,from,to,tariff"
# For 31 days, tariff 010 has $9.02 of access and $4.78 of metering charges: $13.80. 1,488 kWh x 6.446 c is $95.92.


def august(nmi, value, **record):
    return nem12(flat(nmi, "2023-08-01", "2023-08-31", value, **record))


def dials(nmi, previous, current, first, last, *, serial="M1", **record):
    fields = read(nmi, previous, current, 100, **record).split(",")
    fields[6], fields[8], fields[13] = serial, first, last
    return ",".join(fields)


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path)


@pytest.fixture
def export(netbill, network):
    def rows(*arguments):
        done = netbill("export", *arguments, "--store", network.url)
        assert done.status == 0, done.err
        return list(csv_reader.DictReader(io.StringIO(done.out)))

    return rows


@pytest.fixture
def review(export, network):
    def items(*arguments, columns=("nmi", "reason", "amount")):
        rows = export("review", *arguments)
        return [tuple(row[name].replace(f"{network.folder}/", "") for name in columns) for row in rows]

    return items


def connect(network, *assignments):
    nmis = sorted({row.split(",")[0] for row in assignments})
    network.load(csv(SITES, *(f"{nmi},2023-01-01,,RETA" for nmi in nmis)), csv(ASSIGNMENTS, *assignments))


@pytest.fixture
def changed(network):
    """July is issued. In August's open draft A is steady, B uses ten times as much, C nothing, and D a hundredth."""
    connect(network, *(f"{nmi},E1,2023-01-01,,010" for nmi in (A, B, C, D)))
    network.load(july(A, 1), july(B, 1), july(C, 0.1), july(D, 1))
    network.run("2023-07")
    network.load(august(A, 1), august(B, 10), august(C, 0), august(D, 0.01))
    return network.rate("2023-08")


CHANGED = [
    (B, "unusual_bill", "972.96"),  # 13.80 + 14,880 kWh x 6.446 c
    (D, "unusual_bill", "94.96"),  # it fell from 13.80 + 95.92 to 13.80 + 0.96
    (C, "zero_use", "9.59"),  # it fell by 148.8 kWh x 6.446 c, which is too little to be unusual
]


def test_a_drafts_lines_are_what_issue_adds_to_the_ledger(network, changed, export, netbill):
    drafted = export("lines", "--draft")
    assert {(row["invoice"], row["line"], row["month"]) for row in drafted} == {("", "", "2023-08")}
    assert export("lines", "--draft", "--month", "2023-08", "--nmi", B) == [row for row in drafted if row["nmi"] == B]
    check(network.store, changed)
    issue(network.store, changed)
    assert drafted == [row | {"invoice": "", "line": ""} for row in export("lines", "--month", "2023-08")]
    refused = netbill("export", "lines", "--draft", "--store", network.url)
    assert (refused.status, refused.out) == (1, "")
    assert "no draft is waiting to be issued" in refused.err


def test_a_backfills_draft_shows_what_changes_and_replaces_only_its_own_sites(network, changed, export, review):
    network.run("2023-08")
    network.load(august(B, 1, updated="20240201000000"))
    rate(network.store, None, options=Options(issue_date=date(2023, 10, 5)))
    lines = [(row["nmi"], row["kind"], row["amount"]) for row in export("lines", "--draft")]
    assert lines == [(B, "cancel", "-959.16"), (B, "rebill", "95.92")]
    assert review() == CHANGED[1:]


def test_a_stale_or_failed_draft_is_exported_with_a_warning(network, netbill):
    connect(network, f"{A},E1,2023-01-01,,010", f"{B},E1,2023-01-01,,010")
    network.load(july(A, 1))
    check(network.store, network.rate("2023-07"))
    network.load(july(B, 1))
    for what in (["lines", "--draft"], ["review"]):
        done = netbill("export", *what, "--store", network.url)
        assert (done.status, "is stale" in done.err, "failed its checks (held_over_limit)" in done.err) == (0, 1, 1)


def test_the_same_sites_are_listed_largest_first_before_and_after_issue(network, changed, review, netbill):
    assert review() == review("--month", "2023-08") == CHANGED
    (warning,) = check(network.store, changed).warnings
    assert (sorted(warning.sites), "export review" in warning.detail) == ([B, D], True)
    issue(network.store, changed)
    assert (review(), review("--month", "2023-07"), review("--nmi", D)) == (CHANGED, [], [CHANGED[1]])
    assert json.loads(netbill("export", "review", "--format", "json", "--store", network.url).out)[2] == {
        **{"month": "2023-08", "nmi": C, "reason": "zero_use", "amount": "9.59"},
        **{"retailer": "RETA", "tariff": "010", "provider": "MDP", "owner": None, "note": None, "status": "open"},
        "detail": "0 kWh from 2023-08-01 to 2023-08-31, after 148.800 kWh from 2023-07-01 to 2023-07-31",
    }
    assert "2023-09 has no draft" in netbill("export", "review", "--month", "2023-09", "--store", network.url).err


@pytest.mark.slow
def test_the_pack_counts_the_items_of_a_draft_and_of_an_issued_month(network, changed, export):
    for _ in ("draft", "issued"):
        written = Written(network.store, "2023-08")
        listed = [{name: row[name] for name in REVIEW_COLUMNS} for row in export("review", "--month", "2023-08")]
        assert written.csv("review.csv") == listed
        assert "2 sites with an unusual bill, worth $1,067.92" in written.pack.actions  # 972.96 + 94.96
        assert "1 site with zero use where there was use, worth $9.59" in written.pack.actions
        network.run("2023-08")


def test_days_de_energised_do_not_make_a_bill_unusual(network, review):
    connect(network, f"{A},E1,2023-01-01,,010")
    network.load(july(A, 1), august(A, 1), csv(f"{SITES},status", f"{A},2023-08-03,2023-08-29,RETA,D"))
    network.run("2023-07")
    network.rate("2023-08")
    assert review() == []


def test_the_start_of_a_tariffs_season_is_not_unusual_but_a_jump_in_it_is(tmp_path):
    """Ergon's residential demand costs $11.50 a kW in November, and $76.22 in December."""
    network = Network(tmp_path, "ergon")
    for nmi, december in ((A, 1), (B, 10)):
        network.site(nmi, "ERTOUDT1", since="2017-11-01")
        network.load(nem12(flat(nmi, "2017-11-01", "2017-11-30", 1), flat(nmi, "2017-12-01", "2017-12-31", december)))
    network.load(nem12(flat(A, "2017-12-01", "2017-12-31", 2, updated="20240201000000")))  # $304.88 of demand
    network.run("2017-11")
    (warning,) = check(network.store, network.rate("2017-12")).warnings
    assert list(warning.sites) == review_items(network.store.snapshot())["nmi"].to_pylist() == [B]


def test_zero_use_in_a_first_bill_is_judged_by_earlier_meter_data(network, review):
    connect(network, f"{A},E1,2023-01-01,,010", f"{B},E1,2023-01-01,,010", f"{C},11,2023-01-01,,010")
    reads = nem13(read(C, "2023-05-01", "2023-07-20", 900), read(C, "2023-07-20", "2023-08-20", 0))
    network.load(july(A, 1), august(A, 0), july(B, 0), august(B, 0), reads)
    network.rate("2023-08")
    assert [item for item in review() if item[1] == "zero_use"] == [(A, "zero_use", "13.80"), (C, "zero_use", "13.80")]


def test_dials_must_join_as_numbers_between_one_meters_reads_in_force(network, review):
    connect(network, *(f"{nmi},11,2023-01-01,,010" for nmi in (A, B, C, D)))
    network.load(
        nem13(*(dials(nmi, "2023-04-10", "2023-07-10", "000400", "000500") for nmi in (A, B, C, D))),
        nem13(
            dials(A, "2023-07-10", "2023-08-10", "000700", "000800"),
            dials(B, "2023-07-10", "2023-08-10", "500.0", "600.0"),
            dials(C, "2023-07-10", "2023-08-10", "000000", "000100", serial="M2"),
            dials(D, "2023-07-10", "2023-08-10", "000700", "000800"),
        ),
        nem13(dials(D, "2023-07-10", "2023-08-10", "000500", "000600", updated="20240201000000")),
    )
    network.run("2023-07")
    network.rate("2023-08")
    detail = (
        "register 11 was read as 000500 on 2023-07-10 (file003.csv:2), "
        "but its next read starts from 000700 (file004.csv:2)"
    )
    found = review(columns=("month", "nmi", "reason", "detail", "amount"))
    assert found == [("2023-08", A, "dials_do_not_join", detail, "20.25")]  # 13.80 + 100 kWh x 6.446 c


def test_tariffs_that_do_not_go_together_are_listed_and_a_change_of_tariff_is_not(network, review):
    connect(
        network,
        *(f"{A},E1,2023-01-01,2023-07-20,010", f"{A},E2,2023-01-01,,060"),
        *(f"{B},E1,2023-01-01,,010", f"{B},E2,2023-07-11,,040"),
        *(f"{C},E1,2023-01-01,2023-07-15,010", f"{C},E1,2023-07-16,,015", f"{C},E2,2023-01-01,,060"),
        *(f"{D},E1,2023-01-01,,010", f"{D},E2,2023-01-01,,010", f"{D},E3,2023-01-01,2023-06-30,040"),
    )
    network.rate("2023-07")
    assert review(columns=("nmi", "reason", "detail")) == [
        (
            *(A, "no_main_tariff"),
            "E2 is on controlled load 060 (file002.csv:3), with no main tariff on 11 day(s) "
            "from 2023-07-01 to 2023-07-31",
        ),
        (
            *(B, "two_main_tariffs"),
            "E1 is on 010 (file002.csv:4) and E2 on 040 (file002.csv:5) from 2023-07-11 to 2023-07-31",
        ),
    ]


REPLACED = "E1 is on 026 (file003.csv:2), in place of its reassignment to 015 from 2023-08-01 (netbill reassign)"
OVERRIDDEN = "E1 keeps its reassignment to 015 from 2023-08-01 (netbill reassign), though a later load gave 026 from "


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (["015 2023-08-01"], None),
        (["015 2023-08-01", "2023-11-20,,026"], REPLACED),
        (["015 2023-08-01", "2023-12-01,,026"], None),  # not in this month
        (["015 2023-08-01", "2023-09-01,2023-09-30,026"], None),
        (["015 2023-08-01", "2023-08-01,,026"], OVERRIDDEN + "2023-08-01"),
        (["015 2023-08-01", "2023-08-01,,026", "2023-08-01,,015"], None),  # the source has caught up
        (["2023-11-01,,026", "015 2023-08-01"], None),  # what a reassignment is for
        (["2023-11-01,,026", "015 2023-08-01", "2023-11-01,9999-12-31,026"], OVERRIDDEN + "2023-11-01"),
        (["015 2023-08-01", "2023-11-20,,026", "027 2023-11-10"], None),
        (["015 2023-08-01", "027 2023-11-10"], None),
    ],
)
def test_a_load_that_contradicts_a_reassignment_is_listed_whichever_stands(network, review, steps, expected):
    connect(network, f"{A},E1,2023-01-01,,025")
    for step in steps:
        if "," in step:
            network.load(csv(ASSIGNMENTS, f"{A},E1,{step}"))
        else:
            tariff, first = step.split()
            assert not reassign(
                network.store, [Request(A, tariff, date.fromisoformat(first), correction="Ours")]
            ).refusals
    network.rate("2023-11")
    assert review(columns=("reason", "detail")) == ([("contradicts_reassignment", expected)] if expected else [])


def test_spark_lists_the_same_sites(network, spark, monkeypatch):
    network.site(A, "010")
    network.load(july(A, 1), august(A, 0))
    network.run("2023-07")
    network.rate("2023-08")
    alone = review_items(network.store.snapshot())
    monkeypatch.setattr("netbill.billing.review.listing._FEW_SITES", 0)
    assert review_items(network.store.snapshot(), engine=spark).equals(alone)
    assert set(alone["reason"].to_pylist()) == {"unusual_bill", "zero_use"}
