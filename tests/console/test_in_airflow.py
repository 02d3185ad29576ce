"""The console as a plugin of the Airflow that `scripts/airflow` starts, with a real run waiting for approval."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import pytest
from benchmarks.crawl import crawl

from netbill.ledger.drafts import latest_draft, step_on
from netbill.model.facts import Step
from netbill.model.periods import Month
from support.billing import A, Network, july
from support.console import words
from support.s3 import free_ports

pytestmark = pytest.mark.slow
SCRIPT = Path(__file__).parents[2] / "scripts" / "airflow"
ROLES = {"preparer": "user", "approver": "user", "auditor": "viewer"}
PASSWORD = "not-a-secret"
MONTHLY = "/api/v2/dags/netbill_monthly"


class Airflow:
    def __init__(self, process, url, home, network):
        self.process, self.url, self.home, self.network = process, url, home, network

    def until(self, look):
        deadline = time.monotonic() + 600
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                if found := look():
                    return found
            time.sleep(0.5)
        pytest.fail(f"gave up waiting; see {self.home}/logs")

    def client(self, user=None):
        cookies = {}
        if user:
            sign_in = {"json": {"username": user, "password": PASSWORD}, "trust_env": False, "timeout": 120}
            answer = self.until(lambda: httpx.post(f"{self.url}/auth/token", **sign_in))
            cookies["_token"] = answer.json()["access_token"]
        return httpx.Client(base_url=self.url, cookies=cookies, trust_env=False, timeout=120)


@pytest.fixture(scope="module")
def airflow(tmp_path_factory):
    folder, (port,) = tmp_path_factory.mktemp("live"), free_ports(1)
    network = Network(folder, require_approval="true")
    network.site(A, "010")
    network.load(july(A, "0.5"))
    (home := folder / "airflow").mkdir()
    (home / "simple_auth_manager_passwords.json.generated").write_text(json.dumps(dict.fromkeys(ROLES, PASSWORD)))
    environment = {name: value for name, value in os.environ.items() if not name.startswith("AIRFLOW")} | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "NETBILL_IN_VENV": "1",
        "NETBILL_AIRFLOW_HOME": str(home),
        "NETBILL_AIRFLOW_PORT": str(port),
        "NETBILL_STORE": network.url,
        "NETBILL_ENGINE": "loop",
        "NETBILL_CONSOLE_HOSTS": "billing.example",
        "AIRFLOW__CORE__PARALLELISM": "1",
        "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS": ",".join(f"{user}:{role}" for user, role in ROLES.items()),
    }
    with (folder / "script.log").open("w") as log:
        process = subprocess.Popen([SCRIPT], env=environment, cwd=folder, stdout=log, stderr=log)
    try:
        started = Airflow(process, f"http://127.0.0.1:{port}", home, network)
        started.client("auditor").close()
        yield started
    finally:
        process.terminate()
        process.wait()


def own_page(client, address):
    return client.get(address).raise_for_status().text if address.startswith("/netbill/") else ""


def test_airflows_login_and_permissions_decide_who_sees_and_acts(airflow):
    hold = {"month": "2023-07", "reason": "Looks wrong"}
    with airflow.client() as stranger:
        answer = stranger.get(f"/netbill/sites/{A}")
        assert (answer.status_code, answer.text) == (303, "")
        assert answer.headers["location"] == f"/api/v2/auth/login?next=%2Fnetbill%2Fsites%2F{A}"
        assert stranger.get("/netbill").headers["location"] == "/netbill/"
        assert stranger.post(f"/netbill/sites/{A}/hold", data=hold).status_code == 401
    with airflow.client("auditor") as auditor:
        (plugin,) = (one for one in auditor.get("/api/v2/plugins").json()["plugins"] if one["name"] == "netbill")
        assert plugin["external_views"][0]["href"] == "/netbill/"
        assert auditor.get("/netbill/", headers={"Host": "other.example"}).status_code == 400
        page = auditor.get(f"/netbill/sites/{A}")
        assert A in words(page) and "read only" in page.text and 'method="post"' not in page.text
        assert auditor.get("/netbill/", headers={"Host": "billing.example"}).status_code == 200
        pages = dict(crawl(lambda address: own_page(auditor, address), ["/netbill/"]))
        assert len(pages) > 8 and all(address.startswith(("/netbill/", "/dags/")) for address in pages)
    assert airflow.network.store.snapshot().last(Step.HOLD) is None


def test_approving_in_the_console_lets_the_waiting_run_issue(airflow, browser):
    store = airflow.network.store
    with airflow.client("preparer") as preparer:
        preparer.patch(MONTHLY, json={"is_paused": False}).raise_for_status()
        preparer.patch("/api/v2/dags/netbill_finance", json={"is_paused": True}).raise_for_status()
        asked = {"dag_run_id": "july", "logical_date": None, "conf": {"month": "2023-07", "issue_date": "2023-08-05"}}
        preparer.post(f"{MONTHLY}/dagRuns", json=asked).raise_for_status()
        task = f"{MONTHLY}/dagRuns/july/taskInstances/approval"
        airflow.until(lambda: preparer.get(task).json()["state"] == "awaiting_input")
        draft = latest_draft(store.snapshot(), Month(2023, 7))
        page, button = f"/netbill/drafts/{draft.hash[:12]}", f"Approve draft {draft.hash[:12]}"
        assert draft.commit.user == "preparer"
        assert button not in words(preparer.get(page))
        assert "waiting for approval" in words(preparer.get("/netbill/")).lower()

    browser.visit(airflow.url + page)
    airflow.until(lambda: browser.texts("input[name=password]"))
    browser.fill("input[name=username]", "approver").fill("input[name=password]", PASSWORD)
    browser.follow("button[type=submit]")
    assert browser.driver.current_url == airflow.url + page
    assert browser.texts('a[href="/dags/netbill_monthly/runs/july"]')
    # Airflow retries the task, two minutes later, if it is answered before its scheduler has seen it stop to wait.
    stopped = "event with state success for task instance TaskInstanceKey(dag_id='netbill_monthly', task_id='approval'"
    airflow.until(lambda: stopped in (airflow.home / "logs/scheduler.log").read_text())
    browser.errors()
    browser.follow("button", button)
    assert browser.errors() == []

    issued = airflow.until(lambda: step_on(store.snapshot(), draft, Step.ISSUE))
    (approval,) = store.snapshot().steps(Step.APPROVE)
    assert (approval.user, issued.user) == ("approver", "preparer")
    with airflow.client("auditor") as auditor:
        assert auditor.get(f"{task}/-1/hitlDetails").json()["responded_by_user"]["name"] == "approver"
