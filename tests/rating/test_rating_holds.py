"""Every reason to hold a site: the hold says what to supply, and supplying it gets the site billed.

Each case is one site of the same store, billed for October 2023 before and after all the remedies.
"""

from dataclasses import dataclass, field

import pytest

from netbill.billing.directions import hold, release
from netbill.ledger.reading import standing_holds
from netbill.model.codes import Hold
from netbill.model.periods import Month
from netbill.network.stores import open_store
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read
from support.specs import price_text

FIRST, LAST, LATER = "2023-10-01", "2023-10-31", "20240202000000"
SITES, ASSIGNMENTS = "nmi,from,to,retailer", "nmi,suffix,from,to,tariff"
NMI, OCTOBER = "<NMI>", Month(2023, 10)


def tariff(code, charge):
    return f"  - {{code: {code}, name: Own, class: Own, customer_class: large, charges: {{own: {{{charge}}}}}}}\n"


TARIFFS = "kind: tariffs\nnetwork: evoenergy\ntariffs:\n"
TARIFFS += tariff("QUARTER", "kind: demand, measure: kW, minutes: 15")
TARIFFS += tariff("EXPORT", "kind: export")
TARIFFS += tariff("POLES", "kind: fixed, count: poles")
TARIFFS += tariff("UNPRICED", "kind: energy")
PRICES = {"QUARTER": "$/kW/month", "EXPORT": "$/kWh", "POLES": "$/day"}


def prices(units):
    listed = ", ".join(f"{code}: {{own: {{unit: {unit}, total: 1}}}}" for code, unit in units.items())
    return price_text("evoenergy", "2023-24", f"{{{listed}}}")


def site(code, suffix="E1", since=FIRST, retailer="RETA"):
    return [csv(SITES, [NMI, since, "", retailer]), assigned(code, suffix, since)]


def assigned(code, suffix="E1", since=FIRST):
    return csv(ASSIGNMENTS, [NMI, suffix, since, "", code])


def data(suffix="E1", first=FIRST, last=LAST, value=1, **record):
    return nem12(flat(NMI, first, last, value, suffix, **record))


def reads(previous, current, kwh=100, suffix="11", **record):
    return nem13(read(NMI, previous, current, kwh, suffix, **record))


def service(code, day="2023-10-09", quantity=1):
    return csv("nmi,date,service,quantity", [NMI, day, code, quantity])


@dataclass
class Case:
    reason: str
    says: str
    files: list[str]
    remedy: list[str] = field(default_factory=list)  # files; the rest are remedied by a spec, a setting or a release
    kwh: int = 1488  # billed in the end: 31 days x 48 half hours x 1 kWh


