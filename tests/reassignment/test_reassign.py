"""Changes of tariff, against each network's policy."""

import json
from datetime import date

import pytest

from netbill.model.errors import InputError
from netbill.model.tables.standing import ASSIGNMENTS, REASSIGNMENTS
from netbill.network.stores import open_store
from netbill.reassignment import reassign as reassigning
from netbill.reassignment.reassign import Request, read_requests, reassign
from netbill.resources import bundled
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read
from support.standing import last_changes, load, rows, workbook

NMI = "7001000001"
HEADER = "nmi,suffix,from,to,tariff"


def store_with(folder, network="evoenergy", specs=None, **channels):
    store = open_store(folder / "netbill-store", network=network, specs=specs, user="billing")
    load(store, csv(HEADER, *(f"{NMI},{suffix.strip('_')},2017-07-01,,{code}" for suffix, code in channels.items())))
    return store


def request(tariff, first, requested=None, nmi=NMI, **more):
    return Request(nmi, tariff, date.fromisoformat(first), date.fromisoformat(requested or first), **more)


def ask(store, *arguments, **more):
    return reassign(store, [request(*arguments, **more)]).decisions[0]


def spells(store):
    return rows(store, ASSIGNMENTS, "suffix,from,to,tariff")


def test_a_change_splits_the_assignment_and_marks_only_its_days_for_rebilling(tmp_path):
    store = store_with(tmp_path, E1="025", E2="060")
    assert ask(store, "15", "2023-08-10").outcome == "accepted"
    assert spells(store) == [
        "E1,2017-07-01,2023-08-09,025",
        "E1,2023-08-10,9999-12-31,015",
        "E2,2017-07-01,9999-12-31,060",
    ]
    assert last_changes(store) == [f"{NMI},2023-08-10,9999-12-31,reassignment"]


@pytest.mark.parametrize(
    ("network", "leaving", "joining", "first", "requested", "broken"),
    [
        # 1 July + 120 days is 29 October, and + 40 days is 10 August.
        ("evoenergy", "025", "015", "2023-07-01", "2023-10-29", ""),
        ("evoenergy", "025", "015", "2023-07-01", "2023-10-30", "backdating"),
        ("evoenergy", "107", "091", "2023-07-01", "2023-08-10", ""),
        ("evoenergy", "106", "090", "2023-07-01", "2023-08-11", "backdating"),
        ("evoenergy", "015", "025", "2023-07-01", "2023-07-02", "backdating"),
        ("evoenergy", "101", "090", "2023-07-01", "2023-07-02", "backdating"),
        ("evoenergy", "101", "090", "2023-07-01", "2023-06-01", ""),
        ("evoenergy", "025", "010", "2023-07-01", None, "closed_basic_tariffs"),
        ("evoenergy", "010", "011", "2023-07-01", None, ""),
        ("evoenergy", "122", "111", "2023-07-01", None, "closed_hv_tariffs"),
        ("evoenergy", "122", "111", "2019-06-30", None, ""),
        ("evoenergy", "025", "090", "2023-07-01", None, "tariff_class"),
        ("evoenergy", "090", "135", "2023-07-01", None, "unmetered"),
        ("evoenergy", "106", "010", "2023-07-01", "2023-08-01", "tariff_class closed_basic_tariffs backdating"),
        ("evoenergy", "NOSUCH", "010", "2023-07-01", None, "closed_basic_tariffs"),
        ("ergon", "ERIBT1", "ERTOUT1", "2018-01-01", None, ""),
        ("ergon", "ERTOUDT1", "ERTOUT1", "2018-01-01", "2018-01-02", "backdating"),
        ("ergon", "ERIBT1", "ERIBT2", "2018-01-01", None, "zone_and_region"),
        ("ergon", "ERIBT1", "EBIBT1", "2018-01-01", None, "residential_or_business"),
        ("ergon", "EC33T1", "EC66TOUT1", "2018-01-01", None, ""),
        ("ergon", "EC33T1", "EC66T1", "2018-01-01", None, "connection_voltage"),
        ("ergon", "ICC", "EC66T1", "2018-01-01", None, "mandatory_tariffs"),
        ("energex", "3900", "8900", "2024-07-01", None, "closed_tariffs"),
        ("energex", "3900", "6900", "2024-07-01", "2025-01-01", ""),
        ("energex", "8100", "4000", "2024-07-01", None, "tariff_class"),
        ("powercor", "LLVT", "LLV", "2022-07-01", None, ""),
        ("powercor", "LLV", "LLVT", "2022-07-01", None, "no_return_to_transition"),
        ("powercor", "D1", "ND1", "2022-07-01", None, "tariff_class"),
    ],
)
def test_each_network_applies_its_own_rules(tmp_path, network, leaving, joining, first, requested, broken):
    store = store_with(tmp_path, network, E1=leaving)
    before = store.snapshot().number
    decision = ask(store, joining, first, requested)
    assert (decision.outcome, " ".join(decision.rules)) == ("refused" if broken else "accepted", broken)
    assert store.snapshot().number == before + (not broken)


