"""What the bundled specs of today do to a store, and to a user's specs, made with those of the last release."""

import io
import re
import subprocess
import tarfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from netbill.model.periods import day_number
from netbill.network.stores import book_of, open_store
from netbill.specs import files
from netbill.specs.definitions import read_specs
from netbill.specs.files import FIRST_BUNDLED, SpecFile, bundled_files
from netbill.specs.gaps import priced_years
from netbill.specs.loader import load, load_book
from netbill.tariffs.units import units_for
from support.billing import A, B, Network, net
from support.meter_files import csv, flat, nem12, nem13, read
from support.specs import price_text

RELEASE = "2e929b0"
CORRECTED = {
    "energex": {("8400", "2024-25"), ("8500", "2024-25")},
    "powercor": {("PRTOU", "2024-25"), ("PRTOU", "2025-26")},
}
OLD_3900 = (
    "{'3900': {fixed: {unit: $/day, total: 0.6}, energy: {unit: c/kWh, total: 4}, "
    "peak_demand: {unit: $/kW/month, total: 5}}}"
)


@pytest.fixture(scope="module")
def released_specs(tmp_path_factory):
    command = ["git", "archive", RELEASE, "tariff_specs"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, check=False)
    if archive.returncode:
        pytest.skip("this checkout has no history")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
    return folder / "tariff_specs"


@pytest.fixture
def upgrade(released_specs, monkeypatch):
    """Puts the release's specs in place of today's, until it is called."""
    todays = files.bundled
    monkeypatch.setattr(files, "bundled", lambda _: released_specs)
    return lambda: monkeypatch.setattr(files, "bundled", todays)


def is_comparable(code):
    """Ergon's unmetered and seasonal CAC codes each read one more optional site value than they did in the release."""
    return not re.fullmatch(r".VU.*|.C\d\d.?TOUT\d", code)


def _structure(charge):
    """The release billed no time-of-use rate on reads, so the registers that one takes bear on none of its bills."""
    return replace(charge, prices=(), label="", **({"time_of_day": None} if charge.registers else {}))


def billing_terms(tariff, day):
    """All of a code that bears on the amounts of that day."""
    version = tariff.on(day)
    prices = (charge.price_on(day) for charge in version.charges)
    return (version.customer_class, version.secondary), {
        charge.name: (_structure(charge), price.parts, price.per, price.tuos and price.loss_factor)
        for charge, price in zip(version.charges, prices, strict=True)
    }


@pytest.mark.slow
@pytest.mark.parametrize("network", FIRST_BUNDLED)
def test_an_upgrade_changes_no_price_or_structure_but_those_corrected(tmp_path, upgrade, network):
    store = Network(tmp_path, network)
    old = book_of(store.store.snapshot())
    upgrade()
    if "official_prices_from" in book_of(open_store(store.url).snapshot()).settings:
        store.set(official_prices_from="2027-07-01")  # as if it had billed all that the release could
    new = book_of(store.store.snapshot())
    changed = {
        (code, year)
        for code, tariff in old.tariffs.items()
        for year in priced_years(tariff, old)
        for day in map(day_number, old.price_years[year])
        if is_comparable(code) and billing_terms(tariff, day) != billing_terms(new.tariffs[code], day)
    }
    assert changed == CORRECTED.get(network, set())


@pytest.mark.slow
@pytest.mark.parametrize("network", FIRST_BUNDLED)
@pytest.mark.parametrize("year", ["2024-25", "2025-26", "2026-27"])
def test_a_users_prices_for_every_released_code_keep_their_meaning(tmp_path, upgrade, network, year):
    settings = {"high_season_months": "6 7 8"} if network == "evoenergy" else {}
    listed = {}
    for member in load(network, bundled_files(network), settings).members.values():
        for pricing in member.pricings:
            for _, (heading, name) in pricing.items:
                listed.setdefault(heading, {})[name] = f"{{unit: {units_for(pricing.quantity)[0]}, total: 7}}"
    text = ", ".join(f"'{h}': {{{', '.join(f'{n}: {p}' for n, p in its.items())}}}" for h, its in listed.items())
    (tmp_path / "own.yaml").write_text(price_text(network, year, f"{{{text}}}"))
    store = Network(tmp_path, network, specs=tmp_path / "own.yaml", **settings)
    old = book_of(store.store.snapshot())
    upgrade()
    new = book_of(open_store(store.url).snapshot())
    day = day_number(date(int(year[:4]), 12, 1))
    for code in filter(is_comparable, old.tariffs):
        assert billing_terms(new.tariffs[code], day) == billing_terms(old.tariffs[code], day), code


@pytest.mark.slow
def test_the_backfill_after_an_upgrade_rebills_only_a_corrected_price(tmp_path, upgrade, caplog):
    (tmp_path / "own.yaml").write_text(price_text("energex", "2025-26", OLD_3900))
    network = Network(tmp_path, "energex", specs=tmp_path / "own.yaml")
    network.site(A, "3900", since="2025-06-01")
    network.site(B, "8400", since="2025-06-01")
    network.load(nem12(flat(A, "2025-06-01", "2025-07-31", 1), flat(B, "2025-06-01", "2025-06-30", 1)))
    for month in "2025-06", "2025-07":
        network.run(month, allow_unofficial_prices=True)
    issued, before = len(network.lines()), net(network, "nmi", "month")
    assert before[A, "2025-07"] == 31 * 60 + 31 * 48 * 4 + 2 * 500

    upgrade()
    Network(tmp_path, "energex").backfill("2025-08-10", allow_unofficial_prices=True)
    assert "prices are for 3900 as it was until 2025-06-30" in caplog.text
    assert {(line["nmi"], line["month"]) for line in network.lines()[issued:]} == {(B, "2025-06")}
    assert net(network, "nmi", "month") == before | {(B, "2025-06"): before[B, "2025-06"] + 57}  # 30 x (57.5 - 55.6)c
    settings = book_of(network.store.snapshot()).settings
    assert (settings["metering_from"].default, settings["official_prices_from"].default) == ("never", "2025-08-01")


