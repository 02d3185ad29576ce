"""`tariffs import` of a sheet under the distributor's own headings."""

import csv
import re
import shlex
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
import yaml

from netbill.network.tariff_books import one_shelf
from netbill.pricing.price_headings import read_heading
from netbill.pricing.price_own_sheet import read_own_sheet
from netbill.pricing.price_rows import published_prices
from netbill.specs.files import bundled_networks

TARIFFS = """\
kind: tariffs
network: acme
name: Acme
windows:
  peak: [{hours: 16:00-21:00}]
  off_peak: {outside: [peak]}
tariffs:
  - code: "{code}"
    name: Flat
    class: Residential
    customer_class: small
    for: [[{code: "010"}, {code: "011"}]]
    priced_as: "010"
    charges: {fixed: {kind: fixed, label: Network access}, energy: {kind: energy}}
  - {code: "060", name: Hot water, class: Residential, customer_class: small, charges: {energy: {kind: energy}}}
  - code: TOU
    name: Time of use
    class: Residential
    customer_class: small
    charges:
      fixed: {kind: fixed}
      metering: {kind: fixed, price: {acs: TOU.metering}}
      peak_energy: {kind: energy, window: peak}
      off_peak_energy: {kind: energy, window: off_peak}
      export_charge: {kind: export, window: off_peak}
      export_reward: {kind: export, window: peak}
  - code: DEM
    name: Demand
    class: Business
    customer_class: small
    charges: {energy: {kind: energy}, peak_demand: {kind: demand, measure: kW, window: peak}}
  - code: BIG
    name: Large
    class: Business
    customer_class: large
    charges:
      energy: {kind: energy}
      summer_demand: {kind: demand, measure: kVA, months: 12 1 2}
      rolling_demand: {kind: capacity, measure: kVA, look_back: 12}
"""
PRICES = """\
kind: prices
network: acme
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: Last year
    prices:
      "010": {fixed: {unit: c/day, duos: 28, js: 2}, energy: {unit: c/kWh, duos: 5, tuos: 2}}
      "060": {energy: {unit: c/kWh, total: 2}}
      DEM: {energy: {unit: c/kWh, total: 3}, peak_demand: {unit: $/kW/month, total: 10}}
      TOU: {peak_energy: {unit: c/kWh, total: 18}, export_reward: {unit: c/kWh, total: -2}}
"""
FLAT = {"010.fixed": "c/day 31", "010.energy": "c/kWh 7.5"}


@pytest.fixture
def take(netbill):
    """Import a sheet for Acme. Return the result, and the prices then in the year's file."""
    Path("specs").mkdir()
    Path("specs/tariffs.yaml").write_text(TARIFFS)
    Path("specs/prices.yaml").write_text(PRICES)

    def run(sheet, *options, year="2027-28"):
        name = "sheet.csv" if isinstance(sheet, str) else "sheet.xlsx"
        Path(name).write_text(sheet) if isinstance(sheet, str) else sheet.save(name)
        done = netbill("tariffs", "import", name, "--specs", "specs", *(("--year", year) if year else ()), *options)
        return done, written(f"specs/acme-prices-{year or '2027-28'}.yaml")

    return run


def written(name):
    lists = yaml.load(Path(name).read_text(), yaml.BaseLoader)["lists"] if Path(name).exists() else []
    return {
        f"{code}.{charge}": " ".join(
            text if key in ("unit", "total") else f"{key}={text}" for key, text in price.items()
        )
        for one in lists
        for code, prices in one["prices"].items()
        for charge, price in prices.items()
    }


