"""The forms in which MSATS's data comes, and those that are refused."""

import gzip
import io
import zipfile

import pyarrow.parquet as pq
import pytest

from netbill.ingest import limits
from netbill.ingest.msats import csv_tables
from netbill.loading.load import load
from netbill.loading.pieces import Sizes
from netbill.loading.unresolved import unresolved
from netbill.model.tables.standing import ASSIGNMENTS, LOSS_FACTORS, SITES
from support.billing import Network
from support.meter_files import csv
from support.msats import NMI, frmp, message, notice, register, report, role, row, site, spells
from support.standing import workbook

SNAPSHOT = report(*site())
ROLES = "NMI,RoleID,ParticipantID,StartDate,EndDate,MaintActFlg"
TABLES = (
    csv(
        "ID_ND,NMI,NMISTATUSCODE,DLFCODE,STARTDATE,ENDDATE,MAINTACTFLG,MAINTCREATEDT,STREETNAME",
        f"1,{NMI},A,AL00,01-JAN-2020,31-DEC-9999,I,01/01/2020 01:00:00,Secret",
        f"2,{NMI},A,AL00,01-JAN-2020,10-JUL-2023,A,12/07/2023 01:00:00,Secret",
        f"3,{NMI},D,AL00,11-JUL-2023,31-DEC-9999,A,12/07/2023 01:00:00,Secret",
    ),
    csv(ROLES, f"{NMI},FRMP,RETA,2020-01-01,9999-12-31,A", f"{NMI},LR,OTHER,2020-01-01,9999-12-31,A"),
    csv("NMI,SerialNumber,Status,FromDate,ToDate,Password", f"{NMI},8,R,2023-07-05,,Secret"),
    csv(
        "NMI,SerialNumber,RegisterID,Suffix,NetworkTariffCode,Status,FromDate,ToDate,RowStatus",
        f"{NMI},007,1,E1,10,C,2020-01-01,,A",
        f"{NMI},008,1,E2,60,C,2020-01-01,,A",
    ),
    csv("NMI,Suffix,DataStreamType,Status,FromDate,ToDate", f"{NMI},N1,Interval,I,2020-01-01,"),
)


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path)


def load_bytes(network, data, name="file", **options):
    (network.folder / name).write_bytes(data)
    return load(network.store, [network.folder / name], **options)


def zipped(*texts):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as members:
        for n, text in enumerate(texts):
            members.writestr(f"P{n:06}", text)
    return archive.getvalue()


FORMS = {
    "an old release": SNAPSHOT.replace("r46", "r25").encode(),
    "other prefixes": SNAPSHOT.replace("ase:", "a:").replace(":ase", ":a").replace("xsi", "i").encode(),
    "a default namespace": SNAPSHOT.replace("ase:", "").replace(":ase", "").encode(),
    "one line": SNAPSHOT.replace("\n", "").encode(),
    "padded": ("\n " + SNAPSHOT.replace(">RETA<", ">\n reta <").replace("\n", "\r\n")).encode(),
    "unknown elements": SNAPSHOT.replace("<Status>A", "<Plan><Status>X</Status></Plan><Status>A").encode(),
    "a byte order mark": SNAPSHOT.encode("utf-8-sig"),
    "UTF-16": SNAPSHOT.encode("utf-16"),
    "a C1": SNAPSHOT.replace("ReportResponse", "ReplicationNotification").encode(),
    "gzip": gzip.compress(SNAPSHOT.encode()),
    "parts in a zip": zipped(*map(report, site())),
    "a zip in a zip": zipped(zipped(SNAPSHOT)),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_report_is_read_in_any_form(network, form):
    loaded = load_bytes(network, FORMS[form], sizes=Sizes(task=4000))
    assert (loaded.faults, loaded.warnings) == ([], [])
    assert spells(network, SITES, "retailer", "status") == ["2020-01-01.. RETA A"]
    assert spells(network, ASSIGNMENTS, "suffix", "tariff") == ["2020-01-01.. E1 010"]


def test_a_long_report_keeps_every_row_and_its_line(network):
    rows = [frmp("RETA", nmi=f"70010{n:05}") for n in range(3000)]
    network.load(report(*rows))
    stored = network.store.snapshot().read(SITES).sort_by("nmi")
    assert stored["source_line"].to_pylist() == list(range(5, 3005))


def test_an_archive_may_mix_msats_with_the_users_own_files_which_win(network):
    loaded = load_bytes(network, zipped(csv("nmi,from,to,status", f"{NMI},2023-07-11,,D"), SNAPSHOT))
    assert sorted(receipt.kind for receipt in loaded.receipts) == ["MSATS data", "sites"]
    assert spells(network, SITES, "retailer", "status")[1:] == ["2023-07-11.. RETA D"]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (SNAPSHOT[:-200], ":10: the XML is damaged or cut short"),
        (SNAPSHOT.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), ":1: XML with a DOCTYPE or entities"),
        (SNAPSHOT.replace(">NEM<", ">VICGAS<"), "is for the market 'VICGAS'"),
        (SNAPSHOT.replace("<Party>", "<a>" * 30_000, 1), "nested deeper than the limit of 64"),
        (SNAPSHOT.replace("<Party>", "<a/>" * 100_000 + "<Party>", 1), "larger than the limit"),
        (SNAPSHOT.replace(' xsi:type="ase:ElectricityNMIMeterRow"', ""), ":9: a `Row` has no `xsi:type`"),
        (SNAPSHOT.replace('Date="2024-06-01', 'Date="June'), "`transactionDate` 'June"),
        (message(), "has no `Transaction`"),
    ],
    ids=range(8),
)
def test_a_damaged_message_is_set_aside_whole(network, text, fault, monkeypatch):
    monkeypatch.setattr(limits, "MSATS_PIECE_BYTES", 200_000)
    loaded = network.load(text, notice(role("RETB"), "2023-07-11", "2023-07-12"))
    (found,) = loaded.faults
    assert fault in str(found)
    assert spells(network, SITES, "retailer") == ["2023-07-11.. RETB"]


