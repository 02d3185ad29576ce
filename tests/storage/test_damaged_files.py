"""A damaged file of the store is named, with what to do. It is never read as other data."""

import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from netbill.model.errors import NetbillError
from netbill.model.sites import Scope, site_keys
from netbill.model.tables.billing import HOLDS
from netbill.storage import parts
from netbill.storage.folder import open_folder

NMIS = [f"70010000{n:02}" for n in range(20)]
DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[:-20],
    "lengthened": lambda data: data + b"\n",
    "zeroed": lambda data: bytes(len(data)),
    "a column renamed": lambda data: data.replace(b"retailer", b"retaileR"),
    "a name that is not text": lambda data: data.replace(b"retailer", b"retaile\xff"),
}


@pytest.mark.parametrize("sealed", [True, False])
def test_no_flipped_bit_is_read_as_other_rows(tmp_path, monkeypatch, sealed):
    if sealed:
        monkeypatch.setattr(parts, "_SMALL", 0)  # as a large file, which is never hashed whole
    else:
        monkeypatch.setattr(parts, "_sealed", bytes)  # as written before footers had a checksum
    folder, keys = open_folder(tmp_path), site_keys(NMIS)
    rows = HOLDS.build({"site": keys, "nmi": NMIS, "month": "2023-07", "reason": "manual", "detail": "Asked"})
    [part], scope = parts.write_part(folder, HOLDS, rows), Scope.of_sites(keys[:5])
    path, expected = tmp_path / part.path, rows[:5].sort_by("site")
    assert pq.read_table(path, partitioning=None).equals(rows.sort_by("site"))
    assert parts.read_part(folder, part, scope).equals(expected)
    data, refused = path.read_bytes(), 0
    for at in range(len(data)):
        path.write_bytes(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :])
        parts._footer.cache_clear()
        try:
            assert parts.read_part(folder, part, scope).equals(expected)
        except NetbillError as error:
            refused += str(error).startswith(f"{path}: cannot be read")
    assert refused > len(data) * 0.8


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_command_names_the_damaged_file_and_the_remedy(qld, netbill, damage):
    commands = {
        "lines": ["export", "lines"],
        "invoices": ["receivables"],
        "line_totals": ["export", "journal"],
        "sites": ["explain", "7001000001", "2023-07"],
    }
    for table, command in commands.items():
        [path] = Path(qld.network.url, "data", table).rglob("*.parquet")
        data = path.read_bytes()
        path.write_bytes(DAMAGE[damage](data))
        parts._footer.cache_clear()
        status, _, said = netbill(*command, "--store", qld.network.url)
        assert status == 1
        assert said.startswith(f"{path}: cannot be read") and said.endswith("restore it from a backup\n")
        path.write_bytes(data)


def test_verify_misses_the_gates_pages(qld, netbill):
    [page] = Path(qld.network.url, "checks").iterdir()
    shutil.rmtree(page.parent)
    status, _, said = netbill("verify", "--store", qld.network.url)
    assert status == 1
    assert f"{page}: has gone missing" in said
