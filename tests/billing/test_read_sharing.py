"""A read's energy goes to the days on which the site could have used it, and a removal read closes its register.

Evoenergy 2023/24, tariff 011: 29.111 c a day, metering of 5.08 c a day, and 6.446 c/kWh.
"""

from collections import Counter
from datetime import date

import pytest

from netbill.finance.accrual.accrue import accrue, stored_accrual
from netbill.model.periods import Month
from netbill.model.tables.billing import ACCOUNTS, HOLDS
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read

A = "7001000001"
SITES, ASSIGNMENTS = "nmi,from,to,retailer,status", "nmi,suffix,from,to,tariff"


def on(day):
    return f"2023-{day}" if day else ""


def standing(network, rows, assignments=(("11", "07-01", "", "011"),), nmi=A):
    network.load(
        csv(SITES, *([nmi, on(first), on(last), *rest] for first, last, *rest in rows)),
        csv(ASSIGNMENTS, *([nmi, suffix, on(first), on(last), code] for suffix, first, last, code in assignments)),
    )


def kwh(network, by="retailer", **equal):
    found = Counter()
    for line in network.lines(charge_kind="energy", **equal):
        found[line[by]] += line["quantity"]
    return {key: value / 10_000 for key, value in found.items() if value}


def fixed_days(network, **equal):
    """The standing supply charges: tariff, first day and last day."""
    lines = network.lines(charge="fixed", **equal)
    cancelled = {line["cancels"] for line in lines}
    live = (line for line in lines if line["kind"] != "cancel" and line["line"] not in cancelled)
    return sorted((line["tariff"], f"{line['from']:%m-%d}", f"{line['to']:%m-%d}") for line in live)


def unbilled(network, month):
    found = Counter()
    for row in network.store.snapshot().read(ACCOUNTS, month=month).to_pylist():
        found[row["reason"] or row["outcome"]] += row["energy"] / 10_000
    return {reason: energy for reason, energy in found.items() if energy and reason != "billed"}


def holds(network):
    return network.store.snapshot().read(HOLDS)["detail"].to_pylist()


RESTED = [("07-01", "07-10", "RETA", "A"), ("07-11", "08-31", "RETA", "D"), ("09-01", "", "RETB", "A")]
STARTS, CHARGED = {"billing_starts": "2023-07-21"}, {"charge_de_energised": "true"}
# Site rows and settings; then kWh by retailer, and kWh not billed. The read is 1,700 kWh from 1 July to 7 September.
SHARES = {
    "de-energised between": (RESTED, {}, {"RETA": 1000, "RETB": 700}, {}),  # 10 days and 7
    "charged while de-energised": (RESTED, CHARGED, {"RETA": 1000, "RETB": 700}, {}),
    "before the connection": ([("08-15", "", "RETA", "A")], {}, {"RETA": 1700}, {}),
    "after the site's last day": ([("07-01", "07-31", "RETA", "A")], {}, {"RETA": 1700}, {}),
    "extinct": ([("07-01", "07-31", "RETA", "A"), ("08-01", "", "RETB", "X")], CHARGED, {"RETA": 1700}, {}),
    "never energised": ([("07-01", "", "RETA", "D")], {}, {}, {"de_energised": 1700}),
    "never energised, and charged": (
        [("07-01", "07-31", "RETA", "D"), ("08-01", "", "RETA", "X")],
        CHARGED,
        {"RETA": 1700},
        {},
    ),
    "always extinct": ([("07-01", "", "RETA", "X")], CHARGED, {}, {"extinct": 1700}),
    "another system's days, which the sites file lacks": (  # 20 days of theirs and 14 of ours
        [("07-21", "08-03", "RETA", "A"), ("08-04", "", "RETA", "D")],
        STARTS,
        {"RETA": 700},
        {"before_billing_starts": 1000},
    ),
    "another system's days, some de-energised": (RESTED, STARTS, {"RETB": 700}, {"before_billing_starts": 1000}),
    "connected after billing starts": ([("08-15", "", "RETA", "A")], STARTS, {"RETA": 1700}, {}),
}