def test_a_bad_row_holds_its_own_site_and_the_rest_loads(network):
    other = "7001000002"
    loaded = network.load(report(*site(), frmp("RETA", "2023-02-30", made="2023-03-01", nmi=other), frmp("X", nmi="")))
    assert [fault.line for fault in loaded.faults] == [11, 12]
    assert loaded.receipts[0].outcome == "partly loaded"
    assert unresolved(network.store.snapshot())["nmi"].to_pylist() == [other]
    assert spells(network, SITES, "retailer") == ["2020-01-01.. RETA"]


def test_a_site_with_too_many_records_is_held_and_the_rest_load(network):
    many = [frmp("RETB", made=f"2021-01-01T{n // 60 % 24:02}:{n % 60:02}:{n // 1440:02}") for n in range(2000)]
    network.load(report(*site(), *many, *site(nmi="7001000002")))
    (query,) = unresolved(network.store.snapshot()).to_pylist()
    assert (query["nmi"], query["holds"]) == (NMI, True)
    assert spells(network, SITES, "retailer") == ["2020-01-01.. RETA"]


@pytest.mark.parametrize("step", [1, -1])
def test_the_tables_are_read_from_csv(network, step):
    for text in TABLES[::step]:
        assert not network.load(text).faults
    assert spells(network, SITES, "retailer", "status", "dlf_code") == [
        "2020-01-01..2023-07-10 RETA A AL00",
        "2023-07-11.. RETA D AL00",
    ]
    assert spells(network, ASSIGNMENTS, "suffix", "tariff") == ["2020-01-01.. E1 010", "2020-01-01..2023-07-04 E2 060"]


def test_the_first_table_with_no_stamps_comes_before_notifications_and_a_later_one_after(network):
    network.load(notice(role("RETB"), "2023-07-11", "2023-07-12"))
    network.load(TABLES[1])
    assert spells(network, SITES, "retailer") == ["2020-01-01..2023-07-10 RETA", "2023-07-11.. RETB"]
    network.load(csv(ROLES, f"{NMI},FRMP,RETA,2020-01-01,,I", f"{NMI},FRMP,RETC,2021-01-01,,A"))
    assert spells(network, SITES, "retailer") == ["2020-01-01..2020-12-31 -", "2021-01-01.. RETC"]


def test_a_long_table_is_read_in_blocks_and_a_fault_sets_it_aside_at_its_line(network, monkeypatch):
    monkeypatch.setattr(csv_tables, "_BLOCK_BYTES", 20_000)
    rows = [f'70010{n:05},FRMP,RETA,2020-01-01,,A,"two\nlines"' for n in range(3000)]
    (fault,) = network.load(csv(f"{ROLES},Note", *rows, f"{NMI},FRMP,RETA,2020-13-01,,A,")).faults
    assert (fault.line, network.store.snapshot().read(SITES).num_rows) == (6002, 0)
    network.load(csv(f"{ROLES},Note", *rows))
    assert network.store.snapshot().read(SITES).sort_by("nmi")["source_line"].to_pylist() == list(range(2, 6002, 2))


def test_a_report_may_carry_its_table_as_csv(network):
    assert not network.load(report(f"<CSVData>{TABLES[1]}</CSVData>")).faults
    assert spells(network, SITES, "retailer") == ["2020-01-01.. RETA"]


def test_no_address_or_password_reaches_a_table(network):
    private = row("meter", SerialNumber="9", Password="Secret", Location="Secret")
    joined = csv("nmi,from,to,retailer,street_name,password,feeder", f"{NMI},2019-01-01,,RETA,Secret,Secret,F1")
    network.load(report(*site(Address="Secret"), private), *TABLES, joined)

    stored = "".join(str(pq.read_table(path).to_pylist()) for path in network.folder.glob("store/data/**/*.parquet"))
    assert "F1" in stored
    assert "secret" not in stored.lower()


