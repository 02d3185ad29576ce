"""Which tests `--quick` leaves out, and how the tests are shared between processes."""

import os
import shutil

import pytest

_SERVERS = {"spark", "dags", "browser", "s3_server"}  # fixtures
_SHARED = "spark-and-airflow"  # the group of tests that need either
_MEMORY = "/dev/shm"
_LONGEST_FILES = ("test_crashes.py", "test_in_airflow.py", "test_installed.py", "test_cluster.py")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests, and those that need a server")


def pytest_configure(config):
    if config.getoption("quick"):
        os.environ["JAVA_HOME"] = os.devnull  # a test that starts a JVM fails, until it is marked slow
        if os.access(_MEMORY, os.W_OK) and shutil.disk_usage(_MEMORY).free > 2 << 30:
            os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", _MEMORY)  # a store syncs every file that it writes


def _is_slow(item):
    needs_a_server = not _SERVERS.isdisjoint(item.fixturenames)
    return needs_a_server or item.path.parent.name == "end_to_end" or bool(item.get_closest_marker("slow"))


def _group(item):
    """Return the name of the tests that run in one process: those that share Spark, Airflow or a file's fixtures."""
    shared = "spark" in item.fixturenames or item.path.parent.name == "dags"
    return _SHARED if shared else item.path.stem


@pytest.hookimpl(tryfirst=True)  # before pytest-xdist reads the groups
def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if _is_slow(item)])
        items[:] = [item for item in items if not _is_slow(item)]
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))
    # The longest start first, so that no process is left working alone at the end.
    items.sort(key=lambda item: not (item.path.name in _LONGEST_FILES or _group(item) == _SHARED))
