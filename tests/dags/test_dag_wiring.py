"""The DAGs' shapes, their schedule, and what their tasks make of parameters."""

import importlib
import subprocess
import sys
from datetime import UTC, datetime
from itertools import pairwise
from types import SimpleNamespace

import pytest

from netbill.ledger.drafts import latest_draft
from netbill.model.errors import InputError, NetbillError, TransientError, UsageError
from netbill.model.periods import Month
from netbill.pipeline.scheduled import tasks
from netbill.pipeline.scheduled.task_order import Order, month_before, settle
from netbill.resources import bundled
from netbill.storage.store import Store
from support import small_network as small
from support.s3 import Answer

BILLING = ["rate", "check", "approval", "issue"]


def test_each_step_is_a_task_with_retries_and_follows_the_one_before(dags):
    corrections = [f"corrections.{name}" for name in BILLING]
    chains = {
        "netbill_monthly": ["prepare", "wait_for_files", "load", *BILLING, *corrections, "report"],
        "netbill_backfill": ["prepare", "for_real", "reassign", *BILLING],
        "netbill_finance": ["prepare", "report"],
        "netbill_daily": ["prepare", "load", "compact", "reclaim", "readiness", "needs_a_person"],
    }
    assert dags.keys() == chains.keys()
    for name, chain in chains.items():
        for before, after in pairwise(chain):
            assert after in dags[name].get_task(before).downstream_task_ids
        assert all(task.retries == 2 for task in dags[name].tasks)


def test_the_finance_dag_follows_the_asset_that_every_issue_updates(dags):
    (asset,) = dags["netbill_finance"].schedule
    updating = {(dag.dag_id, task.task_id) for dag in dags.values() for task in dag.tasks if asset in task.outlets}
    monthly = {("netbill_monthly", "issue"), ("netbill_monthly", "corrections.issue")}
    assert updating == {*monthly, ("netbill_backfill", "issue")}


def test_parsing_the_dags_imports_no_heavy_library(dags):
    code = "import sys, netbill_monthly, netbill_backfill, netbill_finance, netbill_daily; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", code], cwd=bundled("dags"), text=True).split()
    assert "netbill_wiring" in imported
    assert not {"netbill.pipeline", "pyspark", "numba", "great_expectations"} & set(imported)


def test_each_tick_of_the_schedule_bills_the_month_before(dags):
    from airflow.serialization.serialized_objects import DagSerialization
    from pendulum import datetime as moment

    dag = DagSerialization.deserialize_dag(DagSerialization.serialize_dag(dags["netbill_monthly"]))
    ticks = [run.logical_date for run in dag.iter_dagrun_infos_between(moment(2023, 12, 1), moment(2024, 5, 31))]
    assert {(tick.astimezone(UTC).day, tick.astimezone(UTC).hour) for tick in ticks} == {(4, 20)}  # 06:00 on the 5th
    months = ["2023-11", "2023-12", "2024-01", "2024-02", "2024-03", "2024-04"]
    assert [str(month_before(tick)) for tick in ticks] == months


@pytest.mark.parametrize(("at", "month"), [("2023-12-31T13:59Z", "2023-11"), ("2023-12-31T14:00Z", "2023-12")])
def test_a_month_ends_at_midnight_market_time_not_in_utc_or_daylight_time(at, month):
    assert str(month_before(datetime.fromisoformat(at))) == month


def test_a_parameter_comes_before_a_variable_even_when_it_is_zero_or_false(monkeypatch):
    variables = {"netbill_max_held": "9", "netbill_corrections": "true", "netbill_store": "s3://bucket/store"}
    monkeypatch.setenv("NETBILL_ALLOW_UNOFFICIAL_PRICES", "yes")
    monkeypatch.setenv("NETBILL_LIFT_LIMIT", "never a default")
    given = {"store": "", "max_held": 0, "corrections": False, "allow_unofficial_prices": None, "lift_limit": None}
    order = Order(**settle(given | {"months": ["2023-12..2024-01"]}, variables.get, "analyst"))
    own = {"max_held": 0, "corrections": False, "allow_unofficial_prices": True, "months": ["2023-12", "2024-01"]}
    assert order == Order("s3://bucket/store", "analyst", **own)


@pytest.mark.parametrize(
    ("name", "value"),
    [("month", "2024-13"), ("max_held", 101), ("issue_date", "5/2/24"), ("corrections", "nah"), ("inbox", "ftp://x")],
)
def test_a_bad_parameter_is_refused_by_name(name, value):
    with pytest.raises(UsageError, match=f"^{name}: '{value}' is "):
        settle({"store": "store", name: value}, {}.get, "analyst")


