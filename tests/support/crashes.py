"""Runs the command line in real processes that are killed, or find the disk full.

Each is forked from a server that has imported everything once. The product has no hooks for this: Python's audit
events show every change to a folder, and botocore's own sending shows every change to S3.
"""

import errno
import io
import multiprocessing
import os
import re
import resource
import signal
import stat
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from itertools import count
from multiprocessing import forkserver
from pathlib import Path
from unittest import mock

from botocore.httpsession import URLLib3Session

from netbill.cli import main

KILLED = -signal.SIGKILL
_CONTEXT = multiprocessing.get_context("forkserver")
_CHANGES = ("os.link", "os.rename", "os.remove")


def before_each_change(action):
    """Calls `action(name)` before any file appears, is replaced or goes: every state that a kill can leave."""

    def audit(event, arguments):
        if event in _CHANGES and (event == "os.link" or os.path.lexists(arguments[0])):
            action(str(arguments[0 if event == "os.remove" else 1]))

    def send(session, request, send=URLLib3Session.send):
        if request.method not in ("GET", "HEAD"):
            action(request.url)
        return send(session, request)

    sys.addaudithook(audit)
    URLLib3Session.send = send


@dataclass(frozen=True)
class Killed:
    """With SIGKILL, once it has made this many changes."""

    after: int

    def __call__(self):
        changes = count()
        before_each_change(lambda name: next(changes) == self.after and os.kill(os.getpid(), signal.SIGKILL))


@dataclass(frozen=True)
class Paused:
    """Until another job has run, before one commit or one change to the outbox. Other files have unique names."""

    after: int
    connection: object

    def __call__(self):
        changes = count()

        def pause(name):
            if re.search(r"\d{10}\.json$|/outbox/", name) and next(changes) == self.after:
                self.connection.send("paused")
                self.connection.recv()

        before_each_change(pause)


@dataclass(frozen=True)
class DiskFull:
    """Once it has written this many files, no more bytes fit."""

    after: int

    def __call__(self):
        files, fsync = count(), os.fsync

        def failing(descriptor):
            status = os.fstat(descriptor)
            if stat.S_ISREG(status.st_mode) and status.st_size and next(files) >= self.after:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            fsync(descriptor)

        os.fsync = failing


@dataclass(frozen=True)
class FilesLimited:
    """The kernel refuses to let a file grow past this size."""

    size: int

    def __call__(self):
        resource.setrlimit(resource.RLIMIT_FSIZE, (self.size, self.size))


class Job:
    """`netbill ARGUMENTS` on the loop engine, started at once. `trouble` is called in its process first."""

    def __init__(self, arguments, trouble=None):
        _start_server()
        self._said, saying = _CONTEXT.Pipe(duplex=False)
        environment = {**os.environ, "NETBILL_ENGINE": "loop"}
        self.process = _CONTEXT.Process(target=_work, args=([*map(str, arguments)], trouble, environment, saying))
        self.process.start()
        saying.close()

    def finish(self):
        """Its exit status, and all that it printed."""
        try:
            said = self._said.recv() if self._said.poll(120) else "it hung"
        except EOFError:
            said = ""
        self.process.join(10)
        self.process.kill()
        return self.process.exitcode, said


def _start_server():
    _CONTEXT.set_forkserver_preload(["pytest", "support.crashes_warm"])
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH")]))
    with mock.patch.dict(os.environ, PYTHONPATH=path):
        forkserver.ensure_running()


def _work(arguments, trouble, environment, saying):
    os.environ.clear()
    os.environ.update(environment)
    if trouble:
        trouble()
    with redirect_stdout(io.StringIO()) as said, redirect_stderr(said):
        status = main(arguments)
    saying.send(said.getvalue())
    sys.exit(status)
