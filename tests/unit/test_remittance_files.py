"""Reading what retailers send, sound or not."""

import codecs
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netbill.ingest.remittances import read_reply, reply_kind
from netbill.model.errors import InputError
from netbill.model.intake import Document
from netbill.pipeline.loading.remittances import take_remittances

BY_NMI = """800,ERGONETP,RETA,20230901090000
810,1-7001000001,7001000001,7,1126.94,20230831,Réf 1
810,1-7001000002,7001000002,5,-0.50,,
820,2,1126.44
"""
BY_LINE = """920,POWCP,RETA,20230901090000
921,1,2,7001000001,7,74.40,7.44,81.84,20230831
922,74.40,7.44,81.84,1
"""
NSW_DISPUTE = """910,ERGONETP,RETA,20230901090000
911,1-7001000001,2,7001000001,7,10.00,1.00,Y,QDFG,"Too high, by ""a lot""
on two lines"
911,1-7001000001,3,7001000001,7,,,,NEWCODE,a 5" pipe
912,2
"""
VIC_DISPUTE = "910,POWCP,RETA,20230901090000\n911,1,2,7001000001,7,RATE,Wrong rate\n912,1,74.40,81.84\n"
FILES = (BY_NMI, BY_LINE, NSW_DISPUTE, VIC_DISPUTE)


def records(data, *names):
    document = Document("reply.csv", data.encode() if isinstance(data, str) else data)
    assert reply_kind(document)
    return [tuple(row[name] for name in names) for row in read_reply(document).records.to_pylist()]


DIALECTS = {
    "plain": str.encode,
    "bom and crlf": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "padded": lambda text: text.replace(",", " , ").replace("\n", ",,,\n").encode() + b",,,\n\n",
    "quoted": lambda text: "\n".join('"' + line.replace(",", '","') + '"' for line in text.splitlines()).encode(),
    "zeros dropped": lambda text: text.replace("-0.50", "-.5").encode(),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_gives_the_same_payments(dialect):
    assert records(DIALECTS[dialect](BY_NMI), "nmi", "amount", "date", "reference", "source_line") == [
        ("7001000001", 112694, date(2023, 8, 31), "Réf 1", 2),
        ("7001000002", -50, date(2023, 9, 1), "", 3),  # with no date of its own, the file's
    ]


def test_disputes_are_read_in_both_layouts_and_an_unknown_code_is_kept():
    assert records(NSW_DISPUTE, "line", "amount", "code", "comment", "source_line") == [
        (2, 1000, "QDFG", 'Too high, by "a lot"\non two lines', 2),
        (3, None, "NEWCODE", 'a 5" pipe', 4),
    ]
    assert records(VIC_DISPUTE, "line", "amount", "code", "comment") == [(2, None, "RATE", "Wrong rate")]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (BY_NMI.replace("820,2,1126.44\n", ""), ":3: the last record is not the 820 trailer"),
        (BY_NMI.split("\n", 1)[1], ":1: the header record"),
        (BY_NMI.replace("820,2", "820,3"), ":4: the trailer counts '3' records, but the file has 2"),
        (BY_NMI.replace("1126.44", "1126.45"), ":4: the trailer says $1,126.45, but the records add up to $1,126.44"),
        (BY_NMI.replace("-0.50", "-0.505"), ":3: field 5 is '-0.505'; expected an amount"),
        (BY_NMI.replace("1126.94", "1.1E+03"), ":2: field 5 is '1.1E+03'"),
        (BY_NMI.replace(",", ";").replace("1126.94", "1,000"), ":2: field 5 is '1,000'"),
        (BY_NMI.replace(",", ";").replace("1126.94", "1.000"), ":2: field 5 is '1.000'"),
        (BY_NMI.replace("20230831", "20230231"), ":2: field 6 is '20230231'; expected a payment date"),
        (BY_NMI.replace("20230901090000", "2.02309E+13"), ":1: field 4 is '2.02309E+13'"),
        (BY_NMI + BY_NMI, ":4: field 1 is '820'; expected record type 810"),
        (BY_LINE.replace("81.84,2023", "81.85,2023"), ":2: field 8 is '81.85'; expected the sum"),
        (VIC_DISPUTE.replace("Wrong", '"Wrong'), ":2: a quotation mark"),
        (VIC_DISPUTE.replace("RATE", ""), ":2: field 6 is ''; expected a reason code"),
        ("800,D,R,20230901\n" + "810,1,1,1,9999999999.99\n" * 11 + "820,11,0\n", ":13: the records come to more than"),
    ],
)
def test_a_faulty_file_is_refused_at_its_line(text, fault):
    with pytest.raises(InputError) as refused:
        records(text)
    assert f"reply.csv{fault}" in str(refused.value)


def test_other_files_are_left_for_other_readers():
    others = (b"", b"nmi,from\n", b"100,NEM12,202301010000\n", b"8000,1\n", b"\xff\xfe\x00")
    assert not any(reply_kind(Document("other.csv", data)) for data in others)


FRAGMENTS = st.sampled_from(
    [
        b"",
        b",",
        b'"',
        b'""',
        b"\n",
        b"\r",
        b";",
        b"\0",
        b"\xff",
        b"\xe2\x80",
        b"-",
        b".",
        b"9" * 30,
        b"../",
        "٣".encode(),
    ]
)


@st.composite
def damaged(draw):
    data = bytearray(draw(st.sampled_from(FILES)).encode())
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 12))] = draw(FRAGMENTS | st.binary(max_size=3))
    return Document("reply.csv", bytes(data))


@settings(max_examples=600)
@given(damaged())
def test_a_damaged_file_is_read_or_refused_and_nothing_else(document):
    if reply_kind(document):
        with suppress(InputError):
            rows = read_reply(document).records
            rows.validate(full=True)
            assert rows.num_rows <= document.data.count(b"\n") + document.data.count(b"\r")


@pytest.fixture(scope="module")
def snapshot(copy_market):
    return copy_market("nsw_qld").store.snapshot()


@settings(max_examples=150)
@given(damaged())
def test_every_record_of_a_file_that_is_read_is_kept(snapshot, document):
    parts, receipts = take_remittances(snapshot, [document])
    assert sum(part.rows for part in parts if part.table in ("payments", "disputes")) == sum(r.rows for r in receipts)
    assert all(part.path.startswith(f"data/{part.table}/") for part in parts)
