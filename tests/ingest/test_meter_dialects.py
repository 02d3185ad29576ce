"""Meter data as portals and spreadsheets save it gives the same values."""

import gzip
import io
import re
import zipfile

import pytest

from netbill.ingest.meter.reader import read_meter_files
from support.meter_files import channel, days, nem12

VALUES = [f"{n * 37 / 1000:.3f}" for n in range(48)]
CLEAN = nem12(
    *(channel("700100000A", s, dict.fromkeys(days("2023-07-12", "2023-07-14"), VALUES)) for s in ("E1", "B1"))
)
LINES = CLEAN.splitlines()


def _cells(change):
    return "\n".join(",".join(map(change, line.split(","))) for line in LINES)


def _zipped(data):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        files.writestr("__MACOSX/._m.csv", b"\0\5\26\7")
        files.writestr("folder/m.csv", data)
    return archive.getvalue()


def _message(text):
    return (
        '<?xml version="1.0"?>\n<ase:aseXML xmlns:ase="urn:aseXML:r43"><Transactions><Transaction>\n'
        f"<CSVIntervalData>{text}</CSVIntervalData></Transaction></Transactions></ase:aseXML>"
    )


FORMS = {
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no BOM": CLEAN.encode("utf-16-le"),
    "Windows-1252": CLEAN.replace(",A,,,", ",A,0,café,").encode("cp1252"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": _cells(lambda cell: f'"{cell.replace(".", ",")}"'),
    "quoted cells": _cells(lambda cell: f'"{cell}"'),
    "quoted lines": "\n".join(f'"{line}"' for line in LINES),
    "formula text": _cells(lambda cell: f'="{cell}"'),
    "spaces": _cells(lambda cell: f" {cell} "),
    "lower case": CLEAN.lower(),
    "padded rows": "\n".join(line + "," * (60 - line.count(",")) for line in LINES),
    "title and empty rows": "My energy data\nsep=,\n,,,\n" + CLEAN.replace("\n", "\n\n") + "End of report\n",
    "no header or end": "\n".join(LINES[1:-1]),
    "day-first dates": re.sub(r"300,2023(\d\d)(\d\d)", r"300,\2/\1/2023", CLEAN),
    "ISO dates": re.sub(r"300,2023(\d\d)(\d\d)", r"300,2023-\1-\2", CLEAN),
    "stamps in exponent form": CLEAN.replace("20240101000000", "2.02401E+13"),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": _zipped(CLEAN),
    "aseXML": _message(CLEAN),
    "indented aseXML": _message("".join(f"\t{' ' * 12}{line}\n" for line in LINES)),
    "aseXML in a zip in a gzip": gzip.compress(_zipped(_message(CLEAN))),
}


def _read(path, data):
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_meter_files([path])


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_values(tmp_path, form):
    data = _read(tmp_path / "no extension", FORMS[form])
    assert data.faults == ()
    assert [tuple(row.values()) for row in data.days.select(["nmi", "suffix", "date", "values"]).to_pylist()] == [
        ("700100000A", suffix, day, [n * 370 for n in range(48)])
        for suffix in ("B1", "E1")
        for day in days("2023-07-12", "2023-07-14")
    ]


def test_lines_in_a_message_are_counted_from_the_top_of_the_xml(tmp_path):
    data = _read(tmp_path / "m.xml", _message(CLEAN.replace("0.037", "x", 1)))
    assert data.faults[0].line == 5  # the CSV starts on line 3, and its first day is two lines on


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace("0.037", "0,037"),
        CLEAN.replace(",", "\t").replace("1.036", "1,036"),
        CLEAN.replace("20230713", "07/13/2023"),
        CLEAN.replace("20230713", "13/07/23"),
        CLEAN.replace("20230713", "45120"),
    ],
    ids=["two decimal marks", "thousands", "month first", "short year", "serial date"],
)
def test_what_is_ambiguous_is_refused(tmp_path, text):
    data = _read(tmp_path / "m.csv", text)
    assert (data.days.num_rows, bool(data.faults)) == (0, True)
