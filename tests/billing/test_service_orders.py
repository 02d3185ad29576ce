"""A service is paid for by the retailer who asked for it, and carries its order."""

import csv
import io
import json
from datetime import date
from pathlib import Path

import pytest

from netbill.billing.check import check
from netbill.model.errors import GateFailedError
from netbill.model.sites import site_keys
from netbill.model.tables.base import Table
from netbill.model.tables.standing import SERVICES
from netbill.network.stores import open_store
from netbill.pipeline.run import passed
from netbill.storage.parts import write_part
from support.billing import Network
from support.forgery import Forgery
from support.meter_files import flat, nem12
from support.standing import load, rows, take

A = "7001000001"
FEE = 9309  # Evoenergy's 501, re-energisation in business hours


def services(*given, header="quantity,retailer,service_order", on="2023-07-10", nmi=A):
    return "\n".join([f"nmi,date,service,{header}", *(f"{nmi},{on},501,{row}" for row in given), ""])


@pytest.fixture
def july(tmp_path, monkeypatch):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-31", 0)))
    monkeypatch.setenv("NETBILL_STORE", network.url)
    return network


def billed(network):
    found = network.lines(charge_kind="service")
    return sorted((line["kind"], line["retailer"], line["reference"] or "", line["amount"]) for line in found)


def test_the_retailer_who_asked_pays_and_sees_each_order(july, netbill):
    july.load(services("1,retb,SO-1", "1,RETB,=SO-2", "1,,"))
    july.run("2023-07")
    assert billed(july) == [("new", "RETA", "", FEE), ("new", "RETB", "=SO-2", FEE), ("new", "RETB", "SO-1", FEE)]
    (statement,) = Path(july.url, "outbox").rglob("*#RETB#*")
    records = [row for row in csv.reader(statement.read_text().splitlines()) if row[0] == "200"]
    assert sorted(row[9:12] for row in records) == [["", "'=SO-2", "501"], ["", "SO-1", "501"]]
    exported = csv.DictReader(io.StringIO(netbill("export", "lines").out))
    assert {row["service_order"] for row in exported} == {"", "SO-1", "'=SO-2"}
    explained = json.loads(netbill("explain", A, "2023-07", "--format", "json").out)
    (first,) = (row for row in explained if row["service_order"] == "SO-1")
    assert (first["history"], list(first)[-2:]) == ("service order: SO-1", ["service_order", "basis"])
    assert first["source"].count("file004.csv") == first["source"].count("file004.csv:2") == 1
    assert netbill("verify").status == 0


def test_a_victorian_statement_has_the_order_as_the_retailers_reference(tmp_path):
    (specs := tmp_path / "specs").mkdir()
    (specs / "layout.yaml").write_text("kind: tariffs\nnetwork: evoenergy\nstatement_layout: vic_sa\n")
    network = Network(tmp_path, specs=specs)
    network.site(A, "010", since="2023-08-01")  # so the service comes before the site has a retailer
    network.load(services("1,RETB,SO-1"))
    network.run("2023-07")
    (statement,) = Path(network.url, "outbox").rglob("*#RETB#*")
    (record,) = (row for row in csv.reader(statement.read_text().splitlines()) if row[0] == "600")
    assert (record[9:12], record[-3]) == (["", "SO-1", "501"], "93.09")


@pytest.mark.slow
def test_a_corrected_retailer_moves_that_order_alone_and_a_transfer_moves_none(july):
    july.load(services("1,RETB,SO-1", "1,RETB,SO-2"))
    july.run("2023-07")
    july.load(services("1,RETC,SO-2"), f"nmi,from,to,retailer\n{A},2023-07-01,,RETD\n")
    july.backfill("2023-09-05")
    corrections = [line for line in billed(july) if line[0] != "new"]
    assert corrections == [("cancel", "RETB", "SO-2", -FEE), ("rebill", "RETC", "SO-2", FEE)]


