"""What a check leaves behind: the verdict, its totals, the Data Docs and the command's output."""

from dataclasses import replace

import pytest

from netbill.billing.check import check
from netbill.billing.issue import issue
from netbill.billing.rate import rate
from netbill.ledger.drafts import Draft, verdict_on
from netbill.loading.load import load
from netbill.model.periods import Month
from netbill.network.stores import open_store
from netbill.quality.judging import judge
from support.billing import Network
from support.forgery import Forgery
from support.meter_files import csv, flat, nem12, nem13, read

HOME, READ, SHORT, STRANGER = (f"700200000{n}" for n in range(1, 5))
KWH = 10_000
FILES = (
    csv("nmi,from,to,retailer", *([nmi, "2023-07-01", "", "RETA"] for nmi in (HOME, READ, SHORT))),
    csv(
        "nmi,suffix,from,to,tariff",
        *([nmi, "11" if nmi == READ else "E1", "2023-07-01", "", "010"] for nmi in (HOME, READ, SHORT)),
    ),
    nem12(
        flat(HOME, "2023-07-01", "2023-07-31", 1),
        flat(HOME, "2023-07-01", "2023-07-31", 3, "B1"),
        flat(SHORT, "2023-07-01", "2023-07-10", 1),
        flat(STRANGER, "2023-07-01", "2023-07-01", 2),
    ),
    nem12(flat(HOME, "2023-07-31", "2023-07-31", 2, updated="20240201000000")),
    nem13(read(READ, "2023-07-01", "2023-07-21", 200), read(READ, "2023-07-21", "2023-10-19", 900)),
)


@pytest.fixture
def network(tmp_path):
    network = Network(tmp_path)
    network.load(*FILES)
    return network


def test_totals_reconcile_the_energy_and_count_the_sites(network):
    verdict = check(network.store, network.rate("2023-07"), max_held=50)
    assert verdict.passed
    billed = 30 * 48 + 96 + 200  # HOME with its revised last day and without its export, and READ's first read
    awaiting = 900 * 11 // 90  # 21 to 31 July, of the next read's 90 days
    assert verdict.totals == {
        "2023-07": {
            "energy": {
                "received": (billed + 480 + awaiting + 96) * KWH,
                **{"billed": billed * KWH, "held": 480 * KWH, "awaiting": awaiting * KWH, "block_rounding": 0},
                "excluded": {"unknown_nmi": 96 * KWH},
            },
            "sites": {"billed": 2, "held": 1, "kept": 0, "awaiting": 0, "excluded": 1}
            | {"newly_held": 1, "month_sites": 3},
        }
    }


def test_block_rounding_is_a_named_item(tmp_path):
    network = Network(tmp_path, "ergon")
    network.site(READ, "ERIBT1", "11", since="2017-07-01")
    network.load(nem13(read(READ, "2017-07-01", "2017-07-31", 100)))
    energy = check(network.store, network.rate("2017-07")).totals["2017-07"]["energy"]
    assert (energy["billed"], energy["block_rounding"]) == (999_000, 1_000)  # 3.33 kWh a day x 30 is 99.9


def test_checking_again_commits_only_a_different_verdict(network):
    store, draft = network.store, network.rate("2023-07")
    failed = check(store, draft)
    assert check(store, draft) == failed == verdict_on(store.snapshot(), draft)
    assert len(store.snapshot().steps("check")) == 1
    passed = check(store, draft, max_held=50)
    issue(store, draft)
    assert check(store, draft, max_held=0) == passed
    assert len(store.snapshot().steps("check")) == 2


def test_a_correction_counts_only_new_holds_and_against_the_whole_month(network):
    network.run("2023-07")
    network.load(
        nem12(flat(SHORT, "2023-07-11", "2023-07-11", 1)),
        nem12(flat(HOME, "2023-07-01", "2023-07-01", 1, quality="E", updated="20240301000000")),
    )
    verdict = check(network.store, network.rate("2023-07"), max_held=0)
    sites = verdict.totals["2023-07"]["sites"]
    assert verdict.passed
    assert [sites[name] for name in ("held", "kept", "newly_held", "month_sites")] == [1, 1, 0, 3]


