"""Evoenergy's 060 has one charge in 2023/24: energy, at 1.707 c/kWh. A day has 48 intervals.

| Site | Retailer | August, 31 days                                     | September, 30 days       |
| A    | RETA     | 744 kWh, $12.70                                     | 1,440 kWh, $24.58        |
| B    | RETB     | 744 kWh, then corrected to 1,488 kWh, $25.40        | 720 kWh, $12.29          |
| GONE | RETA     | 744 kWh, $12.70                                     | has left                 |
| HELD | RETA     | 372 kWh, $6.35                                      | has no data              |
| NEW  | RETB     | not yet there                                       | 360 kWh, $6.15           |
"""

import copy
import re
import shutil
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

from netbill.billing.approval import approve
from netbill.billing.check import check
from netbill.billing.issue import issue
from netbill.billing.signoff.corrections import corrections_in
from netbill.billing.signoff.last_month import month_on_month
from netbill.billing.signoff.movers import MoverTally
from netbill.console.hosting import Visitor
from netbill.console.server import TokenHosting
from netbill.ledger.drafts import Draft, all_drafts, latest_draft
from netbill.model.errors import NetbillError
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_LINES
from netbill.pipeline.scheduled import tasks
from netbill.storage.store import Store
from netbill.upkeep.reclaim import reclaim
from support.billing import A, B, Network
from support.console import words
from support.meter_files import csv, flat, nem12, nem13, read

pytestmark = pytest.mark.slow  # the first to run waits for Great Expectations

GONE, HELD, NEW = "7001000003", "7001000004", "7001000005"
AUGUST, SEPTEMBER = ("2023-08-01", "2023-08-31"), ("2023-09-01", "2023-09-30")
LATER = "20240201000000"
DATES = {A: (AUGUST[0], ""), B: (AUGUST[0], ""), GONE: AUGUST, HELD: (AUGUST[0], ""), NEW: (SEPTEMBER[0], "")}


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    """August is issued and corrected, and the analyst's September waits for approval."""
    network = Network(tmp_path_factory.mktemp("drafts"))
    network.store.user = "analyst"
    network.load(
        csv("nmi,from,to,retailer", *([n, *days, "RETB" if n in (B, NEW) else "RETA"] for n, days in DATES.items())),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", *days, "060"] for nmi, days in DATES.items())),
        csv("retailer,name,abn", "RETA,<b>Acme</b> & Co,65000000101", "RETB,Beta,84000000100"),
        nem12(*(flat(nmi, *AUGUST, 0.5) for nmi in (A, B, GONE)), flat(HELD, *AUGUST, 0.25)),
        nem12(flat(A, *SEPTEMBER, 1), flat(B, *SEPTEMBER, 0.5), flat(NEW, *SEPTEMBER, 0.25)),
    )
    network.run("2023-08")
    network.load(nem12(flat(B, *AUGUST, 1, updated=LATER)))
    network.backfill("2023-09-20")
    network.set(require_approval="true")
    assert network.run("2023-09").awaits_approval
    return network


@pytest.fixture
def network(prepared, tmp_path):
    network = copy.copy(prepared)
    network.folder, network.url = tmp_path, str(shutil.copytree(prepared.url, tmp_path / "store"))
    network.store = Store(network.url, "analyst")
    return network


@pytest.fixture
def draft(network):
    return latest_draft(network.store.snapshot(), Month(2023, 9))


def page_of(draft):
    return f"/drafts/{draft.hash[:12]}"


def sign(served, draft, named=None):
    """Sends the draft's form, with a token from another page, since its own may no longer have the button."""
    return served.post(f"/sites/{A}", f"{page_of(draft)}/approve", draft=named or draft.hash)


def approvers(network):
    return [commit.user for commit in network.store.snapshot().steps(Step.APPROVE)]


def test_a_controller_reads_the_checks_and_approves_in_a_browser(network, draft, console, browser):
    console(network.store, "controller").open(browser, "/drafts", 1024)
    browser.follow("a", "September 2023")
    assert "Waiting for approval" in browser.text("h1") and not browser.scrolls_sideways()
    browser.follow("a", "Data Docs")
    assert browser.text("h1") == "Checks of 2023-09: passed" and browser.errors() == []
    browser.driver.back()
    browser.follow("button", f"Approve draft {draft.hash[:12]}")
    assert "netbill issue 2023-09" in browser.text(".message") and "Ready to issue" in browser.text("h1")
    assert browser.texts("main button") == [] and browser.errors() == []
    assert approvers(network) == ["controller"] and not network.lines(month="2023-09")


