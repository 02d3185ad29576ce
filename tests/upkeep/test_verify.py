import shutil
from datetime import date

import pyarrow as pa
import pytest

from netbill.invoicing.deliver import statement_totals
from netbill.model.errors import NetbillError
from netbill.model.tables.billing import INVOICES, LINE_TOTALS, LINES, MONEY
from netbill.storage.log import CHECKPOINT, entry_name, write_checkpoint
from netbill.storage.parts import write_part
from netbill.storage.store import Store
from netbill.upkeep import verify as verifying
from netbill.upkeep.verify import verify
from support import small_network as small
from support.bare_stores import commit, flip_byte
from support.billing import Network
from support.meter_files import flat, nem12


@pytest.fixture(scope="module")
def billed(tmp_path_factory):
    """January, and a backfill of it: invoices 41 and 42, then 43 and 44."""
    network = Network(tmp_path_factory.mktemp("billed"), first_invoice=41)
    network.load(*small.FIRST.values())
    network.run("2024-01")
    network.load(*small.LATER.values())
    network.backfill(small.CORRECTED)
    write_checkpoint(network.store.folder, network.store.snapshot().commits)
    return network


@pytest.fixture
def store(billed, tmp_path):
    return Store(shutil.copytree(billed.url, tmp_path / "store", ignore=shutil.ignore_patterns("leases")))


def committed_files(store):
    return sorted({store.folder.path / part.path for commit in store.snapshot().commits for part in commit.added})


def test_a_sound_store_passes_and_is_not_written_to(store, billed, netbill):
    before = store.folder.list()
    status, out, err = netbill("verify", "--store", "store")
    assert (status, err, store.folder.list()) == (0, "", before)
    assert f"a ledger of 4 invoices and {len(billed.lines())} lines: no faults" in out
    assert store.snapshot().commits[-1].hash in out


@pytest.mark.slow
def test_finds_a_flipped_byte_in_any_file_of_the_store(store):
    root = store.folder.path
    files = [*committed_files(store), *(root / "log").iterdir()]
    for path in files:
        flip_byte(path)
        assert [fault.split(": ")[0] for fault in verify(store).faults] == [str(path)]
        flip_byte(path)
    assert {path.relative_to(root).parts[0] for path in files} == {"data", "received", "log"}


def test_lists_every_missing_file_at_once(store, netbill):
    files = committed_files(store)
    for path in files:
        path.unlink()
    status, out, err = netbill("verify", "--store", "store")
    assert status == 1
    assert sorted(line.split(": has gone missing since commit ")[0] for line in err.splitlines()) == [*map(str, files)]
    assert f"but not the ledger, which needs its files whole: {len(files)} faults" in out


def test_finds_any_missing_commit_though_the_checkpoint_has_it(store):
    for number in range(1, store.snapshot().number + 1):
        entry = store.folder.read(entry_name(number))
        store.folder.delete(entry_name(number))
        (fault,) = verify(store).faults
        assert f"{entry_name(number)}: this commit is missing" in fault
        store.folder.write(entry_name(number), entry)


def test_finds_a_commit_rewritten_with_a_hash_of_its_own(store):
    number, later = 3, store.snapshot().commits[3:]
    kept = {commit.number: store.folder.read(entry_name(commit.number)) for commit in later}
    for name in (*map(entry_name, (number, *kept)), CHECKPOINT, "log/latest"):
        store.folder.delete(name)
    commit(Store(store.folder.url), step="close", facts={"month": "2023-12"})
    for later_number, entry in kept.items():
        store.folder.write(entry_name(later_number), entry)
    (fault,) = verify(store).faults
    assert f"{entry_name(number + 1)}: this commit does not follow the one before it" in fault


def test_a_statement_may_be_collected_but_not_altered(store):

    collected, altered, *_ = (sent.statement for sent in statement_totals(store.snapshot()).values())
    collected, altered = (store.folder.path / name[name.index("outbox/") :] for name in (collected, altered))
    collected.unlink()
    flip_byte(altered)
    (fault,) = verify(store).faults
    assert fault.startswith(f"{altered}: has changed since it was delivered")


def test_an_outbox_out_of_reach_hides_no_other_fault(store, s3_url):
    commit(store, step="settings", facts={"settings": {"outbox": "s3://absent-bucket/outbox"}})
    flip_byte(committed_files(store)[-1])
    changed, unreached = verify(store).faults
    assert "has changed" in changed
    assert "NoSuchBucket" in unreached


@pytest.mark.slow
def test_waivers_and_their_reversals_are_no_fault(tmp_path):
    network = Network(tmp_path)
    network.load(*small.FIRST.values())
    network.run("2024-01")
    for value, month in ((2, "06"), (1, "07")):
        network.load(nem12(flat(small.REVISED, *small.JANUARY, value, updated=f"2025{month}01000000")))
        network.backfill(f"2025-{month}-05")
    assert [bool(line["cancels"]) for line in network.lines(kind="waiver")] == [False, True, False]
    assert verify(network.store).faults == []


def test_a_folder_that_is_no_store_does_not_pass(tmp_path):
    with pytest.raises(NetbillError, match="no store here"):
        verify(Store(tmp_path))


def rewrite(store, table, change):
    """As a faulty step might: with the right hashes, and the wrong rows."""
    snapshot = store.snapshot()
    rows = snapshot.read(table).to_pylist()
    change(rows)
    month = "2024-01" if table is LINES else None
    parts = write_part(store.folder, table, pa.Table.from_pylist(rows, table.schema), month)
    commit(store, parts, "compact", removed=[part.path for part in snapshot.parts(table)])


