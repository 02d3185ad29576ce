"""Reclaiming frees files, and changes nothing that anyone can see."""

import random
import re
from datetime import date, timedelta
from itertools import count

import pytest

from netbill.billing.approval import approve
from netbill.billing.check import check
from netbill.billing.issue import StaleDraftError, issue
from netbill.billing.options import Options
from netbill.billing.rate import rate
from netbill.engine import Engine
from netbill.explain.explain import explain
from netbill.model.errors import ConflictError, NetbillError
from netbill.model.facts import Step
from netbill.model.periods import Month, today
from netbill.model.tables.billing import ACCOUNTS, DRAFT_HOLDS, DRAFT_LINES, LINES, PEAKS
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.storage.folder import LocalFolder
from netbill.storage.store import Store, retrying
from netbill.upkeep import reclaim as reclaiming
from netbill.upkeep.compact import compact
from netbill.upkeep.reclaim import reclaim
from netbill.upkeep.vacuum import vacuum
from netbill.upkeep.verify import verify
from support import small_network as small
from support.bare_stores import commit
from support.billing import A, B, Network, july, net
from support.meter_files import flat, nem12
from support.screening import AUGUST, JULY, JUNE, SEPTEMBER, accept, drawing, round_network

NOW = timedelta(0)
pytestmark = pytest.mark.slow


def revised(value, version):
    return july(A, value, updated=f"202402{version:02}000000")


def tidy(store):
    compact(store)
    return reclaim(store, grace=NOW)


def data_files(store):
    return {file.name for file in store.folder.list("data")}


def paths(draft):
    return {part.path for part in draft.commit.added}


@pytest.fixture
def network(tmp_path):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(july(A, 1))
    return network


@pytest.fixture
def drafts(network):
    """A draft of July, and the one that later data made necessary."""
    first = network.rate(JULY)
    network.load(revised(2, 2))
    return first, network.rate(JULY)


@pytest.mark.parametrize("place", ["folder", "s3"])
def test_what_was_issued_reads_as_it_did(place, request, tmp_path, netbill):
    url = request.getfixturevalue("s3_url") if place == "s3" else str(tmp_path / "store")

    def run(*arguments):
        finished = netbill(*arguments, "--store", url)
        assert finished.status == 0, finished.err
        return finished.out

    def seen():
        explained = [run("explain", nmi, "2024-01") for nmi in (small.REVISED, small.BY_READ)]
        exports = [run("export", what) for what in ("lines", "invoices", "holds")]
        run("report", "2024-01")
        reports = {name: data for name, data in small.files_in(f"{url}/reports").items() if name.endswith(".csv")}
        return explained, exports, reports, small.ledger_of(url), small.files_in(f"{url}/outbox")

    inbox = small.put(tmp_path / "first", small.FIRST)
    run("load", inbox, "--network", "evoenergy")
    run("rate", "2024-01")
    netbill(*small.run_arguments(url, inbox))
    run("load", small.put(tmp_path / "later", small.LATER))
    netbill(*small.backfill_arguments(url))
    run("compact")
    store = Store(url)
    before, files, log = seen(), data_files(store), store.folder.list("log")
    assert before[2]

    *listed, promise = run("reclaim", "--dry-run").splitlines()
    assert (data_files(store), store.folder.list("log")) == (files, log)
    said = run("reclaim", "--grace", "0")
    # The first draft's lines, accounts, outcomes and holds, and the lines of the run and of the backfill.
    assert "4 files of 1 superseded draft, 2 files of draft lines that the ledger has" in said
    assert promise.startswith("Would reclaim")
    assert set(listed) == {store.folder.locate(name) for name in files - data_files(store)}
    assert seen() == before
    assert "no faults" in run("verify")
    assert run("reclaim") == "Nothing to reclaim\n"

    lost = store.snapshot().parts(ACCOUNTS)[0].path  # which its draft lists too
    store.folder.delete(lost)
    (fault,) = verify(store).faults
    assert fault.startswith(f"{store.folder.locate(lost)}: has gone missing")


def test_the_latest_draft_stays_even_when_stale_and_can_be_explained(network, drafts):
    first, second = drafts
    network.load(revised(3, 3))
    before = explain(network.store, A, Month(2023, 7)).text()
    assert tidy(network.store).drafts == (first.hash,)
    assert paths(second) <= data_files(network.store)
    assert paths(first).isdisjoint(data_files(network.store))
    assert explain(network.store, A, Month(2023, 7)).text() == before