@pytest.mark.parametrize("case", SHARES)
def test_a_read_is_shared_over_its_energised_days(tmp_path, case):
    rows, settings, billed, left = SHARES[case]
    network = Network(tmp_path, **settings)
    standing(network, rows)
    network.load(nem13(read(A, "2023-07-01", "2023-09-08", 1700)))
    network.run("2023-09")
    assert (kwh(network), unbilled(network, "2023-09"), holds(network)) == (billed, left, [])


def test_a_late_de_energisation_moves_each_registers_energy_and_explain_says_how(tmp_path, netbill):
    network = Network(tmp_path)
    registers = [("11", "07-01", "", "011"), ("12", "07-01", "", "011"), ("41", "07-01", "", "060")]
    standing(network, [("07-01", "08-31", "RETA", "A"), RESTED[2]], registers)
    used = {"11": 1700, "12": 170, "41": 17}
    network.load(nem13(*(read(A, "2023-07-01", "2023-09-08", total, suffix) for suffix, total in used.items())))
    network.run("2023-09")
    network.load(csv(SITES, f"{A},2023-07-11,2023-08-31,RETA,D"))
    network.backfill("2023-10-20")
    assert kwh(network) == {"RETA": 1110, "RETB": 777}
    assert kwh(network, "tariff") == {"011": 1870, "060": 17}
    told = netbill("explain", A, "2023-09", "--store", network.url).out
    assert "11: 10 of its 17 energised days are in this period: 1,000" in told
    assert netbill("verify", "--store", network.url).status == 0


def test_the_dates_of_a_quote_take_their_share_of_a_read(netbill, tmp_path):
    (tmp_path / "m.csv").write_text(nem13(read(A, "2023-07-01", "2023-07-21", 200)))
    limits = ("--set", "from=2023-07-06", "--set", "to=2023-07-10")
    done = netbill("quote", "m.csv", "--network", "evoenergy", "--tariff", "011", "--format", "csv", *limits)
    assert ",50.0000,kWh," in done.out  # 5 of 20 days


def test_the_accrual_goes_by_energy_per_energised_day(tmp_path):
    network, july = Network(tmp_path), Month(2023, 7)
    rows = [("07-01", "07-10", "A"), ("07-11", "07-20", "D"), ("07-21", "07-25", "A"), ("07-26", "", "D")]
    standing(network, [(first, last, "RETA", status) for first, last, status in rows])
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)))
    network.run("2023-07")
    metered = stored_accrual(accrue(network.store, july), july)["metered"].to_pylist()
    assert sum(filter(None, metered)) == 100 * 10_000  # 200 kWh in 10 days, so 100 in 5


@pytest.mark.parametrize(("other", "expected"), [("E1", 110), ("41", 110 + 21)])
def test_a_removed_register_is_accrued_until_its_last_read_arrives(tmp_path, other, expected):
    network, july = Network(tmp_path), Month(2023, 7)
    second = {"E1": ("E1", "07-22", "", "011"), "41": ("41", "07-01", "", "060")}[other]
    standing(network, ALWAYS, [REMOVED, second])
    network.load(nem13(read(A, "2023-07-01", "2023-07-11", 100)))  # 10 kWh a day, for 11 more days
    data = {
        "E1": nem12(flat(A, "2023-07-22", "2023-07-31", 1)),
        "41": nem13(read(A, "2023-07-01", "2023-07-11", 10, "41")),
    }
    network.load(data[other])
    network.run("2023-07")
    metered = stored_accrual(accrue(network.store, july), july)["metered"].to_pylist()
    assert sum(filter(None, metered)) == expected * 10_000


ALWAYS, REMOVED = [("07-01", "", "RETA", "A")], ("11", "07-01", "07-21", "011")
# Site rows, assignments and the first day of interval data; then the supply charges. The last read is on 21 July.
REMOVALS = {
    "the new meter starts the next day": (
        ALWAYS,
        [REMOVED, ("E1", "07-22", "", "011")],
        "07-22",
        [("011", "07-01", "07-21"), ("011", "07-22", "07-31")],
    ),
    "it starts that day": (
        ALWAYS,
        [REMOVED, ("E1", "07-21", "", "011")],
        "07-21",
        [("011", "07-01", "07-20"), ("011", "07-21", "07-31")],
    ),
    "it starts that day on another tariff": (
        ALWAYS,
        [REMOVED, ("E1", "07-21", "", "015")],
        "07-21",
        [("011", "07-01", "07-20"), ("015", "07-21", "07-31")],
    ),
    "the site ends too": ([("07-01", "07-21", "RETA", "A")], [REMOVED], None, [("011", "07-01", "07-21")]),
    "only the site ends": (
        [("07-01", "07-21", "RETA", "A"), ("07-22", "", "RETA", "X")],
        [("11", "07-01", "", "011")],
        None,
        [("011", "07-01", "07-21")],
    ),
}


