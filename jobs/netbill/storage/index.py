"""The log's index: a cache that answers for any snapshot without reading every commit. `indexing` has its layout."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar, cast

from netbill.model.errors import NetbillError
from netbill.storage import indexing
from netbill.storage.commits import Commit
from netbill.storage.entries import has_commit, read_entries
from netbill.storage.folder import Folder, open_folder
from netbill.storage.indexing import INDEX, ROUTINE, Sections, indexed
from netbill.storage.listings import Listing, decode_listings
from netbill.storage.records import decode, decode_commits, seal, unseal

HEAD = f"{INDEX}/head"
_LARGE_HEAD = 1 << 20  # a task reads one larger than this from the store, once for each worker
_T = TypeVar("_T")


class _Segment(NamedTuple):
    name: str
    steps: list[str]
    tables: list[str]


class Index:
    """The index of the log's first `number` commits. It decodes a section, or reads a segment, on first use."""

    def __init__(self, folder: Folder, head: Sections) -> None:
        self.folder, self.head = folder, head
        number, hash_ = decode(head["last"])[0].fields if head else (0, "")
        self.number: int = number
        self.hash: str = hash_
        self._read: dict[str, Sections] = {HEAD: head}
        self._decoded: dict[tuple[str, str], object] = {}

    def __reduce__(self) -> tuple[object, ...]:
        if sum(map(len, self.head.values())) > _LARGE_HEAD:
            return _reaching, (self.folder.url, self.number, self.hash)
        return Index, (self.folder, self.head)

    @cached_property
    def segments(self) -> list[_Segment]:
        return [_Segment(*fields) for fields, _ in decode(self.head.get("segments", b""))]

    def commit(self, number: int) -> Commit:
        if number == 1:
            return self._section(HEAD, "first", decode_commits)[0]
        segment, place = divmod(number - 1, indexing.SEGMENT)
        name = self.segments[segment].name if segment < self.number // indexing.SEGMENT else HEAD
        return self._section(name, "commits", decode_commits)[place]

    def commits(self, after: int, last: int, wanted: Callable[[_Segment], bool] = lambda _: True) -> list[Commit]:
        """Return the commits after one and up to another, leaving out the segments that are not wanted."""
        if after >= last:
            return []
        first, end = after // indexing.SEGMENT, (last - 1) // indexing.SEGMENT + 1
        closed = self.number // indexing.SEGMENT
        names = [one.name for one in self.segments[first:end] if wanted(one)] if first < closed else []
        found = self._sections([*names, *[HEAD] * (end > closed)], "commits", decode_commits)
        return [commit for commit in found if after < commit.number <= last]

    def steps(self, step: str, after: int, last: int) -> list[Commit]:
        """Return a step's commits, after one commit and up to another."""
        if step in ROUTINE:
            return [one for one in self.commits(after, last, lambda segment: step in segment.steps) if one.step == step]
        return [one for one in self._section(HEAD, f"step/{step}", decode_commits) if after < one.number <= last]

    def adding(self, table: str, last: int) -> list[Commit]:
        """Return the commits, up to one, that added to a table."""
        return [one for one in self.commits(0, last, lambda segment: table in segment.tables) if table in one.packed]

    def listings(self, table: str, month: str | None, at: int) -> list[Listing]:
        """Return, in order, the listings that stood at a commit."""
        found = [one for one in self._section(HEAD, f"files/{table}", decode_listings) if one.since <= at]
        if at < self.number:
            reach = (fields for fields, _ in self._section(HEAD, f"reach/{table}", decode))
            first = at // indexing.SEGMENT
            later = {n for n, its_month, since in reach if n >= first and since <= at and month in (None, its_month)}
            ended = self._sections([*(self.segments[n].name for n in later), HEAD], f"ended/{table}", decode_listings)
            found = sorted([*found, *(one for one in ended if one.since <= at < one.until)])
        return [one for one in found if month in (None, one.month)]

    def extended(self, commits: Sequence[Commit]) -> "Index":
        """Write and return the index with these further commits."""
        head, segments = indexed(self.head, commits)
        _write(self.folder, segments)
        _write(self.folder, {HEAD: head})
        return Index(self.folder, head)

    def _sections(self, names: list[str], section: str, decoder: Callable[[bytes], list[_T]]) -> list[_T]:
        self._fetch(names)
        return [item for name in names for item in self._section(name, section, decoder)]

    def _section(self, name: str, section: str, decoder: Callable[[bytes], list[_T]]) -> list[_T]:
        if (name, section) not in self._decoded:
            self._fetch([name])
            self._decoded[name, section] = decoder(self._read[name].get(section, b""))
        return cast(list[_T], self._decoded[name, section])

    def _fetch(self, names: Iterable[str]) -> None:
        unread = [name for name in names if name not in self._read]
        found = dict(zip(unread, self.folder.each(self._segment, unread), strict=True))
        self._read.update(found if all(found.values()) else self._rebuilt())

    def _segment(self, name: str) -> Sections:
        """Return a segment's sections, or none if it is absent, damaged or another's."""
        sections = read_sections(self.folder, name)
        return sections if sections and indexing.segment_name(*decode(sections["last"])[0].fields) == name else {}

    def _rebuilt(self) -> dict[str, Sections]:
        """Work every segment out from the log again, and put back those that are lost if the store can be written."""
        segments = indexed({}, _replayed(self.folder, self.number, self.hash))[1]
        names = list(segments)
        sound = self.folder.each(lambda name: bool(self._segment(name)), names)
        with suppress(OSError, NetbillError):
            _write(self.folder, {name: segments[name] for name, whole in zip(names, sound, strict=True) if not whole})
        return segments


