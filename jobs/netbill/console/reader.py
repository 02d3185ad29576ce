"""A long-lived view of a store, and what has been worked out from it. Safe for many threads."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import TypeVar, cast

from netbill.storage.entries import has_commit
from netbill.storage.store import Snapshot, Store

_T = TypeVar("_T")


class StoreReader:
    def __init__(self, url: str) -> None:
        self.url = url
        self._store = Store(url)
        self._seen: Snapshot | None = None
        self._reading = threading.Lock()
        self._keeping = threading.Lock()
        self._kept: dict[str, OrderedDict[Hashable, tuple[Hashable, Future[object]]]] = {}

    def snapshot(self) -> Snapshot:
        """Return the latest snapshot: the same object as before if nothing was committed, with what it has cached."""
        with self._reading:
            seen = self._seen
            if seen and seen.commits and not has_commit(seen.folder, seen.number, seen.commits.hash):
                self._store = Store(self.url)  # it was restored, or made again
            latest = self._store.snapshot()
            if seen is None or seen.commits.hash != latest.commits.hash:
                seen = self._seen = latest
            return seen

    def remembered(self, kind: str, key: Hashable, version: Hashable, work: Callable[[], _T], most: int) -> _T:
        """Return the work's result, done once for each version. The `most` latest keys of a kind are kept."""
        with self._keeping:
            kept = self._kept.setdefault(kind, OrderedDict())
            if ours := key not in kept or kept[key][0] != version:
                kept[key] = (version, Future())
            kept.move_to_end(key)
            _, result = kept[key]
            while len(kept) > most:
                kept.popitem(last=False)
        if ours:
            try:
                result.set_result(work())
            except BaseException as error:
                result.set_exception(error)
                with self._keeping:
                    if key in kept and kept[key][1] is result:
                        del kept[key]
        return cast(_T, result.result())
