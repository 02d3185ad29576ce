"""A folder for a small dry run that must write nothing."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

import pyarrow as pa

from netbill.storage.folder import Folder, ListedFile


class ScratchFolder(Folder):
    """Reads another folder, and never changes it. What is written stays in this process's memory, and is not listed."""

    def __init__(self, under: Folder) -> None:
        self.url = under.url
        self._under = under
        self._written: dict[str, bytes] = {}

    def in_memory(self, name: str) -> bool:
        return name in self._written or self._under.in_memory(name)

    def open(self, name: str) -> pa.NativeFile:
        return pa.BufferReader(self._written[name]) if name in self._written else self._under.open(name)

    def open_spans(self, name: str, size: int, spans: Iterable[tuple[int, int]]) -> pa.NativeFile:
        return self.open(name) if name in self._written else self._under.open_spans(name, size, spans)

    @contextmanager
    def writing(self, name: str) -> Iterator[BinaryIO]:
        stream = io.BytesIO()
        yield stream
        self._written[name] = stream.getvalue()

    def create(self, name: str, data: bytes) -> bool:
        if new := not self.exists(name):
            self.write(name, data)
        return new

    def list(self, prefix: str = "", after: str = "") -> list[ListedFile]:
        return self._under.list(prefix, after)

    def exists(self, name: str) -> bool:
        return self.in_memory(name) or self._under.exists(name)

    def delete(self, name: str) -> None:
        self._written.pop(name, None)
