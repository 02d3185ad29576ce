"""A standalone Spark master and two workers on loopback, with the inbox and the store on S3."""

import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import pyspark
import pytest

from netbill.model.periods import Month
from netbill.storage.folder import open_folder
from netbill.storage.store import Store
from netbill.synthetic import generate
from netbill.upkeep.verify import verify
from support import small_network as small
from support.s3 import HOST, free_ports
from support.small_network import files_in, ledger_of

SPARK = Path(pyspark.__file__).parent / "bin"
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


def kill(process):
    """With all that it started, as when a machine is lost."""
    with suppress(psutil.NoSuchProcess):
        for one in [process, *process.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                one.kill()
        process.wait()


class Cluster:
    def __init__(self, folder, s3):
        self.folder, (self.port, self.status_port) = folder, free_ports(2)
        self.url, self.workers = f"spark://{HOST}:{self.port}", {}
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")}
        self.environment |= s3.environment | {"SPARK_LOCAL_IP": HOST, "JAVA_TOOL_OPTIONS": QUICK_START}
        self.environment |= {"PYSPARK_PYTHON": sys.executable, "SPARK_HOME": str(SPARK.parent), "TMPDIR": str(folder)}
        self.environment |= {"SPARK_LOCAL_DIRS": str(folder), "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false"}

    @contextmanager
    def running(self, name, *command):
        with (self.folder / f"{name}.log").open("wb") as log:
            environment = self.environment | {"WORKER_NAME": name}
            process = psutil.Popen(list(map(str, command)), env=environment, stdout=log, stderr=subprocess.STDOUT)
        try:
            yield process
        finally:
            kill(process)

    def daemon(self, name, role, *arguments):
        main = f"org.apache.spark.deploy.{role.lower()}.{role}"
        return self.running(name, SPARK / "spark-class", main, "--host", HOST, *arguments)

    def status(self):
        with suppress(httpx.TransportError, ValueError):
            return httpx.get(f"http://{HOST}:{self.status_port}/json/", trust_env=False).json()
        return {}

    def wait_for(self, condition, *processes):
        deadline = time.monotonic() + 300
        while not condition():
            assert time.monotonic() < deadline and all(one.poll() is None for one in processes), self.logs()
            time.sleep(0.2)

    def logs(self):
        return "\n".join(f"{log.name}:\n{log.read_text()[-2000:]}" for log in self.folder.glob("*.log"))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, s3_server):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"), s3_server)
    with ExitStack() as stack:
        ports = ["--port", cluster.port, "--webui-port", cluster.status_port]
        master = stack.enter_context(cluster.daemon("master", "Master", *ports))
        cluster.wait_for(cluster.status, master)
        for name in ("lost", "survivor"):
            own = ["--cores", 1, "--memory", "1g", "--webui-port", 0, "--work-dir", cluster.folder / name]
            cluster.workers[name] = stack.enter_context(cluster.daemon(name, "Worker", *own, cluster.url))
        cluster.wait_for(lambda: cluster.status().get("aliveworkers") == 2, *cluster.workers.values())
        yield cluster


def assert_same_as_a_local_run(store, inbox, netbill):
    assert netbill(*small.run_arguments("local", inbox)).status == 0
    assert files_in(f"{store}/outbox") == files_in("local/outbox") != {}
    assert ledger_of(store) == ledger_of("local")
    assert verify(Store(store)).faults == []


def test_a_worker_is_killed_while_rating_and_the_invoices_equal_a_local_runs(cluster, s3_url, netbill, tmp_path):
    store, inbox, marks = f"{s3_url}/store", f"{s3_url}/inbox", tmp_path / "marks"
    generate(tmp_path / "inbox", "evoenergy", 200, Month(2024, 1))
    for name, data in files_in(tmp_path / "inbox").items():
        open_folder(inbox).write(name, data)
    marks.mkdir()
    command = [Path(__file__).with_name("cluster_driver.py"), marks, *small.run_arguments(store, inbox)]
    with cluster.running("driver", sys.executable, *command, "--master", cluster.url) as driver:
        cluster.wait_for(lambda: all(any(marks.glob(f"rating.*.{name}")) for name in cluster.workers), driver)
        kill(cluster.workers["lost"])
        (marks / "go").touch()
        assert driver.wait(600) == 0, cluster.logs()

    (interrupted,) = marks.glob("rating.*.lost")
    assert interrupted.with_suffix(".survivor").exists()
    assert len(list(marks.glob("rating.*.survivor"))) >= 4
    assert {"loading", "posting", "reporting"} <= {mark.name.split(".")[0] for mark in marks.iterdir()}
    assert cluster.status()["aliveworkers"] == 1
    assert_same_as_a_local_run(store, inbox, netbill)


def test_spark_submit_runs_the_same_job(cluster, s3_url, netbill):
    store, inbox = f"{s3_url}/store", small.put(f"{s3_url}/inbox", small.FIRST)
    before = len(cluster.status()["completedapps"])
    submit = [SPARK / "spark-submit", "--master", cluster.url, Path(__file__).parents[2] / "jobs" / "submit.py"]
    with cluster.running("submit", *submit, *small.run_arguments(store, inbox)) as job:
        assert job.wait(600) == 0, cluster.logs()
    cluster.wait_for(lambda: len(cluster.status()["completedapps"]) == before + 1)
    assert_same_as_a_local_run(store, inbox, netbill)
