"""A site's meters, data and gaps, and how little of the store is read to find them."""

import json
import random
from collections import Counter
from datetime import date, timedelta

import pytest

from netbill.casework.site import lookup
from netbill.casework.site.lookup import look_up
from netbill.casework.site.text import site_text
from netbill.casework.site.wording import summary
from netbill.loading.load import load
from netbill.loading.pieces import Sizes
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, site_keys
from netbill.quality.providers import last_providers
from netbill.storage import parts
from netbill.storage.store import Store
from netbill.upkeep.compact import compact
from support.billing import A, B, Network
from support.invoices import ONE
from support.meter_files import channel, csv, days, flat, nem12, nem13, read

JULY = ("2023-07-01", "2023-07-31")
LATER = "20240202000000"


@pytest.fixture
def network(tmp_path):
    return Network(tmp_path)


@pytest.fixture
def decoded(monkeypatch):
    """Counts, by table, the files that are decoded and their rows, and interval values under `values`."""
    files, rows, real = {}, Counter(), parts._read_groups

    def counting(folder, part, *arguments):
        table = real(folder, part, *arguments)
        files[part.path] = part.table
        rows[part.table] += table.num_rows
        rows["values"] += table.num_rows * ("values" in table.column_names)
        return table

    def measure(action):
        files.clear(), rows.clear()
        with monkeypatch.context() as patch:
            patch.setattr(parts, "_read_groups", counting)
            action()
        return Counter(files.values()), Counter(rows)

    return measure


def site(network, nmi=A, on="2023-12-01", **options):
    return look_up(network.store.snapshot(), nmi, as_at=date.fromisoformat(on), **options)


def runs(record):
    return [(run.suffix, f"{run.first:%m-%d}", f"{run.last:%m-%d}", run.quality) for run in record.metering.runs]


def test_each_day_has_the_quality_of_its_version_in_force(network):
    network.site(A, "015")
    network.load(
        nem12(flat(A, "2023-07-01", "2023-07-10", 1, quality="E"), flat(A, "2023-07-14", "2023-07-20", 1)),
        nem12(flat(A, "2023-07-01", "2023-07-08", 1, updated=LATER), flat(B, *JULY, 1)),
    )
    network.load(nem12(flat(A, "2023-07-15", "2023-07-15", 2)))  # the same stamp, and other values
    assert runs(site(network)) == [
        ("E1", "07-21", "07-31", "missing"),
        ("E1", "07-16", "07-20", "actual"),
        ("E1", "07-15", "07-15", "conflicting"),
        ("E1", "07-14", "07-14", "actual"),
        ("E1", "07-11", "07-13", "missing"),
        ("E1", "07-09", "07-10", "estimated"),
        ("E1", "07-01", "07-08", "actual"),
    ]
    assert "14 days missing" in dict(summary(site(network)))["Data"]  # 11 + 3


def test_days_are_not_missing_until_due_nor_when_de_energised_or_billed_elsewhere(network):
    network.site(A, "015", billed_to="2023-07-05")
    network.load(csv("nmi,from,to,retailer,status", f"{A},2023-07-10,2023-07-19,RETA,D"), nem12(flat(B, *JULY, 1)))
    assert runs(site(network, on="2023-07-25")) == [
        ("E1", "07-20", "07-23", "missing"),
        ("E1", "07-06", "07-09", "missing"),
    ]


def test_a_meter_that_is_read_by_hand_awaits_its_read_until_that_is_past(network):
    network.site(A, "015")
    network.load(nem12(flat(A, "2023-07-01", "2023-07-10", 1, next_read="2023-07-28"), flat(B, *JULY, 1)))
    assert runs(site(network, on="2023-07-22"))[0] == ("E1", "07-11", "07-20", "awaiting a read")
    assert runs(site(network))[0] == ("E1", "07-11", "07-31", "missing")


def test_an_exchange_shows_both_meters_and_adds_their_parts_of_the_day(network):
    day = date(2023, 7, 10)
    old = channel(A, "E1", {day - timedelta(1): [1] * 48, day: [1] * 24 + [0] * 24})
    new = [line.replace(",M1,", ",M2,") for line in channel(A, "E1", {day: [0] * 24 + [2] * 24}, updated=LATER)]
    network.load(nem12(old), nem12(new))
    metering = site(network).metering
    assert [(one.serial, one.minutes, one.first.day) for one in metering.channels] == [("M2", 30, 10), ("M1", 30, 9)]
    assert metering.latest_days[0].quantity == 72_0000  # 24 x 1 + 24 x 2


