"""Codes, charges and windows with versions by date, billed through the gate."""

import pytest

from netbill.cli import main
from netbill.model.errors import InputError
from netbill.model.tables.billing import HOLDS
from netbill.pricing.quote import quote
from netbill.specs.files import SpecFile
from netbill.specs.loader import load_book
from support.billing import A, Network, net
from support.meter_files import channel, days, flat, nem12, nem13, read

HEAD = "kind: tariffs\nnetwork: acme\n"
WHO = "name: Home, class: Residential, customer_class: small"
TARIFFS = f"""{HEAD}
settings:
  metering_from: {{type: date, default: never, meaning: When metering is billed from}}
not_shipped: {{BATTERY: Its prices are not published}}
windows:
  peak: [{{hours: 15:00-21:00, to: 2025-06-30}}, {{hours: 16:00-21:00, from: 2025-07-01}}]
  rest: {{outside: [peak]}}
tariffs:
  - code: TOU
    name: Time of use
    class: Residential
    customer_class: small
    charges:
      peak_energy: {{kind: energy, window: peak}}
      rest_energy: {{kind: energy, window: rest}}
      metering: {{kind: fixed, from: "{{metering_from}}"}}
  - {{code: FLAT, {WHO}, to: 2025-06-30, charges: {{energy: {{kind: energy}}}}}}
  - code: FLAT
    name: Home
    class: Residential
    customer_class: small
    from: 2025-07-01
    charges: {{block_1: {{kind: block, block: 0..6}}, block_2: {{kind: block, block: 6..}}}}
  - {{code: OLD, {WHO}, to: 2025-06-30, priced_as: FLAT, charges: {{energy: {{kind: energy}}}}}}
  - code: BIG
    name: Large
    class: Business
    customer_class: large
    for: [[{{from: "", to: 2025-06-30, least: 120}}, {{from: 2025-07-01, to: "", least: ""}}]]
    from: "{{from}}"
    to: "{{to}}"
    charges: {{capacity: {{kind: capacity, measure: kW, window: peak, look_back: 2, floor: "{{least}}"}}}}
"""
SHARED = """
      TOU:
        peak_energy: {unit: c/kWh, total: 20}
        rest_energy: {unit: c/kWh, total: 5}
        metering: {unit: c/day, acs: 10}
      BIG: {capacity: {unit: $/kW/month, total: 10}}
"""


def prices(year, body):
    head = f"kind: prices\nnetwork: acme\nyear: {year}-{year - 1999}\nfrom: {year}-07-01\nto: {year + 1}-06-30\n"
    return f"{head}lists:\n  - source: A list\n    prices:{SHARED}      FLAT: {{{body}}}\n"


@pytest.fixture
def specs(tmp_path):
    folder = tmp_path / "specs"
    folder.mkdir()
    (folder / "tariffs.yaml").write_text(TARIFFS)
    (folder / "2024.yaml").write_text(prices(2024, "energy: {unit: c/kWh, total: 10}"))
    blocks = "block_1: {unit: c/kWh, total: 8}, block_2: {unit: c/kWh, total: 12}"
    (folder / "2025.yaml").write_text(prices(2025, blocks))
    return folder


@pytest.fixture
def acme(tmp_path, specs):
    return Network(tmp_path, "acme", specs=specs)


def two_months(network, tariff):
    """1 kWh in every half hour of June and July 2025."""
    network.site(A, tariff, since="2025-06-01")
    network.load(nem12(flat(A, "2025-06-01", "2025-07-31", 1)))
    for month in "2025-06", "2025-07":
        network.run(month)


@pytest.mark.slow
def test_each_month_is_billed_on_its_own_window_and_names_its_version(acme, capsys):
    two_months(acme, "TOU")
    assert net(acme, "month", "charge") == {
        ("2025-06", "peak_energy"): 30 * 12 * 20,
        ("2025-06", "rest_energy"): 30 * 36 * 5,
        ("2025-07", "peak_energy"): 31 * 10 * 20,
        ("2025-07", "rest_energy"): 31 * 38 * 5,
    }
    assert main(["explain", A, "2025-06", "--store", acme.url]) == 0
    assert "Time of use, version to 2025-06-30: kWh, 15:00-21:00" in capsys.readouterr().out


@pytest.mark.slow
def test_a_window_that_changes_on_a_date_rebills_only_from_then(tmp_path, specs):
    (specs / "tariffs.yaml").write_text(TARIFFS.replace(", to: 2025-06-30}, {hours: 16:00-21:00, from: 2025-07-01", ""))
    network = Network(tmp_path, "acme", specs=specs)
    two_months(network, "TOU")
    issued = len(network.lines())
    (specs / "tariffs.yaml").write_text(TARIFFS)
    Network(tmp_path, "acme", specs=specs).backfill("2025-08-10")
    assert {line["month"] for line in network.lines()[issued:]} == {"2025-07"}
    assert net(network, "month") == {"2025-06": 30 * (12 * 20 + 36 * 5), "2025-07": 31 * (10 * 20 + 38 * 5)}


