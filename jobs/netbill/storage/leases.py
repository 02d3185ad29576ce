"""Leases tell `vacuum` which jobs are running, and tell jobs that a vacuum is.

A lease is an empty file, so one can be taken on a full disk. It is rewritten while the job lives, and its date is the
store's, so no two machines' clocks are compared.
Each side writes its lease before it looks for the other's, so at least one of the two sees the other.
"""

import hashlib
import os
import re
import threading
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from typing import Literal

from netbill.model.errors import NetbillError
from netbill.model.progress import log
from netbill.storage.folder import Folder

LAPSE = 300.0  # seconds without a heartbeat, after which a job is taken for dead
_HEARTBEAT = 30.0
_POLL = 0.2
_DAY = 86_400.0  # more than two machines' clocks differ by
_NAME = re.compile(r"leases/(?P<purpose>write|vacuum)-(?P<machine>[0-9a-f]+)-(?P<pid>\d{1,9})-[0-9a-f]+")


@dataclass(frozen=True)
class Holder:
    """A job, as its lease shows it."""

    name: str
    purpose: str
    renewed: float
    exited: bool  # known only of a process on this machine

    def is_live(self, now: float) -> bool:
        return not self.exited and now - self.renewed < LAPSE


@cache
def _machine() -> str:
    """Return an id shared only by processes that see the same process ids; if unknown, only heartbeats count."""
    try:
        identity = f"{Path('/proc/sys/kernel/random/boot_id').read_text()} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:
        identity = uuid.uuid4().hex
    return hashlib.sha256(f"{os.uname().nodename} {identity}".encode()).hexdigest()[:16]


def _has_exited(machine: str, pid: int) -> bool:
    if machine != _machine():
        return False
    try:
        with suppress(PermissionError):  # another user's
            os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def others_writing(folder: Folder) -> bool:
    """Return whether another process may be writing. A lease from another machine counts until it is a day old."""
    jobs = ((job, file) for file in folder.list("leases") if (job := _NAME.fullmatch(file.name)))
    return any(
        job["purpose"] == "write"
        and (job["machine"], int(job["pid"])) != (_machine(), os.getpid())
        and not _has_exited(job["machine"], int(job["pid"]))
        and time.time() - file.modified < _DAY
        for job, file in jobs
    )


class Lease:
    def __init__(self, folder: Folder, purpose: Literal["write", "vacuum"]) -> None:
        self._folder = folder
        self._pid = os.getpid()
        self.name = f"leases/{purpose}-{_machine()}-{self._pid}-{uuid.uuid4().hex[:12]}"
        self._renewed = time.time()
        self._lapsed = False
        self._released = threading.Event()
        folder.create(self.name, b"")
        self._heart = threading.Thread(target=self._beat, name="netbill lease", daemon=True)
        self._heart.start()

    @property
    def unbroken(self) -> bool:
        """Whether others must have seen it as live all along. A suspended machine misses its heartbeats."""
        return not self._lapsed and time.time() - self._renewed < LAPSE / 2

    def renew(self) -> None:
        began = time.time()
        self._folder.write(self.name, b"")
        self._lapsed = not self.unbroken
        self._renewed = began

    def look(self) -> tuple[float, list[Holder]]:
        """Return the time by the store's clock, as of the last heartbeat, and everyone else's leases."""
        found = {
            file.name: Holder(file.name, job["purpose"], file.modified, _has_exited(job["machine"], int(job["pid"])))
            for file in self._folder.list("leases")
            if (job := _NAME.fullmatch(file.name))
        }
        own = found.pop(self.name, None)
        return own.renewed if own else time.time(), list(found.values())

    def wait_for_vacuums(self) -> None:
        """Wait until no vacuum is live: one that began earlier may be about to remove a file that the job reuses."""
        for attempt in count():
            now, others = self.look()
            if not any(other.purpose == "vacuum" and other.is_live(now) for other in others):
                return
            if attempt == 0:
                log.info("Waiting for `netbill vacuum` to finish")
            time.sleep(_POLL)

    def release(self) -> None:
        if os.getpid() != self._pid:  # a forked child has not finished its parent's job
            return
        self._released.set()
        if threading.current_thread() is not self._heart:
            self._heart.join()
        with suppress(OSError, NetbillError):  # it will lapse
            self._folder.delete(self.name)

    def _beat(self) -> None:
        while not self._released.wait(_HEARTBEAT):
            with suppress(OSError, NetbillError):  # `unbroken` shows it, if this goes on
                self.renew()
