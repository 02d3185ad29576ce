"""Faults put into rating itself. Each draft agrees with itself, so only the tariff book and the intervals can tell."""

import shutil
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from netbill.billing import limit
from netbill.billing.check import check
from netbill.billing.issue import issue
from netbill.model.errors import GateFailedError
from netbill.model.periods import Month
from netbill.model.tables.billing import DRAFT_LINES
from netbill.network.stores import book_of
from netbill.quality import recalculation, sample
from netbill.rating import daily_demand, peaks, pricing
from netbill.rating.batch import Batch
from netbill.rating.charges.axes import DemandAxes
from netbill.rating.charges.block import Block
from netbill.rating.charges.capacity import Capacity
from netbill.rating.charges.demand import Demand
from netbill.rating.charges.fixed import Fixed
from netbill.storage.store import Store
from netbill.tariffs import windows
from netbill.tariffs.model import Charge
from netbill.tariffs.windows import Calendar, Window
from support.billing import Network
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.specs import price_text

pytestmark = pytest.mark.slow
MONTH = "2023-11"  # in daylight saving, with Melbourne Cup Day
HOME, SHOP, WORKS, READ = (f"610200000{n}" for n in range(1, 5))
TARIFFS = """\
kind: tariffs
network: acme
clock: Australia/Melbourne
calendar: {state: VIC}
windows:
  peak: [{days: workdays, hours: 15:00-21:00}]
  off_peak: {outside: [peak]}
tariffs:
  - {code: TOU, name: Time of use, class: Residential, customer_class: small, charges: {
      fixed: {kind: fixed}, peak: {kind: energy, window: peak}, off_peak: {kind: energy, window: off_peak}}}
  - {code: KW, name: Demand, class: Business, customer_class: small, charges: {
      energy: {kind: energy, loss_factor: true}, demand: {kind: demand, measure: kW, window: peak}}}
  - {code: KVA, name: Capacity, class: Business, customer_class: large, charges: {
      energy: {kind: energy}, demand: {kind: demand, measure: kVA},
      capacity: {kind: capacity, measure: kVA, look_back: 3}}}
  - {code: IBT, name: Blocks, class: Residential, customer_class: small, charges: {
      first: {kind: block, block: 0..10}, rest: {kind: block, block: 10..}}}
"""
CHARGES = {
    "TOU": {"fixed": "c/day", "peak": "c/kWh", "off_peak": "c/kWh"},
    "KW": {"energy": "c/kWh", "demand": "c/kW/day"},
    "KVA": {"energy": "c/kWh", "demand": "c/kVA/day", "capacity": "c/kVA/day"},
    "IBT": {"first": "c/kWh", "rest": "c/kWh"},
}


def _prices(year, base):
    def priced(charges):
        return ", ".join(
            f"{c}: {{unit: {u}, duos: {base + 2 * n}, tuos: 2}}" for n, (c, u) in enumerate(charges.items())
        )

    return price_text(
        "acme", year, "{" + ", ".join(f"{code}: {{{priced(its)}}}" for code, its in CHARGES.items()) + "}"
    )


def _shaped(nmi, first, scale):
    """It rises through each day and each month, so that no two windows and no two days agree."""
    return channel(nmi, "E1", {d: [scale * (n + d.day) / 40 for n in range(48)] for d in days(first, "2023-11-30")})


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    (folder / "specs").mkdir()
    for name, text in {"tariffs": TARIFFS, "old": _prices("2022-23", 6), "new": _prices("2023-24", 8)}.items():
        (folder / "specs" / f"{name}.yaml").write_text(text)
    network = Network(folder, "acme", specs=folder / "specs")
    tariffs = {HOME: "TOU", SHOP: "KW", WORKS: "KVA", READ: "IBT"}
    network.load(
        csv("nmi,from,to,retailer,dlf", *([nmi, "2023-09-01", "", "RETA", "1.05"] for nmi in tariffs)),
        csv(
            "nmi,suffix,from,to,tariff",
            *([nmi, "11" if nmi == READ else "E1", "2023-09-01", "", code] for nmi, code in tariffs.items()),
        ),
        nem12(_shaped(HOME, "2023-11-01", 1), _shaped(SHOP, "2023-11-01", 4), _shaped(WORKS, "2023-10-01", 20)),
        nem12(flat(WORKS, "2023-09-01", "2023-09-30", 60), flat(WORKS, "2023-09-01", "2023-11-30", 15, "Q1")),
        nem13(read(READ, "2023-09-01", "2023-11-20", 1200)),
    )
    return network


