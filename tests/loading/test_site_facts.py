"""Sites files that give one fact, rows that end what they said, and tables of loss factors."""

import pytest

from netbill.model.tables.standing import ASSIGNMENTS, LOSS_FACTORS, SITES
from netbill.network.stores import open_store
from support.meter_files import csv
from support.standing import last_changes, load, rows, take

A, B = "7001000001", "7001000002"
RETAILER = csv("nmi,from,to,retailer", f"{A},2023-07-01,,RETA")


@pytest.fixture
def store(tmp_path):
    return open_store(tmp_path / "store", network="ergon")


@pytest.mark.parametrize("step", [1, -1])
def test_each_fact_may_come_in_its_own_file_in_any_order(store, step):
    status = csv("NMI,StartDate,EndDate,NMIStatusCode", f"{A},2023-07-11,,D")
    for text in [csv("nmi,from,to,provider", f"{A},2020-01-01,,MDP1"), status, RETAILER][::step]:
        load(store, text)
    assert rows(store, SITES, "from,retailer,status,provider") == ["2023-07-01,RETA,A,MDP1", "2023-07-11,RETA,D,MDP1"]


def test_a_value_alone_makes_no_site(store):
    (warning,) = load(store, RETAILER, csv("nmi,from,to,dlf", f"{A},2023-07-01,,1.05", f"{B},2023-07-01,,1.05"))
    assert warning.startswith(f"file2.csv:3: {B} has no retailer or status yet")
    assert rows(store, SITES, "nmi,dlf") == [f"{A},1.05"]


@pytest.mark.parametrize("other", ["suffix", "kWh", "SerialNumber"])
def test_the_status_of_something_else_is_not_the_sites(store, other):
    (receipt,), _ = take(store, csv(f"nmi,from,to,status,{other}", f"{A},2023-07-11,,D,11"))
    assert receipt.faults
    assert rows(store, SITES, "nmi") == []


def test_a_new_billed_to_marks_every_day_of_the_site(store):
    load(store, RETAILER)
    load(store, csv("nmi,from,to,billed_to", f"{A},2023-11-01,,1/9/2023"))
    assert f"{A},1970-01-01,9999-12-31,site details" in last_changes(store)


@pytest.mark.parametrize(("column", "ended"), [("register_status", "R"), ("MaintActFlg", "I")])
def test_a_removed_or_superseded_row_ends_a_channel_where_no_other_row_has_it(store, column, ended):
    load(store, csv("nmi,suffix,from,to,tariff", *(f"{A},{suffix},2023-07-01,,ERIBT1" for suffix in ("E1", "E2"))))
    gone = [f"{A},{suffix},2023-07-11,,ERIBT1,{ended}" for suffix in ("E1", "E2")]
    live = f"{A},E1,2023-07-11,,ERIBT1,{'C' if ended == 'R' else 'A'}"
    load(store, csv(f"nmi,suffix,from,to,tariff,{column}", *gone, live))
    assert rows(store, ASSIGNMENTS, "suffix,to") == ["E1,9999-12-31", "E2,2023-07-10"]


def test_a_superseded_row_of_a_joined_extract_ends_the_site(store):
    load(store, RETAILER)
    extract = [f"{A},2023-07-01,,RETA,A,I", f"{A},2023-07-01,2023-07-10,RETA,A,A"]
    load(store, csv("NMI,FromDate,ToDate,FRMP,NMIStatusCode,MaintActFlg", *extract))
    assert rows(store, SITES, "from,to") == ["2023-07-01,2023-07-10"]


def test_a_loss_factor_marks_the_days_of_the_sites_with_its_code(store):
    load(store, csv("nmi,from,to,retailer,dlf_code", f"{A},2023-07-11,,RETA,gell", f"{B},2023-07-01,,RETA,GWLL"))
    load(store, csv("code,from,to,dlf", "GELL,2022-07-01,,1.07", "GWLL,2022-07-01,,1.2"))
    load(store, csv("Code;From;To;DLF", "gell;1/7/2023;30/6/2024;1,075", "GWLL;1/7/2023;;1,2"))
    assert last_changes(store) == [f"{A},2023-07-11,2024-06-30,loss factor"]
    assert rows(store, LOSS_FACTORS, "code,from,dlf") == [
        *("GELL,2022-07-01,1.07", "GELL,2023-07-01,1.075", "GELL,2024-07-01,1.07"),
        *("GWLL,2022-07-01,1.2", "GWLL,2023-07-01,1.2"),
    ]


def test_loss_factors_that_overlap_and_disagree_are_refused(store):
    (receipt,), _ = take(store, csv("code,from,to,dlf", "GELL,2022-07-01,,1.07", "GELL,2023-07-01,,1.08"))
    assert str(receipt.faults[0]).startswith("file1.csv:3: column `dlf`: GELL has '1.08' on 2023-07-01")
