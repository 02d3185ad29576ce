"""What `ready --requests` asks of each provider. 12 July 2023 was a Wednesday."""

import csv
import io
from pathlib import Path

import pytest

from netbill.storage.folder import LocalFolder, open_folder
from support.billing import A, B
from support.meter_files import flat, nem12, nem13, read
from support.screening import JULY, round_network
from support.small_network import files_in

C = "7001000003"


def july(nmi, first, last, suffix="E1", **record):
    return flat(nmi, f"2023-07-{first:02}", f"2023-07-{last:02}", 1, suffix, **record)


@pytest.fixture
def network(tmp_path):
    return round_network(tmp_path)


@pytest.fixture
def ask(network, netbill):
    """Runs the command, collects its files as a gateway would, and returns their rows."""

    def run(as_at, *flags, month=JULY, target="out"):
        done = netbill("ready", month, "--as-at", as_at, "--store", network.url, "--requests", target, *flags)
        assert done.status == 0, done.err
        rows = []
        for name, data in files_in(target).items():
            open_folder(target).delete(name)
            rows += (
                (name.split("-")[0], r["nmi"], r["suffix"], r["investigation_code"] or r["request"], r["from"], r["to"])
                for r in csv.DictReader(io.StringIO(data.decode()))
            )
        return rows

    return run


def test_each_provider_is_asked_for_what_it_can_mend(network, ask):
    network.site(A, "HOME", provider="other")
    network.site(B, "SHOP")
    network.site(C, "GONE")
    network.load(nem12(july(A, 1, 6), july(A, 7, 8, quality="E"), july(B, 1, 10), july(C, 1, 10)))
    assert ask("2023-07-12") == [
        ("MDP", B, "Q1", "Missing Datastream", "2023-07-01", "2023-07-10"),
        ("OTHER", A, "E1", "Require Actual Reading or Substitute", "2023-07-07", "2023-07-08"),
        ("OTHER", A, "E1", "provide", "2023-07-09", "2023-07-10"),
    ]


def test_a_growing_gap_asks_for_its_new_days_and_an_unanswered_request_escalates_once(network, ask):
    def rows(*asked):
        return [("MDP", A, "E1", what, f"2023-07-{first:02}", f"2023-07-{last:02}") for what, first, last in asked]

    network.site(A, "HOME")
    network.load(nem12(july(A, 1, 7)))
    assert ask("2023-07-12") == rows(("provide", 8, 10))
    assert ask("2023-07-12") == []
    assert ask("2023-07-13") == rows(("provide", 11, 11))  # Thursday is the provider's one business day
    network.load(nem12(july(A, 9, 9)))
    assert ask("2023-07-14") == rows(("Incomplete Data", 8, 8), ("Incomplete Data", 10, 10), ("provide", 12, 12))
    network.load(nem12(july(A, 13, 31)))
    assert ask("2023-07-17") == rows(("Incomplete Data", 11, 11))  # Friday's request has until the end of Monday
    assert ask("2023-07-18") == rows(("Incomplete Data", 12, 12))
    assert ask("2023-07-31") == []
    assert ask("2023-07-31", "--again") == rows(("Incomplete Data", 8, 8), ("Incomplete Data", 10, 12))


def test_an_overdue_read_is_asked_for_once_however_long_it_stays_overdue(network, ask):
    network.set(request_answer_days=20)
    network.site(A, "HOME", "11", since="2023-01-01")
    network.load(nem13(read(A, "2023-01-01", "2023-03-15", 700, next_read="2023-06-15")))
    assert ask("2023-07-20") == [("MDP", A, "11", "provide", "2023-03-15", "2023-07-18")]
    assert ask("2023-07-25") == ask("2023-08-10", month="2023-08") == []
    assert ask("2023-08-25", month="2023-08") == [
        ("MDP", A, "11", "Scheduled Reading Required", "2023-03-15", "2023-08-23")
    ]


def test_an_uncollected_file_stays_and_a_providers_name_stays_inside_the_folder(network, netbill):
    network.site(A, "HOME", provider="../../x")
    network.site(B, "HOME")
    command = ("ready", JULY, "--as-at", "2023-07-12", "--store", network.url, "--requests", "out/deep")
    assert "nobody was asked about 1 site with no known provider" in netbill(*command).err
    first = files_in("out")
    network.site(C, "HOME", provider="../../x")
    netbill(*command)
    assert first.items() < files_in("out").items()
    assert [path.parent for path in Path().rglob("*X*.csv")] == [Path("out/deep")] * 2


def test_nothing_is_asked_if_it_cannot_be_recorded_or_is_not_yet_late(network, netbill, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    network.site(A, "HOME", provider="MDP")
    command = ("ready", JULY, "--store", network.url, "--requests", "out")
    assert netbill(*command, "--as-at", "2199-01-01").status == 2
    monkeypatch.setattr(LocalFolder, "writing", refuse)
    done = netbill(*command)
    assert (done.status, files_in("out")) == (1, {})
    assert "requested: cannot be written (Permission denied)" in done.err


def test_a_damaged_receipt_is_named(network, netbill, ask):
    network.site(A, "HOME", provider="MDP")
    ask("2023-07-12")
    [receipt] = Path(network.url, "requested").glob("*.parquet")
    receipt.write_bytes(receipt.read_bytes()[:-9])
    done = netbill("ready", JULY, "--store", network.url, "--requests", "out")
    assert (done.status, done.err.partition(";")[0]) == (1, f"{receipt}: this receipt is damaged")


@pytest.mark.slow
def test_the_store_and_the_requests_may_be_on_s3(network, ask, s3_url):
    network.site(A, "HOME", provider="MDP")
    on_s3 = open_folder(f"{s3_url}/store")
    for name, data in files_in(network.url).items():
        on_s3.write(name, data)
    network.url = on_s3.url
    assert ask("2023-07-12", target=f"{s3_url}/out") == [("MDP", A, "E1", "provide", "2023-07-01", "2023-07-10")]
    assert ask("2023-07-12", target=f"{s3_url}/out") == []
