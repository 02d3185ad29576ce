"""A load that contradicts a reassignment wins only if it brings a new change."""

from datetime import date

import pytest

from netbill.model.tables.standing import ASSIGNMENTS
from netbill.network.stores import open_store
from netbill.reassignment.reassign import Request, reassign
from netbill.upkeep.compact import compact
from support.billing import Network
from support.meter_files import csv, flat, nem12
from support.standing import load, rows, take

NMI = "7001000001"
ALWAYS = "2017-07-01,,025"
AUGUST = {"2017-07-01": "025", "2023-08-01": "015"}


def extract(*spells):
    return csv("nmi,suffix,from,to,tariff", *(f"{NMI},E1,{spell}" for spell in spells))


def move(store, tariff, first):
    assert not reassign(store, [Request(NMI, tariff, date.fromisoformat(first), correction="Ours")]).refusals


def changes(store):
    """The days on which the tariff changes."""
    spells = [row.split(",") for row in rows(store, ASSIGNMENTS, "from,tariff")]
    return dict(now for now, before in zip(spells, [("", ""), *spells], strict=False) if now[1] != before[1])


@pytest.fixture
def store(tmp_path):
    store = open_store(tmp_path / "store", network="evoenergy")
    load(store, extract(ALWAYS))
    return store


@pytest.mark.parametrize(
    ("earlier", "later", "expected"),
    [
        ([], ["2023-11-01,,026"], {"2023-11-01": "026"}),
        ([], ["2023-11-01,,025"], {"2023-11-01": "025"}),
        ([], ["2023-08-02,2023-08-31,026"], {"2023-08-02": "026", "2023-09-01": "015"}),
        ([], ["2017-07-01,2023-10-31,025", "2023-11-01,,026"], {"2023-11-01": "026"}),
        ([], ["2023-08-01,,026"], {}),
        ([], ["2017-07-01,2023-10-31,025", "2023-11-01,,025"], {}),  # cut at a transfer
        (["2023-11-01,,026"], ["2017-07-01,2023-10-31,025", "2023-11-01,,026"], {}),
        (["2023-11-01,,026"], ["2023-11-01,2023-12-31,026", "2024-01-01,,027"], {"2024-01-01": "027"}),
        (["2023-11-01,,026"], ["2023-11-01,,027"], {"2023-11-01": "027"}),
        (["2023-09-01,,025"], ["2023-09-01,,025"], {}),  # it changed nothing when it first came
    ],
)
def test_only_a_new_row_that_starts_later_replaces_a_reassignment(store, earlier, later, expected):
    load(store, extract(*earlier))
    move(store, "015", "2023-08-01")
    warnings = load(store, extract(*later))
    assert changes(store) == AUGUST | expected
    assert any("in place of its reassignment to 015" in warning for warning in warnings) == bool(expected)
    assert take(store, extract(*later))[1] == []


def test_a_new_change_stops_at_a_reassignment_that_starts_after_it(store):
    move(store, "015", "2023-08-01")
    move(store, "027", "2024-02-01")
    moved, stays = sorted(load(store, extract("2023-11-01,,026")))
    assert changes(store) == AUGUST | {"2023-11-01": "026", "2024-02-01": "027"}
    assert ("moves to 026 from 2023-11-01" in moved, "stays on 027 from 2024-02-01" in stays) == (True, True)


def test_a_new_change_can_be_extended_and_once_corrected_does_not_come_back(store):
    move(store, "015", "2023-08-01")
    load(store, extract("2023-11-01,2023-11-30,026"))
    load(store, extract("2023-11-01,,026"))
    assert changes(store) == AUGUST | {"2023-11-01": "026"}
    move(store, "015", "2023-10-01")
    compact(store)
    load(store, extract("2023-11-01,,026"))
    assert changes(store) == AUGUST


def test_november_is_billed_on_the_loaded_tariff(tmp_path, netbill):
    network = Network(tmp_path)
    network.site(NMI, "025")
    move(network.store, "015", "2023-08-01")
    network.load(extract("2023-11-01,,010"), nem12(flat(NMI, "2023-11-01", "2023-11-30", 1)))
    network.run("2023-11")
    (energy,) = network.lines(charge_kind="energy")
    assert (energy["tariff"], energy["amount"]) == ("010", 9282)  # 1,440 kWh x 6.446 c
    assert "E1 on 010 from 2023-11-01: " in (out := netbill("explain", NMI, "2023-11", "--store", network.url).out)
    assert ("file003.csv" in out, "netbill reassign" in out) == (True, False)
