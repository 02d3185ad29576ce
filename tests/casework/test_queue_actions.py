"""`netbill queue`: assigning, annotating and releasing holds."""

import shutil

import openpyxl
import pytest

from netbill.billing.freshness import why_stale
from netbill.casework.queue.annotations import assign
from netbill.casework.queue.filters import QueueFilter
from netbill.casework.queue.selection import CaseSelection
from netbill.storage.store import Store
from support.billing import Network, net
from support.meter_files import csv
from support.queues import JULY_BILL, A, Analyst, B, C, D, E, F, days_to, held_july

WHY = ("--reason", "agreed on Monday")


@pytest.fixture(scope="module")
def july(tmp_path_factory):
    network = held_july(tmp_path_factory.mktemp("july"))
    network.run("2023-07")
    return network


@pytest.fixture
def analyst(netbill, july, tmp_path):
    shutil.copytree(july.url, tmp_path / "store")
    return Analyst(netbill, Network(tmp_path))


def test_a_filter_is_assigned_in_one_commit_with_who_and_why(analyst):
    before = len(analyst.commits)
    assert (
        analyst.does("queue", "assign", "--provider", "NORTH", "--to", "Kim", *WHY) == "Assigned 2 site-months to Kim\n"
    )
    (commit,) = analyst.commits[before:]
    assert (commit.step, commit.user, commit.facts["reason"], commit.facts["items"]) == ("annotate", "sam", WHY[1], 2)
    assert (analyst.holds("--owner", "kim"), analyst.holds("--unowned")) == ([B, D, D], [C, E])
    assert "2 needed no change" in analyst.does("queue", "assign", "--provider", "NORTH", "--to", "Kim", *WHY)
    assert len(analyst.commits) == before + 1
    analyst.does("queue", "assign", D, "2023-07", "--unassign", *WHY)
    analyst.does("queue", "assign", "--owner", "Kim", "--to", "Lee", *WHY)
    assert analyst.holds(columns="owner") == ["Lee", "", "", "", ""]


def test_the_latest_note_is_shown_and_the_history_keeps_them_all(analyst):
    analyst.does("queue", "note", "--held-for", "missing_data", "--text", "asked for it")
    analyst.does("queue", "note", B, "--text", "=promised, by Friday", user="kim")
    analyst.does("queue", "assign", B, "--to", "kim", *WHY)
    analyst.does("hold", B, "2023-07", "--reason", "disputed")
    assert analyst.holds("--held-for", "missing_data", columns="note") == ["'=promised, by Friday", "asked for it"]
    assert analyst.holds("--note", "FRIDAY") == [B]
    assert analyst.sees("queue", "history", B, columns="user,action,owner,text") == [
        ("sam", "note", "", "asked for it"),
        ("kim", "note", "", "'=promised, by Friday"),
        ("sam", "assign", "kim", WHY[1]),
        ("sam", "hold", "", "disputed"),
    ]


def test_notes_and_owners_leave_a_draft_good_and_outlast_its_issue(netbill, tmp_path):
    analyst = Analyst(netbill, network := held_july(tmp_path))
    draft = network.rate("2023-07")
    analyst.does("queue", "assign", "--all", "--to", "kim", *WHY)
    analyst.does("queue", "note", "--all", "--text", "asked")
    assert (why_stale(network.store.snapshot(), draft), network.rate("2023-07").hash) == (None, draft.hash)
    network.run("2023-07")
    analyst.does("queue", "note", B, "--text", "asked again")
    assert "nothing has changed" in analyst.does("backfill")
    analyst.does("compact")
    analyst.does("verify")
    assert analyst.holds("--limit", "2", columns="owner,note") == [("kim", "asked again"), ("kim", "asked")]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["assign", "--to", "kim", *WHY], 2, "--all for the whole queue"),
        (["release", *WHY], 2, "--all for the whole queue"),
        (["release", "--sort", "age", *WHY], 2, "--all for the whole queue"),
        (["release", "--retailer", "", *WHY], 2, "it is empty"),
        (["--retailer", "RETA", "release", "--all", *WHY], 2, "put the action first"),
        (["assign", B, *WHY], 2, "give the owner with --to NAME"),
        (["assign", B, "--to", " ", *WHY], 2, "use --unassign"),
        (["assign", B, "--to", "kim", "--reason", " "], 1, "give a reason"),
        (["assign", A, B, "--to", "kim", *WHY], 1, f"{A} is not held"),
        (["note", B, "--text", "\x1b[2J"], 1, "printable characters"),
        (["note", B, "2023-07", "2023-08", "--text", "x"], 2, "give one month"),
        (["note", "70010000028", "--text", "x"], 1, "check digit"),
        (["note", "--file", "absent.csv", "--text", "x"], 1, "absent.csv: No such file"),
        (["release", "--all", "--dry-run", *WHY], 1, "Would release 2 site-months, worth about $507.18"),  # C and D
        (["assign", "--all", "--to", "kim", "--dry-run", *WHY], 0, "Would assign 4 site-months"),
        (["assign", "--retailer", "NOBODY", "--to", "kim", *WHY], 0, ""),
    ],
)
def test_a_refused_empty_or_dry_action_commits_nothing(netbill, july, arguments, status, cause):
    analyst = Analyst(netbill, july)
    before = analyst.commits
    done = analyst("queue", *arguments)
    assert (done.status, cause in done.err, analyst.commits) == (status, True, before), done.err


