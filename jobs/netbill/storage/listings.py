"""A listing is the files that one commit added to one month of a table, over the commits in which they all stand."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from netbill.storage.commits import Commit, paths_in, without_paths
from netbill.storage.records import Record, decode, encode

_PATH = re.compile(r"data/([^/]+)/(?:month=([^/]+)/)?")


class Listing(NamedTuple):
    commit: int
    place: int  # among that commit's months of the table
    month: str  # empty for a table that has none
    since: int  # its commit, or a later one that removed others of that commit's files
    until: int  # the commit that removed some of these; 0 while none has
    packed: bytes


def listings_of(commit: Commit, table: str) -> Iterator[Listing]:
    for place, (month, packed) in enumerate(commit.packed.get(table, {}).items()):
        yield Listing(commit.number, place, month, commit.number, 0, packed)


def encode_listings(listings: Iterable[Listing]) -> bytes:
    return encode(Record(list(listing[:-1]), [listing.packed]) for listing in listings)


def decode_listings(section: bytes) -> list[Listing]:
    return [Listing._make([*fields, packed]) for fields, (packed,) in decode(section)]


def removals(commit: Commit) -> dict[str, dict[str, set[str]]]:
    """Return the paths that a commit removes, by each table and month that may list them."""
    found: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for path in commit.removed:
        if place := _PATH.match(path):
            for table in {place[1], place[1].removeprefix("draft_")}:  # an issue lists some of its draft's files
                found[table][place[2] or ""].add(path)
    return found


class StandingFiles:
    """One table's listings, as commits add and remove its files."""

    def __init__(self, listings: Iterable[Listing]) -> None:
        self._standing = {(listing.commit, listing.place): listing for listing in listings}
        self._unopened: dict[str, list[tuple[int, int]]] = defaultdict(list)  # by month
        self._owners: dict[str, list[tuple[int, int]]] = defaultdict(list)  # by path
        for key, listing in self._standing.items():
            self._unopened[listing.month].append(key)

    def __iter__(self) -> Iterator[Listing]:
        return iter(self._standing.values())

    def add(self, listings: Iterable[Listing]) -> None:
        for listing in listings:
            self._standing[listing.commit, listing.place] = listing
            self._unopened[listing.month].append((listing.commit, listing.place))

    def remove(self, month: str, paths: set[str], commit: int) -> list[Listing]:
        """Take these files out, and return the listings that this ends."""
        for key in self._unopened.pop(month, ()):
            for path in paths_in(self._standing[key].packed):
                self._owners[path].append(key)
        ended = []
        for key in sorted({key for path in paths for key in self._owners.pop(path, ())}):
            listing = self._standing[key]
            ended.append(listing._replace(until=commit))
            if rest := without_paths(listing.packed, paths):
                self._standing[key] = listing._replace(since=commit, packed=rest)
            else:
                del self._standing[key]
        return ended
