import csv
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

from netbill.model.periods import day_number
from netbill.network.stores import book_of, open_store
from netbill.specs.files import bundled_files, bundled_networks, user_files
from netbill.specs.loader import load_book
from support.specs import book_with, price_of, price_text

HEADER = "network,year,tariff,charge,unit,duos,tuos,total\n"


def imported(netbill, rows, *options):
    Path("list.csv").write_text(HEADER + rows)
    return netbill("tariffs", "import", "list.csv", "--specs", "specs", "--format", "csv", *options)


def own_book(network):
    return load_book(network, (*bundled_files(network), *user_files("specs", network)))


def edit(name, change):
    rows = list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))
    for row in rows:
        change(row)
    with Path(name).open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("network", "year"), [("evoenergy", "2026-27"), ("ergon", "2026-27"), ("energex", "2024-25"), ("powercor", "2019")]
)
def test_a_year_copied_through_a_spreadsheet_keeps_every_price(netbill, network, year, suffix):
    name = f"list.{suffix}"
    assert (
        netbill("tariffs", "template", name, "--network", network, "--year", "2030-31", "--copy-from", year).status == 0
    )
    assert netbill("tariffs", "import", name, "--specs", "specs").status == 0
    book = own_book(network)

    def prices(holders, its_year):
        return {
            (p.parts, p.per, p.official, p.loss_factor) for one in holders for p in one.prices if p.year == its_year
        }

    for tariff in book.tariffs.values():
        copied = tariff.on(day_number(date(2030, 7, 1)))
        for charge in copied.charges if copied else ():
            namesakes = [one for one in tariff.charges if one.name == charge.name]
            assert prices([charge], "2030-31") == prices(namesakes, year)
    for service in book.services.values():
        assert prices([service], "2030-31") == prices([service], year)


@pytest.mark.slow
@pytest.mark.parametrize("year", ["2026-27", "2027-28"])
@pytest.mark.parametrize("network", bundled_networks())
def test_own_prices_for_todays_charges_bring_back_no_ended_code(netbill, network, year):
    """Ended codes share names with those in force, as for metering."""
    netbill("tariffs", "template", "list.csv", "--network", network, "--year", year, "--copy-from", "2026-27")
    edit("list.csv", lambda row: row.update(official="true"))
    assert netbill("tariffs", "import", "list.csv", "--specs", "specs").status == 0
    own, bundled = own_book(network), load_book(network, bundled_files(network))
    assert any(price.official for tariff in own.tariffs.values() for one in tariff.charges for price in one.prices)
    for code, tariff in bundled.tariffs.items():
        assert [one.dates for one in own.tariffs[code].versions] == [one.dates for one in tariff.versions]


def test_a_metering_column_gives_the_part_of_a_fixed_charge_that_is_acs(netbill):
    Path("list.csv").write_text(
        "Energex 2027-28,,,\nCode,Daily charge $/day,Metering $/day,Volume c/kWh\n8400,0.9,0.13,9\n8500,1.1,0.13,10\n"
    )
    assert netbill("tariffs", "import", "list.csv", "--specs", "specs").status == 0
    day = day_number(date(2027, 7, 1))
    fixed = next(one for one in own_book("energex").tariffs["8500"].on(day).charges if one.name == "fixed")
    # $0.13 of the $1.10 is ACS, and $0.97 unsplit.
    assert (fixed.price_on(day).parts, fixed.price_on(day).official) == ((0, 0, 0, 13_000_000, 97_000_000), True)


@pytest.mark.parametrize("network", bundled_networks())
def test_an_untouched_template_changes_nothing(netbill, network):
    Path("list.csv").write_text(netbill("tariffs", "template", "--network", network).out)
    status, _, err = netbill("tariffs", "import", "list.csv", "--specs", "specs")
    assert (status, list(Path("specs").glob("*"))) == (0, [])
    assert "0 prices new or changed" in err


def test_a_new_years_template_is_blank_beside_last_years_prices(netbill):
    out = netbill("tariffs", "template", "--network", "evoenergy", "--year", "2027/28", "--tariff", "26").out
    rows = [
        (row["from"], row["tariff"], row["charge"], row["total"], row["previous"])
        for row in csv.DictReader(out.splitlines())
    ]
    assert rows == [
        ("2027-07-01", "025", "fixed", "", "39.391"),
        ("2027-07-01", "025", "energy", "", "6.374"),
        ("2027-07-01", "025", "demand", "", "18.879"),
    ]