def test_a_register_shows_its_reads_in_force_and_has_no_gaps(network):
    network.site(A, "010", "11")
    network.load(
        nem13(read(A, "2023-07-01", "2023-09-28", 900, quality="E"), sender="OLD"),
        nem13(read(A, "2023-07-01", "2023-09-30", 800, updated=LATER, next_read="2023-12-29"), sender="new"),
        nem12(flat(B, *JULY, 1)),
    )
    record = site(network)
    assert [(one.quantity, one.dial) for one in record.metering.reads] == [(800_0000, "800")]
    assert dict(summary(record))["Data"] == "read on 2023-09-30, actual, next due 2023-12-29; provider NEW"
    assert (runs(record), record.metering.channels[0].minutes) == ([], None)


def test_a_site_with_only_meter_data_says_what_it_lacks(network):
    network.load(nem12(flat(A, *JULY, 1)))
    record = site(network)
    assert record.known
    assert "in no sites file" in site_text(record) and "intervals to 2023-07-31" in site_text(record)


def test_the_provider_is_the_one_that_the_hold_queue_and_readiness_name(network):
    third = "7001000003"
    network.site(A, "015", provider="Named")
    network.site(B, "015")
    network.site(third, "015")
    network.load(nem12(flat(A, *JULY, 1), flat(B, *JULY, 1), sender="FIRST"))
    network.load(nem12(flat(B, "2023-08-01", "2023-08-02", 1), sender="SECOND"))
    named = last_providers(network.store.snapshot(), EVERY_SITE, Month(2023, 12), site_keys([A, B, third]))
    assert [site(network, nmi).provider for nmi in (A, B, third)] == named.to_pylist() == ["NAMED", "SECOND", None]


def load_apart(network, *texts):
    """One load, which writes a file for each text as a large network's does."""
    load(network.store, network.write(*texts), sizes=Sizes(task=2))


def spanning(nmi, *span):
    """A file with the site, and others enough that its keys span those of most sites."""
    others = (flat(f"8{nmi[-1]}0000{n:04}", span[0], span[0], 1) for n in range(30))
    return nem12(flat(nmi, *span, 1), *others)


@pytest.fixture
def uncompacted(network):
    """July to September, each in six files."""
    for month in Month(2023, 7).through(Month(2023, 9)):
        load_apart(network, *(spanning(f"700100000{n}", f"{month}-01", f"{month}-{month.days}") for n in range(1, 7)))
    return network


def test_a_search_stops_at_its_limit_of_files_and_says_so(uncompacted, decoded, monkeypatch):
    monkeypatch.setattr(lookup, "MOST_FILES", 8)
    files, rows = decoded(lambda: site(uncompacted))
    assert 4 <= files["interval_days"] <= 6 and not rows["values"]
    record = site(uncompacted)
    assert (record.metering.searched_from, runs(record)) == (Month(2023, 9), [("E1", "09-01", "09-30", "actual")])
    assert "2023-09-01 or earlier" in site_text(record) and "before 2023-09 was not searched" in site_text(record)
    whole = site(uncompacted, thorough=True)
    assert (whole.metering.searched_from, runs(whole)) == (None, [("E1", "07-01", "09-30", "actual")])
    compact(uncompacted.store)
    assert site(uncompacted) == whole


def test_an_unknown_nmi_opens_no_file_of_a_large_load(uncompacted, decoded):
    unknown = [f"900100000{n}" for n in range(4)]
    files, _ = decoded(lambda: [site(uncompacted, nmi) for nmi in unknown])
    assert (files["changes"], files["interval_days"]) == (3, 0)
    assert not any(site(uncompacted, nmi).known for nmi in unknown)


@pytest.mark.parametrize("seed", range(3))
def test_every_due_day_is_in_exactly_one_run_however_the_data_arrived(network, seed):
    chance, span = random.Random(seed), days("2023-07-01", "2023-08-31")
    network.site(A, "015")
    network.load(nem12(flat(B, span[0], span[-1], 1)))
    expected = dict.fromkeys(span, "missing")
    for stamp in range(3):
        texts = []
        for first in chance.sample(range(0, 60, 6), 5):
            own, flag = span[first : first + chance.randint(1, 6)], chance.choice("ASE")
            others = (flat(f"80000{first:02}{n:03}", own[0], own[0], 1) for n in range(20))
            texts.append(nem12(flat(A, own[0], own[-1], 1, quality=flag, updated=f"2024010{stamp + 1}000000"), *others))
            expected |= dict.fromkeys(own, {"A": "actual", "S": "substituted", "E": "estimated"}[flag])
        load_apart(network, *texts)
        if stamp == seed:
            compact(network.store)
    found = [(day, run.quality) for run in site(network).metering.runs for day in days(run.first, run.last)]
    assert sorted(found) == sorted(expected.items())