def test_a_second_change_waits_12_months_on_either_side_of_the_first(tmp_path):
    store = store_with(tmp_path, "energex", E1="3900")
    ask(store, "6900", "2024-02-29")
    refused = ask(store, "3700", "2025-02-28")
    assert refused.rules == ("one_change_in_12_months",)
    assert "may start on 2025-03-01" in refused.details[0]
    assert ask(store, "3700", "2023-06-01").rules == ("one_change_in_12_months",)
    assert ask(store, "3700", "2025-03-01").outcome == "accepted"


def test_load_control_may_be_left_at_any_time(tmp_path):
    store = store_with(tmp_path, "energex", E1="8500")
    assert [ask(store, *one).outcome for one in (("5700", "2024-07-01"), ("3800", "2024-08-01"))] == ["accepted"] * 2


def test_a_loaded_change_is_no_request_but_bars_a_return(tmp_path):
    store = store_with(tmp_path, E1="010")
    load(store, csv(HEADER, f"{NMI},E1,2023-03-01,,025"))
    opted_out = ask(store, "015", "2023-07-01")
    assert opted_out.outcome == "accepted"
    assert "2023-03-01 is not on record as a request" in opted_out.details[0]
    load(store, csv(HEADER, "7001000002,E1,2022-01-01,2023-02-28,016", "7001000002,E1,2023-03-01,,025"))
    assert ask(store, "015", "2024-02-28", nmi="7001000002").rules == ("no_return_in_12_months",)
    assert ask(store, "015", "2024-03-01", nmi="7001000002").outcome == "accepted"


def test_a_correction_overrides_the_policy_and_is_recorded(tmp_path):
    store = store_with(tmp_path, E1="025")
    ask(store, "010", "2022-07-01", "2023-09-01", correction="Keyed on the wrong NMI")
    assert rows(store, REASSIGNMENTS, "previous,tariff,requested,correction,overrides,user") == [
        "025,010,2023-09-01,Keyed on the wrong NMI,closed_basic_tariffs backdating,billing"
    ]
    assert ask(store, "015", "2022-09-01").outcome == "accepted"  # it did not use up the year's change


def test_a_request_that_a_correction_undid_does_not_count(tmp_path):
    store = store_with(tmp_path, E1="025")
    ask(store, "015", "2023-07-01")
    ask(store, "025", "2023-07-01", correction="Meant for the neighbour")
    assert ask(store, "015", "2023-09-01").outcome == "accepted"


def test_a_correction_given_again_overrides_what_came_since(tmp_path):
    store = store_with(tmp_path, E1="025")
    for tariff, first in ("015", "2023-07-01"), ("027", "2023-09-01"), ("015", "2023-07-01"):
        assert ask(store, tariff, first, correction="Ours").outcome == "accepted"
    assert rows(store, ASSIGNMENTS, "tariff") == ["015", "015", "025"]


def test_a_later_load_does_not_undo_a_reassignment(tmp_path):
    store = store_with(tmp_path, E1="025")
    ask(store, "015", "2023-08-01")
    (warning,) = load(store, csv(HEADER, f"{NMI},E1,2017-07-01,,026"))
    assert warning.startswith(f"file1.csv:2: {NMI} E1 stays on 015 from 2023-08-01")
    assert spells(store) == ["E1,2017-07-01,2023-07-31,026", "E1,2023-08-01,9999-12-31,015"]
    assert last_changes(store) == [f"{NMI},2017-07-01,2023-07-31,tariff assignment"]
    assert load(store, csv(HEADER, f"{NMI},E1,2023-08-01,,015")) == []
    assert load(store, csv(HEADER, f"{NMI},E1,2023-08-01,,025")) != []  # agreeing with it did not disarm it


