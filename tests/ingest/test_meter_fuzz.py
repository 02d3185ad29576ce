"""Seeded fuzzing. The interpreted scan checks every index, so it also vouches for the compiled one, which does not."""

import gzip
import io
import zipfile
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netbill.ingest.meter import batch, dialect, kernels
from netbill.ingest.meter.reader import read_meter_files
from support.meter_files import channel, days, flat, nem12, nem13, read

A, B = "7001000001", "7001000002"
RANGES = ["400,1,20,A,,", "400,21,48,S14,0,storm", "500,N,,20230703000000,1"]
SEEDS = [
    nem12(
        flat(A, "2023-07-01", "2023-07-02", "0.125"), [*flat(B, "2023-07-01", "2023-07-01", 7, quality="V"), *RANGES]
    ),
    nem13(read(A, "2023-04-05", "2023-07-04", "12.5"), "550,N,,N,", read(B, "2023-04-05", "2023-07-04", 9)),
]
TOKENS = [
    *(bytes([c]) for c in b',;\t\n\r"= .-+E09AVN\0\xff'),
    b"9" * 25,
    b"E-99",
    b"\n900\n",
    b"\n200,",
    b"\n400,",
    b"1/7/",
]
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 9), st.sampled_from(TOKENS) | st.binary(max_size=3)), max_size=5
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "m"


def _edited(data, edits):
    for place, removed, inserted in edits:
        at = place * len(data) // 1000
        data = data[:at] + inserted + data[at + removed :]
    return data


def _read(path, scanner, block=dialect.BLOCK_BYTES):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batch, "kernels_for", lambda _: scanner)
        patch.setattr(dialect, "BLOCK_BYTES", block)
        return read_meter_files([path])


@pytest.mark.slow
@settings(max_examples=200)
@given(st.sampled_from(SEEDS), EDITS, st.integers(1, 400))
def test_damaged_text_reads_alike_compiled_or_not_and_in_blocks_of_any_size(path, seed, edits, block):
    path.write_bytes(_edited(seed.encode(), edits))
    plain, compiled = _read(path, kernels.Interpreted()), _read(path, kernels.compiled(), block)
    assert plain.days["values"] == compiled.days["values"]
    assert plain.days["digest"] == compiled.days["digest"]
    assert plain.reads["quantity"] == compiled.reads["quantity"]
    assert [fault.line for fault in plain.faults] == [fault.line for fault in compiled.faults]
    for table in compiled.days, compiled.reads:
        table.validate(full=True)
    lines = path.read_bytes().split(b"\n")
    for row in compiled.days.to_pylist():
        cells = lines[row["source_line"] - 1].split(b",")[2 : 2 + 1440 // row["minutes"]]
        assert row["values"] == [round(Decimal(cell.strip(b' \t\r\x1a"=').decode()) * 10_000) for cell in cells]


@pytest.mark.slow
@given(st.lists(st.integers(0, 10**11), min_size=48, max_size=48), st.sampled_from([("Wh", 1), ("kWh", 4), ("MWh", 7)]))
def test_any_value_within_the_limit_is_read_exactly(path, values, unit):
    written = [format(Decimal(value).scaleb(-unit[1]).normalize(), "f") for value in values]
    path.write_text(
        nem12(channel(A, "E1", dict.fromkeys(days("2023-07-01", "2023-07-01"), written))).replace("kWh", unit[0])
    )
    (row,) = _read(path, kernels.compiled()).days.to_pylist()
    assert (row["values"], row["total"]) == (values, sum(values))
    assert _read(path, kernels.Interpreted()).days.to_pylist() == [row]


def test_days_that_differ_by_a_little_have_different_digests(path):
    pairs = [(one, other) for one in range(48) for other in range(48)]
    rows = [["0.0001" if n == one else "0.0002" if n == other else "0" for n in range(48)] for one, other in pairs]
    path.write_text(nem12(channel(A, "E1", dict(zip(days("2000-01-01", "2010-01-01"), rows, strict=False)))))
    assert len(set(_read(path, kernels.compiled()).days["digest"].to_pylist())) == 48 * 48


@given(st.sampled_from(SEEDS), st.integers(1, 999))
def test_a_file_cut_anywhere_gives_nothing(path, seed, place):
    path.write_text(seed[: place * (len(seed) - 1) // 1000])
    data = read_meter_files([path])
    assert (data.days.num_rows, data.reads.num_rows, bool(data.faults)) == (0, 0, True)


def _archives():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr(zipfile.ZipInfo("m.csv"), SEEDS[0], zipfile.ZIP_DEFLATED)
    return [archive.getvalue(), gzip.compress(SEEDS[0].encode(), mtime=0)]


@given(
    st.sampled_from(_archives()),
    st.lists(st.tuples(st.integers(0, 999), st.just(1), st.binary(min_size=1, max_size=1))),
)
def test_a_damaged_archive_gives_the_right_values_or_none(path, archive, edits):
    path.write_bytes(_edited(archive, edits))
    data = read_meter_files([path])
    assert sorted(data.days["total"].to_pylist()) == ([] if data.faults else [60_000, 60_000, 3_360_000])  # 48 x each


@given(EDITS)
def test_damaged_xml_is_read_or_refused(path, edits):
    message = f'<?xml version="1.0" encoding="UTF-8"?><a><CSVIntervalData>{SEEDS[0]}</CSVIntervalData></a>'
    path.write_bytes(_edited(message.encode(), edits))
    data = read_meter_files([path])
    assert data.days.num_rows == 3 or data.faults or data.warnings
