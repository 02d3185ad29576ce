"""The filter and the order that an address asks for, and the same as a command's options."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from netbill.casework.queue.filters import QueueFilter, QueueOrder, parse_cents, parse_whole
from netbill.casework.queue.rows import DOLLARS
from netbill.console.pages.queue.cached_rows import review_sizes
from netbill.console.visit import Visit
from netbill.model.errors import NetbillError, UsageError
from netbill.model.periods import Month
from netbill.model.sites import bare_nmi, site_keys
from netbill.model.tables.casework import Queue

_T = TypeVar("_T")

PATHS = {Queue.HOLDS: ("queue",), Queue.REVIEW: ("queue", "review")}
ALL = "all"  # as a month or a status
_REVIEWED_UNASKED = 2_000_000  # site-months, which take a few seconds
_OPTIONS = {
    "month": "--month",
    "nmi": "--nmi",
    "reason": "--held-for",
    "retailer": "--retailer",
    "provider": "--provider",
    "tariff": "--tariff",
    "owner": "--owner",
    "unowned": "--unowned",
    "status": "--status",
    "min_dollars": "--min-estimate",
    "min_age": "--min-age",
    "max_days_left": "--max-days-left",
    "note": "--note-contains",
}


@dataclass(frozen=True)
class QueueAddress:
    visit: Visit
    queue: Queue
    fields: dict[str, list[str]]  # those of the filter and the order that were given, as typed

    @classmethod
    def of(cls, visit: Visit, queue: Queue) -> "QueueAddress":
        """Return what the address asks for, even on a POST: there `reason` and `note` are also fields of the form."""
        query = visit.request.query_params
        names = (*_OPTIONS, "sort", "reverse")
        given = {name: [" ".join(text.split()) for text in query.getlist(name) if text.strip()] for name in names}
        if queue is Queue.REVIEW and not (given["month"] or given["nmi"]):
            sizes = review_sizes(visit)
            given["month"] = [str(max(sizes))] if sum(sizes.values()) > _REVIEWED_UNASKED else []
        return cls(visit, queue, {name: values for name, values in given.items() if values})

    @property
    def where(self) -> QueueFilter:
        """Raises UsageError for a value that cannot be read, or that this queue never has."""
        where = QueueFilter(
            month=self._parsed("month", lambda text: None if text == ALL else Month.parse(text)),
            nmis=self._parsed("nmi", lambda _: _nmis(self.values("nmi"))) or (),
            reasons=self.values("reason"),
            retailers=self.values("retailer"),
            tariffs=self.values("tariff"),
            providers=self.values("provider"),
            owners=self.values("owner"),
            unowned="unowned" in self.fields,
            statuses=() if ALL in self.values("status") else self.values("status"),
            min_age=self._parsed("min_age", lambda text: parse_whole(text, 0)),
            min_cents=self._parsed("min_dollars", parse_cents),
            max_days_left=self._parsed("max_days_left", parse_whole),
            note=self.value("note") or None,
            cleared=ALL in self.values("status"),
        )
        where.check(self.queue)
        return where

    @property
    def order(self) -> QueueOrder:
        return QueueOrder(self.value("sort") or DOLLARS[self.queue], "reverse" in self.fields)

    @property
    def is_filtered(self) -> bool:
        """Whether anything but the month narrows it."""
        return self.where != QueueFilter(self.where.month)

    def values(self, name: str) -> tuple[str, ...]:
        return tuple(self.fields.get(name, ()))

    def value(self, name: str) -> str:
        return next(iter(self.values(name)), "")

    def url(self, *below: str, **changes: object) -> str:
        """Return the address of the list, or of something below it, with this filter and order."""
        return self.visit.url(*PATHS[self.queue], *below, **(self.fields | changes))

    def path(self, *below: str) -> str:
        """Return the same address with no query."""
        return self.visit.url(*PATHS[self.queue], *below)

    def command(self, *words: str) -> str:
        """Return a `netbill` command with this filter."""
        where = self.where
        read = {"month": [str(where.month)] if where.month else [], "nmi": where.nmis, "status": where.statuses}
        options = ["--unowned"] * where.unowned
        for name, option in _OPTIONS.items():
            for value in () if name == "unowned" else read.get(name, self.values(name)):
                options += [f"{option}={value}"] if value.startswith("-") else [option, value]
        return shlex.join(["netbill", *words, *options])

    def _parsed(self, name: str, parse: Callable[[str], _T]) -> _T | None:
        try:
            return parse(self.value(name)) if name in self.fields else None
        except NetbillError as error:
            raise UsageError(str(error)) from None


def _nmis(typed: tuple[str, ...]) -> tuple[str, ...]:
    """Return the NMIs in some fields, each of which may hold several, as when a column is pasted."""
    nmis = tuple(map(bare_nmi, " ".join(typed).replace(",", " ").split()))
    site_keys(nmis)  # refuses what is not one
    return nmis
