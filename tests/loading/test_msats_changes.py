"""What MSATS's reports and notifications come to, whatever the order of their arrival."""

import random
from datetime import date, timedelta
from itertools import permutations

import pytest

from netbill.loading.load import load
from netbill.loading.unresolved import unresolved
from netbill.model.tables.standing import ASSIGNMENTS, CHANGES, LOSS_FACTORS, SITES
from netbill.reassignment.reassign import Request, reassign
from netbill.upkeep.compact import compact
from support.billing import Network
from support.meter_files import csv
from support.msats import NIL, NMI, frmp, master, meter, meters, notice, register, report, role, row, site, spells

SNAPSHOT = report(*site())


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path)


def retailers(network):
    return spells(network, SITES, "retailer")


def tariffs(network):
    return spells(network, ASSIGNMENTS, "suffix", "tariff")


def problems(network):
    return [(one["holds"], one["problem"]) for one in unresolved(network.store.snapshot()).to_pylist()]


def retariff(tariff, first, completed, serial="007", name="E1", **more):
    content = meters(meter(serial, {"RegisterID": name, "NetworkTariffCode": tariff}))
    return notice(content, first, completed, reason="3101", **more)


def test_a_report_gives_each_fact_of_a_site(network):
    facts = {"CustomerClassificationCode": "BUSINESS", "CustomerThresholdCode": "HIGH", "Status": "D"}
    network.load(report(*site(DistributionLossFactorCode="al00", ChildEmbeddedNetworkIdentifier="NET1", **facts)))
    names = ("retailer", "status", "provider", "customer_class", "dlf_code", "embedded_child")
    assert spells(network, SITES, *names) == ["2020-01-01.. RETA D MDPA large AL00 NET1"]
    assert tariffs(network) == ["2020-01-01.. E1 010"]


@pytest.mark.parametrize(
    ("classification", "threshold", "expected"),
    [("RESIDENTIAL", "HIGH", "small"), ("BUSINESS", "MEDIUM", "small"), ("BUSINESS", None, "-"), (None, "HIGH", "-")],
)
def test_the_customer_class_comes_from_the_two_customer_codes(network, classification, threshold, expected):
    codes = {"CustomerClassificationCode": classification, "CustomerThresholdCode": threshold}
    network.load(report(*site(NMIClassificationCode="LARGE", **codes)))
    assert spells(network, SITES, "customer_class") == [f"2020-01-01.. {expected}"]


@pytest.mark.parametrize(
    ("kind", "read_type", "expected"),
    [("MRIM", "MV3", "true"), ("MRAM", None, "true"), ("MRIM", "RWD", "false"), ("BASIC", "MV3", "-")],
)
def test_only_an_interval_meter_that_is_not_remote_is_read_by_hand(network, kind, read_type, expected):
    fields = {"SerialNumber": "007", "InstallationTypeCode": kind, "ReadTypeCode": read_type}
    network.load(SNAPSHOT, report(row("meter", made="2021-01-01", **fields)))
    assert spells(network, SITES, "manual_read") == [f"2020-01-01.. {expected}"]


def test_only_a_completed_change_counts(network):
    stages = ("REQ", "PEND", "OBJ", "CAN", "REJ")
    loaded = network.load(SNAPSHOT, *(notice(role("RETB"), "2023-07-11", "2023-07-12", status=s) for s in stages))
    assert not loaded.faults
    assert retailers(network) == ["2020-01-01.. RETA"]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_changes_take_effect_in_the_order_of_their_completion(network, order):
    files = [
        SNAPSHOT,
        notice(role("RETB"), "2023-07-11", "2023-07-12"),
        notice(role("RETC"), "2023-07-05", "2023-08-01", request=800, reason="1020", last="2023-07-20"),
    ]
    for n in order:
        network.load(files[n])
    assert retailers(network) == ["2020-01-01..2023-07-04 RETA", "2023-07-05..2023-07-20 RETC", "2023-07-21.. RETB"]


