import csv
import json
from pathlib import Path

from netbill.network.stores import open_store
from support.specs import PRICES, TARIFFS


def test_list_says_which_years_are_priced_and_what_a_site_must_give(netbill):
    rows = {
        (row["network"], row["code"]): row
        for row in csv.DictReader(netbill("tariffs", "list", "--format", "csv").out.splitlines())
    }
    assert [rows["evoenergy", code]["prices"] for code in ("025", "026")] == ["2023-24", "2022-23 2023-24"]
    assert (rows["energex", "8400"]["prices"], rows["energex", "8400"]["unofficial"]) == (
        "2017-18 2024-25",
        "2025-26 2026-27",
    )
    assert rows["evoenergy", "027"]["needs"] == "setting high_season_months"
    assert rows["ergon", "EC66T1"]["needs"] == "connection_units, authorised_kva"
    assert rows["ergon", "ERIBT1"]["needs"] == ""


def test_list_gives_services(netbill):
    rows = json.loads(netbill("tariffs", "list", "--services", "--network", "evoenergy", "--format", "json").out)
    assert {row["code"]: row["price"] for row in rows}["501"] == "93.09"


def test_show_draws_the_week_and_cites_each_price(netbill):
    status, out, _ = netbill("tariffs", "show", "90", "--year", "2023/24")
    assert status == 0
    assert "Mon      " + "O" * 14 + "B" * 20 + "E" * 10 + "O" * 4 in out
    assert "Sun      " + "O" * 48 in out
    assert "Network pricing proposal 2023/24, Table 4.2" in out
    assert "2022-23" not in out


def test_show_draws_seasons_and_holidays_apart(netbill):
    assert "(Jan Feb Dec, market time)" in netbill("tariffs", "show", "ertout1").out
    out = netbill("tariffs", "show", "NDTOU").out
    assert "Holiday  " + "O" * 48 in out
    assert "No 2022-23 price for fixed" in netbill("tariffs", "show", "7200").out


def test_show_gives_prices_in_their_published_units(netbill):
    rows = json.loads(netbill("tariffs", "show", "111", "--year", "2023-24", "--format", "json").out)
    assert (rows[0]["unit"], rows[0]["duos"], rows[0]["js"], rows[0]["total"]) == ("$/day", "20.99", "0.875", "21.865")


def test_show_refuses_an_unknown_code(netbill):
    status, _, err = netbill("tariffs", "show", "999", "--network", "evoenergy")
    assert (status, err) == (1, "Evoenergy has no tariff '999'; see `netbill tariffs list --network evoenergy`\n")


def test_a_store_gives_its_own_specs(netbill):
    Path("specs").mkdir()
    Path("specs/t.yaml").write_text(TARIFFS)
    Path("specs/p.yaml").write_text(PRICES)
    open_store("netbill-store", network="acme", specs=Path("specs"))
    assert [row["code"] for row in json.loads(netbill("tariffs", "list", "--format", "json").out)] == ["010", "B1"]
    assert netbill("tariffs", "check").out == "acme: 2 tariffs, 1 price year, no faults\n"


def test_show_does_not_call_a_season_that_is_yet_to_be_set_the_whole_year(netbill):
    out = netbill("tariffs", "show", "108").out
    assert "high_season_demand  (subject to high_season_months (not set), market time)" in out
    assert "all year" not in out


def test_show_asks_for_no_prices_for_a_code_without_charges(netbill):
    out = netbill("tariffs", "show", "NVGC0").out
    assert "has no charges" in out and "supply" not in out
