"""One January with every kind of charge. Its files are numbered in the order of loading."""

import pyarrow as pa
import pytest

from netbill.explain.explain import explain
from netbill.explain.page import explanation_page
from netbill.model.periods import Month
from netbill.model.tables.billing import LINES
from netbill.pricing.quote import quote
from netbill.render.line_export import QUOTE_COLUMNS, exported
from support.billing import Network
from support.every_charge import acme, spiky
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.specs import price_text

JANUARY = ("2024-01-01", "2024-01-31")
SITES = {"TOU": "E1", "BLOCK": "E1", "RATCHET": "E1", "LARGE": "E1", "BATTERY": "E1", "FLAT": "11"}
SUMMER = ("2023-12-01", "2024-01-31")


def two_rates():
    five_minutes = {day: [0.1] * 288 for day in days(*JANUARY)}
    five_minutes[days(*JANUARY)[11]][210:216] = [0.5, 0.5, 0.5, 0.5, 0.25, 0.25]  # 17:30 on the 12th
    lines = channel("TOU", "E1", five_minutes)
    lines[12] = lines[12].replace(",A,,,", ",V,,,") + "\n400,1,210,A,,\n400,211,212,S14,9,Storm\n400,213,288,A,,"
    return lines


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    network = acme(tmp_path_factory.mktemp("charges"))
    large = {"2024-01-10 17:00": 40, "2024-01-11 17:00": 32, "2024-01-20 03:00": 60, "2024-01-25 09:30": 18}
    network.load(
        nem12(two_rates()),
        nem12(
            spiky("RATCHET", *SUMMER, 3, {"2023-12-14 15:00": 40, "2024-01-09 10:00": 20}),
            spiky("RATCHET", *SUMMER, 4, {"2023-12-14 15:00": 30, "2024-01-09 10:00": 15}, "Q1"),
        ),
        nem12(spiky("LARGE", *JANUARY, 8, large), spiky("LARGE", *JANUARY, 0, {"2024-01-20 03:00": 45}, "Q1")),
        nem12(
            spiky("BLOCK", *JANUARY, 0.25, {"2024-01-01 00:00": 1.25}),
            flat("BATTERY", *JANUARY, 1),
            flat("BATTERY", *JANUARY, 3, "Q1"),
            spiky("BATTERY", *JANUARY, 0, {"2024-01-05 17:00": 4, "2024-01-05 17:30": 4}, "B1"),
        ),
        nem13(read("FLAT", "2023-10-15", "2024-01-15", 920)),
        csv(
            "nmi,from,to,retailer,dlf,authorised_kva,power_factor,connection_units,incentive_window",
            *(f"{nmi},2023-10-15,,RETA,1.05,,,," for nmi in SITES if nmi not in ("LARGE", "FLAT")),
            "LARGE,2023-10-15,,RETA,1.05,200,0.96,3,10:00-11:00",
            "FLAT,2023-10-15,2023-10-24,RETA,,,,,",
            "FLAT,2023-10-25,,RETB,,,,,",
        ),
        csv("nmi,suffix,from,to,tariff", *(f"{nmi},{suffix},2023-10-15,,{nmi}" for nmi, suffix in SITES.items())),
        csv("nmi,month,kva", "RATCHET,2023-11,70"),
        csv("nmi,event,start,end", ",critical_peak_rebate,2024-01-05 17:00,2024-01-05 18:00"),
        csv("nmi,date,service,quantity", "TOU,2024-01-08,S1,2"),
    )
    network.run("2024-01")
    return network


@pytest.fixture(scope="module")
def explained(network):
    return {nmi: explain(network.store, nmi, Month(2024, 1)) for nmi in SITES}


def line_of(explanation, charge):
    return next(one for one in explanation.lines if one.line["charge"] == charge)


