"""Each way of billing a month's demand, with its arithmetic. Every run passes the gate's second calculation too."""

import pytest

from netbill.model.errors import InputError
from netbill.model.tables.billing import HOLDS
from netbill.specs.files import SpecFile
from netbill.specs.loader import load
from support.billing import A
from support.demand_network import demand_network, power, prices_text, tariffs_text
from support.meter_files import csv, nem12, nem13, read

APRIL = ("2024-04-01", "2024-04-30")


def billed(network, month="2024-04"):
    """Each charge's quantity and dollars."""
    network.run(month, max_held=100)
    return {line["charge"]: (line["quantity"] / 10_000, line["amount"] / 100) for line in network.lines(month=month)}


def held(network, month="2024-04"):
    assert billed(network, month) == {}
    (hold,) = network.store.snapshot().read(HOLDS, month=month).to_pylist()
    return hold["reason"], hold["detail"]


@pytest.fixture
def network(tmp_path):
    return demand_network(tmp_path)


def on(network, tariff, *channels, since=APRIL[0], **values):
    network.site(A, tariff, since=since, **values)
    assert network.load(nem12(*channels)).faults == []
    return network


@pytest.mark.slow
class TestBills:
    def test_the_top_days_are_different_days(self, network):
        spikes = {"04-02 17:00": 10, "04-02 18:00": 9, "04-03 16:00": 8, "04-09 19:30": 6, "04-20 17:00": 5}
        on(network, "TOP", power(A, *APRIL, 1, spikes | {"04-21 17:00": 4, "04-22 20:00": 50}))
        assert billed(network) == {"top": (7.25, 7.25)}  # (10 + 8 + 6 + 5) / 4

    def test_a_mean_is_over_the_days_on_which_the_window_opens(self, network):
        on(network, "MEAN", power(A, *APRIL, 2, {"04-02 08:00": 13, "04-06 08:00": 99}))  # the 6th is a Saturday
        assert billed(network) == {"mean": (2.5, 2.5)}  # (21 x 2 + 13) / 22 weekdays

    def test_a_daily_excess_is_billed_once_for_each_day(self, network):
        spikes = {"04-02 17:00": 10, "04-02 18:00": 9.5, "04-07 03:00": 12.5, "04-08 03:00": 8.5}
        on(network, "EXCESS", power(A, *APRIL, 1, spikes))
        assert billed(network) == {"excess": (5.5, 5.5)}  # (10 - 8.5) + (12.5 - 8.5), at $1 a day
        (line,) = network.lines()
        assert (line["unit"], line["per"], line["times"]) == ("kW-day", None, 1)
        statements = "".join(path.read_text() for path in (network.folder / "store" / "outbox").rglob("*.csv"))
        assert "Excess: 5.5 kW-days" in statements and ",5.5,KW,1.00000,5.50," in statements

    def test_specified_demand_has_two_steps_of_excess(self, network):
        real, reactive = {"04-02 10:00": 88, "04-03 10:00": 120}, {"04-02 10:00": 66, "04-03 10:00": 90}
        on(network, "SPEC", power(A, *APRIL, 40, real), power(A, *APRIL, 30, reactive, "Q1"), specified_kva=100)
        # The two days reach 110 and 150 kVA: 10 + 20 up to 120, and 30 above it.
        assert billed(network) == {"agreed": (100, 100), "near": (30, 30), "far": (30, 30)}

    @pytest.mark.parametrize(("pump", "rest"), [("5", 0), ("22", 14.5)])
    def test_an_agreed_value_needs_no_meter_data(self, network, pump, rest):
        network.site(A, "PUMP", since=APRIL[0], pump_kw=pump)
        assert billed(network) == {"first": (7.5, 7.5), "rest": (rest, rest)}

    def test_an_agreed_value_is_billed_on_reads(self, network):
        network.site(A, "PUMP", "11", since="2024-02-01", pump_kw="10")
        network.load(nem13(read(A, "2024-02-01", "2024-04-16", 900)))
        network.run("2024-04")
        assert [line["amount"] for line in network.lines(charge="rest")] == [250, 250, 125]  # April is 15/30

    def test_a_missing_agreed_value_holds_the_site(self, network):
        network.site(A, "PUMP", since=APRIL[0])
        assert held(network) == ("missing_site_value", "tariff PUMP needs `pump_kw`; add it to the sites file")

    def test_kva_is_taken_where_kw_is_highest(self, network):
        real, reactive = {"04-02 10:00": 120, "04-03 10:00": 90}, {"04-02 10:00": 50, "04-03 10:00": 120}
        on(network, "BYKW", power(A, *APRIL, 4, real), power(A, *APRIL, 3, reactive, "Q1"))
        assert billed(network) == {"monthly": (130, 130), "rolling": (130, 130)}  # not the 150 kVA of the 3rd

    def test_a_meter_with_kvar_is_billed_in_kva(self, network):
        assert billed(on(network, "METER", power(A, *APRIL, 4), power(A, *APRIL, 3, suffix="Q1"))) == {"kva": (5, 5)}

    def test_a_meter_without_kvar_is_billed_in_kw(self, network):
        assert billed(on(network, "METER", power(A, *APRIL, 4))) == {"kw": (4, 4)}

    @pytest.mark.parametrize("sign", ["configuration", "another day", "an earlier month"])
    def test_late_reactive_data_never_passes_for_a_meter_without_it(self, network, sign):
        real = power(A, *APRIL, 4)
        channels = {
            "configuration": [[real[0].replace(",E1,", ",E1Q1,", 1), *real[1:]]],
            "another day": [real, power(A, "2024-04-01", "2024-04-02", 3, suffix="Q1")],
            "an earlier month": [real, power(A, "2024-01-31", "2024-01-31", 3, suffix="Q1")],
        }
        assert held(on(network, "METER", *channels[sign]))[0] == "missing_reactive"
        network.load(nem12(power(A, *APRIL, 3, suffix="Q1")))
        network.backfill("2024-05-10")
        assert [(line["charge"], line["amount"]) for line in network.lines()] == [("kva", 500)]

    def test_a_site_can_say_that_its_new_meter_has_no_kvar(self, network):
        on(network, "METER", power(A, *APRIL, 4), power(A, "2024-04-01", "2024-04-15", 3, suffix="Q1"))
        network.load(csv("nmi,from,to,retailer,no_kvar", [A, "2024-04-16", "", "RETA", "true"]))
        assert billed(network) == {"kva": (5, 2.5), "kw": (4, 2)}  # half of the month each

    def test_reactive_data_of_an_earlier_month_puts_a_kw_bill_up_for_backfill(self, network):
        billed(on(network, "METER", power(A, *APRIL, 4)))
        network.load(nem12(power(A, "2024-02-10", "2024-02-10", 3, suffix="Q1")))
        network.backfill("2024-05-10", max_held=100)
        assert network.store.snapshot().read(HOLDS, month="2024-04")["reason"].to_pylist() == ["missing_reactive"]

    def test_export_demand_is_the_highest_export(self, network):
        on(network, "EXPORT", power(A, *APRIL, 50), power(A, *APRIL, 1, {"04-05 12:00": 6}, "B1"))
        assert billed(network) == {"sent": (4.5, 4.5)}  # 6 - 1.5

    def test_export_demand_adds_up_every_export_channel(self, network):
        second = power(A, *APRIL, 1, {"04-05 12:00": 2, "04-06 12:00": 6.5}, "B2")  # which has no E2
        on(network, "EXPORT", power(A, *APRIL, 50), power(A, *APRIL, 1, {"04-05 12:00": 6}, "B1"), second)
        assert billed(network) == {"sent": (6.5, 6.5)}  # 6 + 2 - 1.5

    def test_a_site_with_no_export_channel_has_no_export_demand(self, network):
        assert billed(on(network, "EXPORT", power(A, *APRIL, 50))) == {}
        assert network.store.snapshot().read(HOLDS, month="2024-04").num_rows == 0

    def test_a_missing_day_of_export_holds_the_site(self, network):
        on(network, "EXPORT", power(A, *APRIL, 50), power(A, "2024-04-01", "2024-04-29", 1, suffix="B1"))
        assert held(network)[0] == "missing_export"


