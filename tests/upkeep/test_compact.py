"""Merging small parts changes no result."""

import random

import numpy as np
import pytest

from netbill.billing.approval import approve
from netbill.billing.issue import issue
from netbill.engine import Engine
from netbill.ledger.pending import ChangeLog, has_changed
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.casework import CASE_NOTES
from netbill.model.tables.files import FILES
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.msats import MSATS_REQUESTS
from netbill.model.tables.standing import ASSIGNMENTS, CHANGES, SITES
from netbill.storage.parts import write_part
from netbill.storage.store import Store
from netbill.upkeep.compact import compact
from support import msats
from support.bare_stores import commit, new_store, nmis, site_parts
from support.billing import Network, july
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


def _loaded(store, table, month=None, **columns):
    return commit(store, write_part(store.folder, table, table.build(columns), month))


def test_a_month_of_daily_compaction_writes_each_row_a_few_times_and_not_every_day(tmp_path):
    store, keys, written = new_store(tmp_path), site_keys(nmis(40)), 0
    for day in days("2023-07-01", "2023-07-31"):
        for half in (keys[::2], keys[1::2]):
            _loaded(store, INTERVAL_DAYS, "2023-07", site=half, suffix="E1", date=day, minutes=30)
        compact(store, part_weight=100_000)  # a day weighs 40 x (48 + 24) = 2,880, so the month fits one part
        snapshot = store.snapshot()
        written += sum(part.rows for part in snapshot.commits[-1].added)
        assert len(snapshot.parts(INTERVAL_DAYS)) <= 6
    assert snapshot.read(INTERVAL_DAYS).num_rows == 31 * 40
    assert written < 4 * 31 * 40  # merging everything daily would write (1 + 31) / 2 = 16 times the month


def test_a_large_part_is_left_and_the_later_ones_still_override_it_in_order(tmp_path):
    store, rng, names = new_store(tmp_path), random.Random(1), nmis(400)
    large = commit(store, site_parts(store.folder, names, "FIRST")).parts(SITES)
    expected = dict.fromkeys(names, "FIRST")
    for n in range(30):
        some = rng.sample(names[:20], rng.randint(1, 6))
        commit(store, site_parts(store.folder, some, f"R{n}"))
        expected |= dict.fromkeys(some, f"R{n}")
        if rng.random() < 0.4:
            compact(store, part_weight=12_800)
        rows = store.snapshot().read(SITES).to_pylist()
        assert sorted((row["nmi"], row["retailer"]) for row in rows) == sorted(expected.items())
    assert store.snapshot().parts(SITES)[:1] == large
    assert len(store.snapshot().parts(SITES)) < 8


def test_merged_changes_are_those_since_any_commit(tmp_path):
    store, rng, keys = new_store(tmp_path), random.Random(2), site_keys(nmis(5))
    made = []
    for _ in range(40):
        site, day = int(rng.choice(keys)), 19_500 + rng.randrange(60)
        span = {"from": np.array([day]), "to": np.array([day + 3])}
        made.append((_loaded(store, CHANGES, site=[site], cause="meter data", **span).number, site, day))
        if rng.random() < 0.3:
            compact(store)
    snapshot = store.snapshot()
    assert any(part.commits for part in snapshot.parts(CHANGES))
    for number in range(snapshot.number + 1):
        found = ChangeLog(snapshot, Scope()).since(number)
        assert sorted(zip(found.commit, found.site, found.first, strict=True)) == [m for m in made if m[0] > number]
        for last in (19_503, 19_530):
            assert has_changed(snapshot, number, last) == any(n > number and day <= last for n, _, day in made)


@pytest.mark.slow
def test_merging_changes_neither_voids_an_approval_nor_makes_its_draft_stale(network, monkeypatch):
    monkeypatch.setattr("netbill.upkeep.compact._FEW_PARTS", 1)
    network.set(require_approval=True)
    draft = network.run("2023-07").draft
    approve(Store(network.url, "second"), draft)
    compact(network.store)
    assert len(network.store.snapshot().parts(CHANGES)) == 1
    assert issue(network.store, draft)


@pytest.mark.slow
def test_a_correction_names_only_the_requests_since_its_bill_though_they_were_merged(tmp_path, monkeypatch):
    monkeypatch.setattr("netbill.upkeep.compact._FEW_PARTS", 1)
    monkeypatch.setattr("netbill.upkeep.compact.bisect_left", lambda *_: 0)  # as if the run had overlapped the merge
    network = Network(tmp_path)
    network.load(msats.report(*msats.site()), july(msats.NMI, 0.5))
    network.load(msats.notice(msats.role("RETC"), "2023-07-20", "2023-07-21", request=41))
    network.run("2023-07")
    network.load(msats.notice(msats.role("RETB"), "2023-07-11", "2023-08-20", request=42, reason="1020"))
    compact(network.store)
    assert len(network.store.snapshot().parts(MSATS_REQUESTS)) == 1
    network.backfill("2023-08-25")
    causes = {line["cause"] for line in network.lines() if line["kind"] != "new"}
    assert causes == {"MSATS 42 (CR1020): retailer transfer"}


def test_case_notes_are_merged_and_keep_their_order(tmp_path):
    store = new_store(tmp_path)
    for text in "abc":
        _loaded(store, CASE_NOTES, site=site_keys(nmis(1)), text=text)
    assert compact(store).summary() == "Merged 3 files into 1"
    assert store.snapshot().read(CASE_NOTES)["text"].to_pylist() == ["a", "b", "c"]
