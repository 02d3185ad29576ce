"""Which specs a store holds: after a dry run, and when installs of different ages share it."""

import json
import shutil
from pathlib import Path

import pytest

from netbill.network.stores import book_of, open_store
from netbill.pipeline.scheduled.task_order import Order
from netbill.pipeline.scheduled.tasks_backfill import dry_run
from netbill.resources import bundled
from netbill.specs import files
from netbill.storage.store import Store
from support.billing import Network
from support.meter_files import flat, nem12
from support.specs import price_of, price_text

A = "7001000001"
BUNDLED = 29_111_000  # 010's fixed charge of 29.111 c/day, in 1e-8 dollars
DEARER = price_text("evoenergy", "2023-24", "{010: {fixed: {unit: c/day, duos: 39.111}}}")
CLOSED = "kind: policy\nnetwork: evoenergy\npolicy:\n  shut: {kind: closed, tariffs: [015], says: No, source: Us}\n"
BACKFILL = ("backfill", "--issue-date", "2023-09-05", "--format", "json")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Switches to an install by name, making it from the one in use, with another fixed charge if one is given."""
    current = [bundled("tariff_specs")]
    monkeypatch.setattr(files, "bundled", lambda _: current[0])

    def use(name, fixed=None, numbered=True):
        if not (folder := tmp_path / "installs" / name).exists():
            shutil.copytree(current[0] / "evoenergy", folder / "evoenergy")
        current[0] = folder
        if fixed:
            (folder / "evoenergy" / "prices-2023-24.yaml").write_text(DEARER.replace("39.111", fixed))
        if numbered:
            files.number_editions()
        return folder

    use("first")
    return use


@pytest.fixture
def july(tmp_path, monkeypatch, install):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-31", 0)))
    monkeypatch.setenv("NETBILL_STORE", network.url)
    return network


def own(text):
    Path("own").mkdir()
    Path("own/new.yaml").write_text(text)
    return "own"


def contents(network):
    found = (path for folder in ("data", "log") for path in Path(network.url, folder).rglob("*"))
    return sorted(path for path in found if path.is_file())


def fixed_in(url):
    return sum(price_of(book_of(Store(url).snapshot()).tariffs["010"], "fixed", "2023-07-01").parts)


@pytest.mark.slow
def test_a_dry_run_previews_new_specs_and_leaves_them_out_of_the_store(netbill, july):
    july.run("2023-07")
    before, specs = contents(july), own(DEARER)
    (row,) = json.loads(netbill(*BACKFILL, "--dry-run", "--specs", specs).out)
    assert (float(row["difference"]), row["cause"]) == (3.10, "price or tariff")  # 10 c more on each of 31 days
    assert dry_run(Order(july.url, "me", specs=specs, engine="loop", issue_date="2023-09-05"))["differences"] == {
        "RETA": "$3.10"
    }
    assert contents(july) == before
    assert json.loads(netbill(*BACKFILL).out) == []

    netbill(*BACKFILL, "--specs", specs)
    assert sum(line["amount"] for line in july.lines() if line["kind"] != "new") == 310


def test_a_dry_run_of_a_reassignment_decides_as_the_real_one_will(netbill, july):
    before = contents(july)
    asked = ("reassign", A, "--tariff", "015", "--from", "2023-08-01", "--requested", "2023-08-01")
    assert netbill(*asked, "--dry-run").status == 0
    asked += ("--specs", own(CLOSED))
    dry = netbill(*asked, "--dry-run")
    assert (dry.status, "shut" in dry.out, contents(july)) == (1, True, before)
    assert netbill(*asked).out == dry.out


@pytest.mark.slow
def test_after_an_upgrade_nothing_that_only_looks_commits_the_new_specs(netbill, july, install):
    july.run("2023-07")
    before, folder = contents(july), install("second")
    prices = folder / "evoenergy" / "prices-2023-24.yaml"
    prices.write_text(prices.read_text().replace("js: 1.301, total: 29.111", "js: 11.301, total: 39.111"))
    (row,) = json.loads(netbill(*BACKFILL, "--dry-run").out)
    assert float(row["difference"]) == 3.10
    for command in (
        f"reassign {A} --tariff 015 --from 2023-08-01 --requested 2023-08-01 --dry-run",
        "vacuum --dry-run",
        "settings --network evoenergy",
        f"tariffs review --specs {own(DEARER)}",
        "simulate 2023-07 --specs own",
        f"explain {A} 2023-07 --specs own",
        "export lines --specs own",
    ):
        assert (command, netbill(*command.split()).status, contents(july)) == (command, 0, before)


@pytest.mark.parametrize("numbered", [True, False])
def test_an_older_install_keeps_the_newer_prices_of_a_store(tmp_path, install, numbered):
    url = tmp_path / "store"
    open_store(url, network="evoenergy")
    assert fixed_in(url) == BUNDLED
    install("second", "30", numbered)
    open_store(url)
    install("first")
    commits = open_store(url).snapshot().number
    assert (fixed_in(url), commits) == (30_000_000, 2)


def test_an_older_install_can_add_its_users_specs_to_a_store_that_a_newer_one_made(netbill, install):
    install("second", "30")
    netbill("settings", "--network", "evoenergy")
    install("first")
    done = netbill("settings", "--specs", own(CLOSED))
    assert (done.status, "upgrade netbill" in done.err, "Specs changed: new.yaml" in done.err) == (0, True, True)
    netbill("settings", "--specs", "own")
    assert fixed_in("netbill-store") == 30_000_000


def test_an_edition_that_takes_a_price_back_is_not_undone_by_the_one_between(tmp_path, install):
    url = tmp_path / "store"
    for name, fixed in (("second", "30"), ("third", "31"), ("fourth", "30")):
        install(name, fixed)
    for name in ("second", "fourth", "third"):
        install(name)
        open_store(url, network="evoenergy")
    assert fixed_in(url) == 30_000_000


def test_an_install_that_lacks_a_network_leaves_its_specs_in_the_store(tmp_path, install):
    open_store(tmp_path / "store", network="evoenergy")
    shutil.rmtree(install("older") / "evoenergy")
    open_store(tmp_path / "store")
    assert fixed_in(tmp_path / "store") == BUNDLED


def test_every_change_to_the_bundled_specs_has_a_new_edition_number():
    edited = [network for network in files.bundled_networks() if files.bundled_edition(network).edited]
    assert not edited, "run `python tests/support/number_editions.py`, and commit what it writes"