def test_a_hold_keeps_its_age_and_the_files_that_date_it_go_once_it_is_cleared(network, netbill):
    def holds():
        return netbill("export", "holds", "--store", network.url).out

    network.site(B, "010")
    first = network.rate(JULY, on="2023-08-01")
    network.load(revised(2, 2))
    network.run(JULY, on="2023-08-20")
    before = holds()
    assert f",{(today() - date(2023, 8, 1)).days}," in before
    assert reclaim(network.store).drafts == (first.hash,)
    assert holds() == before
    assert reclaim(network.store).summary() == "Nothing to reclaim"
    network.load(july(B, 1))
    network.backfill("2023-08-25")
    assert reclaim(network.store).of_drafts == tuple(first.parts(DRAFT_HOLDS))
    assert paths(first).isdisjoint(data_files(network.store))


def test_a_draft_that_awaits_approval_outlasts_a_later_one(network):
    network.set(require_approval=True)
    waiting = network.run(JULY).draft
    network.rate(JULY, on="2023-08-09")
    assert reclaim(network.store).summary() == "Nothing to reclaim"
    approve(Store(network.url, "second"), waiting)
    assert len(issue(network.store, waiting)) == 1


def test_a_fresh_draft_stays_while_another_job_may_be_checking_it(network):
    first = network.rate(JULY)
    network.rate(JULY, on="2023-08-09")
    lease = "leases/write-0123abcd-1-0123abcd"
    network.store.folder.write(lease, b"")
    assert reclaim(network.store).drafts == ()
    network.store.folder.delete(lease)
    assert reclaim(network.store).drafts == (first.hash,)


def test_naming_a_reclaimed_draft_says_what_became_of_it(network, drafts):
    first, _ = drafts
    reclaim(network.store)
    for step, error in ((check, NetbillError), (approve, NetbillError), (issue, StaleDraftError)):
        with pytest.raises(error, match=rf"draft {first.hash[:12]}.*superseded it, and `netbill reclaim` has freed"):
            step(network.store, first)


@pytest.mark.parametrize("stage", [0, 2, 3])
def test_a_check_that_a_reclaim_overtakes_records_no_verdict(network, drafts, stage):
    stages = count()

    def overtake():
        if next(stages) == stage:
            reclaim(Store(network.url))

    class Overtaken(Engine):
        def map(self, task, items, label, *, small=False):
            overtake()
            results = super().map(task, items, label)
            overtake()
            return results

    with pytest.raises(NetbillError, match=r"cannot be checked: a later draft has superseded it"):
        retrying(check)(network.store, drafts[0], Overtaken())
    assert network.store.snapshot().steps(Step.CHECK) == []


def test_a_reclaim_that_an_issue_overtakes_leaves_the_ledgers_files(network, monkeypatch):
    first = network.rate(JULY)
    network.rate(JULY, on="2023-08-09")
    find = reclaiming.unread_parts

    def overtaken(*arguments):
        check(network.store, first, max_held=100)
        issue(network.store, first)
        return find(*arguments)

    monkeypatch.setattr(reclaiming, "unread_parts", overtaken)
    done = reclaim(Store(network.url))
    assert (done.drafts, [part.table for part in done.parts]) == ((), [DRAFT_LINES.name])
    assert verify(network.store).faults == []


def test_a_draft_cannot_come_to_rest_on_files_that_were_freed_while_it_was_rated(network):
    network.load(revised(2, 2))

    class Overtaken(Engine):
        def map(self, task, items, label, *, small=False):
            results = super().map(task, items, label)
            assert tidy(Store(network.url)).replaced
            return results

    with pytest.raises(ConflictError, match="committed `reclaim`"):
        rate(network.store, Month(2023, 7), Overtaken(), Options(issue_date=date(2023, 8, 5)))


@pytest.mark.parametrize("mend", [reclaim, vacuum])
def test_a_crash_after_the_commit_is_mended(network, drafts, monkeypatch, mend):
    def crash(folder, name):
        raise KeyboardInterrupt

    with monkeypatch.context() as patched:
        patched.setattr(LocalFolder, "delete", crash)
        with pytest.raises(KeyboardInterrupt):
            reclaim(network.store)
    assert paths(drafts[0]) <= data_files(network.store)
    assert verify(network.store).faults == []
    for lease in network.store.folder.list("leases"):
        network.store.folder.delete(lease.name)
    before, number = data_files(network.store), network.store.snapshot().number
    mend(Store(network.url))
    assert before - data_files(network.store) == paths(drafts[0])
    assert network.store.snapshot().number == number


def test_verify_is_not_misled_by_a_reclaim_that_runs_meanwhile(network, drafts):
    class Overtaken(Engine):
        def map(self, task, items, label, *, small=False):
            reclaim(network.store)
            return super().map(task, items, label)

    assert verify(Store(network.url), Overtaken()).faults == []
    assert network.store.snapshot().last(Step.RECLAIM)


def test_no_reclaim_accounts_for_a_file_of_the_ledger(network):
    network.run(JULY)
    (part,) = network.store.snapshot().parts(LINES)
    commit(network.store, step="reclaim", facts={"drafts": [], "size": 0, "through": 0}, removed=[part.path])
    network.store.folder.delete(part.path)
    assert f"{part.path}: has gone missing" in verify(network.store).faults[0]


