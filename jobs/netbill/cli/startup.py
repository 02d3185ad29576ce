"""Shortens the start-up of the commands that must answer in about a second."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


class _NoPandas:
    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("this command runs without pandas", name=name)


@contextmanager
def without_pandas() -> Iterator[None]:
    """Hide pandas. PyArrow imports it only to ask if a list is a Series, which takes longer than rating a year."""
    finder = _NoPandas()
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
