"""Spark behind the seam. It schedules, spreads and retries tasks; their data never passes through the JVM."""

import os
import shutil
import sys
import tempfile
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from netbill.engine import Engine, Item, Progress, Result, without_pandas
from netbill.model.errors import NetbillError, TransientError, UsageError

if TYPE_CHECKING:
    from pyspark import SparkContext

_ATTEMPTS = 3
_NEEDS_JAVA = (
    "Spark needs Java 17 or later. Install it (`apt install openjdk-17-jre-headless`, `brew install openjdk@17` or "
    "`conda install -c conda-forge openjdk=17`) and put `java` on PATH or set JAVA_HOME; or pass `--engine loop`"
)


class _Refusal(NamedTuple):
    error: NetbillError | OSError


class SparkEngine(Engine):
    """Runs tasks on Spark, with one session for every step and month. The JVM starts on first use."""

    def __init__(self, master: str | None = None, log_file: Path | None = None) -> None:
        self._master = master
        self._log_file = log_file or Path(tempfile.gettempdir()) / f"netbill-spark-{os.getuid()}.log"
        self._session: Future[SparkContext] | None = None
        self._starting = threading.Lock()

    def warm_up(self) -> None:
        self._started()

    def _started(self) -> "Future[SparkContext]":
        with self._starting:
            if self._session is None:
                self._session = _in_background(self._start)
            return self._session

    def map(
        self, task: Callable[[Item], Result], items: Sequence[Item], label: str, *, small: bool = False
    ) -> list[Result]:
        if small or not items:
            return super().map(task, items, label)
        context = self._started().result()
        group = uuid.uuid4().hex
        progress = Progress(label, len(items))

        def collect() -> list[Result | _Refusal]:
            context.setJobGroup(group, label)
            return context.parallelize(items, len(items)).map(partial(_attempt, task)).collect()

        job = _in_background(collect)
        while not wait([job], timeout=1).done:
            progress.show(_finished_tasks(context, group))
        if job.exception():
            cause = str(job.exception()).strip()
            raise TransientError(f"Spark failed while {label} (its log is {self._log_file}): {cause[:3000]}")
        results = []
        for result in job.result():
            if isinstance(result, _Refusal):
                raise result.error
            results.append(result)
        return results

    def close(self) -> None:
        session, self._session = self._session, None
        if session and not session.exception():
            session.result().stop()

    def _start(self) -> "SparkContext":
        submitted = "PYSPARK_GATEWAY_PORT" in os.environ  # spark-submit has started the JVM and chosen the master
        if not submitted and not shutil.which("java") and not os.environ.get("JAVA_HOME"):
            raise NetbillError(_NEEDS_JAVA)
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        from pyspark import SparkConf, SparkContext
        from pyspark.java_gateway import launch_gateway

        conf = SparkConf(loadDefaults=False).setAll(list(self._options(submitted).items()))
        self._log_file.parent.mkdir(parents=True, exist_ok=True)
        try:
            with self._log_file.open("ab") as log_stream:
                quiet = {"stdout": log_stream, "stderr": log_stream}
                gateway = SparkContext._gateway or launch_gateway(conf, quiet)  # type: ignore[no-untyped-call]
            return SparkContext(conf=conf, gateway=gateway)
        except Exception as error:
            hint = "" if self._master else f" {_NEEDS_JAVA}"
            raise TransientError(f"Spark did not start (its log is {self._log_file}): {error}.{hint}") from error

    def _options(self, submitted: bool) -> dict[str, str]:
        options = {
            "spark.app.name": "netbill",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.executorEnv.OMP_NUM_THREADS": "1",
            "spark.executorEnv.OPENBLAS_NUM_THREADS": "1",
        }
        if submitted and not self._master:
            return options
        options["spark.master"] = self._master or f"local[*,{_ATTEMPTS}]"
        if options["spark.master"].startswith("local"):
            os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
            options["spark.driver.host"] = options["spark.driver.bindAddress"] = "127.0.0.1"
            # The JVM only schedules, so a quick start matters more than its top speed.
            options["spark.driver.extraJavaOptions"] = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
        return options


def _attempt(task: Callable[[Item], Result], item: Item) -> Result | _Refusal:
    """Run a task. A refusal or a full disk is returned, to reach the user as itself; Spark retries other failures."""
    try:
        with without_pandas():
            return task(item)
    except (NetbillError, OSError) as error:
        return _Refusal(error)


def _finished_tasks(context: "SparkContext", group: str) -> int:
    tracker = context.statusTracker()
    jobs = (tracker.getJobInfo(job) for job in tracker.getJobIdsForGroup(group))
    stages = (tracker.getStageInfo(stage) for job in jobs if job for stage in job.stageIds)
    return sum(stage.numCompletedTasks for stage in stages if stage)


def _in_background(work: Callable[[], Result]) -> Future[Result]:
    """Start work in a daemon thread, so that an error or Ctrl-C need not wait for it."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


@contextmanager
def open_engine(name: str = "spark", master: str | None = None, store: str | None = None) -> Iterator[Engine]:
    """Yield the engine. Spark starts only when a step has work for it, and logs in the store if that is a folder."""
    if name not in ("spark", "loop"):
        raise UsageError(f"{name!r} is not an engine; use spark or loop")
    log_file = None if not store or store.startswith("s3://") else Path(store).expanduser() / "logs" / "spark.log"
    with closing(SparkEngine(master, log_file) if name == "spark" else Engine()) as engine:
        yield engine
