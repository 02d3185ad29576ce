"""Corners of the rules that random sites seldom reach."""

from datetime import datetime

import pytest

from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_LINES
from netbill.network.stores import open_store
from support.billing import Network
from support.meter_files import channel, csv, days, flat, nem12, nem13, read
from support.specs import price_text

NMI, OTHER = "7001000001", "7001000002"


def add_specs(network, *texts):
    for number, text in enumerate(texts):
        (network.folder / f"own{number}.yaml").write_text(text)
    open_store(network.url, specs=network.folder)


def drafted(network, month, **equal):
    """Lines and holds."""
    draft = network.rate(month, allow_unofficial_prices=True)
    lines = [row for row in draft.read(DRAFT_LINES).to_pylist() if all(row[n] == value for n, value in equal.items())]
    return lines, [(hold["nmi"], hold["detail"]) for hold in draft.read(DRAFT_HOLDS).to_pylist()]


def with_peaks(first, last, usual, peaks, suffix="E1", **record):
    """`peaks` are by day and half hour."""
    values = {day: [peaks.get((str(day), n), usual) for n in range(48)] for day in days(first, last)}
    return channel(NMI, suffix, values, **record)


def test_a_monthly_price_in_another_year_does_not_cut_a_read(tmp_path):
    network = Network(tmp_path)
    add_specs(network, price_text("evoenergy", "2024-25", "{'135': {fixed: {unit: $/month, total: 13}}}"))
    network.site(NMI, "135", "11")
    network.load(nem13(read(NMI, "2023-07-15", "2023-10-15", 100)))
    assert [line["days"] for line in drafted(network, "2023-10", charge="fixed")[0]] == [92]


def test_maxima_that_round_alike_name_the_earliest(tmp_path):
    network = Network(tmp_path)
    network.site(NMI, "026")
    peaks = {("2023-07-05", 34): "1.0002", ("2023-07-05", 35): "1.0003", ("2023-07-05", 36): "1.0007"}
    network.load(nem12(with_peaks("2023-07-01", "2023-07-31", 0, peaks)))
    [line], _ = drafted(network, "2023-07", charge="demand")
    # 2.0004, 2.0006 and 2.0014 kW round to 2.000, 2.001 and 2.001.
    assert (line["quantity"], line["peak_at"]) == (20_010, datetime(2023, 7, 5, 17, 30))


@pytest.mark.parametrize(("rule", "kw"), [("own", [6, 2]), ("month", [6, 6])])
def test_the_months_demand_reaches_across_a_change_of_price(tmp_path, rule, kw):
    network = Network(tmp_path, segment_demand=rule)
    dearer = "{'025': {demand: {unit: c/kW/day, total: 20}}}"
    add_specs(network, price_text("evoenergy", "2023-24", dearer, from_="2023-07-16"))
    network.site(NMI, "026")
    network.load(nem12(with_peaks("2023-07-01", "2023-07-31", 1, {("2023-07-05", 34): 3})))
    assert [line["quantity"] / 10_000 for line in drafted(network, "2023-07", charge="demand")[0]] == kw


def test_a_site_in_a_band_with_no_price_is_held(tmp_path):
    network = Network(tmp_path, "energex")
    first_band = "{'6000': {fixed_band_1: {unit: $/day, total: 1}, energy: {unit: c/kWh, total: 10}}}"
    add_specs(network, price_text("energex", "2023-24", first_band))
    network.site(NMI, "6000", "11")
    # Over 73 days this is 20,005 kWh in a year of 366 days, though only 19,950 in one of 365.
    network.load(nem13(read(NMI, "2023-07-01", "2023-09-12", 3990)))
    lines, [(_, detail)] = drafted(network, "2023-09")
    assert not lines
    assert "needs a price for `fixed_band_2`" in detail


@pytest.mark.parametrize("neighbours_season", ["7", "1"])
def test_a_hold_does_not_depend_on_the_other_sites(tmp_path, neighbours_season):
    network = Network(tmp_path, "powercor")
    network.site(NMI, "LLV", incentive_months="1")
    network.site(OTHER, "LLV", incentive_months=neighbours_season, incentive_window="16:00-19:00")
    meters = [(nmi, suffix) for nmi in (NMI, OTHER) for suffix in ("E1", "Q1")]
    network.load(nem12(*(flat(nmi, "2023-07-01", "2023-07-31", 1, suffix, intervals=96) for nmi, suffix in meters)))
    assert drafted(network, "2023-07")[1] == [(NMI, "tariff LLV needs `incentive_window`; add it to the sites file")]


