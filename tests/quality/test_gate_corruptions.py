"""Each blocking expectation closes the gate on a draft that has been corrupted, and `issue` then refuses it."""

import json
from datetime import date, datetime
from pathlib import Path

import pytest

from netbill.billing.check import check
from netbill.billing.issue import issue
from netbill.model.errors import GateFailedError
from netbill.model.money import dollars
from netbill.model.tables.billing import DRAFT_LINES
from netbill.resources import bundled
from support.billing import Network
from support.forgery import Forgery
from support.meter_files import channel, csv, days, flat, nem12, nem13, read

HOME, READ, LARGE, SILENT, OFF = (f"700100000{n}" for n in range(1, 6))
ENERGY, FIXED, CAPACITY = ({"charge_kind": kind} for kind in ("energy", "fixed", "capacity"))
LATER = "20240301000000"


def _network(folder):
    """HOME is on 010, READ is read quarterly, LARGE has a capacity charge, SILENT sent nothing and OFF is off."""
    network, month = Network(folder), ("2023-07-01", "2023-07-31")
    tariffs = {HOME: "010", READ: "010", LARGE: "103", SILENT: "010", OFF: "010"}
    peaky = {day: [50 if n == 24 else 2 for n in range(48)] for day in days(*month)}
    network.load(
        csv("nmi,from,to,retailer,status", *([n, month[0], "", "RETA", "D" if n == OFF else "A"] for n in tariffs)),
        csv(
            "nmi,suffix,from,to,tariff",
            *([n, "11" if n == READ else "E1", month[0], "", t] for n, t in tariffs.items()),
        ),
        nem12(flat(HOME, *month, 1), channel(LARGE, "E1", peaky), flat(LARGE, *month, 0, "Q1"), flat(OFF, *month, 0.1)),
        nem13(read(READ, "2023-07-01", "2023-07-21", 200), read(READ, "2023-07-21", "2023-10-19", 900)),
    )
    return network


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    network = _network(tmp_path_factory.mktemp("first"))
    return network.store, network.rate("2023-07")


@pytest.fixture(scope="module")
def correction(tmp_path_factory):
    """A year on, HOME's consumption is doubled: its energy is rebilled and waived, and its fixed charges are kept."""
    network = _network(tmp_path_factory.mktemp("correction"))
    network.run("2023-07")
    network.load(nem12(flat(HOME, "2023-07-01", "2023-07-31", 2, updated=LATER)))
    return network.store, network.rate("2023-07", on="2024-08-05")


def _add(more):
    return lambda value: value + more


def _without(nmi):
    return lambda forged: [forged.drop(table, nmi) for table in ("lines", "accounts", "outcomes")]


def _silent_site_billed_for_nothing(forged):
    forged.drop("holds", SILENT)
    for table in ("accounts", "outcomes"):
        forged.change(table, SILENT, {}, outcome="billed")
    forged.copy("lines", HOME, FIXED, site=forged.find("outcomes", SILENT)[0]["site"])
    forged.change("lines", SILENT, {}, nmi=SILENT)


def _unbilled(outcome, reason=None):
    def corrupt(forged):
        forged.drop("lines", HOME)
        forged.change("accounts", HOME, {}, outcome=outcome, reason=reason)
        forged.change("outcomes", HOME, {}, outcome=outcome)

    return corrupt


def _energy_lost_everywhere(forged):
    """Consistent in itself, so only the meter data can tell."""
    forged.change("accounts", HOME, {}, energy=_add(-1))
    forged.change("lines", HOME, ENERGY, metered=_add(-1), quantity=_add(-1))


def _energy_hidden_in_rounding(forged):
    forged.change("lines", HOME, ENERGY, metered=_add(-1), quantity=_add(-1))
    forged.change("outcomes", HOME, {}, block_rounding=1)


def _energy_moved_to_awaiting(forged):
    forged.change("accounts", READ, {"outcome": "awaiting"}, energy=_add(1))
    forged.change("lines", READ, ENERGY, metered=_add(-1), quantity=_add(-1))
    forged.change("accounts", READ, {"outcome": "billed"}, energy=_add(-1))


