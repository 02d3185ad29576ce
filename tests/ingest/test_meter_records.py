"""What the parser makes of each record, and how far a fault reaches."""

from datetime import date, datetime

import pytest

from netbill.ingest.meter.reader import read_meter_files
from support.meter_files import channel, flat, nem12, nem13, read

A, B = "7001000001", "7001000002"
DAY = "2023-07-01"


@pytest.fixture
def parse(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text):
        (tmp_path / "m.csv").write_text(text)
        return read_meter_files(["m.csv"])

    return run


def _day(value, unit="kWh"):
    return [line.replace("kWh", unit) for line in flat(A, DAY, DAY, value)]


def test_a_day_keeps_its_values_stamp_and_place(parse):
    values = [f"{n / 1000:.3f}" for n in range(96)]
    data = parse(nem12(flat(B, DAY, DAY, 1), channel(A, "Q1", {date(2024, 2, 29): values}, quality="S")))
    row = next(row for row in data.days.to_pylist() if row["nmi"] == A)
    assert row["values"] == [n * 10 for n in range(96)]
    assert row["total"] == 45_600  # 10 x (95 x 96 / 2)
    assert (row["date"], row["minutes"], row["unit"]) == (date(2024, 2, 29), 15, "kVArh")
    assert (row["quality"], row["quality_method"], row["reason"]) == ("S", "S14", "9,")
    assert (row["updated"], row["source"], row["source_line"]) == (datetime(2024, 1, 1), "m.csv", 5)
    assert data.faults == data.warnings == ()


@pytest.mark.parametrize(
    ("written", "unit", "expected"),
    [
        ("1.5", "Wh", 15),
        ("1.5", "KWH", 15_000),
        ("0.0000015", "mwh", 15),
        (".05", "kWh", 500),
        ("5.", "kWh", 50_000),
        ("2E-04", "kWh", 2),
        ("0.30000000000000004", "kWh", 3_000),
        ("0.29999999999999999", "kWh", 3_000),
        ("1.50000000", "kWh", 15_000),
        ("-0", "kWh", 0),
        ("10000000", "kWh", 10**11),
    ],
)
def test_values_become_ten_thousandths_of_a_kwh(parse, written, unit, expected):
    assert parse(nem12(_day(written, unit))).days["values"].to_pylist() == [[expected] * 48]


@pytest.mark.parametrize(
    ("lines", "line", "cause"),
    [
        (_day("-1"), 3, "negative interval value"),
        (_day("0.00005"), 3, "finer than 0.0001 kWh"),
        (_day("10000000.1"), 3, "over the limit of 10,000,000 kWh"),
        (_day(str(2**64 + 1)), 3, "over the limit"),
        (_day("10001", "MWh"), 3, "over the limit"),
        (_day("1.23E+11"), 3, "a spreadsheet has destroyed it"),
        (_day("NaN"), 3, "not a number"),
        (_day('"1,234"'), 3, "thousands separator"),
        (_day("1,234"), 3, "96 interval values where 48"),
        (_day(1, "kVArh"), 2, "does not fit the suffix"),
        (_day(1, "therm"), 2, "unit 'therm' is unknown"),
        ([line.replace("20230701", "20230229") for line in _day(1)], 3, "not a date"),
        ([line.replace("20230701", "99990701") for line in _day(1)], 3, "from 1990 to 2099"),
        (flat(A, DAY, DAY, 1, quality="V"), 3, "cover 0 of the day's 48"),
        ([*flat(A, DAY, DAY, 1, quality="V"), "400,1,20,A,,", "400,22,48,A,,"], 5, "21 is next"),
        ([*_day(1), "301,20230702"], 4, "unknown record type"),
        ([line.replace(",A,,,", ",S14,0,wet, cold,") for line in _day(1)], 3, "comma in text"),
    ],
)
def test_a_fault_sets_aside_its_nmi_and_no_other(parse, lines, line, cause):
    data = parse(nem12(lines, flat(B, DAY, DAY, 1), flat(A, DAY, DAY, 1, "B1")))
    assert data.days["nmi"].to_pylist() == [B]
    assert (data.faults[0].line, cause in data.faults[0].cause) == (line, True), data.faults


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (nem12(_day(1)).removesuffix("900\n"), "no 900 record"),
        (nem12(_day(1)).removesuffix("900\n") + nem12(flat(B, DAY, DAY, 1)), "second 100 header"),
        (nem12(_day(1)[1:], flat(B, DAY, DAY, 1)), "without a 200 record"),
        (nem12(_day(1)).replace("NEM12", "NEM14"), "not NEM12 or NEM13"),
        ("\n".join([*flat(B, DAY, DAY, 1), *_day(1)])[:-8], "last record is not whole"),
    ],
)
def test_a_fault_of_the_whole_file_sets_all_of_it_aside(parse, text, cause):
    data = parse(text)
    assert data.days.num_rows == 0
    assert cause in data.faults[-1].cause


def test_a_variable_day_takes_its_worst_flag_and_keeps_its_ranges(parse):
    ranges = ["400,1,10,A,,", "400,11,40,E52,,", "400,41,48,S14,0,storm"]
    (row,) = parse(nem12([*flat(A, DAY, DAY, 1, quality="V"), *ranges])).days.to_pylist()
    assert (row["quality"], row["quality_ranges"]) == ("E", "1,10,A,,\n11,40,E52,,\n41,48,S14,0,storm")


def test_a_read_bills_its_quantity_and_keeps_its_dials(parse):
    text = read(A, "2023-04-05", "2023-07-04", 165, next_read="2023-10-03").replace(",E,0,", ",E,9999941,")
    (row,) = parse(nem13(text)).reads.to_pylist()
    assert (row["quantity"], row["previous_read"], row["direction"]) == (1_650_000, "9999941", "E")
    assert (row["from"], row["read_date"], row["next_read"]) == (date(2023, 4, 5), date(2023, 7, 4), date(2023, 10, 3))


@pytest.mark.parametrize("previous", ["2023-07-05", "2001-01-01"])
def test_a_read_that_runs_backwards_or_for_decades_is_refused(parse, previous):
    data = parse(nem13(read(A, previous, "2023-07-04", 1), read(B, "2023-04-05", "2023-07-04", 1)))
    assert data.reads["nmi"].to_pylist() == [B]
    assert "expected 0 to 3,660" in data.faults[0].cause


@pytest.mark.parametrize("written", ["20019857328", "2001985732.0"])  # AEMO's example has check digit 8
def test_an_nmi_may_carry_its_check_digit_or_a_point(parse, written):
    assert parse(nem12(flat(written, DAY, DAY, 1))).days["nmi"].to_pylist() == ["2001985732"]


@pytest.mark.parametrize("written", ["20019857321", "2.00199E+09"])
def test_a_damaged_nmi_is_refused(parse, written):
    data = parse(nem12(flat(written, DAY, DAY, 1)))
    assert (data.days.num_rows, "is not an NMI" in data.faults[0].cause) == (0, True)


def test_a_tie_in_one_file_is_refused_naming_both_lines(parse):
    data = parse(nem12(_day(1), flat(B, DAY, DAY, 1), _day(2)))
    assert data.days["nmi"].to_pylist() == [B]
    assert str(data.faults[0]).startswith(f"m.csv:7: {A} E1 {DAY} has the same quality and UpdateDateTime as m.csv:3")


def test_a_later_version_settles_a_tie(parse):
    data = parse(nem12(_day(1), _day(2), flat(A, DAY, DAY, 3, updated="20240102000000")))
    assert (data.days.num_rows, data.faults) == (3, ())
