"""Runs a command, and watches it and every process under it."""

import os
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import psutil

_ROOT = Path(__file__).resolve().parents[1]
_PAUSE = 0.2  # seconds between samples, at least
_IDLE_SHARE = 50  # the sampler rests this many times as long as it works, since it shares the cores


class BenchmarkError(Exception):
    """There is nothing to measure: a command failed, or the options do not fit the saved results."""


@dataclass
class Measured:
    seconds: float = 0.0
    memory: int = 0  # the peak of all its processes together, in bytes
    started_java: bool = False
    steps: dict[str, float] = field(default_factory=dict)
    facts: dict[str, int] = field(default_factory=dict)
    taken: str = field(default_factory=lambda: datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"))
    wrong: list[str] = field(default_factory=list)

    def require(self, holds: bool, otherwise: str) -> None:
        """A wrong result is saved with its time and reported, and the other measurements go on."""
        if not holds:
            self.wrong.append(otherwise)

    def require_bills_of(self, other: "Measured") -> None:
        self.require(self.facts["digest"] == other.facts["digest"], "its bills differ from the plain run's")


def measure(command: Sequence[object], log: Path) -> Measured:
    """What the command prints goes to `log`."""
    words, measured, ended = [str(word) for word in command], Measured(), threading.Event()
    # NETBILL_MASTER and its like would change what is being measured.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NETBILL_")}
    with log.open("wb") as output:
        started = time.perf_counter()
        child = psutil.Popen(words, stdout=output, stderr=subprocess.STDOUT, cwd=_ROOT, env=environment)
        sampler = threading.Thread(target=_watch, args=(child, measured, ended))
        sampler.start()
        try:
            status = child.wait()
            measured.seconds = time.perf_counter() - started
        finally:
            ended.set()
            sampler.join()
            for process in _family(child):
                with suppress(psutil.Error):
                    process.kill()
    if status:
        raise BenchmarkError(f"`{' '.join(words)}` failed with status {status}:\n{log.read_text()[-3000:]}")
    return measured


def _family(parent: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return [parent, *parent.children(recursive=True)]
    return []


def _watch(parent: psutil.Process, measured: Measured, ended: threading.Event) -> None:
    while True:
        began, memory = time.thread_time(), 0
        for process in _family(parent):
            with suppress(psutil.Error):
                measured.started_java |= process.name() == "java"
                # PSS counts a page that forked workers share once. Only Linux has it.
                memory += process.memory_full_info().pss if psutil.LINUX else process.memory_info().rss
        measured.memory = max(measured.memory, memory)
        if ended.wait(max(_PAUSE, _IDLE_SHARE * (time.thread_time() - began))):
            return