@pytest.mark.parametrize(
    ("nmi", "charge", "topic", "words"),
    [
        ("TOU", "demand", "arithmetic", "5 kW x $0.12345/kW/day x 31 days = $19.13475, rounded to $19.13"),
        ("TOU", "demand", "parts", "DUOS $19.13; GST at 10% $1.91"),
        ("TOU", "demand", "peak", "5 kW at 2024-01-12 17:30-18:00 market time"),
        ("TOU", "demand", "peak", "2.5 kWh x 2 = 5 kW"),
        (
            "TOU",
            "demand",
            "peak",
            "E1 0.5 + 0.5 + 0.5 + 0.5 + 0.25 + 0.25 kWh, substituted (method 14, reason 9 Storm)",
        ),
        ("TOU", "demand", "peak", "file001.csv:14, intervals 211-216"),
        ("TOU", "peak", "working", "150.7 kWh fell in the window, of 894.7 kWh"),  # 31 x 4.8 + 1.9; 31 x 28.8 + 1.9
        ("TOU", "peak", "quality", "E1: 2 intervals substituted (method 14, reason 9 Storm) on 2024-01-12"),
        ("TOU", "peak", "quality", "E1: 8,926 intervals actual"),
        ("TOU", "peak", "source", "file001.csv:3-36"),  # 31 days and three 400 records
        ("TOU", "peak", "rule", "16:00-20:00 (market time)"),
        ("TOU", "peak", "standing", "file007.csv:2"),
        ("TOU", "off_peak", "price", "$0.10/kWh = DUOS $0.07 + TUOS $0.03"),
        ("TOU", "off_peak", "price_source", "Acme price list, Table 1 (price year 2023-24"),
        ("TOU", "S1", "arithmetic", "2 each x $40.00 = $80.00"),
        ("TOU", "S1", "source", "file010.csv:2"),
        ("BLOCK", "band", "arithmetic", "x 31/366 of a year = $31.00"),
        ("BLOCK", "band", "working", "373 kWh x 366/31 days = 4,403.8065 kWh a year"),
        ("BLOCK", "first", "working", "373 / 31 = 12.03 kWh a day, to 2 decimals; x 31 = 372.93 kWh"),
        ("BLOCK", "first", "working", "up to 10 x 31 = 310 kWh: 310 kWh"),
        ("BLOCK", "rest", "working", "above 10 x 31 = 310 kWh: 62.93 kWh"),
        (
            "RATCHET",
            "capacity",
            "ratchet",
            "100 kVA, set in 2023-12, is the highest of the 3 months 2023-11 to 2024-01",
        ),
        ("RATCHET", "capacity", "ratchet", "up to the bill for 2024-02, and drops out in 2024-03"),
        ("RATCHET", "capacity", "ratchet", "the highest since is 50 kVA, in 2024-01"),
        ("RATCHET", "capacity", "ratchet", "2023-11 70 (history); 2023-12 100; 2024-01 50"),
        ("RATCHET", "capacity", "peak", "100 kVA at 2023-12-14 15:00-15:30"),
        ("RATCHET", "capacity", "peak", "sqrt(80^2 + 60^2) = 100 kVA"),
        ("RATCHET", "capacity", "peak", "file002.csv:16, interval 31"),
        ("RATCHET", "capacity", "peak", "file002.csv:79, interval 31"),  # Q1 follows 62 days of E1
        ("LARGE", "units", "arithmetic", "3 each x $1.00/day x 31 days = $93.00"),
        ("LARGE", "energy", "price", "all but the TUOS"),
        # 31 x 48 x 8 kWh, and 32 + 24 + 52 + 10 more in the spikes
        ("LARGE", "energy_tuos", "working", "12,022 kWh x the loss factor of 1.05 (the site's dlf) = 12,623.1 kWh"),
        ("LARGE", "authorised", "working", "150 kVA is below the site's authorised_kva of 200 kVA"),
        ("LARGE", "above", "working", "80 kW less the threshold of 30 = 50 kW"),
        ("LARGE", "excess", "working", "120 kW less the 80 that above measured = 40 kW"),
        ("LARGE", "top", "peak", "2024-01-10: a mean of 24 kW over 8 intervals"),  # (7 x 16 + 80) / 8
        ("LARGE", "top", "peak", "2024-01-11: a mean of 22 kW"),
        ("LARGE", "top", "working", "the mean of the 2 highest days is 23 kW"),
        ("LARGE", "own_hours", "peak", "36 kW at 2024-01-25 09:30-10:00 market time (10:30 in Australia/Melbourne)"),
        ("LARGE", "kvar", "working", "200 kVA x sqrt(1 - 0.96^2) = 56 kVAr"),
        ("LARGE", "kvar", "working", "90 kVAr, to a whole number; the excess over 56 is 34 kVAr"),
        ("BATTERY", "net", "working", "1,488 kWh used - 8 kWh exported = 1,480 kWh"),
        ("BATTERY", "net", "source", "B1 2024-01-01 to 2024-01-31"),
        ("BATTERY", "export", "working", "1 period went above it, by 5 kWh in all"),
        ("BATTERY", "rebate", "working", "2024-01-05 17:00 to 2024-01-05 18:00"),
        ("BATTERY", "rebate", "working", "8 kWh exported during events, or 10 kVAh"),  # twice 3-4-5
        ("BATTERY", "rebate", "arithmetic", "10 kVAh x -$1.00/kVAh = -$10.00"),
        ("FLAT", "energy", "working", "dial 0 on 2023-10-15 to 920 on 2024-01-15: 920 kWh in 92 days"),
        ("FLAT", "energy", "working", "10 of its 92 days are in this period: 100 kWh"),
        ("FLAT", "energy", "source", "file005.csv:2"),
        ("FLAT", "fixed", "arithmetic", "10 days x $0.50/day = $5.00"),
    ],
)
def test_each_kind_of_charge_shows_its_working(explained, nmi, charge, topic, words):
    assert words in "\n".join(line_of(explained[nmi], charge).topics[topic])