CASES = {
    "a day with no data": Case(
        Hold.MISSING_DATA,
        "E1 has no data on 2 day(s) from 2023-10-30 to 2023-10-31; load NEM12 data",
        [*site("010"), data(last="2023-10-29")],
        [data(first="2023-10-30")],
    ),
    "standing data in doubt": Case(
        Hold.UNRESOLVED,
        "ask for a C4 report",
        [*site("010"), data(), csv(f"{SITES},unresolved", [NMI, FIRST, "", "RETA", "ask for a C4 report"])],
        [csv(f"{SITES},unresolved", [NMI, FIRST, "", "RETA", ""])],
    ),
    "no data at all": Case(Hold.MISSING_DATA, "E1 has no data on 31 day(s)", site("010"), [data()]),
    "estimates": Case(
        Hold.POOR_QUALITY,
        "E1 on 2023-10-01 has quality E at ",
        [*site("010"), data(value=9, quality="E")],
        [data(quality="S", updated=LATER)],
    ),
    "null data": Case(
        Hold.POOR_QUALITY, "load actual or substituted data", [*site("010"), data(value=0, quality="N")], [data()]
    ),
    "estimated reactive data": Case(
        Hold.POOR_QUALITY, "Q1 on 2023-10-01", [*site("101"), data(), data("Q1", quality="E")], [data("Q1")]
    ),
    "an estimated read": Case(
        Hold.POOR_QUALITY,
        "has quality E; load actual",
        [*site("010", "11"), reads(FIRST, "2023-10-20", 900, quality="E")],
        [reads(FIRST, "2023-10-20", updated=LATER)],
        100,
    ),
    "reads that overlap with one stamp": Case(
        Hold.CONFLICT,
        "load a version with a later UpdateDateTime",
        [*site("010", "11"), reads(FIRST, "2023-10-20"), reads("2023-10-10", "2023-10-25")],
        [reads(FIRST, "2023-10-25", 130, updated=LATER)],
        130,
    ),
    "energy in a read of no days": Case(
        Hold.CONFLICT,
        "has energy but covers no day",
        [*site("010", "11"), reads(FIRST, "2023-10-20"), reads("2023-10-20", "2023-10-20", 7)],
        [reads("2023-10-20", "2023-10-20", 0, updated=LATER)],
        100,
    ),
    "half hours on a quarter-hour tariff": Case(
        Hold.COARSE_DATA,
        "E1 has 30-minute data on 2023-10-01, but tariff QUARTER needs 15-minute or finer",
        [*site("QUARTER"), data()],
        [data(value=0.5, intervals=96, updated=LATER)],
        0,
    ),
    "kVA without Q": Case(Hold.NO_REACTIVE, "Q1 has no data on 31 day(s)", [*site("101"), data()], [data("Q1")]),
    "export without B": Case(
        Hold.NO_EXPORT,
        "B1 has no data on 31 day(s)",
        [*site("EXPORT"), data(), nem12(flat(NMI, "2023-09-30", "2023-09-30", 1, "B1"))],
        [data("B1")],
        0,
    ),
    "time of use on reads": Case(
        Hold.NEEDS_INTERVALS,
        "tariff 015 needs interval data, or registers for PEAK, SHOULDER and OFFPEAK, but 11 has no time_of_day",
        [*site("015", "11"), reads(FIRST, "2023-10-20")],
        [assigned("010", "11")],
        100,
    ),
    "a gap between reads": Case(
        Hold.READ_GAP,
        "11 is covered by no read from 2023-10-05 to 2023-10-09; load the missing read",
        [*site("010", "11"), reads(FIRST, "2023-10-05"), reads("2023-10-10", "2023-10-20")],
        [reads("2023-10-05", "2023-10-10")],
        300,
    ),
    "a read 31 days overdue": Case(
        Hold.READ_OVERDUE,
        "11 has no read since 2023-08-01 and one was due on 2023-09-30; load its reads",
        [*site("010", "11", "2023-07-01"), reads("2023-07-01", "2023-08-01", next_read="2023-09-30")],
        [reads("2023-08-01", "2023-10-15")],
        100,
    ),
    "a first read that never came": Case(
        Hold.READ_OVERDUE,
        "no read since 2023-06-01",
        site("060", "41", "2023-06-01"),
        [reads("2023-06-01", "2023-10-15", suffix="41")],
        100,
    ),
    "one of two registers unread": Case(
        Hold.UNALIGNED_READS,
        "load that channel's read, or end its assignment",
        [*site("020", "11"), assigned("020", "12"), reads(FIRST, "2023-10-20")],
        [reads(FIRST, "2023-10-20", suffix="12")],
        200,
    ),
    "a look-back with no history": Case(
        Hold.NO_HISTORY,
        "lacks 2 month(s) from 2023-08 to 2023-09; load complete interval data or demand history",
        [*site("111", since="2023-08-01"), data(), data("Q1")],
        [csv("nmi,month,kva", [NMI, "2023-08", 5]), data(first="2023-09-01"), data("Q1", "2023-09-01")],
    ),
    "a tariff but no site": Case(
        Hold.NO_SITE, "add a row to the sites file", [assigned("010"), data()], site("010")[:1]
    ),
    "a service but no site": Case(
        Hold.NO_SITE,
        "a service on 2023-10-09 has no retailer",
        [service("506")],
        [csv(f"{SITES},status", [NMI, FIRST, "", "RETA", "D"])],
        0,
    ),
    "a site but no tariff": Case(
        Hold.NO_ASSIGNMENT, "no tariff from 2023-10-01 to 2023-10-31", site("010")[:1], [assigned("010"), data()]
    ),
    "consumption on a second channel": Case(
        Hold.NO_ASSIGNMENT,
        "E2 has consumption but no tariff from 2023-10-01 to 2023-10-31; add a row to the assignments file",
        [*site("010"), data(), data("E2")],
        [assigned("060", "E2")],
        2 * 1488,
    ),
    "a retailer that is not listed": Case(
        Hold.NO_RETAILER,
        "retailer RETZ is not in the retailers file; add it there",
        [*site("010", retailer="RETZ"), data()],
        [csv("retailer,name,abn", "RETZ,Retailer Z,51824753556")],
    ),
    "an unknown tariff": Case(Hold.NO_TARIFF, "tariff NEW is in no spec; correct", [*site("NEW"), data()]),
    "an unknown service": Case(
        Hold.NO_SERVICE,
        "service 999 is in no spec; correct it",
        [*site("010"), data(), service("999")],
        [service("999", quantity=0)],
    ),
    "no price": Case(
        Hold.NO_PRICE,
        "needs a price for `own` on 2023-10-01; add one with `netbill tariffs import`",
        [*site("UNPRICED"), data()],
    ),
    "no site value": Case(
        Hold.NO_SITE_VALUE,
        "tariff POLES needs `poles`; add it to the sites file",
        site("POLES"),
        [csv(f"{SITES},poles", [NMI, FIRST, "", "RETA", 3])],
        0,
    ),
    "a decision by hand": Case(Hold.MANUAL, "a query; lift it with `netbill release`", [*site("010"), data()]),
    "estimates that are then accepted": Case(
        Hold.POOR_QUALITY, "accept estimates with `netbill release`", [*site("010"), data(quality="E")]
    ),
    "no setting": Case(
        Hold.NO_SETTING,
        "tariff 027 needs high_season_months; give it with `netbill settings",
        [*site("027"), data(), data("B1")],
    ),
}
NMIS = {name: f"70010000{number:02}" for number, name in enumerate(CASES)}
SOUND = "7001000099"


