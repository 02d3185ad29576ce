"""A real S3 server on loopback: SeaweedFS where it is installed, else moto. And a proxy that makes it misbehave."""

import http.client
import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
import uuid
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import boto3
import pytest
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

HOST = "127.0.0.1"
BUCKET = "netbill-tests"
KEY, SECRET = "testing", "not-a-secret"
TOOLS = Path(__file__).resolve().parents[2] / ".tools" / "bin"


@dataclass(frozen=True)
class S3Server:
    kind: str
    port: int

    @property
    def environment(self):
        """What a process needs to reach this server and no other. Give it to workers and subprocesses."""
        return {
            "AWS_ENDPOINT_URL": f"http://{HOST}:{self.port}",
            "AWS_ACCESS_KEY_ID": KEY,
            "AWS_SECRET_ACCESS_KEY": SECRET,
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "no_proxy": HOST,
        }

    def new_url(self):
        return f"s3://{BUCKET}/{uuid.uuid4().hex}"

    def client(self):
        config = Config(retries={"total_max_attempts": 1}, proxies={})
        keys = {"aws_access_key_id": KEY, "aws_secret_access_key": SECRET}
        return boto3.Session(**keys).client("s3", "us-east-1", endpoint_url=f"http://{HOST}:{self.port}", config=config)


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server((HOST, 0))).getsockname()[1] for _ in range(count)]


def _seaweed_command(weed, folder, port, others):
    identity = {"name": "tests", "credentials": [{"accessKey": KEY, "secretKey": SECRET}], "actions": ["Admin"]}
    (folder / "s3.json").write_text(json.dumps({"identities": [identity]}))
    names = ["s3.port.grpc", *(f"{s}.port{grpc}" for s in ("master", "volume", "filer") for grpc in ("", ".grpc"))]
    options = {
        "dir": folder,
        "ip": HOST,
        "ip.bind": HOST,
        "s3.port": port,
        "s3.port.iceberg": 0,
        "s3.config": folder / "s3.json",
        "master.telemetry": "false",
        "master.volumeSizeLimitMB": 1024,
        "volume.max": 32,
        "volume.minFreeSpace": "100MiB",
        "volume.preStopSeconds": 0,
        **dict(zip(names, others, strict=True)),
    }
    return [weed, "server", "-s3", *(f"-{name}={value}" for name, value in options.items()), "-master.peers=none"]


@contextmanager
def running_server(folder):
    port, *others = free_ports(8)
    weed = shutil.which("weed") or shutil.which("weed", path=TOOLS)
    moto = [sys.executable, "-m", "moto.server", "-H", HOST, "-p", str(port)]
    command = _seaweed_command(weed, folder, port, others) if weed else moto
    server = S3Server("seaweedfs" if weed else "moto", port)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")}
    environment["AWS_EC2_METADATA_DISABLED"] = "true"
    with (folder / "server.log").open("wb") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, cwd=folder, env=environment)
    try:
        _wait_until_writable(server, process, folder / "server.log")
        yield server
    finally:
        process.kill()
        process.wait()
        for used in (port, *others) if weed else ():
            for left in Path("/tmp").glob(f"seaweedfs-*-{used}.sock"):
                left.unlink()


def _wait_until_writable(server, process, log):
    client, deadline, made = server.client(), time.monotonic() + 120, False
    while process.poll() is None and time.monotonic() < deadline:
        try:
            made = made or client.create_bucket(Bucket=BUCKET)
            client.put_object(Bucket=BUCKET, Key="ready", Body=b"x" * 4096)
            return
        except (BotoCoreError, ClientError):
            time.sleep(0.2)
    raise RuntimeError(f"{server.kind} did not start:\n{log.read_text()[-3000:]}")


@pytest.fixture(scope="session")
def s3_server(tmp_path_factory, pytestconfig):
    """The one S3 server of this process."""
    assert not pytestconfig.getoption("quick"), "mark this test slow"
    with running_server(tmp_path_factory.mktemp("s3")) as server:
        yield server


@pytest.fixture
def s3_url(s3_server, monkeypatch):
    """An empty `s3://` prefix, with this process and its children pointed at the server."""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in s3_server.environment.items():
        monkeypatch.setenv(name, value)
    return s3_server.new_url()


@dataclass
class Answer:
    status: int
    body: bytes
    headers: dict = field(default_factory=dict)

    @classmethod
    def error(cls, status, code):
        return cls(status, f"<Error><Code>{code}</Code><Message>From the proxy</Message></Error>".encode())


@dataclass
class Request:
    method: str
    path: str
    headers: dict
    body: bytes
    port: int

    def forward(self):
        connection = http.client.HTTPConnection(HOST, self.port)
        try:
            connection.request(self.method, self.path, self.body, self.headers)
            response = connection.getresponse()
            headers = {name.title(): value for name, value in response.getheaders()}
            headers.pop("Transfer-Encoding", None)
            return Answer(response.status, response.read(), headers)
        finally:
            connection.close()


class _Relay(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, self.path, dict(self.headers), body, self.server.upstream)
        self.server.requests.append(request)
        answer = self.server.rule(request) or request.forward()
        self.send_response_only(answer.status)
        for name, value in {"Content-Length": len(answer.body), **answer.headers, "Connection": "close"}.items():
            self.send_header(name, value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(answer.body)

    do_GET = do_PUT = do_POST = do_HEAD = do_DELETE = relay

    def log_message(self, *_):
        pass


@pytest.fixture
def s3_proxy(s3_server, s3_url, monkeypatch):
    """Stands before the server. `requests` lists what it saw; `rule(request)` may answer instead of the server."""
    with ThreadingHTTPServer((HOST, 0), _Relay) as proxy:
        proxy.upstream, proxy.requests, proxy.rule = s3_server.port, [], lambda request: None
        threading.Thread(target=proxy.serve_forever, args=(0.02,), daemon=True).start()
        monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://{HOST}:{proxy.server_port}")
        yield proxy
        proxy.shutdown()
