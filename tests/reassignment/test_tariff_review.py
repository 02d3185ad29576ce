"""Sites whose last 12 months are outside their tariff's limits."""

from datetime import date
from decimal import Decimal

import pytest

from netbill.model.periods import Month
from netbill.reassignment import review as reviewing
from netbill.reassignment.review import review
from support.billing import Network
from support.meter_files import channel, csv, days, flat, nem12, nem13, read

A, B, C = "6203000001", "6203000002", "6203000003"


def found(network, month=None, **options):
    rows = review(network.store, month and Month.parse(month), **options).rows.to_pylist()
    outside = [row for row in rows if row["finding"] == "outside_limit"]
    return [(row["nmi"], row["rule"], row["days"], row["yearly_kwh"], row["max_kva"]) for row in outside]


@pytest.fixture
def powercor(tmp_path):
    return Network(tmp_path, "powercor")


def test_only_the_last_12_months_and_the_winning_versions_count(powercor):
    for nmi in (A, B):
        powercor.site(nmi, "NDTOU", since="2022-01-01")
    # A: 2.5 x 48 x 365 = 43,800. B: 2 x 48 x 365 = 35,040, with a huge June before and a huge day since revised.
    powercor.load(
        nem12(flat(A, "2022-07-01", "2023-06-30", 2.5), flat(B, "2022-07-01", "2023-06-30", 2)),
        nem12(
            flat(B, "2022-06-01", "2022-06-30", 900), flat(B, "2023-01-05", "2023-01-05", 900, updated="20230106000000")
        ),
        nem12(flat(B, "2023-06-01", "2023-06-30", 900, "B1")),
    )
    assert found(powercor) == [(A, "small_business_limit", 365, 43800, 5)]
    assert [row[0] for row in found(powercor, "2023-05")] == [A, B]


def test_registers_are_added_and_a_straddling_read_is_shared_by_days(powercor):
    powercor.site(A, "ND1", "11", since="2022-01-01")
    powercor.site(A, "DD1", "41", since="2022-01-01")
    # The first read has 30 days in June and 31 in July: 6,100 x 31 / 61 = 3,100. With 30,000 and 7,000: 40,100.
    powercor.load(
        nem13(
            read(A, "2022-06-01", "2022-08-01", 6100),
            read(A, "2022-08-01", "2023-07-01", 30000),
            read(A, "2022-08-01", "2023-07-01", 7000, "41"),
        )
    )
    assert found(powercor) == [(A, "small_business_limit", 365, 40100, None)]


def test_part_of_a_year_is_scaled_unless_it_is_too_short(powercor):
    for nmi in (A, B, C):
        powercor.site(nmi, "ND1")
    powercor.load(nem12(flat(A, "2023-07-01", "2023-07-31", 3), flat(B, "2023-07-25", "2023-07-31", 3)))
    assert found(powercor) == [(A, "small_business_limit", 31, 52560, 6)]  # 3 x 48 x 365
    assert review(powercor.store).unjudged == 2
    assert [row[0] for row in found(powercor, least_days=7)] == [A, B]


def test_demand_is_kva_over_the_rules_minutes_or_from_history(powercor):
    for nmi, tariff in ((A, "NDM"), (B, "LLV"), (C, "LLV")):
        powercor.site(nmi, tariff)
    # One quarter hour of 24 kWh and 32 kVArh is 4 x 40 = 160 kVA. Over its half hour it would be under 120.
    real, reactive = ({day: [value] * 96 for day in days("2023-07-01", "2023-07-31")} for value in (3, 0))
    real[date(2023, 7, 9)][5], reactive[date(2023, 7, 9)][5] = 24, 32
    steady = [
        flat(nmi, "2023-07-01", "2023-07-31", kwh, suffix) for nmi in (B, C) for suffix, kwh in (("E1", 30), ("Q1", 40))
    ]
    powercor.load(
        nem12(channel(A, "E1", real), channel(A, "Q1", reactive), *steady),
        csv("nmi,month,kva", f"{B},2022-07,500", f"{C},2022-08,500"),
    )
    assert [(nmi, rule, kva) for nmi, rule, _, _, kva in found(powercor)] == [
        (A, "medium_business_limit", Decimal(160)),
        (B, "large_low_voltage_limit", Decimal(100)),
    ]


def test_a_site_that_has_moved_or_gone_is_not_listed(powercor):
    for nmi in (A, B):
        powercor.site(nmi, "ND1")
    powercor.load(
        nem12(*(flat(nmi, "2023-07-01", "2023-07-31", 3) for nmi in (A, B))),
        csv("nmi,suffix,from,to,tariff", f"{A},E1,2023-07-20,,NDMO"),
        csv("nmi,from,to,retailer,status", f"{B},2023-07-20,,RETA,X"),
    )
    assert found(powercor) == []


def test_the_command_marks_a_site_within_the_tolerance(netbill, tmp_path):
    network = Network(tmp_path, "energex")
    network.site(A, "3800")
    assert "no meter data" in netbill("tariffs", "review", "--store", network.url).err
    network.load(nem12(flat(A, "2024-07-01", "2024-07-31", 6)))  # 6 x 48 x 365 = 105,120
    done = netbill("tariffs", "review", "--store", network.url, "--format", "csv")
    assert done.status == 0
    assert done.out.splitlines()[1].startswith(f"{A},3800,31,105120,,small_customer_limit,")
    assert "within the 15% tolerance" in done.out


def test_spark_lists_the_same_sites_from_many_tasks(powercor, spark, monkeypatch):
    for nmi in (A, B, C):
        powercor.site(nmi, "ND1")
    powercor.load(nem12(*(flat(nmi, "2023-07-01", "2023-07-31", kwh) for nmi, kwh in ((A, 3), (B, 1), (C, 4)))))
    monkeypatch.setattr(reviewing, "_SMALL", 0)
    monkeypatch.setattr(reviewing, "_ROWS_IN_TASK", 30)
    assert [row[0] for row in found(powercor, engine=spark)] == [A, C]
