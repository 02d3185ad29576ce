import csv as csv_module
import io
import json
import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest

from netbill.model.errors import NetbillError
from netbill.pricing.quote import quote, quote_frame
from support.meter_files import channel, days, flat, nem12, nem13, read
from support.specs import PRICES, TARIFFS, price_text

NMI = "7001000001"
JULY = ("2023-07-01", "2023-07-31")
HEADER = "month,nmi,retailer,tariff,from,to,charge,quantity,unit,days,rate,amount,gst,duos,tuos,js,acs,unsplit"


@pytest.fixture
def file(tmp_path):
    def write(text, name="meter.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def run(netbill, file):
    return lambda text, options: netbill("quote", file(text), *options.split())


def rows(text):
    return list(csv_module.DictReader(io.StringIO(text)))


def amounts(text):
    return {row["charge"]: row["amount"] for row in rows(text)}


def test_lines_have_the_documented_columns_and_the_ranking_stays_off_the_data(run):
    done = run(nem12(flat(NMI, *JULY, 0.5)), "--network evoenergy --tariff 11 --format csv")
    assert (done.status, done.out.splitlines()[0]) == (0, HEADER)
    # 31 x 29.111c; 744 kWh x 6.446c; 31 x 5.08c
    assert amounts(done.out) == {"fixed": "9.02", "energy": "47.96", "metering_non_capital": "1.57"}
    assert "58.55" in done.err


def test_json_is_one_document_with_exact_money(run):
    done = run(nem12(flat(NMI, *JULY, 0.5)), "--network evoenergy --tariff 011 --tariff 026 --format json")
    assert [row["amount"] for row in json.loads(done.out) if row["charge"] == "energy"] == ["47.96", "17.41"]


def test_tariffs_are_ranked_for_each_nmi(run):
    peaky = channel("7001000002", "E1", {day: [0] * 36 + [2] + [0] * 11 for day in days(*JULY)})
    options = "--network evoenergy --tariff 011 --tariff 026 --summary --format csv"
    ranked = rows(run(nem12(flat(NMI, *JULY, 0.5), peaky), options).out)
    assert [(row["tariff"], row["rank"], row["amount"], row["extra"]) for row in ranked] == [
        ("026", "1", "30.60", "0.00"),  # 9.02 + 744 x 2.34c + 1 kW x 31 x 13.456c
        ("011", "2", "58.55", "27.95"),
        ("011", "1", "14.59", "0.00"),  # 9.02 + 62 x 6.446c + 1.57
        ("026", "2", "27.16", "12.57"),  # 9.02 + 62 x 2.34c + 4 kW x 31 x 13.456c
    ]


def test_a_partial_total_is_never_ranked_against_a_whole_one(run):
    # 026 has prices for 2022-23 too, and 011 has not.
    options = "--network evoenergy --tariff 011 --tariff 026 --summary --format csv"
    done = run(nem12(flat(NMI, "2023-06-01", "2023-07-31", 0.01)), options)
    assert [(row["tariff"], row["rank"], row["months"]) for row in rows(done.out)] == [
        ("026", "1", "2"),
        ("011", "", "1"),
    ]
    assert rows(done.out)[1]["amount"] == ""
    assert done.status == 1
    assert f"{NMI} on 011: 2023-06 cannot be priced" in done.err
    assert "--prices (2023-24, 2024-25, 2025-26, 2026-27)" in done.err


@pytest.mark.parametrize("resumes", ["2023-08-03", "2023-09-01"])
def test_a_month_with_missing_days_is_left_out_of_every_tariff(run, resumes):
    data = nem12(flat(NMI, *JULY, 0.5), flat(NMI, resumes, "2023-09-30", 0.5))
    done = run(data, "--network evoenergy --tariff 011 --tariff 026 --summary --format csv")
    assert [(row["rank"], row["months"]) for row in rows(done.out)] == [("1", "2"), ("2", "2")]
    assert all("leaves out" in row["note"] for row in rows(done.out))
    assert done.status == 1
    assert "2023-08 cannot be priced: E1 has no data on" in done.err


def test_part_of_a_month_pays_for_its_own_days(run):
    done = run(nem12(flat(NMI, "2023-07-22", "2023-07-31", 0.5)), "--network evoenergy --tariff 011 --format csv")
    assert (done.status, amounts(done.out)["fixed"]) == (0, "2.91")  # 10 x 29.111c


def test_a_year_of_prices_applies_to_any_dates(run):
    data = nem12(flat(NMI, "2012-07-01", "2012-07-31", 0.5))
    assert amounts(run(data, "--network evoenergy --tariff 011 --prices 2023-24 --format csv").out)["energy"] == "47.96"
    refused = run(data, "--network evoenergy --tariff 011 --prices 2031-32")
    assert refused.status == 1
    assert "2022-23, 2023-24" in refused.err


def test_a_price_that_changed_in_mid_year_changes_on_that_day_of_any_year(file):
    file(TARIFFS, "specs/tariffs.yaml")
    for name, rate, dates in ("a", 10, {"to": "2025-01-15"}), ("b", 20, {"from_": "2025-01-16"}):
        prices = f"{{B1: {{first: {{unit: c/kWh, total: {rate}}}}}}}"
        specs = file(price_text("acme", "2024-25", prices, **dates), f"specs/{name}.yaml").parent
    meter = file(nem12(flat(NMI, "2013-01-01", "2013-01-31", 0.125)))  # 6 kWh a day
    lines = quote(meter, "acme", "B1", prices="2024-25", specs=specs).lines.to_pylist()
    assert [(line["to"], line["amount"]) for line in lines] == [
        (date(2013, 1, 15), 9),
        (date(2013, 1, 31), Decimal("19.20")),
    ]


def test_own_specs_name_the_network(run, file):
    file(TARIFFS, "specs/tariffs.yaml")
    file(PRICES, "specs/prices.yaml")
    done = run(nem12(flat(NMI, "2024-07-01", "2024-07-31", 0.5)), "--specs specs --tariff 010 --format csv")
    assert amounts(done.out)["demand"] == "5.00"  # 1 kW x $5 a month


def test_reads_are_billed_in_the_month_of_the_read(run):
    data = nem13(read(NMI, "2023-07-01", "2023-10-01", 920), read(NMI, "2023-10-01", "2024-05-01", 2000))
    done = run(data, "--network evoenergy --tariff 011 --format csv")
    energy = [(row["month"], row["days"], row["amount"]) for row in rows(done.out) if row["charge"] == "energy"]
    assert (done.status, energy) == (0, [("2023-10", "92", "59.30"), ("2024-05", "213", "128.92")])  # x 6.446c
    assert "needs interval data" in run(data, "--network evoenergy --tariff 026").err


@pytest.mark.parametrize(("option", "kwh"), [("", 744), ("--suffix e2", 1488), ("--suffix E1 --suffix E2", 2232)])
def test_the_first_consumption_channel_is_priced_unless_others_are_named(run, option, kwh):
    data = nem12(flat(NMI, *JULY, 9, "B1"), flat(NMI, *JULY, 1, "E2"), flat(NMI, *JULY, 0.5))
    done = run(data, f"--network evoenergy --tariff 011 --format csv {option}")
    assert [Decimal(row["quantity"]) for row in rows(done.out) if row["charge"] == "energy"] == [kwh]
    assert (f"not {NMI} E2" in done.err) == (not option)


def test_site_values_and_settings_come_from_set(run):
    data = nem12(flat(NMI, *JULY, 0.5), flat(NMI, *JULY, 0, "B1"))
    refused = run(data, "--network evoenergy --tariff 028")
    assert refused.status == 1
    assert "needs high_season_months; give it with --set" in refused.err
    options = "--set high_season_months=7 --set retailer=reta --set from=2023-07-11 --format csv"
    done = run(data, f"--network evoenergy --tariff 028 {options}")
    assert amounts(done.out)["high_season_demand"] == "3.22"  # 1 kW x 21 days x 15.353c
    assert {row["retailer"] for row in rows(done.out)} == {"RETA"}
    assert "leaves out critical_peak_rebate" in done.err


def test_estimates_are_priced_only_when_asked_for(run):
    data = nem12(flat(NMI, *JULY, 0.5, quality="E"))
    assert "--set hold_quality=N" in run(data, "--network evoenergy --tariff 011").err
    assert run(data, "--network evoenergy --tariff 011 --set hold_quality=N").status == 0


def test_a_short_look_back_is_priced_with_a_warning(run):
    data = nem12(flat(NMI, *JULY, 20), flat(NMI, *JULY, 15, "Q1"))
    done = run(data, "--network evoenergy --tariff 111 --format csv")
    assert [row["quantity"] for row in rows(done.out) if row["charge"] == "capacity"] == ["50.0000"]  # 40 kW, 30 kVAr
    assert done.status == 0
    assert "13-month look-back" in done.err


def test_a_whole_look_back_is_not_warned_about(file):
    span = ("2022-07-01", "2023-07-31")
    found = quote(file(nem12(flat(NMI, *span, 20), flat(NMI, *span, 15, "Q1"))), "evoenergy", "111")
    assert len(found.warnings) == 1
    assert "up to 2023-06 it may be too low" in found.warnings[0]


def test_unofficial_prices_are_used_with_a_warning(run):
    done = run(nem12(flat(NMI, "2025-07-01", "2025-07-31", 0.5)), "--network energex --tariff 8400")
    assert done.status == 0
    assert "prices for 2025-26 are unofficial" in done.err


def test_a_fault_in_one_nmi_is_reported_and_the_others_are_priced(run):
    done = run(
        nem12(flat(NMI, *JULY, 0.5), flat("7001000002", *JULY, "x")), "--network evoenergy --tariff 011 --format csv"
    )
    assert (done.status, {row["nmi"] for row in rows(done.out)}) == (1, {NMI})
    assert "meter.csv:35: " in done.err


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--tariff 011", 2, "give --network"),
        ("--network evoenergy --tariff 999", 1, "no tariff '999'"),
        ("--network evoenergy --tariff 011 --suffix E9", 1, "no E9 data"),
        ("--network evoenergy --tariff 011 --suffix Q1", 2, "not a consumption channel"),
        ("--network evoenergy --tariff 011 --set dlff=1", 2, "did you mean dlf?"),
        ("--network evoenergy --tariff 011 --set dlf=high", 1, "dlf: "),
        ("--network evoenergy --tariff 011 --set from=2024-01-01", 1, "in those dates"),
        ("missing.csv --network evoenergy --tariff 011", 1, "missing.csv: "),
    ],
)
def test_a_bad_request_is_refused_in_words(run, options, status, words):
    done = run(nem12(flat(NMI, *JULY, 0.5)), options)
    assert done.status == status
    assert words in done.err