def test_import_shows_each_change_in_the_new_unit(netbill):
    status, out, err = imported(
        netbill, "evoenergy,2027-28,10,energy,cents/kWh,10,2,\nevoenergy,2027-28,010,fixed,$/day,,,0.4\n"
    )
    changes = [
        (row["tariff"], row["previous"], row["new"], row["change"], row["percent"])
        for row in csv.DictReader(out.splitlines())
    ]
    # 12 / 11.783 = 1.0184; 0.4 / 0.39331 = 1.0170
    assert (status, changes) == (
        0,
        [("010", "11.783", "12", "0.217", "1.8"), ("010", "0.39331", "0.4", "0.00669", "1.7")],
    )
    assert "sites on 010 will be held on days with no price for metering" in err
    assert price_of(own_book("evoenergy").tariffs["011"].versions[-1], "energy", "2027-07-01").source == "list.csv"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("evoenergy,2023-24,010,fixed,$/day,,,29.111", "29.111 $/day is 100 times the 29.111 c/day of 2023-24"),
        ("evoenergy,2023-24,010,energy,c/kWh,,,0.06446", "0.06446 c/kWh is 1/100 of the 6.446 c/kWh"),
        ("evoenergy,2023-24,010,energy,c/kWh,4.2,0.0161,", "tuos 0.0161 c/kWh is 1/100 of the 1.610 c/kWh"),
        ("ergon,2017-18,ICC,energy,$/kWh,,,9.6", "9.6 $/kWh is far outside the usual range"),
    ],
)
def test_cents_for_dollars_is_refused_unless_forced(netbill, row, cause):
    status, out, err = imported(netbill, row)
    assert (status, Path("specs").exists()) == (1, False)
    assert "cents or dollars?" in out
    assert re.search(rf"list\.csv:2: \S+ {re.escape(cause)}", err)
    assert imported(netbill, row, "--force").status == 0
    assert len(list(Path("specs").iterdir())) == 1


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("evoenergy,2024-25,010,fixed,c/day,20,5,30", "the parts add up to 25, not the total of 30"),
        ("evoenergy,2024-25,010,fixed,c/kWh,,,30", "010.fixed cannot be priced in c/kWh"),
        ("evoenergy,2024-25,010,fixed,pence,,,30", "column `unit`: 'pence' is not a known unit"),
        ("evoenergy,2024-25,010,fixed,c/day,,,POA", "column `total`: 'POA' is not a number"),
        ("evoenergy,2024-25,999,fixed,c/day,,,30", "column `tariff`: unknown tariff 999"),
        ("evoenergy,2024-25,services,1,$/each,,,30", "column `charge`: services has no charge 1"),
        ("evoenergy,2024-25,010,energy,c/kWh,,,8", "010.energy already has a price for 2024-07-01 at list.csv:2"),
        (
            "evoenergy,2024-26,010,fixed,c/day,,,30",
            "column `year`: '2024-26' is not a price year; did you mean 2024-25?",
        ),
        ("evoenergy,2024,010,fixed,c/day,,,30", "2024 (2024-01-01 to 2024-12-31) clashes with 2023-24"),
        ("ergon,2024-25,010,fixed,c/day,,,30", "this row is for 'ergon', not evoenergy"),
    ],
)
def test_a_faulty_row_is_named_and_nothing_is_written(netbill, row, cause):
    status, _, err = imported(netbill, f"evoenergy,2024-25,010,energy,c/kWh,,,7\n{row}\n")
    assert (status, Path("specs").exists()) == (1, False)
    assert f"list.csv:3: {cause}" in err


def test_a_list_in_another_dialect_is_read_and_a_stray_column_is_named(netbill):
    rows = "Tariff;Charge;Unit;From;DUOS;Scheme\n60;energy;c/kWh;1/07/2024;1,75;0,2\n"
    Path("list.csv").write_text(rows, "utf-16")
    options = ("--specs", "specs", "--network", "evoenergy", "--year", "2024-25")
    status, _, err = netbill("tariffs", "import", "list.csv", *options)
    assert status == 0
    assert "list.csv:1: the figures in column 'Scheme' are not read" in err
    assert price_of(own_book("evoenergy").tariffs["060"], "energy", "2024-07-01").rate == 1_750_000


def test_a_second_import_keeps_the_first_and_can_undo_it(netbill):
    imported(netbill, "evoenergy,2023-24,010,energy,c/kWh,,,7\nevoenergy,2023-24,060,energy,c/kWh,,,2\n")
    assert imported(netbill, "evoenergy,2023-24,010,energy,c/kWh,,,6.446\n").status == 0
    book = own_book("evoenergy")
    assert [price_of(book.tariffs[code], "energy", "2023-07-01").rate for code in ("010", "060")] == [
        6_446_000,
        2_000_000,
    ]


