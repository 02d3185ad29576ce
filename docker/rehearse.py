"""Runs the compose file's services as plain processes, for a Linux machine with no Docker engine, and bills a month.

Each service gets its own loopback address, and the command and environment that `docker compose config` gives it.
Usage: scripts/with-venv postgres python docker/rehearse.py NEW_FOLDER
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import httpx
import psutil

HERE = Path(__file__).resolve().parent
FOLDER = Path(sys.argv[1]).absolute()
SEARCHED = [Path(sys.executable).parent, HERE.parent / ".tools/bin", *Path("/usr/lib/postgresql").glob("*/bin")]
PATH = os.pathsep.join([*map(str, SEARCHED), os.environ["PATH"]])


class Stack:
    def __init__(self) -> None:
        subprocess.run([HERE / "make-env", FOLDER / "env"], check=True)
        compose = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
        config = [*compose, "-f", f"{HERE}/compose.yaml", "--env-file", f"{FOLDER}/env", "config", "--format", "json"]
        self.services = json.loads(subprocess.check_output(config))["services"]
        self.addresses = {name: f"127.77.0.{n}" for n, name in enumerate(self.services, 2)}

    def _moved(self, text: str, name: str) -> str:
        """Host names become addresses, and the containers' paths become folders."""
        text = re.sub(r"0\.0\.0\.0|127\.0\.0\.1", self.addresses[name], text)
        for host, address in self.addresses.items():
            text = re.sub(rf"(?<=[/@]){host}(?=[:/])", address, text)
        text = text.replace("/opt/netbill", str(HERE.parent)).replace("/var/lib/netbill", str(FOLDER / "airflow"))
        return text.replace("=/data", f"={FOLDER / name}")

    def launch(self, name: str, command: list[str] | None = None, **how: Any) -> subprocess.Popen[bytes]:
        service, home = self.services[name], FOLDER / name
        home.mkdir(exist_ok=True)
        if command is None:
            command = [*(service.get("entrypoint") or [str(HERE / "service")]), *service["command"]]
            command = [
                self.addresses[word] if before == "--host" and word in self.addresses else self._moved(word, name)
                for before, word in zip(["", *command], command, strict=False)
            ]
        environment = {key: self._moved(value, name) for key, value in service.get("environment", {}).items()}
        environment |= {"PATH": PATH, "HOME": str(home), "LANG": "C.UTF-8", "SPARK_LOCAL_IP": self.addresses[name]}
        environment |= {key: os.environ[key] for key in ["JAVA_HOME"] if key in os.environ}
        with (FOLDER / f"{name}.log").open("ab") as log:
            return subprocess.Popen(command, env=environment, cwd=home, stdout=log, stderr=log, **how)

    def run(self, name: str, command: list[str] | None = None, **how: Any) -> None:
        if self.launch(name, command, **how).wait():
            sys.exit(f"{command or name} failed; see {FOLDER / name}.log")

    @contextmanager
    def running(self, name: str) -> Iterator[None]:
        root = psutil.Process(self.launch(name).pid)
        try:
            yield
        finally:
            for process in [root, *root.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()

    @contextmanager
    def postgres(self) -> Iterator[None]:
        """What the official image does with POSTGRES_USER and POSTGRES_PASSWORD."""
        home, settings = FOLDER / "postgres", self.services["postgres"]["environment"]
        home.mkdir(mode=0o700)
        (home / "password").write_text(settings["POSTGRES_PASSWORD"])
        who, user = {"user": "postgres"} if os.geteuid() == 0 else {}, settings["POSTGRES_USER"]  # it refuses root
        if who:
            shutil.chown(home, **who)
        initdb = ["initdb", "-D", "data", "-U", user, "--pwfile=password", "--auth-host=scram-sha-256"]
        self.run("postgres", initdb, **who)
        listen = f"-h {self.addresses['postgres']} -k {home}"
        self.run("postgres", ["pg_ctl", "-D", "data", "-o", listen, "start"], **who)
        try:
            self.run("postgres", ["createdb", "-h", str(home), "-U", user, user], **who)
            yield
        finally:
            self.run("postgres", ["pg_ctl", "-D", "data", "stop"], **who)

    def signed_in(self, user: str) -> httpx.Client:
        password = self.services["init"]["environment"][f"{user.upper()}_PASSWORD"]
        client = httpx.Client(base_url=f"http://{self.addresses['api-server']}:8080", trust_env=False, timeout=60)
        answer = until("Airflow", lambda: client.post("/auth/token", json={"username": user, "password": password}))
        client.headers["Authorization"] = f"Bearer {answer.raise_for_status().json()['access_token']}"
        return client


def until(what: str, look: Callable[[], Any]) -> Any:
    print(f"{time.strftime('%X')} waiting for {what}", flush=True)
    deadline = time.monotonic() + 900
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if found := look():
                return found
        time.sleep(3)
    sys.exit(f"Gave up waiting for {what}; see the logs in {FOLDER}")


def ended(client: httpx.Client, dag: str) -> bool:
    states = {run["state"] for run in client.get(f"/api/v2/dags/{dag}/dagRuns").json()["dag_runs"]}
    if "failed" in states:
        sys.exit(f"{dag} failed; see {FOLDER / 'airflow/logs'}")
    return states == {"success"}


def bill(stack: Stack) -> None:
    admin, approver = stack.signed_in("admin"), stack.signed_in("approver")
    monthly = "/api/v2/dags/netbill_monthly"
    admin.patch(monthly, json={"is_paused": False}).raise_for_status()
    admin.post(f"{monthly}/dagRuns", json={"dag_run_id": "rehearsal", "logical_date": None}).raise_for_status()
    run = f"{monthly}/dagRuns/rehearsal"
    (question,) = until(
        "the approval",
        lambda: ended(admin, "netbill_monthly") or approver.get(f"{run}/hitlDetails").json()["hitl_details"],
    )
    print(question["subject"], question["body"], sep="\n")
    time.sleep(15)  # Airflow drops an answer that comes before its scheduler has seen the task stop to wait
    drafts = approver.get("/netbill/drafts", headers={"Host": "localhost:8080"}).raise_for_status()
    if question["options"][0].split()[-1] not in drafts.text:
        sys.exit("The console does not list the draft")
    answer = {"chosen_options": question["options"][:1]}
    approver.patch(f"{run}/taskInstances/approval/-1/hitlDetails", json=answer).raise_for_status()
    until("the monthly run", lambda: ended(admin, "netbill_monthly"))
    until("the finance run", lambda: ended(admin, "netbill_finance"))
    cluster = httpx.get(f"http://{stack.addresses['spark-master']}:8081/json/", trust_env=False).json()
    if cluster["aliveworkers"] != 2 or not cluster["completedapps"]:
        sys.exit("The run did not use the Spark cluster")
    stack.run("scheduler", ["netbill", "verify"])
    print("Billed on the cluster, approved, reported and verified")


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the services are stopped
    FOLDER.mkdir(parents=True)
    stack = Stack()
    with ExitStack() as started:
        started.enter_context(stack.running("s3"))
        started.enter_context(stack.postgres())
        stack.run("init")
        for name in sorted(stack.services.keys() - {"s3", "postgres", "init"}):
            started.enter_context(stack.running(name))
        stack.run("scheduler", ["netbill", "settings", "require_approval=true"])
        bill(stack)


if __name__ == "__main__":
    main()
