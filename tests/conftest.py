import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from netbill.cli import main
from netbill.engine.spark import SparkEngine

pytest_plugins = ["support.browser", "support.console", "support.s3", "support.invoices", "support.tiers"]

os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
for name in [name for name in os.environ if name.startswith("NETBILL_")]:
    del os.environ[name]

settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """The one Spark session of the suite."""
    engine = SparkEngine(log_file=tmp_path_factory.mktemp("spark") / "spark.log")
    yield engine
    engine.close()


@pytest.fixture(scope="session")
def shared():
    """Other people's documents and data, beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the shared documents are not beside this checkout")
    return folder


@pytest.fixture
def netbill(tmp_path, monkeypatch, capsys):
    """Runs the command line in this process, in an empty folder, on the loop engine."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NETBILL_ENGINE", "loop")

    def run(*arguments):
        capsys.readouterr()
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Finished(status, *capsys.readouterr())

    return run