@pytest.mark.slow
def test_the_public_samples_load(tmp_path, shared):
    network = Network(tmp_path, "united")
    loaded = load(network.store, sorted((shared / "msats").glob("*.xml*")))
    assert (len(loaded.receipts), loaded.faults) == (5, [])
    snapshot = network.store.snapshot()
    sites = {row["nmi"]: row for row in snapshot.read(SITES).sort_by("from").to_pylist()}
    facts = [str(sites["6111111111"][name]) for name in ("from", "retailer", "provider", "customer_class", "dlf_code")]
    assert facts == ["2021-12-19", "OVOKALU", "UEDMDP", "small", "MLES"]
    assert sorted(spells(network, ASSIGNMENTS, "suffix", "tariff")) == ["2016-02-01.. E1 NTC", "2021-05-03.. E1 LVS1R"]
    factors = {row["code"]: row["dlf"] for row in snapshot.read(LOSS_FACTORS).to_pylist() if row["to"].year == 9999}
    assert [factors[code] for code in ("AL00", "AH00", "GELL", "KES")] == ["1.0482", "1.0154", "1.096", "1.0686"]


def test_a_later_table_with_no_stamps_overrides_the_store_unless_it_only_repeats(network):
    network.load(report(*site(), frmp("RETB", "2023-07-11", made="2023-07-12")))
    correction = csv(ROLES, f"{NMI},FRMP,RETC,2023-05-01,,A")
    network.load(correction)
    assert spells(network, SITES, "retailer")[1:] == ["2023-05-01.. RETC"]
    network.load(notice(role("RETD"), "2023-08-01", "2023-08-02"))
    network.load(correction + "\n")
    assert spells(network, SITES, "retailer")[1:] == ["2023-05-01..2023-07-31 RETC", "2023-08-01.. RETD"]


@pytest.mark.parametrize("stamp", ["1/01/2020 1:02", "1/01/2020"])
def test_a_superseded_row_is_known_although_its_stamp_was_cut_short(network, stamp):
    second = register("060", name="E2", made="2020-01-01T01:02:03")
    network.load(report(*site(), second, register("060", "2024-01-01", name="E2", state="I")))
    header = "NMI,SerialNumber,RegisterID,Suffix,NetworkTariffCode,UnitOfMeasure,Status,FromDate,ToDate,RowStatus"
    network.load(csv(f"{header},CreationDate", f"{NMI},7,E2,E2,60,KWH,C,1/01/2020,31/12/9999,I,{stamp}"))
    assert spells(network, ASSIGNMENTS, "suffix") == ["2020-01-01.. E1"]


def test_a_row_with_only_the_date_of_its_creation_follows_that_days_notifications(network):
    network.load(SNAPSHOT, notice(role("RETB"), "2023-07-11", "2023-07-12T09:00:00"))
    network.load(csv(f"{ROLES},MaintCreateDt", f"{NMI},FRMP,RETC,2023-07-11,,A,2023-07-12"))
    assert spells(network, SITES, "retailer")[1:] == ["2023-07-11.. RETC"]


def test_a_fraction_of_a_second_is_not_taken_for_the_year_9999(network):
    network.load(SNAPSHOT, notice(role("RETB"), "2023-07-11", "2023-07-12T09:00:00"))
    network.load(csv(f"{ROLES},MaintCreateDt", f"{NMI},FRMP,RETC,2023-07-11,,A,2023-07-12 08:00:00.9999"))
    assert spells(network, SITES, "retailer")[1:] == ["2023-07-11.. RETB"]


@pytest.mark.parametrize("stamps", ["02:03.0,2958465", "2020-01-02 01:02:03,31-DEC-99"])
def test_a_table_loads_although_its_stamps_cannot_be_read(network, stamps):
    loaded = network.load(csv(f"{ROLES},MaintCreateDt,MaintUpdtDt", f"{NMI},FRMP,RETA,2020-01-01,,A,{stamps}"))
    assert not loaded.faults
    assert any("no creation date" in warning.cause for warning in loaded.warnings) == stamps.startswith("02")
    assert spells(network, SITES, "retailer") == ["2020-01-01.. RETA"]


@pytest.mark.parametrize("tariff", ["tariff", "NetworkTariffCode"])
def test_assignments_with_serial_numbers_are_corrected_by_a_later_file(network, tariff):
    header = f"nmi,suffix,from,to,{tariff},MeterSerial,RegisterID"
    assert not network.load(csv(header, f"{NMI},E1,2020-01-01,,010,,")).faults
    network.load(csv(header, f"{NMI},E1,2023-07-01,,015,NEW,1"))
    assert spells(network, ASSIGNMENTS, "tariff") == ["2020-01-01..2023-06-30 010", "2023-07-01.. 015"]
    assert unresolved(network.store.snapshot()).num_rows == 0


def test_a_table_in_a_workbook_asks_to_be_saved_as_csv(network):
    loaded = load_bytes(network, workbook(Meters=[line.split(",") for line in TABLES[2].split()]))
    assert "save the sheet as CSV" in loaded.faults[0].cause
