"""What `generate --msats` writes, read with the standard library and not with netbill's reader."""

import csv
from collections import Counter, defaultdict
from datetime import date, timedelta
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest

from netbill.model.periods import Month
from netbill.synthetic import generate
from netbill.synthetic.msats import files

JUNE = Month(2026, 6)
START = "2025-07-01"  # of the two price years that the sites are priced in
PRICED = Month.parse_range("2026-06..2026-07")


def write(folder, sites=200, network="powercor", **options):
    return generate(folder, network, sites, JUNE, priced_in=PRICED, history=False, ratchets_only=True, **options)


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def elements(folder, pattern, name):
    found = []
    for path in sorted((folder / "msats").rglob(pattern)):
        with ZipFile(path) as archive:
            found += [each for part in archive.namelist() for each in ElementTree.XML(archive.read(part)).iter(name)]
    return found


def table(folder, pattern):
    return [{field.tag: field.text for field in row} for row in elements(folder, pattern, "Row")]


def rows(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    folder = tmp_path_factory.mktemp("msats")
    write(folder, msats=True)
    return folder


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    write(folder)
    return folder


@pytest.fixture(scope="module")
def notified(network):
    """By status and reason, the transactions."""
    found = defaultdict(list)
    for each in elements(network, "*_notifications.zip", "Transaction"):
        found[each.findtext(".//ChangeStatusCode"), each.findtext(".//ChangeReasonCode")].append(each)
    return found


def test_only_the_standing_data_differs_from_the_csv_form(network, plain):
    ours, theirs = contents(network), contents(plain)

    assert {name for name in theirs if theirs[name] != ours.get(name)} == {
        "sites.csv",
        "assignments.csv",
        "retailers.csv",
    }
    assert all(name.startswith("msats/") for name in ours.keys() - theirs.keys())


def test_the_same_options_give_the_same_bytes(network, tmp_path):
    write(tmp_path, msats=True)

    assert contents(tmp_path) == contents(network)


def test_a_folder_that_has_the_other_form_is_left_as_it_is(netbill, tmp_path):
    command = ("generate", "inbox", "--network", "evoenergy", "--sites", 1, "--month", "2023-07")
    assert netbill(*command, "--msats").status == 0
    before = contents(tmp_path)

    refused = netbill(*command)

    assert refused.status == 1
    assert "generate into an empty folder" in refused.err
    assert contents(tmp_path) == before


def test_the_snapshot_is_a_zip_of_numbered_parts_for_each_table(network, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_PART_ROWS", 1000)
    write(tmp_path, msats=True)

    names = {path.name for path in tmp_path.rglob("Snapshot_*")}
    assert names == {f"Snapshot_POWCP_{each}_20250701180000.zip" for each in ("CND", "CNPR", "CMR", "CRI", "CNDS")}
    with ZipFile(next(tmp_path.rglob("*_CNPR_*"))) as roles:  # 200 sites x 8 roles, and some history
        assert roles.namelist() == [f"Snapshot_POWCP_CNPR_20250701180000_P00000{n}.xml" for n in (1, 2)]
    assert table(tmp_path, "*_CNPR_*") == table(network, "*_CNPR_*")


def test_every_site_has_all_eight_roles(network):
    held = defaultdict(list)
    for row in table(network, "*_CNPR_*"):
        if row["RowStatus"] == "A" and row["ToDate"].startswith("9999"):
            held[row["NMI"]].append(row["Role"])

    assert held.keys() == {row["NMI"] for row in table(network, "*_CND_*")}
    assert {" ".join(sorted(roles)) for roles in held.values()} == {"FRMP LNSP LR MDP MPB MPC ROLR RP"}


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("CND", ()),
        ("CNPR", ("Role",)),
        ("CMR", ("SerialNumber",)),
        ("CRI", ("SerialNumber", "RegisterID")),
        ("CNDS", ("Suffix",)),
    ],
)
def test_a_superseded_row_stays_open_and_two_rows_replace_it(network, name, key):
    facts = defaultdict(list)
    for row in table(network, f"*_{name}_*"):
        assert row["CreationDate"] < "2025-07-01T18"
        facts[row["NMI"], *(row[field] for field in key)].append(row)

    changed = [versions for versions in facts.values() if len(versions) > 1]
    assert changed
    for old, copy, new in changed:
        assert [row["RowStatus"] for row in (old, copy, new)] == ["I", "A", "A"]
        assert old["ToDate"] == new["ToDate"] == "9999-12-31T00:00:00+10:00"
        assert old["CreationDate"] < old["MaintenanceDate"] == copy["CreationDate"] == new["CreationDate"]
        assert date.fromisoformat(copy["ToDate"][:10]) + timedelta(1) == date.fromisoformat(new["FromDate"][:10])