@pytest.mark.parametrize("case", REMOVALS)
def test_a_read_on_its_registers_last_day_closes_it(tmp_path, case):
    rows, assignments, metered_from, expected = REMOVALS[case]
    network = Network(tmp_path)
    standing(network, rows, assignments)
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)))
    if metered_from:
        network.load(nem12(flat(A, on(metered_from), "2023-07-31", 0), flat(A, "2023-12-01", "2023-12-31", 0)))
    network.run("2023-07")
    assert (fixed_days(network), kwh(network)) == (expected, {"RETA": 200})
    assert "awaiting" not in network.store.snapshot().read(ACCOUNTS)["outcome"].to_pylist()
    network.run("2023-12")
    assert holds(network) == []


def test_a_retailer_that_starts_on_the_removal_day_pays_for_none_of_the_read(tmp_path, netbill):
    network = Network(tmp_path)
    standing(network, [("07-01", "07-20", "RETA", "A"), ("07-21", "07-21", "RETB", "A")], [REMOVED])
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)))
    network.run("2023-07")
    assert kwh(network) == {"RETA": 200}
    assert sum(line["amount"] for line in network.lines(retailer="RETB")) == 29 + 5
    assert "closes the register" in netbill("explain", A, "2023-07", "--store", network.url).out


def test_a_register_that_stays_pays_for_the_day_on_which_another_is_removed(tmp_path):
    network = Network(tmp_path)
    standing(network, ALWAYS, [REMOVED, ("12", "07-01", "", "011")])
    first = (read(A, "2023-07-01", "2023-07-21", 200, suffix) for suffix in ("11", "12"))
    network.load(nem13(*first, read(A, "2023-07-21", "2023-12-10", 900, "12")))
    network.run("2023-07")
    network.run("2023-12")
    assert (fixed_days(network), holds(network)) == ([("011", "07-01", "07-20"), ("011", "07-21", "12-09")], [])


def test_conflicting_removal_reads_hold_their_site_and_do_not_fail_the_gate(tmp_path):
    network = Network(tmp_path)
    standing(network, ALWAYS, [REMOVED, ("12", "07-01", "", "011")])
    network.load(nem13(*(read(A, "2023-07-01", "2023-07-21", 200, suffix) for suffix in ("11", "12"))))
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 201)))
    network.run("2023-07", max_held=100)
    assert (network.lines(), network.store.snapshot().read(HOLDS)["reason"].to_pylist()) == ([], ["conflicting_data"])


@pytest.mark.slow
def test_a_backfill_follows_a_removal_at_the_months_end_as_it_comes_and_goes(tmp_path):
    network = Network(tmp_path)
    standing(network, ALWAYS)
    network.load(nem13(read(A, "2023-07-01", "2023-07-31", 300)))
    network.run("2023-07")
    for tariff, last in (("none", "07-31"), ("011", "07-30")):
        network.load(csv(ASSIGNMENTS, f"{A},11,2023-08-01,,{tariff}"))
        network.backfill(date(2023, 8, 20))
        assert fixed_days(network) == [("011", "07-01", last)]


@pytest.mark.slow
def test_a_later_read_takes_the_day_back_from_one_that_seemed_to_close_the_register(tmp_path):
    network = Network(tmp_path)
    standing(network, [("07-01", "07-21", "RETA", "A")])
    network.load(nem13(read(A, "2023-07-01", "2023-07-21", 200)))
    network.run("2023-07")
    network.load(nem13(read(A, "2023-07-21", "2023-08-02", 4)))
    network.run("2023-08")
    network.backfill("2023-09-20")
    assert (fixed_days(network), kwh(network)) == (
        [("011", "07-01", "07-20"), ("011", "07-21", "07-21")],
        {"RETA": 204},
    )
