"""Export charges and export tariffs, on a made-up network: export costs 1 c/kWh, and earns 20 in the evening."""

import random

import pytest

from netbill.billing.inputs import inputs_of, narrowed
from netbill.model.errors import InputError
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, site_keys
from netbill.network.stores import book_of
from netbill.quality.calculator.bill import lines_of
from netbill.quality.calculator.segments import SiteMonth
from netbill.quality.calculator.site import UnbillableError
from netbill.quality.calculator.stored import stored_sites
from netbill.quality.calculator.terms import BookTerms
from netbill.quality.recalculation import as_bill_lines
from netbill.rating.month import rate_month
from netbill.specs.files import SpecFile
from netbill.specs.loader import load
from support.meter_files import csv, flat, nem12, nem13, read
from support.two_way import TARIFFS, assigned, export_read, listing, solar, sunny, untidy_exporters

N, SINCE = "2001000001", "2025-01-01"
JULY, AUGUST = ("2025-07-01", "2025-07-31"), ("2025-08-01", "2025-08-31")
USED = flat(N, *AUGUST, 0.5)


def _rate(folder, rows, *files, month="2025-08", sites=(f"{SINCE},,RETA,",), columns="export_channels", **settings):
    """Return the export lines as (tariff, charge, kWh, cents), or else the holds as text."""
    network = sunny(folder, **settings)
    standing = csv(f"nmi,from,to,retailer,{columns}", *(f"{N},{row}" for row in sites))
    rows = [row if "," in row else f"{row[:2]},{SINCE},,{row[3:]}" for row in rows]
    assert network.load(standing, assigned(N, *rows), *files).faults == []
    snapshot = network.store.snapshot()
    rated = rate_month(inputs_of(snapshot, EVERY_SITE, book_of(snapshot)), Month.parse(month))
    if rated.holds.num_rows:
        return "\n".join(f"{row['reason']}: {row['detail']}" for row in rated.holds.to_pylist())
    assert rated.lines.num_rows
    lines = (row for row in rated.lines.to_pylist() if row["charge"].startswith("export"))
    return sorted((row["tariff"], row["charge"], row["quantity"] / 10_000, row["amount"]) for row in lines)


def test_ausgrids_31_days_have_212_35_kwh_free(tmp_path):
    # 31 x 10 = 310 kWh at midday, less 6.85 x 31 = 212.35; and 31 x 2 in the evening at -20 c
    assert _rate(tmp_path, ["E1 FLAT", "B1 X685"], nem12(USED, solar(N, *AUGUST, 10, 2))) == [
        ("X685", "export_charge", 97.65, 98),
        ("X685", "export_reward", 62, -1240),
    ]


@pytest.mark.parametrize(("daily", "charged"), [(7.5, 0), (7.6, 3), (10, 75)])
def test_essentials_30_days_have_225_kwh_free(tmp_path, daily, charged):
    september = ("2025-09-01", "2025-09-30")
    data = nem12(flat(N, *september, 0.5), solar(N, *september, daily))
    assert _rate(tmp_path, ["E1 FLAT", "B1 X750"], data, month="2025-09")[0][2] == charged


