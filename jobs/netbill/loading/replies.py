"""Takes in remittance and dispute files, and counts each only once, however often it is sent."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from itertools import groupby

import pyarrow as pa

from netbill.ingest import limits
from netbill.ingest.containers import FileMember
from netbill.ingest.limits import UnreadableError
from netbill.loading.files import Receipt
from netbill.loading.pieces import Kept
from netbill.model.errors import Fault, InputError
from netbill.model.progress import log
from netbill.model.tables.files import FILES
from netbill.model.tables.receivables import REPLIES
from netbill.model.text import Document
from netbill.receivables.replies.booking import Bookkeeper
from netbill.receivables.replies.identity import Identity
from netbill.receivables.replies.reader import Reply, UndatedError, read_reply, reply_kind
from netbill.storage.parts import Part, read_part, read_parts, write_part
from netbill.storage.store import Snapshot


def take_remittances(snapshot: Snapshot, documents: Sequence[Document]) -> tuple[list[Part], list[Receipt]]:
    """Return the parts to commit, and a receipt for each document that is a remittance or a dispute file."""
    recognised = [(document, kind) for document in documents if (kind := reply_kind(document))]
    if not recognised:
        return [], []
    bookkeeper = Bookkeeper(snapshot)
    seen = _SeenReplies(snapshot)
    receipts = []
    for document, kind in recognised:
        try:
            reply = seen.read_if_new(document)
            if isinstance(reply, str):
                again = Fault(document.name, None, f"the same {kind} as {reply}, so it is not counted again")
                receipts.append(Receipt(document.name, kind, warnings=(again,)))
                continue
            retailer = bookkeeper.add(reply, document.name)
        except InputError as error:
            receipts.append(Receipt(document.name, kind, faults=error.faults))
            continue
        seen.add(document, kind, retailer, reply.identity)
        receipts.append(Receipt(document.name, kind, reply.records.num_rows, warnings=reply.warnings))
    parts = seen.write() + bookkeeper.write()
    by_file = defaultdict(list)
    for warning in bookkeeper.warnings:
        by_file[warning.file].append(warning)
    return parts, [replace(receipt, warnings=(*receipt.warnings, *by_file[receipt.name])) for receipt in receipts]


class _SeenReplies:
    """The files counted so far. The log lists each part's digests, so only a part with the one sought is opened."""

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

    def read_if_new(self, document: Document) -> Reply | str:
        """Return the reply, or the name under which it was counted before. Raise InputError if new and faulty."""
        # A counted file that can no longer be read is known only by its bytes.
        if earlier := self._source_of(Identity(hashlib.sha256(document.data).hexdigest())):
            return earlier
        try:
            reply = read_reply(document)
        except UndatedError as error:
            if earlier := self._source_of(error.identity):
                return earlier
            raise
        return self._source_of(reply.identity) or reply

    def _source_of(self, identity: Identity) -> str | None:
        stored = read_parts(self._folder, REPLIES, self._stored.get(identity.digest, ())).to_pylist()
        for row in (*stored, *self._new.get(identity.digest, ())):
            if identity.matches(Identity(*(row[field.name] for field in fields(Identity)))):
                return str(row["source"])
        return None

    def add(self, document: Document, kind: str, retailer: str, identity: Identity) -> None:
        file = {"sha256": hashlib.sha256(document.data).hexdigest(), "kind": kind, "retailer": retailer}
        self._new[identity.digest].append(file | {"source": document.name} | vars(identity))

    def write(self) -> list[Part]:
        rows = pa.Table.from_pylist([row for rows in self._new.values() for row in rows], REPLIES.schema)
        return [replace(part, keys=tuple(self._new)) for part in write_part(self._folder, REPLIES, rows)]


def _identified(snapshot: Snapshot, parts: list[Part]) -> Iterator[dict[str, str]]:
    """Yield these parts' rows, each with the identity of its kept copy."""
    for part in parts:
        rows = read_part(snapshot.folder, part).to_pylist()
        record = read_parts(snapshot.folder, FILES, snapshot.commits[part.commit - 1].parts(FILES.name))
        sources = {row["source"] for row in rows}
        copies = groupby(Kept.of(file) for file in record.to_pylist() if file["source"] in sources)
        found = dict(pair for kept, _ in copies for pair in _identities(snapshot, kept, sources))
        for row in rows:
            yield row | vars(found.get(row["source"], Identity(row["sha256"])))


def _identities(snapshot: Snapshot, kept: Kept, sources: set[str]) -> Iterator[tuple[str, Identity]]:
    if not kept.is_intact(snapshot.folder):
        log.warning("%s: the store's copy is missing or has changed, so only its exact bytes will be known", kept.name)
        return
    for member in kept.members(snapshot.folder):
        if isinstance(member, FileMember) and member.name in sources:
            try:
                document = Document(member.name, member.read_all(limits.DOCUMENT_BYTES))
                yield member.name, read_reply(document).identity
            except UndatedError as error:
                yield member.name, error.identity
            except (InputError, UnreadableError):
                continue  # any copy of it is refused too