def test_a_waiver_is_still_explained(network):
    network.run(JULY)
    network.load(revised(2, 2))
    waiving = network.backfill("2025-06-05").draft
    before = explain(network.store, A, Month(2023, 7)).text()
    assert "is not recoverable" in before
    assert tidy(network.store).duplicates
    assert paths(waiving) <= data_files(network.store)
    assert explain(network.store, A, Month(2023, 7)).text() == before


def test_replaced_files_wait_out_the_grace_and_then_the_draft_that_reads_them(network):
    def replaced(**options):
        return {part.path for part in reclaim(network.store, **options).replaced if part.table == INTERVAL_DAYS.name}

    def standing():
        return {part.path for part in network.store.snapshot().parts(INTERVAL_DAYS)}

    network.rate(JULY)
    rated = standing()
    network.load(revised(2, 2))
    later = standing() - rated
    compact(network.store)
    assert replaced() == set()
    assert replaced(grace=NOW) == later
    network.rate(JULY)
    assert replaced(grace=NOW) == rated


def test_the_data_that_an_analyst_accepted_stays(tmp_path):
    network = round_network(tmp_path, billing_starts="2023-07-01")
    network.site(A, "BULK")
    network.load(drawing(JUNE, 10), drawing(JULY, 10_000))
    accept(network, JULY)
    network.load(drawing(JULY, 10_000, version=2))
    assert tidy(network.store).replaced
    network.run(JULY)
    assert net(network, "month") == {JULY: 10_000 * 744 * 10}  # kW x hours x 10c


def test_superseded_peaks_go_and_a_bill_that_could_have_read_them_is_explained_as_before(tmp_path):
    network = round_network(tmp_path, billing_starts="2023-07-01", hold_implausible=False, movement_check="off")
    network.site(A, "RATCHET")
    network.load(drawing(JULY, 10, spike=50), drawing(AUGUST, 10))
    first = network.run(JULY).draft
    network.run(AUGUST)
    assert reclaim(network.store).peaks == ()
    network.load(drawing(JULY, 10, spike=70, version=2))
    network.backfill("2023-09-10")
    before = explain(network.store, A, Month(2023, 8)).text()
    assert first.parts(PEAKS)[0] in reclaim(network.store).peaks
    assert explain(network.store, A, Month(2023, 8)).text() == before
    network.load(drawing(SEPTEMBER, 10))
    network.run(SEPTEMBER)
    assert net(network, "month", charge="capacity") == dict.fromkeys((JULY, AUGUST, SEPTEMBER), 70 * 100)  # $1 a kW


def test_a_store_that_is_tidied_at_random_bills_and_explains_as_one_that_never_is(tmp_path, monkeypatch):
    monkeypatch.setattr("netbill.upkeep.compact._FEW_PARTS", 1)
    monkeypatch.setattr("netbill.storage.indexing.SEGMENT", 8)

    def story(name, tidies):
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        network, rng, freed = Network(tmp_path / name, movement_check="off"), random.Random(4), set()
        for nmi in (A, B):
            network.site(nmi, "010")
            network.load(nem12(flat(nmi, "2023-07-01", "2023-08-31", 1)))
        for n in range(1, 25):
            day = date(2023, rng.choice((7, 8)), rng.randint(1, 28))
            network.load(nem12(flat(rng.choice((A, B)), day, day, 1 + n / 10, updated=f"202402{n:02}000000")))
            month = JULY if n <= 10 else AUGUST
            if n in (10, 18):
                network.run(month, on="2023-09-05")
            elif n in (14, 24):
                network.backfill("2023-09-06")
            elif rng.random() < 0.3:
                network.rate(month, on="2023-09-05")
            if rng.random() < 0.5 and tidies:
                freed |= {part.table for part in tidy(network.store).parts}
        explained = [explain(network.store, nmi, Month(2023, m)).text() for nmi in (A, B) for m in (7, 8)]
        assert verify(network.store).faults == []
        plain = [re.sub(r"(commit|snapshot) \d+", "", text.replace(str(network.folder), "")) for text in explained]
        return freed, [line | {"snapshot": 0} for line in network.lines()], plain

    freed, *tidied = story("tidied", True)
    assert {"changes", "interval_days", "files", "draft_lines", "draft_outcomes"} <= freed
    _, lines, explained = story("plain", False)
    assert tidied[0] == lines
    # Versions that lost are listed in the order of their files, which merging may change.
    assert [sorted(text.splitlines()) for text in tidied[1]] == [sorted(text.splitlines()) for text in explained]


@pytest.mark.parametrize("hours", ["-1", "soon", "nan", "1e99"])
def test_the_grace_is_a_number_of_hours(netbill, hours):
    finished = netbill("reclaim", f"--grace={hours}")
    assert finished.status == 2
    assert "is not a number of hours" in finished.err
