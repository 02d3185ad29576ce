"""Dates and stamps in meter data may carry a zone and a fraction of a second. They are stored in market time."""

from datetime import date, datetime

import pytest

from netbill.ingest.meter import batch, kernels
from netbill.ingest.meter.reader import read_meter_files
from support.meter_files import flat, nem12, nem13, read

A = "7001000001"
TWO_AM = datetime(2023, 7, 10, 2)
STAMPS = {
    "2023-07-10T02:00:00+10:00": TWO_AM,
    "20230710020000+1000": TWO_AM,
    "2023-07-10 03:00:00 +11": TWO_AM,
    "2023-07-10T01:30:00+09:30": TWO_AM,
    "2023-07-09T11:00:00-05:00": TWO_AM,
    "2023-07-09T11:00-05": TWO_AM,
    "2023-07-09T16:00:00Z": TWO_AM,
    "2023-07-09t16:00:00z": TWO_AM,
    "20230709160000Z": TWO_AM,
    "20230709T160000Z": TWO_AM,
    "2023-07-09 16:00:00 UTC": TWO_AM,
    "10/07/2023 03:00:00 AEDT": TWO_AM,
    "2023-07-10T02:00:00.000": TWO_AM,
    "2023-07-10-02.00.00.000000": TWO_AM,
    "2023-07-10-02:00:00": TWO_AM,
    "20230710020000.0": TWO_AM,
    "20230710020000.25": TWO_AM.replace(microsecond=250_000),
    "2023-07-09T16:00:00.123456789Z": TWO_AM.replace(microsecond=123_000),
    "20230710.0": TWO_AM.replace(hour=0),
    **dict.fromkeys(
        f"2023-07-10T02:00:00{end}" for end in ("+25:00", "+10:60", "+1", "+10:0x", "+", " EST", "Z0", ".")
    ),
    "202307100200.5": None,
    "2.02307E+13": None,
}


@pytest.fixture(params=["interpreted", "compiled"])
def parse(request, tmp_path, monkeypatch):
    chosen = kernels.compiled() if request.param == "compiled" else kernels.Interpreted()
    monkeypatch.setattr(batch, "kernels_for", lambda _: chosen)

    def parsed(text):
        (tmp_path / "m.csv").write_text(text)
        return read_meter_files([tmp_path / "m.csv"])

    return parsed


def day_dated(text):
    return nem12(flat(A, "2023-07-03", "2023-07-03", 1)).replace("300,20230703", f"300,{text}")


def read_with(current="20230715090000", next_read=""):
    text = nem13(read(A, "2023-07-01", "2023-07-15", 300, next_read="NEXT"))
    return text.replace("20230715000000", current).replace("NEXT", next_read)


def test_a_stamp_is_converted_to_market_time_or_reported(parse):
    for text, expected in STAMPS.items():
        day = parse(nem12(flat(A, "2023-07-03", "2023-07-03", 1, updated=text)))
        reading = parse(nem13(read(A, "2023-07-01", "2023-07-05", 9, updated=text)))
        assert [day.days["updated"][0].as_py(), reading.reads["updated"][0].as_py()] == [expected] * 2, text
        assert any("unreadable" in warning.cause for warning in day.warnings) == (expected is None), text


def test_a_day_must_start_at_midnight_in_market_time(parse):
    for text in ("2023-07-03T00:00:00+10:00", "20230703+1000", "2023-07-02T14:00:00.000Z", "2023-07-03T01:00+11:00"):
        data = parse(day_dated(text))
        assert (data.days["date"].to_pylist(), data.faults, data.warnings) == ([date(2023, 7, 3)], (), ()), text
    for text in ("2023-07-03T00:00:00+11:00", "2023-07-03T00:00:00Z", "2023-07-03+09:30"):
        data = parse(day_dated(text))
        assert (data.days.num_rows, data.faults[0].line) == (0, 3)
        assert "does not start at midnight in market time" in data.faults[0].cause


def test_the_dates_of_a_read_are_those_of_market_time(parse):
    for text, day in {
        "2023-07-14T23:00:00Z": 15,  # 09:00 the next morning
        "2023-07-15T00:30:00+11:00": 14,
        "20230715+1000": 15,
        "2023-07-15+11:00": 15,  # no time of day to convert
        "2023-07-15-05:00": 15,
    }.items():
        (row,) = parse(read_with(text, text)).reads.to_pylist()
        assert row["read_date"] == row["next_read"] == date(2023, 7, day), text


def test_an_unreadable_next_read_date_is_reported_and_the_read_is_kept(parse):
    data = parse(read_with(next_read="mid August"))
    assert (data.reads["next_read"].to_pylist(), data.faults) == ([None], ())
    assert [(warning.line, warning.cause.split()[0]) for warning in data.warnings] == [(2, "NextScheduledReadDate")]


@pytest.mark.parametrize("later", ["2023-07-09T16:00:01Z", "2023-07-10T02:00:00.001+10:00"])
def test_the_later_stamp_wins_whatever_its_zone(netbill, tmp_path, later):
    for name, value, stamp in (("new.csv", 2, later), ("old.csv", 1, "20230710020000")):
        (tmp_path / name).write_text(nem12(flat(A, "2023-07-03", "2023-07-03", value, updated=stamp)))
    done = netbill("quote", "new.csv", "old.csv", "--network", "evoenergy", "--tariff", "060", "--format", "csv")
    assert done.status == 0
    assert ",96.0000,kWh," in done.out  # 48 x 2
