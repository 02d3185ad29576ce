import errno
import json
import os
import pickle
import stat
from pathlib import Path

import numpy as np
import pytest

from netbill.model.errors import ConflictError, NetbillError, UsageError
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.standing import RETAILERS, SITES
from netbill.network.stores import open_store
from netbill.storage.commits import FORMAT
from netbill.storage.folder import open_folder
from netbill.storage.log import CHECKPOINT, entry_name
from netbill.storage.parts import write_part
from netbill.storage.store import Store, retrying
from support.bare_stores import commit, flip_byte, never, new_store, nmis, site_parts

A, B = nmis(2)


@pytest.fixture
def store(tmp_path):
    return new_store(tmp_path)


def retailers(snapshot):
    return {row["nmi"]: row["retailer"] for row in snapshot.read(SITES).to_pylist()}


def test_a_file_that_no_commit_names_is_invisible(store):
    site_parts(store.folder, [A])
    assert retailers(commit(store, site_parts(store.folder, [B]))) == {B: "ONE"}


def test_a_sites_latest_commit_wins_and_earlier_snapshots_keep_theirs(store):
    commit(store, site_parts(store.folder, [A, B]))
    snapshot = pickle.loads(pickle.dumps(commit(store, site_parts(store.folder, [B], "TWO"))))
    assert retailers(snapshot) == {A: "ONE", B: "TWO"}
    assert retailers(snapshot.at(2)) == {A: "ONE", B: "ONE"}


def test_a_whole_table_is_replaced_by_its_latest_commit(store):
    for name in ("ONE", "TWO"):
        snapshot = commit(store, write_part(store.folder, RETAILERS, RETAILERS.build({"retailer": [name]})))
    assert snapshot.read(RETAILERS)["retailer"].to_pylist() == ["TWO"]


def test_a_replaced_file_is_read_only_by_earlier_snapshots(store):
    (old,) = site_parts(store.folder, [A])
    commit(store, [old])
    snapshot = commit(store, site_parts(store.folder, [B]), "compact", removed=[old.path])
    assert (list(retailers(snapshot)), list(retailers(snapshot.at(2)))) == ([B], [A])


def test_the_scopes_of_any_split_read_every_site_once(store):
    names = nmis(20_000)
    snapshot = commit(store, site_parts(store.folder, names))
    for tasks in (1, 3, 64):
        found = [snapshot.read(SITES, scope, columns=["site"])["site"].to_numpy() for scope in Scope.split(tasks)]
        assert np.array_equal(np.concatenate(found), np.sort(site_keys(names)))
    assert snapshot.read(SITES, Scope.of_nmis([B, "ABSENT"]))["nmi"].to_pylist() == [B]


def test_the_loser_of_a_race_follows_the_winner_unless_they_conflict(store, tmp_path):
    base = store.snapshot()
    commit(Store(tmp_path, "rival"), step="issue")
    with pytest.raises(ConflictError, match=r"rival committed `issue`.*while this `rate` was running"):
        store.commit(base, "rate", conflicts=lambda commit: commit.step == "issue")
    assert [c.step for c in store.commit(base, "load", conflicts=never).commits] == ["specs", "issue", "load"]


def test_a_step_that_keeps_losing_says_so():
    attempts = []

    def step():
        attempts.append(1)
        raise ConflictError(f"lost {len(attempts)}")

    with pytest.raises(ConflictError, match="lost 8"):
        retrying(step)()


def test_a_newer_format_is_refused_by_name(store, tmp_path, netbill):
    (tmp_path / entry_name(2)).write_text(json.dumps({"format": FORMAT + 1, "anything": "else"}))
    for command in ("settings", "verify", "vacuum"):
        finished = netbill(command, "--store", tmp_path)
        assert finished.status == 1
        assert f"store format {FORMAT + 1} is newer than this netbill reads ({FORMAT}); upgrade" in finished.err


