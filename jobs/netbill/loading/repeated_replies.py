"""Knows a remittance or dispute file that the store has counted already."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import groupby

import pyarrow as pa

from netbill.ingest import limits
from netbill.ingest.containers import Member, members
from netbill.ingest.limits import UnreadableError
from netbill.loading.files import KEPT
from netbill.loading.pieces import Kept
from netbill.model.errors import InputError
from netbill.model.intake import Document
from netbill.model.progress import log
from netbill.model.tables.files import FILES
from netbill.model.tables.receivables import REPLIES
from netbill.receivables.replies.identity import Identity
from netbill.receivables.replies.reader import UndatedError, read_reply
from netbill.storage.parts import Part, read_part, read_parts, write_part
from netbill.storage.store import Snapshot


class SeenReplies:
    """The log lists the digests in each part of REPLIES, so only a part that has the one sought is opened."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._folder = snapshot.folder
        self._stored: dict[str, list[Part]] = defaultdict(list)
        self._new: dict[str, list[dict[str, str]]] = defaultdict(list)
        parts = snapshot.parts(REPLIES)
        for part in parts:
            for digest in part.keys or ():
                self._stored[digest].append(part)
        if parts and parts[-1].keys is None:  # written before files were known by their records
            for row in _identified(snapshot, [part for part in parts if part.keys is None]):
                self._new[row["digest"]].append(row)

    def source_of(self, identity: Identity) -> str | None:
        """The name of the earlier file, if there is one."""
        stored = read_parts(self._folder, REPLIES, self._stored.get(identity.digest, ())).to_pylist()
        for row in (*stored, *self._new.get(identity.digest, ())):
            if identity.matches(Identity(*(row[field.name] for field in fields(Identity)))):
                return str(row["source"])
        return None

    def add(self, document: Document, kind: str, retailer: str, identity: Identity) -> None:
        file = {"sha256": identity_of_bytes(document).digest, "kind": kind, "retailer": retailer}
        self._new[identity.digest].append(file | {"source": document.name} | vars(identity))

    def write(self) -> list[Part]:
        rows = pa.Table.from_pylist([row for rows in self._new.values() for row in rows], REPLIES.schema)
        return [replace(part, keys=tuple(self._new)) for part in write_part(self._folder, REPLIES, rows)]


def identity_of_bytes(document: Document) -> Identity:
    """All that is known of a counted file which can no longer be read."""
    return Identity(hashlib.sha256(document.data).hexdigest())


def _identified(snapshot: Snapshot, parts: list[Part]) -> Iterator[dict[str, str]]:
    """These parts' rows, each with the identity of its kept copy."""
    for part in parts:
        rows = read_part(snapshot.folder, part).to_pylist()
        record = read_parts(snapshot.folder, FILES, snapshot.commits[part.commit - 1].parts(FILES.name))
        sources = {row["source"] for row in rows}
        files = (file for file in record.to_pylist() if file["source"] in sources)
        copies = groupby(Kept(*(file[name] for name in KEPT)) for file in files)
        found = dict(pair for kept, _ in copies for pair in _identities(snapshot, kept, sources))
        for row in rows:
            yield row | vars(found.get(row["source"], Identity(row["sha256"])))


def _identities(snapshot: Snapshot, kept: Kept, sources: set[str]) -> Iterator[tuple[str, Identity]]:
    if not kept.is_intact(snapshot.folder):
        log.warning("%s: the store's copy is missing or has changed, so only its exact bytes will be known", kept.name)
        return
    with kept.open(snapshot.folder) as file:
        for member in members(kept.name, file, kept.size):
            if isinstance(member, Member) and member.name in sources:
                try:
                    yield (
                        member.name,
                        read_reply(Document(member.name, member.read_all(limits.DOCUMENT_BYTES))).identity,
                    )
                except UndatedError as error:
                    yield member.name, error.identity
                except (InputError, UnreadableError):
                    continue  # and so is any copy of it refused
