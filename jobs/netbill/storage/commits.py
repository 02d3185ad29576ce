"""A commit, and its entry in the log: JSON that carries its own hash and the hash of the entry before it."""

import hashlib
import json
import zlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar, cast

from netbill.model.errors import NetbillError
from netbill.model.facts import STEPS_OF, Facts
from netbill.model.periods import MARKET_TIME
from netbill.storage.parts import Part

FORMAT = 2
F = TypeVar("F", bound=Facts)


@dataclass(frozen=True)
class Commit:
    number: int
    step: str  # a `Step`, unless a newer netbill wrote it
    time: str
    user: str
    facts: Mapping[str, object]
    removed: tuple[str, ...]  # paths that its parts replace, which earlier snapshots still read; or that it reclaims
    parent: str
    hash: str
    # Compressed JSON by table and month. A log can list a million files, and most commands need a few.
    packed: Mapping[str, Mapping[str, bytes]] = field(repr=False)

    def facts_as(self, record: type[F]) -> F:
        """Return its facts as that record. Raises TypeError if its step records another kind."""
        if self.step not in STEPS_OF[record]:
            raise TypeError(f"commit {self.number} is a `{self.step}`, which records no {record.__name__}")
        return cast(F, self.facts)

    @cached_property
    def added(self) -> tuple[Part, ...]:
        return tuple(part for table in self.packed for part in self.parts(table))

    def parts(self, table: str, month: str | None = None) -> list[Part]:
        """Return the parts that it added to one table."""
        months = self.packed.get(table, {})
        return [part for one in months if month in (None, one) for part in unpacked(months[one], self.number)]


def unpacked(packed: bytes, commit: int) -> list[Part]:
    return [
        Part(**{key: tuple(v) if isinstance(v, list) else v for key, v in part.items()}, commit=commit)  # type: ignore[arg-type]
        for part in json.loads(zlib.decompress(packed))
    ]


def paths_in(packed: bytes) -> list[str]:
    return [part["path"] for part in json.loads(zlib.decompress(packed))]


def without_paths(packed: bytes, paths: set[str]) -> bytes:
    """Return the packed parts less those with these paths; empty if none is left."""
    rest = [part for part in json.loads(zlib.decompress(packed)) if part["path"] not in paths]
    return zlib.compress(_canonical(rest), 1) if rest else b""


def encode_entry(
    number: int, parent: str, step: str, user: str, facts: Mapping[str, object], added: list[Part], removed: list[str]
) -> bytes:
    body = {
        "format": FORMAT,
        "number": number,
        "parent": parent,
        "step": step,
        "time": datetime.now(MARKET_TIME).isoformat(timespec="seconds"),
        "user": user,
        "facts": json.loads(json.dumps(facts)),  # as they will be read: keys that are numbers sort as text
        "added": [{k: v for k, v in vars(part).items() if v is not None and k != "commit"} for part in added],
        "removed": removed,
    }
    return _canonical({**body, "hash": hashlib.sha256(_canonical(body)).hexdigest()})


def _canonical(body: object) -> bytes:
    return json.dumps(body, sort_keys=True, separators=(",", ":")).encode()


def decode_entry(data: bytes, place: str) -> Commit:
    try:
        body = json.loads(data)
        if body["format"] > FORMAT:
            raise NetbillError(
                f"{place}: store format {body['format']} is newer than this netbill reads ({FORMAT}); upgrade netbill"
            )
        hash_ = body.pop("hash")
    except (ValueError, KeyError, TypeError) as error:
        raise NetbillError(f"{place}: this commit is damaged; restore it from a backup") from error
    if hash_ != hashlib.sha256(_canonical(body)).hexdigest():
        raise NetbillError(f"{place}: this commit does not match its hash; restore it from a backup")
    plain = {name: body[name] for name in ("number", "step", "time", "user", "facts", "parent")}
    return Commit(**plain, removed=tuple(body["removed"]), hash=hash_, packed=_pack(body["added"]))


def _pack(added: list[dict[str, Any]]) -> dict[str, dict[str, bytes]]:
    groups: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    for part in added:
        groups[part["table"]][part.get("month", "")].append(part)
    return {
        table: {month: zlib.compress(_canonical(parts), 1) for month, parts in months.items()}
        for table, months in groups.items()
    }


def check_follows(commit: Commit, parent: str, place: str) -> None:
    if commit.parent != parent:
        raise NetbillError(f"{place}: this commit does not follow the one before it; restore the log from a backup")
