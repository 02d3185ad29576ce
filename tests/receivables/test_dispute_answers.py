"""Disputes in the ageing and the pack, and the answers that retailers are sent, on the month in `support.invoices`."""

import shutil
from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path

import networkbilling
import pytest

from netbill.billing import issue as issuing
from netbill.invoicing.deliver import deliver
from netbill.model.facts import Step
from netbill.model.periods import today
from netbill.model.tables.receivables import DISPUTE_ANSWERS, DISPUTE_CLOSURES
from netbill.receivables.answers import deliver_all, send_answers
from netbill.receivables.balances import unpaid_invoices
from netbill.receivables.disputes import close_disputes, disputes
from netbill.storage.folder import open_folder
from netbill.storage.parts import write_part
from netbill.storage.store import Store
from support.crashes import KILLED, Job, Killed
from support.debts import debt_of, give_up, pay, raise_dispute, rows_of, standing
from support.invoices import ONE, THREE, TWO
from support.meter_files import csv
from support.packs import Written


def collect(outbox):
    """The 914 records of the files in the outbox, which are taken away as a retailer would."""
    files = [path for path in sorted(Path(outbox).glob("RET*/*.csv")) if path.read_text().startswith("913,")]
    records = [line for path in files for line in path.read_text().splitlines() if line.startswith("914,")]
    for path in files:
        path.unlink()
    return records


def test_ageing_shows_what_was_in_dispute_on_the_day(market, netbill):
    raise_dispute(market, "2023-09-02", ONE, "energy")
    raise_dispute(market, "2023-09-03", ONE, "energy")  # the same line counts once
    raise_dispute(market, "2023-09-10", TWO, "demand")
    close_disputes(market.store, [3], "The peak is right")
    days = ("2023-09-01", "2023-09-03", "2023-09-10", str(today()))
    assert [debt_of(market, day).disputed for day in days] == [0, 8184, 8184 + 1100, 8184]
    pay(market, "2023-09-20", TWO, fixed="34.10", energy="81.84", demand="11.00")
    pay(market, "2023-09-20", ONE, fixed="34.10", energy="50.00", demand="11.00")
    for view in ((), ("--invoices",)):
        first = rows_of(netbill("receivables", *view, "--format", "csv", "--store", market.network.url))[0]
        assert list(first.items())[-2:] == [("disputed", "31.84"), ("written_off", "0.00")]  # all that is unpaid


def test_the_retailers_own_figure_counts_with_gst_and_so_does_an_opening_balance(qld):
    raise_dispute(qld, "2023-09-02", ONE, "energy", amount="20.00")
    raise_dispute(qld, "2023-09-02", ONE, "demand", amount="999.00")  # more than the line
    raise_dispute(qld, "2023-09-02", THREE, "fixed")  # not RETA's
    old = ("RETA,Q1,2023-03-06,2023-03-20,70.00,", "RETA,Q1,2023-03-06,2023-03-20,30.00,yes")
    qld.network.load(csv("retailer,invoice,issue_date,due_date,outstanding,disputed", *old))
    found = {one.invoice: one.disputed for one in unpaid_invoices(qld.store.snapshot(), date.max)}
    assert found == {"Q1": 3000, "1": 2200 + 1100, "2": 0}


@pytest.mark.slow
def test_a_rebill_ends_a_dispute_from_its_date_and_is_answered_once(market):
    raise_dispute(market, "2023-09-02", ONE, "energy")
    raise_dispute(market, "2023-09-02", ONE, "demand", code="RATE")  # moves to the new line, and stays open
    market.revise(ONE, 0.25)
    market.network.backfill("2023-10-10")
    assert [debt_of(market, day).disputed for day in ("2023-10-09", "2023-10-10")] == [8184 + 1100, 1100]
    quoted = f"1-{ONE}" if market.layout == "nsw_qld" else "1"
    (record,) = collect(market.outbox)
    assert record.startswith(f"914,{quoted},{market.line(ONE, 'energy')},{ONE},")
    assert record.endswith(",Closed,The line is cancelled on invoice 3")
    assert (deliver_all(market.store), collect(market.outbox)) == ([], [])
    pack = Written(market.store, "2023-09")
    assert pack.table("Receivables", "In dispute")["Total"] == [Decimal(n) for n in ("253.88", "161.04", "92.84")]
    assert [row["disputed"] for row in pack.csv("receivables.csv")] == ["92.84", "0.00"]
    assert "$92.84 is in dispute" in pack.pack.actions


def test_closing_by_hand_sends_the_reason_in_a_file_that_the_independent_parser_reads(qld, netbill):
    raise_dispute(qld, "2023-09-02", ONE, "energy")
    raise_dispute(qld, "2023-09-02", TWO, "fixed")
    for number in (1, 2):  # within a second, and still under two names
        reason = '=Read twice, and "actual"'
        closed = netbill("disputes", "--close", number, "--reason", reason, "--user", "kim", "--store", qld.network.url)
        assert "Answer: " in closed.out
    first, second = map(networkbilling.from_filesystem, sorted(qld.outbox.glob("RETA/NEM#*")))
    assert (first.header.distributor_code, first.header.retailer_code) == ("ERGONETP", "RETA")
    assert (first.header.end_period, first.footer.status_change_count, second.detail[0].nmi) == (today(), 1, TWO)
    (record,) = first.detail
    assert (record.invoice_number, record.line_identifier) == (f"1-{ONE}", str(qld.line(ONE, "energy")))
    assert (record.new_status, record.comment) == ("Closed", f"'{reason}")


