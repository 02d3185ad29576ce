"""Sets Airflow's passwords, makes the bucket, and puts a month of an invented network in a new store's inbox."""

import json
import os
import tempfile
from pathlib import Path

import boto3
from botocore.config import Config

from netbill.model.periods import Month
from netbill.network.stores import open_store
from netbill.storage.folder import open_folder
from netbill.storage.store import Store
from netbill.synthetic import generate
from netbill.upkeep.settings import change_settings


def set_passwords() -> None:
    file = Path(os.environ["AIRFLOW_HOME"], "simple_auth_manager_passwords.json.generated")
    file.touch(mode=0o600)
    file.write_text(json.dumps({user: os.environ[f"{user.upper()}_PASSWORD"] for user in ("admin", "approver")}))


def make_bucket(url: str) -> None:
    s3 = boto3.client("s3", config=Config(retries={"mode": "standard", "max_attempts": 12}))  # it may be starting
    bucket = url.split("/")[2]
    if bucket not in {found["Name"] for found in s3.list_buckets()["Buckets"]}:
        s3.create_bucket(Bucket=bucket)


def fill_inbox(store: str) -> None:
    network, month = os.environ["NETBILL_NETWORK"], Month.parse(os.environ["NETBILL_MONTH"])
    with tempfile.TemporaryDirectory() as scratch:
        generate(scratch, network, int(os.environ["DEMO_SITES"]), month)
        inbox = open_folder(os.environ["NETBILL_INBOX"])
        for file in open_folder(scratch).list():
            inbox.write(f"demo/{file.name}", Path(scratch, file.name).read_bytes())
    invented = {"distributor_name": "Example Networks Pty Ltd", "distributor_abn": "84000000100"}
    change_settings(open_store(store, network=network), invented)


if __name__ == "__main__":
    set_passwords()
    make_bucket(store := os.environ["NETBILL_STORE"])
    if not Store(store).snapshot().commits:
        fill_inbox(store)
