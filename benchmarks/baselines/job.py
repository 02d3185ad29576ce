"""What a baseline is given, and what it leaves behind."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

RULES = "rules.json"


@dataclass(frozen=True)
class Rule:
    """One determinant of a tariff: a total of kWh, or a maximum of kW or kVA, over some half hours (from 0)."""

    tariff: str
    charge: str
    measure: str
    weekday: list[int]
    weekend: list[int]


@dataclass(frozen=True)
class Job:
    """The result is Parquet in `determinants`: nmi, tariff, charge, and value in 0.0001 of the measure."""

    inbox: Path
    work: Path

    @classmethod
    def from_arguments(cls) -> "Job":
        return cls(*map(Path, sys.argv[1:]))

    @property
    def rules(self) -> list[Rule]:
        return [Rule(**rule) for rule in json.loads((self.work / RULES).read_text())]

    @property
    def meter_files(self) -> list[Path]:
        return sorted(path for path in (self.inbox / "nem12").rglob("*") if path.is_file())

    @property
    def assignments(self) -> Path:
        return self.inbox / "assignments.csv"

    @property
    def determinants(self) -> Path:
        return self.work / "determinants"

    @property
    def timings(self) -> Path:
        return self.work / "timings.json"

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        started, path = time.perf_counter(), self.timings
        yield
        earlier = json.loads(path.read_text()) if path.exists() else {}
        path.write_text(json.dumps(earlier | {name: time.perf_counter() - started}))
