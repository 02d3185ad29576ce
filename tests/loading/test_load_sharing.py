"""However a load is cut up and wherever it runs, the store ends up the same."""

import gzip
import io
import zipfile
from dataclasses import replace

import pytest

from netbill.engine import LOOP, Engine
from netbill.ingest.meter import batch
from netbill.ingest.meter.reader import read_meter_files
from netbill.loading.load import load
from netbill.loading.pieces import Sizes
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.network.stores import open_store
from netbill.storage.folder import open_folder
from support.meter_files import flat, nem12, nem13, read

TINY = Sizes(packed=100, piece=1_000, task=6_000, whole=100, small=0)
NMIS = [f"70010000{n:02}" for n in range(12)]
# The first NMI's fault and the second's tie come to light only in the last piece.
TEXT = nem12(
    *(flat(nmi, "2023-07-29", "2023-08-02", f"{n}.125") for n, nmi in enumerate(NMIS)),
    flat(NMIS[0], "2023-07-01", "2023-07-01", "x", "B1"),
    flat(NMIS[1], "2023-07-30", "2023-07-30", 9),
)
READ_TEXT = nem13(*(read(nmi, "2023-04-05", "2023-07-04", n) for n, nmi in enumerate(NMIS)))


def _zipped():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        files.writestr("days.csv", TEXT)
        files.writestr("reads.csv", READ_TEXT)
    return archive.getvalue()


FORMS = {
    "plain": TEXT.encode(),
    "gzip": gzip.compress(TEXT.encode()),
    "zip": _zipped(),
    "UTF-16": TEXT.encode("utf-16"),
    "joined": (TEXT + READ_TEXT).encode(),
}


class Counting(Engine):
    def __init__(self):
        self.tasks, self.wanted_spark = {}, False

    def warm_up(self):
        self.wanted_spark = True

    def map(self, task, items, label, *, small=False):
        self.tasks[label] = len(items)
        self.wanted_spark |= bool(items) and not small
        return super().map(task, items, label)


def _sorted(rows):
    return rows.sort_by([("source", "ascending"), ("source_line", "ascending")]).to_pylist()


def _assert_loads_as_a_whole(store, path, engine, sizes=TINY):
    loaded, whole, snapshot = load(store, [path], engine, sizes=sizes), read_meter_files([path]), store.snapshot()
    assert loaded.days == whole.days.num_rows == 50  # ten sound NMIs for five days
    assert _sorted(snapshot.read(INTERVAL_DAYS)) == _sorted(whole.days)
    assert _sorted(snapshot.read(READS)) == _sorted(whole.reads)
    assert [(fault.line, fault.cause) for fault in loaded.faults] == [(f.line, f.cause) for f in whole.faults]
    listed = {part.path for commit in snapshot.commits for part in commit.added}
    assert {file.name for name in ("data", "received") for file in store.folder.list(name)} == listed
    assert load(store, [path], engine, sizes=sizes).commit is None


@pytest.fixture
def store(tmp_path):
    return open_store(tmp_path / "store", network="evoenergy")


@pytest.mark.parametrize("form", FORMS)
def test_a_large_file_is_shared_among_tasks(tmp_path, store, form):
    (tmp_path / "m").write_bytes(FORMS[form])
    engine = Counting()
    load(open_store(tmp_path / "other", network="evoenergy"), [tmp_path / "m"], engine, sizes=TINY)
    assert engine.tasks["loading"] >= 4
    _assert_loads_as_a_whole(store, tmp_path / "m", LOOP)


def test_a_task_writes_whenever_its_memory_is_full(tmp_path, store, monkeypatch):
    monkeypatch.setattr(batch, "BATCH_VALUES", 500)
    monkeypatch.setattr("netbill.ingest.meter.dialect.BLOCK_BYTES", 700)
    (tmp_path / "m").write_text(TEXT)
    _assert_loads_as_a_whole(store, tmp_path / "m", LOOP, Sizes())
    assert len(store.snapshot().parts(INTERVAL_DAYS, "2023-07")) > 2


@pytest.mark.parametrize("data", [TEXT.encode()[:-4], gzip.compress(TEXT.encode())[:-4]], ids=["plain", "gzip"])
def test_a_large_file_cut_short_leaves_nothing_from_its_earlier_pieces(tmp_path, store, data):
    (tmp_path / "m").write_bytes(data)
    loaded = load(store, [tmp_path / "m"], sizes=TINY)
    assert (loaded.days, "cut short" in loaded.faults[-1].cause) == (0, True)
    assert set(store.snapshot().commits[-1].packed) == {"files", "received"}


def test_many_small_files_make_one_part_and_need_no_spark(tmp_path, store):
    (tmp_path / "in").mkdir()
    for n in range(300):
        (tmp_path / "in" / f"{n}.csv").write_text(nem12(flat(f"7001000{n:03}", "2023-07-01", "2023-07-01", 1)))
    engine = Counting()
    assert load(store, [tmp_path / "in"], engine).days == 300
    assert (len(store.snapshot().commits[-1].added), engine.wanted_spark) == (4, False)  # with changes, files and a tar


def test_a_small_revision_to_a_large_month_needs_no_spark(tmp_path, store, monkeypatch):
    monkeypatch.setattr("netbill.loading.meter._ROWS_IN_TASK", 100)
    (tmp_path / "month").write_text(nem12(*(flat(f"7001000{n:03}", "2023-07-01", "2023-07-31", 1) for n in range(10))))
    (tmp_path / "tie").write_text(nem12(flat("7001000003", "2023-07-09", "2023-07-09", 2)))
    load(store, [tmp_path / "month"])
    engine = Counting()
    assert len(load(store, [tmp_path / "tie"], engine).faults) == 1
    assert (engine.tasks["comparing versions"], engine.wanted_spark) == (4, False)


def test_spark_gives_the_same_store(tmp_path, store, spark):
    (tmp_path / "m").write_bytes(FORMS["zip"])
    _assert_loads_as_a_whole(store, tmp_path / "m", spark, replace(TINY, task=100_000))


@pytest.mark.parametrize(("form", "sizes"), [("plain", TINY), ("zip", TINY), ("gzip", Sizes())])
def test_inbox_and_store_may_be_on_s3(s3_url, form, sizes):
    open_folder(s3_url).write("inbox/july/NEM12#1#A B.csv", FORMS[form])
    store = open_store(f"{s3_url}/store", network="evoenergy")
    _assert_loads_as_a_whole(store, f"{s3_url}/inbox", LOOP, sizes)
    assert load(store, [f"{s3_url}/inbox/july/NEM12#1#A B.csv"]).skipped == 1
    assert "no such object" in load(store, [f"{s3_url}/elsewhere"]).faults[0].cause
