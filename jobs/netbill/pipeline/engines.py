"""Chooses the engine for a command or a DAG task."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from netbill.engine import Engine
from netbill.engine.spark import SparkEngine
from netbill.model.errors import UsageError


@contextmanager
def open_engine(name: str = "spark", master: str | None = None, store: str | None = None) -> Iterator[Engine]:
    """Yield the engine. Spark starts only when a step has work for it, and logs in the store if that is a folder."""
    if name not in ("spark", "loop"):
        raise UsageError(f"{name!r} is not an engine; use spark or loop")
    log_file = None if not store or store.startswith("s3://") else Path(store).expanduser() / "logs" / "spark.log"
    with closing(SparkEngine(master, log_file) if name == "spark" else Engine()) as engine:
        yield engine
