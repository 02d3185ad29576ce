"""The `time_of_day` of an assignment, which marks a controlled load."""

from datetime import date

import pytest

from netbill.model.tables.standing import ASSIGNMENTS
from netbill.network.stores import open_store
from netbill.reassignment.reassign import Request, reassign
from support.meter_files import csv
from support.standing import last_changes, load, rows, take

A = "7001000001"
HEADER = "nmi,suffix,from,to,tariff"
TIMED = f"{HEADER},TimeOfDay"


@pytest.fixture
def store(tmp_path):
    return open_store(str(tmp_path / "store"), network="evoenergy")


def stored(store):
    return rows(store, ASSIGNMENTS, "suffix,from,tariff,reassigned,time_of_day")


def test_the_mark_is_read_in_any_case_and_other_values_are_kept(store):
    given = {"E1": "Peak", "E2": "CONTROLLED", "E3": "Controlled Load", "E4": "", "E5": "CL1"}
    (warning,) = load(store, csv(TIMED, *([A, suffix, "2023-07-01", "", "010", x] for suffix, x in given.items())))
    assert [row.split(",")[-1] for row in stored(store)] == ["Peak", "controlled", "controlled", "", "CL1"]
    assert warning.startswith("file1.csv:6: ")
    assert "does not mark a controlled load" in warning


def test_only_a_change_in_the_mark_or_the_time_of_use_is_rebilled(store):
    load(store, csv(HEADER, f"{A},E2,2023-07-01,,010"))
    load(store, csv(TIMED, f"{A},E2,2023-07-01,,010,ALLDAY"))
    assert (stored(store), last_changes(store)) == (["E2,2023-07-01,010,False,ALLDAY"], [])
    load(store, csv(TIMED, f"{A},E2,2023-07-01,,010,OFFPEAK"))
    assert last_changes(store) == [f"{A},2023-07-01,9999-12-31,tariff assignment"]
    load(store, csv(TIMED, f"{A},E2,2023-07-01,,010,OP"))
    assert last_changes(store) == []
    load(store, csv(TIMED, f"{A},E2,2023-08-01,,010,controlled"))
    assert last_changes(store) == [f"{A},2023-08-01,9999-12-31,tariff assignment"]


def test_a_file_without_the_column_keeps_the_mark_and_an_empty_cell_clears_it(store):
    load(store, csv(TIMED, f"{A},E2,2023-07-01,,010,controlled"))
    load(store, csv(HEADER, f"{A},E2,2023-07-01,,015"))
    assert stored(store) == ["E2,2023-07-01,015,False,controlled"]
    load(store, csv(TIMED, f"{A},E2,2023-07-01,,015,"))
    assert stored(store) == ["E2,2023-07-01,015,False,"]
    load(store, csv(TIMED, f"{A},E2,2023-07-01,,none,controlled"))
    assert [row for row in stored(store) if "2023" in row] == []


def test_overlapping_rows_need_agree_only_on_the_mark(store):
    row = f"{A},E1,2023-07-01,,010"
    assert load(store, csv(TIMED, f"{row},PEAK", f"{row},OFFPEAK")) == []
    assert stored(store) == ["E1,2023-07-01,010,False,"]  # neither rate is taken
    (receipt,), _ = take(store, csv(TIMED, f"{row},PEAK", f"{row},CONTROLLED"))
    assert "has `CONTROLLED` on 2023-07-01, but `PEAK` on line 2" in str(receipt.faults[0]).replace("'", "`")
    (warning,) = load(store, csv(TIMED, f"{row},PEAK"), csv(TIMED, f"{row},CONTROLLED"))
    assert "disagrees with file1.csv:2" in warning


def test_a_reassignment_keeps_the_mark_and_a_later_mark_keeps_the_reassignment(store):
    load(store, csv("nmi,from,to,retailer", f"{A},2023-07-01,,RETA"))
    load(store, csv(TIMED, f"{A},E1,2023-07-01,,015,", f"{A},E2,2023-07-01,,015,controlled"))
    reassign(store, [Request(A, "025", date(2023, 9, 1), correction="Our error")])
    assert stored(store)[1::2] == ["E1,2023-09-01,025,True,", "E2,2023-09-01,025,True,controlled"]
    load(store, csv(TIMED, f"{A},E1,2023-07-01,,015,controlled"))
    assert stored(store)[:2] == ["E1,2023-07-01,015,False,controlled", "E1,2023-09-01,025,True,controlled"]
