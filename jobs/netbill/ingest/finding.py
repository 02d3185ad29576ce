"""Finds the files that the user's paths name: files, folders at any depth, and S3 prefixes."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import pyarrow as pa

from netbill.model.errors import Fault
from netbill.storage.folder import Folder, open_folder
from netbill.storage.log import entry_name

Seekable = IO[bytes] | pa.NativeFile
_LITTER = ("thumbs.db", "desktop.ini", "__macosx")
_UNFINISHED = (".lock", ".tmp", ".part", ".partial", ".filepart", ".crdownload", "~")


@dataclass(frozen=True)
class Found:
    name: str  # as the user would write it
    size: int
    path: str  # on this machine, or within `folder`
    folder: Folder | None = None
    named: bool = False  # by the user, rather than found in a folder

    def open(self) -> Seekable:
        return self.folder.open(self.path) if self.folder else open(self.path, "rb")  # noqa: PTH123


def is_clutter(name: str) -> bool:
    """Return whether this is a hidden file, a lock file or an unfinished download, or is in a folder of that kind."""
    parts = [part for part in name.lower().split("/") if part not in (".", "..")]
    return any(part.startswith((".", "~$")) or part.endswith(_UNFINISHED) or part in _LITTER for part in parts)


def printable(name: str) -> str:
    """Return the name in a form that is safe on a terminal and valid in UTF-8."""
    return name if name.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name)


def find_files(paths: Iterable[str | os.PathLike[str]], leave_out: str = "") -> tuple[list[Found], list[Fault]]:
    """Return the files in the order given, and by name within a folder. The store, `leave_out`, is passed over."""
    files: dict[str, Found] = {}
    faults = []
    for path in (os.fspath(path) for path in paths):
        for found in _on_s3(path.rstrip("/"), leave_out) if path.startswith("s3://") else _local(path, leave_out):
            if isinstance(found, Fault):
                faults.append(found)
            else:
                files.setdefault(found.name, found)
    return list(files.values()), faults


def _local(given: str, leave_out: str) -> Iterator[Found | Fault]:
    visited = {os.path.realpath(leave_out)} if leave_out else set()

    def visit(path: str, entry: Path | os.DirEntry[str], named: bool) -> Iterator[Found | Fault]:
        try:
            size = entry.stat().st_size
            if entry.is_file():
                yield Found(printable(path), size, path, named=named)
            elif not entry.is_dir():
                yield Fault(printable(path), None, "not a regular file; save it to one first")
            elif (real := os.path.realpath(path)) not in visited:  # links can make a loop
                visited.add(real)
                if Path(path, entry_name(1)).exists():  # its reports could pass for standing data
                    if named:
                        yield Fault(printable(path), None, "this is a netbill store; give it as --store")
                    return
                for inner in sorted(os.scandir(path), key=lambda inner: inner.name):
                    if not is_clutter(inner.name):
                        yield from visit(inner.path.removeprefix("./"), inner, False)
        except OSError as error:
            yield Fault(printable(path), None, error.strerror or str(error))

    root = Path(given).expanduser()
    return visit(str(root), root, True)


def _on_s3(url: str, leave_out: str) -> Iterator[Found | Fault]:
    folder = open_folder(url)
    listed = [file for file in folder.list() if file.name and not file.name.endswith("/")]
    for file in listed:
        name = f"{url}/{file.name}"
        if not is_clutter(file.name) and not (leave_out and name.startswith(f"{leave_out}/")):
            yield Found(printable(name), file.size, file.name, folder)
    parent, _, key = url.rpartition("/")
    if not listed and parent != "s3:/":
        folder = open_folder(parent)
        if folder.exists(key):
            with folder.open(key) as source:
                yield Found(printable(url), source.size(), key, folder, named=True)
        else:
            yield Fault(printable(url), None, "no such object, and nothing under this prefix")