def test_a_request_that_is_sent_again_later_undoes_nothing(network):
    network.load(SNAPSHOT, notice(role("RETB"), "2023-07-11", "2023-07-12"))
    network.load(notice(role("RETC"), "2023-08-01", "2023-08-02", request=901))
    changes = network.store.snapshot().parts(CHANGES)
    network.load(notice(role("RETB"), "2023-07-11", "2023-09-01"), report(*site(), sent="2024-07-01"))
    assert retailers(network)[1:] == ["2023-07-11..2023-07-31 RETB", "2023-08-01.. RETC"]
    assert network.store.snapshot().parts(CHANGES) == changes


def test_a_tariff_change_waits_for_the_register_that_it_names(network):
    loaded = network.load(retariff("015", "2023-07-11", "2023-07-12", serial="7", name="1"))
    assert problems(network) == [
        (True, "request 900 gives tariff 015 to register 1 of meter 7, whose suffix is not known")
    ]
    assert "ask MSATS for a C4" in loaded.warnings[0].cause
    assert loaded.summary()[-1].startswith("UNRESOLVED: 1 matter")
    network.load(report(*site()[:-1], register("010", name="1", Suffix="11")))
    assert tariffs(network) == ["2020-01-01..2023-07-10 11 010", "2023-07-11.. 11 015"]
    assert (problems(network), spells(network, SITES, "unresolved")) == ([], ["2020-01-01.. -"])


@pytest.mark.parametrize(
    "removal",
    [
        notice(meters(meter("008", {"RegisterID": "2", "Status": "R"})), "2023-07-11", "2023-07-12", reason="3051"),
        notice(meters(meter("008", Status="R")), "2023-07-11", "2023-07-12", reason="3051"),
        report(register("060", "2023-07-11", serial="008", name="2", Suffix=None, Status="R")),
    ],
)
def test_a_removed_register_or_meter_ends_its_channel(network, removal):
    network.load(report(*site(), register("060", serial="008", name="2", Suffix="E2")))
    network.load(removal)
    assert tariffs(network) == ["2020-01-01.. E1 010", "2020-01-01..2023-07-10 E2 060"]


def test_an_exchange_keeps_the_suffix_that_the_new_meter_takes_over(network):
    new = meter("NEW", {"RegisterID": "E1", "NetworkTariffCode": "025", "Suffix": "E1", "Status": "C"}, Status="C")
    network.load(SNAPSHOT, notice(meters(new, meter("007", Status="R")), "2023-07-11", "2023-07-12", reason="3005"))
    assert tariffs(network) == ["2020-01-01..2023-07-10 E1 010", "2023-07-11.. E1 025"]


def test_a_removed_register_ends_a_channel_that_a_csv_gave(network):
    network.site(NMI, "060", "E2", since="2020-01-01")
    network.load(report(register("060", "2023-07-11", name="E2", Status="R")))
    assert tariffs(network) == ["2020-01-01..2023-07-10 E2 060"]


@pytest.mark.parametrize("late", [False, True])
def test_a_superseded_row_ends_what_it_said(network, late):
    before = report(*site(), register("060", name="E2"), sent="2023-01-01")
    shortened = register("060", "2020-01-01", "2023-07-10", name="E2", made="2023-07-12")
    for text in (before, report(register("060", name="E2", state="I"), shortened))[:: -1 if late else 1]:
        network.load(text)
    assert tariffs(network) == ["2020-01-01.. E1 010", "2020-01-01..2023-07-10 E2 060"]


def test_a_superseded_status_with_nothing_in_its_place_is_not_taken_as_active(network):
    network.load(report(*site(Status="D"), sent="2023-01-01"))
    network.load(report(row("nmi", Status="D", state="I")))
    assert problems(network) == [(True, "the NMI's row is superseded, and nothing has replaced it")]


def test_a_report_as_at_a_past_date_withdraws_nothing(network):
    network.load(report(*site(), sent="2023-01-01"))
    loaded = network.load(report(frmp("RETA", state="I"), as_at="2022-01-01"))
    assert "as at a past date" in loaded.warnings[0].cause
    assert retailers(network) == ["2020-01-01.. RETA"]


