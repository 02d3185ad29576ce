"""The benchmark harness, at a tiny size and without the baseline that needs a JVM."""

import json
import shutil
import sys

import pytest
from benchmarks import __main__ as command
from benchmarks import tables
from benchmarks.measure import BenchmarkError, measure
from benchmarks.suites import compare

from netbill.storage.store import Store

MB = 2**20


@pytest.fixture
def benchmarks(tmp_path, capsys):
    """Compares at 100 sites. Gives the status, what was printed, and what was saved."""

    def run(*arguments, scale="0.005"):
        common = ["--scale", scale, "--sites", "20000", "--engine", "loop", "--no-warm-up"]
        places = ["--work", str(tmp_path / "work"), "--results", str(tmp_path / "results.json")]
        status = command.main(["compare", *common, *places, *arguments])
        printed = capsys.readouterr()
        return status, printed.out + printed.err, json.loads((tmp_path / "results.json").read_text())["measurements"]

    return run


def test_baselines_agree_with_the_ledger_and_are_reported_again_from_the_saved_file(benchmarks, tmp_path):
    status, printed, saved = benchmarks("--baselines", "floor", "duck", "pysam")

    assert status == 0, printed
    assert list(saved["netbill 20000"]["steps"]) == list(tables.STEPS)
    billed = saved["netbill 20000"]["facts"]["sites_billed"]
    for name in ("duck", "pysam"):
        facts = saved[f"{name} 20000"]["facts"]
        assert facts["equal"] == facts["compared"] > billed >= 95
    assert "| (d) Read and hash | 100 |" in printed
    assert not list((tmp_path / "work").iterdir())

    status, again, _ = benchmarks("--report")
    assert status == 0
    assert again in printed

    status, refusal, _ = benchmarks("--report", scale="0.5")
    assert status == 1
    assert "name another file with --results" in refusal

    saved["netbill 20000"]["facts"]["digest"] += 1
    path = tmp_path / "results.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"measurements": saved}))
    assert benchmarks("--report")[1].count("**not checked**") == 2


def test_a_difference_of_one_watt_hour_is_a_wrong_result(benchmarks, monkeypatch, tmp_path):
    honest = compare.baseline

    def on_other_files(bench, name, inbox, ledger):
        (file,) = shutil.copytree(inbox, tmp_path / "other").rglob("NEM12*")
        lines = file.read_text().splitlines()
        first_day = lines[2].split(",")  # its first half hour is in no demand window
        lines[2] = ",".join([*first_day[:2], f"{float(first_day[2]) + 0.001:.3f}", *first_day[3:]])
        file.write_text("\n".join(lines))
        return honest(bench, name, tmp_path / "other", ledger)

    monkeypatch.setattr(compare, "baseline", on_other_files)
    status, printed, _ = benchmarks("--baselines", "duck")

    assert status == 1
    assert "**Wrong result** in duck 20000: 1 of " in printed


def test_memory_counts_the_processes_that_a_command_starts(tmp_path):
    child = f"import time; held = b'x' * {100 * MB}; time.sleep(2)"
    parent = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"

    measured = measure([sys.executable, "-c", parent], tmp_path / "log")

    assert 100 * MB < measured.memory < 150 * MB
    assert not measured.started_java


def test_a_failed_command_gives_its_output_and_no_time(tmp_path):
    with pytest.raises(BenchmarkError, match=r"status 1:\nno such store"):
        measure([sys.executable, "-c", "raise SystemExit('no such store')"], tmp_path / "log")


def test_a_target_says_by_how_much_it_was_missed():
    assert tables.at_least("speed", 4, 5)[-1] == "**missed** by 20%"
    assert tables.at_most("time", 1.5, 1.2)[-1] == "**missed** by 25%"
    assert tables.at_most("memory", 1.504, 1.5)[-1] == "**missed** by under 1%"
    assert tables.at_most("JVMs", 1, 0)[-1] == "**missed**"
    assert tables.at_least("speed", 5, 5)[-1] == tables.at_most("JVMs", 0, 0)[-1] == "met"


@pytest.mark.slow
def test_a_long_log_is_built_of_real_commits_and_every_small_command_is_timed(tmp_path, capsys):
    arguments = ["loads", "--scale", "0.002", "--engine", "loop", "--no-warm-up", "--work", str(tmp_path), "--keep"]
    status = command.main(arguments)
    printed = capsys.readouterr().out

    assert status == 0, printed
    assert printed.count("at most 2 times") == 10
    (built,) = tmp_path.glob("loads-*")
    loads = {age: len(Store(built / age).snapshot().steps("load")) for age in ("old", "new")}
    assert loads["old"] - loads["new"] == 30 * 2  # April's days, at two files each
