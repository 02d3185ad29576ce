"""Threads behind the seam, for work that is mostly decoding Parquet, which runs outside Python's lock."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from netbill.engine import Engine, Item, Progress, Result

MOST_THREADS = 4  # more would only wait for the lock


class ThreadEngine(Engine):
    """Runs a few tasks at once in this process, and starts at once."""

    threads = min(os.cpu_count() or 1, MOST_THREADS)

    def map(
        self, task: Callable[[Item], Result], items: Sequence[Item], label: str, *, small: bool = False
    ) -> list[Result]:
        if small or len(items) < 2:
            return super().map(task, items, label)
        progress = Progress(label, len(items))
        results = []
        with ThreadPoolExecutor(self.threads) as pool:
            for result in pool.map(task, items):  # an error cancels the tasks that have not begun
                results.append(result)
                progress.show(len(results))
        return results
