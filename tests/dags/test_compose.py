"""What the compose file promises that can be checked without Docker."""

import re
import runpy
import subprocess
from pathlib import Path

import pytest
import yaml

DOCKER = Path(__file__).parents[2] / "docker"
COMPOSE = (DOCKER / "compose.yaml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"].values()


def secrets_in(file):
    subprocess.run([DOCKER / "make-env", file], check=True, capture_output=True)
    return dict(line.split("=", 1) for line in file.read_text().splitlines())


def test_ports_are_published_on_localhost_only():
    assert {port.split(":")[0] for service in SERVICES for port in service.get("ports", ())} == {"127.0.0.1"}


def test_every_secret_is_random_private_and_made_once(tmp_path):
    settings = [item for service in SERVICES for item in service.get("environment", {}).items()]
    assert all(":?" in value for name, value in settings if re.search("PASSWORD|SECRET|KEY|CONN", name))
    first, second = secrets_in(tmp_path / "first"), secrets_in(tmp_path / "second")
    assert first.keys() == set(re.findall(r"\$\{(\w+):\?", COMPOSE))
    assert len({*first.values(), *second.values()}) == 2 * len(first)
    assert (tmp_path / "first").stat().st_mode & 0o077 == 0
    assert secrets_in(tmp_path / "first") == first


@pytest.mark.slow
def test_the_first_start_fills_an_inbox_that_bills(tmp_path, monkeypatch, netbill):
    for name, value in {"NETWORK": "evoenergy", "MONTH": "2023-07", "INBOX": tmp_path / "inbox"}.items():
        monkeypatch.setenv(f"NETBILL_{name}", str(value))
    monkeypatch.setenv("DEMO_SITES", "10")
    runpy.run_path(str(DOCKER / "first_start.py"))["fill_inbox"]("store")
    assert netbill("load", "inbox", "--store", "store").status == 0
    assert netbill("rate", "2023-07", "--store", "store").status == 0
