"""Each day and read records who sent it, however its file is packed or cut up."""

import gzip
import io
import zipfile

import pytest

from netbill.ingest.meter import batch
from netbill.ingest.meter.dialect import dialect_of
from netbill.ingest.meter.reader import read_meter_files
from netbill.loading.load import load
from netbill.loading.pieces import Cutter, Sizes
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.network.stores import open_store
from support.meter_files import flat, nem12, nem13, read

TINY = Sizes(packed=100, piece=300, task=2_000, whole=100, small=0)
NMIS = [f"70010000{n:02}" for n in range(12)]


def _days(nmis):
    return (flat(nmi, "2023-07-01", "2023-07-03", 1) for nmi in nmis)


FILES = (
    nem12(*_days(NMIS[:3]), sender="FIRSTMDP"),
    nem12(*_days(NMIS[3:6]), sender=""),
    nem13(*(read(nmi, "2023-04-05", "2023-07-04", 1) for nmi in NMIS[6:9]), sender="READER"),
    nem12(*_days(NMIS[9:]), sender="Last"),
)
SENDERS = set(zip(NMIS, ["FIRSTMDP"] * 3 + [None] * 3 + ["READER"] * 3 + ["Last"] * 3, strict=True))
JOINED = "".join(FILES)


def _zipped():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for number, text in enumerate(FILES):
            files.writestr(f"{number}.csv", text)
    return archive.getvalue()


FORMS = {
    "joined": JOINED.encode(),
    "joined, each with a byte order mark": b"".join(text.encode("utf-8-sig") for text in FILES),
    "quoted cells": "".join('"' + line.replace(",", '";"') + '"\r\n' for line in JOINED.splitlines()).encode(),
    "quoted lines": "".join(f'"{line}"\n' for line in JOINED.splitlines()).encode(),
    "gzip": gzip.compress(JOINED.encode()),
    "zip": _zipped(),
}


def _senders(*tables):
    return {(row["nmi"], row["sender"]) for rows in tables for row in rows.select(["nmi", "sender"]).to_pylist()}


@pytest.mark.parametrize("sizes", [Sizes(), TINY], ids=["whole", "in pieces"])
@pytest.mark.parametrize("form", FORMS)
def test_a_row_has_the_sender_of_the_last_header_before_it(tmp_path, form, sizes):
    (tmp_path / "data").write_bytes(FORMS[form])
    store = open_store(tmp_path / "store", network="evoenergy")
    load(store, [tmp_path / "data"], sizes=sizes)
    assert _senders(*map(store.snapshot().read, (INTERVAL_DAYS, READS))) == SENDERS


def test_a_sender_lasts_through_a_full_batch_and_not_into_a_portal_download(tmp_path, monkeypatch):
    monkeypatch.setattr(batch, "BATCH_VALUES", 100)
    (tmp_path / "1.csv").write_text(JOINED)
    (tmp_path / "2.csv").write_text("\n".join([*flat("7009999999", "2023-07-01", "2023-07-01", 1), ""]))
    data = read_meter_files([tmp_path])
    assert _senders(data.days, data.reads) == SENDERS | {("7009999999", None)}


@pytest.mark.parametrize("size", [7, 50, 1000])
def test_a_header_is_found_when_blocks_split_it(size):
    data = JOINED.encode()
    cutter = Cutter(dialect_of(data), piece_bytes=1)
    for start in range(0, len(data), size):
        cutter.feed(data[start : start + size])
    found = {(data[cut.place + 4 : cut.place + 14].decode(), cut.sender.decode() or None) for cut in cutter.cuts[1:]}
    assert len(found) >= 4
    assert found <= SENDERS
