"""What every suite needs: generated files, measured commands, and somewhere to record them."""

import json
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.determinants import MONTH, NETWORK, ledger_totals
from benchmarks.measure import Measured, measure
from benchmarks.results import Results
from netbill.model.periods import Month
from netbill.synthetic import generate

_FEWEST_SITES = 20


@dataclass(frozen=True)
class Bench:
    work: Path
    results: Results
    scale: float
    engine: str
    keep: bool  # generated files, for the next time
    sizes: Sequence[int]
    baselines: Sequence[str]

    def scaled(self, sites: int) -> int:
        return max(round(sites * self.scale), _FEWEST_SITES)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        self.work.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix="scratch-", dir=self.work) as folder:
            yield Path(folder)

    @contextmanager
    def inbox(self, sites: int, **options: Any) -> Iterator[Path]:
        """The benchmark month's files. They take their place only once they are all there."""
        folder = self.work / "-".join(["inbox", str(sites), *(f"{name}={options[name]}" for name in sorted(options))])
        if not folder.exists():
            with self.scratch() as scratch:
                write_network(scratch / "inbox", sites, [MONTH], **options)
                (scratch / "inbox").rename(folder)
        try:
            yield folder
        finally:
            if not self.keep:
                shutil.rmtree(folder)

    def python(self, *arguments: object) -> Measured:
        os.sync()  # so that it does not pay for what the last step wrote
        with self.scratch() as scratch:
            return measure([sys.executable, "-m", *arguments], scratch / "output.log")

    def netbill(self, store: Path, *arguments: object) -> Measured:
        return self.python("netbill", *arguments, "--store", store, "--network", NETWORK, "--engine", self.engine)

    def run(self, store: Path, *paths: Path, month: Month = MONTH) -> Measured:
        """A whole `netbill run`, with its steps, what it billed, and the bytes that it was given and keeps."""
        with self.scratch() as scratch:
            measured = self.netbill(store, "run", month, *paths, "--timings", scratch / "timings.json")
            measured.steps = json.loads((scratch / "timings.json").read_text())
        measured.facts = ledger_totals(store, month) | {
            "input_bytes": sum(map(size_of, paths)),
            "store_bytes": size_of(store),
            **{f"{name}_bytes": size_of(store / name) for name in ("received", "data", "outbox")},
        }
        return measured

    def record(self, name: str, measured: Measured, **facts: int) -> None:
        measured.facts |= facts
        self.results.record(name, measured)
        say(f"{name}: {measured.seconds:.1f} s, {measured.memory / 2**30:.2f} GiB")
        for problem in measured.wrong:
            say(f"WRONG RESULT: {problem}")


def write_network(folder: Path, sites: int, months: Sequence[Month], **options: Any) -> None:
    """Every site has an interval meter, which is the costly kind."""
    say(f"Generating {sites:,} sites")
    generate(folder, NETWORK, sites, months, accumulation=0, **options)


def files_in(path: Path) -> list[Path]:
    return [path] if path.is_file() else [file for file in path.rglob("*") if file.is_file()]


def size_of(path: Path) -> int:
    return sum(file.stat().st_size for file in files_in(path))


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