@pytest.fixture
def network(loaded, tmp_path):
    copy = Network(tmp_path, "acme", specs=loaded.folder / "specs")
    copy.store = Store(shutil.copytree(loaded.url, tmp_path / "copy"))
    return copy


def _wrapping(owner, name, wrapper):
    def put_in(patch):
        real = getattr(owner, name)
        patch.setattr(owner, name, lambda *arguments, **named: wrapper(real, *arguments, **named))

    return put_in


def _parts(change):
    return _wrapping(Charge, "price_on", lambda real, *of: (price := real(*of)) and replace(price, parts=change(price)))


def _found(kind, **changed):
    return _wrapping(kind, "determinants", lambda real, *of: replace(real(*of), **changed))


def _mask(change):
    return _wrapping(Window, "mask", lambda real, window, *when: change(real, window, *when))


def _half_an_hour_late(real, window, first, days, minutes):
    return np.roll(real(window, first, days, minutes), 30 // minutes, axis=1)


def _last_day_missed(real, energy, reactive, counted, minutes):
    return real(energy, reactive, counted & (np.arange(len(counted)) < 29)[:, None], minutes)


def _untaxed(real, quantity, rates, times, over, taxable):
    return real(quantity, rates, times, over, taxable & False)


def _blocks_of_a_month(real, charge, batch):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batch, "days", batch.days * 0 + 30)
        return real(charge, batch)


def _no_losses(real, batch, name, *rest):
    return np.full(batch.count, 10**8) if name == "dlf" else real(batch, name, *rest)