def _energy_moved_between_sites(forged):
    """The totals still agree."""
    forged.change("lines", HOME, ENERGY, metered=_add(-1), quantity=_add(-1))
    forged.change("lines", READ, ENERGY, metered=_add(1), quantity=_add(1))


def _capacity_just_under_demand(forged):
    forged.change("lines", LARGE, CAPACITY, quantity=_add(-10), measured=_add(-10))


def _capacity_under_mean_load(forged):
    forged.drop("lines", LARGE, charge_kind="demand")
    forged.change("lines", LARGE, CAPACITY, quantity=50_000, measured=50_000)  # (47 x 2 + 50) kWh a day is 6 kW


FIRST_RUN = [
    ("days_unaccounted", HOME, _without(HOME)),
    ("days_unaccounted", OFF, lambda f: f.change("accounts", OFF, {}, to=date(2023, 7, 30))),
    ("days_accounted_twice", SILENT, lambda f: f.copy("accounts", SILENT, {}, to=date(2023, 7, 1))),
    ("days_accounted_twice", SILENT, lambda f: f.change("accounts", SILENT, {}, to=date(2023, 8, 1))),
    ("days_wrongly_unbilled", HOME, _unbilled("excluded", "de_energised")),
    ("days_wrongly_unbilled", HOME, _unbilled("excluded", "before_billing_starts")),
    ("days_wrongly_unbilled", HOME, _unbilled("awaiting")),
    ("days_billed_without_data", SILENT, _silent_site_billed_for_nothing),
    ("days_differ_from_lines", READ, lambda f: f.change("lines", READ, FIXED, to=date(2023, 7, 31))),
    ("energy_difference", HOME, lambda f: f.drop("lines", HOME, **ENERGY)),
    ("energy_difference", HOME, _energy_lost_everywhere),
    ("energy_misplaced", READ, _energy_moved_to_awaiting),
    ("block_rounding_too_large", HOME, _energy_hidden_in_rounding),
    ("amount_wrong", HOME, lambda f: f.change("lines", HOME, ENERGY, amount=_add(1), duos=_add(1))),
    ("amount_wrong", HOME, lambda f: f.change("lines", HOME, ENERGY, quantity=_add(1))),
    ("gst_wrong", HOME, lambda f: f.change("lines", HOME, ENERGY, gst=_add(1))),
    ("parts_wrong", HOME, lambda f: f.change("lines", HOME, ENERGY, tuos=_add(1))),
    ("addressed_wrongly", HOME, lambda f: f.change("lines", HOME, {}, retailer="RETB")),
    ("addressed_wrongly", HOME, lambda f: f.change("lines", HOME, {}, tariff="015")),
    ("addressed_wrongly", LARGE, lambda f: f.copy("lines", HOME, FIXED, site=f.find("lines", LARGE)[0]["site"])),
    ("capacity_below_demand", LARGE, _capacity_just_under_demand),
    ("capacity_below_demand", LARGE, _capacity_under_mean_load),
    ("demand_misstated", LARGE, lambda f: f.change("lines", LARGE, CAPACITY, measured=_add(-10))),
    ("charge_missing", HOME, lambda f: f.drop("lines", HOME, charge="fixed")),
    ("charge_missing", LARGE, lambda f: f.drop("lines", LARGE, charge_kind="demand")),
    ("charge_not_due", HOME, lambda f: f.copy("lines", HOME, {"charge": "fixed"}, charge="levy")),
    ("price_wrong", HOME, lambda f: f.change("lines", HOME, ENERGY, rate=_add(1))),
    ("price_wrong", HOME, lambda f: f.change("lines", HOME, {"charge": "fixed"}, quantity=_add(-10_000))),
    ("price_wrong", LARGE, lambda f: f.change("lines", LARGE, CAPACITY, per="month", over=31)),
    ("parts_mispriced", HOME, lambda f: f.change("lines", HOME, ENERGY, duos=_add(1), tuos=_add(-1))),
    ("tax_treatment_wrong", HOME, lambda f: f.change("lines", HOME, ENERGY, taxable=False, gst=0)),
    ("one_off_wrong", HOME, lambda f: f.copy("lines", HOME, {"charge": "fixed"}, tariff="", charge_kind="gsl")),
    ("lines_differ", LARGE, lambda f: f.change("lines", LARGE, CAPACITY, peak_at=datetime(2023, 7, 2, 12))),
    ("should_be_held", SILENT, _silent_site_billed_for_nothing),
    ("recalculated_amount", HOME, lambda f: f.change("lines", HOME, ENERGY, amount=_add(1), duos=_add(1))),
    ("invoice_difference", HOME, lambda f: f.claimed.update(amount=1)),
    ("invoice_difference", HOME, lambda f: f.claimed.update(duos=1, tuos=-1)),
    ("billed_twice", HOME, lambda f: f.copy("lines", HOME, FIXED)),
    ("kept_line_not_live", HOME, lambda f: f.change("lines", HOME, FIXED, kind="keep")),
    ("held_with_lines", HOME, lambda f: f.change("outcomes", HOME, {}, outcome="held")),
    ("outcome_unclear", SILENT, lambda f: f.drop("holds", SILENT)),
    ("outcome_unclear", HOME, lambda f: f.copy("outcomes", HOME, {})),
]
CANCEL, KEEP, WAIVER = ({"kind": kind} for kind in ("cancel", "keep", "waiver"))
CORRECTION = [
    ("cancellation_wrong", HOME, lambda f: f.copy("lines", HOME, CANCEL)),
    ("cancellation_wrong", HOME, lambda f: f.change("lines", HOME, CANCEL, amount=_add(1), duos=_add(1))),
    ("cancellation_wrong", HOME, lambda f: f.change("lines", HOME, CANCEL, retailer="RETB")),
    ("cancellation_wrong", HOME, lambda f: f.copy("lines", HOME, CANCEL, cancels=9999)),
    ("kept_line_not_live", HOME, lambda f: f.change("lines", HOME, {"kind": "rebill"}, kind="keep")),
    ("live_line_left_out", HOME, lambda f: f.drop("lines", HOME, **KEEP)),
    ("billed_twice", HOME, lambda f: f.drop("lines", HOME, **CANCEL)),
    ("billed_twice", HOME, lambda f: f.change("lines", HOME, KEEP, kind="new")),
    ("waiver_too_large", HOME, lambda f: f.change("lines", HOME, WAIVER, amount=_add(-1), duos=_add(-1))),
    ("waiver_too_small", HOME, lambda f: f.change("lines", HOME, WAIVER, amount=_add(1), duos=_add(1))),
    ("waiver_too_small", HOME, lambda f: f.drop("lines", HOME, **WAIVER)),
    ("waiver_misplaced", HOME, lambda f: f.change("lines", HOME, WAIVER, retailer="RETC")),
    ("waiver_not_a_credit", HOME, lambda f: f.change("lines", HOME, WAIVER, amount=abs)),
    ("held_with_lines", HOME, lambda f: f.change("outcomes", HOME, {}, outcome="kept")),
]
CASES = [(base, *case) for base, cases in (("first_run", FIRST_RUN), ("correction", CORRECTION)) for case in cases]


