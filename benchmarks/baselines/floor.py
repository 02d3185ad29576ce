"""The floor: read every file and hash it, on every core."""

import hashlib
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.baselines.job import Job


def compute(job: Job) -> None:
    with job.step("hash"), ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(_digest, [path for path in job.inbox.rglob("*") if path.is_file()]))


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


if __name__ == "__main__":
    compute(Job.from_arguments())
