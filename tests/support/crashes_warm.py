"""Imported by the fork server only. One whole run loads every library and kernel that its children will need."""

import gc
import io
import os
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace

import netbill.storage.s3  # noqa: F401
from netbill.cli import main
from netbill.quality.judging import judge
from support import crashes, small_network  # noqa: F401


def _judge_in_this_process():
    """The same suites. In a process of their own, each of hundreds of jobs would import Great Expectations again."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    sys.modules.update(pyspark=None, sqlalchemy=None)  # it loads whichever it finds, and these jobs need neither
    from netbill.quality.judging.suites import Suites

    worker = SimpleNamespace(ask=Suites().judge, stop=lambda: None)
    judge._worker = lambda: worker


_judge_in_this_process()
with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as said, redirect_stderr(said):
    inbox = small_network.put(Path(folder, "inbox"), small_network.FIRST)
    assert not main([*small_network.run_arguments(Path(folder, "store"), inbox), "--engine", "loop"]), said.getvalue()
gc.freeze()
