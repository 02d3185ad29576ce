"""The record of received files: writing it, listing it, and getting a file back."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.loading.pieces import KEPT, Kept
from netbill.model.arrays import Bools, bools, encode, ints, max_by, whole
from netbill.model.errors import Fault, NetbillError
from netbill.model.facts import DismissFacts
from netbill.model.periods import MARKET_TIME
from netbill.model.tables.files import FILES, LoadOutcome
from netbill.storage.store import Snapshot

UNKNOWN = "unknown"


@dataclass(frozen=True)
class Receipt:
    """What became of a file, or of a member of an archive. Only meter data and aseXML can be partly loaded."""

    name: str
    kind: str  # such as `sites` or `remittance`; UNKNOWN when nothing recognised it
    rows: int = 0
    faults: tuple[Fault, ...] = ()
    warnings: tuple[Fault, ...] = ()

    @property
    def outcome(self) -> LoadOutcome:
        if not self.faults:
            return LoadOutcome.LOADED
        return LoadOutcome.PARTLY_LOADED if self.rows else LoadOutcome.SET_ASIDE


def file_rows(receipts: Sequence[tuple[Kept, Receipt]], corrects: Mapping[str, Sequence[str]]) -> pa.Table:
    now = datetime.now(MARKET_TIME).replace(tzinfo=None)
    rows = [
        dict(zip(KEPT, vars(kept).values(), strict=True))
        | {"received": now, "source": receipt.name, "kind": receipt.kind, "outcome": receipt.outcome}
        | {"rows": receipt.rows, "faults": _lines(receipt.faults), "warnings": _lines(receipt.warnings)}
        | {"corrects": _lines(corrects.get(kept.name, ()))}
        for kept, receipt in receipts
    ]
    return pa.Table.from_pylist(rows, FILES.schema)


def _lines(items: Sequence[object]) -> str:
    return "\n".join(map(str, items))


def received_files(snapshot: Snapshot, *, set_aside: bool = False) -> pa.Table:
    """Return FILES oldest first, with `replaced` (read again or corrected since) and `dismissed` (the reason)."""
    rows = FILES.build(snapshot.read(FILES))
    corrected = pc.list_flatten(pc.split_pattern(rows["corrects"], "\n"))
    replaced = _loaded_since(rows, "sha256") | bools(pc.is_in(rows["sha256"], whole(corrected)))
    replaced |= _loaded_since(rows, "file", among=bools(rows["corrects"].is_null()))
    reasons = {facts["sha256"]: facts["reason"] for facts in snapshot.facts(DismissFacts)}
    dismissal = pc.index_in(rows["sha256"], pa.array(list(reasons), pa.string()))
    rows = rows.append_column("replaced", pa.array(replaced))
    rows = rows.append_column("dismissed", pa.array(list(reasons.values()), pa.string()).take(dismissal).fill_null(""))
    listed = (pc.field("outcome") != LoadOutcome.LOADED) & ~pc.field("replaced") & (pc.field("dismissed") == "")
    return rows.filter(listed) if set_aside else rows


def refusals(snapshot: Snapshot) -> dict[str, str]:
    """Return, by hash, the first fault of each file that had one when it was last read."""
    rows = snapshot.read(FILES, columns=["received", "sha256", "faults"])
    faulty = rows.filter(~_loaded_since(rows, "sha256")).filter(pc.field("faults") != "")
    return {row["sha256"]: row["faults"].partition("\n")[0] for row in faulty.to_pylist()}


def _loaded_since(rows: pa.Table, column: str, among: Bools | bool = True) -> Bools:
    received = ints(rows["received"])
    index, distinct = encode(rows[column])
    return received < max_by(index, np.where(among, received, 0), len(distinct))[index]


def copy_out(snapshot: Snapshot, wanted: str, target: BinaryIO) -> None:
    """Write a kept file as it came. `wanted` is the start of its hash, or its name for the latest of that name."""
    rows = snapshot.read(FILES, columns=KEPT)
    named = rows.filter(pc.equal(rows["file"], wanted))
    matches = named[-1:] if named.num_rows else rows.filter(pc.starts_with(rows["sha256"], wanted.lower()))
    found = len(pc.unique(matches["sha256"]))
    if found != 1:
        raise NetbillError(f"{wanted!r} matches {found:,} received files; give a name or hash from `netbill files`")
    kept = Kept.of(matches[-1:].to_pylist()[0])
    if not kept.is_intact(snapshot.folder):
        place = snapshot.folder.locate(kept.path)
        raise NetbillError(f"{place}: the copy of {kept.name} is missing or has changed; restore it from a backup")
    with kept.open(snapshot.folder) as file:
        shutil.copyfileobj(file, target)