def workbook(*merges, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cells in merges:
        book.worksheets[0].merge_cells(cells)
    return book


def test_a_sheet_as_it_is_published_is_read_and_its_matches_are_shown(take):
    done, prices = take(
        "Acme network prices 2027/28,,,,,,,,\n"
        "All prices exclude GST,,,,,,,,\n"
        ",,,,,,,,\n"
        "Class,Name,Code,Supply charge,Usage,,,Demand,Feed-in\n"
        ",,,,Anytime,Peak,Off-peak,,Reward\n"
        ",,,cents/day,c/kWh,c/kWh,c/kWh,$/kW,c/kWh\n"
        "Residential,,,,,,,,\n"
        'Res,Flat,"10, 11",31,7.5,-,-,,\n'
        "Res,Time of use,tou*,40,0,19.25*,4,n/a,2.5\n"
        "Business,,,,,,,,\n"
        "Bus,11kV demand,DEM,,3.1,,,$10.50,\n"
        "Bus,Large,BIG,,POA,,,,\n"
        "* On weekdays,,,,,,,,\n",
        "--match",
        "Feed-in / Reward=export_reward",
        year=None,
    )
    assert prices == FLAT | {
        "TOU.fixed": "c/day 40",
        "TOU.peak_energy": "c/kWh 19.25",
        "TOU.off_peak_energy": "c/kWh 4",
        "TOU.export_reward": "c/kWh -2.5",
        "DEM.energy": "c/kWh 3.1",
        "DEM.peak_demand": "$/kW/month 10.50",
    }
    shown = [re.split("  +", line) for line in done.out.splitlines()]
    assert ["Demand / $/kW", "peak_demand", "$/kW/month", "part of label; previous unit", "DEM"] in shown
    assert ["Usage / Anytime / c/kWh", "left out: it says POA", "BIG"] in shown
    assert ["Usage / Anytime / c/kWh", "left out: zero, and not the name of a charge", "TOU"] in shown
    assert "--match; a credit, so made negative" in done.out


@pytest.mark.parametrize(
    "sheet",
    [
        "Tariff,Fixed,Energy\n010,31,7.5\n",
        "NTC;Access (¢ per day);Unit rate (c/kWh)\n10;31;7,5\n",
        'Code\t"Daily\ncharge"\tFlat rate\n010/011\t31c\t7.5 c/kWh\n',
        "Tariff,Fixed,Energy\nFlat (010 & 011),31,7.5\n",
        "Tariff,Fixed,Energy\n010 Flat,31,7.5\n",
        "No.,Code,Fixed,Energy,Customers,Change %\n,10,31,7.5,11,3%\n",
        "Name,Code,Fixed,Energy\n5000,010,31,7.5\n",
        "Version,3\nCode,Fixed,Energy\n010,31,7.5\n",
        "Code,Fixed,,Energy,\n,Excl. GST,Incl. GST,Excl. GST,Incl. GST\n010,31,34.1,7.5,8.25\n",
        "Code,2026-27,,2027-28,\n,Fixed,Energy,Fixed,Energy\n010,30,7,31,7.5\n",
        "Year,Code,Fixed,Energy\n2026-27,010,30,7\n2027-28,010,31,7.5\n",
        "Code,Fixed\n010,31\n\nCode,Energy\n010,7.5\n",
        "Without GST (ex GST)\nCode,Fixed,Energy\n010,31,7.5\nIncluding GST\nCode,Fixed,Energy\n010,34.1,8.25\n",
        "Description,Units,Price\n010 Flat,,\nNetwork access charge,cents/day,31\nEnergy at any time,cents/kWh,7.5\n",
        workbook("A1:C1", "A2:A3", "B2:C2", P=[["Prices"], ["Code", "NUOS"], [None, "Fixed", "Energy"], [10, 31, 7.5]]),
        workbook(Cover=[["Approved on", "1/5/2027"]], Prices=[["Code", "Fixed", "Energy"], [10.0, 31, 7.5]]),
    ],
)
def test_the_same_prices_come_from_any_layout(take, sheet):
    done, prices = take(sheet)
    assert (done.status, prices) == (0, FLAT), done.err


HEAD = ["Code", "Fixed", "Energy"]


@pytest.mark.parametrize(
    "sheet",
    [
        "Code,DUOS,,TUOS,,JS,,NUOS,\n,Fixed,Energy,Fixed,Energy,Fixed,Energy,Fixed,Energy\n010,32,5,-,2.5,(1),,31,7.5\n",
        "Code,Fixed,,,Energy,\n,DUOS,TUOS,JSA,Distribution,DPPC\n010,32,,-1,5,2.5\n",
        "Code,Fixed,Energy\nDUOS,,\n010,32,5\nTUOS,,\n010,,2.5\nJurisdictional schemes,,\n010,\u22121,\n",
        workbook(
            DUOS=[HEAD, [10, 32, 5]], TUOS=[HEAD, [10, None, 2.5]], JS=[HEAD, [10, -1]], NUOS=[HEAD, [10, 31, 7.5]]
        ),
    ],
)
def test_parts_come_from_groups_sections_or_sheets(take, sheet):
    done, prices = take(sheet)
    assert prices == {"010.fixed": "c/day duos=32 js=-1 31", "010.energy": "c/kWh duos=5 tuos=2.5 7.5"}, done.err


@pytest.mark.parametrize(
    ("sheet", "fault"),
    [
        (
            "Code,Energy\nTOU,9\n",
            ':2: "Energy" on TOU may be peak_energy or off_peak_energy; answer --match "Energy=CHARGE"',
        ),
        ("Code,Demand\nBIG,9\n", '"Demand" on BIG may be summer_demand or rolling_demand'),
        ("Code,Export\nTOU,(2)\n", '"Export" on TOU may be export_charge or export_reward'),
        ("Code,Peak\nDEM,9\n", '"Peak" on DEM is not the label of a charge'),
        ("Code,Off-peak\n060,2\n", '"Off-peak" on 060 is not the label of a charge (it could be energy)'),
        ("Code,Peak demand $/kVA/month\nDEM,9\n", "is the label of peak_demand, but that is priced by kW"),
        ("Code,Energy $/MWh\n010,75\n", "has a unit or part that fits none of its charges"),
        ("Code,Fixed $/quarter\n010,28\n", "is in a unit that it cannot have"),
        ("Code,Rolling demand\nBIG,9\n", "lacks a whole unit, and no earlier price gives one"),
        ("Code,Energy\n010/099,7\n", ":2: '099' is no tariff of Acme"),
        ("Code,Energy\n010,7\n,8\n", ":3: this row has figures but no tariff code"),
        ("Code,Energy\n010,7\n010,8\n", ":3: 010.energy is given twice"),
        ("Code,Energy,\n010,7,8\n", ":2: '8' in column C has no heading"),
        ("Code,Fixed,Energy\n060,,2\n010,011,31,\n", ":3: 4 fields where the headings have 3"),
        ("Code,Energy\n010,7.5.1\n", "'7.5.1' is not a number"),
        ("Code,Energy\n060,2\n010,see note\n", "'see note'"),
        ("Code,Energy\n010,#REF!\n", "'#REF!' is not a number"),
        ("Code,Energy c/kWh\n010,$7.50\n", "is not in the unit of"),
        ("Code,Energy\n010,0.075\n", "are cents and dollars mixed up?"),
        ("Code,Energy\n010,0\n", "010.energy was 7 and is now zero"),
        ("Code,Demand $/kW/year\nDEM,10.5\n", "is the period right?"),
        ("DUOS prices\nCode,Energy\n010,5\n", "the sheet has no TUOS for 010"),
        ("Code,DUOS energy,TUOS energy,NUOS energy\n010,5,2,7.5\n", "duos + tuos is 7, not the total of 7.5"),
        ("Code,Energy\n010,8.25\n\nNote: prices include GST\n", "include GST; give prices without GST"),
        ("Code,Energy,Energy incl GST\n010,7.51,7.51\n", "is not 7.51 with GST"),
        ("Code,NMI,Energy\n010,QB01234567,7\n", "prices for one site or part of a year go in `tariffs template`"),
        ("Old code,New code,Energy\n010,060,2\n", "give different codes"),
        ("Code,Energy\nXYZ,7\n", "found no prices for Acme"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_and_nothing_is_written(take, sheet, fault):
    done, prices = take(sheet)
    assert (done.status, prices) == (1, {})
    assert fault in done.err


def test_answers_are_remembered_and_hold_only_where_they_fit(take):
    sheet = "Code,Off-peak,Demand,Levy\n060,2.1,,\nTOU,4,,1\nDEM,,11,\nBIG,,12 $/kVA/month,\nOLD,1,,\n"
    answers = ("Off-peak=energy", "BIG:Demand=Rolling demand", "Levy=ignore", "OLD=ignore")
    options = [text for answer in answers for text in ("--match", answer)]
    expected = {
        "060.energy": "c/kWh 2.1",
        "TOU.off_peak_energy": "c/kWh 4",
        "DEM.peak_demand": "$/kW/month 11",
        "BIG.rolling_demand": "$/kVA/month 12",
    }
    sheet = sheet.replace("Off-peak", "Off-peak (c/kWh)")
    assert take(sheet, *options, "--dry-run")[0].status == 0
    assert take(sheet)[0].status == 1
    assert take(sheet, *options)[1] == expected
    done, prices = take(sheet.replace("Off-peak", "2028-29 OFF PEAK"), year="2028-29")
    assert prices == expected
    assert re.search(r"Levy +left out: remembered +TOU", done.out)
    assert "BIG.summer_demand" in take(sheet, "--match", "Demand=summer_demand", year="2029-30")[1]


@pytest.mark.parametrize(
    ("answer", "fault"),
    [("Energy=enrgy", "did you mean energy?"), ("Enrgy=energy", "no such heading, code or worksheet")],
)
def test_a_misspelt_answer_is_refused_and_not_remembered(take, answer, fault):
    done, _ = take("Code,Energy\n010,7.5\n", "--match", answer)
    assert (done.status, fault in done.err, Path("specs/acme-headings.csv").exists()) == (1, True, False)


def test_a_row_never_reprices_another_code(take):
    assert take("Code,Energy\n011,8\n")[1] == {"011.energy": "c/kWh 8"}


def test_gst_is_taken_off_on_request_and_a_formula_is_rounded(take):
    _, prices = take("Code,Fixed incl GST,Energy\n010,34.1,7.123456789\n", "--less-gst")
    assert prices == {"010.fixed": "c/day 31", "010.energy": "c/kWh 7.123457"}


def test_metering_is_acs_and_a_bracketed_reward_stays_negative(take):
    _, prices = take("Code,Metering c/day,Export charge c/kWh,Export credit\nTOU,9,1.2,(2.5)\n")
    assert list(prices.values()) == ["c/day acs=9 9", "c/kWh 1.2", "c/kWh -2.5"]


def test_a_sheet_of_two_years_or_none_needs_the_year(take):
    for sheet in ("Code,Energy\n010,7\n", "Code,Energy 2026-27,Energy 2027-28\n010,7,8\n"):
        done, _ = take(sheet, year=None)
        assert (done.status, "give --year" in done.err) == (2, True)


@pytest.mark.parametrize("text", ["2027-28", "2027/2028", "FY28", "FY2027\u201328", "from 1 July 2027 to 30 June 2028"])
def test_a_year_is_read_as_people_write_it(text):
    assert read_heading(f"Prices {text}").year == "2027-28"


def test_a_restructured_code_takes_the_years_charges_unless_told_to_keep_the_old(netbill):
    Path("sheet.csv").write_text("Energex 2027-28\nNTC,Fixed $/day,Volume $/kWh,Peak Dmd $/kW/month\n3900,0.6,0.03,5\n")
    command = ("tariffs", "import", "sheet.csv", "--specs", "specs")
    refused = netbill(*command)
    keep = re.search(r'--match "([^"]*)" keeps its earlier version', refused.err)[1]
    assert (refused.status, keep) == (1, "3900:Volume $/kWh=energy")
    assert "so that version bills from 2027-07-01" in netbill(*command, "--match", keep).err

    def template(year):
        out = netbill("tariffs", "template", "--network", "energex", "--year", year, "--tariff", "3900").out
        return {row["charge"] for row in csv.DictReader(out.splitlines())} & {"energy", "peak_energy"}

    assert [template("2024-25"), template("2025-26")] == [{"energy"}, {"peak_energy"}]


def figures(sheet, part="total"):
    return {(row["tariff"], row["charge"]): Decimal(row[part]) for _, row in sheet.rows if part in row}


def write_wide(path, cells):
    """`cells` are by code, then by heading and unit."""
    columns = list(dict.fromkeys(column for its in cells.values() for column in its))
    with path.open("w", newline="") as file:
        header = [["Code", *(name for name, _ in columns)], ["", *(unit for _, unit in columns)]]
        csv.writer(file).writerows([*header, *([code, *map(its.get, columns)] for code, its in cells.items())])


@pytest.mark.parametrize("network", bundled_networks())
def test_a_sheet_headed_by_the_labels_needs_no_answers(tmp_path, network):
    loaded = one_shelf(network).load()
    cells, expected = defaultdict(dict), set()
    for code, tariff in loaded.book.tariffs.items():
        labels = {charge.name: charge.label for charge in tariff.charges}
        for price in (one for one in published_prices(loaded, code) if one["year"] == "2026-27"):
            cells[code][labels[price["charge"]], price["unit"]] = price["total"]
            expected.add((f"{labels[price['charge']]} / {price['unit']}", price["charge"]))
    write_wide(tmp_path / "t.csv", cells)
    sheet = read_own_sheet(tmp_path / "t.csv", loaded, year="2026-27")
    assert (sheet.faults, sheet.slips) == ([], [])
    assert {(match.heading, match.charge.split(" ")[0]) for match in sheet.matches} == expected


def test_evoenergys_own_table_gives_the_prices_that_ship(tmp_path, shared):
    text = (shared / "sources/evoenergy-pricing-proposal-2023-24.txt").read_text()
    (tmp_path / "t.csv").write_text("\n".join(text.split("\n")[992:1060]))
    loaded = one_shelf("evoenergy").load()
    names = {"Peak period maximum demand:": "demand", "Export Threshold Charge :": "export"}
    seasons = [f"{name} {one} season={one}_season_{kind}" for one in ("high", "low") for name, kind in names.items()]
    scanned = ["040:Energy consumption for=block_1", "the first 330 kWh per day=ignore"]  # a row that the scan broke
    sheet = read_own_sheet(tmp_path / "t.csv", loaded, matches=[*seasons, *scanned])
    assert (sheet.year, sheet.faults) == ("2023-24", [])
    shipped = {item: one for item, column in loaded.lists.general.items() for one in column if one.year == "2023-24"}
    assert len(figures(sheet)) > 40
    assert figures(sheet) == {item: shipped[item].total for item in figures(sheet)}
    assert figures(sheet, "duos") == {item: shipped[item].parts["duos"] for item in figures(sheet)}


def test_ergons_table_of_one_part_prices_the_headings_that_its_codes_share(tmp_path, shared):
    lines = (shared / "sources/ergon-tariff-guide-and-pricing-proposal-2017-18.txt").read_text().split("\n")
    start = lines.index("Table A1.4: SAC Small TUOS prices \u2013 Primary tariffs<sup>a</sup>")
    (tmp_path / "t.csv").write_text("\n".join(lines[start : start + 7]))
    answers = ["T1=SAC-T1", "T2=SAC-T2"]
    sheet = read_own_sheet(tmp_path / "t.csv", one_shelf("ergon").load(), year="2017-18", matches=answers)
    assert sheet.faults == []
    assert [f"{price}" for price in figures(sheet, "tuos").values()] == ["0.104", "0.00859", "0.196", "0.01042"]


@pytest.mark.slow
@pytest.mark.parametrize("network", ["energex", "powercor", "citipower", "united", "jemena", "ausnet"])
def test_under_the_aers_own_headings_no_figure_is_lost_or_put_on_the_wrong_charge(tmp_path, shared, network):
    rows = [
        row
        for row in csv.DictReader((shared / "prices/aer-2024-25-split.csv").read_text().splitlines())
        if row["network"] == network
    ]
    cells = defaultdict(dict)
    for row in rows:
        cells[row["tariff"]][row["column_as_printed"], row["unit"]] = row["total"]
    write_wide(tmp_path / "t.csv", cells)
    loaded = one_shelf(network).load()
    sheet = read_own_sheet(tmp_path / "t.csv", loaded, year="2024-25")
    shipped = {item: one for item, column in loaded.lists.general.items() for one in column if one.year == "2024-25"}
    compared = {item: figure for item, figure in figures(sheet).items() if item in shipped}
    assert len(compared) > 25
    assert {item: round(figure, 3) for item, figure in compared.items()} == {
        item: round(shipped[item].total, 3) for item in compared
    }
    placed = {match.heading for match in sheet.matches if match.charge}
    asked = " ".join(fault.cause for fault in sheet.faults)
    headings = {" / ".join(column) for code, its in cells.items() for column in its if code in loaded.members}
    assert [heading for heading in headings - placed if f'"{heading}"' not in asked] == []


def test_the_manuals_sheet_is_matched_as_it_shows(netbill):
    manual = (Path(__file__).parents[2] / "docs" / "price-lists.md").read_text()
    sheet, command, shown = re.search(r"```csv\n(.*?)```\s*```console\n\$ (.*?)\n(.*?)```", manual, re.DOTALL).groups()
    Path("2027-28.csv").write_text(sheet)
    done = netbill(*shlex.split(command)[1:])
    assert (done.status, done.out[: len(shown)]) == (0, shown)


def test_a_restructure_may_move_a_price_far_without_a_flag(take):
    Path("specs/tariffs.yaml").write_text(
        TARIFFS.replace('{code: "060",', '{code: "060", to: 2027-06-30,')
        + '  - {code: "060", from: 2027-07-01, name: Soak, class: Residential, customer_class: small,\n'
        "     charges: {fixed: {kind: fixed}, energy: {kind: energy}}}\n"
    )
    # Before, 060 was 2 c/kWh and DEM 3.
    assert [take(f"Code,Energy\n{row}\n", "--dry-run")[0].status for row in ("060,60", "060,200", "DEM,90")] == [
        0,
        1,
        1,
    ]
