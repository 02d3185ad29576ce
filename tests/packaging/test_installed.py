"""The package as a user installs it, away from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import netbill

ROOT = Path(__file__).resolve().parents[2]


def call(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, folder):
    """The package alone. Its libraries are this environment's."""
    options = ("--no-deps", "--no-build-isolation", "--no-compile", "--target", folder)
    call(sys.executable, "-m", "pip", "install", *options, source)
    files = (path for path in (folder / "netbill").rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed to a repository of its own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in call("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    call("git", "init", "-q", cwd=folder)
    call("git", "add", ".", cwd=folder)
    call("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "All", cwd=folder)
    return folder


@pytest.mark.slow
def test_a_wheel_and_a_git_url_install_the_same_files_and_run_the_demo(repository, tmp_path):
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, repository)
    site = tmp_path / "from-wheel"
    files = install(next(tmp_path.glob("*.whl")), site)
    assert files == install(f"git+{repository.as_uri()}", tmp_path / "from-git")
    bundled = {path.parts[2] for path in files if path.parts[1] == "_data"}
    assert bundled == {"tariff_specs", "expectations", "dags", "plugins"}

    (elsewhere := tmp_path / "elsewhere").mkdir()
    away = {"cwd": elsewhere, "env": os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": ""}}
    assert call(sys.executable, "-c", "import netbill; print(netbill.__file__)", **away).startswith(str(site))
    shown = call(site / "bin" / "netbill", "demo", "--sites", 60, **away)
    assert "the balance is $0.00" in shown
    assert shown.endswith(f"  netbill console --store {elsewhere}/netbill-demo/store\n")
    assert len(list(elsewhere.glob("netbill-demo/store/reports/*/pack.html"))) == 12


def test_the_public_api_is_small_and_named():
    assert netbill.__all__ == ["NetbillError", "main", "quote"]
    assert all(callable(getattr(netbill, name)) for name in netbill.__all__)


def test_the_command_line_starts_without_the_heavy_libraries():
    script = "import sys, netbill.cli; netbill.cli.build_parser(); print(*sys.modules)"
    loaded = set(call(sys.executable, "-c", script).split())
    assert not loaded & {"pyspark", "great_expectations", "airflow", "boto3", "pandas", "numba", "fastapi"}