def test_export_and_reactive_registers_carry_the_sites_tariff(network):
    registers = table(network, "*_CRI_*")
    main = {(row["SerialNumber"], row["NetworkTariffCode"]) for row in registers if row["RegisterID"] == "E1"}

    others = [row for row in registers if row["RegisterID"][0] in "BQK"]
    assert {row["RegisterID"] for row in others} == {"B1", "Q1", "K1"}
    assert {(row["SerialNumber"], row["NetworkTariffCode"]) for row in others} <= main


def test_a_small_network_has_every_kind_of_change(notified):
    completed = {reason for status, reason in notified if status == "COM"}

    assert completed >= {"1000", "1010", "1020", "1023", "ROLR", "2001", "2501", "3005", "3091", "3100", "3101", "5051"}
    assert {status for status, _ in notified} == {"REQ", "PEND", "COM", "CAN"}
    assert any(each.findtext(".//ActualEndDate") for each in notified["COM", "5051"])
    assert set(Counter(each.findtext(".//RequestID") for each in notified["COM", "1000"]).values()) == {1, 2}


def test_a_change_of_tariff_names_the_register_and_no_suffix(notified):
    for each in notified["COM", "3100"]:
        assert each.findtext(".//SerialNumber")
        assert {tuple(field.tag for field in one) for one in each.iter("Register")} == {
            ("RegisterID", "NetworkTariffCode")
        }


def test_the_failed_retailers_sites_move_by_notification_or_by_report_alone(network, notified):
    failed = {row["NMI"] for row in table(network, "*_CNPR_*") if row["Party"] == "THYLACINE"}
    told = {each.findtext(".//NMI") for each in notified["COM", "ROLR"]}
    reported = {row["NMI"] for row in table(network, "*_C1_CATS_NMI_*") if row["FromDate"].startswith(START)}

    assert told
    assert reported == failed - told != set()


def test_the_completed_transfers_in_order_give_the_retailers_of_the_csv_form(network, plain, notified):
    changes = [
        (row["CreationDate"], row["NMI"], row["FromDate"][:10], row["ToDate"][:10], row["Party"])
        for row in table(network, "*_CNPR_*") + table(network, "*_C1_CATS_NMI_*")
        if (row["Role"], row["RowStatus"]) == ("FRMP", "A")
    ]
    for each in (each for (status, _), sent in notified.items() if status == "COM" for each in sent):
        if party := each.findtext(".//RoleAssignment[Role='FRMP']/Party"):
            days = each.findtext(".//ActualChangeDate"), each.findtext(".//ActualEndDate", "9999")
            changes.append((each.get("transactionDate"), each.findtext(".//NMI"), *days, party))

    for site in rows(plain / "sites.csv"):
        for day in (max(site["from"], START), site["to"] or "2100"):
            *_, latest = max(one for one in changes if one[1] == site["nmi"] and one[2] <= day <= one[3])
            assert latest == site["retailer"]


def test_the_sites_file_has_only_what_msats_lacks(tmp_path):
    generate(tmp_path, "ergon", 200, Month(2017, 7), history=False, ratchets_only=True, msats=True)

    sites = rows(tmp_path / "sites.csv")
    assert {",".join(site) for site in sites} == {"nmi,from,to,authorised_kva,connection_units,power_factor"}
    codes = {row["NMI"]: row.get("DistributionLossFactorCode") for row in table(tmp_path, "*_CND_*")}
    factors = {row["Code"]: row["Value"] for row in table(tmp_path, "*DLF*") if row["ToDate"] > "9999"}
    assert {factors[codes[site["nmi"]]] for site in sites} == {"1.035"}  # the mix's own
    assert {"1.096", "1.192"} < set(factors.values())  # the LV Line factors of Ergon's East and West zones
