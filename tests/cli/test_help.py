"""What `--help` shows, and the files for `spark-submit`."""

import re
import runpy
import sys
from pathlib import Path

import pytest

from netbill.cli.commands import COMMANDS

JOBS = Path(__file__).resolve().parents[2] / "jobs"


def test_help_lists_every_command_under_a_task_with_demo_and_run_first(netbill):
    shown = netbill("--help").out
    listed = re.findall(r"^  ([a-z-]+) ", shown, re.MULTILINE)
    assert listed[:2] == ["demo", "run"]
    assert sorted(listed) == sorted(COMMANDS)
    assert re.search(r"^Bill a month step by step:\n  rate ", shown, re.MULTILINE)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_its_own_help(netbill, command):
    done = netbill(command, "--help")
    assert done.status == 0
    assert re.match(rf"usage: netbill {command} \[-h\]\s+\S", done.out)


def test_a_file_named_like_a_command_is_an_argument(netbill):
    done = netbill("inspect", "run")
    assert done.status == 1
    assert done.err.startswith("run: ")


@pytest.mark.parametrize("job", ["load", "rate", "check", "backfill"])
def test_a_job_file_is_the_command_of_its_name(job, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [f"{job}.py", "--help"])
    with pytest.raises(SystemExit) as stop:
        runpy.run_path(str(JOBS / f"{job}.py"), run_name="__main__")
    assert stop.value.code == 0
    assert capsys.readouterr().out.startswith(f"usage: netbill {job} ")
