"""Seasons, local clocks and the edges of windows, for each kind of charge. Every price is $1 a unit."""

from datetime import datetime

import pytest

from netbill.explain.explain import explain
from netbill.explain.page import heat_map
from netbill.model.codes import Hold
from netbill.model.periods import Month
from netbill.model.tables.billing import HOLDS
from support.billing import Network
from support.meter_files import channel, csv, days, nem12

WINDOWS = """\
windows:
  summer: [{months: 12 1 2}]
  rest: {outside: [summer]}
  midday: [{hours: 10:00-16:00}]
  evening: [{hours: 16:15-20:45}]
  other: {outside: [evening]}
"""
EVENTS = "nmi,event,start,end"
KW = "measure: kW"


def network_of(folder, clock, tariffs, sites, since):
    """`tariffs` gives each code's charges, and `sites` each NMI's code."""
    structure = f"kind: tariffs\nnetwork: acme\nname: Acme\nclock: {clock}\n{WINDOWS}tariffs:\n"
    prices = "kind: prices\nnetwork: acme\nyear: 2023\nfrom: 2023-01-01\nto: 2023-12-31\n"
    prices += "lists:\n  - source: Made up\n    prices:\n"
    for code, charges in tariffs.items():
        structure += f"  - code: {code}\n    name: Test\n    class: C\n    customer_class: large\n    charges:\n"
        prices += f"      {code}:\n"
        for name, keys in charges.items():
            unit = "$/kW/month" if keys.startswith(("demand", "capacity")) else "$/kWh"
            structure += f"      {name}: {{kind: {keys}}}\n"
            prices += f"        {name}: {{unit: {unit}, total: 1}}\n"
    (folder / "specs").mkdir()
    (folder / "specs" / "tariffs.yaml").write_text(structure)
    (folder / "specs" / "prices.yaml").write_text(prices)
    network = Network(folder, "acme", specs=folder / "specs")
    network.load(
        csv("nmi,from,to,retailer", *(f"{nmi},{since},,RETA" for nmi in sites)),
        csv("nmi,suffix,from,to,tariff", *(f"{nmi},E1,{since},,{code}" for nmi, code in sites.items())),
    )
    return network


def meter(nmi, first, last, spikes, minutes=30, usual=0):
    """E1 and B1 alike: `usual` in each interval, but for `spikes`, by `MM-DD HH:MM` in market time."""
    values = {
        day: [spikes.get(f"{day:%m-%d} {at // 60:02}:{at % 60:02}", usual) for at in range(0, 1440, minutes)]
        for day in days(first, last)
    }
    return [*channel(nmi, "E1", values), *channel(nmi, "B1", values)]


def quantities(network, nmi, **equal):
    return {line["charge"]: line["quantity"] / 10_000 for line in network.lines(nmi=nmi, **equal)}


def holds(network):
    return {row["nmi"]: row for row in network.store.snapshot().read(HOLDS).to_pylist()}


def explained(network, nmi, month, charge):
    lines = explain(network.store, nmi, Month(2023, month)).lines
    return next(one for one in lines if one.line["charge"] == charge)


def words(line):
    return "\n".join(note.text for note in line.notes)


class TestSeasons:
    @pytest.fixture(scope="class")
    @classmethod
    def network(cls, tmp_path_factory):
        charges = {
            "summer": "energy, window: summer",
            "rest": "energy, window: rest",
            "export": "export, window: summer",
            "summer_demand": f"demand, {KW}, window: summer, floor: 50",
            "other_demand": f"demand, {KW}, window: rest",
            "capacity": f"capacity, {KW}, window: summer, look_back: 3, floor: 50",
        }
        folder = tmp_path_factory.mktemp("seasons")
        network = network_of(folder, "Australia/Melbourne", {"T": charges}, {"SITE": "T"}, "2023-01-01")
        network.load(
            nem12(meter("SITE", "2023-02-01", "2023-02-28", {"02-28 23:30": 40}, usual=10)),
            nem12(meter("SITE", "2023-04-01", "2023-04-30", {}, usual=10)),
            nem12(meter("SITE", "2023-11-01", "2023-12-31", {}, usual=10)),
            csv("nmi,month,kva", "SITE,2023-01,10", "SITE,2023-10,900"),
        )
        for month in ("2023-02", "2023-04", "2023-11", "2023-12"):
            network.run(month, max_held=0)
        return network

    @pytest.mark.slow
    def test_the_hour_before_a_season_is_not_in_it_though_the_local_date_is(self, network):
        november = {"rest": 30 * 480, "export": 0, "summer_demand": 0, "other_demand": 20, "capacity": 0}
        assert quantities(network, "SITE", month="2023-11") == november

    def test_a_seasons_last_hour_is_in_it_though_the_local_date_is_not(self, network):
        kwh = 28 * 480 + 30
        february = {"summer": kwh, "export": kwh, "summer_demand": 80, "other_demand": 0, "capacity": 80}
        assert quantities(network, "SITE", month="2023-02") == february

    def test_a_look_back_counts_only_the_months_in_season(self, network):
        # April sees February's 80 kW, and needs nothing for March. December has the floor, not October's history.
        assert [line["quantity"] / 10_000 for line in network.lines(charge="capacity")] == [80, 80, 0, 50]

    @pytest.mark.parametrize("charge", ["summer_demand", "capacity"])
    def test_explain_says_why_there_is_no_minimum(self, network, charge):
        line = explained(network, "SITE", 11, charge)
        assert "out of season, so no minimum applies" in words(line)
        assert not line.loads[0].window.any()


