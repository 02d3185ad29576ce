"""The default tariff that a site's meter and size call for, and codes that end."""

import csv as csv_module
from datetime import date

import pytest

from netbill.model.periods import Month
from netbill.reassignment.reassign import Request, reassign
from netbill.reassignment.review import review
from support.billing import Network
from support.meter_files import csv, flat, nem12

NMIS = [f"62030000{n:02}" for n in range(20)]


def network_with(folder, name, sites, header="", since="2020-01-01"):
    """Each site is its channel and tariff, then any site values."""
    network = Network(folder, name)
    cells = [(nmi, *site.split(",")) for nmi, site in zip(NMIS, sites, strict=False)]
    network.load(
        csv(f"nmi,from,to,retailer{header}", *([nmi, since, "", "RETA", *values] for nmi, _, _, *values in cells)),
        csv("nmi,suffix,from,to,tariff", *([nmi, suffix, since, "", code] for nmi, suffix, code, *_ in cells)),
    )
    return network


def found(network, month, columns="tariff default finding unknown", **options):
    rows = review(network.store, Month.parse(month), **options).rows.to_pylist()
    return [tuple(row[name] for name in columns.split()) for row in rows]


def test_evoenergys_default_goes_by_the_meter_and_an_unknown_fact_is_named(tmp_path):
    expected = {
        "E1,010,Y,": ("025 or 026", "off_default", None),
        "E1,011,,": ("025 or 026", "maybe_off_default", "smart_meter"),
        "E1,020,N,": (None, "no_default", None),
        "11,010,,": (None, "no_default", None),
        "E1,026,Y,": ("025 or 026", "on_default", None),
        "E1,015,Y,": ("025 or 026", "opted_out", None),
        "E1,106,Y,N": ("106 or 107", "on_default", None),
        "E1,106,Y,Y": ("101 or 104", "off_default", None),
        "E1,106,Y,": ("106 or 107 or 101 or 104", "undecided", "ct_meter"),
        "E1,101,Y,N": ("106 or 107", "opted_out", None),
        "E1,040,Y,maybe": ("106 or 107 or 101 or 104", "off_default", "ct_meter"),
        "E1,111,,": ("122", "opted_out", None),
        "E1,080,Y,N": (None, "no_default", None),
    }
    network = network_with(tmp_path, "evoenergy", [*expected, "E2,060,Y,"], ",smart_meter,ct_meter")
    assert found(network, "2023-12", "default finding unknown", every_site=True) == list(expected.values())
    assert found(network, "2023-12", "tariff") == [("010",), ("011",), ("106",), ("040",)]
    summary = list(review(network.store, Month.parse("2023-12")).summary())
    assert summary[0] == "12 months to 2023-12, 14 sites: 3 off the default, 1 perhaps off the default"
    assert "To decide 1 site, the policy needs ct_meter" in summary
    later = [default for (default,) in found(network, "2026-11", "default", every_site=True)]
    assert later == [None] * 6 + [default for default, _, _ in list(expected.values())[6:]]  # none is known for homes


def test_a_site_may_keep_its_tariff_for_12_months_after_its_new_meter(tmp_path):
    network = network_with(tmp_path, "evoenergy", ["11,010,Y"], ",smart_meter")
    network.load(csv("nmi,suffix,from,to,tariff", f"{NMIS[0]},11,2022-11-15,,none", f"{NMIS[0]},E1,2022-11-15,,010"))
    findings = [found(network, month, "finding", every_site=True) for month in ("2022-10", "2023-10", "2023-11")]
    assert findings == [[("no_default",)], [("new_meter",)], [("off_default",)]]


def test_powercors_default_goes_by_size(netbill, tmp_path):
    sites = ["E1,ND1", "E1,NDTOU", "E1,NDM", "E1,NDMO", "E1,NDM", "E1,NDTOU", "11,PRTOU", "E1,D1"]
    network = network_with(tmp_path, "powercor", sites)
    # A half hour of 2 kWh is 35,040 kWh a year, of 3 is 52,560, and of 70 is 140 kW.
    network.load(
        nem12(*(flat(nmi, "2023-07-01", "2023-07-31", kwh) for nmi, kwh in zip(NMIS, (2, 3, 3, 3, 70), strict=False)))
    )
    assert found(network, "2023-07", every_site=True) == [
        ("ND1", "NDTOU", "opted_out", None),
        ("NDTOU", "NDM", "outside_limit", None),
        ("NDM", "NDM", "on_default", None),
        ("NDMO", "NDM", "opted_out", None),
        ("NDM", "LLVT or LLVT1 or LLVT2", "outside_limit", None),
        ("NDTOU", "NDTOU or NDM or LLVT or LLVT1 or LLVT2", "undecided", "yearly_kwh max_kva"),
        ("PRTOU", "D1", "off_default", None),
        ("D1", "PRTOU", "opted_out", None),
    ]
    done = netbill("tariffs", "review", "--store", network.url, "--format", "csv")
    header, first, *others = csv_module.reader(done.out.splitlines())
    assert ",".join(header) == "nmi,tariff,days,yearly_kwh,max_kva,rule,detail,default,finding,unknown"
    assert (first[:6], len(others)) == ([NMIS[1], "NDTOU", "31", "52560", "6.000", "small_business_limit"], 2)
    assert "2 outside a limit, 1 off the default" in done.err


def test_a_code_that_ends_is_listed_with_the_next_default_until_the_site_is_moved(tmp_path):
    network = network_with(tmp_path, "powercor", ["E1,PRTOU", "E1,PRTOU", "E1,D1"])
    assert found(network, "2026-02") == []
    assert found(network, "2026-02", months_ahead=4) == [("PRTOU", "PRSTOU", "code_ending", None)] * 2
    assert not reassign(network.store, [Request(NMIS[0], "PRSTOU", date(2026, 7, 1))]).refusals
    assert found(network, "2026-03", "nmi finding detail") == [
        (NMIS[1], "code_ending", "PRTOU exists only to 2026-06-30")
    ]
    assert found(network, "2026-07", "nmi default finding") == [(NMIS[1], "PRSTOU", "code_ended")]


@pytest.mark.parametrize(
    ("code", "first", "outcome", "detail"),
    [
        ("PRSTOU", date(2026, 6, 30), "refused", "PRSTOU does not exist on that day, only from 2026-07-01"),
        ("PRTOU", date(2026, 7, 1), "refused", "PRTOU does not exist on that day, only to 2026-06-30"),
        ("PRTOU", date(2026, 6, 30), "accepted", "PRTOU ends on 2026-06-30, and the site is then held"),
    ],
)
def test_even_a_correction_needs_a_code_that_exists_that_day(tmp_path, code, first, outcome, detail):
    network = network_with(tmp_path, "powercor", ["E1,D1"])
    (decision,) = reassign(network.store, [Request(NMIS[0], code, first, correction="Keyed wrongly")]).decisions
    assert decision.outcome == outcome
    assert decision.details[0].startswith(detail)