@pytest.mark.parametrize(
    ("charge", "need"),
    [("kind: demand, measure: kW, site_months: own", "as months"), ("kind: fixed, unless: own", "as true or false")],
)
def test_a_site_value_loaded_before_its_spec_is_not_taken_for_no(tmp_path, charge, need):
    network = Network(tmp_path)
    network.site(NMI, "OWN", own="summer")
    network.load(nem12(flat(NMI, "2023-07-01", "2023-07-31", 1)))
    own = f"{{code: OWN, name: Own, class: Own, customer_class: small, charges: {{own: {{{charge}}}}}}}"
    add_specs(network, f"kind: tariffs\nnetwork: evoenergy\ntariffs: [{own}]\n")
    assert any(f"needs `own` {need}" in detail for _, detail in drafted(network, "2023-07")[1])


def test_a_look_back_month_with_estimates_takes_the_greater_of_its_actual_data_and_its_history(tmp_path):
    network = Network(tmp_path, billing_starts="2023-08-01")
    network.site(NMI, "111")
    network.load(
        nem12(
            with_peaks("2023-07-01", "2023-07-30", 1, {("2023-07-05", 3): 40}),
            flat(NMI, "2023-07-31", "2023-07-31", 500, quality="E"),
            flat(NMI, "2023-08-01", "2023-08-31", 1),
            flat(NMI, "2023-07-01", "2023-08-31", 0, "Q1"),
        )
    )
    for history, kva in ((70, 80), (90, 90)):
        network.load(csv("nmi,month,kva", [NMI, "2023-07", history]))
        assert [line["quantity"] for line in drafted(network, "2023-08", charge="capacity")[0]] == [kva * 10_000]
    network.load(nem12(flat(NMI, "2023-07-31", "2023-07-31", 1, updated="20240202000000")))
    assert [line["quantity"] for line in drafted(network, "2023-08", charge="capacity")[0]] == [80 * 10_000]


def test_demand_is_exact_beyond_the_range_of_64_bit_squares(tmp_path):
    network = Network(tmp_path)
    network.site(NMI, "101")
    peak = ("2023-07-05", 20)
    network.load(
        nem12(
            with_peaks("2023-07-01", "2023-07-31", 1, {peak: 400_000}),
            with_peaks("2023-07-01", "2023-07-31", 1, {peak: 300_000}, "Q1"),
        )
    )
    [line], _ = drafted(network, "2023-07", charge="demand")
    assert (line["quantity"], line["peak_at"]) == (1_000_000 * 10_000, datetime(2023, 7, 5, 10))


def test_reads_of_no_days_pass_the_gate_and_leave_the_bill_alone(tmp_path):
    network = Network(tmp_path)
    network.site(NMI, "060", "11")
    empty = (read(NMI, day, day, 0, updated="20240202000000") for day in ("2023-07-01", "2023-07-10", "2023-07-21"))
    assert network.load(nem13(read(NMI, "2023-07-01", "2023-07-21", 100), *empty)).faults == []
    network.run("2023-07", max_held=0)
    assert [(line["days"], line["quantity"]) for line in network.lines()] == [(20, 100 * 10_000)]


@pytest.mark.parametrize(("flag", "expected"), [("false", [(31, 25000)]), ("true", [(14, 11290), (17, 2742)])])
def test_a_blank_flag_that_becomes_false_does_not_split_the_months_demand(tmp_path, flag, expected):
    network = Network(tmp_path, "ergon")
    network.site(NMI, "EC66T1", since="2017-07-01", dlf=1, authorised_kva=10, power_factor=0.95, connection_units=0)
    network.load(csv("nmi,from,to,retailer,alternate_supply", [NMI, "2017-07-15", "", "RETA", flag]))
    july = ("2017-07-01", "2017-07-31")
    network.load(nem12(with_peaks(*july, 10, {("2017-07-03", 20): 50}), flat(NMI, *july, 0, "Q1")))
    # 100 kVA x $2.50; or, on a real change, 14/31 of that and 17/31 of 20 kVA x $2.50
    assert [(line["days"], line["amount"]) for line in drafted(network, "2017-07", charge="demand")[0]] == expected