def test_channels_that_share_a_tariff_move_together_even_one_added_later(tmp_path):
    store = store_with(tmp_path, E1="025", E2="025", E3="060")
    load(store, csv(HEADER, f"{NMI},E4,2023-09-01,,025"))
    assert ask(store, "015", "2023-08-01").suffixes == ("E1", "E2", "E4")
    assert ask(store, "070", "2023-08-01").suffixes == ("E3",)


@pytest.mark.parametrize(
    ("channels", "asked", "why"),
    [
        ({"E1": "025", "E2": "015"}, request("027", "2023-07-01"), "E1 on 025, E2 on 015; give the suffix"),
        ({"E1": "025"}, request("015", "2023-07-01", suffix="E2"), "E1 on 025; give the suffix"),
        ({"E1": "025"}, request("015", "2017-06-30"), "its assignments run from 2017-07-01"),
        ({"E1": "025"}, request("999", "2023-07-01", correction="Any"), "has no tariff '999'"),
        ({"E1": "025"}, request("015", "2023-07-01", nmi="7001000009"), "no assignment for this NMI"),
        ({"E1": "025"}, request("015", "2023-07-01", last=date(2023, 6, 1)), "before it starts"),
        ({"_11": "010"}, request("015", "2023-07-01"), "Rule `interval_meter`"),
        ({"E1": "090", "E2": "060"}, request("070", "2023-07-01"), "the site is on 090. Rule `off_peak_3`"),
        ({"E1": "025"}, request("060", "2023-07-01", suffix="E1"), "no other tariff. Rule `off_peak_1`"),
        ({"E1": "106", "E2": "060"}, request("015", "2023-07-01", suffix="E2"), "on 106 is not eligible for 015"),
    ],
)
def test_a_refusal_says_why(tmp_path, channels, asked, why):
    (refusal,) = reassign(store_with(tmp_path, **channels), [asked]).refusals
    assert why in refusal.cause


@pytest.mark.parametrize(
    ("leaving", "joining", "last", "broken"),
    [
        ("025", "015", date(2023, 7, 31), "one_change_in_12_months no_return_in_12_months"),
        ("025", "015", date(2024, 6, 30), ""),
        ("010", "015", date(2024, 6, 30), "closed_basic_tariffs"),
        ("025", "026", date(2023, 7, 31), ""),  # metering alone
    ],
)
def test_a_last_day_is_judged_as_a_change_back(tmp_path, leaving, joining, last, broken):
    assert " ".join(ask(store_with(tmp_path, E1=leaving), joining, "2023-07-01", last=last).rules) == broken


def test_a_controlled_load_that_no_longer_fits_draws_a_warning(tmp_path):
    """Table 3.3 offers 060 beside 106 and 090, but not 103."""
    store = store_with(tmp_path, E1="106", E2="060")
    assert ask(store, "090", "2022-07-01").details == ()
    assert "E2 is left on 060, which no longer fits" in ask(store, "103", "2023-07-01").details[0]
    assert ask(store, "103", "2023-07-01", suffix="E2").outcome == "accepted"


def test_a_change_keeps_to_its_dates_and_revives_no_channel(tmp_path):
    store = store_with(tmp_path, E1="025")
    load(store, csv(HEADER, f"{NMI},E1,2024-01-01,,none", f"{NMI},E1,2023-12-01,2023-12-31,027"))
    ask(store, "026", "2023-01-01", correction="Wrong series", last=date(2023, 1, 31))
    assert ask(store, "015", "2023-11-01").details == (
        "this also replaces 027 from 2023-12-01 on E1",
        "the assignment of E1 ends on 2023-12-31, and so does this change",
    )
    assert spells(store)[1:] == [
        "E1,2023-01-01,2023-01-31,026",
        "E1,2023-02-01,2023-10-31,025",
        "E1,2023-11-01,2023-11-30,015",
        "E1,2023-12-01,2023-12-31,015",
    ]


