"""Measurements by name, kept in a JSON file that is written again after each one."""

import json
import os
import platform
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import psutil

from benchmarks.measure import BenchmarkError, Measured

_LIBRARIES = ("pyspark", "pyarrow", "duckdb", "nemreader", "NREL-PySAM")


class Results:
    """A new measurement replaces the one of its name and leaves the rest, so a slow baseline need not run again."""

    def __init__(self, path: Path, scale: float, engine: str) -> None:
        self.path = path
        self._terms = {"scale": scale, "engine": engine}
        saved = json.loads(path.read_text()) if path.exists() else {}
        if saved and saved["terms"] != self._terms:
            raise BenchmarkError(f"{path} was measured with {saved['terms']}; name another file with --results")
        self.machine: str = saved.get("machine", "")
        self._measurements = {name: Measured(**fields) for name, fields in saved.get("measurements", {}).items()}

    def get(self, name: str) -> Measured | None:
        return self._measurements.get(name)

    @property
    def wrong(self) -> list[str]:
        return [f"{name}: {problem}" for name, each in self._measurements.items() for problem in each.wrong]

    def record(self, name: str, measured: Measured) -> None:
        self._measurements[name] = measured
        self.machine = _machine()
        measurements = {name: asdict(each) for name, each in self._measurements.items()}
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_suffix(".part")
        saved = {"terms": self._terms, "machine": self.machine, "measurements": measurements}
        draft.write_text(json.dumps(saved, indent=1) + "\n")
        draft.replace(self.path)


def _machine() -> str:
    memory = psutil.virtual_memory().total / 2**30
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    system = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB"
    return f"{system}; Python {platform.python_version()}, {libraries}"
