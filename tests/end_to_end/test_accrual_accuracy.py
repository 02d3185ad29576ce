"""A year of a synthetic network, with each month accrued before the next month's data exists."""

import numpy as np
import pytest

from netbill.billing.options import Options
from netbill.finance.accrual.accrue import accrue, outturns, stored_accrual
from netbill.loading.load import load
from netbill.model.arrays import ints
from netbill.model.periods import Month, day_date
from netbill.model.tables.meter import READS
from netbill.network.stores import book_of, open_store
from netbill.pipeline.run import bill
from netbill.synthetic import era_for, generate
from netbill.synthetic.climate import season_of
from netbill.synthetic.mix import catalogue
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import sites_of

SITES, YEAR = 300, Month.parse_range("2023-07..2024-06")
SETTLED = YEAR[:-3]  # a later read has covered every unbilled day


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("accruals")
    store, generated = open_store(folder / "store", network="evoenergy"), generate(folder, "evoenergy", SITES, YEAR)
    load(store, generated.standing_files)
    for month in YEAR:
        load(store, [path for path in generated.meter_files if path.parent.name == str(month)])
        bill(store, month, options=Options(issue_date=day_date(month.last + 5)))
        accrue(store, month)
    return store


def test_every_months_accrual_is_within_three_percent_of_what_was_later_billed(store):
    snapshot = store.snapshot()
    found = [past for past in outturns(snapshot, YEAR[-1]) if past.month in SETTLED]
    assert [past.month for past in found] == SETTLED
    for past in found:
        held = sum(row["amount"] for row in stored_accrual(snapshot, past.month).to_pylist() if row["basis"] == "held")
        assert past.unbilled == held  # nobody mends them, so they say nothing about accuracy
        assert past.accrued - held == pytest.approx(past.billed, rel=0.03)


@pytest.mark.parametrize("month", YEAR[2:], ids=str)  # by September every meter has been read
def test_unread_energy_is_within_three_percent_of_what_the_sites_really_used(store, month):
    """The generator's own load is the truth here, so this owes nothing to the load profile."""
    snapshot = store.snapshot()
    era = era_for("evoenergy", YEAR)
    plan = Plan(book_of(snapshot), era, 0, 30, 10, era.mix.accumulation, faults=True)
    sites = sites_of(plan, np.arange(SITES))
    sites, reads = sites.where(sites.minutes == 0), snapshot.read(READS).sort_by("read_date")
    reads = reads.filter(ints(reads["read_date"]) <= month.last)
    latest = dict(zip(reads["nmi"].to_pylist(), ints(reads["read_date"]), strict=True))
    used, tank = 0.0, catalogue().shapes["hot_water"].weather
    for nmi, kw, weather, controlled in zip(sites.nmi, sites.kw, sites.weather, sites.controlled_kw, strict=True):
        season = season_of(plan, np.arange(latest.get(str(nmi), YEAR[0].first), month.last + 1))
        used += 24 * (kw * (1 + weather * season) + controlled * (1 + tank * season)).sum()
    rows = stored_accrual(snapshot, month).to_pylist()
    estimated = sum(row["metered"] for row in rows if row["basis"] == "awaiting") / 10_000
    assert estimated == pytest.approx(used, rel=0.03)