@pytest.mark.slow
def test_a_charge_is_taken_up_from_the_day_that_a_setting_names(acme):
    two_months(acme, "TOU")
    acme.set(metering_from="2025-07-11")
    acme.backfill("2025-08-10")
    assert net(acme, "month", charge="metering") == {"2025-07": 21 * 10}
    assert net(acme, "month", charge="peak_energy")["2025-07"] == 31 * 10 * 20


def test_a_read_across_a_restructure_is_shared_by_days(acme):
    acme.site(A, "FLAT", "11", since="2025-06-01")
    acme.load(nem13(read(A, "2025-06-01", "2025-07-21", 500)))
    acme.run("2025-07")
    # 10 kWh a day: June's 30 days at one rate, then 20 days with 6 a day in the first block and 4 in the second.
    assert net(acme, "charge") == {"energy": 300 * 10, "block_1": 120 * 8, "block_2": 80 * 12}


@pytest.mark.slow
def test_a_look_back_takes_each_days_own_window_and_the_billed_days_floor(acme):
    loads = {day: [1] * 48 for day in days("2025-06-01", "2025-07-31")}
    june, july = list(loads)[9], list(loads)[40]
    loads[june][30], loads[july][30] = 40, 55  # 15:00, which leaves the window on 1 July: 80 kW and 110 kW
    acme.site(A, "BIG", since="2025-06-01")
    acme.load(nem12(channel(A, "E1", loads)))
    for month in "2025-06", "2025-07":
        acme.run(month)
    assert net(acme, "month") == {"2025-06": 120 * 1000, "2025-07": 80 * 1000}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "why"),
    [("OLD", "tariff OLD exists only to 2025-06-30; reassign"), ("BATTERY", "(Its prices are not published)")],
)
def test_a_site_on_a_code_that_has_ended_or_does_not_ship_is_held(acme, code, why):
    two_months(acme, code)
    assert net(acme, "month") == ({"2025-06": 30 * 48 * 10} if code == "OLD" else {})
    holds = acme.store.snapshot().read(HOLDS).to_pylist()
    assert [hold for hold in holds if hold["month"] == "2025-07" and why in hold["detail"]]


@pytest.mark.parametrize(("year", "peak_kwh"), [(None, 12 + 10), ("2024-25", 12 + 12), ("2025-26", 10 + 10)])
def test_a_quote_at_a_years_prices_takes_that_years_structure(tmp_path, specs, year, peak_kwh):
    (tmp_path / "data.csv").write_text(nem12(flat(A, "2025-06-30", "2025-07-01", 1)))
    lines = quote(tmp_path / "data.csv", "acme", "TOU", prices=year, specs=specs).lines.to_pylist()
    assert sum(line["quantity"] for line in lines if line["charge"] == "peak_energy") == peak_kwh


def test_a_change_within_the_quoted_year_recurs_on_its_day(tmp_path, specs):
    (tmp_path / "data.csv").write_text(nem12(flat(A, "2022-01-01", "2022-01-31", 1)))
    values = {"metering_from": "2026-01-21"}
    lines = quote(tmp_path / "data.csv", "acme", "TOU", prices="2025-26", specs=specs, values=values).lines.to_pylist()
    assert [line["quantity"] for line in lines if line["charge"] == "metering"] == [11]


def test_list_and_show_name_the_versions_and_what_does_not_ship(specs, capsys):
    book = ["--network", "acme", "--specs", str(specs)]
    assert main(["tariffs", "list", *book]) == 0
    listed = capsys.readouterr().out
    assert "to 2025-06-30; from 2025-07-01" in listed
    assert "BATTERY  Its prices are not published" in listed
    assert main(["tariffs", "show", "FLAT", "--year", "2025-26", *book]) == 0
    shown = capsys.readouterr().out
    assert "Version from 2025-07-01" in shown
    assert "Version to" not in shown
    assert "sites are held" not in shown
    assert main(["tariffs", "show", "battery", *book]) == 1
    assert "BATTERY does not ship: Its prices are not published" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (
            "    from: 2025-07-01\n",
            "    from: 2025-06-01\n",
            "t.yaml:20: FLAT is also defined for 2025-06-01 at t.yaml:19",
        ),
        ("small\n    from:", "large\n    from:", "must agree on `customer_class`"),
        ("21:00, to: 2025-06-30", "21:00, to: 2025-06-30, from: 2025-07-01", "t.yaml:8: `to` is before `from`"),
        ("21:00, to: 2025-06-30", "21:00, to: 2025-06-20", "can never measure anything"),
        ('from: "{metering_from}"', "taken_up: metering", "metering is not a setting of type date; did you mean"),
        ("default: never", "default: soon", "'soon' is not a date (YYYY-MM-DD), always or never"),
    ],
)
def test_dates_that_make_no_sense_are_refused(old, new, fault):
    assert old in TARIFFS
    with pytest.raises(InputError) as refused:
        load_book("acme", [SpecFile("t.yaml", "user", TARIFFS.replace(old, new))])
    assert fault in str(refused.value)