@pytest.mark.parametrize(
    ("tariff", "early", "late", "charged"),
    [
        ("POOL", 20, 1, 0),  # 10 x 20 + 21 x 1 = 221, under 31 x 9 = 279
        ("FORWARD", 20, 1, 110),  # 10 x (20 - 9); the later days' allowance comes too late
        ("POOL", 1, 20, 151),  # 10 + 420 - 279
        ("FORWARD", 1, 20, 151),  # the 80 kWh left by the first ten days is used up
    ],
)
def test_unused_allowance_is_pooled_or_only_carried_forward(tmp_path, tariff, early, late, charged):
    export = solar(N, "2025-08-01", "2025-08-10", early, 5), solar(N, "2025-08-11", "2025-08-31", late, 5)
    assert _rate(tmp_path, [f"E1 {tariff}"], nem12(USED, *export)) == [(tariff, "export_charge", charged, charged)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["E1 POOL"], [("POOL", 651)]),  # 31 x (20 + 10 - 9)
        (["E1 POOL", "B1 POOL"], [("POOL", 651)]),
        (["E1 POOL", "B1 METER"], [("POOL", 651)]),
        (["E1 POOL", "E2 HEAT"], [("HEAT", 310), ("POOL", 341)]),  # each its own meter's
        (["E1 POOL", "E3 HEAT"], [("POOL", 651)]),
        (["E1 FLAT", "E3 HEAT"], [("HEAT", 930)]),
        (["E1 FLAT", "B1 XANY"], [("XANY", 868)]),  # 31 x (30 - 2)
        (["E1 POOL", "B1 XANY"], [("XANY", 868)]),
        (["E1 POOL", "B2 XANY"], [("POOL", 341), ("XANY", 248)]),
        (["E1 FLAT"], []),
    ],
)
def test_every_export_channel_is_billed_once(tmp_path, rows, expected):
    others = [flat(N, *AUGUST, 1, row[:2]) for row in rows[1:] if row[0] == "E"]
    data = nem12(USED, *others, solar(N, *AUGUST, 20), solar(N, *AUGUST, 10, suffix="B2"))
    assert [(tariff, kwh) for tariff, _, kwh, _ in _rate(tmp_path, rows, data)] == expected


def test_a_site_with_no_export_channel_has_no_export_lines(tmp_path):
    assert _rate(tmp_path / "intervals", ["E1 POOL"], nem12(USED)) == []
    assert _rate(tmp_path / "reads", ["11 POOL"], nem13(read(N, "2025-05-20", "2025-08-20", 900))) == []


MAY = solar(N, "2025-05-01", "2025-05-01", 20)
LATE = solar(N, "2025-08-11", "2025-08-31", 20)


@pytest.mark.parametrize(
    ("rows", "channels", "stated", "absent"),
    [
        pytest.param(["E1 FLAT", "B1 X685"], [USED], "", 31, id="assigned"),
        pytest.param(["E1 POOL", "B1 METER"], [USED], "none", 31, id="assigned to another tariff"),
        pytest.param(["E1 POOL"], [listing(USED, "E1B1")], "", 31, id="in the configuration"),
        pytest.param(["E1 POOL"], [USED, MAY], "", 31, id="had data lately"),
        pytest.param(["E1 POOL"], [USED], "B1", 31, id="in the sites file"),
        pytest.param(["E1 POOL"], [USED, solar(N, "2025-08-01", "2025-08-30", 20)], "", 1, id="stops"),
        pytest.param(["E1 POOL"], [USED, LATE], "", 10, id="starts with no notice"),
    ],
)
def test_missing_export_holds_a_site_that_has_the_channel(tmp_path, rows, channels, stated, absent):
    held = _rate(tmp_path, rows, nem12(*channels), sites=[f"{SINCE},,RETA,{stated}"])
    assert held.startswith(f"missing_export: B1 has no data on {absent} day(s)")


@pytest.mark.parametrize("rows", [["E1 POOL"], ["E1 FLAT", "B1 X685"]])
def test_missing_export_holds_a_de_energised_site_whose_meter_sends_data(tmp_path, rows):
    sites = {"columns": "status", "sites": [f"{SINCE},,RETA,D"], "charge_de_energised": "true"}
    assert _rate(tmp_path, rows, nem12(USED, LATE), **sites).startswith("missing_export: B1 has no data on 10 day(s)")


def test_export_ends_when_the_sites_file_says_so(tmp_path):
    data = nem12(listing(USED, "E1B1"), solar(N, "2025-07-01", "2025-08-10", 40))
    sites = [f"{SINCE},2025-08-10,RETA,", "2025-08-11,,RETA,none"]
    assert _rate(tmp_path, ["E1 POOL"], data, sites=sites) == [("POOL", "export_charge", 121, 121)]  # 400 - 31 x 9