def test_a_dispute_with_no_line_or_nmi_is_answered_too(copy_market):
    market = copy_market("vic_sa")
    market.network.load(
        csv("retailer,invoice,issue_date,due_date,outstanding,disputed", "RETA,Q1,2023-03-06,2023-03-20,9,yes")
    )
    close_disputes(market.store, [1], "It stands")
    (place,) = send_answers(market.store)
    assert Path(place).name.startswith("dispute-answers-")
    assert collect(market.outbox) == ["914,Q1,,,,Closed,It stands"]


@pytest.mark.slow
def test_disputes_that_an_earlier_netbill_closed_are_not_answered(qld, monkeypatch):
    for nmi in (ONE, TWO):
        raise_dispute(qld, "2023-09-02", nmi, "energy")
    closure = DISPUTE_CLOSURES.build({"dispute": [2], "date": date(2023, 9, 5), "reason": "No", "user": "kim"})
    parts = write_part(qld.store.folder, DISPUTE_CLOSURES, closure)
    qld.store.commit(qld.store.snapshot(), Step.DISPUTES, parts, {"closed": [2]}, conflicts=lambda _: False)
    monkeypatch.setattr(issuing, "IssueFacts", lambda answers_disputes, **facts: facts)
    qld.revise(ONE, 0.25)
    qld.network.backfill("2023-10-10")
    assert disputes(qld.store.snapshot(), closed=True)["status"].to_pylist() == ["rebilled", "closed"]
    assert (deliver_all(qld.store), collect(qld.outbox)) == ([], [])


def test_an_answer_that_cannot_go_waits_for_deliver_and_stops_no_other(qld, netbill):
    raise_dispute(qld, "2023-09-02", ONE, "energy")
    raise_dispute(qld, "2023-09-02", THREE, "energy", retailer="RETB", invoice="2")
    qld.outbox.mkdir(exist_ok=True)
    (qld.outbox / "RETA").write_text("a file in the way")
    failed = netbill("disputes", "--close", 1, 2, "--reason", "No", "--store", qld.network.url)
    assert (failed.status, "closed but not answered" in failed.err) == (1, True)
    assert [THREE in record for record in collect(qld.outbox)] == [True]
    (qld.outbox / "RETA").unlink()
    assert netbill("deliver", "--store", qld.network.url).status == 0
    assert [ONE in record for record in collect(qld.outbox)] == [True]


def test_a_store_restored_from_backup_does_not_answer_again(qld, tmp_path):
    qld.network.set(outbox=tmp_path / "outbox")
    raise_dispute(qld, "2023-09-02", ONE, "energy")
    shutil.copytree(qld.network.url, tmp_path / "backup", ignore=shutil.ignore_patterns("leases"))
    for store, answers in ((qld.store, 1), (Store(tmp_path / "backup"), 0)):
        close_disputes(store, [1], "No")
        assert len(send_answers(store)) == len(collect(tmp_path / "outbox")) == answers
        assert store.snapshot().read(DISPUTE_ANSWERS).num_rows == 1


def test_two_jobs_at_once_send_one_answer(qld, monkeypatch):
    raise_dispute(qld, "2023-09-02", ONE, "energy")
    close_disputes(qld.store, [1], "No")
    commit, collected = Store.commit, []

    def beaten(store, *arguments, **options):
        monkeypatch.setattr(Store, "commit", commit)
        send_answers(Store(qld.network.url))
        collected.extend(collect(qld.outbox))
        return commit(store, *arguments, **options)

    monkeypatch.setattr(Store, "commit", beaten)
    assert (send_answers(qld.store), len(collected), collect(qld.outbox)) == ([], 1, [])
    assert list(qld.outbox.glob(".staging/*")) == []


@pytest.mark.slow
def test_an_answer_goes_once_wherever_its_job_is_killed(qld, tmp_path):
    deliver(qld.store)
    raise_dispute(qld, "2023-09-02", ONE, "energy")
    close_disputes(qld.store, [1], "No")
    for changes in count():
        url = shutil.copytree(qld.network.url, tmp_path / str(changes), ignore=shutil.ignore_patterns("leases"))
        status, said = Job(["deliver", "--store", url], Killed(changes)).finish()
        collected = collect(url / "outbox")
        send_answers(Store(url))
        assert len(collected + collect(url / "outbox")) == 1, changes
        assert list(url.glob("outbox/.staging/answer*")) == []
        if status != KILLED:
            assert (status, changes > 5) == (0, True), said
            break


@pytest.mark.slow
def test_on_s3_a_dispute_is_answered_once_and_its_line_written_off(qld, s3_url):
    raise_dispute(qld, "2023-09-02", ONE, "energy")
    local, remote = qld.store.folder, open_folder(s3_url)
    for file in (file for file in local.list() if not file.name.startswith("leases")):
        remote.write(file.name, local.read(file.name))
    qld.network.store = Store(s3_url)
    close_disputes(qld.store, [1], "No")
    (place,) = send_answers(qld.store)
    assert send_answers(qld.store) == []
    assert [remote.locate(file.name) for file in remote.list("outbox")] == [place]
    give_up(qld, "1", lines=(qld.line(ONE, "energy"),))
    assert standing(qld) == [("written_off", 8184)]
