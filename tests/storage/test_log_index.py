"""The log's index gives what a plain replay of the entries does, at any commit, and is only a cache."""

import json
import pickle
import random
import shutil

import pytest

from netbill.model.errors import NetbillError
from netbill.model.facts import Step
from netbill.model.tables.billing import ACCOUNTS, DRAFT_ACCOUNTS
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import RETAILERS, SITES
from netbill.storage import index, indexing, log
from netbill.storage.folder import LocalFolder
from netbill.storage.log import CHECKPOINT, audit_log, entry_name
from netbill.storage.parts import Part
from netbill.storage.records import seal, unseal
from netbill.storage.store import Store
from support.bare_stores import commit, flip_byte, never, new_store

MONTHS = ("2024-01", "2024-02", "2024-03")
TABLES = {INTERVAL_DAYS: MONTHS, DRAFT_ACCOUNTS: MONTHS, ACCOUNTS: MONTHS, SITES: (None,), RETAILERS: (None,)}
STEPS = (Step.LOAD, Step.COMPACT, Step.ANNOTATE, Step.RATE, Step.ISSUE)


@pytest.fixture(autouse=True)
def short_segments(monkeypatch):
    monkeypatch.setattr(indexing, "SEGMENT", 8)
    monkeypatch.setattr(log, "_CHECKPOINT_EVERY", 3)
    monkeypatch.setattr(Store, "_check_present", lambda *_: None)  # these logs name files that nobody opens
    monkeypatch.setattr("os.fsync", lambda _: None)


def write_log(url, commits, seed=0):
    """Three writers take turns at random, each from the last snapshot that it saw."""
    rng, standing, drafted = random.Random(seed), [], []
    writers = [new_store(url) if not Store(url).snapshot().commits else Store(url), Store(url), Store(url)]
    seen = [writer.snapshot() for writer in writers]
    for _ in range(commits):
        removed = rng.sample(standing, rng.randint(0, len(standing))) if rng.random() < 0.2 else []
        standing = [path for path in standing if path not in removed]
        added = []
        for table in rng.choices([INTERVAL_DAYS, DRAFT_ACCOUNTS, SITES, RETAILERS], k=rng.randint(0, 5)):
            month = rng.choice(TABLES[table])
            path = f"data/{table.name}/{f'month={month}/' if month else ''}{rng.getrandbits(128):032x}.parquet"
            added.append(Part(table.name, path, "", 1, 1, month))
        standing += [part.path for part in added]
        drafted = [part for part in (*drafted, *added) if part.table == DRAFT_ACCOUNTS.name and part.path in standing]
        if drafted and rng.random() < 0.2:  # as an issue does
            added.append(Part(**vars(drafted.pop()) | {"table": ACCOUNTS.name}))
        n = rng.randrange(3)
        seen[n] = writers[n].commit(seen[n], rng.choice(STEPS), added, {"n": n}, removed=removed, conflicts=never)


def entries_of(url):
    folder = Store(url).folder
    return [json.loads(folder.read(file.name)) for file in folder.list("log") if file.name.endswith(".json")]


def replayed(entries, table, month=None):
    """The commit and path of each file in force. A commit's files come month by month."""
    removed = {path for entry in entries for path in entry["removed"]}
    found = []
    for entry in entries:
        own = [file for file in entry["added"] if file["table"] == table.name]
        months = [file.get("month") for file in own]
        own = sorted(own, key=lambda file: months.index(file.get("month")))
        own = [file for file in own if file["path"] not in removed and month in (None, file.get("month"))]
        found = (found if table.current != "latest" or not own else []) + [(entry["number"], f["path"]) for f in own]
    return found


def check(snapshot, entries):
    def numbers(commits):
        return [one.number for one in commits]

    assert [one.hash for one in snapshot.commits] == [entry["hash"] for entry in entries]
    assert snapshot.commits.hash == (entries[-1]["hash"] if entries else "")
    middle = len(entries) // 2
    assert numbers(snapshot.commits[middle:-1]) == [entry["number"] for entry in entries[middle:-1]]
    for table, months in TABLES.items():
        for month in {None, *months}:
            assert [(part.commit, part.path) for part in snapshot.parts(table, month)] == replayed(
                entries, table, month
            )
        assert list(map(str, snapshot.months(table))) == [m for m in months if m and replayed(entries, table, m)]
        adding = [entry["number"] for entry in entries if any(f["table"] == table.name for f in entry["added"])]
        assert numbers(snapshot.adding(table)) == adding
    for step in STEPS:
        own = [entry for entry in entries if entry["step"] == step]
        assert [(one.number, one.facts) for one in snapshot.steps(step)] == [(e["number"], e["facts"]) for e in own]
        assert numbers(filter(None, [snapshot.last(step)])) == [entry["number"] for entry in own[-1:]]
    later = [entry["number"] for entry in entries[middle:] if entry["step"] in (Step.LOAD, Step.ISSUE)]
    assert numbers(snapshot.since(middle, Step.LOAD, Step.ISSUE)) == later


def check_every_commit(url, step=1):
    snapshot, entries = Store(url).snapshot(), entries_of(url)
    for number in range(len(entries), -1, -step):
        check(snapshot.at(number), entries[:number])


