"""A store, and a snapshot of it: what a step reads, and how it commits."""

import os
import weakref
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import ParamSpec, TypeVar

import pyarrow as pa

from netbill.model.errors import ConflictError
from netbill.model.facts import STEPS_OF, Facts, ReclaimFacts, SettingsFacts, SpecsFacts, Step
from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, Scope
from netbill.model.tables.base import Table
from netbill.storage.commit_log import CommitLog, log_of
from netbill.storage.commits import Commit, F, decode_entry, encode_entry
from netbill.storage.folder import Folder, open_folder
from netbill.storage.index import Index
from netbill.storage.leases import Lease
from netbill.storage.log import append, current_user, read_log
from netbill.storage.parts import Part, read_parts

_P = ParamSpec("_P")
_T = TypeVar("_T")
_ATTEMPTS = 8
_QUICK_TO_CHECK = 1000  # parts


@dataclass(frozen=True, init=False)
class Snapshot:
    """The store as of one commit. Picklable, so a task can carry one."""

    folder: Folder
    commits: CommitLog

    def __init__(self, folder: Folder, commits: Sequence[Commit]) -> None:
        whole = commits if isinstance(commits, CommitLog) else log_of(Index(folder, {}), commits)
        vars(self).update(folder=folder, commits=whole)

    @property
    def number(self) -> int:
        return len(self.commits)

    def at(self, number: int) -> "Snapshot":
        return self if number == self.number else Snapshot(self.folder, self.commits.upto(number))

    def as_if(self, step: Step, user: str, parts: list[Part], facts: Facts | None = None) -> "Snapshot":
        """Return this snapshot with one more commit, which exists only in memory."""
        entry = encode_entry(self.number + 1, self.commits.hash, step, user, facts or {}, parts, [])
        return Snapshot(self.folder, self.commits.followed_by([decode_entry(entry, "a preview")]))

    @property
    def network(self) -> str:
        return self.commits[0].facts_as(SpecsFacts)["network"]

    @cached_property
    def settings(self) -> dict[str, str]:
        """The settings that the user has set. An empty value puts a setting back to its default."""
        merged = {name: value for facts in self.facts(SettingsFacts) for name, value in facts["settings"].items()}
        return {name: value for name, value in merged.items() if value != ""}

    def steps(self, *steps: Step) -> list[Commit]:
        """Return the commits of these steps, oldest first. For a daily step, such as `load`, this is slow."""
        return self.commits.steps(steps)

    def since(self, number: int, *steps: Step) -> list[Commit]:
        """Return the commits of these steps that came after a commit, oldest first."""
        return self.commits.steps(steps, number)

    def last(self, step: Step) -> Commit | None:
        """Return the latest commit of a step, or None."""
        return self.commits.last(step)

    def adding(self, table: Table) -> list[Commit]:
        """Return the commits that added to a table, oldest first. Their files may have been replaced since."""
        return self.commits.adding(table.name)

    def facts(self, record: type[F]) -> list[F]:
        """Return the facts of every commit that records this kind, oldest first."""
        return [commit.facts_as(record) for commit in self.steps(*STEPS_OF[record])]

    def months(self, table: Table) -> list[Month]:
        """Return, in order, the months in which a table has files."""
        return [Month.parse(month) for month in self.commits.months(table.name)]

    @cached_property
    def _parts(self) -> dict[tuple[str, str | None], list[Part]]:
        return {}

    def parts(self, table: Table, month: Month | str | None = None) -> list[Part]:
        """Return a table's files, oldest first."""
        whole = table.current == "latest"
        key = (table.name, None if month is None or whole else str(month))
        if key not in self._parts:
            self._parts[key] = self.commits.latest_parts(table.name) if whole else self.commits.parts(*key)
        return list(self._parts[key])

    def __reduce__(self) -> tuple[object, ...]:
        return Snapshot, (self.folder, self.commits)  # without what it has cached

    def read(
        self,
        table: Table,
        scope: Scope = EVERY_SITE,
        month: Month | str | None = None,
        columns: Sequence[str] | None = None,
    ) -> pa.Table:
        return read_parts(self.folder, table, self.parts(table, month), scope, columns)


class Store:
    def __init__(self, url: str | os.PathLike[str], user: str | None = None) -> None:
        self.folder = open_folder(url)
        self.user = user or current_user()
        self._commits: CommitLog | None = None
        self._lease: Lease | None = None

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_lease": None}  # it belongs to this process

    def start_writing(self) -> None:
        """Take a lease, which keeps `vacuum` off the store until this object, or its process, is gone."""
        if self._lease is None:
            self._lease = Lease(self.folder, "write")
            weakref.finalize(self, self._lease.release)
            self._lease.wait_for_vacuums()

    def stop_writing(self) -> None:
        """Give up the lease now, in a process that lives on."""
        if self._lease is not None:
            self._lease.release()
            self._lease = None

    def snapshot(self) -> Snapshot:
        """Return the latest snapshot. It has no commits if the store does not exist yet."""
        self._commits = read_log(self.folder, self._commits)
        return Snapshot(self.folder, self._commits)

    def commit(
        self,
        base: Snapshot,
        step: Step,
        added: Iterable[Part] = (),
        facts: Facts | None = None,
        *,
        removed: Iterable[str] = (),
        conflicts: Callable[[Commit], bool],
    ) -> Snapshot:
        """Make the parts and facts visible together. Raises ConflictError if a commit since `base` conflicts."""
        parts, paths = list(added), list(removed)
        commits = base.commits
        self._check_present(step, parts)
        while True:
            entry = encode_entry(len(commits) + 1, commits.hash, step, self.user, facts or {}, parts, paths)
            if appended := append(self.folder, commits, entry):
                self._commits = appended
                return Snapshot(self.folder, appended)
            commits = read_log(self.folder, commits)
            rivals = (commit for commit in commits[base.number :] if conflicts(commit) or _frees(commit, base))
            if rival := next(rivals, None):
                raise ConflictError(
                    f"{rival.user} committed `{rival.step}` at {rival.time}, while this `{step}` was running. "
                    "Nothing was lost; run it again"
                )

    def _check_present(self, step: Step, parts: list[Part]) -> None:
        """Raise ConflictError if a part is gone: `vacuum` may take the files of a job with no live lease."""
        if not parts:
            return
        if self._lease is None:
            self.start_writing()
        elif not self._lease.unbroken:
            self._lease.renew()
            self._lease.wait_for_vacuums()
        elif len(parts) > _QUICK_TO_CHECK:
            return
        paths = [part.path for part in parts]
        for path, present in zip(paths, self.folder.each(self.folder.exists, paths), strict=True):
            if not present:
                raise ConflictError(
                    f"{self.folder.locate(path)}: removed while this `{step}` was running, perhaps by `vacuum`. "
                    "Nothing was committed; run it again"
                )


def _frees(commit: Commit, base: Snapshot) -> bool:
    """Return whether the commit gave up replaced files that the snapshot reads, so that nothing may now refer to it."""
    return commit.step == Step.RECLAIM and base.number < commit.facts_as(ReclaimFacts)["through"]


def retrying(step: Callable[_P, _T]) -> Callable[_P, _T]:
    """Make a step that takes its own snapshot run again whenever it loses a race."""

    @wraps(step)
    def retried(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        for _ in range(_ATTEMPTS - 1):
            with suppress(ConflictError):
                return step(*args, **kwargs)
        return step(*args, **kwargs)

    return retried
