"""A prefix on S3 as a folder. The name "" is the object that the URL itself names, if there is one."""

import posixpath
import random
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import BinaryIO, TypeVar, cast
from weakref import WeakKeyDictionary

import pyarrow as pa
from botocore.exceptions import ClientError

from netbill.model.errors import NetbillError, UsageError
from netbill.storage.folder import UNFINISHED, Folder, ListedFile, checked_name
from netbill.storage.s3_client import CONNECTIONS, PartWriter, RangeReader, S3Object, client, code_of, explained

_T = TypeVar("_T")
_CONFLICT_ATTEMPTS = 8
_proven: WeakKeyDictionary[object, set[str]] = WeakKeyDictionary()  # by client, the buckets that honour conditions


class S3Folder(Folder):
    lists_from_a_name = True

    def __init__(self, url: str) -> None:
        self.bucket, _, key = url.removeprefix("s3://").partition("/")
        if not self.bucket:
            raise UsageError(f"{url!r} names no bucket; write s3://bucket/prefix")
        self.key = key.rstrip("/")
        self.url = f"s3://{self.bucket}/{self.key}".rstrip("/")

    def locate(self, name: str) -> str:
        return super().locate(name) if name else self.url

    def open(self, name: str) -> pa.NativeFile:
        return pa.PythonFile(RangeReader(self._object(name)), mode="r")

    def open_spans(self, name: str, size: int, spans: Iterable[tuple[int, int]]) -> pa.NativeFile:
        return pa.PythonFile(RangeReader(self._object(name), size, spans), mode="r")

    def read(self, name: str) -> bytes:
        with explained(self.locate(name)):
            return self._object(name).get()[0]

    def each(self, action: Callable[[str], _T], names: Sequence[str]) -> Sequence[_T]:
        if len(names) < 2:
            return super().each(action, names)
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            return list(pool.map(action, names))

    @contextmanager
    def writing(self, name: str) -> Iterator[BinaryIO]:
        stream = PartWriter(self._object(name))
        try:
            yield cast(BinaryIO, stream)
            stream.finish()
        except BaseException:
            stream.abort()
            raise

    def create(self, name: str, data: bytes) -> bool:
        with explained(self.locate(name)):
            proven = _proven.setdefault(client(), set())
            if self.bucket not in proven:
                self._prove_conditions(posixpath.join(posixpath.dirname(name), f"{UNFINISHED}{uuid.uuid4().hex}"))
                proven.add(self.bucket)
            return _put_if_absent(self._object(name), data)

    def list(self, prefix: str = "", after: str = "") -> list[ListedFile]:
        root = f"{self.key}/" if self.key else ""
        under = root + (f"{checked_name(prefix).rstrip('/')}/" if prefix else "")
        start = {"StartAfter": root + after} if after else {}
        with explained(self.locate(prefix)):
            pages = client().get_paginator("list_objects_v2").paginate(Bucket=self.bucket, Prefix=under, **start)
            found = [
                ListedFile(item["Key"].removeprefix(root), item["Size"], item["LastModified"].timestamp())
                for page in pages
                for item in page.get("Contents", ())
                if not item["Key"].endswith("/")  # consoles make these to show an empty folder
            ]
        return sorted(found, key=lambda file: file.name)

    def exists(self, name: str) -> bool:
        target = self._object(name)
        if not target.key:
            return False
        try:
            with explained(target.url):
                target.call("head_object")
        except FileNotFoundError:
            return False
        return True

    def delete(self, name: str) -> None:
        with explained(self.locate(name)):
            self._object(name).call("delete_object")

    def _object(self, name: str) -> S3Object:
        return S3Object(self.bucket, "/".join(filter(None, (self.key, checked_name(name)))))

    def _prove_conditions(self, probe: str) -> None:
        """Refuse a server that ignores conditional writes, on which two writers could both believe they committed."""
        try:
            honoured = _put_if_absent(self._object(probe), b"1") and not _put_if_absent(self._object(probe), b"2")
        except ClientError as error:
            if code_of(error) != "NotImplemented":
                raise
            honoured = False
        self.delete(probe)
        if not honoured:
            raise NetbillError(
                f"{self.url}: this server does not honour conditional writes (If-None-Match), so two jobs could "
                "overwrite each other's commits. Nothing was committed; upgrade the server, or use another"
            )


def _put_if_absent(target: S3Object, data: bytes) -> bool:
    writer = uuid.uuid4().hex
    for attempt in range(_CONFLICT_ATTEMPTS):
        try:
            target.call("put_object", Body=data, IfNoneMatch="*", Metadata={"writer": writer})
        except ClientError as error:
            status = error.response["ResponseMetadata"]["HTTPStatusCode"]
            if status == 412:
                return target.written_by(writer)
            if status != 409:
                raise
            time.sleep(random.uniform(0, 0.05 * 2**attempt))  # a rival's write is in flight, and may yet fail
        else:
            return True
    raise NetbillError(f"{target.url}: S3 kept reporting a conflicting write; run it again")