@pytest.mark.parametrize(
    ("kwh", "last", "outcome", "detail"),
    [
        # Each half hour: 6.5 x 48 x 365 = 113,880 kWh a year, and 7 x 48 x 365 = 122,640.
        (5, "2024-09-30", "accepted", None),
        (6.5, "2024-09-30", "accepted", "113,880 kWh a year, going by 92 days"),
        (7, "2024-09-30", "refused", "122,640 kWh a year, going by 92 days, and the limit is 100,000 kWh"),
        (7, "2024-07-31", "accepted", "not enough to refuse it"),
        (100, "2024-07-31", "refused", "148,800 kWh in 31 days"),
    ],
)
def test_consumption_decides_eligibility_beyond_the_tolerance(tmp_path, kwh, last, outcome, detail):
    network = Network(tmp_path, "energex")
    network.site(NMI, "8300")
    network.load(nem12(flat(NMI, "2024-07-01", last, kwh)))
    decision = ask(network.store, "3800", "2024-10-01")
    assert decision.outcome == outcome
    assert detail in decision.details[0] if detail else not decision.details


def test_reads_count_towards_a_limit(tmp_path):
    network = Network(tmp_path, "energex")
    network.site(NMI, "6000", "11")
    network.load(nem13(read(NMI, "2023-10-01", "2024-10-01", 30000)))
    assert ask(network.store, "8500", "2024-10-01").rules == ("basic_meter_flat_limit",)


def test_a_request_is_judged_again_when_another_lands_first(tmp_path, monkeypatch):
    store = store_with(tmp_path, E1="025")
    write = reassigning.write_part

    def overtaken(*arguments):
        monkeypatch.setattr(reassigning, "write_part", write)
        ask(open_store(store.folder.url), "027", "2023-07-01")
        return write(*arguments)

    monkeypatch.setattr(reassigning, "write_part", overtaken)
    assert ask(store, "015", "2023-08-01").rules == ("one_change_in_12_months",)


@pytest.mark.slow
def test_a_file_of_thousands_records_the_good_lists_the_rest_and_can_be_given_again(netbill, tmp_path):
    store, nmis = store_with(tmp_path, E1="025"), [f"70020{n:05}" for n in range(2000)]
    load(store, csv(HEADER, *(f"{nmi},E1,2022-07-01,,025" for nmi in nmis)))
    lines = [f"{nmi};{'10' if n % 1000 == 7 else '15'};1/8/2023;20/08/2023" for n, nmi in enumerate(nmis)]
    lines.append(f"{nmis[0]};27;2024-08-01;")
    (tmp_path / "requests.csv").write_text(csv("NMI;New tariff;FromDate;Requested", *lines))
    commits = store.snapshot().number
    assert netbill("reassign", "--file", "requests.csv", "--dry-run").status == 1
    assert store.snapshot().number == commits
    done = netbill("reassign", "--file", "requests.csv", "--requested", "2024-07-01")
    assert done.status == 1
    assert f"requests.csv:1009: {nmis[1007]} cannot move to 010 from 2023-08-01" in done.err
    assert "2,001 requests: 1,999 accepted, 0 already in force, 2 refused" in done.err
    assert "0 accepted, 1,999 already in force, 2 refused" in netbill("reassign", "requests.csv").err
    assert store.snapshot().number == commits + 1


def test_a_file_of_requests_lists_all_its_faults(tmp_path):
    (tmp_path / "r.csv").write_text(
        csv("nmi,tariff,from,correction", "7.00E+09,015,2023-07-01,", f"{NMI},,7/31/2023,Y")
    )
    with pytest.raises(InputError) as caught:
        read_requests(tmp_path / "r.csv")
    found = sorted((fault.line, fault.cause.split("`")[1]) for fault in caught.value.faults)
    assert found == [(2, "nmi"), (3, "correction"), (3, "from"), (3, "tariff")]


def test_requests_come_in_a_workbook_where_no_is_not_a_reason(tmp_path):
    sheet = [["nmi", "tariff", "from", "correction"], [int(NMI), 15, date(2023, 7, 1), "No"]]
    (tmp_path / "r.xlsx").write_bytes(workbook(Requests=sheet))
    (asked,) = read_requests(tmp_path / "r.xlsx")
    assert (asked.nmi, asked.tariff, asked.first, asked.correction) == (NMI, "15", date(2023, 7, 1), None)


