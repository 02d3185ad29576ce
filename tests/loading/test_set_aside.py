"""A refused file stays listed until it is corrected or dismissed, whatever else arrives under its name."""

import csv
import gzip
import io
import json
from pathlib import Path

import pytest

from netbill.loading import load as loading
from netbill.model.tables.base import Table
from netbill.model.tables.files import FILES
from support.meter_files import flat, nem12
from support.standing import workbook

A, B = "7001000001", "7001000002"
MONDAY, TUESDAY = (nem12(flat(A, day, day, 0.5)) for day in ("2023-07-03", "2023-07-04"))
HISTORY = f"nmi,month,kva\n{A},2023-01,150\n{A},2023-02,"
PAID = "800,ACTEWP,RETA,20230901\n810,1,{},,{},20230901\n820,1,5.00\n"
SHEET = [["nmi", "month", "kva"], [A, "2023-01", 150]]
ZIPPED = gzip.compress(MONDAY.encode())

# The refused file, another of its name, and its correction.
CASES = {
    "no 900": (MONDAY.removesuffix("900\n"), TUESDAY, MONDAY.replace("\n", "\r\n")),
    "a bad value": (MONDAY.replace("0.5", "x", 1), MONDAY.replace(A, B), MONDAY),
    "a cut archive": (ZIPPED[:-20], gzip.compress(TUESDAY.encode()), ZIPPED),
    "standing data": (HISTORY + "1,250", HISTORY.replace(A, B) + "1250", HISTORY + "1250"),
    "a remittance": (PAID.format(A, "five"), PAID.format(B, "5.00"), PAID.format(A, "5.00")),
    "a workbook": tuple(
        workbook(S=[*SHEET, row]) for row in ([B, "2023-01", "x"], [B, "2023-02", 9], [B, "2023-01", 9])
    ),
}


@pytest.fixture
def listed_after(netbill):
    def load(content):
        Path("daily.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        netbill("load", "daily.csv", "--network", "evoenergy")
        return [row["sha256"] for row in json.loads(netbill("files", "--set-aside", "--format", "json").out)]

    return load


@pytest.mark.parametrize("case", CASES)
def test_only_a_correction_takes_a_file_off_the_list(listed_after, case):
    refused, another, correction = CASES[case]
    (listed,) = listed_after(refused)
    assert listed_after(another) == [listed]
    assert listed_after(correction) == []


def test_a_file_is_dismissed_with_a_reason(netbill, listed_after):
    listed_after("")
    empty, junk = listed_after("junk")
    assert listed_after(MONDAY) == [empty, junk]
    assert netbill("files", "--dismiss", empty).status == 2
    assert "matches 2 files" in netbill("files", "--dismiss", "daily.csv", "--reason", "Resent").err
    assert netbill("files", "--dismiss", empty[:12], "--reason", "Resent").out == "Dismissed daily.csv\n"
    assert listed_after(TUESDAY) == [junk]
    assert next(csv.DictReader(io.StringIO(netbill("files", "--format", "csv").out)))["dismissed"] == "Resent"
    assert netbill("verify").status == 0


def test_what_a_namesake_cleared_before_corrections_were_recorded_stays_cleared(netbill, listed_after, monkeypatch):
    write, earlier = loading.write_part, Table(FILES.name, "", FILES.columns[:-1])
    with monkeypatch.context() as patch:
        patch.setattr(loading, "write_part", lambda f, _, rows: write(f, earlier, rows.drop_columns("corrects")))
        listed_after("junk")
        assert listed_after(MONDAY) == []
        (listed,) = listed_after("more junk")
    netbill("compact")
    assert listed_after(TUESDAY) == [listed]
