"""Frees the files that nothing can read again: those of superseded drafts, and those that compaction replaced."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from netbill.model.facts import ReclaimFacts, Step
from netbill.model.tables.billing import PEAKS
from netbill.model.text import count
from netbill.network.stores import no_store
from netbill.storage.commits import Commit
from netbill.storage.leases import others_writing
from netbill.storage.parts import Part
from netbill.storage.store import Snapshot, Store, retrying
from netbill.upkeep.compact import COMPACTED
from netbill.upkeep.replaced import unread_parts
from netbill.upkeep.superseded import DRAFT_TABLES, superseded

GRACE = timedelta(hours=12)  # a command that only reads takes no lease, so replaced files outlast any that is running
_RECLAIMABLE = {table.name for table in (*DRAFT_TABLES, PEAKS, *COMPACTED)}


@dataclass(frozen=True)
class Reclaimed:
    """What was freed, or in a dry run what would be."""

    drafts: tuple[str, ...] = ()  # the hash of each draft that was given up
    of_drafts: tuple[Part, ...] = ()
    duplicates: tuple[Part, ...] = ()  # issued drafts' lines, which the ledger has
    peaks: tuple[Part, ...] = ()
    replaced: tuple[Part, ...] = ()
    unfinished: tuple[str, ...] = ()  # paths that an interrupted reclaim had given up, and not yet deleted
    dry_run: bool = False

    @property
    def parts(self) -> list[Part]:
        return [*self.of_drafts, *self.duplicates, *self.peaks, *self.replaced]

    @property
    def paths(self) -> list[str]:
        return [*self.unfinished, *(part.path for part in self.parts)]

    @property
    def size(self) -> int:
        return sum(part.size for part in self.parts)

    def summary(self) -> str:
        kinds = (
            (self.of_drafts, f"of {count(len({part.commit for part in self.of_drafts}), 'superseded draft')}"),
            (self.duplicates, "of draft lines that the ledger has"),
            (self.peaks, "of superseded peaks"),
            (self.replaced, "that compaction replaced"),
        )
        sentences = []
        if found := ", ".join(f"{count(len(parts), 'file')} {what}" for parts, what in kinds if parts):
            sentences.append(f"{'Would reclaim' if self.dry_run else 'Reclaimed'} {self.size / 1e6:,.1f} MB: {found}")
        if self.unfinished:
            verb = "Would delete" if self.dry_run else "Deleted"
            sentences.append(f"{verb} {count(len(self.unfinished), 'file')} that an earlier reclaim left")
        return ". ".join(sentences) or "Nothing to reclaim"


@retrying
def reclaim(store: Store, dry_run: bool = False, *, grace: timedelta = GRACE) -> Reclaimed:
    """Commit the list of files that nothing can read again, then delete them. Return what was freed.

    A file that compaction replaced stays for at least `grace`.
    """
    folder, snapshot = store.folder, store.snapshot()
    if not snapshot.commits:
        raise no_store(folder)
    unfinished = _unfinished(snapshot)
    drafts = superseded(snapshot, busy=others_writing(folder))
    replaced, through = unread_parts(snapshot, drafts.given_up, grace)
    found = Reclaimed(
        drafts=tuple(draft.hash for draft in drafts.given_up),
        of_drafts=tuple(drafts.parts),
        duplicates=tuple(drafts.duplicates),
        peaks=tuple(drafts.peaks),
        replaced=tuple(replaced),
        unfinished=unfinished,
        dry_run=dry_run,
    )
    if dry_run:
        return found
    folder.each(folder.delete, unfinished)  # before the next commit, so that only the last can ever be unfinished
    if paths := [part.path for part in found.parts]:
        facts = ReclaimFacts(drafts=list(found.drafts), size=found.size, through=through)
        store.commit(snapshot, Step.RECLAIM, facts=facts, removed=paths, conflicts=_may_need_files)
        folder.each(folder.delete, paths)
    return found


def kept_parts(commits: Sequence[Commit]) -> list[Part]:
    """Return every file that these commits added and did not reclaim. No reclaim accounts for a file of the ledger."""
    freed = {path for commit in commits if commit.step == Step.RECLAIM for path in commit.removed}
    added = (part for commit in commits for table in commit.packed for part in commit.parts(table))
    return [part for part in added if part.path not in freed or part.table not in _RECLAIMABLE]


def _unfinished(snapshot: Snapshot) -> tuple[str, ...]:
    last = snapshot.last(Step.RECLAIM)
    paths = last.removed if last else ()
    present = snapshot.folder.each(snapshot.folder.exists, paths)
    return tuple(path for path, is_there in zip(paths, present, strict=True) if is_there)


def _may_need_files(commit: Commit) -> bool:
    return commit.step not in (Step.LOAD, Step.COMPACT, Step.ANNOTATE)
