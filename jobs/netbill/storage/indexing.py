"""Works the log's index out from its commits. The index depends only on them, however many were added at a time.

The head has these sections, and stays about the same size however many loads there have been:

- `last`: the last commit's number and hash. `first`: the first commit.
- `step/STEP`: every commit of a step, unless it is a routine one.
- `files/TABLE`: the listings that stand.
- `commits`, `ended/TABLE`: the commits since the last segment, and the listings that they ended.
- `segments`: each segment's name, with its routine steps and the tables that it added to.
- `reach/TABLE`: each segment and month with ended listings, and the first commit at which one of them stood.

After every SEGMENT commits, `commits` and `ended/TABLE` move to a segment, which never changes.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from netbill.model.facts import Step
from netbill.model.tables.files import RECEIVED
from netbill.storage.commits import Commit
from netbill.storage.listings import Listing, StandingFiles, decode_listings, encode_listings, listings_of, removals
from netbill.storage.records import Record, decode_commits, encode, encode_commits

SEGMENT = 256  # part of the layout, like the names above: a change needs a new mark in `records`
ROUTINE = frozenset({Step.LOAD, Step.COMPACT, Step.RECLAIM, Step.ANNOTATE})  # those that are made every day
INDEX = "index"
Sections = dict[str, bytes]


def indexed(head: Mapping[str, bytes], commits: Sequence[Commit]) -> tuple[Sections, dict[str, Sections]]:
    """Return the head with these further commits, and by name the segments that they complete."""
    indexer = _Indexer(head)
    start = 0
    while start < len(commits):
        end = start + SEGMENT - (commits[start].number - 1) % SEGMENT
        indexer.add(commits[start:end])
        start = end
    return indexer.head(), indexer.segments


def segment_name(number: int, hash_: str) -> str:
    """Name a segment by its last commit. That hash depends on every commit before it, so no two histories share one."""
    return f"{INDEX}/{number:010}-{hash_[:24]}"


class _Indexer:
    def __init__(self, head: Mapping[str, bytes]) -> None:
        self._head: Sections = defaultdict(bytes, head)
        self._tables: dict[str, StandingFiles] = {}
        self.segments: dict[str, Sections] = {}

    def add(self, commits: Sequence[Commit]) -> None:
        """Add commits that belong to one segment."""
        ended: dict[str, list[Listing]] = defaultdict(list)
        for commit in commits:
            for table in commit.packed.keys() - {RECEIVED}:
                self._files(table).add(listings_of(commit, table))
            for table, months in removals(commit).items():
                for month in sorted(months):
                    ended[table] += self._files(table).remove(month, months[month], commit.number)
        for table, listings in ended.items():
            self._head[f"ended/{table}"] += encode_listings(listings)
        for step in {commit.step for commit in commits} - ROUTINE:
            self._head[f"step/{step}"] += encode_commits(commit for commit in commits if commit.step == step)
        if commits[0].number == 1:
            self._head["first"] = encode_commits(commits[:1])
        last = commits[-1]
        self._head["commits"] += encode_commits(commits)
        self._head["last"] = encode([Record([last.number, last.hash])])
        if last.number % SEGMENT == 0:
            self._close_segment(last)

    def head(self) -> Sections:
        standing = {f"files/{table}": encode_listings(files) for table, files in self._tables.items()}
        return {name: section for name, section in (self._head | standing).items() if section}

    def _files(self, table: str) -> StandingFiles:
        if table not in self._tables:
            self._tables[table] = StandingFiles(decode_listings(self._head[f"files/{table}"]))
        return self._tables[table]

    def _close_segment(self, last: Commit) -> None:
        name = segment_name(last.number, last.hash)
        moved = [key for key in self._head if key == "commits" or key.startswith("ended/")]
        segment = {key: section for key in moved if (section := self._head.pop(key))}
        self.segments[name] = {**segment, "last": self._head["last"]}
        commits = decode_commits(segment.pop("commits"))
        steps = sorted({commit.step for commit in commits} & ROUTINE)
        tables = sorted({table for commit in commits for table in commit.packed})
        self._head["segments"] += encode([Record([name, steps, tables])])
        for key, section in segment.items():
            self._head[key.replace("ended/", "reach/", 1)] += encode(_reach(section, last.number // SEGMENT - 1))


def _reach(ended: bytes, segment: int) -> Iterable[Record]:
    earliest: dict[str, int] = {}
    for listing in decode_listings(ended):
        earliest[listing.month] = min(earliest.get(listing.month, listing.since), listing.since)
    return (Record([segment, month, since]) for month, since in earliest.items())