def read_index(folder: Folder) -> Index:
    """Return the stored index, or an empty one if it is absent, damaged or, after a restore, of another log."""
    index = Index(folder, read_sections(folder, HEAD))
    return index if "first" in index.head and has_commit(folder, index.number, index.hash) else Index(folder, {})


def read_sections(folder: Folder, name: str) -> Sections:
    try:
        return unseal(folder.read(name))
    except FileNotFoundError:
        return {}


def _write(folder: Folder, files: Mapping[str, Sections]) -> None:
    folder.each(lambda name: folder.write(name, seal(files[name])), list(files))


def _replayed(folder: Folder, number: int, hash_: str) -> list[Commit]:
    commits = read_entries(folder, 0, "", number)
    if commits[-1].hash != hash_:
        raise NetbillError(f"{folder.url}: the log was replaced while this job was running; run it again")
    return commits


@lru_cache(maxsize=2)
def _reaching(url: str, number: int, hash_: str) -> Index:
    """Return an index that reaches this commit. It may go further, since it answers for any earlier snapshot."""
    folder = open_folder(url)
    index = read_index(folder)
    if index.number >= number and hash_ == (index.hash if index.number == number else index.commit(number).hash):
        return index
    head, segments = indexed({}, _replayed(folder, number, hash_))
    index = Index(folder, head)
    index._read.update(segments)
    return index


def index_faults(folder: Folder, index: Index, commits: Sequence[Commit]) -> list[str]:
    """Return a fault for each file of a stored index that differs from what these commits, the whole log, give."""
    head, segments = indexed({}, commits[: index.number])
    expected = {HEAD: head, **segments}

    def differs(name: str) -> bool:
        stored = index.head if name == HEAD else read_sections(folder, name)
        if not stored:
            return name == HEAD or folder.exists(name)
        return stored.keys() != expected[name].keys() or any(
            decode(stored[k]) != decode(expected[name][k]) for k in stored
        )

    names = list(expected)
    wrong = (name for name, is_wrong in zip(names, folder.each(differs, names), strict=True) if is_wrong)
    return [f"{folder.locate(name)}: does not match the log; it is only a cache, so delete it" for name in wrong]