@pytest.mark.parametrize("number", [2, 3])
def test_a_lost_commit_stops_every_step_even_if_it_was_the_last(store, tmp_path, number):
    commit(store)
    commit(store)
    (tmp_path / entry_name(number)).unlink()
    with pytest.raises(NetbillError, match=f"{number}.json: this commit is missing"):
        Store(tmp_path).snapshot()


def test_a_commit_from_another_history_is_refused(tmp_path):
    for name in "ab":
        store = new_store(tmp_path / name)
        commit(store, facts={"of": name})
        commit(store)
    (tmp_path / "b" / entry_name(3)).replace(tmp_path / "a" / entry_name(3))
    with pytest.raises(NetbillError, match="does not follow the one before it"):
        Store(tmp_path / "a").snapshot()


def test_the_checkpoint_is_only_a_cache(store, tmp_path):
    for n in range(17):
        expected = commit(store, site_parts(store.folder, [A], f"R{n}", "2024-01"), facts={"n": {n: [n]}}).commits
    assert Store(tmp_path).snapshot().commits == expected
    flip_byte(tmp_path / CHECKPOINT)
    assert Store(tmp_path).snapshot().commits == expected


def test_a_flipped_byte_in_a_value_is_never_read_as_data(store, tmp_path):
    (part,) = site_parts(store.folder, nmis(5000))
    snapshot = commit(store, [part])
    flip_byte(tmp_path / part.path, 1000)
    with pytest.raises(NetbillError, match=r"cannot be read.*netbill verify"):
        snapshot.read(SITES)


def test_a_store_keeps_to_its_network(tmp_path):
    with pytest.raises(UsageError, match="a new store needs --network"):
        open_store(tmp_path)
    with pytest.raises(NetbillError, match="no store here"):
        open_store(tmp_path, writing=False)
    open_store(tmp_path, network="Energex")
    assert open_store(tmp_path).snapshot().number == 1
    with pytest.raises(NetbillError, match="belongs to energex, not ergon"):
        open_store(tmp_path, network="ergon")


@pytest.fixture(params=["nameless", "named"])
def staged(request, monkeypatch):
    """Both ways to write a local file: Linux's, and that of other systems."""
    if request.param == "named":
        monkeypatch.setattr("netbill.storage.folder._nameless_file", lambda folder: None)


def test_files_reach_the_disk_before_their_commit_and_it_before_the_step_returns(store, tmp_path, staged, monkeypatch):
    events, fsync, link = [], os.fsync, os.link

    def syncing(descriptor):
        status = os.fstat(descriptor)
        names = [entry.name for entry in os.scandir(descriptor)] if stat.S_ISDIR(status.st_mode) else []
        events.append(("sync", status.st_ino, names))
        fsync(descriptor)

    def linking(source, name, **options):
        events.append(("link", name, []))
        link(source, name, **options)

    def synced(path):
        """When its bytes were synced, and when its name was."""
        content = events.index(("sync", path.stat().st_ino, [])) if path.is_file() else 0
        folder = ("sync", path.parent.stat().st_ino)
        return content, next(n for n, event in enumerate(events) if event[:2] == folder and path.name in event[2])

    store.start_writing()
    monkeypatch.setattr(os, "fsync", syncing)
    monkeypatch.setattr(os, "link", linking)
    (part,) = site_parts(store.folder)
    commit(store, [part])
    file, entry = tmp_path / part.path, tmp_path / entry_name(2)
    committed = events.index(("link", entry.name, []))
    assert max(*synced(file), *synced(file.parent), *synced(file.parent.parent)) < committed
    assert synced(entry)[0] < committed < synced(entry)[1]


def test_a_full_disk_leaves_the_old_file_and_no_scrap(tmp_path, staged, monkeypatch):
    folder = open_folder(tmp_path)
    folder.write("file", b"older")
    folder.write("file", b"old")
    assert not folder.create("file", b"other")

    def full(descriptor):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space left on device; nothing is half-written.*file"):
        folder.write("file", b"new")
    assert {path.name: path.read_bytes() for path in Path(tmp_path).iterdir()} == {"file": b"old"}