def test_totals_and_movers_are_set_beside_last_month_as_corrected(network, draft, console):
    answer = console(network.store).get(f"/drafts/{draft.hash}")
    text = words(answer)
    # $24.58 + $12.29 + $6.15, and GST of $2.46 + $1.23 + $0.62; August is $12.70 + $25.40 + $12.70 + $6.35.
    assert "<b>Acme</b> & Co 1 $24.58 $2.46 $27.04 Beta 2 $18.44 $1.85 $20.29 Total $43.02 $4.31 $47.33" in text
    # A day: 84 kWh against 108, and $1.434 against $1.8435.
    assert "Sites billed 3 4 Energy, kWh 2,520 3,348 -22.2% Excl. GST $43.02 $57.15 -22.2% GST $4.31 $5.72" in text
    assert (
        "Billed in both months 2 -$1.23 New, or billed again 1 +$6.15 Gone, or no longer billed 1 -$12.70 "
        "Held now 1 -$6.35 Change on August 2023 -$14.13"
    ) in text
    assert "Beta 2 1 1,080 1,488 $18.44 $25.40 -$6.96 -25.0%" in text  # 36 kWh a day against 48
    assert "Energy 3 4 2,520 3,348 $43.02 $57.15 -$14.13" in text and "Night Network 3 4 2,520 3,348 $43.02" in text
    assert (
        f"{B} Beta 060 30 31 720 1,488 $12.29 $25.40 -$13.11 -50.0% "
        f"{A} <b>Acme</b> & Co 060 30 31 1,440 744 $24.58 $12.70 +$11.88 +100.0%"
    ) in text
    assert f"New, or billed again 1 site {NEW} 060 30 360 $6.15" in text
    assert f"no longer billed 1 site {GONE} 060 31 744 $12.70 Held now 1 site {HELD} 060 31 372 $6.35" in text
    assert f'href="/sites/{A}?month=2023-09"' in answer.text and 'href="/queue?month=2023-09"' in answer.text
    assert "Missing data 1" in text and "<b>" not in answer.text


def test_figures_outlast_issue_later_corrections_and_reclaim(network, draft, console, monkeypatch):
    before = network.store.snapshot()
    backfill = latest_draft(before, None)
    figures = month_on_month(before, draft), corrections_in(before, backfill)
    approve(Store(network.url, "controller"), draft)
    issue(network.store, draft)
    network.set(require_approval="false")
    network.load(nem12(flat(B, AUGUST[0], SEPTEMBER[1], 0.75, updated="20240301000000")))
    assert network.backfill("2023-10-20").invoices
    freed = reclaim(network.store, grace=timedelta()).duplicates
    assert {draft.commit.number, backfill.commit.number} <= {part.commit for part in freed}

    monkeypatch.setattr(Draft, "scopes", Scope.split(4))  # nor do they depend on the ranges that are read
    after = network.store.snapshot()
    assert (month_on_month(after, draft), corrections_in(after, backfill)) == figures
    answer = console(network.store).get(page_of(draft))
    assert "Issued by analyst" in words(answer) and "Approved controller" in words(answer)
    assert re.findall(r'href="/invoices/(\d+)"', answer.text) == ["4", "5"]  # after August's two, and its correction


def test_the_largest_changes_of_any_range_are_kept():
    tally = MoverTally(most=2)
    for sites, changes in ([1, 2, 3], [5, 0, -7]), ([4, 5], [6, 1]), ([], []):
        tally.add(np.array(sites, dtype=np.int64), np.array(changes, dtype=np.int64))
    assert (tally.sites, tally.largest.tolist()) == (5, [3, 4])


