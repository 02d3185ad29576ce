"""A month whose daily energy has moved is stopped, unless someone accepts it."""

import json

import pytest

from netbill.billing.check import check
from netbill.billing.issue import StaleDraftError, issue
from netbill.billing.options import Options
from netbill.billing.rate import rate
from netbill.ledger.drafts import latest_draft, verdict_on
from netbill.model.errors import GateFailedError, NetbillError, UsageError
from netbill.model.facts import CheckFacts, SpecsFacts
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, site_keys
from netbill.pipeline.scheduled import tasks
from netbill.pipeline.scheduled.task_order import Order, settle
from netbill.quality import reconcile
from netbill.quality.providers import providers_of
from netbill.storage.store import Store
from netbill.upkeep.settings import list_settings
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read

NMIS = [f"7004000{n:03}" for n in range(200)]
FIFTY = NMIS[:50]
LATER = "20240301000000"
# Sites last five days, which keeps the files small and gives the months unequal days: 2 and 3.
DAYS = {"2024-01": ("2024-01-30", "2024-01-31"), "2024-02": ("2024-02-01", "2024-02-03")}
FEBRUARY = Month(2024, 2)


def data(month, nmis, kwh, sender="MDP", **record):
    """Each site uses 48 x `kwh` a day."""
    return nem12(*(flat(nmi, *DAYS[month], kwh, **record) for nmi in nmis), sender=sender)


def after_january(folder, nmis=FIFTY, kwh=1, retailer=lambda nmi: "RETA", provider=lambda nmi: ""):
    network = Network(folder, hold_implausible="false")
    network.load(
        csv(
            "nmi,from,to,retailer,provider", *([n, "2024-01-30", "2024-02-03", retailer(n), provider(n)] for n in nmis)
        ),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", "2024-01-30", "", "010"] for nmi in nmis)),
        data("2024-01", nmis, kwh),
    )
    network.run("2024-01")
    return network


def movement(network, *files, **options):
    network.load(*files)
    verdict = check(network.store, network.rate("2024-02"), **{"max_held": 100, **options})
    return next((found for found in verdict.findings if found.name == "movement"), None)


@pytest.fixture
def doubled(tmp_path):
    network = after_january(tmp_path)
    network.load(data("2024-02", FIFTY, 2))
    return network


@pytest.mark.parametrize(
    ("january", "february", "passes"),
    [(1, 1.799, True), (1, 1.8, False), (1.8, 1, False), (1, 0.7, True), (1, 0, False), (0, 1, False), (0, 0, True)],
)
def test_a_factor_of_1_8_either_way_fails(tmp_path, january, february, passes):
    assert movement(after_january(tmp_path, kwh=january), data("2024-02", FIFTY, february)).passed == passes


def test_only_sites_billed_in_both_months_count_and_49_are_too_few(tmp_path):
    assert movement(after_january(tmp_path), data("2024-02", FIFTY[1:], 5)).passed  # the first is held


def test_reads_are_compared_by_the_day(tmp_path):
    network = Network(tmp_path)
    network.load(
        csv("nmi,from,to,retailer", *([nmi, "2024-01-01", "", "RETA"] for nmi in FIFTY)),
        csv("nmi,suffix,from,to,tariff", *([nmi, "11", "2024-01-01", "", "010"] for nmi in FIFTY)),
        nem13(*(read(nmi, "2024-01-01", "2024-01-31", 100) for nmi in FIFTY)),
    )
    network.run("2024-01")
    # 100 kWh in 30 days, then 90 in 15: from 3 1/3 a day to 6, exactly 1.8 times.
    found = movement(network, nem13(*(read(nmi, "2024-01-31", "2024-02-15", 90) for nmi in FIFTY), sender="READER"))
    assert (
        "provider READER (50 sites) went from 166.6667 kWh a day to 300 kWh in 2024-02, a factor of 1.8" in found.detail
    )


@pytest.mark.parametrize(
    ("standing", "sender", "group"),
    [
        ({}, "Faulty", "provider FAULTY"),
        ({"retailer": lambda nmi: "RETB" if nmi in FIFTY else "RETA"}, "MDP", "retailer RETB"),
        ({"provider": lambda nmi: ("007x", "007X")[int(nmi) % 2] if nmi in FIFTY else ""}, "MDP", "provider 007X"),
    ],
)
@pytest.mark.slow
def test_one_group_that_moved_fails_though_the_network_did_not(tmp_path, standing, sender, group):
    network = after_january(tmp_path, NMIS, **standing)  # the network goes to (50 x 2 + 150) / 200, or 1.25 times
    found = movement(network, data("2024-02", FIFTY, 2, sender), data("2024-02", NMIS[50:], 1))
    assert found.blocking
    assert found.detail == (  # 50 x 48 kWh, and twice that
        f"{group} (50 sites) went from 2,400 kWh a day to 4,800 kWh in 2024-02, a factor of 2 where 1.8 fails. "
        "Check the meter data and its units; if the change is real, give --accept-movement REASON"
    )


