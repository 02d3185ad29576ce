"""A store goes back to a backup made after July's invoices, 1 and 2. Adjustment note 3 had since been delivered."""

import shutil
from pathlib import Path

import pytest

from netbill.storage.folder import open_folder
from support.invoices import ONE
from support.meter_files import flat, nem12
from support.small_network import files_in


class Restored:
    def __init__(self, market, netbill, outbox=None):
        self._netbill, self.store = netbill, Path(market.network.url)
        self.outbox = outbox or str(market.outbox)
        if outbox:
            self.run("settings", f"outbox={outbox}")
        self.run("deliver")
        shutil.copytree(self.store / "log", "backup-log")
        assert self.correct(0.25).status == 0
        self.go_back("backup-log")

    def go_back(self, log):
        shutil.rmtree(self.store / "log")
        shutil.copytree(log, self.store / "log")

    def run(self, *arguments):
        return self._netbill(*arguments, "--store", self.store)

    def correct(self, kwh, on="2023-09-05", stamp="20240201000000"):
        Path("data.csv").write_text(nem12(flat(ONE, "2023-07-01", "2023-07-31", kwh, updated=stamp)))
        assert self.run("load", "data.csv").status == 0
        return self.run("backfill", "--issue-date", on)

    def numbers(self):
        return [line.split(",")[0] for line in self.run("export", "invoices").out.splitlines()[1:]]

    def sent(self):
        return {name: data for name, data in files_in(self.outbox).items() if name.startswith("RET")}

    def collect(self):
        for name in self.sent():
            open_folder(self.outbox).delete(name)


@pytest.fixture(params=["in the store", "a folder", pytest.param("s3", marks=pytest.mark.slow)])
def restored(request, qld, netbill, tmp_path):
    if request.param == "s3":
        return Restored(qld, netbill, request.getfixturevalue("s3_url"))
    return Restored(qld, netbill, str(tmp_path / "sent") if request.param == "a folder" else None)


@pytest.mark.slow
def test_it_stops_before_it_issues_and_accepts_the_lost_step_repeated(restored):
    restored.collect()
    assert "invoices up to 3 have been delivered" in restored.run("verify").err
    stopped = restored.correct(0.25, on="2023-09-20")
    assert (stopped.status, restored.numbers()) == (1, ["1", "2"])
    assert "invoice 3 to RETA, issued on 2023-09-05" in stopped.err and "Restoring from backup" in stopped.err

    assert restored.run("backfill", "--issue-date", "2023-09-05").status == 0
    assert (restored.numbers(), restored.sent()) == (["1", "2", "3"], {})  # and it is not sent twice
    assert restored.run("verify")[::2] == (0, "")
    assert restored.run("close", "2023-07").status == 0


@pytest.mark.slow
def test_a_lost_invoice_can_be_withdrawn_and_is_never_overwritten(restored):
    before = restored.sent()
    stopped = restored.correct(0.75)
    assert (stopped.status, restored.sent()) == (1, before)
    assert "`netbill settings next_invoice=4`" in stopped.err

    restored.run("settings", "next_invoice=4")
    blocked = restored.run("backfill", "--issue-date", "2023-09-05")  # its statement has the lost one's name
    assert (blocked.status, restored.sent()) == (1, before)
    assert "it would overwrite" in blocked.err and "20230905000000V1.csv" in blocked.err
    restored.collect()
    assert len(restored.run("deliver").out.splitlines()) == 3
    assert restored.numbers() == ["1", "2", "4"]
    assert restored.run("verify")[::2] == (0, "")


@pytest.mark.slow
def test_an_invoice_with_no_receipt_is_known_by_its_files(qld, netbill):
    restored = Restored(qld, netbill)
    shutil.rmtree(restored.store / "delivered")
    detail = qld.outbox / "RETA/invoice-3.csv"
    # As a version with one column fewer sent it.
    detail.write_text("".join(row.rpartition(",")[0] + "\n" for row in detail.read_text().splitlines()))
    before = restored.sent()
    assert "differs from the one sent" in restored.correct(0.75).err
    detail.rename("collected.csv")
    assert "invoice-3.csv that was sent is back" in restored.correct(0.25, stamp="20240202000000").err
    Path("collected.csv").rename(detail)
    assert restored.run("backfill", "--issue-date", "2023-09-05").status == 0
    assert (restored.numbers(), restored.sent()) == (["1", "2", "3"], before)
