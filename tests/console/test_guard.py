"""What holds for every route, whichever page it belongs to."""

import re
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import httpx
import pytest

from netbill.console import signing
from netbill.console.app import create_app
from netbill.console.hosting import Visitor
from netbill.console.reader import StoreReader
from netbill.console.server import TokenHosting
from support.billing import A, Network
from support.console import Served, words

ROUTES = [(method, route.path) for route in create_app(TokenHosting("", "")).routes for method in route.methods]
PAGES = [re.sub(r"\{.*?\}", A, path) for method, path in ROUTES if method == "GET"]
ACTIONS = [re.sub(r"\{.*?\}", A, path) for method, path in ROUTES if method != "GET"]
HOLD = {"month": "2023-07", "reason": "Looks wrong"}


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    network = Network(tmp_path_factory.mktemp("guarded"))
    network.site(A, "010")
    network.store.folder.write("reports/2023-07/holds.csv", b"nmi\n")
    return network


@pytest.fixture(scope="module")
def served(network):
    with Served(network.store, "analyst") as served:
        yield served


@pytest.fixture
def unchanged(network):
    before = network.store.snapshot().number
    yield
    assert network.store.snapshot().number == before


def token_of(served):
    return re.search(r'name="form_token" value="([^"]+)"', served.get(f"/sites/{A}").text)[1]


def test_nothing_is_served_without_the_token(served, unchanged):
    assert len(PAGES) > 10 and len(ACTIONS) > 5
    with httpx.Client(base_url=served.root, trust_env=False) as stranger:
        answers = [stranger.get(page) for page in [*PAGES, "/reports/2023-07/holds.csv", "/docs", "/?token=é"]]
        answers += [stranger.post(action, data={"form_token": token_of(served), **HOLD}) for action in ACTIONS]
    assert {answer.status_code for answer in answers} == {403}
    assert all("needs its token" in words(answer) and "Evoenergy" not in answer.text for answer in answers)


@pytest.mark.parametrize(("path", "then"), [("/queue?month=2023-07&", "/queue?month=2023-07"), ("//a.b/?", "/a.b/")])
def test_the_token_leaves_the_address_for_a_cookie(served, path, then):
    answer = httpx.get(served.root + path + served.server.address.split("?")[1], trust_env=False)
    assert answer.headers["location"] == then
    assert "HttpOnly" in answer.headers["set-cookie"]


@pytest.mark.parametrize("host", ["other.example", "127.0.0.1.other.example", "other.example@127.0.0.1", "[", ""])
def test_another_host_name_is_refused_even_with_the_token(served, host):
    answer = served.client.get(served.server.address, headers={"Host": host})
    assert answer.status_code == 400 and "set-cookie" not in answer.headers


def test_every_action_needs_the_token_of_a_form_from_this_console(served, unchanged):
    good = {"form_token": token_of(served), **HOLD}
    forged = [
        {"data": HOLD},
        {"data": {**HOLD, "form_token": signing.form_token("another console", "analyst")}},
        {"data": good, "headers": {"Sec-Fetch-Site": "same-site"}},
        {"json": good},
    ]
    assert {served.client.post(action, **one).status_code for action in ACTIONS for one in forged} == {403}
    assert served.get(f"/sites/{A}/hold", **good).status_code in (404, 405)


def test_a_form_is_its_own_users():
    token = signing.form_token("secret", "analyst")
    assert signing.is_form_of("secret", "analyst", token) and not signing.is_form_of("secret", "controller", token)


def test_no_action_is_open_to_a_visitor_who_may_only_look(served, unchanged, monkeypatch):
    form = {"form_token": token_of(served), **HOLD}

    async def look_only(self, request):
        return Visitor("analyst", may_act=False, may_approve=False)

    monkeypatch.setattr(TokenHosting, "admit", look_only)
    assert {action: served.client.post(action, data=form).status_code for action in ACTIONS} == dict.fromkeys(
        ACTIONS, 403
    )


def test_a_refused_form_is_offered_again_with_what_was_typed(served, unchanged):
    typed = "</textarea><b>" + "long " * 50
    answer = served.post(f"/sites/{A}", f"/sites/{A}/hold", month="2023-07", reason=typed)
    assert answer.status_code == 409 and "at most 200" in words(answer)
    assert typed.strip() in words(answer) and "<b>" not in answer.text


@pytest.mark.parametrize(
    "back", ["//other.example/", "https://other.example/", "/\\other.example", "/\t/other.example"]
)
def test_an_action_returns_only_to_the_console_and_leaves_no_lease(tmp_path, network, console, back):
    served = console(shutil.copytree(network.url, tmp_path / "store", ignore=shutil.ignore_patterns("leases")))
    form = {"form_token": token_of(served), "back": back, **HOLD}
    assert served.client.post(f"/sites/{A}/hold", data=form, follow_redirects=False).headers["location"] == "/"
    assert list(tmp_path.glob("store/leases/*")) == []


def test_only_reports_are_served_from_the_store(served):
    saved = served.get("/reports/2023-07/holds.csv")
    assert saved.text == "nmi\n" and saved.headers["content-disposition"].startswith("attachment")
    for name in ("%2e%2e/log/latest", "..%2flog%2flatest", "..%5clog%5clatest", "%00", "2023-07", "x" * 300):
        assert served.get(f"/reports/{name}").status_code == 404


def test_a_store_that_is_made_again_is_not_mistaken_for_the_old_one(tmp_path):
    Network(tmp_path).site(A, "010")
    reader = StoreReader(str(tmp_path / "store"))
    assert reader.snapshot() is reader.snapshot()
    shutil.rmtree(tmp_path / "store")
    Network(tmp_path, "energex")
    assert reader.snapshot().network == "energex"


def test_work_is_done_once_for_all_who_wait_and_a_failure_is_not_kept(tmp_path):
    reader, started, go, calls = StoreReader(str(tmp_path)), Event(), Event(), []

    def work():
        calls.append(started.set())
        go.wait()
        return len(calls)

    with pytest.raises(ZeroDivisionError):
        reader.remembered("kind", "key", 1, lambda: 1 / 0, 1)
    with ThreadPoolExecutor() as pool:
        asked = [pool.submit(reader.remembered, "kind", "key", 1, work, 1) for _ in range(4)]
        started.wait()
        go.set()
    assert [one.result() for one in asked] == [1] * 4
    assert reader.remembered("kind", "key", 2, work, 1) == 2
    assert [reader.remembered("kind", key, 2, work, 1) for key in ("other", "key")] == [3, 4]


def test_the_command_says_what_is_wrong(netbill, network, monkeypatch):
    assert "no store here" in netbill("console").err
    assert netbill("console", "--port", 70000, "--store", network.url).status == 2
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = netbill("console", "--port", taken.getsockname()[1], "--store", network.url)
    assert busy.status == 1 and "already in use; choose another with --port" in busy.err
    monkeypatch.delitem(sys.modules, "netbill.console.server")
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert "pip install 'netbill[console]'" in netbill("console", "--store", network.url).err


@pytest.mark.slow
def test_the_command_prints_an_address_that_opens_and_stops_on_ctrl_c(network):
    command = [sys.executable, "-m", "netbill", "console", "--port", "0", "--store", network.url, "--user", "auditor"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{48}", address)
            with httpx.Client(trust_env=False, follow_redirects=True, timeout=120) as client:
                page = client.get(address)
            assert page.status_code == 200 and ">auditor<" in page.text
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
