"""Whatever stops a job, running it again gives the ledger and the files of an undisturbed run."""

import multiprocessing
import random
import shutil
import time
from dataclasses import dataclass
from itertools import count
from multiprocessing.connection import wait
from pathlib import Path

import pytest

from netbill.storage.store import Store
from netbill.upkeep.vacuum import vacuum
from netbill.upkeep.verify import verify
from support import small_network as small
from support.crashes import KILLED, DiskFull, FilesLimited, Job, Killed, Paused
from support.small_network import files_in, ledger_of


def succeed(arguments):
    status, said = Job(arguments).finish()
    assert status == 0, said


def figures_in(store):
    return {name: data for name, data in files_in(store / "reports").items() if name.endswith(".csv")}


@dataclass
class Trial:
    """A command, the store that it starts from, and the store that it leaves when nothing goes wrong."""

    arguments: list
    store: Path
    before: Path

    def __post_init__(self):
        self.reset()
        started = time.monotonic()
        succeed(self.arguments)
        self.seconds = time.monotonic() - started
        self.ledger, self.figures = ledger_of(self.store), figures_in(self.store)
        self.outbox = files_in(self.store / "outbox")

    def reset(self):
        shutil.rmtree(self.store, ignore_errors=True)
        shutil.copytree(self.before, self.store)
        self.collected = {}

    def collect(self):
        """As retailers do, at any moment. Each file is whole, and comes once."""
        for name, data in files_in(self.store / "outbox").items():
            if not name.startswith(".staging/"):
                assert name not in self.collected
                assert data == self.outbox[name]
                self.collected[name] = data
                (self.store / "outbox" / name).unlink()

    def recover(self, *, vacuumed=False):
        store = Store(self.store)
        self.collect()
        if store.snapshot().commits:
            assert verify(store).faults == []
            assert not vacuumed or vacuum(store).running == 0
        succeed(self.arguments)
        self.check()

    def check(self):
        self.collect()
        assert self.collected.keys() == self.outbox.keys()
        assert files_in(self.store / "outbox") == {}
        assert ledger_of(self.store) == self.ledger
        assert figures_in(self.store) == self.figures
        assert verify(Store(self.store)).faults == []
        self.reset()


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    folder = tmp_path_factory.mktemp("crashes")
    store, empty, billed = folder / "store", folder / "empty", folder / "billed"
    empty.mkdir()
    succeed(small.run_arguments(billed, small.put(folder / "inbox", small.FIRST)))
    succeed(["load", small.put(folder / "later", small.LATER), "--store", billed])
    return {
        "run": Trial(small.run_arguments(store, folder / "inbox"), store, empty),
        "backfill": Trial(small.backfill_arguments(store), store, billed),
    }


@pytest.fixture(params=["run", "backfill"])
def trial(request, trials):
    trials[request.param].reset()
    return trials[request.param]


def test_an_undisturbed_job_bills_and_corrects(trials):
    assert [row["invoice"] for row in trials["run"].ledger["invoices"]] == ["1", "2"]
    assert {row["kind"] for row in trials["backfill"].ledger["lines"]} == {"new", "cancel", "rebill"}
    assert (len(trials["run"].outbox), len(trials["backfill"].outbox)) == (2 * 3, 4 * 3)


def test_killed_at_every_write_and_commit(trial):
    for changes in count():
        status, said = Job(trial.arguments, Killed(changes)).finish()
        if status == 0:
            break
        assert status == KILLED, said
        trial.recover(vacuumed=changes % 2)
    assert changes > 30


def test_killed_again_and_again_at_random_moments(trial):
    moments = random.Random(8)
    for _ in range(4):
        for _ in range(3):
            job = Job(trial.arguments)
            job.process.join(moments.uniform(0, trial.seconds * 0.7))
            job.process.kill()
            status, said = job.finish()
            assert status in (0, KILLED), said
            trial.collect()
        trial.recover()


def stopped_cleanly(status, said, cause):
    return status == 1 and cause in said


def test_the_disk_fills_at_every_write(trial):
    """Each attempt has room for one more file than the last, counting from the latest commit."""
    room, commits = 0, Store(trial.store).snapshot().number
    for _ in range(200):
        status, said = Job(trial.arguments, DiskFull(room)).finish()
        if status == 0:
            break
        assert stopped_cleanly(status, said, "No space left on device; nothing is half-written"), said
        trial.collect()
        before, commits = commits, Store(trial.store).snapshot().number
        room = room + 1 if commits == before else 0
    assert len(vacuum(Store(trial.store)).files) > 10
    trial.check()


@pytest.mark.parametrize("size", [0, 7_000, 11_000])
def test_the_kernel_cuts_a_write_short(trial, size):
    status, said = Job(trial.arguments, FilesLimited(size)).finish()
    assert stopped_cleanly(status, said, "File too large; nothing is half-written"), said
    trial.recover()


def test_started_twice_at_once(trial):
    for _ in range(4):
        for status, said in [job.finish() for job in [Job(trial.arguments), Job(trial.arguments)]]:
            assert status == 0, said
        trial.check()


def test_overtaken_at_any_point_by_a_second_job(trial):
    for changes in count():
        ours, theirs = multiprocessing.Pipe()
        first = Job(trial.arguments, Paused(changes, theirs))
        if ours not in wait([ours, first.process.sentinel]):
            break
        succeed(trial.arguments)
        trial.collect()
        ours.send("go on")
        status, said = first.finish()
        assert status == 0, said
        trial.check()
    assert first.finish()[0] == 0
    assert changes > 10