def test_a_sites_provider_is_its_own_or_else_the_sender_of_its_latest_data(tmp_path):
    named, changed, portal, unknown = NMIS[:4]
    network = Network(tmp_path)
    network.site(named, "010", provider="007")
    network.load(
        nem12(flat(named, *DAYS["2024-02"], 1), flat(changed, "2024-02-15", "2024-02-29", 1), sender="new"),
        nem12(flat(changed, "2024-02-01", "2024-02-14", 1), sender="OLD"),
        "\n".join([*flat(portal, *DAYS["2024-02"], 1), ""]),
    )
    keys = site_keys([named, changed, portal, unknown])
    assert providers_of(network.store.snapshot(), EVERY_SITE, FEBRUARY, keys).to_pylist() == ["007", "NEW", None, None]


@pytest.mark.slow
def test_an_acceptance_is_recorded_shown_and_kept_through_later_checks(doubled, netbill):
    def command(*words):
        return netbill(*words, "--store", doubled.url)

    failed = command("run", "2024-02", "--user", "ann")
    assert (failed.status, "movement: the network (50 sites)" in failed.err) == (1, True)
    assert command("check", "2024-02", "--accept-movement", " ").status == 2
    accepted = command("check", "2024-02", "--accept-movement", "A <b>heatwave</b>", "--user", "bob")
    assert (accepted.status, "Accepted by bob: A <b>heatwave</b>" in accepted.out) == (0, True)
    billed = command("run", "2024-02", "--user", "ann")
    assert (billed.status, "Accepted by bob" in billed.out) == (0, True)
    facts = doubled.store.snapshot().facts(CheckFacts)[-1]
    moved = [f"{group} in 2024-02" for group in ("the network", "provider MDP", "retailer RETA")]
    assert facts["accepted_movement"] == {"user": "bob", "reason": "A <b>heatwave</b>", "groups": moved}
    pack = next(file.name for file in doubled.store.folder.list("reports/2024-02") if file.name.endswith(".html"))
    for page in (facts["docs"], pack):
        assert b"Accepted by bob: A &lt;b&gt;heatwave" in doubled.store.folder.read(page)


def test_an_acceptance_covers_no_other_check_and_no_other_draft(doubled):
    doubled.site(NMIS[-1], "010", since="2024-02-01")  # it has no data, so is held
    draft = doubled.rate("2024-02")
    with pytest.raises(NetbillError, match="give a reason"):
        check(doubled.store, draft, accept_movement="")
    verdict = check(doubled.store, draft, max_held=0, accept_movement="Real")
    assert [found.name for found in verdict.failures] == ["held_over_limit"]
    assert check(doubled.store, draft).passed
    assert movement(doubled, data("2024-02", FIFTY, 3, updated=LATER)).blocking


def test_an_acceptance_does_not_excuse_a_suite_that_cannot_be_evaluated(doubled, tmp_path):
    rule = {"type": "expect_column_max_to_be_between", "kwargs": {"column": "mistyped", "max_value": 2}}
    (tmp_path / "movement.json").write_text(json.dumps({"name": "movement", "expectations": [rule]}))
    doubled.set(suites=tmp_path)
    assert not check(doubled.store, doubled.rate("2024-02"), accept_movement="Real").passed


def test_the_dag_parameter_accepts_and_never_comes_from_a_variable(doubled):
    given = {"store": doubled.url, "engine": "loop", "accept_movement": None}
    draft = doubled.rate("2024-02")
    with pytest.raises(GateFailedError, match="movement"):
        tasks.check_draft(Order(**settle(given, {"netbill_accept_movement": "Always"}.get, "ann")), draft.hash)
    with pytest.raises(UsageError, match=r"^accept_movement: give a reason"):
        settle(given | {"accept_movement": "x" * 201}, {}.get, "ann")
    tasks.check_draft(Order(**settle(given | {"accept_movement": "Cold"}, {}.get, "ann")), draft.hash)
    assert verdict_on(doubled.store.snapshot(), draft).accepted_movement["user"] == "ann"


