"""Oversized and damaged standing data and specs are refused, in bounded memory and with no traceback."""

import io
import random
import re
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netbill.model.errors import NetbillError
from netbill.network.stores import open_store
from netbill.network.tariff_books import Shelf
from netbill.pricing.price_lists import read_price_list
from netbill.reassignment.reassign import read_requests
from netbill.specs.files import SpecFile, bundled_files
from netbill.specs.gaps import date_gaps, price_warnings
from support.specs import PRICES, TARIFFS
from support.standing import take, workbook

HEADER = b"nmi,from,to,retailer\n"
SHEET = "xl/worksheets/sheet1.xml"
CAPPED = """
import resource, sys
from pathlib import Path
from support.standing import content_of
from netbill.model.errors import InputError
from netbill.specs.files import user_files
from netbill.specs.loader import load_book
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in map(Path, sys.argv[1:]):
    try:
        load_book("acme", user_files(path, "acme")) if path.suffix == ".yaml" else content_of(path.read_bytes())
    except InputError as error:
        print(error.faults[0].cause)
"""


def repacked(change):
    """A workbook of one site, with its parts passed through `change`."""
    sheet = [["nmi", "from", "to", "retailer"], ["7001000001", "2023-07-01", None, "RETA"]]
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(Sites=sheet))) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name, data in change({name: old.read(name) for name in old.namelist()}).items():
            new.writestr(name, data)
    return packed.getvalue()


def with_rows(parts, xml):
    return parts | {SHEET: parts[SHEET].replace(b"</sheetData>", xml + b"</sheetData>")}


def one_long_string_in_every_cell(parts):
    kind = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = re.sub(rb"<Override[^>]*sharedStrings[^>]*>", b"", parts["[Content_Types].xml"])
    table = b'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><si><t>%s</t></si></sst>'
    rows = b"<row>" + b'<c t="s"><v>0</v></c>' * 100 + b"</row>"
    return parts | {
        "[Content_Types].xml": listed.replace(
            b"</Types>", b'<Override PartName="/s.xml" ContentType="%s"/></Types>' % kind
        ),
        "s.xml": table % (b"x" * 500_000),
        SHEET: re.sub(rb"<sheetData>.*</sheetData>", b"<sheetData>" + rows * 300 + b"</sheetData>", parts[SHEET]),
    }


@pytest.mark.slow
def test_past_each_limit_the_refusal_is_clear_under_a_cap_on_memory_and_time(tmp_path):
    laughs = "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12))
    rows = "[" + ", ".join(f"{{n: {n}}}" for n in range(100)) + "]"
    family = f"{{code: A, name: A, class: A, customer_class: small, for: [&r {rows}, *r, *r, *r, *r]}}"
    entities = b'<!DOCTYPE x [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]>'
    cases = [
        ("csv", HEADER + b"x" * 30_000_000, "longer than 65,536 bytes"),
        ("csv", HEADER + b"\n" * 21_000_000, "more than 20,000,000 rows"),
        ("csv", HEADER.strip() + b",x" * 2000 + b"\n", "1,000 columns"),
        ("csv", HEADER.strip() + b",x" * 900 + b"\n" * 1_000_000, "far fewer than the header's"),
        ("csv", (b"," * 65_000 + b"\n") * 60, "not meter data"),
        ("csv", HEADER + b"7001000001,2023-07-01,," + b"R" * 60_000, "longer than 200 characters"),
        ("csv", HEADER + b"7001000001,2023-07-01,2523-07-01,RETA", "not between 1970 and 2199"),
        ("csv", b"nmi,month,kva\n7001000001,2023-07,1e99", "not between 0 and 10,000,000"),
        ("xlsx", repacked(lambda parts: with_rows(parts, b"<row><c/></row>" * 2_000_000)), "100 times its size"),
        ("xlsx", repacked(lambda parts: with_rows(parts, b'<row r="999999999"><c/></row>')), "more than"),
        ("xlsx", repacked(lambda parts: parts | {SHEET: entities + parts[SHEET]}), "XML entities"),
        ("xlsx", repacked(one_long_string_in_every_cell), "MB of text"),
        ("yaml", f"a0: &a0 [x]\n{laughs}".encode(), "counting what the aliases repeat"),
        ("yaml", b"a: &a [*a]", "names no earlier"),
        ("yaml", b"[" * 100_000, "nest"),
        ("yaml", b"#" * 5_000_000, "at most 4,000,000 bytes"),
        ("yaml", f"kind: tariffs\nnetwork: acme\ntariffs: [{family}]".encode(), "20,000 at most"),
    ]
    paths = [tmp_path / f"{n}.{case[0]}" for n, case in enumerate(cases)]
    for path, (_, data, _) in zip(paths, cases, strict=True):
        path.write_bytes(data)
    command = [sys.executable, "-c", CAPPED, *paths]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    for cause, (_, _, expected) in zip(done.stdout.splitlines(), cases, strict=True):
        assert expected in cause


