"""Small stores, written without the pipeline."""

import hashlib
import os
import time
import uuid

from netbill.model.sites import site_keys
from netbill.model.tables.files import RECEIVED
from netbill.model.tables.standing import SITES
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Store


def never(commit):
    return False


def new_store(url):
    store = Store(url, "tester")
    store.commit(store.snapshot(), "specs", facts={"network": "evoenergy"}, conflicts=never)
    return store


def commit(store, parts=(), step="load", **options):
    return store.commit(store.snapshot(), step, parts, conflicts=never, **options)


def nmis(count):
    return [f"7001{n:06}" for n in range(count)]


def site_parts(folder, names=("7001000000",), retailer="ONE", month=None):
    rows = SITES.build({"site": site_keys(names), "nmi": list(names), "retailer": retailer})
    return write_part(folder, SITES, rows, month)


def received_part(folder, data):
    path = f"{RECEIVED}/{uuid.uuid4().hex}-day.csv"
    folder.write(path, data)
    return Part(RECEIVED, path, hashlib.sha256(data).hexdigest(), 0, len(data))


def flip_byte(path, at=None):
    data = bytearray(path.read_bytes())
    data[len(data) // 2 if at is None else at] ^= 1
    path.write_bytes(data)


def age(folder, seconds):
    """Makes every file under a local folder that much older."""
    for path in folder.rglob("*"):
        os.utime(path, (time.time(), path.stat().st_mtime - seconds))
