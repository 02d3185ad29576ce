"""Takes a refused file off the list: when a load corrects it, or when someone dismisses it."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest import limits
from netbill.ingest.containers import FileMember, members
from netbill.ingest.corrections import COMPARED, SEARCHED, Opening
from netbill.ingest.limits import UnreadableError
from netbill.loading.files import received_files
from netbill.loading.pieces import Kept
from netbill.model.errors import InputError, NetbillError
from netbill.model.facts import DismissFacts, Step
from netbill.storage.folder import Folder
from netbill.storage.store import Snapshot, Store

_MOST_MEMBERS = 100  # searched in a later archive whose members have other names


def corrected(snapshot: Snapshot, received: Sequence[Kept]) -> dict[str, list[str]]:
    """Return, for each received file's name, the hashes of the refused files of that name that it corrects."""
    if not received:
        return {}
    by_name = {kept.name: kept for kept in received}
    listed = received_files(snapshot, set_aside=True)
    faults: dict[Kept, dict[str, str]] = defaultdict(dict)
    for row in listed.filter(pc.is_in(listed["file"], pa.array(list(by_name), pa.string()))).to_pylist():
        faults[Kept.of(row)][row["source"]] = row["faults"]
    found = defaultdict(list)
    for refused, by_source in faults.items():
        later = by_name[refused.name]
        if later.sha256 == refused.sha256:
            continue
        with suppress(OSError):  # a lost copy proves nothing, so it stays listed
            if _completes(snapshot.folder, refused, later) or _repeats(snapshot.folder, refused, by_source, later):
                found[later.name].append(refused.sha256)
    return found


def _completes(folder: Folder, refused: Kept, later: Kept) -> bool:
    """Return whether the refused file was the later one, cut short."""
    if not 0 < refused.size < later.size:
        return False
    digest = hashlib.sha256()
    with later.open(folder) as file:
        for start in range(0, refused.size, limits.MB):
            digest.update(file.read(min(limits.MB, refused.size - start)))
    return digest.hexdigest() == refused.sha256


def _repeats(folder: Folder, refused: Kept, faults: dict[str, str], later: Kept) -> bool:
    before = _openings(folder, refused, faults, COMPARED)
    if len(before) < len(faults):
        return False
    after = _openings(folder, later, faults, SEARCHED, others=_MOST_MEMBERS).values()
    for source, opening in before.items():
        lines = re.findall(rf"^{re.escape(source)}(?:\[.*?\])?:(\d+): ", faults[source], re.MULTILINE)
        if not any(opening.is_repeated_in(other, list(map(int, lines))) for other in after):
            return False
    return True


def _openings(folder: Folder, kept: Kept, sources: Collection[str], most: int, others: int = 0) -> dict[str, Opening]:
    """Return the openings of these members of a file, and of its first few `others`, where they can be read."""
    found = {}
    with kept.open(folder) as file:
        for n, member in enumerate(members(kept.name, file, kept.size)):
            if isinstance(member, FileMember) and (member.name in sources or n < others):
                with suppress(InputError, UnreadableError):
                    found[member.name] = Opening.of(member, most)
    return found


def dismiss(store: Store, wanted: str, reason: str) -> str:
    """Stop listing one refused file, given its name or the start of its hash. Return its name."""
    if not reason.strip():
        raise NetbillError("give a reason")
    snapshot = store.snapshot()
    rows = received_files(snapshot, set_aside=True).to_pylist()
    named = [row for row in rows if wanted in (row["file"], row["source"])]
    found = {row["sha256"]: row["file"] for row in named or rows if named or row["sha256"].startswith(wanted.lower())}
    if len(found) != 1 or not wanted:
        raise NetbillError(f"{wanted!r} matches {len(found):,} files; give a hash from `netbill files --set-aside`")
    ((sha256, name),) = found.items()
    facts = DismissFacts(sha256=sha256, file=name, reason=reason.strip())
    store.commit(snapshot, Step.DISMISS, facts=facts, conflicts=lambda _: False)
    return str(name)