def test_a_run_waits_for_a_new_file_unless_its_month_is_loaded(tmp_path):
    where = {"store": str(tmp_path / "store"), "inbox": str(tmp_path / "inbox"), "network": "evoenergy"}
    january, march = (Order(user="analyst", month=month, **where) for month in ("2024-01", "2024-03"))
    assert not tasks.files_are_in(january)
    with pytest.raises(InputError, match="inbox: No such file"):
        tasks.load_inbox(january)
    small.put(january.inbox, {"meters.csv.part": "still arriving"})
    assert not tasks.files_are_in(january)
    small.put(january.inbox, small.FIRST)
    assert tasks.files_are_in(january)
    tasks.load_inbox(january)
    assert tasks.files_are_in(january)
    assert not tasks.files_are_in(march)
    small.put(january.inbox, small.LATER)
    assert tasks.files_are_in(march)


@pytest.mark.slow
def test_new_totals_are_not_issued_on_the_approval_of_the_old(netbill, tmp_path):
    store = str(tmp_path / "store")
    netbill("settings", "require_approval=true", "--store", store, "--network", "evoenergy")
    netbill(*small.run_arguments(store, small.put(tmp_path / "inbox", small.FIRST)))
    draft = latest_draft(Store(store).snapshot(), Month(2024, 1))
    order = Order(store, "analyst", engine="loop", max_held=50)
    assert tasks.awaits_approval(order, draft.hash)
    assert tasks.approve_draft(order, draft.hash, "controller")
    assert not tasks.awaits_approval(order, draft.hash)
    netbill("load", small.put(tmp_path / "later", small.LATER), "--store", store)
    with pytest.raises(NetbillError, match="changed after the approval"):
        tasks.issue_draft(order, draft.hash)
    assert not Store(store).snapshot().steps("issue")


@pytest.mark.parametrize(("status", "code", "again"), [(503, "SlowDown", True), (403, "AccessDenied", False)])
def test_a_busy_server_is_worth_a_retry_and_a_refusal_is_not(s3_url, s3_proxy, monkeypatch, status, code, again):
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "1")
    s3_proxy.rule = lambda request: Answer.error(status, code)
    with pytest.raises(NetbillError, match=code) as raised:
        Store(s3_url).snapshot()
    assert isinstance(raised.value, TransientError) == again


def as_run(monkeypatch, dag, params=None, ti=None, **run):
    """The DAG's module, inside a kind of run that `dag.test()` cannot make."""
    module, wiring = importlib.import_module(dag), importlib.import_module("netbill_wiring")
    tick = datetime(2024, 3, 4, 20, tzinfo=UTC)
    run = SimpleNamespace(dag_id=dag, logical_date=tick, run_after=tick, triggering_user_name=None, **run)
    for one in (module, wiring):
        monkeypatch.setattr(one, "get_current_context", lambda: {"dag_run": run, "params": params, "ti": ti})
    monkeypatch.setattr(wiring, "Variable", SimpleNamespace(get=lambda name, default: default))
    return module


@pytest.mark.parametrize(("kind", "month"), [("scheduled", "2024-02"), ("backfill", "2024-02"), ("manual", "2023-07")])
def test_only_a_manual_run_takes_a_default_month(dags, monkeypatch, kind, month):
    monkeypatch.setenv("NETBILL_MONTH", "2023-07")
    monthly = as_run(monkeypatch, "netbill_monthly", {"store": "store", "month": None}, run_type=kind)
    assert monthly.prepare.function()["month"] == month


@pytest.mark.parametrize(("running", "goes"), [("2023-11-04T20:00Z", False), ("2024-04-04T20:00Z", True)])
def test_a_backfilled_month_waits_for_earlier_months_only(dags, monkeypatch, running, goes):
    ti = SimpleNamespace(
        get_dr_count=lambda _, logical_dates, states: logical_dates.count(datetime.fromisoformat(running))
    )
    monthly = as_run(monkeypatch, "netbill_monthly", ti=ti, run_type="backfill")
    assert monthly.wait_for_files.function({"store": "store", "user": "analyst"}) == goes


def test_one_finance_run_reports_each_month_of_several_issues_once(dags, monkeypatch):
    issues = [("s3://b/one", ["2024-02", "2024-03"]), ("s3://b/two", ["2024-01"]), ("s3://b/one", ["2024-03"])]
    events = [SimpleNamespace(extra={"store": store, "months": months}) for store, months in issues]
    finance = as_run(monkeypatch, "netbill_finance", {"store": None, "month": None}, consumed_asset_events=events)
    wanted = [(order["store"], order["month"]) for order in finance.prepare.function()]
    assert wanted == [("s3://b/one", "2024-02"), ("s3://b/one", "2024-03"), ("s3://b/two", "2024-01")]