def of_site(nmi, texts):
    return [text.replace(NMI, nmi) for text in texts]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The holds and the ledger, before the remedies and after them."""
    folder = tmp_path_factory.mktemp("holds")
    specs = folder / "specs"
    specs.mkdir()
    (specs / "tariffs.yaml").write_text(TARIFFS)
    (specs / "prices.yaml").write_text(prices(PRICES))
    network, results = Network(folder, specs=specs), []

    def run():
        network.run("2023-10")
        results.append((standing_holds(network.store.snapshot(), OCTOBER).to_pylist(), network.lines()))

    others = [csv("retailer,name,abn", "RETA,Retailer A,53004085616"), *of_site(SOUND, [*site("010"), data()])]
    faulty = [text for name, case in CASES.items() for text in of_site(NMIS[name], case.files)]
    assert network.load(*others, *faulty).faults == []
    hold(network.store, [NMIS["a decision by hand"]], OCTOBER, "a query")
    run()

    (specs / "tariffs.yaml").write_text(TARIFFS + tariff("NEW", "kind: energy"))
    (specs / "prices.yaml").write_text(prices(PRICES | {"NEW": "$/kWh", "UNPRICED": "$/kWh"}))
    open_store(network.url, specs=specs)
    network.set(high_season_months="12 1 2")
    release(network.store, [NMIS["a decision by hand"], NMIS["estimates that are then accepted"]], OCTOBER, "agreed")
    remedies = [text for name, case in CASES.items() for text in of_site(NMIS[name], case.remedy)]
    assert network.load(*remedies).faults == []
    run()
    return results


@pytest.mark.parametrize("name", CASES)
def test_a_hold_says_what_to_supply_and_supplying_it_bills_the_site(runs, name):
    (holds, _), (holds_after, lines) = (
        [[row for row in rows if row["nmi"] == NMIS[name]] for rows in run] for run in runs
    )
    assert [row["reason"] for row in holds] == [CASES[name].reason]
    assert CASES[name].says in holds[0]["detail"]
    assert holds_after == []
    assert sum(line["amount"] for line in lines) > 0
    assert sum(line["metered"] for line in lines) == CASES[name].kwh * 10_000


def test_held_sites_have_no_lines_and_the_others_go_on(runs):
    assert {line["nmi"] for line in runs[0][1]} == {SOUND}


@pytest.mark.slow
def test_a_read_that_moves_out_of_a_held_month_waits_for_that_hold(tmp_path):
    network = Network(tmp_path)
    network.load(*of_site(SOUND, [*site("060", "11", "2023-08-01"), reads("2023-08-01", "2023-09-29")]))
    network.run("2023-09")
    hold(network.store, [SOUND], OCTOBER - 1, "a query")
    network.load(*of_site(SOUND, [reads("2023-08-01", "2023-10-02", 120, updated=LATER)]))
    network.run("2023-10")
    [held] = standing_holds(network.store.snapshot(), OCTOBER).to_pylist()
    assert held["reason"] == Hold.BILLED_ELSEWHERE
    assert "the bill of 2023-09, which stands while that month is held; clear that hold" in held["detail"]

    release(network.store, [SOUND], OCTOBER - 1, "answered")
    network.backfill("2023-11-10")
    assert sum(line["quantity"] for line in network.lines()) == 120 * 10_000


def test_no_reason_is_left_out():
    reasons = {reason for name, reason in vars(Hold).items() if name.isupper()}
    assert reasons == {case.reason for case in CASES.values()} | {Hold.BILLED_ELSEWHERE, Hold.IMPLAUSIBLE}
