"""Look-backs on daily means, on named days and on last year, and the demand history that may stand in for them."""

import pytest

from netbill.ingest.standing import history
from netbill.model.tables.billing import HOLDS
from netbill.model.tables.standing import DEMAND_HISTORY
from netbill.pricing.quote import quote
from support.billing import A
from support.demand_network import CHARGES, demand_network, power, prices_text, tariffs_text
from support.meter_files import csv, nem12

pytestmark = pytest.mark.slow
APRIL, MARCH = ("2024-04-01", "2024-04-30"), ("2024-03-01", "2024-03-31")
SUMMER = {"01-10 17:00": 30, "01-10 21:00": 90, "02-05 16:00": 20, "02-06 17:00": 70, "04-09 17:00": 80}


def standing(network, month="2024-04"):
    """Each charge's quantity, net of corrections."""
    found = {}
    for line in network.lines(month=month):
        found[line["charge"]] = found.get(line["charge"], 0) + line["quantity"] / 10_000
    return found


def billed(network, month="2024-04"):
    network.run(month, max_held=100)
    return standing(network, month)


def held(network):
    assert billed(network) == {}
    (hold,) = network.store.snapshot().read(HOLDS, month="2024-04").to_pylist()
    assert hold["reason"] == "missing_history"
    return hold["detail"]


def after(network, *texts):
    assert network.load(*texts).faults == []
    network.backfill("2024-06-10", max_held=100)
    return standing(network)


def named(*days, withdrawn=""):
    return csv(
        "nmi,event,start,end,withdrawn",
        *(["", "critical_peak_day", f"{day} 15:00", f"{day} 19:00", withdrawn] for day in days),
    )


def on(folder, tariff, *channels, since="2024-03-01"):
    network = demand_network(folder, billing_starts="2024-04-01", hold_implausible=False)
    network.site(A, tariff, since=since)
    assert network.load(nem12(*channels)).faults == []
    return network


def test_a_summer_daily_mean_is_billed_after_summer(tmp_path):
    spikes = {"03-04 16:00": 36, "03-05 16:00": 28, "03-05 19:30": 28, "04-02 17:00": 60}
    network = on(tmp_path, "ANNUAL", power(A, MARCH[0], APRIL[1], 4, spikes), power(A, MARCH[0], APRIL[1], 0, {}, "Q1"))
    assert billed(network) == {"anytime": 60, "summer": 10}  # (2 x 28 + 6 x 4) / 8, above the 4th's (36 + 7 x 4) / 8


def test_stored_daily_figures_are_kept_apart_for_each_statistic(tmp_path):
    days = ("2024-04-01", "2024-05-31")
    real, reactive = {"04-02 10:00": 120, "04-03 10:00": 90}, {"04-02 10:00": 50, "04-03 10:00": 120}
    network = on(tmp_path, "BYKW", power(A, *days, 4, real), power(A, *days, 3, reactive, "Q1"), since=days[0])
    network.load(csv("nmi,suffix,from,to,tariff", [A, "E1", "2024-05-16", "", "ANNUAL"]))
    network.run("2024-04")
    found = billed(network, "2024-05")
    assert (found["rolling"], found["anytime"]) == (130, 150)


def test_a_months_maximum_never_stands_for_a_daily_mean(tmp_path):
    network = on(tmp_path, "ANNUAL", power(A, *APRIL, 4), power(A, *APRIL, 3, suffix="Q1"))
    network.load(csv("nmi,month,kva", [A, "2024-03", 90]))
    assert held(network).endswith("demand history for them, with `kva` and `charge` summer")
    assert after(network, csv("nmi,month,kva,charge", [A, "2024-03", 40, "summer"])) == {"anytime": 90, "summer": 40}
    rows = network.store.snapshot().read(DEMAND_HISTORY).to_pylist()
    assert {(row["charge"], row["kva"]) for row in rows} == {
        (None, 900_000),
        ("summer", None),
    }  # all that was read once


def test_kva_never_stands_for_kw(tmp_path):
    network = on(tmp_path, "KW12", power(A, *APRIL, 4))
    network.load(csv("nmi,month,kva,kw", [A, "2024-03", 90, ""]))
    assert held(network).endswith("demand history for them, with `kw`")
    assert after(network, csv("NMI,Month,Max kW", [A, "2024-03", 80])) == {"rolling_kw": 80}
    assert after(network, csv("nmi,month,kw,charge", [A, "2024-03", 75, "Rolling kW"])) == {"rolling_kw": 75}


def test_history_stored_before_it_had_a_measure_keeps_its_meaning(tmp_path, monkeypatch):
    network = on(tmp_path, "KW12", power(A, *APRIL, 4))
    with monkeypatch.context() as earlier:
        earlier.setattr(history, "_MEASURES", {"kva": None})
        network.load(csv("nmi,month,kva", [A, "2024-03", 90]))
    assert billed(network) == {"rolling_kw": 90}
    assert after(network, csv("nmi,month,kva", [A, "2024-03", "90.0"])) == {"rolling_kw": 90}
    assert network.store.snapshot().read(HOLDS, month="2024-04").num_rows == 0