def test_a_backfill_shows_before_and_after_by_cause_with_its_waivers(network, console):
    network.load(nem12(flat(A, *AUGUST, 1, updated=LATER)), csv("nmi,from,to,retailer", [HELD, *DATES[HELD], "RETB"]))
    backfill = network.backfill("2025-01-01").draft  # so late that A's rise, from $12.70 to $25.40, is all waived
    text = words(console(network.store).get(page_of(backfill)))
    assert "Meter data 1 $12.70 $25.40 $12.70 $0.00 Retailer transfer 1 $6.35 $6.35 $0.00 $0.00" in text
    assert "Total 2 $19.05 $31.75 $12.70 $0.00" in text and "August 2023 2 $19.05 $31.75 $12.70 $0.00" in text
    assert "& Co 2 $19.05 $25.40 $12.70 -$6.35 Beta 1 $0.00 $6.35 $0.00 +$6.35" in text
    assert f"Difference {A} <b>Acme</b> & Co Aug 2023 Meter data $12.70 $25.40 $12.70 $0.00 {HELD}" in text


def test_a_run_shows_its_corrections_apart_from_its_own_month(tmp_path, console):
    network = Network(tmp_path)
    network.site(A, "060", "11", since="2023-08-01")
    network.load(nem13(read(A, "2023-08-01", "2023-08-30", 1000)))  # $17.07
    network.run("2023-08")
    network.load(nem13(read(A, "2023-08-01", "2023-09-02", 2000, updated=LATER)))  # the read moves: $34.14
    text = words(console(network.store).get(page_of(network.rate("2023-09"))))
    assert "It must pass the gate" in text and "netbill check 2023-09" in text
    assert "Total $17.07" in text and "Excl. GST $34.14 $17.07" in text
    assert "Meter read 1 $17.07 $0.00 $0.00 -$17.07" in text


def test_the_preparer_is_told_why_not_and_is_refused(network, draft, console):
    served = console(network.store, "Analyst")
    text = words(served.get(page_of(draft)))
    assert "You prepared it" in text and "netbill console --user NAME" in text and "Approve draft" not in text
    answer = sign(served, draft)
    assert answer.status_code == 409 and "someone else must approve" in words(answer) and not approvers(network)


def test_one_who_may_not_approve_has_no_button(network, draft, console, monkeypatch):
    async def admit(self, request):
        return Visitor("auditor", may_approve=False)

    monkeypatch.setattr(TokenHosting, "admit", admit)
    text = words(console(network.store).get(page_of(draft)))
    assert "not permitted to approve" in text and "Approve draft" not in text


def test_the_form_must_carry_the_whole_hash(network, draft, console):
    assert sign(console(network.store, "controller"), draft, draft.hash[:12]).status_code == 400
    assert not approvers(network)


def test_approving_twice_and_then_in_the_dag_is_one_approval(network, draft, console, monkeypatch):
    resumed = []
    monkeypatch.setattr(TokenHosting, "resume", lambda self, request, name: not resumed.append(name))
    monkeypatch.setattr(TokenHosting, "approval_run", lambda self, name: f"/runs/{name}")
    served = console(network.store, "controller")
    assert f'href="/runs/{draft.hash}"' in served.get(page_of(draft)).text
    assert all("now goes on to issue it" in words(sign(served, draft)) for _ in range(2))
    assert tasks.approve_draft(tasks.Order(network.url, "analyst"), draft.hash, "controller")
    assert approvers(network) == ["controller"] and resumed == [draft.hash] * 2


def test_an_approval_that_is_void_is_asked_for_again(network, draft, console):
    served = console(network.store, "controller")
    sign(served, draft)
    network.load(nem12(flat(A, "2023-10-01", "2023-10-01", 1)))
    assert "The approval by controller is void" in words(served.get(page_of(draft)))
    assert "Ready to issue" in words(sign(served, draft)) and approvers(network) == ["controller"] * 2


def test_a_superseded_draft_is_refused_though_its_inputs_are_the_same(network, draft, console):
    served = console(network.store, "controller")
    later = network.rate("2023-09", "2023-10-06")
    answer = sign(served, draft)
    assert answer.status_code == 409 and f"draft {later.hash[:12]} has superseded it" in words(answer)
    assert f'href="{page_of(later)}"' in answer.text
    assert "has not passed its checks" in words(sign(served, later)) and not approvers(network)
    states = re.findall(r"\b(Not checked|Superseded|Issued) analyst", words(served.get("/drafts", page="9")))
    assert states == ["Not checked", "Superseded", "Issued", "Issued"]


