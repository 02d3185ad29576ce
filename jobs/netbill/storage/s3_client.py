"""Requests to S3: a client for each process, errors that say what to check, and one object read or written as a file.

boto3's managed transfers cannot seek in an object, nor take bytes as they are made.
"""

import io
import os
import threading
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from errno import ENOENT
from functools import lru_cache
from typing import Any

import boto3
import botocore.session
from botocore import exceptions
from botocore.config import Config

from netbill.model.errors import NetbillError, TransientError

CONNECTIONS = 16
_ATTEMPTS = 8
_MAKING = threading.Lock()
_MISSING = ("NoSuchKey", "404")
_KEYS = "check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE"
_ADVICE = {
    ("NoSuchBucket",): "create the bucket, or check its name and AWS_ENDPOINT_URL",
    ("InvalidAccessKeyId", "SignatureDoesNotMatch", "ExpiredToken", "InvalidToken"): _KEYS,
    ("AccessDenied", "403"): f"{_KEYS}; a store needs s3:ListBucket, GetObject, PutObject and DeleteObject",
    ("SlowDown", "ServiceUnavailable", "503", "429"): "the server stayed busy; run it again, or raise AWS_MAX_ATTEMPTS",
    ("PreconditionFailed", "412"): "it was replaced while it was being read; run it again",
}
PART_SIZE = 16 << 20  # S3 takes 10,000 parts, so an object may reach 160 GB
_TAIL = 256 << 10  # holds most Parquet footers, and the whole of a small file
_READ_AHEAD = 1 << 20
_GAP = 256 << 10  # fetching this much for nothing is quicker than another request
_LONGEST_SPAN = 32 << 20
_BODY_ATTEMPTS = 4
_CUT_SHORT = (exceptions.ResponseStreamingError, exceptions.IncompleteReadError, exceptions.ReadTimeoutError)


def client() -> Any:
    """Return the client for this process and its AWS settings. A forked worker must not share connections."""
    settings = tuple((name, os.environ[name]) for name in os.environ if name.startswith("AWS_"))
    with _MAKING:
        return _client(os.getpid(), settings)


@lru_cache(maxsize=4)
def _client(pid: int, settings: tuple[tuple[str, str], ...]) -> Any:
    session = botocore.session.get_session()
    chosen = "AWS_RETRY_MODE" in os.environ or "retry_mode" in session.get_scoped_config()
    retries = {
        "mode": session.get_config_variable("retry_mode") if chosen else "standard",
        "total_max_attempts": session.get_config_variable("max_attempts") or _ATTEMPTS,
    }
    config = Config(retries=retries, max_pool_connections=CONNECTIONS)
    try:
        return boto3.Session(botocore_session=session).client("s3", config=config)
    except ValueError as error:
        raise NetbillError(f"the S3 settings are not valid: {error}") from error


def code_of(error: exceptions.ClientError) -> str:
    return str(error.response.get("Error", {}).get("Code", ""))


@contextmanager
def explained(url: str) -> Iterator[None]:
    """Turn boto3's errors into FileNotFoundError for a missing key, and NetbillError for the rest."""
    try:
        yield
    except exceptions.ClientError as error:
        code = code_of(error)
        if code in _MISSING:
            raise FileNotFoundError(ENOENT, "No such object", url) from None
        message = error.response.get("Error", {}).get("Message") or "no reason given"
        advice = next((f"; {text}" for codes, text in _ADVICE.items() if code in codes), "")
        status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0)
        kind = TransientError if status >= 500 or status in (412, 429) else NetbillError
        raise kind(f"{url}: S3 answered {code} ({message.rstrip('.')}){advice}") from error
    except (exceptions.NoCredentialsError, exceptions.PartialCredentialsError) as error:
        raise NetbillError(f"{url}: no S3 credentials were found; {_KEYS}") from error
    except (exceptions.ConnectionError, exceptions.HTTPClientError) as error:
        raise TransientError(f"{url}: cannot reach S3; check the network and AWS_ENDPOINT_URL ({error})") from error
    except exceptions.BotoCoreError as error:
        raise NetbillError(f"{url}: {' '.join(str(error).split())}") from error


