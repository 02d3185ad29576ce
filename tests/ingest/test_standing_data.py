"""Standing data laid over what the store holds."""

from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netbill.model.tables.standing import ASSIGNMENTS, DEMAND_HISTORY, EVENTS, RETAILERS, SERVICES, SITES
from netbill.network.stores import open_store
from support.meter_files import csv
from support.standing import last_changes, load, rows, take, workbook

A, B = "7001000001", "7001000002"
SITE, ASSIGNED, EVENT, SERVICE = (
    "nmi,from,to,retailer",
    "nmi,suffix,from,to,tariff",
    "nmi,event,start,end",
    "nmi,date,service,quantity",
)
EVERY_KIND = {
    "sites": csv(SITE, f"{A},2023-07-01,,RETA"),
    "assignments": csv(ASSIGNED, f"{A},E1,2023-07-01,,010"),
    "retailers": csv("retailer,name,abn", "RETA,Alpha Energy,51824753556"),
    "demand history": csv("nmi,month,kva", f"{A},2023-06,120.5"),
    "events": csv(EVENT, ",critical_peak_rebate,2023-07-20 17:00,2023-07-20 19:00"),
    "services": csv(SERVICE, f"{A},2023-07-04,501,1"),
}


@pytest.fixture
def store(tmp_path):
    return open_store(tmp_path / "store", network="evoenergy")


def test_each_kind_is_told_by_its_content_and_a_repeat_writes_nothing(store):
    receipts, _ = take(store, *EVERY_KIND.values())
    assert [(receipt.kind, receipt.rows, receipt.faults) for receipt in receipts] == [(k, 1, ()) for k in EVERY_KIND]
    assert take(store, *EVERY_KIND.values())[1] == []


def test_one_workbook_may_hold_every_kind_and_notes(store):
    sheets = {kind: [line.split(",") for line in text.splitlines()] for kind, text in EVERY_KIND.items()}
    (warning,) = load(store, workbook(Notes=[["Exported on Monday"]], **sheets))
    assert "[Notes]" in warning
    assert take(store, *EVERY_KIND.values())[1] == []


def test_a_later_load_overrides_its_dates_and_keeps_the_columns_that_it_lacks(store):
    load(store, csv(f"{SITE},status,dlf", f"{A},2023-07-01,,RETA,D,1.04", f"{B},2023-07-01,,RETA,A,1.05"))
    earlier = store.snapshot()
    load(store, csv(SITE, f"{A},2023-08-01,2023-08-10,RETB", f"{B},2023-07-01,,RETA"))
    assert rows(store, SITES, "nmi,from,to,retailer,status,dlf") == [
        f"{A},2023-07-01,2023-07-31,RETA,D,1.04",
        f"{A},2023-08-01,2023-08-10,RETB,D,1.04",
        f"{A},2023-08-11,9999-12-31,RETA,D,1.04",
        f"{B},2023-07-01,9999-12-31,RETA,A,1.05",
    ]
    assert last_changes(store) == [f"{A},2023-08-01,2023-08-10,retailer transfer"]
    assert earlier.read(SITES)["retailer"].to_pylist() == ["RETA", "RETA"]


def test_an_empty_cell_clears_a_value(store):
    load(store, csv(f"{SITE},dlf", f"{A},2023-07-01,,RETA,1.04"), csv(f"{SITE},dlf", f"{A},2023-09-01,,RETA,"))
    assert rows(store, SITES, "from,dlf") == ["2023-07-01,1.04", "2023-09-01,"]


def test_what_cannot_change_a_bill_is_not_a_change(store):
    load(store, csv(f"{SITE},dlf,feeder", f"{A},2023-07-01,,RETA,1.04,north"))
    load(
        store, csv(f"{SITE},dlf,feeder", f"{A},2023-07-01,2023-07-31,reta,1.0400,south", f"{A},2023-08-01,,RETA,1.04,")
    )
    assert last_changes(store) == []


def test_tariff_none_ends_a_channel_and_quantity_0_withdraws_a_service(store):
    load(store, EVERY_KIND["assignments"], EVERY_KIND["services"])
    load(store, csv(ASSIGNED, f"{A},E1,2023-09-01,,none"), csv(SERVICE, f"{A},2023-07-04,501,0"))
    assert rows(store, ASSIGNMENTS, "from,to") == ["2023-07-01,2023-08-31"]
    assert rows(store, SERVICES, "date,quantity") == ["9999-12-31,0"]  # a mark that no month will meet
    assert last_changes(store) == [f"{A},2023-07-04,2023-07-04,service", f"{A},2023-09-01,9999-12-31,tariff assignment"]


def test_history_and_retailers_are_replaced_by_key(store):
    load(store, EVERY_KIND["retailers"], csv("nmi,month,kva", f"{A},2023-05,100", f"{A},2023-06,120"))
    load(store, csv("retailer,name,abn", "RETB,Beta,53 004 085 616"), csv("nmi,month,kva", f"{A},Jun-23,90.5"))
    assert rows(store, RETAILERS, "retailer,abn") == ["RETA,51824753556", "RETB,53004085616"]
    assert rows(store, DEMAND_HISTORY, "month,kva") == ["2023-05,1000000", "2023-06,905000"]
    assert last_changes(store) == [f"{A},2023-06-01,2023-06-30,demand history"]


def test_an_event_is_replaced_on_its_day_or_withdrawn(store):
    load(store, EVERY_KIND["events"], csv(EVENT, f"{A},demand_reset,2023-08-01 00:00,"))
    load(store, csv(EVENT, ",critical_peak_rebate,2023-07-20 18:00,2023-07-20 20:00"))
    assert rows(store, EVENTS, "nmi,start") == [",2023-07-20 18:00:00", f"{A},2023-08-01 00:00:00"]
    assert last_changes(store) == [",2023-07-20,2023-07-20,event"]
    load(store, csv(f"{EVENT},withdrawn", f"{A},demand_reset,2023-08-01 00:00,,true"))
    assert rows(store, EVENTS, "event") == ["critical_peak_rebate"]


