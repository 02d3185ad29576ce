"""The seam: run this task on these items. Spark and a plain loop stand behind it."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from netbill.model.progress import log

Item = TypeVar("Item")
Result = TypeVar("Result")


class Engine:
    """The plain loop, in this process and with no JVM.

    A task and its item must pickle, and its result must be small: it writes its rows to the store itself.
    """

    def warm_up(self) -> None:
        """Start in the background whatever takes time, because large work is coming."""

    def map(
        self, task: Callable[[Item], Result], items: Sequence[Item], label: str, *, small: bool = False
    ) -> list[Result]:
        """Return the task's result for each item, in order. `small` work is not worth a cluster, so runs here."""
        progress = Progress(label, len(items))
        results = []
        for item in items:
            results.append(task(item))
            progress.show(len(results))
        return results

    def close(self) -> None:
        pass


class Progress:
    """Logs a line every few seconds, so that short steps say nothing."""

    _EVERY = 5.0

    def __init__(self, label: str, total: int) -> None:
        self._label, self._total = label, total
        self._started = self._shown = time.monotonic()

    def show(self, done: int) -> None:
        now = time.monotonic()
        if now - self._shown >= self._EVERY:
            self._shown = now
            log.info("  %s: %d of %d tasks, %.0f s", self._label, done, self._total, now - self._started)


LOOP = Engine()


class _NoPandas:
    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("this work runs without pandas", name=name)


@contextmanager
def without_pandas() -> Iterator[None]:
    """Hide pandas. PyArrow imports it only to ask if a list is a Series, which takes longer than rating a year."""
    finder = _NoPandas()
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