def test_solar_installed_in_mid_month(tmp_path):
    before, after = flat(N, "2025-08-01", "2025-08-10", 0.5), listing(flat(N, "2025-08-11", "2025-08-31", 0.5), "E1B1")
    assert _rate(tmp_path / "main", ["E1 POOL"], nem12(before, after, LATE))[0][2] == 141  # 21 x 20 - 31 x 9
    own = ["E1 FLAT", "B1,2025-08-11,,X750"]
    assert _rate(tmp_path / "own", own, nem12(USED, LATE))[0][2] == 262.5  # 21 x (20 - 7.5)


def test_an_export_channel_goes_with_its_meter_at_an_exchange(tmp_path):
    old, new = ("2025-07-01", "2025-08-10"), ("2025-08-11", "2025-08-31")
    data = nem12(flat(N, *old, 1), solar(N, *old, 20), flat(N, *new, 1, "E2"), solar(N, *new, 10, suffix="B2"))
    rows = [f"E1,{SINCE},2025-08-10,POOL", "E2,2025-08-11,,POOL"]
    assert _rate(tmp_path, rows, data)[0][2] == 131  # 200 + 210 - 279


QUARTER = ("2025-05-20", "2025-08-20")  # 92 days
EARLIER = [read(N, "2025-02-20", "2025-05-20", 900), export_read(N, "2025-02-20", "2025-05-20", 900)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        # A price year ends on 30 June. Its 42 days take 684.7826 kWh of the 1500, and the other 50 take 815.2174.
        (["11 ANYTIME"], [("ANYTIME", 222.7826), ("ANYTIME", 265.2174)]),  # less 42 x 11, and 50 x 11
        (["11 ANYTIME", "41 ANYTIME"], [("ANYTIME", 222.7826), ("ANYTIME", 265.2174)]),
        (["11 ANYTIME", "41 XANY"], [("XANY", 600.7826), ("XANY", 715.2174)]),  # less 42 x 2, and 50 x 2
        (["11 FLAT", "41 FLAT"], []),
        ([f"11,{SINCE},2025-06-30,FLAT", "11,2025-07-01,,ANYTIME"], [("ANYTIME", 265.2174)]),
    ],
)
def test_an_export_register_is_billed_on_its_reads(tmp_path, rows, expected):
    data = nem13(*EARLIER, read(N, *QUARTER, 900), export_read(N, *QUARTER, 1500))
    assert [(tariff, kwh) for tariff, _, kwh, _ in _rate(tmp_path, rows, data)] == expected


@pytest.mark.parametrize(
    ("tariff", "export", "held"),
    [
        ("ANYTIME", [], "missing_export: 41 has no data on 42 day(s) from 2025-05-20"),
        ("ANYTIME", [export_read(N, *QUARTER, 5, quality="E")], "estimated_data: the read at"),
        ("ANYTIME", [export_read(N, QUARTER[0], "2025-09-02", 5)], "unaligned_reads: 41 was not read until 2025-09-02"),
        ("POOL", [export_read(N, *QUARTER, 5)], "needs_interval_data"),
    ],
)
def test_an_export_read_that_cannot_be_billed_holds_the_site(tmp_path, tariff, export, held):
    assert _rate(tmp_path, [f"11 {tariff}"], nem13(*EARLIER, read(N, *QUARTER, 900), *export)).startswith(held)


def test_an_accumulation_meter_gives_way_to_an_interval_one(tmp_path):
    old, new = ("2025-05-20", "2025-08-11"), ("2025-08-11", "2025-08-31")
    data = nem13(read(N, *old, 900), export_read(N, *old, 1000)), nem12(flat(N, *new, 1), solar(N, *new, 20))
    rows = [f"11,{SINCE},2025-08-11,ANYTIME", "E1,2025-08-11,,POOL"]
    # The read's 1000 - 83 x 11 = 87 kWh are shared between price years, 41 days to 42. Then 21 x (20 - 9).
    assert [line[2] for line in _rate(tmp_path, rows, *data)] == [42.9759, 44.0241, 231]