def one(rows, **equal):
    return next(row for row in rows if all(row[name] == value for name, value in equal.items()))


def edit(where, **values):
    return lambda rows: one(rows, **where).update(values)


def add_cent(where, *names):
    return lambda rows: one(rows, **where).update({name: one(rows, **where)[name] + 1 for name in names})


def repeat(where, **values):
    return lambda rows: rows.append(one(rows, **where) | values)


def drop(where):
    return lambda rows: rows.remove(one(rows, **where))


def cancel_a_cancel(rows):
    cancel = one(rows, kind="cancel")
    rows.append(cancel | {name: -cancel[name] for name in MONEY} | {"line": 999, "cancels": cancel["line"]})


CANCEL, READ = {"kind": "cancel"}, {"nmi": small.BY_READ}
FAULTS = {
    "a gap in invoice numbers": (INVOICES, edit({"invoice": "44"}, invoice="45"), "45: the next number was 44"),
    "a first invoice lost": (INVOICES, drop({"invoice": "41"}), "42: the next number was 41"),
    "a last invoice lost": (INVOICES, drop({"invoice": "44"}), "44: lines name it, but it was never issued"),
    "an invoice doubled": (INVOICES, repeat({"invoice": "44"}), "44: the next number was 45"),
    "a gap between invoices' lines": (INVOICES, add_cent({"invoice": "44"}, "first_line"), "44: its first line is"),
    "a wrong total": (INVOICES, add_cent({"invoice": "42"}, "gst"), "42: its gst is $"),
    "an invoice's parts": (INVOICES, add_cent({"invoice": "42"}, "duos"), "42: its parts do not add up"),
    "a wrong count of sites": (
        INVOICES,
        edit({"invoice": "42"}, sites=2),
        "42: it counts 2 NMIs, and its lines have 1",
    ),
    "a wrong summary": (LINE_TOTALS, add_cent({"invoice": "43"}, "quantity"), "43: line_totals differs"),
    "a summary misfiled": (LINE_TOTALS, edit({"invoice": "41"}, posted="2024-02"), "41: line_totals differs"),
    "a line lost": (LINES, drop({"line": 2}), "the ledger has 1 to 1, 3 to"),
    "a line number used twice": (LINES, edit({"line": 2}, line=3), "41: its lines are 1 to"),
    "a line changed": (LINES, add_cent(READ, "amount", "duos"), "42: its amount is $"),
    "a line's parts": (LINES, add_cent(READ, "js"), f"(NMI {small.BY_READ}): its parts do not add up"),
    "another retailer's line": (LINES, edit(READ, retailer="RETA"), "42: some of its lines are for RETA"),
    "another month's line": (LINES, edit(READ, month="2024-02"), "filed under another month"),
    "a cancel recomputed": (LINES, add_cent(CANCEL, "amount", "duos"), "not the exact negation"),
    "a cancel of other days": (LINES, edit(CANCEL, to=date(2024, 1, 30)), "not the exact negation"),
    "a cancel of nothing": (LINES, edit(CANCEL, cancels=None), "must name a line"),
    "a cancel of no such line": (LINES, edit(CANCEL, cancels=998), "reverses no earlier charge"),
    "a cancel of a cancel": (LINES, cancel_a_cancel, "line 999 (NMI 700100000"),
    "a line cancelled twice": (LINES, repeat(CANCEL, line=999), "already reversed"),
    "a rebill with no cancel": (LINES, drop(CANCEL), "bills the same charge for some of its days"),
    "one day billed to two retailers": (
        LINES,
        edit({"nmi": small.MOVED, "retailer": "RETB"}, **{"from": date(2024, 1, 15)}),
        f"(NMI {small.MOVED}): another line that stands bills the same charge",
    ),
}


@pytest.mark.parametrize(("table", "change", "expected"), FAULTS.values(), ids=FAULTS)
def test_finds_a_broken_invariant(store, table, change, expected):
    rewrite(store, table, change)
    assert expected in "\n".join(verify(store).faults)


def test_rewriting_the_same_rows_breaks_nothing(store):
    for table in (INVOICES, LINE_TOTALS, LINES):
        rewrite(store, table, lambda rows: None)
    assert verify(store).faults == []


def test_finds_days_billed_again_in_another_month(store):
    again = one(store.snapshot().read(LINES).to_pylist(), **READ) | {"month": "2024-02", "line": 999}
    commit(store, write_part(store.folder, LINES, pa.Table.from_pylist([again], LINES.schema), "2024-02"))
    assert f"line 999 (NMI {small.BY_READ}): another line that stands" in "\n".join(verify(store).faults)


def test_many_faults_of_a_kind_are_counted(store, billed):
    rewrite(store, LINES, lambda rows: [row.update(js=row["js"] + 1) for row in rows])
    assert f"and {len(billed.lines()) - 5} more like that" in verify(store).faults


def test_many_tasks_on_spark_find_what_one_does(store, spark, monkeypatch):
    rewrite(store, LINES, repeat(CANCEL, line=999))
    flip_byte(committed_files(store)[-1])
    expected = verify(store)
    monkeypatch.setattr(verifying, "_FEW_TASKS", 0)
    monkeypatch.setattr(verifying, "_BYTES_IN_TASK", 8 << 20)
    monkeypatch.setattr(verifying, "_LINES_IN_TASK", 8)
    assert verify(store, spark) == expected
    assert len(expected.faults) > 2
