"""Reading what retailers send, sound or not."""

import codecs
import re
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netbill.loading.replies import take_remittances
from netbill.model.errors import InputError
from netbill.model.text import Document
from netbill.receivables.replies.reader import read_reply, reply_kind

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
    "a hint and a title": lambda text: ('sep=,\r"Remittance, 5"" wide\r' + text).encode(),
    "bars in utf-16 with no mark": lambda text: text.replace(",", "|").encode("utf-16-be"),
    "a line to a cell": lambda text: "\n".join(f'"{line}"' for line in text.splitlines()).encode(),
    "currency": lambda text: re.sub(r"1(126\.\d\d)", r'"$1,\1"', text).replace("-0.50", "-$0.50").encode(),
    "accounting": lambda text: text.replace(",", ";").replace("1126.", "1.126,").replace("-0.50", "(0,50)").encode(),
    "check digits": lambda text: text.replace(",7,", "3,,").replace(",5,", "-9,,").encode(),
    "written dates": lambda text: text.replace("20230831", "31/08/2023").encode(),
    "zeros dropped": lambda text: text.replace("-0.50", "-.5").encode(),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_gives_the_same_payments(dialect):
    title = 2 * ("title" in dialect)
    assert records(DIALECTS[dialect](BY_NMI), "nmi", "amount", "date", "reference", "source_line") == [
        ("7001000001", 112694, date(2023, 8, 31), "Réf 1", 2 + title),
        ("7001000002", -50, date(2023, 9, 1), "", 3 + title),  # with no date of its own, the file's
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
        (BY_NMI.replace("1126.94", "$1,126.94"), ":2: '$1,126.94' seems to be one amount, split between fields 5"),
        (BY_NMI.replace("20230831", "1/9/2023"), ":2: field 6 is '1/9/2023'; expected a payment date"),
        (BY_LINE.replace("74.40", "1,074.40").replace("81.84", "1,081.84"), ":2: field 8 is '7.44'"),
        (NSW_DISPUTE.replace("10.00", "N/A"), ":2: field 6 is 'N/A'; expected an amount"),
        (NSW_DISPUTE.replace("10.00", "see note"), ":2: field 6 is 'see note'; expected an amount"),
        (NSW_DISPUTE.replace("10.00,1.00,Y", "N/A,N/A,N/A"), ":2: field 6 is 'N/A'; expected an amount"),
        (NSW_DISPUTE.replace("10.00,1.00", "161,079"), ":2: '161,079' seems to be one amount"),
        (NSW_DISPUTE.replace("10.00,1.00", "10,50,1,05"), ":2: field 8 is '1'; expected the GST indicator"),
        (NSW_DISPUTE.replace("10.00,1.00", "10,50,"), ":2: field 9 is 'Y'; expected a reason code"),
        (VIC_DISPUTE.replace("Wrong rate", "," * 1000), ":2: the line has more than 1,000 fields"),
        pytest.param(VIC_DISPUTE.replace("Wrong rate", "x" * 70_000), ":2: the line is longer than", id="line"),
        pytest.param(VIC_DISPUTE.replace("Wrong rate", '"' + "x\n" * 40_000 + '"'), ":2: the record is", id="record"),
        ("800,D,R,20230901\n" + "810,1,1,1,9999999999.99\n" * 11 + "820,11,0\n", ":13: the records come to more than"),
    ],
)
def test_a_faulty_file_is_refused_at_its_line(text, fault):
    with pytest.raises(InputError) as refused:
        records(text)
    assert f"reply.csv{fault}" in str(refused.value)


@pytest.mark.parametrize("fields", ["RATE", "10.00,1.00,Y,RATE", ",,,RATE"])
@pytest.mark.parametrize(
    ("written", "comment"),
    [
        ("Too high, by 1,200 kWh,, see email", "Too high, by 1,200 kWh,, see email"),
        ('"Too high", they said,,,', '"Too high", they said'),
        ('"Too high, by ""a lot""",,', 'Too high, by "a lot"'),
        ('"Too high"," by far",""', "Too high, by far"),
        (",,", ""),
    ],
)
def test_a_comment_keeps_its_commas(fields, written, comment):
    text = VIC_DISPUTE.replace("RATE,Wrong rate", f"{fields},{written}")
    assert records(text, "code", "comment") == [("RATE", comment)]


def test_a_rounded_stamp_dates_no_payment_unless_the_name_has_it_whole():
    data = BY_NMI.replace("20230901090000", "2.02309E+13").encode()
    named = read_reply(Document("NEM#NBCHARGES#ERGONETP#RETA#20230904090000V1.csv", data))
    assert named.records["date"].to_pylist() == [date(2023, 8, 31), date(2023, 9, 4)]
    with pytest.raises(InputError, match="a record has no date of its own"):
        read_reply(Document("NEM#NBCHARGES#ERGONETP#RETA#20230804090000V1.csv", data))
    assert records(BY_LINE.replace("20230901090000", "2.02309E+13"), "date") == [(date(2023, 8, 31),)]


def test_disputes_under_a_rounded_stamp_take_its_month_with_a_warning():
    reply = read_reply(Document("reply.csv", VIC_DISPUTE.replace("20230901090000", "2.0231E+13").encode()))
    assert reply.records["date"].to_pylist() == [date(2023, 10, 1)]
    assert "dated 2023-10-01" in reply.warnings[0].cause


def test_other_files_are_left_for_other_readers():
    others = (
        b"",
        b"nmi,from\n",
        b"100,NEM12,202301010000\n",
        b"8000,1\n",
        b"tariff,nmi\n800,A\n910,B\n",
        b"\xff\xfe\x00",
    )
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


@pytest.mark.slow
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


@pytest.mark.slow
@settings(max_examples=150)
@given(damaged())
def test_every_record_of_a_file_that_is_read_is_kept(snapshot, document):
    parts, receipts = take_remittances(snapshot, [document])
    assert sum(part.rows for part in parts if part.table in ("payments", "disputes")) == sum(r.rows for r in receipts)
    assert all(part.path.startswith(f"data/{part.table}/") for part in parts)
