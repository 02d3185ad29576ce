"""Each network's mix, and the standing data that its tariffs call for."""

import csv
from collections import defaultdict

import pytest

from netbill.loading.load import load
from netbill.model.periods import Month
from netbill.model.tables.billing import HOLDS
from netbill.pipeline.demo import DEMO_YEAR
from netbill.specs.files import bundled_networks
from netbill.synthetic import era_for, generate
from netbill.synthetic.mix import mixes
from support.billing import Network


def rows(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


def assignments(folder, network, months, sites=300):
    """By NMI and suffix, the rows in order."""
    generate(folder, network, sites, Month.parse_range(months), history=False)
    found = defaultdict(list)
    for row in rows(folder / "assignments.csv"):
        found[row["nmi"], row["suffix"]].append(row)
    return found


def test_every_bundled_network_has_a_mix():
    assert sorted(mixes()) == sorted(bundled_networks())


@pytest.mark.parametrize("network", mixes())
def test_the_demos_year_has_homes_shops_and_large_sites(network):
    whole, priced = mixes()[network], era_for(network, DEMO_YEAR).mix

    assert {group.shape for group in priced.tariffs} == {"home", "shop", "plant"}
    assert sum(group.customers for group in priced.tariffs) > 0.95 * sum(group.customers for group in whole.tariffs)
    assert priced.controlled == whole.controlled


@pytest.mark.parametrize("network", mixes())
def test_every_group_of_a_mix_has_prices_at_some_time(network):
    years = [era_for(network, Month.parse_range(span)).mix for span in ("2026-06..2026-07", "2026-07..2027-06")]

    assert [group.code for group in mixes()[network].tariffs if all(group not in mix.tariffs for mix in years)] == []


def test_sites_leave_a_code_on_the_day_that_it_ends(tmp_path):
    found = assignments(tmp_path, "powercor", "2026-06..2026-07")

    moved = [own for own in found.values() if own[0]["tariff"] == "PRTOU"]
    assert {(old["to"], new["from"], new["to"], new["tariff"]) for old, new in moved} == {
        ("2026-06-30", "2026-07-01", "", "PRSTOU"),
        ("2026-06-30", "2026-07-01", "", "PRCER"),
    }


def test_an_export_tariff_is_on_each_export_channel_from_its_first_price(tmp_path):
    found = assignments(tmp_path, "essential", "2025-06..2025-07")

    meter_data = [line.split(",") for path in tmp_path.rglob("NEM12*") for line in path.read_text().splitlines()]
    exporting = {fields[1] for fields in meter_data if fields[0] == "200" and fields[4] == "B1"}
    homes = {nmi for nmi in exporting if found[nmi, "E1"][0]["tariff"] == "BLNRSS2"}
    assert len(homes) > 20
    assert {row["tariff"] for nmi in homes for row in found[nmi, "B1"]} == {"BLNREX2"}
    assert min(row["from"] for nmi in homes for row in found[nmi, "B1"]) == "2025-07-01"


def test_controlled_load_is_under_the_main_code_in_south_australia(tmp_path):
    found = assignments(tmp_path, "sapn", "2025-12")

    tanks = {key: own[0] for key, own in found.items() if own[0]["time_of_day"] == "controlled"}
    assert {suffix for _, suffix in tanks} == {"E2", "41"}
    for (nmi, suffix), row in tanks.items():
        assert row["tariff"] == found[nmi, "E1" if suffix == "E2" else "11"][0]["tariff"]


def capacities(folder, network, months):
    """The quantity of each capacity line in the last month, by NMI and charge."""
    folder.mkdir()
    generate(folder / "inbox", network, 50, months, priced_in=DEMO_YEAR, ratchets_only=True)
    store = Network(folder, network)
    assert not load(store.store, [folder / "inbox"]).faults
    store.run(str(months[-1]), allow_unofficial_prices=True, max_held=100)
    assert "no_history" not in store.store.snapshot().read(HOLDS)["reason"].to_pylist()
    return {(one["nmi"], one["charge"]): one["quantity"] for one in store.lines() if one["charge_kind"] == "capacity"}


@pytest.mark.slow
@pytest.mark.parametrize("network", ["ausgrid", "sapn", "united", "ausnet"])
def test_demand_history_gives_the_bill_that_the_meter_data_would(tmp_path, network):
    """Their look-backs take kW, daily means, the kVA at the highest kW, and the mean of critical peak days."""
    months = Month.parse_range("2025-05..2026-04")

    from_history = capacities(tmp_path / "history", network, months[-1:])

    assert len(from_history) >= 2
    # In ten-thousandths: the generator rounds once, and rating rounds each period to a thousandth.
    assert from_history == pytest.approx(capacities(tmp_path / "data", network, months), abs=10)
