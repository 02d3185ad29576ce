"""On the day of an exchange, an old and a new meter may each send their part of one channel."""

import random
from datetime import date
from itertools import permutations

import pytest

from netbill.model.periods import Month
from netbill.model.sites import site_keys
from netbill.model.tables.billing import HOLDS
from netbill.network.stores import book_of
from netbill.reassignment.usage import usage_of
from netbill.upkeep.compact import compact
from support.billing import Network
from support.meter_files import channel, csv, nem12

A, DAY = "7001000001", date(2023, 10, 2)
HELD, POOR = "conflicting_data", "estimated_data"


def sent(serial, start, end, value, stamp=1, *, minutes=30, quality="A", flags=(), suffix="E1"):
    """`value` in each interval from hour `start` to `end`, and zeros in the rest. `flags` are (from, to, method)."""

    def records(nmi):
        values = [value * (start * 60 <= minute < end * 60) for minute in range(0, 1440, minutes)]
        lines = channel(nmi, suffix, {DAY: values}, quality="V" if flags else quality, updated=f"2023110{stamp}000000")
        ranges = [f"400,{int(a * 60 // minutes) + 1},{int(b * 60 // minutes)},{how},," for a, b, how in flags]
        return [lines[0].replace(",M1,", f",{serial},"), lines[1], *ranges]

    return records


OLD, NEW = sent("OLD", 0, 10, 1), sent("NEW", 10, 24, 2, 2)  # 20 x 1 and 28 x 2
OLD_NULLS = sent("OLD", 0, 10, 1, flags=[(0, 10, "A"), (10, 24, "N")])
NEW_NULLS = sent("NEW", 10, 24, 2, 2, flags=[(0, 10, "N"), (10, 24, "A")])
# The versions, and the kWh and quality billed or else the hold.
CASES = {
    "zeros in the rest": ([OLD, NEW], (76, "A")),
    "one stamp": ([OLD, sent("NEW", 10, 24, 2)], (76, "A")),
    "the old meter is read last": ([sent("OLD", 0, 10, 1, 3), NEW], (76, "A")),
    "nulls in the rest": ([OLD_NULLS, NEW_NULLS], (76, "A")),
    "nulls and zeros": ([OLD, NEW_NULLS], (76, "A")),
    "five minutes after thirty": ([OLD, sent("NEW", 10.25, 24, 1, 2, minutes=5)], (20 + 165, "A")),
    "both have the interval of the exchange": ([sent("OLD", 0, 10.5, 1), NEW], (77, "A")),
    "a substituted part": ([sent("OLD", 0, 10, 1, quality="S"), NEW], (76, "S")),
    "the new meter recorded nothing": ([OLD, sent("NEW", 0, 0, 0, 2)], (20, "A")),
    "the old meter recorded nothing": ([sent("OLD", 0, 0, 0), NEW_NULLS], (56, "A")),
    "a part sent twice": ([OLD, OLD, NEW], (76, "A")),
    "a part revised": ([OLD, NEW, sent("OLD", 0, 10, 3, 3)], (60 + 56, "A")),
    "a whole day sent twice": ([sent("OLD", 0, 24, 1), sent("NEW", 0, 24, 1)], (48, "A")),
    "a short day sent twice": ([sent("OLD", 9, 9.5, 1), sent("NEW", 9, 9.5, 1, 2)], (1, "A")),
    "a whole day revised by the new meter": ([sent("OLD", 0, 24, 3), sent("NEW", 0, 24, 1, 2)], (48, "A")),
    "the parts, then the whole": ([OLD, NEW, sent("NEW", 0, 24, 1, 3)], (48, "A")),
    "the parts, then the whole with no serial": ([OLD, NEW, sent("", 2, 22, 1, 3)], (40, "A")),
    "one meter's revision moves the energy": ([OLD, sent("0old", 10, 24, 2, 2)], (56, "A")),
    "an estimate gives way": ([sent("OLD", 5, 19, 1, quality="E"), sent("NEW", 6, 18, 2, 2)], (48, "A")),
    "one part alone, with nulls": ([NEW_NULLS], POOR),
    "nulls between the parts": ([OLD_NULLS, sent("NEW", 12, 24, 2, 2, flags=[(0, 12, "N"), (12, 24, "A")])], POOR),
    "nulls within a part": ([OLD, sent("NEW", 10, 20, 2, 2, flags=[(0, 20, "A"), (20, 24, "N")])], POOR),
    "the new meter has no data yet": ([OLD, sent("NEW", 0, 0, 0, 2, quality="N")], POOR),
    "parts that overlap": ([sent("OLD", 0, 12, 1), NEW], HELD),
    "a part after another meter's whole day": ([sent("OLD", 0, 24, 1), NEW], HELD),
    "a part with no serial": ([sent("", 0, 10, 1), NEW], HELD),
    "an estimated part": ([sent("OLD", 0, 10, 1, quality="E"), NEW], HELD),
    "a tie in the earlier part": ([OLD, sent("OLD", 0, 10, 5), NEW], HELD),
    "whole days that tie": ([sent("OLD", 0, 24, 1), sent("NEW", 0, 24, 2)], HELD),
    "three meters": ([OLD, sent("MID", 10, 12, 1), sent("NEW", 12, 24, 1, 2)], HELD),
    "an overlap put right": ([sent("OLD", 0, 12, 1), NEW, sent("OLD", 0, 10, 1, 3)], (76, "A")),
}


