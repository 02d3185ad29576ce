"""Faults are put into the code that works out waivers, and the gate refuses each.

Evoenergy's 010 is 6.446 c/kWh, so 744 kWh in a month is $47.96. The limit is nine months.
"""

import shutil
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc
import pytest

from netbill.billing import limit, planning
from netbill.billing.check import check
from netbill.billing.options import Options
from netbill.billing.rate import rate
from netbill.model.back_billing import Limits
from netbill.model.tables.base import with_columns
from netbill.model.tables.billing import DRAFT_LINES
from support.billing import A, Network, july
from support.meter_files import csv, flat, nem12

pytestmark = pytest.mark.slow
LATER = "20240201000000"
CLASSES = "nmi,from,to,retailer,customer_class"
TRANSFER = csv("nmi,from,to,retailer", [A, "2023-07-16", "", "RETB"])


def august(value, **record):
    return nem12(flat(A, "2023-08-01", "2023-08-31", value, **record))


@pytest.fixture(scope="module")
def two_months(tmp_path_factory):
    network = Network(tmp_path_factory.mktemp("two_months"))
    network.site(A, "010")
    network.load(july(A, 0.5), august(0.5))
    for month in ("2023-07", "2023-08"):
        network.run(month)
    return network


@pytest.fixture
def network(two_months, tmp_path):
    shutil.copytree(two_months.url, tmp_path / "store")
    return Network(tmp_path)


def backfilled(network, on="2025-01-01", **options):
    """The draft's waivers by month and retailer, and the checks that it fails."""
    draft = rate(network.store, None, options=Options(issue_date=date.fromisoformat(on), **options))
    lines = [line for line in draft.read(DRAFT_LINES).to_pylist() if line["kind"] == "waiver"]
    failed = [finding.name for finding in check(network.store, draft).failures]
    return {(line["month"], line["retailer"]): -line["amount"] for line in lines}, failed


def alter_waivers(monkeypatch, change):
    due = limit.due_waivers
    monkeypatch.setattr(limit, "due_waivers", lambda *arguments: change(due(*arguments)))


def no_waiver(due):
    return due[:0]


def months_swapped(due):
    return with_columns(due, {"month": due["month"][::-1]})


def no_gst(due):
    return with_columns(due, {"gst": pa.repeat(0, len(due)), "taxable": pa.repeat(False, len(due))})


def parts_swapped(due):
    return with_columns(due, {"duos": due["tuos"], "tuos": due["duos"]})


def a_cent_in_another_part(due):
    return with_columns(due, {"duos": pc.add(due["duos"], 1), "js": pc.subtract(due["js"], 1)})


@pytest.mark.parametrize(
    ("fault", "failed"),
    [
        (lambda due: due, []),
        (no_waiver, ["waiver_too_small"]),
        (months_swapped, ["waiver_misplaced"]),
        (no_gst, ["waiver_misplaced"]),
        (parts_swapped, ["waiver_misplaced"]),
        (a_cent_in_another_part, ["waiver_misplaced"]),
    ],
)
def test_a_waiver_must_have_the_months_gst_and_parts_of_the_rise(network, monkeypatch, fault, failed):
    network.load(july(A, 1, updated=LATER), august(0.75, updated=LATER))  # $47.96 and $23.98 more
    alter_waivers(monkeypatch, fault)
    waivers, found = backfilled(network)
    assert (sum(waivers.values()), found) == (0 if fault is no_waiver else 4796 + 2398, failed)


@pytest.mark.parametrize("faulty", [False, True])
def test_after_a_transfer_the_waiver_must_go_to_the_retailer_whose_days_rose(network, monkeypatch, faulty):
    """1-10 July doubles, which is 240 kWh or $15.47 more. The ledger alone shows RETB's bill rising, from nothing."""
    network.load(nem12(flat(A, "2023-07-01", "2023-07-10", 1, updated=LATER)), TRANSFER)
    network.set(read_overdue_days=40)  # so that the earlier bill has another tariff book
    if faulty:
        monkeypatch.setattr(limit.Waivers, "_restated", lambda self, lines, shares, sites: lines)
    waivers, failed = backfilled(network)
    assert ({retailer for _, retailer in waivers}, sum(waivers.values())) == ({"RETB" if faulty else "RETA"}, 1547)
    assert failed == ["waiver_misplaced"] * faulty


def test_a_waiver_for_the_sites_other_retailer_is_refused(network, monkeypatch):
    network.load(TRANSFER)
    network.backfill("2023-10-01")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-10", 1, updated=LATER)))
    alter_waivers(monkeypatch, lambda due: with_columns(due, {"retailer": ["RETB"]}))
    assert backfilled(network) == ({("2023-07", "RETB"): 1547}, ["waiver_misplaced"])


@pytest.mark.parametrize(
    ("months", "value", "failed"),
    [(8, 1, "waiver_too_large"), (10, 1, "waiver_too_small"), (10, 0.25, "waiver_misplaced")],
)
def test_a_limit_that_is_a_month_out_is_refused(network, monkeypatch, months, value, failed):
    """On 1 May, July is beyond the limit and August is not. A credit waives nothing, but a later rise goes by it."""
    network.load(july(A, value, updated=LATER), august(value, updated=LATER))
    before = limit.months_before
    monkeypatch.setattr(limit, "months_before", lambda day, _: before(day, months))
    assert failed in backfilled(network, "2024-05-01")[1]


def test_a_lift_that_is_ignored_is_refused(network, monkeypatch):
    network.load(july(A, 1, updated=LATER))
    network.backfill("2025-01-01")
    monkeypatch.setattr(limit, "_lifts", lambda snapshot, request: [])
    assert backfilled(network, "2025-01-02", nmis=(A,), lift_limit="no access") == ({}, ["waiver_too_large"])


def test_a_forgotten_correction_is_refused(network, monkeypatch):
    """July's $23.98 credit should be set against August's $47.96 rise."""
    network.load(july(A, 0.25, updated=LATER))
    network.backfill("2025-01-01")
    network.load(august(1, updated=LATER))
    limits_of = limit.limits_of

    def forgetful(*arguments):
        limits = limits_of(*arguments)
        return Limits(limits.first_issues, {month: each[-1:] for month, each in limits.corrections.items()})

    monkeypatch.setattr(planning, "limits_of", forgetful)
    assert backfilled(network, "2025-01-02") == ({("2023-08", "RETA"): 4796}, ["waiver_too_large"])


def test_a_customer_who_turns_out_to_be_small_must_get_the_waiver(network, monkeypatch):
    network.load(july(A, 1, updated=LATER), csv(CLASSES, [A, "2023-07-01", "", "RETA", "large"]))
    network.backfill("2025-01-01")
    network.load(csv(CLASSES, [A, "2023-07-01", "", "RETA", "small"]))
    alter_waivers(monkeypatch, no_waiver)
    assert backfilled(network, "2025-01-02") == ({}, ["waiver_too_small"])