def closes_gate(store, draft, name, max_held=100):
    verdict, issued = check(store, draft, max_held=max_held), len(store.snapshot().steps("issue"))
    assert not verdict.passed
    with pytest.raises(GateFailedError, match=name):
        issue(store, draft)
    assert len(store.snapshot().steps("issue")) == issued
    return next(finding for finding in verdict.failures if finding.name == name)


@pytest.mark.parametrize("base", ["first_run", "correction"])
def test_a_faithful_copy_of_the_draft_passes(request, base):
    store, draft = request.getfixturevalue(base)
    assert check(store, Forgery(store, draft).commit(), max_held=100).failures == []


@pytest.mark.parametrize(("base", "name", "nmi", "corrupt"), CASES, ids=[f"{case[0]}-{case[1]}" for case in CASES])
def test_a_corrupted_draft_is_refused_and_the_site_named(request, base, name, nmi, corrupt):
    store, draft = request.getfixturevalue(base)
    forged = Forgery(store, draft)
    corrupt(forged)
    finding = closes_gate(store, forged.commit(), name)
    assert nmi in finding.sites
    assert name == "invoice_difference" or finding.sites == (nmi,)


@pytest.mark.parametrize(
    ("name", "corrupt", "found"),
    [
        ("energy_difference", _energy_moved_between_sites, "0.0002 kWh unexplained, site by site, in month 2023-07"),
        # HOME 1,488 + LARGE 4,464 + OFF 148.8 + READ 200, and 110 of its next read; less HOME's
        ("energy_difference", lambda f: f.drop("lines", HOME, **ENERGY), "6,410.8 kWh received against 4,922.8 kWh"),
        ("block_rounding_too_large", lambda f: f.change("outcomes", HOME, {}, block_rounding=5001), "0.5001 kWh a day"),
    ],
)
def test_a_failure_gives_the_observed_figures(first_run, name, corrupt, found):
    forged = Forgery(*first_run)
    corrupt(forged)
    assert found in closes_gate(first_run[0], forged.commit(), name).detail


