"""Files as responses, sent a block at a time."""

from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from urllib.parse import quote

import pyarrow as pa
from starlette.responses import Response, StreamingResponse

from netbill.model.errors import NetbillError
from netbill.storage.folder import Folder, checked_name

_BLOCK = 1 << 20
_LONGEST_NAME = 255  # bytes; a file system calls more an error
_SHOWN = {".html": "text/html", ".css": "text/css", ".txt": "text/plain", ".png": "image/png"}  # the rest are saved


def download(name: str, blocks: Iterable[bytes]) -> Response:
    """Return a response that a browser shows if it is a page, and otherwise saves under this name."""
    shown = _SHOWN.get(PurePosixPath(name).suffix)
    disposition = f"{'inline' if shown else 'attachment'}; filename*=UTF-8''{quote(name, safe='')}"
    kind = shown or "application/octet-stream"
    return StreamingResponse(_marked_if_cut(blocks), 200, {"Content-Disposition": disposition}, kind)


def stored_file(folder: Folder, name: str) -> Response | None:
    """Return a file of the store as a download, or None if there is none of that name."""
    try:
        checked_name(name)
    except NetbillError:
        return None
    if any(len(part.encode()) > _LONGEST_NAME for part in name.split("/")):
        return None
    return download(PurePosixPath(name).name, _blocks(folder.open(name))) if folder.exists(name) else None


def _blocks(file: pa.NativeFile) -> Iterator[bytes]:
    with file:
        while block := file.read(_BLOCK):
            yield block


def _marked_if_cut(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the blocks. A file that fails part-way says so, since Airflow ends the response as if it were whole."""
    try:
        yield from blocks
    except Exception:
        yield b"\nTHIS FILE IS INCOMPLETE. Download it again; if it still is, run netbill verify\n"
        raise