def test_every_issued_line_is_explained_and_replays(network, explained):
    for line in network.lines():
        assert "give this line again" in explained[line["nmi"]].text_of(line["line"])
    kinds = {
        "fixed",
        "energy",
        "block",
        "demand",
        "capacity",
        "excess_kvar",
        "export",
        "net_energy",
        "event",
        "service",
    }
    assert {line["charge_kind"] for line in network.lines()} == kinds


def test_a_heat_maps_window_holds_exactly_what_was_billed(explained):
    (peak,), (own,) = line_of(explained["TOU"], "peak").loads, line_of(explained["LARGE"], "own_hours").loads
    assert (peak.values * peak.window).sum() == 1_507_000 * 4  # kW in quarter-hours
    assert own.window[0].nonzero()[0].tolist() == [18, 19]  # 10:00 in summer is 09:00 market time
    assert own.peak == (24, 19)


def test_the_page_marks_the_window_and_the_peak(explained, browser, tmp_path):
    (tmp_path / "page.html").write_text(explanation_page(explained["TOU"]))
    browser.open(tmp_path / "page.html")
    section = f"#line-{explained['TOU'].lines.index(line_of(explained['TOU'], 'demand')) + 1}"
    script = "const box = document.querySelector(arguments[0]).getBBox(); return [box.x, box.y, box.width, box.height]"
    window, peak = (browser.driver.execute_script(script, f"{section} .{name}") for name in ("window", "peak"))
    assert window == [16 * 30, 0, 4 * 30, 310]  # an hour is 30 wide and a day 10 high
    assert [peak[0] + peak[2] / 2, peak[1] + peak[3] / 2] == [17.75 * 30, 115]
    assert "5 kW at 2024-01-12 17:30" in browser.text(f"{section} figcaption")
    assert browser.errors() == []
    assert not browser.open(tmp_path / "page.html", width=380).scrolls_sideways()


def test_a_ratchets_heat_map_is_of_the_month_that_set_it(explained):
    assert "Demand in December 2023, 30-minute kVA" in explanation_page(explained["RATCHET"])


@pytest.mark.parametrize(("nmi", "file"), [("TOU", 1), ("LARGE", 3), ("BLOCK", 4)])
def test_a_quote_gives_the_lines_that_were_issued(network, nmi, file):
    values = {"dlf": 1.05, "authorised_kva": 200, "power_factor": 0.96, "connection_units": 3, "retailer": "RETA"}
    values["incentive_window"] = "10:00-11:00"
    found = quote(network.folder / f"file00{file}.csv", "acme", nmi, values=values, specs=network.folder / "specs")
    issued = exported(pa.Table.from_pylist(network.lines(tariff=nmi), LINES.schema), QUOTE_COLUMNS)
    assert [line for line in found.lines.to_pylist() if line["nmi"] == nmi] == issued.to_pylist()


def test_the_loss_factor_is_shown_on_the_tuos_line_alone_when_the_two_rates_are_equal(tmp_path):
    prices = "{'9600': {energy: {unit: c/kWh, duos: 1, tuos: 1}}}"
    (tmp_path / "prices.yaml").write_text(price_text("energex", "2023-24", prices))
    network = Network(tmp_path, "energex", specs=tmp_path / "prices.yaml")
    network.site("3100000001", "9600", since="2024-01-01", dlf=1.5)
    network.load(nem12(flat("3100000001", *JANUARY, 1)))
    network.rate("2024-01")
    lines = explain(network.store, "3100000001", Month(2024, 1)).lines
    shown = {one.line["charge"]: [note.text for note in one.notes if "x the loss factor" in note.text] for one in lines}
    grossed_up = "1,488 kWh x the loss factor of 1.5 (the site's dlf) = 2,232 kWh, to three decimals"
    assert shown == {"energy": [], "energy_tuos": [grossed_up]}