def test_an_unlisted_retailer_or_an_unknown_nmi_holds_the_site(july, netbill):
    july.load("retailer,name,abn\nRETA,A,\n", services("1,RETB,SO-1"), services("1,RETA,SO-2", nmi="7001000009"))
    july.run("2023-07")
    holds = json.loads(netbill("export", "holds", "--format", "json").out)
    assert ([row["reason"] for row in holds], july.lines()) == (["unknown_retailer", "missing_site"], [])
    july.load("retailer,name,abn\nRETB,B,\n")
    july.backfill("2023-09-05")
    assert billed(july) == [("new", "RETB", "SO-1", FEE)]


@pytest.mark.parametrize(("row", "billed_to"), [("1,RETB,SO-1", "RETA"), ("1,,SO-1", "RETB")])
def test_the_gate_stops_a_service_that_is_billed_to_another_retailer(july, row, billed_to):
    july.load(services(row))
    forged = Forgery(july.store, july.rate("2023-07"))
    forged.change("lines", A, {"charge_kind": "service"}, retailer=billed_to)
    with pytest.raises(GateFailedError, match="one_off_wrong"):
        passed(july.store, check(july.store, forged.commit()))


def test_a_service_stored_without_these_columns_bills_and_is_not_doubled_by_its_order(july, netbill):
    as_released = Table("services", "", SERVICES.columns[:-2], current="per_site")
    row = {"site": site_keys([A]), "nmi": A, "date": date(2023, 7, 10), "service": "501", "quantity": 10_000}
    part = write_part(july.store.folder, as_released, as_released.build(row | {"source": "old.csv", "source_line": 2}))
    july.store.commit(july.store.snapshot(), "load", part, conflicts=lambda _: False)
    july.run("2023-07")
    assert "old.csv:2" in netbill("explain", A, "2023-07").out
    july.load(services("1,RETB,SO-1"))
    july.backfill("2023-09-05")
    assert billed(july) == [("cancel", "RETA", "", -FEE), ("new", "RETA", "", FEE), ("rebill", "RETB", "SO-1", FEE)]


BARE = "quantity"


@pytest.mark.parametrize(
    ("first", "then", "stored", "warning"),
    [
        (["1,B,X"], services("1,B,Y"), ["10000,B,X", "10000,B,Y"], None),
        (["1,B,X", "1,B,Y"], services("0,B,X"), ["10000,B,Y"], None),
        (["1,B,007"], services("1,B,7"), ["10000,B,7"], None),
        (["1,B,X"], services("1,,X"), ["10000,,X"], None),
        (["1,B,X"], services("2,X", header="quantity,ServiceOrderID"), ["20000,B,X"], None),
        (["1,B,X", "1,B,N/A"], services("1,B,X"), ["10000,B,", "10000,B,X"], None),
        (["1,B,"], services("1,B,", "1,B,#12"), ["10000,B,", "10000,B,12"], None),
        (["2,,"], services("1,B,X", "1,C,Y"), ["10000,B,X", "10000,C,Y"], "is taken for the one at file1.csv:2"),
        (["1,,"], services("0,B,X"), [], "is taken for"),
        (["1,B,X"], services("1", header=BARE), ["10000,B,X"], "is taken for"),
        (["1,B,X", "1,B,Y"], services("2", header=BARE), ["10000,B,X", "10000,B,Y"], None),
        (["1,B,X", "1,B,Y"], services("1", header=BARE), ["10000,B,X", "10000,B,Y"], "was left out"),
        (["1,B,X", "1,B,Y"], services("0", header=BARE), [], None),
        (["1,B,X"], services("1,B,X", on="2023-07-11"), ["10000,B,X"] * 2, "on 2023-07-10 too"),
    ],
)
def test_a_later_load_corrects_a_service_or_adds_another(tmp_path, first, then, stored, warning):
    store = open_store(tmp_path / "store", network="evoenergy")
    load(store, services(*first))
    warnings = load(store, then)
    assert [row for row in rows(store, SERVICES, "quantity,retailer,service_order") if row[0] != "0"] == stored
    assert [warning in text for text in warnings] == [True] * bool(warning)
    assert take(store, then)[1] == []


def test_one_order_cannot_have_two_retailers(tmp_path):
    (receipt,), parts = take(open_store(tmp_path / "store", network="evoenergy"), services("1,B,X", "1,C,X"))
    assert (parts, "but 'B' on line 2" in str(receipt.faults[0])) == ([], True)