HOURLY = {
    "export": "export, window: midday, minutes: 60, threshold: 1",
    "midday": f"demand, {KW}, window: midday, minutes: 60",
    "anytime": f"demand, {KW}, minutes: 60",
    "market": f"demand, {KW}, minutes: 60, clock: market",
    "capacity": f"capacity, {KW}, minutes: 60, look_back: 2",
    "any_export": "export, minutes: 60",
}


class TestHoursInAdelaide:
    """Its clock is half an hour behind the market's, or half an hour ahead from 1 October 2023."""

    @pytest.fixture(scope="class")
    @classmethod
    def network(cls, tmp_path_factory):
        sites = dict.fromkeys(("WINTER", "SUMMER", "MIDNIGHT", "TRANSFER", "ENDS"), "T")
        network = network_of(tmp_path_factory.mktemp("hours"), "Australia/Adelaide", {"T": HOURLY}, sites, "2023-09-01")
        spikes = {
            "WINTER": {"09-05 10:00": 2, "09-05 10:30": 5, "09-05 11:00": 4, "09-05 16:30": 1},
            "SUMMER": {"10-05 09:00": 2, "10-05 09:30": 5, "10-05 10:00": 4, "10-05 15:30": 1},
            "MIDNIGHT": {"09-10 23:30": 6, "09-11 00:00": 7},
            "TRANSFER": {"09-10 23:30": 6, "09-11 00:00": 7},
            "ENDS": {"09-01 00:00": 3, "09-30 23:30": 4, "10-01 00:00": 2},
        }
        network.load(nem12(*(meter(nmi, "2023-09-01", "2023-10-31", its) for nmi, its in spikes.items())))
        network.load(csv("nmi,from,to,retailer", "TRANSFER,2023-09-11,,RETB"))
        for month in ("2023-09", "2023-10"):
            network.run(month, max_held=0)
        return network

    @pytest.mark.parametrize(("nmi", "month"), [("WINTER", "2023-09"), ("SUMMER", "2023-10")])
    def test_hours_are_those_of_the_charges_clock(self, network, nmi, month):
        # Locally: 2 kWh at 09:30, 5 + 4 from 10:00, and 1 at 16:00. The market's hour has the 2 and the 5.
        expected = {"export": 9 - 1, "midday": 9, "anytime": 9, "market": 7, "capacity": 9, "any_export": 12}
        assert quantities(network, nmi, month=month) == expected

    def test_an_hour_runs_through_the_markets_midnight(self, network):
        peaks = {(line["quantity"], line["peak_at"]) for line in network.lines(nmi="MIDNIGHT", charge="capacity")}
        assert peaks == {(13_0000, datetime(2023, 9, 10, 23, 30))}
        assert quantities(network, "MIDNIGHT", month="2023-09")["anytime"] == 6 + 7

    def test_a_segment_sees_nothing_after_its_last_day(self, network):
        before, after = (quantities(network, "TRANSFER", month="2023-09", retailer=one) for one in ("RETA", "RETB"))
        assert [before[name] for name in ("anytime", "any_export", "capacity")] == [6, 6, 6]
        assert [after[name] for name in ("anytime", "any_export", "capacity")] == [7, 7, 13]

    def test_the_half_hours_at_a_months_ends_are_billed_in_it(self, network):
        assert [line["quantity"] / 10_000 for line in network.lines(nmi="ENDS", charge="any_export")] == [3 + 4, 2]

    @pytest.mark.parametrize("charge", ["anytime", "capacity"])
    def test_explain_names_both_days_of_an_hour(self, network, charge):
        line = explained(network, "MIDNIGHT", 9, charge)
        assert "13 kW at 2023-09-10 23:30-00:30 market time (23:00 in Australia/Adelaide)" in words(line)
        assert all(source in words(line) for source in ("E1 6 kWh", "interval 48", "E1 7 kWh", "interval 1"))
        (load,) = line.loads
        assert (load.peak, load.values[9, 47], load.values[10, 0]) == ((9, 47), 13_0000, 13_0000)
        assert "60-minute kW" in heat_map(load).title

    def test_explain_cuts_an_hour_where_rating_did(self, network):
        text = words(explained(network, "TRANSFER", 9, "capacity"))
        assert "6 kW at 2023-09-10 23:30-00:00" in text
        assert "only 30 of the period's 60 minutes count" in text

    def test_the_heat_map_outlines_the_local_window(self, network):
        (load,) = explained(network, "WINTER", 9, "export").loads
        assert load.window[4].nonzero()[0].tolist() == list(range(21, 33))  # 10:30 to 16:30 in half-hours