def segments(folder):
    return sorted(folder.glob("index/0*"))


@pytest.mark.parametrize("seed", range(6))
def test_every_snapshot_equals_a_plain_replay(tmp_path, seed):
    write_log(tmp_path, 45 + seed, seed)
    check_every_commit(tmp_path)
    assert len(segments(tmp_path)) >= 5
    assert audit_log(Store(tmp_path).folder)[1] == []


@pytest.mark.slow
def test_on_s3_too_and_the_requests_do_not_grow_with_the_log(s3_url, s3_proxy):
    write_log(s3_url, 18)
    store = Store(s3_url)
    log.write_checkpoint(store.folder, store.snapshot().commits)
    s3_proxy.requests.clear()
    snapshot = Store(s3_url).snapshot()
    assert (snapshot.network, snapshot.settings) == ("evoenergy", {})
    assert snapshot.steps(Step.RATE)
    assert any(map(snapshot.parts, TABLES))
    assert len(s3_proxy.requests) == 4  # the head, its last entry, the marker and a listing
    check_every_commit(s3_url, step=7)


def test_opening_a_folder_neither_lists_the_log_nor_reads_a_segment(tmp_path, monkeypatch):
    write_log(tmp_path, 40)
    read, opened = LocalFolder.read, []
    monkeypatch.setattr(LocalFolder, "read", lambda folder, name: opened.append(name) or read(folder, name))
    monkeypatch.delattr(LocalFolder, "list")
    snapshot = Store(tmp_path).snapshot()
    assert snapshot.steps(Step.ISSUE)
    assert any(map(snapshot.parts, TABLES))
    assert [name for name in opened if name.startswith("index/")] == [CHECKPOINT]
    assert len(opened) < 10


def test_commits_beyond_a_marker_that_lags_are_found_and_so_is_a_hole_among_them(tmp_path):
    write_log(tmp_path, 10)
    earlier = {name: (tmp_path / name).read_bytes() for name in ("log/latest", CHECKPOINT)}
    write_log(tmp_path, 50, seed=1)
    for name, data in earlier.items():
        (tmp_path / name).write_bytes(data)
    assert Store(tmp_path).snapshot().number == 61
    (tmp_path / entry_name(30)).unlink()
    with pytest.raises(NetbillError, match=r"30\.json: this commit is missing"):
        Store(tmp_path).snapshot()


@pytest.mark.parametrize("harm", ["delete", "flip", "empty", "swap"])
def test_harm_to_any_file_of_the_index_changes_no_answer_and_verify_names_it(tmp_path, harm):
    write_log(tmp_path, 30)
    files = [tmp_path / CHECKPOINT, *segments(tmp_path)]
    sound = {path: path.read_bytes() for path in files}
    for path in files:
        if harm == "delete":
            path.unlink()
        elif harm == "flip":
            flip_byte(path)
        else:
            path.write_bytes(b"" if harm == "empty" else sound[files[1 if path == files[2] else 2]])
        faults = audit_log(Store(tmp_path).folder)[1]
        assert [fault.split(": ")[0] for fault in faults] == [str(path)] * (harm != "delete")
        check_every_commit(tmp_path, step=9)
        if path == files[0]:
            commit(Store(tmp_path))
        assert audit_log(Store(tmp_path).folder)[1] == []  # a reader puts a segment back, and a writer the head
        assert path.exists()


def test_verify_finds_an_index_that_is_whole_but_untrue(tmp_path):
    write_log(tmp_path, 30)
    sections = unseal((tmp_path / CHECKPOINT).read_bytes())
    (tmp_path / CHECKPOINT).write_bytes(seal(sections | {"step/issue": sections["step/rate"]}))
    (fault,) = audit_log(Store(tmp_path).folder)[1]
    assert f"{CHECKPOINT}: does not match the log" in fault


def test_a_restored_log_ignores_the_index_of_the_history_that_was_lost(tmp_path):
    store, backup = tmp_path / "store", tmp_path / "backup"
    write_log(store, 12)
    shutil.copytree(store / "log", backup)
    write_log(store, 20, seed=1)
    lost = (store / CHECKPOINT).read_bytes()
    shutil.rmtree(store / "log")
    shutil.copytree(backup, store / "log")
    check_every_commit(store, step=4)
    write_log(store, 25, seed=2)
    check_every_commit(store, step=4)
    (store / CHECKPOINT).write_bytes(lost)  # a job of the lost history wrote it late
    check_every_commit(store, step=4)


@pytest.mark.parametrize("head", ["the same", "later", "gone"])
def test_a_task_is_sent_a_large_index_by_name_and_sees_its_own_snapshot(tmp_path, monkeypatch, head):
    write_log(tmp_path, 40)
    monkeypatch.setattr(index, "_LARGE_HEAD", 0)
    snapshot, entries = Store(tmp_path).snapshot(), entries_of(tmp_path)
    sent = pickle.dumps(snapshot.at(30)), pickle.dumps(snapshot)
    assert len(sent[0]) < 500
    if head == "later":
        write_log(tmp_path, 20, seed=1)
    elif head == "gone":
        shutil.rmtree(tmp_path / "index")
    check(pickle.loads(sent[0]), entries[:30])
    check(pickle.loads(sent[1]), entries)