def network_of(folder, nmis, tariff="060"):
    network = Network(folder)
    network.load(
        csv("nmi,from,to,retailer", *([nmi, DAY, DAY, "RETA"] for nmi in nmis)),
        csv("nmi,suffix,from,to,tariff", *([nmi, "E1", DAY, "", tariff] for nmi in nmis)),
    )
    return network


def outcomes(network):
    """By NMI, after a run that the gate has passed."""
    network.run("2023-10")
    billed = {line["nmi"]: (line["quantity"] / 10_000, line["quality"]) for line in network.lines()}
    return billed | {hold["nmi"]: hold["reason"] for hold in network.store.snapshot().read(HOLDS).to_pylist()}


@pytest.mark.parametrize("arrival", ["a file each", "one file", "compacted"])
def test_parts_are_joined_and_revisions_win_in_any_order(tmp_path, arrival):
    cases = {name: case for name, case in CASES.items() if arrival != "one file" or "a tie in" not in name}
    orders = [(name, order) for name, (versions, _) in cases.items() for order in permutations(versions)]
    sites = {f"7001000{number:03}": order for number, order in enumerate(orders)}
    network = network_of(tmp_path, sites)
    files = [[order[turn](nmi) for nmi, (_, order) in sites.items() if turn < len(order)] for turn in range(3)]
    for records in [[one for file in files for one in file]] if arrival == "one file" else files:
        faults = network.load(nem12(*records)).faults
        assert not faults or arrival != "one file"
    if arrival == "compacted":
        assert compact(network.store).before
    found, by_case = outcomes(network), {name: set() for name in cases}
    for nmi, (name, _) in sites.items():
        by_case[name].add(found[nmi])
    assert by_case == {name: {expected} for name, (_, expected) in cases.items()}


@pytest.mark.slow
def test_the_gate_agrees_with_rating_on_any_versions_and_their_order_changes_nothing(tmp_path):
    rng, hours = random.Random(11), [0, 0, 6, 9.75, 10, 10.25, 10.5, 24, 24]

    def version():
        start, end = sorted(rng.choices(hours, k=2))
        flags = rng.choice([(), (), [(0, 10, "A"), (10, 24, "N")], [(0, 10, "E52"), (10, 24, "A")]])
        form = {"minutes": rng.choice([5, 15, 30]), "quality": rng.choice("AAAASEN"), "flags": flags}
        return sent(rng.choice(["M2", "M2", "M3", "M3", "M4", ""]), start, end, 1, rng.randint(1, 3), **form)

    days = [[version() for _ in range(3)] for _ in range(600)]
    sites = {f"700{way}000{n:03}": day[:: (1, -1)[way]] for n, day in enumerate(days) for way in (0, 1)}
    network = network_of(tmp_path, sites)
    for turn in range(3):
        network.load(nem12(*(versions[turn](nmi) for nmi, versions in sites.items())))
    found = outcomes(network)
    forwards, backwards = ([found.get(f"700{way}000{n:03}") for n in range(len(days))] for way in (0, 1))
    assert forwards == backwards
    assert sum(isinstance(outcome, tuple) for outcome in forwards) > 100


def test_the_second_part_is_billed_by_a_backfill_and_explained(tmp_path, netbill):
    network = network_of(tmp_path, [A])
    network.load(nem12(NEW(A)))
    network.run("2023-10")
    network.load(nem12(OLD_NULLS(A)))
    network.backfill("2023-11-20")
    assert [line["quantity"] / 10_000 for line in network.lines()] == [56, -56, 76]
    told = netbill("explain", A, "2023-10", "--store", network.url).out
    assert "E1 2023-10-02: two meters' parts are added: 56 kWh from NEW + 20 kWh from OLD" in told
    assert "file004.csv:3" in told
    assert "not used" not in told
    assert "null" not in told
    snapshot, keys = network.store.snapshot(), site_keys([A])
    assert usage_of(snapshot, book_of(snapshot), keys, keys * 0, Month(2023, 10)).kwh.tolist() == [76 * 10_000]


def test_a_hold_names_both_meters_and_the_remedy(tmp_path):
    network = network_of(tmp_path, [A])
    network.load(nem12(sent("OLD", 0, 12, 1)(A), NEW(A)))
    network.run("2023-10")
    (detail,) = network.store.snapshot().read(HOLDS)["detail"].to_pylist()
    assert "file003.csv:5 and " in detail
    assert "file003.csv:3" in detail
    assert "under each serial number" in detail


def test_inspect_and_quote_join_every_channel(tmp_path, netbill):
    parts = [sent("OLD", 0, 10, 30), sent("NEW", 10, 24, 3, minutes=15)]
    parts += [sent("OLD", 0, 10, 40, suffix="Q1"), sent("NEW", 10, 24, 1, minutes=15, suffix="Q1")]
    parts += [sent("OLD", 7, 10, 1, suffix="B1"), sent("NEW", 10, 17, 1, minutes=15, suffix="B1")]
    (tmp_path / "m.csv").write_text(nem12(*(part(A) for part in parts)))
    done = netbill("inspect", "m.csv", "--format", "csv")
    totals = {row.split(",")[2]: row.split(",")[-1] for row in done.out.splitlines()[1:]}
    assert (done.status, totals) == (0, {"B1": "34.0000", "E1": "768.0000", "Q1": "856.0000"})  # 6 + 28, 600 + 168, ...
    quoted = netbill("quote", "m.csv", "--network", "evoenergy", "--tariff", "101", "--format", "csv").out
    assert ",100.0000,kVA," in quoted  # the old meter's 60 kW and 80 kVAr