def test_an_invoice_total_is_shown_beside_that_of_its_lines(first_run):
    forged = Forgery(*first_run)
    forged.claimed.update(amount=100)
    cents = sum(line["amount"] for line in forged.rows["lines"])
    finding = closes_gate(first_run[0], forged.commit(), "invoice_difference")
    assert (
        f"lines of {dollars(cents)} against invoice totals of {dollars(cents + 100)}, in retailer RETA"
        in finding.detail
    )


def test_too_many_held_sites_close_the_gate_until_the_limit_is_raised(first_run):
    store, draft = first_run
    finding = closes_gate(store, draft, "held_over_limit", max_held=24.9)  # SILENT is one of four; OFF does not count
    assert finding.sites == (SILENT,)
    assert finding.detail.startswith("1 of 4 sites newly held in 2023-07, which is 25% where the limit is 24.9%")
    assert check(store, draft, max_held=25).passed


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_bytes(path.read_bytes()[:-1] + b"?")])
def test_a_file_damaged_after_a_pass_closes_the_gate(first_run, damage):
    store, draft = first_run[0], Forgery(*first_run).commit()
    assert check(store, draft, max_held=100).passed
    path = draft.parts(DRAFT_LINES)[0].path
    damage(Path(store.folder.locate(path)))
    assert path in closes_gate(store, draft, "files_altered").detail


@pytest.mark.parametrize("tariff", ["010", "011"])
def test_a_read_that_moved_month_is_not_billed_in_both(tmp_path, tariff):
    network = Network(tmp_path)
    network.site(READ, "010", "11")
    network.load(nem13(read(READ, "2023-07-01", "2023-07-21", 200)))
    network.run("2023-07")
    network.load(
        nem13(read(READ, "2023-07-01", "2023-08-05", 300, updated=LATER)),
        csv("nmi,suffix,from,to,tariff", [READ, "11", "2023-07-01", "", tariff]),
    )
    draft = network.rate("2023-08")
    assert check(network.store, draft).passed  # it cancels July's bill
    forged = Forgery(network.store, draft)
    for table in ("lines", "accounts", "outcomes"):
        forged.drop(table, READ, month="2023-07")
    assert closes_gate(network.store, forged.commit(), "billed_twice").sites == (READ,)


def test_every_blocking_expectation_is_tried_here_and_described_in_the_manual():
    suites = [json.loads(path.read_text()) for path in bundled("expectations").glob("*.json")]
    expected = {
        found["meta"].get("name") or found["kwargs"]["column"]: found["severity"]
        for suite in suites
        for found in suite["expectations"]
    }
    blocking = {name for name, severity in expected.items() if severity == "critical"}
    assert blocking == {case[1] for case in CASES} | {"held_over_limit", "files_altered", "movement", "export_wrong"}
    manual = (Path(__file__).parents[2] / "docs/checks.md").read_text()
    assert [name for name in expected if f"`{name}`" not in manual] == []