@pytest.mark.parametrize(
    ("rows", "held"),
    [
        (["E1 X685"], "missing_assignment: E1 is a consumption channel, but has an export tariff"),
        (["B1 X685"], "missing_assignment: "),
        (["E1 FLAT", "B1 X658"], "unknown_tariff: tariff X658"),
    ],
)
def test_a_tariff_on_the_wrong_channel_holds_the_site(tmp_path, rows, held):
    assert _rate(tmp_path, rows, nem12(USED, solar(N, *AUGUST, 10))).startswith(held)


def test_a_look_back_ignores_the_export_tariff(tmp_path):
    rows = ["E1,2025-07-01,2025-07-31,FLAT", "E1,2025-08-01,,RATCHET", "B1,2025-07-01,,X685"]
    network = sunny(tmp_path)
    data = nem12(flat(N, *JULY, 3), USED, solar(N, *AUGUST, 40))
    network.load(csv("nmi,from,to,retailer", [N, JULY[0], "", "RETA"]), assigned(N, *rows), data)
    network.run("2025-08")
    assert [line["quantity"] for line in network.lines(charge="capacity")] == [6_0000]  # July's 3 kWh x 2


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("allowance: 2,", "allowance: 2, threshold: 1,", "`allowance` is for a day, and `threshold` for an interval"),
        ("allowance: 2,", "carry: forward,", "`carry` needs `allowance`"),
        ("kind: export, allowance: 2,", "kind: energy,", "XANY is an export tariff"),
        ("kind: export, allowance: 2,", "kind: event, event: hot, measure: kVAh,", "XANY is an export tariff"),
    ],
)
def test_senseless_specs_are_refused_at_their_line(old, new, fault):
    line = TARIFFS[: TARIFFS.index(old)].count("\n") + 1
    with pytest.raises(InputError, match=f"t.yaml:{line}: .*{fault}"):
        load("sunny", [SpecFile("t.yaml", "user", TARIFFS.replace("LAYOUT", "vic_sa").replace(old, new))])


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{}, {"charge_de_energised": "true", "segment_demand": "month"}])
def test_untidy_export_is_billed_and_held_as_the_calculator_would(tmp_path, settings, seed=0):
    network, month = sunny(tmp_path, hold_implausible=False, **settings), Month.parse("2025-08")
    faults = network.load(*untidy_exporters(random.Random(f"{seed} {settings}"), 150)).faults
    assert [str(fault) for fault in faults if "the site is held" not in str(fault)] == []
    snapshot = network.store.snapshot()
    book, keys = book_of(snapshot), site_keys([f"20010{number:05}" for number in range(150)])
    inputs = inputs_of(snapshot, EVERY_SITE, book)
    rated = rate_month(inputs, month)
    held = {row["site"]: row["detail"] for row in rated.holds.to_pylist()}
    for key, site in stored_sites(snapshot, book, {month: keys}).items():
        try:
            expected = sorted(lines_of(SiteMonth(BookTerms(book), site, month, 0)))
        except UnbillableError as error:
            assert key in held, f"{site.nmi}: {error}"
            continue
        assert key not in held, f"{site.nmi}: {held[key]}"
        assert sorted(as_bill_lines(rated.lines.filter(rated.lines["site"].to_numpy() == key))) == expected, site.nmi
    assert 20 < len(held) < 110 and rated.lines["charge_kind"].to_pylist().count("export") > 50
    for key in keys[:20]:
        alone = rate_month(narrowed(inputs, key[None]), month).lines
        assert alone.to_pylist() == rated.lines.filter(rated.lines["site"].to_numpy() == key).to_pylist()
    network.run("2025-08")  # through the checks of every site
    assert len(network.lines()) == rated.lines.num_rows