def test_settings_widen_soften_or_turn_off_the_check(doubled):
    doubled.set(movement_factor="2.001")
    assert movement(doubled).passed
    doubled.set(movement_factor="", movement_check="warn")
    found = movement(doubled)
    assert (found.passed, found.blocking) == (False, False)
    doubled.set(movement_check="off")
    assert movement(doubled) is None


def test_a_store_of_an_earlier_release_only_warns_until_the_check_is_turned_on(tmp_path, monkeypatch):
    def default(store):
        return next(row["default"] for row in list_settings(store.snapshot()) if row["name"] == "movement_check")

    def unmarked(store, base, step, parts=(), facts=None, **more):
        facts = facts and {name: value for name, value in facts.items() if name != "stops_movement"}
        return commit(store, base, step, parts, facts, **more)

    assert default(Network(tmp_path / "new").store) == "on"
    commit = Store.commit
    monkeypatch.setattr(Store, "commit", unmarked)
    network = after_january(tmp_path)
    assert "stops_movement" not in network.store.snapshot().facts(SpecsFacts)[0]
    assert default(network.store) == "warn"
    found = movement(network, data("2024-02", FIFTY, 2))
    assert (found.passed, found.blocking, "movement_check=on" in found.detail) == (False, False, True)
    network.set(movement_check="true")
    with pytest.raises(StaleDraftError, match="settings of the movement check have changed"):
        issue(network.store, latest_draft(network.store.snapshot(), FEBRUARY))
    assert movement(network).blocking


def _backfill_passes(network, *files):
    network.load(*files)
    return check(network.store, rate(network.store, None, options=Options())).passed


@pytest.mark.slow
def test_a_backfill_is_judged_on_the_whole_month_as_it_would_stand(tmp_path):
    network = after_january(tmp_path)
    network.load(data("2024-02", FIFTY, 1))
    network.run("2024-02")
    assert _backfill_passes(network, data("2024-02", FIFTY[:10], 4.9, updated=LATER))  # (49 + 40) / 50 is 1.78
    assert not _backfill_passes(network, data("2024-02", FIFTY[:10], 5, updated="20240302000000"))  # 1.8
    assert _backfill_passes(network, data("2024-01", FIFTY[:10], 5, updated=LATER))  # both months now agree


def test_a_backfill_of_the_first_month_is_judged_against_the_next(tmp_path):
    network = after_january(tmp_path)
    network.load(data("2024-02", FIFTY, 1))
    network.run("2024-02")
    assert _backfill_passes(network, data("2024-01", FIFTY, 1.3, updated=LATER))
    assert not _backfill_passes(network, data("2024-01", FIFTY, 2, updated="20240302000000"))


@pytest.mark.parametrize(
    ("sites", "kwh", "passes"),
    [(50, 1.9, True), (1, 3, True), (50, 2.2, False), (50, 0.5, False)],
    ids=["smaller", "one per cent larger", "ten per cent larger", "as large the other way"],
)
def test_a_movement_that_stands_alarms_again_only_if_a_backfill_makes_it_worse(doubled, sites, kwh, passes):
    doubled.run("2024-02", accept_movement="Real")
    assert _backfill_passes(doubled, data("2024-02", FIFTY[:sites], kwh, updated=LATER)) == passes


def test_several_tasks_add_up_to_the_same_movement(doubled, monkeypatch):
    doubled.run("2024-02", accept_movement="Real")
    doubled.load(data("2024-02", FIFTY, 3, updated=LATER))
    draft = rate(doubled.store, None)
    alone = check(doubled.store, draft)
    monkeypatch.setattr(reconcile, "_LINES_IN_TASK", 60)
    assert check(doubled.store, draft) == alone
    assert "the network (50 sites) went from 2,400 kWh a day to 7,200 kWh" in alone.failures[0].detail


def test_clearing_a_months_holds_is_judged_even_when_the_data_is_all_zeros(tmp_path):
    network = after_january(tmp_path)
    network.run("2024-02")
    assert not _backfill_passes(network, data("2024-02", FIFTY, 0))


def test_a_backfill_that_changes_no_energy_does_not_read_the_whole_month(doubled, monkeypatch):
    doubled.run("2024-02", accept_movement="Real")
    monkeypatch.setattr(reconcile, "_corrected_movement", None)
    assert _backfill_passes(doubled, csv("nmi,suffix,from,to,tariff", [NMIS[0], "E1", "2024-02-01", "", "015"]))