def test_a_file_that_is_not_meter_data_is_refused(run):
    done = run("nmi,from\n1,2\n", "--network evoenergy --tariff 011")
    assert (done.status, done.out) == (1, "")
    assert "not NEM12 or NEM13" in done.err


def test_the_frame_has_exact_money_and_is_partial_only_on_request(file):
    meter = file(nem12(flat(NMI, *JULY, 0.5)))
    frame = quote_frame([meter], "evoenergy", ["011"])
    assert ",".join(frame.columns) == HEADER
    assert frame["amount"].sum() == Decimal("58.55")
    with pytest.raises(NetbillError, match="Q1 has no data"):
        quote_frame(meter, "evoenergy", ["011", "111"])
    assert set(quote_frame(meter, "evoenergy", ["011", "111"], partial=True)["tariff"]) == {"011"}


@pytest.mark.slow
def test_the_command_imports_nothing_heavy(file):
    script = "import sys; from netbill.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    arguments = ["quote", file(nem12(flat(NMI, *JULY, 0.5))), "--network", "evoenergy", "--tariff", "011"]
    words = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True).stdout.split()
    assert "58.55" in words
    assert not {"pandas", "numba", "pyspark", "great_expectations", "boto3", "openpyxl"} & set(words)


def test_a_year_may_be_written_as_the_distributor_writes_it(run):
    done = run(nem12(flat(NMI, "2021-07-01", "2021-07-01", 0.5)), "--network evoenergy --tariff 060 --prices 2023/24")
    assert (done.status, "0.41" in done.out) == (0, True)  # 24 kWh x 1.707c


def test_a_channel_that_was_asked_for_and_is_absent_is_named(run):
    done = run(nem12(flat(NMI, *JULY, 0.5)), "--network evoenergy --tariff 011 --suffix E1 --suffix E2")
    assert f"{NMI} E2: no data, so the quote is for the other channels alone" in done.err


@pytest.mark.parametrize(("other", "warned"), [("011", True), ("070", False)])
def test_controlled_load_is_not_passed_off_as_a_cheaper_primary_tariff(run, other, warned):
    done = run(nem12(flat(NMI, *JULY, 0.5)), f"--network evoenergy --tariff 060 --tariff {other}")
    assert ("a secondary tariff" in done.err) == warned