def test_two_people_who_claim_the_unowned_at_once_do_not_both_get_them(analyst):
    unowned = CaseSelection(where=QueueFilter(unowned=True))

    class Overtaken(Store):
        def start_writing(self):
            assign(Store(analyst.network.url, "kim"), CaseSelection(where=QueueFilter(nmis=(B,))), "kim", "mine")
            super().start_writing()

    assert assign(Overtaken(analyst.network.url, "lee"), unowned, "lee", "mine").rows["nmi"].to_pylist() == [C, D, E]
    assert analyst.holds("--owner", "kim") == [B]


def test_a_release_by_filter_reports_the_refused_and_releases_the_rest(analyst):
    before = len(analyst.commits)
    done = analyst("queue", "release", "--month", "2023-07", *WHY)
    assert (done.status, done.out) == (1, "Released 2 site-months (2 on the provider's estimates)\n")
    assert f"{B} in 2023-07 cannot be released: E1 has no data" in done.err
    assert f"{D} is still held in 2023-07: E1 has no data" in done.err
    (commit,) = analyst.commits[before:]
    assert (commit.step, commit.user, commit.facts["nmis"]) == ("release", "sam", [C, D])
    assert analyst.holds("--retailer", "RETB", columns="reason,status,note") == [
        *[("estimated_data", "released", f"released by sam: {WHY[1]}")] * 2,
        ("missing_data", "held", ""),
    ]
    analyst.network.backfill("2023-08-20")
    assert analyst.holds(columns="nmi,status,note") == [(nmi, "held", "") for nmi in (B, D, E)]
    assert net(analyst.network, "nmi") == {A: 10972, C: 20563}  # $13.80, with 1,488 and 2,976 kWh at 6.446 c


def test_an_outage_is_billed_on_an_estimate(analyst):
    done = analyst.does("queue", "release", "--provider", "NORTH", "--retailer", "RETA", "--estimate", *WHY)
    assert (done, analyst.holds("--status", "released")) == ("Released 1 site-month (1 on like days)\n", [B])
    assert analyst.sees("queue", "history", columns="nmi,action") == [(B, "estimate")]
    analyst.network.backfill("2023-08-20")
    assert net(analyst.network, "nmi")[B] == 10972


@pytest.mark.slow
def test_each_month_is_released_in_its_own_commit_and_an_unknown_site_stops_none(analyst):
    network = analyst.network
    network.load(
        days_to(C, "2023-08-31", first="2023-08-01", quality="E"),
        csv("nmi,suffix,from,to,tariff", f"{F},E1,2023-08-01,,010"),
    )
    network.rate("2023-08")
    before = len(analyst.commits)
    done = analyst("queue", "release", C, F, *WHY)
    assert (done.status, f"{F} in 2023-08 cannot be released" in done.err) == (1, True)
    assert [(one.facts["month"], one.facts["nmis"]) for one in analyst.commits[before:]] == [
        ("2023-07", [C]),
        ("2023-08", [C]),
    ]


@pytest.mark.slow
def test_a_hold_by_hand_is_listed_at_once_and_only_a_release_that_selects_it_lifts_it(analyst):
    analyst.does("hold", A, C, "2023-07", "--reason", "disputed", user="kim")
    analyst.does("hold", A, "2023-08", "--reason", "disputed", user="kim")
    assert analyst.holds("--status", "held_by_hand", columns="month,nmi,retailer,estimate,note") == [
        ("2023-07", A, "RETA", "", "held by kim: disputed"),  # its bill stands
        ("2023-07", C, "RETB", "205.63", "held by kim: disputed"),
        ("2023-08", A, "RETA", JULY_BILL, "held by kim: disputed"),  # 31 days like July's
    ]
    for how in ([], ["--estimate"]):
        done = analyst("queue", "release", C, "--held-for", "estimated_data", *how, *WHY)
        assert (done.status, "also has the hold `manual`" in done.err) == (1, True)
    analyst.network.backfill("2023-08-20")
    assert "3 lifted" in analyst.does("queue", "release", "--held-for", "manual", *WHY)
    # Again, it would go on to accept C's estimates.
    assert "2 needed no change" in analyst.does("queue", "release", "--held-for", "manual", *WHY)
    assert analyst.holds("--nmi", C, columns="reason,status") == [("estimated_data", "held"), ("manual", "released")]


