import errno
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from netbill.invoicing import deliver as delivery
from netbill.invoicing import invoice_files
from netbill.invoicing.deliver import deliver, statement_totals, write_again
from netbill.ledger import reading
from netbill.model.errors import NetbillError
from netbill.model.tables.receivables import DELIVERIES
from netbill.storage.store import Store
from support.small_network import files_in


class Crash(BaseException):
    pass


def collect(outbox):
    """What the retailers take away."""
    taken = []
    for path in outbox.glob("RET*/*"):
        taken.append((path.relative_to(outbox).as_posix(), path.read_bytes()))
        path.unlink()
    return taken


def expected(market, tmp_path):
    write_again(market.store, tmp_path / "expected")
    return sorted(files_in(tmp_path / "expected").items())


def crash_at(monkeypatch, step):
    """Before or after one of the commits and moves: there are two of the first, and six of the second."""
    steps = iter(range(100))

    def guarded(action):
        def act(*arguments, **named):
            if next(steps) == step:
                raise Crash
            result = action(*arguments, **named)
            if next(steps) == step:
                raise Crash
            return result

        return act

    monkeypatch.setattr(delivery, "move", guarded(delivery.move))
    monkeypatch.setattr(Store, "commit", guarded(Store.commit))


def test_nothing_reaches_the_outbox_before_the_ledger(qld):
    deliver(qld.store)
    collect(qld.outbox)
    qld.revise("7001000001", 0.25)
    assert qld.network.rate("2023-07") is not None
    assert deliver(qld.store) == collect(qld.outbox) == []


@pytest.mark.parametrize("step", range(16))
def test_after_a_crash_each_file_arrives_once_though_the_retailer_has_collected(qld, tmp_path, monkeypatch, step):
    with monkeypatch.context() as patch, pytest.raises(Crash):
        crash_at(patch, step)
        deliver(qld.store)
    received = collect(qld.outbox)
    deliver(qld.store)
    received += collect(qld.outbox)
    assert deliver(qld.store) == []
    assert sorted(received) == expected(qld, tmp_path)
    assert qld.store.snapshot().read(DELIVERIES)["invoice"].to_pylist() == ["1", "2"]
    assert step == 15 or files_in(qld.outbox) == {}


def test_staged_files_that_were_lost_are_written_again(qld, tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(Crash):
        crash_at(patch, 1)
        deliver(qld.store)
    shutil.rmtree(qld.outbox)
    deliver(qld.store)
    assert sorted(collect(qld.outbox)) == expected(qld, tmp_path)


def test_jobs_that_deliver_together_record_each_invoice_once(qld, tmp_path):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: deliver(Store(qld.network.url)), range(3)))
    assert sorted(collect(qld.outbox)) == expected(qld, tmp_path)
    assert qld.store.snapshot().read(DELIVERIES)["invoice"].to_pylist() == ["1", "2"]


@pytest.mark.slow
def test_one_blocked_folder_stops_no_other_and_is_mended_in_a_new_outbox(qld, tmp_path, netbill):
    qld.outbox.mkdir()
    (qld.outbox / "RETA").write_text("a file where the folder should be")
    failed = netbill("deliver", "--store", qld.network.url)
    assert failed.status == 1
    assert "invoice 1: " in failed.err and "issued but not delivered" in failed.err
    assert list(statement_totals(qld.store.snapshot())) == ["2"]
    qld.network.set(outbox=tmp_path / "new")
    assert len(netbill("deliver", "--store", qld.network.url).out.splitlines()) == 3
    assert sorted(collect(qld.outbox) + collect(tmp_path / "new")) == expected(qld, tmp_path)
    assert "Nothing is waiting" in netbill("deliver", "--store", qld.network.url).err


def test_a_retailers_folder_may_be_on_another_file_system(qld, tmp_path, monkeypatch):
    rename = Path.replace

    def within_one(path, target):
        if path.parent != Path(target).parent:
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", within_one)
    deliver(qld.store)
    assert sorted(files_in(qld.outbox).items()) == expected(qld, tmp_path)


def test_an_outbox_on_s3_gets_the_same_files(qld, tmp_path, s3_url):
    qld.network.set(outbox=s3_url)
    assert all(place.startswith(f"{s3_url}/RET") for place in deliver(qld.store))
    files = files_in(s3_url)
    assert files.pop(".staging/delivered/1.json") and files.pop(".staging/delivered/2.json")
    assert sorted(files.items()) == expected(qld, tmp_path)


def test_spark_writes_the_same_files(qld, tmp_path, spark, monkeypatch):
    monkeypatch.setattr(invoice_files, "_FEW_LINES", 0)
    deliver(qld.store, spark)
    assert sorted(files_in(qld.outbox).items()) == expected(qld, tmp_path)


@pytest.mark.parametrize("damage", [{"amount": 1}, {"lines": 5}])
def test_no_file_appears_for_an_invoice_whose_lines_do_not_add_up(qld, monkeypatch, damage):
    first, second = reading.invoices(qld.store.snapshot())
    monkeypatch.setattr(reading, "invoices", lambda _: [replace(first, **damage), second])
    with pytest.raises(NetbillError, match="invoice 1: its lines do not add up"):
        deliver(qld.store)
    assert {name.split("/")[0] for name in files_in(qld.outbox)} == {"RETB"}


def test_writing_again_can_choose_invoices_or_a_month(qld, tmp_path):
    assert {Path(place).parent.name for place in write_again(qld.store, tmp_path, ["2"])} == {"RETB"}
    assert write_again(qld.store, tmp_path, month="2023-08") == []
    assert len(write_again(qld.store, tmp_path, month="2023-07")) == 6
    with pytest.raises(NetbillError, match="no invoice 9"):
        write_again(qld.store, tmp_path, ["9"])


def test_export_lists_one_invoices_lines_and_says_when_there_is_none(qld, netbill):
    def export(*arguments):
        return netbill("export", *arguments, "--store", qld.network.url)

    header, *rows = export("lines").out.splitlines()
    assert export("lines", "--invoice", "2").out.splitlines() == [
        header,
        *rows[6:],
    ]  # two sites' three lines come first
    assert len(export("lines", "--invoice", "2", "--month", "2023-08").out.splitlines()) == 1
    assert len(export("lines", "--invoice", "2", "--nmi", "7001000001").out.splitlines()) == 1  # it is on invoice 1
    assert "no invoice 9" in export("lines", "--invoice", "9").err
    assert export("journal", "--invoice", "2").status == 2
    assert "nothing was written" in export("statements", "--to", "again", "--month", "2023-08").err