@pytest.mark.slow
def test_the_rows_decoded_do_not_grow_with_other_sites(qld, decoded, monkeypatch):
    monkeypatch.setattr(parts, "_ROWS_IN_GROUP", 32)  # a small store then has the row groups of a large one

    def add(first, count):
        nmis = [f"8{n:09}" for n in range(first, first + count)]
        payments = [f"810,1,{nmi},0,1.00,20230901,REF" for nmi in nmis]
        qld.network.load(
            csv("nmi,from,to,retailer", *(f"{nmi},2023-07-01,,RETA" for nmi in nmis)),
            csv("nmi,suffix,from,to,tariff", *(f"{nmi},E1,2023-07-01,,ROUND" for nmi in nmis)),
            nem12(*(flat(nmi, "2023-07-01", "2023-07-01", 1) for nmi in nmis)),
            csv(f"800,ERGONETP,RETA,2023090109{first:04}", *payments, f"820,{count},{count}.00"),
        )
        qld.network.rate("2023-08")
        return decoded(lambda: site(qld, ONE))[1]

    add(0, 500)
    rows = add(500, 4000)
    # Each of the two loads adds at most a group of about 32 rows to a table, or twice that when read for its keys.
    tables = ("sites", "assignments", "interval_days", "payments", "draft_holds", "draft_outcomes")
    assert all(0 < rows[table] < 300 for table in tables), rows
    assert rows.total() < 1000


def test_a_held_month_is_explained_with_who_pays_and_what_data_there_is(network, netbill):
    network.site(A, "015")
    network.load(
        csv("nmi,from,to,retailer", f"{A},2023-07-16,,RETB"),
        nem12(
            flat(A, "2023-07-01", "2023-07-20", 1), flat(A, "2023-07-21", "2023-07-28", 1, quality="S"), sender="<b>"
        ),
        nem12(flat(A, "2023-08-01", "2023-08-05", 1), sender="AUGUST"),
    )
    network.run("2023-07")
    arguments = ("explain", A, "2023-07", "--store", network.url)
    assert netbill(*arguments, "--html", "page.html").out.splitlines()[1:] == [
        "Held: E1 has no data on 3 day(s) from 2023-07-29 to 2023-07-31; load NEM12 data for them (missing_data)",
        "  Retailer      RETA, active, 2023-07-01 to 2023-07-15",
        "                RETB, active, from 2023-07-16",
        "  Tariff        015 on E1, from 2023-07-01",
        "  Provider      <B>",
        "  Data          E1 2023-07-01 to 2023-07-20 (20 days), actual",
        "                E1 2023-07-21 to 2023-07-28 (8 days), substituted",
        "  Missing       E1 2023-07-29 to 2023-07-31 (3 days)",
        "  Owner         nobody",
    ]
    page = (network.folder / "page.html").read_text()
    assert "RETB, active, from 2023-07-16" in page and "&lt;B&gt;" in page
    records = json.loads(netbill(*arguments, "--format", "json").out)
    assert (records[0]["kind"], records[0]["cause"]) == ("held", "missing_data")
    [gap] = (one for one in records if one["kind"] == "missing")
    assert (gap["from"], gap["to"], gap["amount"]) == ("2023-07-29", "2023-07-31", None)


def test_a_month_with_no_data_names_the_last_that_came_and_its_sender(network, netbill):
    network.site(A, "015")
    network.site(B, "010", "11")
    network.load(
        nem12(flat(A, *JULY, 1), sender="GONE"), nem13(read(B, "2023-07-01", "2023-07-05", 9, next_read="2023-07-20"))
    )
    network.rate("2023-09")
    intervals, reads = (netbill("explain", nmi, "2023-09", "--store", network.url).out for nmi in (A, B))
    assert all(words in intervals for words in ("GONE", "E1 has none since 2023-07-31", "2023-09-30 (30 days)"))
    assert "11 read on 2023-07-05: 9 kWh since 2023-07-01, actual, next due 2023-07-20" in reads
    assert "Missing" not in reads


@pytest.mark.slow
def test_a_store_on_s3_gives_the_same_record(uncompacted, s3_url):
    local, remote = uncompacted.store.folder, Store(s3_url)
    for file in (*local.list("log"), *local.list("data")):
        remote.folder.write(file.name, local.read(file.name))
    record = look_up(remote.snapshot(), A, as_at=date(2023, 12, 1))
    assert record.known and record == site(uncompacted)
