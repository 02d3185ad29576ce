"""The daily DAG, with `dag.test()`, and its notices through a mail server of the test's own."""

import email
import email.policy
import json
import socketserver
import sys
import threading
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import pytest

from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.pipeline.scheduled import tasks_daily
from netbill.storage.store import Store
from support import small_network as small
from support.meter_files import flat, nem12
from support.small_network import LATE, MOVED, REVISED, ledger_of


class _MailHandler(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.mail.append(email.message_from_bytes(text, policy=email.policy.default))
            self.wfile.write(b"250 done\r\n")


@pytest.fixture
def told(monkeypatch):
    """What was emailed, and what the user's own callback was given."""
    with socketserver.TCPServer(("127.0.0.1", 0), _MailHandler) as server:
        server.mail, calls = [], []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        extra = {"disable_ssl": True, "disable_tls": True, "from_email": "netbill@example.com"}
        connection = {"conn_type": "smtp", "host": "127.0.0.1", "port": server.server_address[1], "extra": extra}
        monkeypatch.setenv("AIRFLOW_CONN_SMTP_DEFAULT", json.dumps(connection))
        monkeypatch.setenv("NETBILL_NOTIFY_EMAIL", "billing@example.com")
        monkeypatch.setitem(sys.modules, "own_alerts", SimpleNamespace(page=calls.append))
        monkeypatch.setenv("NETBILL_NOTIFIER", "own_alerts:page")
        yield SimpleNamespace(mail=server.mail, calls=calls)
        server.shutdown()


def february(first, last, *nmis):
    return nem12(*(flat(nmi, f"2024-02-{first:02}", f"2024-02-{last:02}", 0.5) for nmi in nmis))


def test_a_quiet_day_tidies_the_store_and_tells_nobody_but_an_outage_is_news(trigger, netbill, told, tmp_path):
    store, inbox = str(tmp_path / "store"), tmp_path / "inbox"
    netbill("load", small.put(inbox, small.FIRST), "--store", store, "--network", "evoenergy")
    netbill("rate", "2024-01", "--store", store)  # superseded by the run's draft
    netbill(*small.run_arguments(store, small.put(inbox, small.LATER)))
    for day in range(1, 8):
        netbill("load", small.put(inbox, {f"{day}.csv": february(day, day, REVISED, MOVED, LATE)}), "--store", store)
    small.put(inbox, {"8.csv": february(8, 8, REVISED, MOVED, LATE)})
    before, explained = ledger_of(store), netbill("explain", REVISED, "2024-01", "--store", store).out
    where = {"store": store, "inbox": str(inbox), "requests_to": str(tmp_path / "requests")}

    run = trigger("daily", datetime(2024, 2, 9, 18, tzinfo=UTC), **where)  # 04:00 on the 10th, when the 8th is due
    assert (run.state, run.having("skipped"), told.mail, told.calls) == ("success", {"needs_a_person"}, [], [])
    assert len(Store(store).snapshot().parts(INTERVAL_DAYS, "2024-02")) == 1
    assert "1 superseded draft" in run.results["reclaim"]
    published = Path(store, "reports", "readiness", "2024-02")
    assert json.loads((published / "summary.json").read_text())["held"]["sites"] == 0
    assert (ledger_of(store), netbill("explain", REVISED, "2024-01", "--store", store).out) == (before, explained)
    assert netbill("verify", "--store", store).status == 0

    small.put(inbox, {"<b>{{ 7*7 }}.csv": "100,NEM12,202402120000,MDP,DNSP\n"})
    run = trigger("daily", datetime(2024, 2, 12, 18, tzinfo=UTC), **where)
    assert (run.state, run.having("skipped")) == ("success", set())
    assert (published / "gaps.csv").read_text().count("missing_data,2024-02-09,2024-02-11") == 3
    assert len(list((tmp_path / "requests").rglob("*.csv"))) == 1
    ((mail,), (call,)) = told.mail, told.calls
    assert (mail["To"], mail["Subject"]) == ("billing@example.com", "netbill_daily: needs a person")
    assert "&lt;b&gt;{{ 7*7 }}.csv" in mail.get_body().get_content()
    for matter in "would fail the gate", "provider MDP has gone silent", "1 file set aside":
        assert matter in call["netbill_message"]


def test_last_month_is_watched_until_it_is_issued(trigger, tmp_path):
    where = {"store": str(tmp_path / "store"), "inbox": small.put(tmp_path / "inbox", small.FIRST)}
    run = trigger("daily", datetime(2024, 2, 1, 18, tzinfo=UTC), network="evoenergy", **where)
    assert sorted(path.name for path in (tmp_path / "store/reports/readiness").iterdir()) == ["2024-01", "2024-02"]
    assert "  the run of 2024-01 would fail the gate, which allows 5% held" in run.results["needs_a_person"]


def test_a_hold_near_the_back_billing_limit_is_news_until_someone_owns_it(netbill, tmp_path):
    store = str(tmp_path / "store")
    netbill(*small.run_arguments(store, small.put(tmp_path / "inbox", small.FIRST)))

    def matters(as_at):
        order = tasks_daily.Order(store, "airflow", month="2024-01", engine="loop", as_at=as_at)
        return [matter for matter in tasks_daily.publish_readiness(order) if "back-billing" in matter]

    # Nine months from 1 January is 1 October.
    assert (len(matters("2024-08-25")), len(matters("2024-09-05"))) == (0, 1)
    netbill("queue", "assign", LATE, "--to", "metering", "--reason", "Chasing it", "--store", store)
    assert matters("2024-09-05") == []


def test_a_task_that_fails_notifies_and_a_mistyped_store_is_not_created(trigger, told, tmp_path):
    run = trigger("daily", store=str(tmp_path / "nowhere"), network="evoenergy")
    assert (run.state, run.having("failed")) == ("failed", {"compact"})
    assert [mail["Subject"] for mail in told.mail] == ["netbill_daily: compact failed"]
    assert "nowhere" in told.calls[0]["netbill_message"]
    assert not (tmp_path / "nowhere").exists()