@pytest.mark.parametrize("step", [1, -1])
def test_a_row_that_changes_with_no_new_stamp_takes_the_later_message(network, step):
    for text in [report(*site("010"), sent="2023-01-01"), report(register("015"), sent="2023-02-01")][::step]:
        network.load(text)
    assert tariffs(network) == ["2020-01-01.. E1 015"]


def test_a_report_shows_that_an_older_row_outlasted_a_change(network):
    later = frmp("RETC", "2023-09-01", made="2023-09-02")
    network.load(SNAPSHOT, report(later, sent="2023-09-03"), notice(role("RETB"), "2023-07-11", "2023-10-01"))
    assert retailers(network)[1:] == ["2023-07-11.. RETB"]
    network.load(report(frmp("RETB", "2023-07-11", "2023-08-31", made="2023-10-01"), later))
    assert retailers(network)[1:] == ["2023-07-11..2023-08-31 RETB", "2023-09-01.. RETC"]


@pytest.mark.parametrize(
    ("unclear", "problem", "repair"),
    [
        (notice("", "2023-07-11", "2023-07-12", reason="1060", InitiatingRequestID=1), "names no party", frmp),
        (notice(role(NIL), "2023-07-11", "2023-07-12", reason="6801"), "names no party", frmp),
        (notice(role("RETB"), None, "2023-07-12", ProposedDate="2023-07-11"), "no ActualChangeDate", frmp),
        (notice("", "2023-07-11", "2023-07-12", reason="3100"), "names none", register),
        (retariff("015", "2023-07-11", "2023-07-12", name=None), "`RegisterID` is missing", register),
        (report(register("015", "2023-07-11", serial="008")), "shares its suffix", None),
        (notice(master(Status="Q"), "2023-07-11", "2023-07-12", reason="5051"), "`Status` 'Q' is not one of", None),
    ],
)
def test_what_would_need_a_guess_is_listed_and_holds_until_a_report_repairs_it(network, unclear, problem, repair):
    network.load(SNAPSHOT, unclear)
    ((holds, found),) = problems(network)
    assert holds and problem in found
    before, after = spells(network, SITES, "retailer", "unresolved")
    assert before == "2020-01-01..2023-07-10 RETA -" and problem in after
    if repair:
        network.load(report(repair("010", "2023-07-11", made="2023-07-12")))
        assert (problems(network), spells(network, SITES, "unresolved")) == ([], ["2020-01-01.. -"])


def test_rows_that_disagree_with_nothing_to_order_them_hold_the_site(network):
    network.load(report(*site(), frmp("RETB", "2023-07-11", made="2020-01-01")))
    assert problems(network) == [(True, "two records disagree on `Party`, and nothing shows which is the later")]


def test_a_nil_keeps_the_value_and_is_listed(network):
    network.load(report(*site(ChildEmbeddedNetworkIdentifier="NET1")))
    nils = master(ChildEmbeddedNetworkIdentifier=NIL, Status=NIL, CustomerThresholdCode=NIL)
    network.load(notice(nils, "2023-07-11", "2023-07-12", reason="5061"))
    assert spells(network, SITES, "status", "embedded_child") == ["2020-01-01.. A NET1"]
    assert [holds for holds, _ in problems(network)] == [False]


def test_only_billable_registers_become_assignments(tmp_path):
    network = Network(tmp_path, "ausgrid")
    others = [register("EA025", name=name, Suffix=None) for name in ("B1", "Q1", "K1")]
    others += [register("EA029", name="B2"), register("EA025", name="3", Suffix="31", UnitOfMeasure="KW")]
    others += [register("EA030", name="E2", Suffix=None, ControlledLoad="Y"), register("EA025", name="1", Suffix=None)]
    network.load(report(*site("EA025"), *others, row("stream", Suffix="N1", Status="I")))
    found = spells(network, ASSIGNMENTS, "suffix", "tariff", "time_of_day")
    assert found == [f"2020-01-01.. {one}" for one in ("B2 EA029 -", "E1 EA025 -", "E2 EA030 controlled")]
    assert problems(network) == [(False, "register 1 of meter 007 has no suffix")]