SAMPLES = [
    "nmi,from,to,retailer,status,dlf,incentive_window,incentive_months,feeder\n"
    "7001000001,2023-07-01,31/8/2023,RETA,A,1.04,16:00-19:00,12 1 2,n\n"
    "7001000001,1-Sep-23,,RETB,D,1,4pm-7pm,Dec-Mar,5\n",
    "nmi;checksum;suffix;from;to;tariff\n2001985732;8;E1;45108;;10\n7001000002;;11;20230701;2023-08-01 23:59;none\n",
    'retailer,name,abn\nRETA,"Alpha, Ltd",51824753556\nRETB,Beta,\n',
    "nmi\tmonth\tkva\n7001000001\t2023-01\t1,250.5\n7001000001\tFeb-23\t7\n",
    "nmi,event,start,end\n"
    ",critical_peak_rebate,2023-07-02 17:00,2023-07-02T09:00Z\n7001000001,demand_reset,2023-08-01,\n",
    "nmi,date,service,quantity\n7001000001,2023-07-04,501,1\n7001000002,2023-07-04,502,0\n",
    "nmi,tariff,from,to,requested,correction,suffix\n7001000001,15,2023-07-01,,2023-08-01,Ours,E1\n",
    "year,from,to,nmi,tariff,charge,unit,duos,total\n"
    "2024-25,2024-07-01,,,010,fixed,c/day,29,29\n2025-26,,,7001000001,B1,rest,$/kWh,,0.1\n",
]
ODD = [
    *(
        "",
        " ",
        "\n",
        "\r",
        '"',
        ",",
        ";",
        "\0",
        "\ufeff",
        "é",
        "²",
        "٣",
        "ß",
        "-",
        ".",
        ":",
        "0",
        "-1",
        "9" * 30,
        "1e99",
        "1e-99",
    ),
    *(
        "NULL",
        "9999-12-31",
        "9999-12-31 23:59-12:00",
        "0001-01-01",
        "1970-01-01",
        "1970-01-01 00:30+14:00",
        "2199-12-31 24:00",
    ),
    *(
        "29/02/2023",
        "2958465.99999999",
        "nmi",
        "from",
        "tariff",
        "site",
        "key",
        "source",
        "none",
        "[]",
        "{}",
        "[[]]",
        "{a: b}",
    ),
    *(
        "*summer",
        "{zone}",
        '"{code}"',
        "0..0",
        "00:00-24:00",
        "anytime",
        "factor",
        "$/each",
        "services",
        "Mars/Olympus",
        "true",
    ),
]


@st.composite
def damaged(draw, samples):
    """A sample with a few of its words replaced, added to, or swapped for others of its own."""
    words = re.split(r"((?:[,;\t\n{}\[\]]|: )+ *)", draw(st.sampled_from(samples)))
    chance = random.Random(draw(st.integers(0, 2**32)))  # Hypothesis would favour the first words
    for _ in range(chance.randint(1, 3)):
        at, new = chance.randrange(len(words)), chance.choice(chance.choice([ODD, words]))
        words[at] = chance.choice([new, new, words[at] + new, words[at][:-1]])
    return "".join(words)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return open_store(tmp_path_factory.mktemp("store"), network="evoenergy")


@pytest.mark.slow
@settings(max_examples=150)
@given(damaged(SAMPLES[:6]))
def test_damaged_standing_data_is_refused_whole_or_settles_in_one_load(store, text):
    (receipt,), parts = take(store, text)
    assert not (receipt.faults and parts)
    assert all(fault.line is None or 1 <= fault.line <= len(text.splitlines()) + 1 for fault in receipt.faults)
    assert not parts or take(store, text)[1] == []


@pytest.mark.slow
@settings(max_examples=40)
@given(st.data())
def test_a_damaged_workbook_is_refused_or_read(store, data):
    def damage(parts):
        name = data.draw(st.sampled_from([SHEET, SHEET, "xl/workbook.xml", "xl/styles.xml"]))
        at = data.draw(st.integers(0, len(parts[name])))
        return parts | {name: parts[name][:at] + data.draw(st.sampled_from(ODD)).encode() + parts[name][at + 1 :]}

    (receipt,), _ = take(store, repacked(damage))
    assert receipt.faults or receipt.rows <= 1


def acme(*texts):
    return Shelf("acme", tuple(SpecFile(f"{n}.yaml", "user", text) for n, text in enumerate(texts)))


@pytest.mark.slow
@settings(max_examples=100)
@given(damaged(SAMPLES[6:]))
def test_damaged_requests_and_price_lists_are_refused_or_read(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text)
    with suppress(NetbillError):
        assert all(request.first <= request.last for request in read_requests(path))
    with suppress(NetbillError):
        imported = read_price_list(acme(TARIFFS, PRICES), path)
        assert bool(imported.files) == bool(imported.changes)


_SPECS = [TARIFFS, PRICES, *(file.text for file in bundled_files("powercor") if "prices" not in file.name)]


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_spec_is_refused_or_gives_a_book(data):
    n = data.draw(st.integers(0, len(_SPECS) - 1))
    texts = [data.draw(damaged([text])) if at == n else text for at, text in enumerate(_SPECS)]
    shelf = (
        acme(*texts[:2]) if n < 2 else acme(*(text.replace("network: powercor", "network: acme") for text in texts[2:]))
    )
    with suppress(NetbillError):
        loaded = shelf.load()
        assert all(str(remark) for remark in (*date_gaps(loaded.lists), *price_warnings(loaded), *shelf.policy().rules))
        assert all(tariff.charges for tariff in loaded.book.tariffs.values())