def test_kva_at_the_highest_kw_needs_both_in_its_history(tmp_path):
    network = on(tmp_path, "BYKW", power(A, *APRIL, 120), power(A, *APRIL, 50, suffix="Q1"))
    network.load(csv("nmi,month,kva,charge", [A, "2024-03", 150, "rolling"]))
    assert held(network).endswith("with `kva` and `kw` and `charge` rolling")
    assert after(network, csv("nmi,month,kw,charge", [A, "2024-03", 90, "rolling"]))["rolling"] == 130  # April's 120 kW
    assert after(network, csv("nmi,month,kw,charge", [A, "2024-03", 121, "rolling"]))["rolling"] == 150


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        ("kva,charge", [5, "energy"], "'energy' is not a charge with a look-back in Acme; write one of anytime, "),
        ("kva,kw", ["", ""], "column `kva`: is empty"),
        ("kw", [-1], "column `kw`"),
    ],
)
def test_a_faulty_row_of_history_is_refused(tmp_path, header, row, cause):
    (fault,) = demand_network(tmp_path).load(csv(f"nmi,month,{header}", [A, "2024-03", *row])).faults
    assert fault.line == 2 and cause in fault.cause


def test_a_look_back_takes_each_day_in_the_window_of_that_day(tmp_path):
    spikes = {"02-05 11:00": 20, "02-05 17:00": 70, "04-02 11:00": 60, "04-02 17:00": 10}
    february = power(A, "2024-02-01", "2024-02-29", 4, spikes)
    network = on(tmp_path, "MOVED", february, power(A, *APRIL, 4, spikes), since="2024-02-01")
    assert billed(network) == {"moved": 20}  # and March, which is in neither season, needs no data


def critical(folder, *days, since="2024-01-01"):
    network = on(folder, "CPD", power(A, since, APRIL[1], 4, SUMMER), since=since)
    assert network.load(named(*days)).faults == []
    return network


def test_critical_peak_demand_is_the_mean_of_last_years_named_days(tmp_path):
    network = critical(tmp_path, "2024-01-10", "2024-02-05", "2024-04-09")
    assert billed(network) == {"critical": 25}  # (30 + 20) / 2; April's day counts next year

    revised = power(A, "2024-02-05", "2024-02-05", 4, {"02-05 19:30": 40}, updated="20240520000000")
    assert after(network, nem12(revised)) == {"critical": 35}
    assert after(network, named("2024-02-05", withdrawn="true"), named("2024-02-06")) == {"critical": 50}


@pytest.mark.parametrize(
    ("days", "since", "cause"),
    [
        (["2024-01-10"], "2024-01-01", "has demand on 1 critical_peak_day day(s) from 2023-04 to 2024-03, not 2"),
        (["2024-01-10", "2024-02-05", "2024-02-06"], "2024-01-01", "has demand on 3 critical_peak_day day(s)"),
        (["2024-01-10", "2024-02-05"], "2024-02-01", "lacks complete data on 1 critical_peak_day day(s)"),
    ],
    ids=["too few days", "too many", "a new site"],
)
def test_doubtful_named_days_hold_the_site_until_history_names_the_figure(tmp_path, days, since, cause):
    network = critical(tmp_path, *days, since=since)
    network.load(csv("nmi,month,kw", [A, "2024-03", 99]))
    detail = held(network)
    assert cause in detail and detail.endswith("as demand history for 2024-03, with `kw` and `charge` critical")
    assert after(network, csv("nmi,month,kw,charge", [A, "2024-03", 12, "critical"])) == {"critical": 12}


def test_history_for_a_year_is_refused_under_any_month_but_its_last(tmp_path):
    (fault,) = demand_network(tmp_path).load(csv("nmi,month,kw,charge", [A, "2024-01", 5, "critical"])).faults
    assert "give it under March" in fault.cause


def test_last_years_highest_is_billed_and_a_site_with_no_last_year_is_held(tmp_path):
    old = on(tmp_path / "old", "YEAR", power(A, MARCH[0], APRIL[1], 4, {"03-09 02:00": 9, "04-09 02:00": 50}))
    assert billed(old) == {"last_year": 9}
    new = on(tmp_path / "new", "YEAR", power(A, *APRIL, 4), since=APRIL[0])
    assert "has no demand from 2023-04 to 2024-03" in held(new)
    assert after(new, csv("nmi,month,kw", [A, "2024-03", 7])) == {"last_year": 7}


def test_a_quote_leaves_out_named_days_and_says_so(tmp_path):
    files = demand_network(tmp_path).write(nem12(power(A, "2024-01-01", APRIL[1], 4, SUMMER)))
    tariffs = {"CPD": CHARGES["CPD"] | {"monthly": "{kind: demand, measure: kW}"}}
    (tmp_path / "specs" / "tariffs.yaml").write_text(tariffs_text(tariffs))
    (tmp_path / "specs" / "prices.yaml").write_text(prices_text(tariffs))
    found = quote(files, "acme", "CPD", specs=tmp_path / "specs")
    assert set(found.lines["charge"].to_pylist()) == {"monthly"}
    assert found.warnings == ("tariff CPD: a quote knows of no events, so it leaves out critical",)