@dataclass(frozen=True)
class S3Object:
    bucket: str
    key: str

    @property
    def url(self) -> str:
        return f"s3://{self.bucket}/{self.key}"

    def call(self, operation: str, **arguments: object) -> Any:
        return getattr(client(), operation)(Bucket=self.bucket, Key=self.key, **arguments)

    def get(self, **arguments: str) -> tuple[bytes, Any]:
        """Return the bytes and the response. Tries again if the body stops half way, which boto3 does not."""
        for _ in range(_BODY_ATTEMPTS - 1):
            with suppress(*_CUT_SHORT):
                return self._get(arguments)
        return self._get(arguments)

    def _get(self, arguments: dict[str, str]) -> tuple[bytes, Any]:
        response = self.call("get_object", **arguments)
        return response["Body"].read(), response

    def written_by(self, writer: str) -> bool:
        """Return whether this writer made the object, as when its request succeeded but the answer was lost."""
        metadata = self.call("head_object").get("Metadata", {})
        return any(name.lower() == "writer" and value == writer for name, value in metadata.items())


class RangeReader(io.RawIOBase):
    """Reads an object. Given `spans`, the ranges that will be read, it fetches neighbours in one request."""

    def __init__(self, source: S3Object, size: int | None = None, spans: Iterable[tuple[int, int]] = ()) -> None:
        self._source = source
        self._spans = _merged(spans)
        self._position = self._start = 0
        self._block = b""
        self._version: dict[str, str] = {}
        self._size = self._fetch_tail() if size is None else size

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def read(self, size: int | None = -1) -> bytes:
        start = self._position
        end = self._size if size is None or size < 0 else min(start + size, self._size)
        if end <= start:
            return b""
        if start < self._start or end > self._start + len(self._block):
            unplanned = (start, min(max(end, start + _READ_AHEAD), self._size))
            self._fetch(*next((span for span in self._spans if span[0] <= start and end <= span[1]), unplanned))
        self._position = end
        return self._block[start - self._start : end - self._start]

    def _fetch(self, start: int, end: int) -> None:
        with explained(self._source.url):
            block, response = self._source.get(Range=f"bytes={start}-{end - 1}", **self._version)
        if "ContentRange" not in response:  # a server may answer a range with the whole object
            block = block[start:end]
        if len(block) != end - start:
            raise NetbillError(f"{self._source.url}: it is shorter than it was; try `netbill verify`")
        self._start = start
        self._block = block

    def _fetch_tail(self) -> int:
        """Fetch the end of the object, and return its size."""
        with explained(self._source.url):
            try:
                self._block, response = self._source.get(Range=f"bytes=-{_TAIL}")
            except exceptions.ClientError as error:
                if code_of(error) != "InvalidRange":
                    raise
                self._block, response = self._source.get()  # an empty object has no range
        size = int(response["ContentRange"].rpartition("/")[2]) if "ContentRange" in response else len(self._block)
        self._start = size - len(self._block)
        self._version = {"IfMatch": response["ETag"]}  # never join pieces of two versions of a file in an inbox
        return size


def _merged(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if merged and start - merged[-1][1] <= _GAP and end - merged[-1][0] <= _LONGEST_SPAN:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


class PartWriter(io.RawIOBase):
    """Writes an object, holding one part in memory. It appears at `finish`; a small one takes a single request."""

    def __init__(self, target: S3Object) -> None:
        self._target = target
        self._writer = uuid.uuid4().hex
        self._pending = bytearray()
        self._upload: str | None = None
        self._parts: list[dict[str, object]] = []

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return len(self._parts) * PART_SIZE + len(self._pending)

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        while len(rest) > (room := PART_SIZE - len(self._pending)):
            self._pending += rest[:room]
            rest = rest[room:]
            self._send_part()
        self._pending += rest
        return size

    def finish(self) -> None:
        with explained(self._target.url):
            if self._upload is None:
                self._target.call("put_object", Body=bytes(self._pending))
                return
            self._send_part()
            try:
                self._target.call(
                    "complete_multipart_upload", UploadId=self._upload, MultipartUpload={"Parts": self._parts}
                )
            except exceptions.ClientError as error:
                if code_of(error) != "NoSuchUpload" or not self._target.written_by(self._writer):
                    raise

    def abort(self) -> None:
        """Discard the upload. Never raises: the error that stopped the upload is the one to report."""
        if self._upload is not None:
            with suppress(exceptions.ClientError, exceptions.BotoCoreError):
                self._target.call("abort_multipart_upload", UploadId=self._upload)

    def _send_part(self) -> None:
        number = len(self._parts) + 1
        with explained(self._target.url):
            if self._upload is None:
                started = self._target.call("create_multipart_upload", Metadata={"writer": self._writer})
                self._upload = started["UploadId"]
            sent = self._target.call("upload_part", UploadId=self._upload, PartNumber=number, Body=bytes(self._pending))
        self._parts.append({"PartNumber": number, "ETag": sent["ETag"]})
        self._pending.clear()