def test_a_faulty_file_is_set_aside_whole_and_stops_no_other(store):
    receipts, _ = take(store, csv(SITE, f"{B},2023-07-01,,RETA", f"{A},never,,RETA"), EVERY_KIND["sites"], "a,b\n1,2\n")
    assert [bool(receipt.faults) for receipt in receipts] == [True, False, True]
    assert rows(store, SITES, "nmi") == [A]


RIVALS = {
    "sites": ("RETA", "RETB"),
    "assignments": (",010", ",015"),
    "retailers": ("Alpha", "Beta"),
    "demand history": ("120.5", "121"),
    "events": ("19:00", "18:00"),
    "services": ("501,1", "501,2"),
}


@pytest.mark.parametrize("kind", RIVALS)
def test_sheets_that_disagree_are_refused_and_files_that_disagree_are_named(store, kind):
    texts = EVERY_KIND[kind], EVERY_KIND[kind].replace(*RIVALS[kind])
    old, new = ([line.split(",") for line in text.splitlines()] for text in texts)
    (receipt,), parts = take(store, workbook(Old=old, Copy=old, New=new))
    assert [str(fault)[:41] for fault in receipt.faults] == ["file1.csv[New]:2: disagrees with file1.cs"]
    assert parts == []
    (warning,) = load(store, *texts)
    assert warning.startswith("file2.csv:2: disagrees with file1.csv:2 in the same load")


def test_files_of_a_load_may_give_different_columns_or_days(store):
    more = csv(f"{SITE},dlf", f"{A},2023-08-01,,RETA,1.04"), csv(SITE, f"{A},2023-01-01,2023-06-30,RETB")
    assert load(store, EVERY_KIND["sites"], *more) == []


def test_an_extra_column_may_have_the_name_of_one_in_meter_data(store):
    load(store, csv(f"{SITE},values", f"{A},2023-07-01,,RETA,none"))
    assert rows(store, SITES, "nmi,values") == [f"{A},none"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (csv(ASSIGNED, f"{A},E1,2023-07-01,,999"), "is not a tariff of evoenergy"),
        (csv(ASSIGNED, f"{A},B1,2023-07-01,,010"), "is not a consumption channel"),
        (csv(f"{SITE},authorised_kvaa", f"{A},2023-07-01,,RETA,5"), "is not read as `authorised_kva`"),
        (csv(f"{SITE},Connection status", f"{A},2023-07-01,,RETA,D"), "is not read as `status`"),
        (csv(SITE, "NGGG00002,2023-07-01,,RETA"), "cut short"),
        (csv(SITE, f"{A},7/1/2023,,RETA"), "read day first"),
        (csv(SITE, "700100000,2023-07-01,,RETA"), "lost a leading zero"),
        (csv(SERVICE, f"{A},2023-07-04,501,1", f"{A},2023-07-04,501,1"), "counts once"),
        (csv("retailer,name,abn", "RETA,Alpha,51824753557"), "fails the ABN check"),
    ],
)
def test_what_is_odd_but_usable_loads_with_a_warning(store, text, warning):
    (given_,) = load(store, text)
    assert warning in given_


_START = date(2023, 7, 1)
_ROW = st.tuples(
    st.sampled_from([A, B]),
    st.integers(0, 9),
    st.integers(0, 9),
    st.sampled_from("PQ"),
    st.sampled_from(["1.1", "1.2", ""]),
)


def _each_day(nmi, first, last):
    first, last = (date.fromisoformat(str(day)) for day in (first, last))
    return [(nmi, n) for n in range((first - _START).days, (last - _START).days + 1)]


def _gaps(model):
    """The days with no row, between two of a site's that have one."""
    between = {(nmi, day) for nmi, low in model for other, high in model if other == nmi for day in range(low, high)}
    return between - model.keys()


@pytest.mark.slow
@settings(max_examples=30)
@given(st.lists(st.tuples(st.booleans(), st.lists(_ROW, min_size=1, max_size=4)), min_size=1, max_size=4))
def test_any_run_of_loads_equals_a_day_by_day_model(tmp_path_factory, loads):
    store, model = open_store(tmp_path_factory.mktemp("store"), network="powercor"), {}
    for has_dlf, given_rows in loads:
        lines, said, before = [], {}, dict(model)
        for nmi, one, other, retailer, dlf in given_rows:
            first, last = (_START + timedelta(n) for n in sorted((one, other)))
            lines.append([nmi, first, last, retailer, *[dlf] * has_dlf])
            for key in _each_day(nmi, first, last):
                said.setdefault(key, set()).add((retailer, dlf if has_dlf else model.get(key, ("", ""))[1]))
        (receipt,), _ = take(store, csv(SITE + ",dlf" * has_dlf, *lines))
        assert bool(receipt.faults) == any(len(values) > 1 for values in said.values())
        if not receipt.faults:
            model |= {key: values.pop() for key, values in said.items()}
        stored = [row.split(",") for row in rows(store, SITES, "nmi,from,to,retailer,dlf")]
        assert sorted((key, tuple(row[3:])) for row in stored for key in _each_day(*row[:3])) == sorted(model.items())
        changed = {key for change in last_changes(store) for key in _each_day(*change.split(",")[:3])}
        assert changed == {key for key in model if model[key] != before.get(key)} | (_gaps(model) - _gaps(before))