EDGES = {
    "ENERGY": {"it": "energy, window: evening", "other": "energy, window: other"},
    "NET": {"it": "net_energy, window: evening, group: net"},
    "EXPORT": {"it": "export, window: evening"},
    "DEMAND": {"it": f"demand, {KW}, window: evening"},
    "MEAN": {"it": f"demand, {KW}, window: evening, top_days: 1"},
    "RATCHET": {"it": f"capacity, {KW}, window: evening, look_back: 2", "anytime": f"demand, {KW}"},
    "EVENT": {"it": "event, event: critical_peak_rebate, measure: kWh"},
    "EXCUSED": {"it": f"capacity, {KW}, look_back: 2"},
}


class TestEdgesInsideAHalfHour:
    @pytest.fixture(scope="class")
    @classmethod
    def network(cls, tmp_path_factory):
        sites = {f"{code}{minutes}": code for code in EDGES for minutes in (15, 30)}
        network = network_of(tmp_path_factory.mktemp("edges"), "market", EDGES, sites, "2023-07-01")
        spikes = {"07-03 16:00": 100, "07-03 16:15": 19, "07-03 20:30": 10, "07-03 20:45": 200}
        network.load(
            nem12(*(meter(nmi, "2023-07-01", "2023-07-31", spikes, int(nmi[-2:]), usual=1) for nmi in sites)),
            csv(
                EVENTS,
                ",critical_peak_rebate,2023-07-03 16:15,2023-07-03 20:45",
                *(f"EXCUSED{minutes},demand_exclusion,2023-07-03 20:45,2023-07-03 23:59" for minutes in (15, 30)),
            ),
        )
        network.run("2023-07")
        return network

    def test_half_hourly_data_holds_the_site(self, network):
        held = holds(network)
        assert held.keys() == {f"{code}30" for code in EDGES}
        rows = network.store.snapshot().read(HOLDS).to_pylist()
        coarse = [row for row in rows if row["reason"] == Hold.COARSE_DATA]
        assert {row["nmi"] for row in coarse} == held.keys()
        assert all("15-minute or finer for the start or end of a window or event" in row["detail"] for row in coarse)

    @pytest.mark.parametrize(
        ("code", "quantity"),
        [
            ("ENERGY", 31 * 18 + 18 + 9),  # 18 quarter-hours a day, two of them with more than 1 kWh
            ("NET", 0),  # export equals consumption in each interval
            ("EXPORT", 31 * 18 + 18 + 9),
            ("DEMAND", 19 * 2),  # 16:00-16:30, of which only the second half is in the window
            ("MEAN", 10),  # (16 + 19 + 10) kWh in 4.5 hours
            ("RATCHET", 19 * 2),
            ("EVENT", 16 + 19 + 10),
            ("EXCUSED", (100 + 19) * 2),  # not the 200 kWh at 20:45
        ],
    )
    def test_finer_data_counts_only_the_intervals_inside(self, network, code, quantity):
        assert quantities(network, f"{code}15")["it"] == quantity

    @pytest.mark.parametrize("code", ["ENERGY", "NET", "EXPORT", "DEMAND", "MEAN", "RATCHET", "EVENT"])
    def test_the_heat_map_draws_the_edges(self, network, code):
        (load,) = explained(network, f"{code}15", 7, "it").loads
        assert load.window[2].nonzero()[0].tolist() == list(range(65, 83))  # 16:15 to 20:45 in quarter-hours

    @pytest.mark.parametrize("nmi", ["DEMAND15", "RATCHET15"])
    def test_explain_shows_the_part_of_the_period_that_counted(self, network, nmi):
        line = explained(network, nmi, 7, "it")
        assert "only 15 of the period's 30 minutes count" in words(line)
        assert all(text in words(line) for text in ("19 kWh x 2 = 38 kW", "E1 19 kWh", "interval 66"))
        assert heat_map(line.loads[0]).peak[2] == "38 kW at 2023-07-03 16:15"