@pytest.mark.parametrize("step", [1, -1])
def test_what_a_csv_gives_is_not_disturbed(network, step):
    for text in [csv("nmi,from,to,authorised_kva", f"{NMI},2019-01-01,,500"), SNAPSHOT][::step]:
        network.load(text)
    network.load(csv("nmi,from,to,status", f"{NMI},2023-08-01,,D"))
    network.load(notice(role("RETB"), "2023-07-11", "2023-07-12"), report(*site(), sent="2024-07-01"))
    assert spells(network, SITES, "retailer", "status", "authorised_kva") == [
        "2020-01-01..2023-07-10 RETA A 500",
        "2023-07-11..2023-07-31 RETB A 500",
        "2023-08-01.. RETB D 500",
    ]


def test_loading_again_puts_back_what_msats_says(network):
    paths = network.write(SNAPSHOT)
    load(network.store, paths)
    network.load(csv("nmi,from,to,retailer", f"{NMI},2023-08-01,,RETB"))
    load(network.store, paths, again=True)
    assert retailers(network) == ["2020-01-01.. RETA"]


def test_a_reassignment_stands_until_msats_changes_the_tariff(network):
    network.load(SNAPSHOT)
    assert not reassign(network.store, [Request(NMI, "015", date(2023, 8, 1), correction="Ours")]).refusals
    timed = meters(meter("007", {"RegisterID": "E1", "TimeOfDay": "INTERVAL"}))
    network.load(notice(timed, "2023-09-01", "2023-09-02", reason="3051"))
    network.load(retariff("025", "2023-10-01", "2023-10-02", request=901))
    assert tariffs(network)[1:] == ["2023-08-01..2023-09-30 E1 015", "2023-10-01.. E1 025"]


