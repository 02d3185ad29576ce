"""Reads back the readiness that was last published for a month."""

import json
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from netbill.billing.freshness import changes_inputs
from netbill.model.arrays import Row
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.readiness.assessment import HeldSites, SummaryRow
from netbill.readiness.cautions import Caution, CautionKind
from netbill.readiness.publishing import place_of
from netbill.storage.commits import Commit
from netbill.storage.store import Snapshot, Store


@dataclass(frozen=True)
class PublishedReadiness:
    """The totals of a `Readiness`, without its gaps."""

    month: Month
    as_at: date
    due: date
    issued: bool  # whether the month had been, then
    sites: int
    ready: int
    held: HeldSites
    max_held: float
    fails_gate: bool
    summary: list[SummaryRow]  # most sites first
    warnings: list[Caution]
    changed_by: Commit | None  # the latest change of inputs since it was worked out


def published_readiness(snapshot: Snapshot, month: Month) -> PublishedReadiness | None:
    """Return the month's `summary.json`, or None if it has none. Raises NetbillError if that cannot be relied on."""
    name = f"{place_of(month)}/summary.json"
    try:
        record = json.loads(snapshot.folder.read(name))
        if record["snapshot"] > snapshot.number and record["snapshot"] > Store(snapshot.folder.url).snapshot().number:
            raise NetbillError(f"{name} was worked out from commits that this store no longer has")
        later = (snapshot.commits[n] for n in reversed(range(record["snapshot"], snapshot.number)))
        summary = (SummaryRow(row["provider"], row["reason"], _held(row)) for row in record["summary"])
        return PublishedReadiness(
            month=month,
            as_at=date.fromisoformat(record["as_at"]),
            due=date.fromisoformat(record["due"]),
            issued=bool(record["issued"]),
            sites=int(record["sites"]),
            ready=int(record["ready"]),
            held=_held(record["held"]),
            max_held=float(record["max_held"]),
            fails_gate=bool(record["fails_gate"]),
            summary=sorted(summary, key=lambda row: -row.held.sites),
            warnings=[Caution(CautionKind(one["kind"]), str(one["text"])) for one in record["warnings"]],
            changed_by=next(filter(changes_inputs, later), None),
        )
    except FileNotFoundError:
        return None
    except (ValueError, LookupError, TypeError, ArithmeticError) as error:
        raise NetbillError(f"{name} is damaged, or from another version of netbill") from error


def _held(row: Row) -> HeldSites:
    cents = None if row["estimate"] is None else int(Decimal(row["estimate"]) * 100)
    return HeldSites(int(row["sites"]), cents, int(row["unpriced"]))