def test_an_edited_figure_no_longer_cites_the_distributors_table(netbill):
    netbill("tariffs", "template", "list.csv", "--network", "evoenergy", "--tariff", "060", "--year", "2023-24")
    edit("list.csv", lambda row: row.update(duos="0.3", total=""))
    netbill("tariffs", "import", "list.csv", "--specs", "specs", "--source", "Letter of 3 May")
    price = price_of(own_book("evoenergy").tariffs["060"], "energy", "2023-07-01")
    assert (price.rate, price.source) == (300_000 + 702_000 + 776_000, "Letter of 3 May")


def test_a_sites_own_prices_go_in_the_same_way(netbill):
    netbill("tariffs", "template", "site.csv", "--network", "ergon", "--tariff", "icc", "--nmi", "3050000001")
    edit("site.csv", lambda row: row.update(total="2"))
    assert netbill("tariffs", "import", "site.csv", "--specs", "specs").status == 0
    book = own_book("ergon")
    site = book.site_tariffs["ICC", "3050000001"]
    assert all(charge.prices for charge in site.charges)
    assert not any(charge.prices for charge in book.tariffs["ICC"].charges)
    assert price_of(site, "common_service", "2027-01-01").parts == (0, 200_000_000, 0, 0, 0)


def test_import_can_put_prices_in_force_in_a_store(netbill):
    open_store("store", network="evoenergy")
    row = "evoenergy,2027-28,060,energy,c/kWh,,,2\n"
    assert imported(netbill, row, "--store", "store", "--dry-run").status == 0
    assert "2027-28" not in book_of(open_store("store", writing=False).snapshot()).price_years
    assert imported(netbill, row, "--store", "store").status == 0
    book = book_of(open_store("store", writing=False).snapshot())
    assert price_of(book.tariffs["060"], "energy", "2027-07-01").rate == 2_000_000


def test_a_workbook_keeps_text_as_text_and_is_not_overwritten(netbill):
    Path("specs").mkdir()
    own = price_text("evoenergy", "2027-28", "{060: {energy: {unit: c/kWh, total: -1.5}}}").replace("A letter", "=1+1")
    Path("specs/own.yaml").write_text(own)
    command = ("tariffs", "template", "list.xlsx", "--specs", "specs", "--tariff", "060")
    assert [netbill(*command).status, netbill(*command).status] == [0, 1]
    names, row = openpyxl.load_workbook("list.xlsx").active.iter_rows()
    cells = {name.value: (cell.value, cell.data_type) for name, cell in zip(names, row, strict=True)}
    assert [cells[name] for name in ("tariff", "source", "total")] == [("060", "s"), ("=1+1", "s"), (-1.5, "n")]


def test_the_manuals_specs_load():
    manual = (Path(__file__).parents[2] / "docs" / "tariffs.md").read_text()
    book = book_with("acme", *re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL))
    assert list(book.tariffs) == ["NLV", "NLVM", "SLV", "SLVM", "TOU"]
    assert book.tariffs["SLVM"].charges[1].floor == Decimal(100)


def test_the_manual_lists_every_setting():
    docs = Path(__file__).parents[2] / "docs"
    for network in bundled_networks():
        manual = "".join(page.read_text() for page in (docs / "assumptions.md", *docs.glob(f"networks/{network}.md")))
        assert [name for name in book_with(network).settings if f"`{name}`" not in manual] == []


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("evoenergy,2023-24,011,fixed,$/day,,,29.111", "100 times the 29.111 c/day"),
        ("ergon,2017-18,ERIBT1,fixed,$/day,,,135.4", "100 times the 1.354 $/day"),  # DUOS 1.250 + TUOS 0.104
    ],
)
def test_a_codes_own_price_is_compared_with_the_shared_one_that_it_replaces(netbill, row, cause):
    status, _, err = imported(netbill, row)
    assert (status, cause in err) == (1, True)


def test_a_rebate_that_loses_its_sign_and_a_price_that_loses_its_parts_are_warned_about(netbill):
    rows = (
        "027,critical_peak_rebate,c/kWh,195,,",
        "060,energy,c/kWh,,,2",
        "MP1,daily,c/day,,,5",  # metering, however it is written
        "services,501,$/each,,,95",
    )
    status, _, err = imported(netbill, "".join(f"evoenergy,2023-24,{row}\n" for row in rows))
    assert status == 0
    assert "list.csv:2: 027.critical_peak_rebate was -195.647 and changes sign" in err
    assert "list.csv:3: 060.energy: a total alone is billed as unsplit" in err
