import os
import subprocess
import sys
import threading
import time

import pytest

from netbill.model.errors import ConflictError, NetbillError
from netbill.storage import leases
from netbill.storage.folder import UNFINISHED
from netbill.storage.leases import LAPSE, Lease
from netbill.storage.log import entry_name
from netbill.storage.store import Store
from netbill.upkeep import vacuum as vacuuming
from netbill.upkeep.vacuum import vacuum
from netbill.upkeep.verify import verify
from support.bare_stores import age, commit, new_store, received_part, site_parts

SCRAP = UNFINISHED + "0" * 32
ELSEWHERE = "leases/write-0123456789abcdef-77-0123456789ab"


def names(store):
    return {file.name for file in store.folder.list()}


def left_behind(url):
    """A store whose job has ended, and the files that it never committed."""
    store = new_store(url)
    (replaced,) = site_parts(store.folder)
    commit(store, [replaced, received_part(store.folder, b"kept")])
    commit(store, site_parts(store.folder, month="2024-01"), "compact", removed=[replaced.path])
    orphans = [*site_parts(store.folder, month="2024-01"), received_part(store.folder, b"lost")]
    store.folder.write(f"data/sites/{SCRAP}", b"PAR1")
    return Store(url), {f"data/sites/{SCRAP}", *(part.path for part in orphans)}


@pytest.mark.parametrize("place", ["tmp_path", pytest.param("s3_url", marks=pytest.mark.slow)])
def test_removes_only_what_no_commit_refers_to(place, request):
    store, orphans = left_behind(request.getfixturevalue(place))
    theirs = ["outbox/RETA/1.csv", f"outbox/RETA/{SCRAP}", "reports/pack.html", "data/sites/mine.parquet", "notes.txt"]
    for name in theirs:
        store.folder.write(name, b"not netbill's to remove")
    before = names(store)
    assert {file.name for file in vacuum(store).files} == orphans
    assert names(store) == before - orphans
    assert verify(store).faults == []


def test_a_dry_run_lists_and_keeps(tmp_path, netbill):
    store, orphans = left_behind(tmp_path / "store")
    before = names(store)
    *listed, total = netbill("vacuum", "--store", "store", "--dry-run").out.splitlines()
    assert (set(listed), names(store)) == (set(map(store.folder.locate, orphans)), before)
    assert total.startswith("Would remove 3 files")
    assert netbill("vacuum", "--store", "store").out.startswith("Removed 3 files")
    assert netbill("vacuum", "--store", "store").out.startswith("Removed 0 files")


WRITER = """
import sys
from netbill.storage.store import Store
store = Store(sys.argv[1])
store.start_writing()
print(flush=True)
input()
"""


def test_waits_for_a_running_job_but_not_for_a_killed_one(tmp_path, netbill):
    store, orphans = left_behind(tmp_path / "store")
    before = names(store)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WRITER, store.folder.url], **pipes) as job:
        job.stdout.readline()
        assert "nothing was removed, with 1 job writing" in netbill("vacuum", "--store", "store").err
        assert orphans < names(store)
        job.kill()
    vacuum(store)
    assert names(store) == before - orphans


def test_a_job_on_another_machine_is_running_until_its_heartbeat_stops(tmp_path):
    store, orphans = left_behind(tmp_path)
    store.folder.write(ELSEWHERE, b"")
    age(tmp_path, LAPSE - 60)
    assert vacuum(store).running == 1
    age(tmp_path, 61)
    assert len(vacuum(store).files) == len(orphans)
    assert ELSEWHERE not in names(store)


def test_a_heartbeat_keeps_a_long_job_running(tmp_path, monkeypatch):
    monkeypatch.setattr(leases, "_HEARTBEAT", 0.01)
    job = new_store(tmp_path)
    job.start_writing()
    (lease,) = (tmp_path / "leases").glob("write-*")
    os.utime(lease, (0, 0))
    while not lease.stat().st_mtime:
        time.sleep(0.01)
    assert vacuum(Store(tmp_path)).running == 1


def test_a_commit_in_the_making_is_left_alone(tmp_path):
    store = new_store(tmp_path)
    store.folder.write(f"log/{SCRAP}", b"{")
    assert vacuum(store).files == []
    age(tmp_path, LAPSE + 1)
    assert [file.name for file in vacuum(store).files] == [f"log/{SCRAP}"]


def test_a_job_that_starts_during_a_vacuum_waits(tmp_path, monkeypatch):
    job, waited = new_store(tmp_path), threading.Event()
    running = Lease(job.folder, "vacuum")
    monkeypatch.setattr(leases.log, "info", lambda message: waited.set())
    starting = threading.Thread(target=job.start_writing)
    starting.start()
    assert waited.wait(60)
    assert starting.is_alive()
    running.release()
    starting.join()


@pytest.mark.parametrize("lease", ["lapsed", "never taken"])
def test_a_job_whose_files_were_vacuumed_commits_nothing(tmp_path, monkeypatch, lease):
    monkeypatch.setattr("netbill.storage.store._QUICK_TO_CHECK", 0)
    job = new_store(tmp_path)
    if lease == "lapsed":  # as when a laptop sleeps
        job.start_writing()
        job._lease._renewed -= LAPSE + 1
    parts = site_parts(job.folder)
    age(tmp_path, LAPSE + 1)
    assert len(vacuum(Store(tmp_path)).files) == 1
    with pytest.raises(ConflictError, match="perhaps by `vacuum`"):
        commit(job, parts)
    assert job.snapshot().number == 1


def test_a_vacuum_that_stalled_removes_nothing(tmp_path, monkeypatch):
    store, orphans = left_behind(tmp_path)
    monkeypatch.setattr(vacuuming.Lease, "unbroken", False)
    with pytest.raises(NetbillError, match="stalled"):
        vacuum(store)
    assert orphans < names(store)


def test_the_files_of_a_lost_commit_are_not_taken_for_leftovers(tmp_path):
    store, _ = left_behind(tmp_path)
    store.snapshot()  # as a checkpoint would, this hides the loss from other steps
    (tmp_path / entry_name(3)).unlink()
    before = names(store)
    with pytest.raises(NetbillError, match=r"(?s)this commit is missing.*Nothing was removed"):
        vacuum(store)
    assert names(store) == before


def test_a_store_whose_whole_log_is_lost_is_not_emptied(tmp_path):
    store, _ = left_behind(tmp_path)
    for entry in (tmp_path / "log").iterdir():
        entry.unlink()
    before = names(store)
    with pytest.raises(NetbillError, match="no store here"):
        vacuum(store)
    assert names(store) == before