@pytest.mark.parametrize(("august", "warned"), [(1.5, False), (5, True), (0, True)])
def test_a_bill_far_from_the_sites_history_warns_and_is_issued(tmp_path, august, warned):
    network = Network(tmp_path)
    network.site(HOME, "010")
    network.load(nem12(flat(HOME, "2023-07-01", "2023-07-31", 1), flat(HOME, "2023-08-01", "2023-08-31", august)))
    assert network.run("2023-07").verdict.warnings == []
    billed = network.run("2023-08")
    assert billed.invoices
    assert [(found.name, found.sites) for found in billed.verdict.warnings] == [("unusual_bill", (HOME,))] * warned


def test_the_command_exits_1_and_names_the_sites(network, netbill):
    assert "netbill rate 2023-07" in netbill("check", "2023-07", "--store", network.url).err
    network.rate("2023-07")
    failed = netbill("check", "2023-07", "--store", network.url)
    assert (failed.status, failed.err) == (1, "")
    assert "FAILED held_over_limit: 1 of 3 sites" in failed.out
    assert SHORT in failed.out
    passed = netbill("check", "2023-07", "--max-held", "40", "--store", network.url)
    assert passed.status == 0
    assert "Next: `netbill issue 2023-07`" in passed.out


def test_the_command_checks_a_backfills_draft(network, netbill):
    network.run("2023-07")
    network.load(nem12(flat(SHORT, "2023-07-11", "2023-07-31", 1)))
    draft = rate(network.store, None)
    assert netbill("check", "--backfill", "--store", network.url).status == 0
    assert verdict_on(network.store.snapshot(), draft).passed


def test_data_docs_name_the_sites_keep_text_as_text_and_fetch_nothing(network, browser):
    forged = Forgery(network.store, network.rate("2023-07"))
    forged.change("lines", HOME, {}, retailer="<b>R&D</b>")
    verdict = check(network.store, forged.commit(), max_held=50)
    assert b"//" not in network.store.folder.read(verdict.docs)
    page = browser.open(network.store.folder.locate(verdict.docs))
    assert page.text("h1") == "Checks of 2023-07: failed"
    assert f"Sites include {HOME}." in page.text()
    assert "<b>R&D</b>" in page.texts("td")
    assert all(finding.meaning in page.text() for finding in verdict.findings)
    assert page.errors() == []


def test_spark_tasks_reach_the_same_verdict(network, spark):
    draft = network.rate("2023-07")
    alone = check(network.store, draft)
    idle = [{"buckets": [first, first + 511], "retailers": {}} for first in (0, 512)]
    split = Draft(draft.folder, replace(draft.commit, facts={**draft.commit.facts, "small": False, "tasks": idle}))
    spread = check(network.store, split, spark)
    assert spread.totals == alone.totals
    assert [found.name for found in spread.failures] == ["invoice_difference", "held_over_limit"]  # none is claimed


def test_buckets_that_the_draft_passed_over_are_checked(network):
    forged = Forgery(network.store, network.rate("2023-07"))
    forged.rows = {name: [] for name in forged.rows}
    draft = forged.commit()
    draft = Draft(draft.folder, replace(draft.commit, facts={**draft.commit.facts, "tasks": []}))
    failures = {found.name: found.sites for found in check(network.store, draft).failures}
    assert failures["days_unaccounted"] == (HOME, READ, SHORT, STRANGER)


def test_data_docs_are_written_to_a_store_on_s3(tmp_path, s3_url):
    store = open_store(s3_url, network="evoenergy")
    load(store, Network(tmp_path).write(*FILES))
    verdict = check(store, rate(store, Month(2023, 7)), max_held=50)
    assert verdict.passed
    assert b"Checks of 2023-07" in store.folder.read(verdict.docs)


@pytest.mark.slow
def test_a_worker_that_died_is_replaced(network):
    judge._worker().stop()
    assert check(network.store, network.rate("2023-07"), max_held=50).passed
