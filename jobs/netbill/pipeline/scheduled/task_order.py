"""What one DAG run was asked to do. It is settled once, and passed from task to task as JSON."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from netbill.billing.options import DEFAULTS, Options, parse_percent, parse_reason
from netbill.engine import Engine
from netbill.engine.spark import open_engine
from netbill.model.errors import Fault, InputError, UsageError
from netbill.model.periods import MARKET_TIME, Month, parse_date
from netbill.network.stores import open_store
from netbill.reassignment.reassign import Request, read_requests, reassignments
from netbill.storage.store import Snapshot, Store

Json = dict[str, Any]


@dataclass(frozen=True)
class Order:
    store: str
    user: str
    month: str = ""
    inbox: str = ""
    network: str = ""
    specs: str = ""
    engine: str = "spark"
    master: str = ""
    max_held: float = DEFAULTS.max_held
    allow_unofficial_prices: bool = False
    issue_date: str = ""
    corrections: bool = True
    accept_movement: str | None = None
    # Of a backfill.
    nmis: list[str] = field(default_factory=list)
    months: list[str] = field(default_factory=list)
    reassignments: str = ""
    everything: bool = False
    lift_limit: str = ""
    dry_run: bool = False
    # Of a day between runs.
    as_at: str = ""
    requests_to: str = ""

    def requests(self) -> list[Request]:
        try:
            return read_requests(self.reassignments) if self.reassignments else []
        except (FileNotFoundError, IsADirectoryError) as error:
            raise InputError(Fault(self.reassignments, None, f"{error.strerror}; name a reassignment file")) from None

    def options(self, snapshot: Snapshot) -> Options:
        """Return the billing options. Sites that the file moved join the named ones, unless the limit is lifted."""
        asked = [request.nmi for request in self.requests()] if self.nmis and not self.lift_limit else []
        moved = {row["nmi"] for row in reassignments(snapshot, asked)} if asked else set()
        return Options(
            issue_date=parse_date(self.issue_date) if self.issue_date else None,
            max_held=self.max_held,
            allow_unofficial_prices=self.allow_unofficial_prices,
            nmis=tuple(sorted({*self.nmis, *moved})),
            months=tuple(map(Month.parse, self.months)),
            everything=self.everything,
            lift_limit=self.lift_limit,
            accept_movement=self.accept_movement,
        )

    def open_store(self, *, writing: bool = True) -> Store:
        specs = Path(self.specs) if self.specs else None
        return open_store(self.store, network=self.network or None, specs=specs, user=self.user, writing=writing)

    @contextmanager
    def working(self, *, writing: bool = True) -> Iterator[tuple[Store, Engine]]:
        with open_engine(self.engine, self.master or None, self.store) as engine:
            yield self.open_store(writing=writing), engine


def month_before(moment: datetime) -> Month:
    """Return the last whole month in market time, whatever the scheduler's zone."""
    return Month.of(moment.astimezone(MARKET_TIME).date()) - 1


def approving_answer(draft: str) -> str:
    """Return the answer that approves a draft. It names it, since a cleared task asks its first question again."""
    return f"Approve draft {draft[:12]}"


def settle(parameters: Mapping[str, object], variable: Callable[[str], str | None], user: str) -> Json:
    """Return a run's parameters as an order. An empty setting comes from `netbill_<name>`, else `NETBILL_<NAME>`."""
    values: Json = {}
    for name, parse in (_SETTINGS | _OF_ONE_RUN).items():
        value = parameters.get(name)
        if value in (None, "") and name in parameters and name in _SETTINGS:
            value = variable(f"netbill_{name}") or os.environ.get(f"NETBILL_{name.upper()}")
        items = value if isinstance(value, list) else [value]
        if text := " ".join(str(item) for item in items if item is not None).strip():
            try:
                values[name] = parse(text)
            except UsageError as error:
                raise UsageError(f"{name}: {error}") from None
    if "store" not in values:
        raise UsageError("no store is named; give `store`, or set the Variable netbill_store or NETBILL_STORE")
    return asdict(Order(user=user, **values))


def _place(text: str) -> str:
    """Return a path made absolute, so that it means the same to every task, or an S3 URL as it is."""
    if "://" in text and not text.startswith("s3://"):
        raise UsageError(f"{text!r} is neither a path nor s3://bucket/prefix")
    return text if text.startswith("s3://") else str(Path(text).expanduser().absolute())


def _switch(text: str) -> bool:
    if text.lower() not in ("true", "yes", "1", "false", "no", "0"):
        raise UsageError(f"{text!r} is neither true nor false")
    return text.lower() in ("true", "yes", "1")


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


_SETTINGS: dict[str, Callable[[str], object]] = {
    "store": _place,
    "month": lambda text: str(Month.parse(text)),
    "inbox": _place,
    "network": str,
    "specs": _place,
    "engine": str,
    "master": str,
    "max_held": parse_percent,
    "allow_unofficial_prices": _switch,
    "issue_date": lambda text: parse_date(text).isoformat(),
    "corrections": _switch,
    "requests_to": _place,
}
_OF_ONE_RUN: dict[str, Callable[[str], object]] = {
    "nmis": _words,
    "months": lambda text: [str(month) for span in _words(text) for month in Month.parse_range(span)],
    "reassignments": _place,
    "everything": _switch,
    "lift_limit": str,
    "dry_run": _switch,
    "accept_movement": parse_reason,
    "as_at": lambda text: parse_date(text).isoformat(),
}
