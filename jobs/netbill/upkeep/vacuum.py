"""Removes the files that killed or beaten jobs left behind. No commit refers to them, so no step can see them."""

import re
from dataclasses import dataclass

from netbill.model.errors import NetbillError
from netbill.model.tables.files import RECEIVED
from netbill.network.stores import no_store
from netbill.storage.folder import UNFINISHED, Folder, ListedFile
from netbill.storage.indexing import INDEX
from netbill.storage.leases import LAPSE, Lease
from netbill.storage.log import audit_log
from netbill.storage.store import Store
from netbill.upkeep.reclaim import kept_parts

# The outbox and the reports are never listed, and a file that netbill did not name is never taken for its own.
_DATA = ("data", RECEIVED)
_FOLDERS = (*_DATA, "log", INDEX, "leases")
_UNIQUE = "[0-9a-f]{32}"
_OURS = re.compile(rf"data/.+/{_UNIQUE}\.parquet|{RECEIVED}/{_UNIQUE}[.-][^/]*|.+/{re.escape(UNFINISHED)}{_UNIQUE}")


@dataclass(frozen=True)
class Vacuumed:
    files: list[ListedFile]  # removed, or in a dry run to be removed
    running: int = 0  # jobs that are writing; while there are any, nothing is removed

    @property
    def size(self) -> int:
        return sum(file.size for file in self.files)


def vacuum(store: Store, *, dry_run: bool = False) -> Vacuumed:
    """Remove the leftovers, unless a job is writing. A job that starts meanwhile waits for this to finish."""
    folder = store.folder
    if not store.snapshot().commits:
        raise no_store(folder)
    lease = Lease(folder, "vacuum")
    try:
        now, others = lease.look()
        if running := sum(other.purpose == "write" and other.is_live(now) for other in others):
            return Vacuumed([], running)
        # A job that commits no files takes no lease, so an unfinished entry or lease may be one in the making.
        leftovers = [f for f in _leftovers(folder) if f.name.startswith(_DATA) or now - f.modified > LAPSE]
        if not dry_run:
            dead = [other.name for other in others if not other.is_live(now)]
            _remove(folder, lease, [*(file.name for file in leftovers), *dead])
        return Vacuumed(leftovers)
    finally:
        lease.release()


def _leftovers(folder: Folder) -> list[ListedFile]:
    listed = [file for name in _FOLDERS for file in folder.list(name) if _OURS.fullmatch(file.name)]
    commits, faults = audit_log(folder)
    if faults:  # the files of a lost commit would look like leftovers
        raise NetbillError("\n".join([*faults, "Nothing was removed, because the log must be whole first"]))
    referred = {part.path for part in kept_parts(commits)}
    return [file for file in listed if file.name not in referred]


def _remove(folder: Folder, lease: Lease, names: list[str]) -> None:
    def remove(name: str) -> None:
        if not lease.unbroken:
            raise NetbillError(f"{folder.url}: this vacuum stalled, so a job may have started; run it again")
        folder.delete(name)

    folder.each(remove, names)
