"""Whole runs with the inbox, the store and the outbox on S3 give what they give in local folders."""

import pytest

from netbill.storage.folder import open_folder
from netbill.storage.store import Store
from netbill.upkeep.vacuum import vacuum
from netbill.upkeep.verify import verify
from support import small_network as small
from support.crashes import KILLED, Job, Killed
from support.s3 import Answer
from support.small_network import files_in, ledger_of


def commands(root):
    store = f"{root}/store"
    return [
        ["settings", f"outbox={root}/outbox", "--network", "evoenergy", "--store", store],
        small.run_arguments(store, small.put(f"{root}/inbox", small.FIRST)),
        ["load", small.put(f"{root}/later", small.LATER), "--store", store],
        small.backfill_arguments(store),
    ]


def succeed(*jobs):
    for status, said in [job.finish() for job in jobs]:
        assert status == 0, said


def result_in(root):
    assert verify(Store(f"{root}/store")).faults == []
    sent = {name: data for name, data in files_in(f"{root}/outbox").items() if "/delivered/" not in name}
    return ledger_of(f"{root}/store"), sent


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    root = tmp_path_factory.mktemp("local")
    for arguments in commands(root):
        succeed(Job(arguments))
    ledger, outbox = result_in(root)
    assert (len(ledger["invoices"]), len(outbox)) == (4, 4 * 3)
    return ledger, outbox


def test_a_run_and_a_backfill_while_the_server_throttles(s3_url, s3_proxy, local, netbill, monkeypatch):
    monkeypatch.setattr("botocore.retries.standard.ExponentialBackoff.delay_amount", lambda *_: 0)
    s3_proxy.rule = lambda request: None if len(s3_proxy.requests) % 7 else Answer.error(503, "SlowDown")
    for arguments in commands(s3_url):
        finished = netbill(*arguments)
        assert finished.status == 0, finished.err
    assert result_in(s3_url) == local
    assert open_folder(s3_url).exists("store/reports/2024-01/pack.html")
    assert small.REVISED in netbill("explain", small.REVISED, "2024-01", "--store", f"{s3_url}/store").out


def test_every_command_started_twice_at_once(s3_url, local):
    for arguments in commands(s3_url):
        succeed(Job(arguments), Job(arguments))
    assert result_in(s3_url) == local


def test_killed_over_and_over(s3_url, local):
    """Each attempt lives a little longer than the last, until one finishes."""
    kills = 0
    for arguments in commands(s3_url):
        for changes in range(5, 200, 3):
            status, said = Job(arguments, Killed(changes)).finish()
            if status == 0:
                break
            assert status == KILLED, said
            kills += 1
    assert vacuum(Store(f"{s3_url}/store")).files
    assert result_in(s3_url) == local
    assert kills > 10


def test_verify_finds_an_altered_object_and_a_missing_one(s3_url, netbill):
    netbill("load", small.put(f"{s3_url}/inbox", small.FIRST), "--network", "evoenergy", "--store", f"{s3_url}/store")
    store = Store(f"{s3_url}/store")
    altered, missing, *_ = (part.path for part in store.snapshot().commits[-1].added)
    store.folder.write(altered, store.folder.read(altered)[:-1] + b"?")
    store.folder.delete(missing)
    status, _, err = netbill("verify", "--store", store.folder.url)
    assert status == 1
    assert f"{store.folder.locate(altered)}: has changed" in err
    assert f"{store.folder.locate(missing)}: has gone missing" in err