def test_a_month_that_cannot_be_estimated_yet_does_not_hide_what_was_released(analyst):
    analyst.does("hold", B, "2199-01", *WHY)
    done = analyst("queue", "release", B, "--estimate", *WHY)
    assert (done.status, done.out) == (1, "Released 1 site-month (1 on like days)\n")
    assert f"{B} in 2199-01 cannot be released: 2199-01 is not over" in done.err


def test_an_export_comes_back_from_a_spreadsheet_with_owners_and_notes(analyst, tmp_path):
    analyst.does("queue", "note", E, "--text", "-see ticket 12")
    columns = "month,nmi,reason,estimate,owner,note"
    edits = {B: ["Kim", "rang them"], D: ["Lee", None]}
    book = openpyxl.Workbook()
    book.active.append(columns.title().split(","))
    for _, nmi, reason, estimate, owner, note in analyst.holds(columns=columns):
        book.active.append(["Jul-23", int(nmi), reason, estimate, *edits.pop(nmi, [owner, note])])  # one of D's rows
    book.save(tmp_path / "work.xlsx")
    assert "2 site-months to Kim, Lee" in analyst.does("queue", "assign", "--file", "work.xlsx", *WHY)
    assert "to 1 site-month;" in analyst.does("queue", "note", "--file", "work.xlsx")
    analyst.does("queue", "note", B, "--text", "they replied")
    assert "to 0 site-months;" in analyst.does("queue", "note", "--file", "work.xlsx")
    assert analyst.holds(columns="owner,note") == [
        *[("Kim", "they replied"), ("", ""), ("Lee", ""), ("Lee", ""), ("", "'-see ticket 12")]
    ]


def test_rows_that_a_spreadsheet_has_filtered_out_are_not_released(analyst, tmp_path):
    book = openpyxl.Workbook()
    for row in (["nmi", "month"], [C, "2023-07"], [D, "2023-07"]):
        book.active.append(row)
    book.active.row_dimensions[2].hidden = True
    book.save(tmp_path / "work.xlsx")
    done = analyst("queue", "release", "--file", "work.xlsx", *WHY)
    assert ("work.xlsx: left out 1 hidden row" in done.err, analyst.holds("--status", "released")) == (True, [D])


def test_a_filtered_export_or_a_plain_list_chooses_what_is_released(analyst, tmp_path):
    (tmp_path / "some.csv").write_text(analyst.does("export", "holds", "--provider", "SOUTH", "--tariff", "010"))
    assert "Released 1 site-month" in analyst.does("queue", "release", "--file", "some.csv", *WHY)
    (tmp_path / "plain.csv").write_text(f"NMI;Month;Reason\r\n{C};1/07/2023;agreed\r\n{D};1/07/2023;as above\r\n")
    done = analyst("queue", "release", "--file", "plain.csv", *WHY)
    assert (done.status, "1 needed no change" in done.out, "plain.csv:1: `reason` has no" in done.err) == (
        0,
        True,
        True,
    )
    assert analyst.holds("--status", "released") == [C, D]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([f"{B},2023-07,,kim", f"{A},2023-07,,kim"], f"work.csv:3: {A} is not held in 2023-07"),
        ([f"{B},2023-08,,kim"], f"work.csv:2: {B} is not held in 2023-08"),
        ([f"{B},2023-07,read_gap,kim"], f"work.csv:2: {B} is not held for read_gap in 2023-07"),
        ([f"{B},2023-07,mising_data,kim"], "work.csv:2: column `reason`: 'mising_data' is not one of"),
        ([f"{B},July,,kim"], "work.csv:2: column `month`: 'July' is not a month"),
        (["7.001E+09,2023-07,,kim"], "work.csv:2: column `nmi`: '7.001E+09' was rounded"),
        ([f"{B},2023-07,,#N/A"], "work.csv:2: column `owner`: is a spreadsheet's error"),
        ([f"{D},2023-07,,kim", f"{D},2023-07,,lee"], "work.csv:3: column `owner`: differs from line 2"),
        ([], "work.csv:1: no rows"),
    ],
)
def test_a_faulty_file_is_refused_whole_at_its_line(netbill, july, tmp_path, rows, cause):
    analyst = Analyst(netbill, july)
    before = analyst.commits
    (tmp_path / "work.csv").write_text(csv("nmi,month,reason,owner", *rows))
    done = analyst("queue", "assign", "--file", "work.csv", *WHY)
    assert (done.status, cause in done.err, analyst.commits) == (1, True, before), done.err