# Each fault, the check that must find it, and the sites whose bills it alters.
EVERY_SITE = (HOME, SHOP, WORKS, READ)
FAULTS = {
    "every rate halved": (_parts(lambda price: tuple(n // 2 for n in price.parts)), "price_wrong", EVERY_SITE),
    "last year's prices": (
        _wrapping(Charge, "price_on", lambda real, c, day: real(c, day - 365)),
        "price_wrong",
        EVERY_SITE,
    ),
    "demand billed as zero": (_found(Demand, quantity=0), "lines_differ", (SHOP, WORKS)),
    "fixed charges left out": (_found(Fixed, applies=False), "charge_missing", (HOME,)),
    "no GST": (_wrapping(pricing, "_money", _untaxed), "tax_treatment_wrong", EVERY_SITE),
    "DUOS and TUOS swapped": (_parts(lambda p: (p.parts[1], p.parts[0], *p.parts[2:])), "parts_mispriced", EVERY_SITE),
    "a window shifted by an interval": (_mask(_half_an_hour_late), "lines_differ", (HOME, SHOP)),
    "weekends ignored": (
        _wrapping(Calendar, "is_workday", lambda real, calendar, day: day.weekday() > 4 or real(calendar, day)),
        "lines_differ",
        (HOME,),
    ),
    "holidays ignored": (_wrapping(windows, "_public_holidays", lambda *_: frozenset()), "lines_differ", (HOME,)),
    "daylight saving ignored": (
        _mask(lambda real, window, *when: real(replace(window, clock=None), *when)),
        "lines_differ",
        (HOME, SHOP),
    ),
    "a missed peak": (_wrapping(daily_demand, "daily_maxima", _last_day_missed), "lines_differ", (SHOP, WORKS)),
    "a ratchet a month short": (
        _wrapping(Capacity, "_each_month", lambda real, *of: dict(list(real(*of).items())[1:])),
        "lines_differ",
        (WORKS,),
    ),
    "kW for kVA": (lambda patch: patch.setattr(DemandAxes, "needs_reactive", False), "lines_differ", (WORKS,)),
    "blocks not pro-rated": (_wrapping(Block, "determinants", _blocks_of_a_month), "lines_differ", (READ,)),
    "no loss factor": (_wrapping(Batch, "number", _no_losses), "lines_differ", (SHOP,)),
}


@pytest.fixture
def faulty(monkeypatch):
    """Puts a fault in. It stays for the check too, as it would in a faulty netbill."""

    def put_in(fault):
        fault(monkeypatch)
        windows._mask.cache_clear()

    yield put_in
    windows._mask.cache_clear()


def _refused(network, draft):
    verdict = check(network.store, draft)
    with pytest.raises(GateFailedError):
        issue(network.store, draft)
    return {finding.name: finding for finding in verdict.failures}


def test_with_no_fault_the_draft_passes_and_is_recalculated_whole(network):
    draft = network.rate(MONTH)
    verdict, cents = check(network.store, draft), sum(draft.read(DRAFT_LINES)["amount"].to_pylist())
    assert verdict.passed
    assert verdict.recalculated == {"sites": 4, "of_sites": 4, "cents": cents, "of_cents": cents}
    assert verdict.coverage.startswith("Recalculated 4 of 4 billed sites, with 100% of the dollars")


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_in_rating_is_refused(network, faulty, name):
    fault, expected, sites = FAULTS[name]
    book_of(network.store.snapshot())  # it was read before the fault, which some specs would not survive
    faulty(fault)
    failures = _refused(network, network.rate(MONTH))
    assert failures[expected].sites == sites
    assert set(failures["lines_differ"].sites) == set(sites)


def test_a_difference_is_told_in_full(network, faulty):
    faulty(FAULTS["blocks not pro-rated"][0])
    # 80 days allow 800 kWh, and 30 days 300, at 8 c + 2 c.
    told = "IBT first from 2023-09-01 is 300 kWh at $0.1 = $30.00 in the draft, and 800 kWh at $0.1 = $80.00 when"
    assert told in _refused(network, network.rate(MONTH))["lines_differ"].detail


def test_a_site_held_without_cause_is_warned_of(network, faulty):
    faulty(_wrapping(Batch, "number", lambda real, batch, _, *rest: real(batch, "no_such_value", *rest)))
    verdict = check(network.store, network.rate(MONTH), max_held=25)
    assert verdict.passed
    assert [(found.name, found.sites) for found in verdict.warnings] == [("held_without_cause", (SHOP,))]


def test_no_waiver_is_refused(network, faulty):
    network.run(MONTH)
    network.load(nem12(flat(HOME, "2023-11-01", "2023-11-30", 2, updated="20240301000000")))
    faulty(lambda patch: patch.setattr(limit, "due_waivers", lambda *_: DRAFT_LINES.empty()))
    assert _refused(network, network.rate(MONTH, on=date(2024, 12, 5)))["waiver_too_small"].sites == (HOME,)


def test_the_book_is_checked_for_sites_outside_the_sample(network, faulty, monkeypatch):
    monkeypatch.setattr(recalculation, "WHOLE_UP_TO", 0)
    monkeypatch.setattr(sample.Sample, "chosen", lambda _, **held: {Month.parse(MONTH): np.zeros(0, dtype=np.int64)})
    faulty(FAULTS["every rate halved"][0])
    assert {name: found.sites for name, found in _refused(network, network.rate(MONTH)).items()} == {
        "price_wrong": EVERY_SITE,
        "parts_mispriced": EVERY_SITE,
    }


def test_stored_peaks_that_are_wrong_are_refused_and_then_worked_out_again(network, monkeypatch):
    with monkeypatch.context() as patch:
        _wrapping(peaks, "daily_demand", lambda real, energy, *rest: real(energy // 2, *rest))(patch)
        network.rate(MONTH, on="2023-12-04")
    assert _refused(network, network.rate(MONTH))["lines_differ"].sites == (WORKS,)
    network.run(MONTH)
    # September's 60 kWh and 15 kVArh a half-hour are 123.693 kVA.
    assert [line["quantity"] for line in network.lines(charge="capacity")] == [1_236_930]
