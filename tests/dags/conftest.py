"""An Airflow of the tests' own, on SQLite. Airflow reads its settings when it is first imported."""

import logging
import os
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from itertools import count
from typing import NamedTuple

import pytest

from netbill.resources import bundled

_SECONDS = count()


class Run(NamedTuple):
    state: str
    tasks: dict  # state by task
    tries: dict
    results: dict
    events: list  # what `issue` told the finance DAG

    def having(self, state):
        return {name for name, found in self.tasks.items() if found == state}


@pytest.fixture(scope="session")
def dags(tmp_path_factory):
    settings = {
        "AIRFLOW_HOME": tmp_path_factory.mktemp("airflow"),
        "AIRFLOW__CORE__DAGS_FOLDER": bundled("dags"),
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
    }
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AIRFLOW")]:
            patch.delenv(name)
        for name, value in settings.items():
            patch.setenv(name, str(value))
        patch.syspath_prepend(bundled("dags"))
        subprocess.run([sys.executable, "-m", "airflow", "db", "migrate"], check=True, capture_output=True)
        handlers, level = list(logging.root.handlers), logging.root.level
        from airflow.dag_processing.dagbag import DagBag

        bag = DagBag(bundled("dags"))
        logging.root.handlers = handlers  # importing Airflow takes over logging, which other tests share
        logging.root.setLevel(level)
        logging.captureWarnings(False)
        assert bag.import_errors == {}
        yield bag.dags


@pytest.fixture
def trigger(dags, monkeypatch):
    """Runs a DAG with `dag.test()`, on the loop engine, with no wait between tries."""
    from airflow.dag_processing.dagbag import DagBag
    from airflow.models.asset import AssetEvent
    from airflow.models.xcom import XComModel
    from airflow.utils.session import create_session
    from sqlalchemy import select

    monkeypatch.setenv("NETBILL_ENGINE", "loop")

    def run(name, at=None, **parameters):
        # Parsed again, because a run leaves its parameters in the DAG as defaults.
        dag = DagBag(bundled("dags") / f"netbill_{name}.py").dags[f"netbill_{name}"]
        for task in dag.tasks:
            task.retry_delay = timedelta()
            if task.task_id == "wait_for_files":
                task.timeout = 0  # fail rather than wait
        at = at or datetime(2025, 1, 9, tzinfo=UTC) + timedelta(seconds=next(_SECONDS))
        done = dag.test(logical_date=at, run_conf=parameters)
        with create_session() as session:
            instances = done.get_task_instances(session=session)
            own = select(XComModel).filter_by(dag_run_id=done.id, key="return_value")
            events = select(AssetEvent.extra).filter_by(source_dag_id=dag.dag_id, source_run_id=done.run_id)
            return Run(
                done.state,
                {task.task_id: task.state for task in instances},
                {task.task_id: task.try_number for task in instances},
                {found.task_id: found.value for found in session.scalars(own)},
                list(session.scalars(events.order_by(AssetEvent.id))),
            )

    return run
