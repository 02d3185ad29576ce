"""The scan, compiled or not. Importing Numba and loading its cache takes longer than interpreting a small file."""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from netbill.ingest import limits
from netbill.ingest.meter import channel_records, day_records, fields, layout, moments, scan
from netbill.ingest.meter.layout import Buffers
from netbill.model.arrays import Ints

INTERPRETED_BYTES = 4_000_000
_MODULES = (limits, layout, fields, moments, channel_records, day_records, scan)
# Numba would notice a change to this file only. Taken on import, since an upgrade may replace the files as we run.
_VERSION = hashlib.sha256(b"".join(m.__loader__.get_data(m.__file__) for m in _MODULES)).hexdigest()[:16]  # type: ignore[union-attr]


class Interpreted:
    """The same functions as plain Python. Memory views give them Python's integers, which NumPy's arrays would not."""

    @staticmethod
    def scan(buffers: Buffers, data: bytes, place: int, pause: bool) -> int:
        return scan.scan(Buffers._make(buffer.data for buffer in buffers), data, place, pause)

    @staticmethod
    def gather(*arrays: Any) -> None:
        scan.gather(*(array.data for array in arrays))


class Compiled:
    def __init__(self) -> None:
        from numba.extending import register_jitable

        for module in _MODULES:
            for _, function in inspect.getmembers(module, inspect.isfunction):
                if function.__module__ == module.__name__:
                    register_jitable(_nrt=False, error_model="numpy")(function)  # no counting of references

        def compiled_scan(buffers: Buffers, data: bytes, place: int, pause: bool) -> int:
            return scan.scan(buffers, data, place, pause)

        def compiled_gather(values: Ints, offsets: Ints, ends: Ints, gathered: Ints) -> None:
            scan.gather(values, offsets, ends, gathered)

        self.scan, self.gather = _compile(compiled_scan), _compile(compiled_gather)


def _compile(function: Callable[..., object]) -> Any:
    """Return the function under Numba, cached beside the package, under the home folder or else in a private one."""
    from numba import njit
    from numba.core import config

    function.__qualname__ = f"{function.__name__}_{_VERSION}"  # names its cache files
    with suppress(RuntimeError):
        return njit(cache=True, nogil=True)(function)
    with suppress(RuntimeError, OSError):  # a container may allow neither of Numba's own places
        folder = Path(tempfile.gettempdir()) / f"netbill-numba-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:  # a cache is code, so it must be ours alone
            config.CACHE_DIR = str(folder)
            return njit(cache=True, nogil=True)(function)
    return njit(nogil=True)(function)


compiled = cache(Compiled)


def kernels_for(size: int) -> Interpreted | Compiled:
    """Return the scan that is quicker for this many bytes."""
    return compiled() if size > INTERPRETED_BYTES or compiled.cache_info().currsize else Interpreted()