@pytest.mark.parametrize("rival", ["rate", "check", "approve"])
def test_an_approval_that_loses_a_race_is_judged_again(network, draft, monkeypatch, rival):
    controller = Store(network.url, "controller")
    rivals = {
        "rate": lambda: network.rate("2023-09", "2023-10-06"),
        "check": lambda: check(network.store, draft, max_held=0),
        "approve": lambda: approve(Store(network.url, "deputy"), draft),
    }

    def commit_after_the_rival(*arguments, **options):
        monkeypatch.undo()
        rivals[rival]()
        return controller.commit(*arguments, **options)

    monkeypatch.setattr(controller, "commit", commit_after_the_rival)
    if rival == "approve":
        assert approve(controller, draft).user == "deputy" and approvers(network) == ["deputy"]
    else:
        with pytest.raises(NetbillError, match="superseded" if rival == "rate" else "has not passed"):
            approve(controller, draft, if_latest=True)
        assert not approvers(network)


def test_a_stale_draft_is_refused_and_still_opens_once_it_is_reclaimed(network, draft, console):
    served = console(network.store, "controller")
    network.load(nem12(flat(HELD, *SEPTEMBER, 0.25)))
    assert "Out of date" in words(served.get(page_of(draft))) and "Approve draft" not in served.get(page_of(draft)).text
    answer = sign(served, draft)
    assert answer.status_code == 409 and "netbill run 2023-09" in words(answer) and not approvers(network)
    network.rate("2023-09")
    assert reclaim(network.store).drafts == (draft.hash,)
    text = words(console(network.store).get(page_of(draft)))
    assert "Reclaimed" in text and "Total $43.02 $4.31 $47.33" in text and "cannot be read" not in text


def test_a_failure_comes_first_in_words_with_its_sites(network, draft, console):
    check(network.store, draft, max_held=0)
    network.load(csv("nmi,from,to,retailer", [A, "<i>soon</i>", "", "RETA"]))
    answer = console(network.store, "controller").get(page_of(draft))
    text = words(answer)
    assert text.index("Failed 1 of 4 sites newly held") < text.index(f"Sites include {HELD}") < text.index("To be inv")
    assert "Approve draft" not in text
    assert "without 1 refused file" in text and "<i>soon</i>" in text and "<i>" not in answer.text


def test_a_draft_whose_lines_are_lost_opens_without_a_button(network, draft, console):
    network.store.folder.delete(draft.parts(DRAFT_LINES)[0].path)
    text = words(console(network.store, "controller").get(page_of(draft)))
    assert "Its lines cannot be read" in text and "Total $43.02" in text and "Approve draft" not in text


def test_suites_that_have_changed_or_are_out_of_reach_are_told(network, draft, console, tmp_path):
    (suites := tmp_path / "suites").mkdir()
    network.set(suites=suites)
    shutil.copy(Path(__file__).parents[2] / "expectations" / "holds.json", suites)
    served = console(network.store, "controller")
    assert "Since it was checked, your own suites have changed" in words(served.get(page_of(draft)))
    shutil.rmtree(suites)
    assert "cannot be told from here" in words(served.get(page_of(draft)))


def test_a_store_without_drafts_says_how_to_make_one(tmp_path, console):
    served = console(Network(tmp_path).store)
    assert "There are no drafts yet" in words(served.get("/drafts"))
    assert {served.get(path).status_code for path in ("/drafts/000000000000", "/checks/x.html", "/checks/%2e%2e")} == {
        404
    }


@pytest.mark.parametrize("name", ["store-format-1", "store-format-1-waivers"])
def test_drafts_of_an_old_store_open_and_add_up_to_what_they_invoice(tmp_path, console, name):
    store = Store(shutil.copytree(Path(__file__).parents[1] / "data" / name, tmp_path / "store"))
    served, snapshot = console(store), store.snapshot()
    for draft in all_drafts(snapshot):
        assert "Prepared" in words(served.get(page_of(draft)))
        months, corrections = month_on_month(snapshot, draft), corrections_in(snapshot, draft)
        shown = (months.total.now.amount if months else 0) + (corrections.total.difference if corrections else 0)
        assert shown == sum(one["amount"] for task in draft.facts["tasks"] for one in task["retailers"].values())
