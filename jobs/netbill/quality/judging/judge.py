"""Has Great Expectations judge the reconciliation tables, in a process of its own that lasts as long as this one.

Importing it takes seconds of pure Python. A thread would hold the interpreter's lock for all of them, and race the
engine to import PySpark.
"""

import atexit
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from netbill.model.errors import NetbillError
from netbill.quality.judging.evidence import Evidence, Results

_ONE_AT_A_TIME = threading.Lock()


class _Worker:
    def __init__(self) -> None:
        self._noise = tempfile.TemporaryFile()  # noqa: SIM115
        path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "netbill.quality.judging.worker"],
            env={**os.environ, "PYTHONPATH": path, "GX_ANALYTICS_ENABLED": "false", "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._noise,
            cwd=tempfile.gettempdir(),  # it may outlive the folder that it was started in
        )
        self._parent = os.getpid()
        atexit.register(self.stop)

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def ask(self, evidence: Evidence) -> Results | NetbillError:
        assert self._process.stdin and self._process.stdout  # both are pipes
        try:
            pickle.dump(evidence, self._process.stdin)
            self._process.stdin.flush()
            answer: Results | NetbillError = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            self._noise.seek(0)
            cause = self._noise.read().decode(errors="replace").strip().rpartition("\n")[2] or "it was killed"
            raise NetbillError(
                f"Great Expectations stopped ({cause}), so the draft has no verdict; check again"
            ) from error
        return answer

    def stop(self) -> None:
        if os.getpid() == self._parent:  # a forked child inherits this object, but not the worker
            self._process.kill()
            self._process.wait()
            for stream in filter(None, (self._process.stdin, self._process.stdout, self._noise)):
                with suppress(OSError):
                    stream.close()


@cache
def _worker_of(pid: int) -> _Worker:
    return _Worker()


def _worker() -> _Worker:
    if not _worker_of(os.getpid()).is_running:
        _worker_of.cache_clear()
    return _worker_of(os.getpid())


def start() -> None:
    """Start the worker if it is not running, without waiting for it."""
    with _ONE_AT_A_TIME:
        _worker()


def judge(evidence: Evidence) -> Results:
    """Return the results of each suite on its table."""
    with _ONE_AT_A_TIME:
        worker = _worker()
        try:
            answer = worker.ask(evidence)
        except BaseException:
            worker.stop()  # or its late answer would be taken for the next draft's
            raise
    if isinstance(answer, NetbillError):
        raise answer
    return answer
