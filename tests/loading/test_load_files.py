"""What `load` commits, keeps and reports."""

import gzip
import hashlib
import io
import json
import tarfile
import zipfile
from pathlib import Path

import pytest

from netbill.engine import Engine
from netbill.loading.files import copy_out
from netbill.loading.load import load
from netbill.loading.pieces import Sizes
from netbill.model.errors import NetbillError
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.standing import CHANGES, SITES
from netbill.storage.parts import read_parts
from netbill.storage.store import Store
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read

A, B = "7001000001", "7001000002"
NETWORK = ("--network", "evoenergy")


def _july(nmi, value=1, **record):
    return flat(nmi, "2023-07-01", "2023-07-02", value, **record)


def _write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def _files(netbill, *flags):
    return json.loads(netbill("files", "--format", "json", *flags).out)


def _changes(network):
    snapshot = network.store.snapshot()
    rows = read_parts(snapshot.folder, CHANGES, snapshot.commits[-1].parts(CHANGES.name)).to_pylist()
    return sorted((str(row["from"]), str(row["to"]), str(row["read_date"])) for row in rows)


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path)


def test_every_version_is_kept_by_month_with_its_file_and_line(network):
    network.load(nem12(flat(A, "2023-07-31", "2023-08-01", 1)))
    network.load(nem12(flat(A, "2023-08-01", "2023-08-01", 2, updated="20240202000000")))
    rows = network.store.snapshot().read(INTERVAL_DAYS, month="2023-08").to_pylist()
    found = [(Path(row["source"]).name, row["source_line"], row["total"]) for row in rows]
    assert found == [("file001.csv", 4, 480_000), ("file002.csv", 3, 960_000)]


def test_loading_the_same_bytes_again_writes_nothing_whatever_their_name(netbill):
    _write({"inbox/a.csv": nem12(_july(A)), "inbox/copy.csv": nem12(_july(A))})
    assert netbill("load", "inbox", *NETWORK).out == "Loaded 1 file: 2 channel-days\nSkipped 1 file seen before\n"
    before = sorted(Path("netbill-store").rglob("*.*"))
    Path("inbox/a.csv").rename("inbox/b.csv")
    assert netbill("load", ".") == (0, "Nothing new to load\nSkipped 2 files seen before\n", "")
    assert sorted(path for path in Path("netbill-store").rglob("*.*") if "lease" not in str(path)) == [
        path for path in before if "lease" not in str(path)
    ]


def test_again_applies_a_file_once_more_without_keeping_it_twice(netbill):
    _write({name: csv("nmi,from,to,retailer", [A, "2023-07-01", "", name]) for name in ("RETA", "RETB")})
    for arguments, retailer in (
        (["RETA"], "RETA"),
        (["RETB"], "RETB"),
        (["RETA"], "RETB"),
        (["RETA", "--again"], "RETA"),
    ):
        netbill("load", *arguments, *NETWORK)
        assert Store("netbill-store").snapshot().read(SITES)["retailer"].to_pylist() == [retailer]
    assert len(list(Path("netbill-store/received").iterdir())) == 2


def test_bad_files_stop_nothing_and_stay_in_view_until_corrected(netbill):
    short, mixed = nem12(_july("7001000003"))[:-4], nem12(_july(A), _july(B, "x"))
    _write({"in/good.csv": nem12(_july("7001000004")), "in/short.csv": short, "in/mixed.csv": mixed, "in/.hidden": "x"})
    status, out, err = netbill("load", "in", *NETWORK)
    assert (status, "SET ASIDE: 1 file" in out, "PARTLY REFUSED: 1 file" in out) == (1, True, True)
    assert "in/short.csv:4: the file has a 100 header but no 900 record" in err
    assert [(row["file"], row["outcome"], row["rows"]) for row in _files(netbill)] == [
        ("in/good.csv", "loaded", 2),
        ("in/mixed.csv", "partly loaded", 2),
        ("in/short.csv", "set aside", 0),
    ]
    assert "in/mixed.csv:6: interval value 'x'" in netbill("files", "--set-aside").out

    status, out, err = netbill("load", "in")
    assert (status, "STILL SET ASIDE, wholly or in part: 2 files" in out, "in/short.csv" in err) == (0, True, True)
    assert netbill("load", "in/short.csv").status == 1

    _write({"in/short.csv": short + "900\n", "in/mixed.csv": nem12(_july(A), _july(B))})
    assert netbill("load", "in").status == 0
    assert _files(netbill, "--set-aside") == []
    assert len(set(Store("netbill-store").snapshot().read(INTERVAL_DAYS)["nmi"].to_pylist())) == 4


def test_a_missing_path_and_an_empty_file_are_refused(netbill):
    _write({"empty.csv": "", "a.csv": nem12(_july(A))})
    status, out, err = netbill("load", "nowhere", "empty.csv", "a.csv", *NETWORK)
    assert (status, "Loaded 1 file" in out, "nowhere: No such file" in out) == (1, True, True)
    assert "empty.csv:1: empty file" in err


def test_a_file_comes_back_as_it_came(network, tmp_path):
    data = gzip.compress(nem12(_july(A, "x")).encode())
    (tmp_path / "m.gz").write_bytes(data)
    load(network.store, [*network.write(nem12(_july(B))), tmp_path / "m.gz"])
    with (tmp_path / "out").open("wb") as out:
        copy_out(network.store.snapshot(), hashlib.sha256(data).hexdigest()[:12], out)
    assert (tmp_path / "out").read_bytes() == data
    with tarfile.open(next((tmp_path / "store" / "received").iterdir())) as pack:
        assert pack.extractfile(pack.getnames()[1]).read() == data


