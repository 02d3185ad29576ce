"""Channel-days that are neither billed nor held: each is excluded with a reason, or awaits a read."""

import pytest

from netbill.model.codes import Exclusion
from netbill.model.sites import site_keys
from netbill.model.tables.billing import ACCOUNTS, HOLDS
from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read

FIRST, LAST = "2023-10-01", "2023-10-31"
SITES, ASSIGNMENTS = "nmi,from,to,retailer,status", "nmi,suffix,from,to,tariff"
STANDING_CHARGE_ONLY = """\
kind: tariffs
network: evoenergy
tariffs:
  - {code: FLATFEE, name: Own, class: Own, customer_class: small, charges: {fixed: {kind: fixed, price: 010.fixed}}}
"""


def accounts_of(network, nmi):
    """Suffix, first and last day, outcome, reason and kWh."""
    rows = network.store.snapshot().read(ACCOUNTS).to_pylist()
    return sorted(
        (
            row["suffix"],
            f"{row['from']:%m-%d}",
            f"{row['to']:%m-%d}",
            row["outcome"],
            row["reason"],
            row["energy"] / 10_000,
        )
        for row in rows
        if row["site"] == site_keys([nmi])[0]
    )


@pytest.fixture(scope="module")
def october(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exclusions")
    (folder / "own.yaml").write_text(STANDING_CHARGE_ONLY)
    network = Network(folder, specs=folder / "own.yaml")
    loaded = network.load(
        csv(
            SITES,
            "DEENERGISE,2023-10-01,2023-10-10,RETA,A",
            "DEENERGISE,2023-10-11,,RETA,D",
            "EXTINCT001,2023-10-01,2023-10-10,RETA,A",
            "EXTINCT001,2023-10-11,,RETA,X",
            "STARTSLATE,2023-10-22,,RETA,A",
            *(f"{nmi},{FIRST},,RETA,A" for nmi in ("SPARECHANL", "FIRSTREAD1", "SOLARREADS", "FLATFEE001")),
            "DUE30DAYS1,2023-07-01,,RETA,A",
        ),
        csv(
            ASSIGNMENTS,
            *(f"{nmi},E1,{FIRST},,010" for nmi in ("DEENERGISE", "EXTINCT001", "STARTSLATE", "SPARECHANL")),
            *(f"{channel},{FIRST},,010" for channel in ("FIRSTREAD1,11", "SOLARREADS,11", "SOLARREADS,12")),
            f"FLATFEE001,E1,{FIRST},,FLATFEE",
            "DUE30DAYS1,11,2023-07-01,,010",
        ),
        nem12(
            *(
                flat(nmi, FIRST, LAST, 1)
                for nmi in ("DEENERGISE", "STARTSLATE", "SPARECHANL", "STRANGER01", "FLATFEE001")
            ),
            flat("EXTINCT001", FIRST, "2023-10-10", 1),
            flat("SPARECHANL", FIRST, LAST, 0, "E2"),
        ),
        nem13(
            read("FIRSTREAD1", "2023-10-06", "2023-10-21", 150),
            read("SOLARREADS", FIRST, "2023-10-21", 200),
            read("SOLARREADS", FIRST, "2023-10-21", 70, "12").replace(",M1,E,", ",M1,I,"),
            read("DUE30DAYS1", "2023-07-01", "2023-08-01", 100, next_read="2023-10-01"),
        ),
    )
    assert loaded.faults == []
    network.run("2023-10", max_held=0)
    return network


# Interval sites use 48 kWh a day.
EXPECTED = {
    "DEENERGISE": [
        ("E1", "10-01", "10-10", "billed", None, 480),
        ("E1", "10-11", "10-31", "excluded", Exclusion.DE_ENERGISED, 1008),
    ],
    "EXTINCT001": [
        ("E1", "10-01", "10-10", "billed", None, 480),
        ("E1", "10-11", "10-31", "excluded", Exclusion.EXTINCT, 0),
    ],
    "STARTSLATE": [
        ("E1", "10-01", "10-21", "excluded", Exclusion.OUTSIDE_SITE_DATES, 1008),
        ("E1", "10-22", "10-31", "billed", None, 480),
    ],
    "SPARECHANL": [
        ("E1", "10-01", "10-31", "billed", None, 1488),
        ("E2", "10-01", "10-31", "excluded", Exclusion.UNASSIGNED, 0),
    ],
    "STRANGER01": [("E1", "10-01", "10-31", "excluded", Exclusion.UNKNOWN_NMI, 1488)],
    "FIRSTREAD1": [
        ("11", "10-01", "10-05", "excluded", Exclusion.BEFORE_FIRST_READ, 0),
        ("11", "10-06", "10-20", "billed", None, 150),
        ("11", "10-21", "10-31", "awaiting", None, 0),
    ],
    "SOLARREADS": [
        ("11", "10-01", "10-20", "billed", None, 200),
        ("11", "10-21", "10-31", "awaiting", None, 0),
        ("12", "10-01", "10-20", "excluded", Exclusion.EXPORT_REGISTER, 0),
        ("12", "10-21", "10-31", "excluded", Exclusion.EXPORT_REGISTER, 0),
    ],
    "FLATFEE001": [("E1", "10-01", "10-31", "billed", Exclusion.NO_ENERGY_CHARGE, 1488)],
    "DUE30DAYS1": [("11", "10-01", "10-31", "awaiting", None, 0)],
}


@pytest.mark.parametrize("nmi", EXPECTED)
def test_every_channel_day_is_accounted_for(october, nmi):
    assert accounts_of(october, nmi) == EXPECTED[nmi]
    billed = {(first, last) for _, first, last, outcome, *_ in EXPECTED[nmi] if outcome == "billed"}
    assert {(f"{line['from']:%m-%d}", f"{line['to']:%m-%d}") for line in october.lines(nmi=nmi)} == billed


def test_days_before_billing_starts_are_excluded_and_later_unread_days_are_a_gap(tmp_path):
    network = Network(tmp_path, billing_starts="2023-10-11")
    network.load(
        csv(SITES, *(f"{nmi},2023-07-01,,RETA,A" for nmi in ("INTERVALS1", "READACROSS", "READSTOOLA"))),
        csv(ASSIGNMENTS, *(f"{one},2023-07-01,,010" for one in ("INTERVALS1,E1", "READACROSS,11", "READSTOOLA,11"))),
        nem12(flat("INTERVALS1", "2023-10-06", LAST, 1)),
        nem13(read("READACROSS", FIRST, "2023-10-21", 200), read("READSTOOLA", "2023-10-15", "2023-10-21", 60)),
        csv("nmi,date,service,quantity", "INTERVALS1,2023-10-10,506,1"),
    )
    network.run("2023-10")
    assert accounts_of(network, "INTERVALS1") == [
        ("E1", "10-01", "10-10", "excluded", Exclusion.BEFORE_BILLING_STARTS, 240),
        ("E1", "10-11", "10-31", "billed", None, 1008),
    ]
    assert accounts_of(network, "READACROSS")[:2] == [
        ("11", "10-01", "10-10", "excluded", Exclusion.BEFORE_BILLING_STARTS, 100),
        ("11", "10-11", "10-20", "billed", None, 100),
    ]
    assert {str(line["from"]) for line in network.lines()} == {"2023-10-11"}
    holds = network.store.snapshot().read(HOLDS).to_pylist()
    assert [(hold["nmi"], hold["reason"]) for hold in holds] == [("READSTOOLA", "read_gap")]
