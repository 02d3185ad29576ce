"""The synthetic network: repeatable, believable, and billable."""

import csv
import gzip
import hashlib
from collections import Counter, defaultdict
from datetime import date, timedelta
from itertools import pairwise

import nemreader
import numpy as np
import pytest

from netbill.ingest.meter.reader import read_meter_files
from netbill.ledger.reading import standing_holds
from netbill.loading.load import load
from netbill.model.periods import Month
from netbill.synthetic import generate
from support.billing import Network

JULY, OCTOBER, JANUARY = Month(2023, 7), Month(2023, 10), Month(2024, 1)


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def rows(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


def records(generated, kind):
    """Each record of that kind, after the NMI and suffix of the 200 record above it."""
    found, channel = [], ("", "")
    for path in generated.meter_files:
        text = gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()
        for fields in csv.reader(text.splitlines()):
            channel = (fields[1], fields[4]) if fields[0] == "200" else channel
            if fields[0] == kind:
                found.append((*channel, *fields[1:]))
    return found


def channels(generated):
    """Days x half hours, by suffix and NMI."""
    days = defaultdict(lambda: defaultdict(list))
    for nmi, suffix, _, *fields in records(generated, "300"):
        days[suffix][nmi].append(fields[:48])
    return {suffix: {nmi: np.array(each, float) for nmi, each in sites.items()} for suffix, sites in days.items()}


def half_hourly(folder, sites, month, **options):
    return generate(folder, "evoenergy", sites, month, **{"minutes": 30, "accumulation": 0, "faults": False, **options})


@pytest.fixture(scope="module")
def july(tmp_path_factory):
    """The channels of 300 sites, and each one's tariff."""
    folder = tmp_path_factory.mktemp("july")
    found = channels(half_hourly(folder, 300, JULY))
    return found, {row["nmi"]: row["tariff"] for row in rows(folder / "assignments.csv") if row["suffix"] == "E1"}


def homes(july):
    found, tariffs = july
    return [nmi for nmi, tariff in tariffs.items() if tariff in ("010", "015", "025", "026") and nmi in found["E1"]]


def test_a_seed_decides_every_byte(tmp_path):
    for name, seed in (("one", 1), ("same", 1), ("other", 2)):
        generate(tmp_path / name, "evoenergy", 40, OCTOBER, seed=seed, gzip=True)

    one, other = contents(tmp_path / "one"), contents(tmp_path / "other")
    assert one == contents(tmp_path / "same")
    assert all(data != other.get(name) for name, data in one.items() if name != "retailers.csv")


# Recorded from the release before codes had versions. A change here makes the published benchmarks unrepeatable.
FIXED = [
    ("evoenergy", "2022-09", "a7a1187c8fff7b8b"),
    ("evoenergy", "2023-10", "75d475e6f551bebf"),
    ("evoenergy", "2023-06..2023-07", "40490f65513513bb"),
    ("energex", "2016-08", "568a0a10ecf8023f"),
    ("energex", "2017-08", "39e886549b342499"),
    ("energex", "2023-08", "e4b395f8f924cc06"),
    ("energex", "2024-10", "9b1c29496730ebbc"),
    ("energex", "2024-06..2024-07", "ca76a87cfb5d55ea"),
    ("powercor", "2019-03", "8ab439d4b1a0a503"),
    ("powercor", "2021-09", "dd28ef79d3da4296"),
    ("powercor", "2022-09", "df34f088cb69adb9"),
    ("powercor", "2023-09", "91001a1b2a774a2a"),
    ("powercor", "2024-09", "dc5dbc13c19fbf31"),
    ("powercor", "2025-09", "cc457c187f341065"),
    ("powercor", "2025-06..2025-07", "68d7b22fb628a3c1"),
    ("powercor", "2023-06..2023-07", "6f8e615d65b9459a"),
    ("ergon", "2017-10", "21c2a05ca6a3cf4a"),
]


@pytest.mark.parametrize(("network", "months", "digest"), FIXED)
def test_the_fixed_mixes_give_the_files_that_they_always_have(tmp_path, network, months, digest):
    generate(tmp_path, network, 180, Month.parse_range(months), seed=3)

    files = (
        path.relative_to(tmp_path).as_posix().encode() + path.read_bytes() for path in sorted(tmp_path.rglob("*.csv"))
    )
    assert hashlib.sha256(b"".join(files)).hexdigest()[:16] == digest


def test_a_small_network_is_the_start_of_a_larger_one(tmp_path):
    small, large = (records(half_hourly(tmp_path / str(sites), sites, JULY), "300") for sites in (15, 45))

    assert small == large[: len(small)]
    assert len({nmi for nmi, *_ in small}) == 15


@pytest.mark.parametrize(
    ("options", "files"), [({"gzip": True}, 1), ({"sites_per_file": 40}, 3), ({"daily": True}, 31)], ids=str
)
def test_the_shape_of_the_files_changes_no_record(tmp_path, options, files):
    plain = generate(tmp_path / "plain", "evoenergy", 100, JULY, accumulation=0)
    shaped = generate(tmp_path / "shaped", "evoenergy", 100, JULY, accumulation=0, **options)

    assert len(shaped.meter_files) == files
    assert sorted(records(shaped, "300")) == sorted(records(plain, "300"))


def test_another_reader_finds_the_same_energy(tmp_path):
    (path,) = generate(tmp_path, "evoenergy", 12, JULY, accumulation=0, five_minute=25).meter_files

    theirs = nemreader.NEMFile(str(path), strict=True).nem_data().readings
    ours = read_meter_files([str(path)]).days
    assert set(ours["minutes"].to_pylist()) == {5, 30}
    total = sum(round(10_000 * each.read_value) for site in theirs.values() for one in site.values() for each in one)
    assert total == sum(ours["total"].to_pylist())


def test_homes_use_their_tariffs_average_and_peak_in_the_evening(july):
    days = np.concatenate([july[0]["E1"][nmi] for nmi in homes(july) if nmi not in july[0]["B1"]])
    profile = days.mean(axis=0)

    assert 17 <= profile.argmax() / 2 <= 21
    assert 1 <= profile.argmin() / 2 <= 5
    assert 6000 / 365 < profile.sum() < 2 * 6000 / 365  # about 6,000 kWh a year, and July is the coldest month


def test_solar_exports_by_day_and_never_while_importing(july):
    found, _ = july
    exported = np.concatenate(list(found["B1"].values()))

    assert 0.1 < len(found["B1"]) / len(found["E1"]) < 0.35
    assert not exported[:, :13].any()
    assert not exported[:, 35:].any()
    assert 11 <= exported.sum(axis=0).argmax() / 2 <= 13
    assert not any((days * found["E1"][nmi]).any() for nmi, days in found["B1"].items())


def test_summer_has_more_sun_and_less_heating(july, tmp_path):
    winter, summer = july[0], channels(half_hourly(tmp_path, 60, JANUARY))

    def ratio(suffix):
        both = summer[suffix].keys() & winter[suffix].keys()
        return sum(summer[suffix][nmi].sum() for nmi in both) / sum(winter[suffix][nmi].sum() for nmi in both)

    assert ratio("B1") > 1.5
    assert ratio("E1") < 0.95


def test_kva_tariffs_have_reactive_channels_and_a_believable_power_factor(july):
    found, tariffs = july

    assert set(found["Q1"]) == {nmi for nmi, tariff in tariffs.items() if tariff in ("101", "103", "121", "122")}
    factors = [np.cos(np.arctan(kvarh.sum() / found["E1"][nmi].sum())) for nmi, kvarh in found["Q1"].items()]
    assert 0.85 < min(factors) < max(factors) < 0.98


def test_demand_history_is_what_the_interval_data_shows(tmp_path):
    half_hourly(tmp_path / "later", 10, OCTOBER)
    earlier = channels(half_hourly(tmp_path / "earlier", 10, JULY, ratchets_only=True))

    (row,) = (row for row in rows(tmp_path / "later" / "demand-history-to-2023-09.csv") if row["month"] == "2023-07")
    assert list(earlier["E1"]) == [row["nmi"]]
    kva = 2 * np.hypot(earlier["E1"][row["nmi"]], earlier["Q1"][row["nmi"]])
    assert row["kva"] == f"{kva.max():.3f}"


def test_reads_are_quarterly_and_join_up(tmp_path):
    generated = generate(tmp_path, "ergon", 60, Month(2018, 6), accumulation=100)
    registers = defaultdict(list)
    for read in read_meter_files([str(path) for path in generated.meter_files]).reads.to_pylist():
        registers[read["nmi"], read["suffix"]].append(read)

    assert len(registers) > 40
    for reads in registers.values():
        assert len(reads) in (4, 5)
        for before, after in pairwise(sorted(reads, key=lambda read: read["from"])):
            assert (after["from"], after["previous_read"]) == (before["read_date"], before["current_read"])
            assert (after["read_date"] - after["from"]).days == 91
            assert after["quantity"] == 10_000 * (int(after["current_read"]) - int(after["previous_read"])) > 0


def test_sites_change_retailer_connect_and_disconnect_with_no_gap_in_their_dates(tmp_path):
    half_hourly(tmp_path, 3000, JULY, ratchets_only=True)
    sites = defaultdict(list)
    for row in rows(tmp_path / "sites.csv"):
        sites[row["nmi"]].append(row)

    assert len(sites) == 3000
    # In a year 15% transfer (450), 2% are de-energised (60) and 1.2% are new (36).
    assert 380 < sum(len({row["retailer"] for row in own}) > 1 for own in sites.values()) < 520
    assert 35 < sum(any(row["status"] == "D" for row in own) for own in sites.values()) < 85
    assert 18 < sum(own[0]["from"] > "2023-07-01" for own in sites.values()) < 54
    for before, after in (pair for own in sites.values() for pair in pairwise(own)):
        assert date.fromisoformat(before["to"]) + timedelta(1) == date.fromisoformat(after["from"])


def billed(folder, network, month, sites, **options):
    """The reasons for the holds, and the NMIs billed."""
    generated = generate(folder / "inbox", network, sites, month, **options)
    store = Network(folder, network)
    assert not load(store.store, [str(folder / "inbox")]).faults
    store.run(str(month), allow_unofficial_prices=generated.unofficial_prices)
    reasons = standing_holds(store.store.snapshot(), month)["reason"].to_pylist()
    return Counter(reasons), {line["nmi"] for line in store.lines()}


@pytest.mark.parametrize(
    ("network", "month"),
    [("evoenergy", "2023-07"), ("energex", "2024-07"), ("powercor", "2019-01"), ("ergon", "2017-07")],
)
def test_each_fixed_mix_bills_with_no_hold_when_there_are_no_faults(tmp_path, network, month):
    holds, nmis = billed(tmp_path, network, Month.parse(month), 60, faults=False, accumulation=30)

    assert not holds
    assert len(nmis) > 40


@pytest.mark.slow
def test_faults_hold_a_few_sites_and_an_unknown_nmi_is_not_billed(tmp_path):
    holds, nmis = billed(tmp_path, "evoenergy", JULY, 340, accumulation=0)

    assert holds == {"missing_data": 1, "estimated_data": 1}  # one of each in the 280 sites after the first 60
    known = {row["nmi"] for row in rows(tmp_path / "inbox" / "sites.csv")}
    metered = read_meter_files([str(path) for path in (tmp_path / "inbox").rglob("NEM12*")]).days["nmi"].to_pylist()
    assert len(set(metered) - known) == 1
    assert nmis < known


def test_the_command_adds_months_and_replaces_its_own_files(netbill, tmp_path):
    common = ("generate", "inbox", "--network", "evoenergy", "--sites", 30, "--accumulation", 0)

    assert netbill(*common, "--month", "2023-07", "--daily").out.startswith("Wrote 30 sites to inbox: 35 files")
    assert netbill(*common, "--month", "2023-07..2023-08", "--one-file").status == 0
    assert sorted(path.parent.name for path in (tmp_path / "inbox").rglob("NEM12*")) == ["2023-07", "2023-08"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--sites", 0), "the number of sites must be from 1"),
        (("--five-minute", 101), "a percentage from 0 to 100"),
        (("--sites-per-file", 0), "at least one site"),
        (("--network", "nowhere"), "choose from ausgrid, ausnet, citipower"),
        (("--month", "1999-01"), "months that do: 2022-07..2023-06"),
        ((), "generate into an empty folder"),
    ],
)
def test_the_command_refuses_and_leaves_the_users_files_alone(netbill, tmp_path, arguments, message):
    (tmp_path / "sites.csv").write_text("mine")

    finished = netbill("generate", ".", "--network", "evoenergy", "--sites", 5, "--month", "2023-07", *arguments)

    assert finished.status
    assert message in finished.err
    assert contents(tmp_path) == {"sites.csv": b"mine"}
