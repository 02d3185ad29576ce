"""Takes in what a load holds besides meter data: opening balances, retailers' replies and standing data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from netbill.ingest import limits
from netbill.ingest.containers import FileMember
from netbill.ingest.limits import UnreadableError
from netbill.ingest.meter.dialect import dialect_of
from netbill.loading.files import UNKNOWN, Receipt
from netbill.loading.opening import take_opening_balances
from netbill.loading.pieces import Kept
from netbill.loading.replies import take_remittances
from netbill.loading.standing import take_standing
from netbill.model.errors import Fault
from netbill.model.facts import Step
from netbill.model.text import Document
from netbill.storage.folder import Folder
from netbill.storage.parts import Part
from netbill.storage.store import Snapshot


@dataclass
class Taken:
    """What the files hold besides meter data."""

    parts: list[Part] = field(default_factory=list)
    receipts: list[Receipt] = field(default_factory=list)
    owners: dict[str, str] = field(default_factory=dict)  # the received file that each document is in


def take_documents(snapshot: Snapshot, files: Sequence[Kept], answered: frozenset[str] = frozenset()) -> Taken:
    """Write what these files hold besides meter data and the `answered` members.

    Whatever is of no other kind is read as standing data.
    """
    taken, documents = Taken(), []
    for kept in files:
        for found in _documents(snapshot.folder, kept, answered):
            taken.owners[found.name] = kept.name
            if isinstance(found, Receipt):
                taken.receipts.append(found)
            else:
                documents.append(found)
    for take in take_opening_balances, take_remittances, take_standing:
        # A remittance may pay opening balances that came in the same load.
        pending = take is take_remittances and taken.parts
        parts, receipts = take(snapshot.as_if(Step.LOAD, "", taken.parts) if pending else snapshot, documents)
        taken.parts += parts
        taken.receipts += receipts
        done = {receipt.name for receipt in receipts}
        documents = [document for document in documents if document.name not in done]
    return taken


def _documents(folder: Folder, kept: Kept, answered: frozenset[str]) -> Iterator[Document | Receipt]:
    spent = 0
    for member in kept.members(folder):
        if not isinstance(member, FileMember) or member.name in answered or dialect_of(member.head):
            continue
        try:
            if member.is_blank:
                raise UnreadableError("empty file", 1)
            data = member.read_all(limits.DOCUMENT_BYTES, spent)
        except UnreadableError as error:
            yield Receipt(member.name, UNKNOWN, faults=(Fault(member.name, error.line, str(error)),))
        else:
            spent += len(data)
            yield Document(member.name, data)
