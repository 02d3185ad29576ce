"""Requests to S3: one client for each process, and errors that say what to check."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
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