@pytest.mark.slow
def test_an_upgrade_bills_time_of_use_registers_and_rebills_no_interval_meter(tmp_path, upgrade):
    network = Network(tmp_path)
    network.site(A, "016")
    network.site(B, "016", "11")
    times = {"11": "PEAK", "12": "SHOULDER", "13": "OFFPEAK"}
    network.load(
        csv("nmi,from,to,tariff,suffix,time_of_day", *([B, "2023-07-01", "", "016", *row] for row in times.items())),
        nem13(*(read(B, "2023-07-01", "2023-07-21", 100, suffix) for suffix in times)),
        nem12(flat(A, "2023-07-01", "2023-07-31", 1)),
    )
    network.run("2023-07")
    issued = len(network.lines())
    assert not network.lines(nmi=B)

    upgrade()
    Network(tmp_path).backfill("2023-08-10")
    assert {line["nmi"] for line in network.lines()[issued:]} == {B}
    assert net(network, "charge", nmi=B)["max_energy"] == 1260  # 100 kWh x 12.6 c


@pytest.mark.slow
def test_an_existing_store_takes_up_metering_from_the_date_that_its_user_sets(tmp_path, upgrade):
    network = Network(tmp_path, "powercor")
    network.site(A, "D1", since="2026-11-01")
    upgrade()
    network = Network(tmp_path, "powercor")
    network.load(nem12(flat(A, "2026-11-01", "2026-11-30", 1)))
    network.run("2026-11", allow_unofficial_prices=True)
    assert net(network, "charge").keys() == {"fixed", "energy"}
    network.set(metering_from="2026-11-21")
    network.backfill("2026-12-10", allow_unofficial_prices=True)
    assert [line["days"] for line in network.lines() if line["acs"]] == [10]


def test_prices_for_a_later_versions_charges_choose_that_version():
    both = OLD_3900.replace("energy:", "peak_energy: {unit: c/kWh, total: 9}, energy:")
    own = SpecFile("own.yaml", "user", price_text("energex", "2025-26", both))
    tariff = load_book("energex", [*bundled_files("energex"), own]).tariffs["3900"]
    assert "shoulder_energy" in [charge.name for charge in tariff.on(day_number(date(2025, 12, 1))).charges]


@pytest.mark.parametrize("network", FIRST_BUNDLED)
def test_no_newer_bundled_name_is_one_that_a_user_may_have_chosen(upgrade, network):
    """A user's own `midday` or `metering` would replace the bundled one, and alter every tariff that has it."""

    def names():
        specs = read_specs(network, bundled_files(network))
        return {(part, name) for part in ("windows", "charge_sets", "tables") for name in getattr(specs, part)}

    released = names()
    upgrade()
    assert names() > released
    assert [name for _, name in names() - released if not name.startswith(f"{network}_")] == []


def test_a_users_own_version_of_a_code_passes_over_a_bundled_price_in_another_unit():
    charges = "{shoulder_demand: {kind: demand, measure: kW}}"
    entry = f"code: '7200', name: Mine, class: LV, customer_class: large, charges: {charges}"
    own = SpecFile("own.yaml", "user", f"kind: tariffs\nnetwork: energex\ntariffs: [{{{entry}}}]\n")
    (charge,) = load_book("energex", [*bundled_files("energex"), own]).tariffs["7200"].charges
    assert charge.prices == ()


@pytest.mark.parametrize("name", ["2025/26", "FY26", "2025-2026"])
def test_a_users_own_name_for_a_year_that_is_now_bundled_still_loads(name):
    text = price_text("energex", "2025-26", "{'8400': {fixed: {unit: $/day, total: 0.9}}}")
    own = SpecFile("own.yaml", "user", text.replace("year: 2025-26", f"year: {name}"))
    tariff = load_book("energex", [*bundled_files("energex"), own]).tariffs["8400"]
    assert tariff.on(day := day_number(date(2025, 12, 1))).charges[0].price_on(day).rate == 90_000_000


OWN_NETWORK = """kind: tariffs
network: ausgrid
windows: {peak: [{hours: 14:00-20:00}], off_peak: [{hours: 20:00-14:00}]}
tariffs:
  - {code: EA010, name: Ours, class: Home, customer_class: small, charges: {energy: {kind: energy}}}
"""


def test_a_users_own_network_stays_whole_once_netbill_bundles_it(tmp_path, upgrade):
    (tmp_path / "own.yaml").write_text(OWN_NETWORK)
    store = Network(tmp_path, "ausgrid", specs=tmp_path / "own.yaml")
    old = book_of(store.store.snapshot())
    upgrade()
    assert book_of(open_store(store.url).snapshot()) == old
    named = SpecFile("own.yaml", "user", f"{OWN_NETWORK}name: Ours\n")
    assert list(load_book("ausgrid", [*bundled_files("ausgrid"), named]).tariffs) == ["EA010"]
