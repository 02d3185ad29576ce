"""Whole DAG runs with `dag.test()`."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from netbill.engine import Engine
from netbill.engine import spark as engines
from netbill.model.errors import TransientError
from netbill.model.money import dollars
from netbill.pipeline.scheduled import tasks
from netbill.storage.store import Store
from netbill.upkeep.settings import change_settings
from support import small_network as small
from support.meter_files import csv
from support.small_network import files_in, ledger_of

CORRECTIONS = {f"corrections.{name}" for name in ("rate", "check", "approval", "issue")}


def steps(store):
    return [commit.step for commit in Store(store).snapshot().commits]


@pytest.fixture
def january(tmp_path):
    """The parameters of a first run. One of the four sites is held."""
    where = {"store": str(tmp_path / "store"), "inbox": small.put(tmp_path / "inbox", small.FIRST)}
    return where | {"month": "2024-01", "network": "evoenergy", "issue_date": small.ISSUED, "max_held": 50}


@pytest.fixture
def issued(january, netbill):
    assert netbill(*small.run_arguments(january["store"], january["inbox"])).status == 0
    return january["store"]


@pytest.fixture
def on_spark(spark, monkeypatch):
    """The labels of the jobs that ran there. A process can have one Spark session, so the tasks borrow the suite's."""
    labels = []

    class Borrowed(Engine):
        def map(self, task, items, label, *, small=False):
            labels.extend([] if small else [label])
            return spark.map(task, items, label, small=small)

    monkeypatch.setattr(engines, "SparkEngine", lambda *_: Borrowed())
    return labels


def test_a_month_from_an_s3_inbox_on_spark_equals_the_command_lines(
    trigger, issued, s3_url, on_spark, tmp_path, monkeypatch
):
    hostile = str(tmp_path / "{{ 7*7 }} $(touch x) {% raise %}.sh")
    monkeypatch.setenv("NETBILL_INBOX", small.put(s3_url, small.FIRST))
    monkeypatch.setenv("NETBILL_NETWORK", "powercor")
    monkeypatch.setenv("AIRFLOW_VAR_NETBILL_NETWORK", "evoenergy")  # a Variable comes before the environment
    first_of_february = datetime(2024, 1, 31, 14, tzinfo=UTC)  # in market time
    run = trigger("monthly", first_of_february, store=hostile, issue_date=small.ISSUED, max_held=50, engine="spark")
    assert (run.state, run.having("skipped")) == ("success", {"approval", *CORRECTIONS})
    assert ledger_of(hostile) == ledger_of(issued)
    assert files_in(f"{hostile}/outbox") == files_in(f"{issued}/outbox") != {}
    assert "rating" in on_spark
    assert Path(run.results["report"]["page"]).parent == Path(hostile, "reports", "2024-01")
    assert run.events == [{"store": hostile, "engine": "spark", "master": "", "months": ["2024-01"]}]


def test_a_failed_gate_is_not_retried_and_issues_nothing(trigger, january):
    run = trigger("monthly", **january | {"max_held": 5})
    assert (run.state, run.having("failed"), run.tries["check"]) == ("failed", {"check"}, 1)
    assert run.having("upstream_failed") == {"approval", "issue", "report", *CORRECTIONS}
    assert (ledger_of(january["store"])["lines"], run.events) == ([], [])


def test_an_outage_is_retried_and_a_stale_draft_is_rated_and_checked_again(trigger, january, tmp_path, monkeypatch):
    real, later = tasks.issue, small.put(tmp_path / "later", small.LATER)

    def interrupted(store, *_):
        monkeypatch.setattr(tasks, "issue", real)
        tasks.load(store, [later])
        raise TransientError("cannot reach S3")

    monkeypatch.setattr(tasks, "issue", interrupted)
    run = trigger("monthly", **january)
    assert (run.state, run.tries["issue"]) == ("success", 2)
    assert steps(january["store"])[1:8] == ["load", "rate", "check", "load", "rate", "check", "issue"]
    assert small.LATE in {line["nmi"] for line in ledger_of(january["store"])["lines"]}


def test_pending_corrections_are_picked_up_unless_turned_off(trigger, january, issued):
    small.put(january["inbox"], small.LATER)
    february = january | {"month": "2024-02", "issue_date": small.CORRECTED, "max_held": 100}
    assert trigger("monthly", **february, corrections=False).having("skipped") == {"approval", *CORRECTIONS}
    assert {line["kind"] for line in ledger_of(issued)["lines"]} == {"new"}
    run = trigger("monthly", **february)
    assert (run.state, run.tasks["corrections.issue"]) == ("success", "success")
    assert {line["kind"] for line in ledger_of(issued)["lines"]} == {"new", "cancel", "rebill"}
    assert "2024-03" in run.events[-1]["months"]  # a correction posts to the month of its issue