def test_a_new_year_of_loss_factors_has_its_own_row_even_at_the_same_factor(network):
    network.load(report(row("dlf", "2022-07-01", Code="AL00", Value=".997"), sent="2022-07-01"))
    ended = row("dlf", "2022-07-01", "2023-06-30", Code="AL00", Value=".997")
    network.load(report(ended, row("dlf", "2023-07-01", Code="AL00", Value=".997")))
    rows = network.store.snapshot().read(LOSS_FACTORS).to_pylist()
    assert [(str(one["from"]), str(one["to"]), one["dlf"]) for one in rows] == [
        ("2022-07-01", "2023-06-30", "0.997"),
        ("2023-07-01", "9999-12-31", "0.997"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_any_mix_of_feeds_in_any_order_gives_what_msats_holds(network, seed):
    """MSATS is played by a day-by-day list of retailers, and the rows that each change writes and supersedes."""
    chance, start = random.Random(seed), date(2023, 7, 1)
    days = [str(start + timedelta(n)) for n in range(40)]
    truth, rows, files = ["R0"] * 40, [("R0", 0, 39, "2023-01-01")], []

    def written(some, state="A"):
        return [frmp(party, days[a], days[b], made=made, state=state) for party, a, b, made in some]

    files.append(report(*written(rows), sent="2023-01-02"))
    for n in range(1, 9):
        (first, last), now = sorted(chance.choices(range(40), k=2)), f"2023-09-{n:02}"
        old = [one for one in rows if one[1] <= last and one[2] >= first]
        new = [(f"R{n}", first, last, now)]
        new += [(party, a, first - 1, now) for party, a, _, _ in old if a < first]
        new += [(party, last + 1, b, now) for party, _, b, _ in old if b > last]
        rows = [one for one in rows if one not in old] + new
        truth[first : last + 1] = [f"R{n}"] * (last - first + 1)
        feeds = chance.choice(["notice", "c1", "notice c1", "notice c4"])
        if "notice" in feeds:
            files.append(notice(role(f"R{n}"), days[first], now, last=days[last], request=100 - n))
        if "c1" in feeds:
            files += [report(*written(old, "I"), sent=now), report(*written(new), sent=now)]
        if "c4" in feeds:
            files.append(report(*written(rows), sent=now))
    chance.shuffle(files)
    for n, text in enumerate(files):
        network.load(text)
        if n == 5:
            compact(network.store)
    stored = network.store.snapshot().read(SITES).to_pylist()
    assert [[one["retailer"] for one in stored if str(one["from"]) <= day <= str(one["to"])] for day in days] == [
        [party] for party in truth
    ]


def test_a_new_notification_overrides_a_csv_although_it_restates_what_msats_had(network):
    network.load(SNAPSHOT)
    network.load(csv("nmi,from,to,retailer,status", f"{NMI},2023-07-05,,RETB,D"))
    network.load(csv("nmi,suffix,from,to,tariff", f"{NMI},E1,2023-07-05,,015"))
    energised = notice(master(Status="A"), "2023-07-10", "2023-07-11", reason="5051")
    network.load(energised, retariff("010", "2023-07-10", "2023-07-11", request=901))
    assert spells(network, SITES, "retailer", "status")[1:] == ["2023-07-05..2023-07-09 RETB D", "2023-07-10.. RETB A"]
    assert tariffs(network)[1:] == ["2023-07-05..2023-07-09 E1 015", "2023-07-10.. E1 010"]
    network.load(csv("nmi,from,to,status", f"{NMI},2023-07-05,,D"))
    network.load(energised + " ")
    assert spells(network, SITES, "status")[1:] == ["2023-07-05.. D"]


def test_a_new_notification_ends_a_reassignment_with_the_tariff_that_msats_had(network):
    network.load(SNAPSHOT)
    assert not reassign(network.store, [Request(NMI, "015", date(2023, 8, 1), correction="Ours")]).refusals
    loaded = network.load(retariff("010", "2023-10-01", "2023-10-02"))
    assert tariffs(network)[1:] == ["2023-08-01..2023-09-30 E1 015", "2023-10-01.. E1 010"]
    assert "in place of its reassignment" in loaded.warnings[0].cause


ENDED = {"first": "2020-01-01", "last": "2023-07-09"}


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        ([notice(meters(meter("9", Status="R")), "2023-07-10", "2023-07-11", reason="3051")], "removes meter 9"),
        (
            [notice(meters(meter("9", {"RegisterID": 2, "Status": "R"})), "2023-07-10", "2023-07-11", reason="3051")],
            "removes meter 9",
        ),
        ([report(register("060", name="E2", **ENDED))], "the last row of register E2 of meter 007 has ended"),
        ([report(row("nmi", Status="A"), frmp("RETA", **ENDED))], "the last FRMP row has ended"),
        (
            [SNAPSHOT, notice(meters(meter("007", Status="R")), "2023-07-10", "2023-07-11", reason="3051")],
            "every register is removed",
        ),
        (
            [
                notice(role("RETB"), "2023-07-10", "2023-07-11"),
                notice(role("RETC"), "2023-07-01", "2023-08-01", request=901, reason="1025"),
            ],
            "request 901 has no end",
        ),
        ([notice(role("OTHER", "LNSP"), "2023-07-10", "2023-07-11", reason="6100")], "another LNSP"),
        (
            [
                report(*site(ChildEmbeddedNetworkIdentifier="NET1")),
                notice(master(ChildEmbeddedNetworkIdentifier=""), "2023-07-10", "2023-07-11", reason="5061"),
            ],
            "may clear it",
        ),
    ],
    ids=range(8),
)
def test_what_may_have_ended_is_listed_from_that_day(network, files, problem):
    network.load(*files)
    (query,) = unresolved(network.store.snapshot()).to_pylist()
    assert problem in query["problem"]
    assert (query["from"], query["to"]) == (date(2023, 7, 10), date.max)
