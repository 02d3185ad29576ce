"""The store's format, and the manual's pages about it."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from netbill.model.sites import site_keys
from netbill.model.tables.billing import LINES
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.tables.receivables import PAYMENTS
from netbill.storage.commits import FORMAT
from netbill.storage.store import Store
from support import small_network as small
from support import tables_page
from support.meter_files import flat, nem12
from support.small_network import ledger_of

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "store.md").read_text()


@pytest.fixture
def kept(tmp_path):
    """`small_network` with January issued and the later files loaded, as format 1 was first written. Never remade."""
    return shutil.copytree(ROOT / "tests" / "data" / "store-format-1", tmp_path / "netbill-store")


@pytest.fixture
def kept_2(tmp_path):
    """As format 2 was first written. Never remade.

    `small_network`'s January, with service 581 for RETB. RETB has paid for its read site, a refused file was dismissed,
    and REVISED rose from $40.60 of energy to $60.90 eleven months late.
    """
    return shutil.copytree(ROOT / "tests" / "data" / "store-format-2", tmp_path / "netbill-store")


def example(language):
    (code,) = re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)
    return code


def owed(store):
    sums = Store(store).snapshot().read(LINES).group_by("retailer").aggregate([("amount", "sum")])
    return {row["retailer"]: row["amount_sum"] for row in sums.to_pylist()}


def test_a_kept_store_opens_and_backfills_to_what_a_clean_run_gives(kept, netbill):
    assert netbill("verify").status == 0
    before = ledger_of(kept)["invoices"]
    assert netbill(*small.backfill_arguments(kept)).status == 0
    assert netbill("verify").status == 0
    assert small.REVISED in netbill("explain", small.REVISED, "2024-01").out
    after = ledger_of(kept)["invoices"]
    assert (after[:2], [row["invoice"] for row in after[2:]]) == (before, ["3", "4"])

    netbill("load", small.put("first", small.FIRST), "--store", "clean", "--network", "evoenergy")
    assert netbill(*small.run_arguments("clean", small.put("later", small.LATER))).status == 0
    assert owed(kept) == owed("clean")


def test_a_kept_store_only_warns_of_a_movement_and_merges_its_days_with_those_that_have_a_sender(kept_2, netbill):
    assert "movement_check,warn,warn," in netbill("settings", "--format", "csv").out
    Path("more.csv").write_text(nem12(flat("7009999999", "2024-01-01", "2024-01-01", 1), sender="NEW"))
    assert [netbill(*words).status for words in (["load", "more.csv"], ["compact"], ["verify"])] == [0, 0, 0]
    snapshot = Store(kept_2).snapshot()
    assert len(snapshot.parts(INTERVAL_DAYS, "2024-01")) == 1
    assert set(snapshot.read(INTERVAL_DAYS)["sender"].to_pylist()) == {None, "NEW"}


def test_a_store_of_format_1_gains_commits_of_this_format_and_keeps_its_own(kept, netbill):
    before = small.files_in(kept)
    netbill(*small.backfill_arguments(kept))
    after = small.files_in(kept)
    assert [name for name in before if after[name] != before[name]] == ["log/latest"]
    added = [name for name in after.keys() - before.keys() if re.fullmatch(r"log/\d+\.json", name)]
    assert {json.loads(after[name])["format"] for name in added} == {FORMAT}


def test_a_store_of_format_2_remembers_its_waiver_its_cash_and_its_decisions(kept_2, netbill):
    assert netbill("verify").status == 0
    assert "cut.csv" not in netbill("files", "--set-aside").out
    assert "SO-1" in netbill("explain", small.MOVED, "2024-01").out
    paid_again = f"800,ACTEWP,RETB,20240219090000\r\n810,2,{small.BY_READ},,35.95,20240219\r\n820,1,35.95\r\n"
    withdrawn = nem12(flat(small.REVISED, *small.JANUARY, 0.5, updated="20250110000000"))
    netbill("load", small.put("inbox", {"paid.csv": paid_again, "withdrawn.csv": withdrawn}))
    assert netbill("backfill", "--issue-date", "2025-02-03").status == 0

    snapshot = Store(kept_2).snapshot()
    assert snapshot.read(PAYMENTS)["amount"].to_pylist() == [3595]
    waivers = [line["amount"] for line in snapshot.read(LINES).sort_by("line").to_pylist() if line["kind"] == "waiver"]
    assert waivers == [4060 - 6090, 6090 - 4060]
    assert netbill("verify").status == 0


def test_pandas_and_duckdb_read_the_ledger_as_the_manual_says(kept, netbill):
    netbill(*small.backfill_arguments(kept))
    (file, *_) = (kept / "data" / "lines").rglob("*.parquet")
    shutil.copy(file, file.with_name("left-by-a-killed-job.parquet"))
    expected = {"RETA": 0, "RETB": 0}
    for invoice in ledger_of(kept)["invoices"]:
        expected[invoice["retailer"]] += invoice["amount"]
    names = {}
    exec(example("python"), names)
    assert names["cents"].to_dict() == expected
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        assert dict(connection.execute(example("sql")).fetchall()) == expected


def test_a_backup_made_as_the_manual_says_is_a_working_store(kept, netbill, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    made = subprocess.run(["sh", "-e", "-c", example("sh")], env={**os.environ, "PATH": path}, capture_output=True)
    assert (made.returncode, b"no faults" in made.stdout) == (0, True), made.stderr
    for store in (kept, tmp_path / "backup"):
        assert netbill(*small.backfill_arguments(store)).status == 0
    assert ledger_of(tmp_path / "backup") == ledger_of(kept)


def test_a_commits_hash_is_as_the_manual_says(kept):
    assert f"## Format {FORMAT}\n" in PAGE
    entry = json.loads((kept / "log" / "0000000002.json").read_text())
    assert all(f"`{key}`" in PAGE for key in {*entry, *(key for file in entry["added"] for key in file)})
    stated = entry.pop("hash")
    assert hashlib.sha256(json.dumps(entry, sort_keys=True, separators=(",", ":")).encode()).hexdigest() == stated


@pytest.mark.parametrize("nmi", ["7001000000", "ZZZZZZZZZZ", "Q1"])
def test_the_site_key_is_as_the_manual_says(nmi):
    number = sum(" 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ".index(c) * 37 ** (9 - n) for n, c in enumerate(nmi.ljust(10)))
    mixed = (number ^ number >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB % 2**64
    assert site_keys([nmi]).tolist() == [mixed >> 54 << 53 | number]


def test_the_page_of_tables_is_current():
    assert tables_page.PAGE.read_text() == tables_page.page(), "run `python tests/support/tables_page.py`"