def faults_of(keys, prices=None):
    tariffs = {"T": {"one": f"{{{keys}}}"}}
    files = [SpecFile("t.yaml", "user", tariffs_text(tariffs))]
    with pytest.raises(InputError) as caught:
        load("acme", [*files, SpecFile("p.yaml", "user", prices or prices_text(tariffs))])
    return str(caught.value)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("kind: demand, measure: kW, agreed: x, window: peak", "`window` has no meaning with `agreed`"),
        ("kind: capacity, measure: kW, agreed: x, look_back: 12", "`look_back` has no meaning with `agreed`"),
        ("kind: demand, measure: kW, top_days: 2, combine: mean", "`combine: mean` takes them all"),
        ("kind: demand, measure: kW, peak_by: kW", "`peak_by: kW` needs `measure: kVA`"),
        ("kind: demand, measure: kVA, peak_by: kW, top_days: 2", "and a daily maximum"),
        ("kind: demand, measure: kVA, only_without: kvar", "a meter without kVAr cannot measure kVA"),
        ("kind: demand, measure: kW, only_with: kvar, only_without: kvar", "give `only_with` or `only_without`"),
        ("kind: demand, measure: kW, threshold: 1, threshold_value: x", "give `threshold` or `threshold_value`"),
        ("kind: demand, measure: kW, threshold_percent: 120", "`threshold_percent` needs `threshold_value`"),
        ("kind: demand, measure: kW, threshold_value: x, up_to_percent: 100", "it must be above 100"),
        ("kind: demand, measure: kW, threshold: 5, up_to: 5", "it must be above 5"),
        ("kind: demand, measure: kW, up_to: 5, floor: 6", "`floor` is more than the 5"),
        ("kind: demand, measure: kVA, flow: export, generator_flag: x", "no meaning with `flow: export`"),
        ("kind: demand, measure: kW, year_starts: 4", "`year_starts` has no meaning for a charge of kind demand"),
        ("kind: capacity, measure: kW", "needs `look_back`, `year_starts` or `agreed`"),
        ("kind: capacity, measure: kW, look_back: 2, year_starts: 4", "give `look_back` or `year_starts`"),
        ("kind: capacity, measure: kW, look_back: 2, combine: sum", "needs a charge of kind demand"),
        ("kind: capacity, measure: kW, look_back: 2, event_days: 5", "`event_days` needs `event`"),
        ("kind: capacity, measure: kW, look_back: 2, flow: export", "`flow` has no meaning"),
    ],
)
def test_a_senseless_charge_is_refused_at_its_line(keys, cause):
    fault = faults_of(keys)
    assert fault.startswith("t.yaml:15: ") and cause in fault


def test_a_daily_sum_cannot_be_priced_by_the_month():
    monthly = prices_text({"T": {"one": "measure: kW"}})
    fault = faults_of("kind: demand, measure: kW, combine: sum", monthly)
    assert fault.startswith("p.yaml:9: ") and "c/kW/day, $/kW/day" in fault
