"""A site that differs from a ready one in a single respect is not taken for its twin."""

from datetime import date

import pytest

from netbill.model.periods import Month
from netbill.model.sites import site_keys
from netbill.readiness.assessment import assess
from support.meter_files import channel, csv, flat, nem12, nem13, read
from support.screening import round_network

NMI = "7000000000"  # stands for each site's own
FIRST, LAST = "2023-09-01", "2023-09-03"  # the days that are due


def site(tariff="HOME", suffix="E1", *data, since="2023-07-01", until="", retailer="RETA", exports="", by_hand=""):
    """The texts of one site's files. By default an interval site has its days."""
    days = [] if suffix != "E1" or by_hand else [nem12(flat(NMI, FIRST, LAST, 1))]
    return [
        csv("nmi,from,to,retailer,export_channels,manual_read", [NMI, "2023-01-01", "", retailer, exports, by_hand]),
        csv("nmi,suffix,from,to,tariff", [NMI, suffix, since, until, tariff]),
        *days,
        *data,
    ]


def one_day(day, value=1, suffix="E1", **record):
    return nem12(flat(NMI, day, day, value, suffix, **record))


def reads(*spans, **record):
    return nem13(*(read(NMI, f"2023-{first}", f"2023-{last}", 90, **record) for first, last in spans))


def old_version(configuration):
    return one_day(FIRST, updated="20230905000000").replace(",E1,E1,E1,", f",{configuration},E1,E1,")


def part_day(serial, values, updated):
    return nem12(channel(NMI, "E1", {date(2023, 9, 2): values}, updated=updated)).replace(",M1,", f",{serial},")


def spare(value):
    return nem12(flat(NMI, FIRST, LAST, value, "E2"))


READ = ("07-10", "09-02")
LATE = "20250101000000"
PAIRS = [  # a ready site, its near twin, and why that is held
    (site(), site(retailer="STRANGER"), "unknown_retailer"),
    (site(), site(until="2023-09-20"), "missing_assignment"),
    (site(), site("GONE"), "unknown_tariff"),
    (site(), site("HOME", "E1", one_day(FIRST, 2)), "conflicting_data"),
    (site(), site("HOME", "E1", one_day(LAST, quality="E", updated=LATE)), "estimated_data"),
    (site(), site("HOME", "E1", part_day("M2", [1] * 9 + [0] * 39, LATE)), "conflicting_data"),
    (site(), site("HOME", "E1", one_day(LAST, 300, updated=LATE)), "implausible_data"),
    (site(), site("HOME", "E1", csv("nmi,date,service,quantity", [NMI, FIRST, "ODD", 1])), "unknown_service"),
    (site("HOME", "E1", spare(0)), site("HOME", "E1", spare(1)), "missing_assignment"),
    (
        site("SHOP", "E1", nem12(flat(NMI, FIRST, LAST, 1, "Q1"))),
        site("SHOP", "E1", one_day(FIRST, 1, "Q1")),
        "missing_reactive",
    ),
    (site("SOLAR"), site("SOLAR", exports="B1"), "missing_export"),
    (site("SOLAR"), site("SOLAR", "E1", one_day("2023-07-20", 1, "B1")), "missing_export"),
    (site("SOLAR", "E1", old_version("E1")), site("SOLAR", "E1", old_version("E1B1")), "missing_export"),
    (
        site("RATCHET", "E1", csv("nmi,month,kw", [NMI, "2023-07", 5], [NMI, "2023-08", 5])),
        site("RATCHET"),
        "missing_history",
    ),
    (
        site("HOME", "E1", one_day("2023-08-20"), by_hand="true"),
        site("HOME", "E1", one_day("2023-02-20"), by_hand="true"),
        "read_overdue",
    ),
    (
        site("HOME", "11", reads(("07-01", "07-10"), READ)),
        site("HOME", "11", reads(("07-01", "07-08"), READ)),
        "read_gap",
    ),
    (site("HOME", "11", reads(READ)), site("HOME", "11", reads(READ, quality="E")), "estimated_data"),
    (
        site("HOME", "11", reads(("07-01", "07-10"))),
        site("HOME", "11", reads(("07-01", "07-10"), next_read="2023-07-20")),
        "read_overdue",
    ),
    (site("HOME", "11"), site("HOME", "11", since="2023-01-01"), "read_overdue"),
]


@pytest.mark.slow
def test_each_near_twin_of_a_ready_site_is_listed(tmp_path):
    network = round_network(tmp_path)
    # In order of their keys, so that each ready site is met before its twin.
    nmis = sorted((f"700300{n:04}" for n in range(2 * len(PAIRS))), key=lambda nmi: site_keys([nmi])[0])
    sites = [texts for ready, twin, _ in PAIRS for texts in (ready, twin)]
    files = (text.replace(NMI, nmi) for nmi, texts in zip(nmis, sites, strict=True) for text in texts)
    network.load(csv("retailer,name,abn", "RETA,A,84000000100"), *files)
    gaps = assess(network.store.snapshot(), Month(2023, 9), date(2023, 9, 5)).gaps.to_pylist()
    found = {(nmis.index(gap["nmi"]), gap["reason"]) for gap in gaps}
    assert found == {(2 * n + 1, reason) for n, (_, _, reason) in enumerate(PAIRS)}
