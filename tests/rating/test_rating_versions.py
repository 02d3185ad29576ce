"""Which version of a day or a read is billed does not depend on the order of arrival."""

from itertools import permutations

from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_LINES
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read

EARLY, MIDDLE, LATE = "20231101000000", "20231102000000", "20231103000000"


def day(value, **record):
    return lambda nmi: flat(nmi, "2023-10-01", "2023-10-01", value, **record)


def reading(previous, current, kwh, **record):
    return lambda nmi: read(nmi, f"2023-10-{previous:02}", f"2023-10-{current:02}", kwh, **record)


# Three versions each, and the kWh and quality that they should leave billed.
DAYS = {
    "the latest stamp, even over better quality": (
        [day(1, updated=EARLY), day(2, updated=MIDDLE), day(3, updated=LATE, quality="S")],
        (3 * 48, "S"),
    ),
    "on one stamp, actual": ([day(1, quality="E"), day(2, quality="S"), day(3)], (3 * 48, "A")),
    "on one stamp, substituted over estimated": (
        [day(1, quality="E"), day(2, quality="F"), day(1, quality="E")],
        (2 * 48, "S"),
    ),
    "any stamp over none": ([day(5, updated=""), day(2, updated=EARLY), day(2, updated=EARLY)], (2 * 48, "A")),
    "a revision at another interval length": (
        [day(1, updated=EARLY), day(1, updated=MIDDLE, intervals=96), day(1, updated=LATE, intervals=288)],
        (288, "A"),
    ),
}
READS = {
    "the latest stamp": (
        [reading(1, 21, 10, updated=EARLY), reading(1, 21, 20, updated=MIDDLE), reading(1, 21, 30, updated=LATE)],
        (30, "A"),
    ),
    "one read over the two that it overlaps": (
        [reading(1, 11, 10, updated=EARLY), reading(11, 21, 20, updated=MIDDLE), reading(1, 25, 70, updated=LATE)],
        (70, "A"),
    ),
    "two reads over the one that they overlap": (
        [reading(1, 21, 99, updated=EARLY), reading(1, 11, 10, updated=MIDDLE), reading(11, 21, 20, updated=LATE)],
        (30, "A"),
    ),
    "on one stamp, actual": (
        [reading(1, 21, 10, quality="E"), reading(1, 21, 20, quality="S"), reading(1, 21, 30)],
        (30, "A"),
    ),
    "an opening read of no days replaces nothing": (
        [reading(1, 1, 0, updated=LATE), reading(1, 11, 10, updated=EARLY), reading(11, 21, 20, updated=EARLY)],
        (30, "A"),
    ),
    "nor does it tie with the read that follows": (
        [reading(1, 11, 10), reading(11, 11, 0), reading(11, 21, 20)],
        (30, "A"),
    ),
}


def billed_in_every_order(folder, cases, suffix, last, write):
    """A site for each case and order; the store takes each site's first version, then its second, then its third."""
    orders = [(name, order) for name, (versions, _) in cases.items() for order in permutations(versions)]
    nmis = [f"7001000{number:03}" for number in range(len(orders))]
    network = Network(folder)
    network.load(
        csv("nmi,from,to,retailer", *([nmi, "2023-10-01", last, "RETA"] for nmi in nmis)),
        csv("nmi,suffix,from,to,tariff", *([nmi, suffix, "2023-10-01", last, "060"] for nmi in nmis)),
    )
    for arrival in range(3):
        records = (order[arrival](nmi) for nmi, (_, order) in zip(nmis, orders, strict=True))
        assert network.load(write(*records)).faults == []
    draft, found = network.rate("2023-10"), {name: set() for name in cases}
    assert draft.read(DRAFT_HOLDS).to_pylist() == []
    lines = draft.read(DRAFT_LINES).to_pylist()
    for nmi, (name, _) in zip(nmis, orders, strict=True):
        own = [line for line in lines if line["nmi"] == nmi]
        found[name].add((sum(line["quantity"] for line in own) / 10_000, max(line["quality"] for line in own)))
    return found


def test_the_same_version_of_a_day_is_billed_in_any_order(tmp_path):
    found = billed_in_every_order(tmp_path, DAYS, "E1", "2023-10-01", nem12)
    assert found == {name: {expected} for name, (_, expected) in DAYS.items()}


def test_the_same_reads_are_billed_in_any_order(tmp_path):
    found = billed_in_every_order(tmp_path, READS, "11", "", nem13)
    assert found == {name: {expected} for name, (_, expected) in READS.items()}


def test_a_tie_with_different_values_is_never_billed_until_a_later_version_settles_it(tmp_path):
    network = Network(tmp_path)
    network.load(
        csv("nmi,from,to,retailer", *(f"{nmi},2023-10-01,2023-10-01,RETA" for nmi in ("7001000001", "7001000002"))),
        csv("nmi,suffix,from,to,tariff", *(f"{nmi},E1,2023-10-01,,060" for nmi in ("7001000001", "7001000002"))),
    )
    network.load(nem12(day(1)("7001000001"), day(2)("7001000002")))
    network.load(nem12(day(2)("7001000001"), day(1)("7001000002")))
    holds = network.rate("2023-10").read(DRAFT_HOLDS).to_pylist()
    assert [hold["reason"] for hold in holds] == ["conflicting_data"] * 2
    assert all("file003.csv:" in hold["detail"] and "file004.csv:" in hold["detail"] for hold in holds)

    network.load(nem12(*(day(3, updated="20240202000000")(nmi) for nmi in ("7001000001", "7001000002"))))
    assert network.rate("2023-10").read(DRAFT_LINES)["quantity"].to_pylist() == [3 * 48 * 10_000] * 2


def test_an_export_read_on_a_consumption_register_never_leaves_the_site_quietly_unbilled(tmp_path):
    def export(nmi, stamp):
        return reading(1, 21, 10, updated=stamp)(nmi).replace(",M1,E,", ",M1,I,")

    network, stamps = Network(tmp_path), {"7001000001": EARLY, "7001000002": MIDDLE, "7001000003": LATE}
    for nmi, stamp in stamps.items():
        network.site(nmi, "060", "11", since="2023-10-01")
        network.load(nem13(reading(1, 21, 10, updated=MIDDLE)(nmi), export(nmi, stamp)))
    holds = network.run("2023-10").draft.read(DRAFT_HOLDS).to_pylist()
    assert [(line["nmi"], line["quantity"]) for line in network.lines()] == [("7001000001", 10 * 10_000)]
    assert {(hold["nmi"], hold["reason"]) for hold in holds} == {
        ("7001000002", "conflicting_data"),
        ("7001000003", "missing_assignment"),
    }
    assert any("11 has only export reads" in hold["detail"] for hold in holds)