@pytest.fixture
def answers(dags, monkeypatch):
    """`dag.test()` waits for an answer from outside. This gives the next of `given`, as Airflow's API would."""
    from airflow.models.hitl import HITLDetail
    from airflow.models.taskinstance import TaskInstance
    from airflow.models.trigger import handle_event_submit
    from airflow.sdk.definitions import dag
    from airflow.triggers.base import TriggerEvent
    from airflow.utils.session import create_session
    from sqlalchemy import select

    given, shown, run_task = [], [], dag._run_task

    def run_and_answer(**arguments):
        run_task(**arguments)
        with create_session(scoped=False) as session:
            for waiting in session.scalars(select(TaskInstance).filter_by(state="awaiting_input")).unique():
                user, option = given.pop(0) if given else ("nobody", 1)
                detail = session.get(HITLDetail, waiting.id)
                shown.append(detail.body)
                detail.responded_by, detail.responded_at = {"id": user, "name": user}, datetime.now(UTC)
                detail.chosen_options = [detail.options[option] if isinstance(option, int) else option]
                handle_event_submit(
                    TriggerEvent(detail.as_resume_event_payload()), task_instance=waiting, session=session
                )

    monkeypatch.setattr(dag, "_run_task", run_and_answer)
    return given, shown


def test_the_user_who_answers_is_the_approver_and_the_preparer_cannot_be(trigger, january, answers, netbill):
    given, shown = answers
    netbill("settings", "require_approval=true", "--store", january["store"], "--network", "evoenergy")
    given += [("dag_test", 0), ("controller", 0)]  # `dag.test()` triggers as dag_test
    assert trigger("monthly", **january).state == "success"
    snapshot = Store(january["store"]).snapshot()
    assert [commit.user for commit in snapshot.steps("rate", "approve")] == ["dag_test", "controller"]
    total = sum(invoice["amount"] + invoice["gst"] for invoice in ledger_of(january["store"])["invoices"])
    assert len(shown) == 2
    assert all(f"${total / 100:,.2f}" in body and "RETB" in body for body in shown)


@pytest.mark.parametrize("answer", ["Reject", "Approve draft 0123456789ab"])
def test_corrections_are_not_issued_on_a_rejection_or_another_drafts_approval(
    trigger, issued, answers, answer, tmp_path
):
    change_settings(Store(issued), {"require_approval": "true"})
    tasks.load(Store(issued), [small.put(tmp_path / "later", small.LATER)])
    answers[0].append(("controller", answer))
    run = trigger("backfill", store=issued, issue_date=small.CORRECTED)
    assert (run.state, run.having("failed"), len(answers[1])) == ("failed", {"approval"}, 1)
    assert steps(issued)[-2:] == ["rate", "check"]


def test_a_dry_run_previews_a_reassignment_file_and_the_real_run_bills_the_same(trigger, issued, tmp_path):
    file = tmp_path / "moves.csv"
    rows = [f"{small.MOVED},010,2024-01-01,Wrong at connection", f"{small.REVISED},999,2024-01-01,"]
    file.write_text(csv("nmi,tariff,from,correction", *rows))
    asked = {"store": issued, "reassignments": str(file), "nmis": [small.BY_READ], "issue_date": small.CORRECTED}
    before = files_in(issued)
    dry = trigger("backfill", **asked, dry_run=True)
    assert (dry.state, dry.having("success")) == ("success", {"prepare", "preview", "for_real"})
    added = {name for name in files_in(issued).keys() - before.keys() if not name.startswith("leases/")}
    assert added == {"reports/backfill-dry-run.xlsx"}

    run = trigger("backfill", **asked)
    assert (run.state, run.having("failed"), run.tasks["issue"]) == ("failed", {"all_accepted"}, "success")
    (refusal,) = run.results["reassign"]
    assert refusal.startswith(f"{file}:3: {small.REVISED} cannot move to 999")
    note = max(ledger_of(issued)["invoices"], key=lambda invoice: int(invoice["invoice"]))
    assert (note["type"], note["amount"] != 0) == ("Adjustment Note", True)
    assert dry.results["preview"]["differences"] == {"RETA": dollars(note["amount"])}
    assert dry.results["preview"]["refusals"] == [refusal]


def test_the_finance_dag_writes_any_months_pack_by_hand(trigger, issued):
    run = trigger("finance", store=issued, month="2024-02")
    assert run.state == "success"
    assert Path(run.results["report"]["workbook"]).parent == Path(issued, "reports", "2024-02")
    assert Path(run.results["report"]["workbook"]).exists()