def test_the_command_names_the_rule_and_its_source_and_lists_what_it_recorded(netbill, tmp_path):
    store_with(tmp_path, E1="025")
    asked = ("reassign", NMI, "--tariff", "015", "--from", "2023-07-01")
    refused = netbill(*asked)  # requested today
    assert refused.status == 1
    assert "may be backdated 120 days" in refused.err
    assert "Rule `backdating`" in refused.err
    assert "Tables 3.4 and 3.6" in refused.err
    assert netbill(*asked, "--correction", " ").status == netbill("reassign", NMI).status == 2
    assert [netbill(*asked, "--correction", answer).status for answer in ("no", "yes")] == [2, 2]
    assert netbill(*asked, "--store", "mistyped", "--network", "evoenergy").status == 1
    assert not (tmp_path / "mistyped").exists()
    assert netbill(*asked, "--correction", "=Our error").status == 0
    (listed,) = json.loads(netbill("reassign", "--list", "--format", "json").out)
    assert (listed["correction"], listed["to"]) == ("=Our error", None)
    assert ",'=Our error," in netbill("reassign", "--list", NMI, "--format", "csv").out


def test_a_change_is_judged_by_the_version_in_force_when_it_starts(netbill, tmp_path):
    (tmp_path / "policy.yaml").write_text(
        "kind: policy\nnetwork: evoenergy\npolicy:\n  backdating:\n"
        "    - {kind: backdating, allow: [{days: 5}], since: 2023-08-01, until: 2023-08-31, says: Five, source: B}\n"
        "    - {kind: backdating, allow: [{days: 10}], says: Ten, source: A}\n"
    )
    store = store_with(tmp_path, specs=tmp_path / "policy.yaml", E1="025")
    asked = [("2023-07-31", "2023-08-10"), ("2023-08-01", "2023-08-10"), ("2023-08-31", "2023-09-10")]
    asked += [("2023-09-01", "2024-06-01")]
    outcomes = [reassign(store, [request("015", *days)], dry_run=True).decisions[0].outcome for days in asked]
    assert outcomes == ["accepted", "refused", "refused", "accepted"]
    listed = netbill("tariffs", "policy", "--format", "csv").out.splitlines()
    assert [line for line in listed if ",backdating," in line] == [
        "evoenergy,backdating,Ten,A,,2023-07-31",
        "evoenergy,backdating,Five,B,2023-08-01,2023-08-31",
    ]


def test_a_users_policy_replaces_and_withdraws_rules(tmp_path):
    (tmp_path / "policy.yaml").write_text(
        "kind: policy\nnetwork: evoenergy\npolicy:\n  closed_basic_tariffs: {kind: none}\n"
        "  backdating: {kind: backdating, allow: [{days: 10}], says: Ten days, source: A letter}\n"
    )
    store = store_with(tmp_path, specs=tmp_path / "policy.yaml", E1="025")
    assert ask(store, "010", "2023-07-01", "2023-07-12").rules == ("backdating",)
    assert ask(store, "010", "2023-07-01", "2023-07-11").outcome == "accepted"


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("{kind: closed, tariffs: ['O10'], says: x, source: y}", "no tariff or class matches O10"),
        ("{kind: closed, tariffs: ['010'], says: x}", "`source` is missing"),
        ("{kind: frequency, months: 12, yearly_kwh: 0..5, says: x, source: y}", "does not take `yearly_kwh`"),
        ("{kind: limit, tariffs: [Residential], says: x, source: y}", "needs `yearly_kwh` or `max_kva`"),
        ("{kind: frequency, month: 12}", "did you mean months?"),
        ("[{kind: frequency, month: 12}]", "did you mean months?"),
        ("[]", "the list has no versions"),
        ("[{kind: none}, {kind: none}]", "overlaps the one on line 4"),
        ("[{kind: none, until: 2025-07-01}, {kind: none, since: 2025-07-01}]", "overlaps the one on line 4"),
        ("{kind: none, since: 2025-07-01, until: 2025-06-30}", "ends on 2025-06-30, before it starts"),
    ],
)
def test_check_finds_faults_in_a_policy(netbill, tmp_path, rule, cause):
    (tmp_path / "policy.yaml").write_text(f"kind: policy\nnetwork: evoenergy\npolicy:\n  own: {rule}\n")
    checked = netbill("tariffs", "check", "policy.yaml")
    assert checked.status == 1
    assert checked.err.startswith("policy.yaml:4: ")
    assert cause in checked.err


@pytest.mark.parametrize("network", ["evoenergy", "ergon", "energex", "powercor"])
def test_the_bundled_policy_passes_the_checks_that_a_users_must(netbill, tmp_path, network):
    (tmp_path / "policy.yaml").write_text((bundled("tariff_specs") / network / "policy.yaml").read_text())
    assert netbill("tariffs", "check", "policy.yaml").status == 0
