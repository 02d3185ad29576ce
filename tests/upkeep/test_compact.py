"""Merging small parts changes no result."""

import pytest

from netbill.engine import Engine
from netbill.model.sites import Scope
from netbill.model.tables.files import FILES
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import ASSIGNMENTS, CHANGES, SITES
from netbill.storage.store import Store
from netbill.upkeep.compact import compact
from support.billing import Network
from support.meter_files import csv, days, flat, nem12

NMIS = [f"700100000{n}" for n in range(8)]


def _transfer(nmi, retailer):
    return csv("nmi,from,to,retailer", [nmi, "2023-07-01", "", retailer])


def _contents(snapshot):
    return [sorted(map(str, snapshot.read(table).to_pylist())) for table in (INTERVAL_DAYS, SITES, ASSIGNMENTS, FILES)]


@pytest.fixture
def network(tmp_path):
    network = Network(tmp_path)
    network.load(
        csv("nmi,from,to,retailer", *([nmi, "2023-07-01", "", "RETA"] for nmi in NMIS)),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", "2023-07-01", "", "010"] for nmi in NMIS)),
    )
    network.load(_transfer(NMIS[0], "RETB"))
    for day in days("2023-07-01", "2023-07-03"):
        network.load(nem12(*(flat(nmi, day, day, 1) for nmi in NMIS)))
    network.load(nem12(*(flat(nmi, "2023-07-03", "2023-08-01", 2, updated="20240202000000") for nmi in NMIS)))
    return network


def test_rows_are_unchanged_and_earlier_snapshots_still_read(network):
    before = network.store.snapshot()
    compact(network.store)
    after = network.store.snapshot()
    assert (len(before.parts(INTERVAL_DAYS, "2023-07")), len(after.parts(INTERVAL_DAYS, "2023-07"))) == (4, 1)
    assert after.parts(INTERVAL_DAYS, "2023-08") == before.parts(INTERVAL_DAYS, "2023-08")
    assert _contents(after) == _contents(before) == _contents(after.at(before.number))
    assert after.parts(CHANGES) == before.parts(CHANGES)
    assert compact(network.store).summary() == "Nothing to merge"


def test_a_large_month_is_shared_out_by_site(network):
    before = _contents(network.store.snapshot())
    compact(network.store, part_weight=6_000)
    after = network.store.snapshot()
    parts = after.parts(INTERVAL_DAYS, "2023-07")
    assert len(parts) > 1
    assert [sum(part.touches(Scope.of_nmis([nmi])) for part in parts) for nmi in NMIS] == [1] * 8
    assert _contents(after) == before


def test_a_billed_month_owes_nothing_more_after_compacting(network):
    network.run("2023-07")
    lines = network.lines()
    compact(network.store)
    assert network.rate("2023-07") is None
    network.backfill("2023-09-01")
    assert network.lines() == lines != []


def test_standing_data_loaded_meanwhile_is_not_buried(network):
    pending = [_transfer(NMIS[1], "RETC")]

    class Overtaken(Engine):
        def map(self, task, items, label, *, small=False):
            while pending:
                network.load(pending.pop())
            return super().map(task, items, label)

    compact(Store(network.url), Overtaken())
    assert network.store.snapshot().read(SITES, Scope.of_nmis([NMIS[1]]))["retailer"].to_pylist() == ["RETC"]


def test_the_command_says_what_it_merged(network, netbill):
    # Four of July's days, two of sites and six of received files.
    assert netbill("compact", "--store", network.url).out == "Merged 12 files into 3\n"