@pytest.mark.parametrize("sizes", [Sizes(), Sizes(packed=1)], ids=["in a tar", "alone"])
def test_a_kept_copy_that_was_damaged_is_neither_read_again_nor_given_back(network, tmp_path, sizes):
    path, store, out = tmp_path / "m.csv", network.store, io.BytesIO()
    path.write_text(nem12(_july(A, 7)))
    load(store, [path], sizes=sizes)
    (copy,) = Path(store.folder.url, "received").iterdir()
    copy.write_bytes(copy.read_bytes().replace(b",7,", b",9,"))
    with pytest.raises(NetbillError, match="has changed"):
        copy_out(store.snapshot(), str(path), out)
    assert load(store, [path], again=True, sizes=sizes).faults == []
    assert set(store.snapshot().read(INTERVAL_DAYS)["total"].to_pylist()) == {48 * 7 * 10_000}
    copy_out(store.snapshot(), hashlib.sha256(path.read_bytes()).hexdigest(), out)
    assert out.getvalue() == path.read_bytes()


def test_another_store_is_not_taken_for_an_inbox(network, tmp_path):
    backup = tmp_path / "inbox" / "backup"
    _write({backup / "log/0000000001.json": "{}", backup / "reports/waivers.csv": "nmi,from,to,retailer"})
    loaded = load(network.store, [backup.parent, network.store.folder.url])  # as `load *` names it
    assert (loaded.receipts, loaded.faults) == ((), [])
    assert "is a netbill store" in load(network.store, [backup]).faults[0].cause


def test_an_archive_may_mix_meter_data_and_standing_data(netbill):
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("sites.csv", csv("nmi,from,to,retailer", [A, "2023-07-01", "", "RETA"]))
        archive.writestr("m.csv", nem12(_july(A)))
        archive.writestr("notes.txt", "Here is July")
    assert netbill("load", "all.zip", *NETWORK).status == 1
    assert sorted((row["source"], row["kind"], row["outcome"]) for row in _files(netbill)) == [
        ("all.zip!m.csv", "meter data", "loaded"),
        ("all.zip!notes.txt", "unknown", "set aside"),
        ("all.zip!sites.csv", "sites", "loaded"),
    ]


def test_a_tie_with_a_stored_day_names_both_places(network):
    network.load(nem12(_july(A)))
    fault = network.load(nem12(_july(B), flat(A, "2023-07-02", "2023-07-02", 5))).faults[0]
    assert (Path(fault.file).name, fault.line) == ("file002.csv", 6)
    assert "file001.csv:4 but different values" in fault.cause
    assert network.load(nem12(_july(A, 9, quality="S"))).faults == []


def test_a_file_that_contradicts_itself_leaves_no_trace_of_that_site(network):
    loaded = network.load(
        nem12(flat(A, "2023-07-09", "2023-07-09", 1), flat(A, "2023-07-09", "2023-07-09", 2), _july(B))
    )
    assert (loaded.days, network.store.snapshot().read(INTERVAL_DAYS)["nmi"].to_pylist()) == (2, [B, B])
    assert _changes(network) == [("2023-07-01", "2023-07-02", "None")]


def test_changes_are_runs_of_days_whatever_the_channels_and_months(network):
    spans = [("06-29", "07-10", "E1"), ("07-02", "07-03", "B1"), ("07-11", "07-11", "Q1"), ("07-13", "07-13", "B1")]
    network.load(nem12(*(flat(A, f"2023-{first}", f"2023-{last}", 1, suffix) for first, last, suffix in spans)))
    assert _changes(network) == [("2023-06-29", "2023-07-11", "None"), ("2023-07-13", "2023-07-13", "None")]


def test_a_read_also_marks_the_stored_read_that_it_overlaps(network):
    network.load(nem13(read(A, "2023-01-05", "2023-04-05", 1), read(A, "2023-04-05", "2023-06-30", 1)))
    network.load(nem13(read(A, "2023-04-05", "2023-07-02", 2, updated="20240202000000")))
    assert _changes(network) == [("2023-04-05", "2023-06-29", "2023-06-30"), ("2023-04-05", "2023-07-01", "2023-07-02")]


def test_two_loads_of_one_file_at_once_store_it_once(network):
    paths = network.write(nem12(_july(A)))

    class Overtaken(Engine):
        def map(self, task, items, label, *, small=False):
            if label == "loading":
                load(Store(network.url), paths)
            return super().map(task, items, label)

    assert load(network.store, paths, Overtaken()).skipped == 1
    assert network.store.snapshot().read(INTERVAL_DAYS).num_rows == 2


def test_a_file_that_grows_while_it_is_read_is_left_for_the_next_load(network):
    (path,) = network.write("\n".join(_july(A)))

    class Slow(Engine):
        def map(self, task, items, label, *, small=False):
            Path(path).write_text("\n".join([*_july(A), *_july(B)]))
            return super().map(task, items, label)

    assert "changed while it was being read" in load(network.store, [path], Slow()).faults[0].cause
    assert load(network.store, [path]).days == 4
