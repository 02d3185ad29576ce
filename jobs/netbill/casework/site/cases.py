"""A site's holds, and what analysts have decided and noted about it."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from netbill.casework.notes import notes_of
from netbill.casework.site.record import SiteDecision, SiteHold, SiteNote
from netbill.ledger.drafts import Draft, open_drafts
from netbill.ledger.reading import HELD, issued_months
from netbill.model.codes import Direction, Hold, SiteOutcome
from netbill.model.facts import Step
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_OUTCOMES, HOLDS, OUTCOMES
from netbill.model.tables.casework import CaseAction, Queue
from netbill.model.tables.standing import DIRECTIONS
from netbill.storage.commits import Commit
from netbill.storage.parts import read_part
from netbill.storage.store import Snapshot

_BY_HAND = "held by {0.user}: {0.reason}; it takes effect at the next run or backfill, and `netbill release` lifts it"


def site_notes(snapshot: Snapshot, scope: Scope) -> tuple[SiteNote, ...]:
    """Return every assignment and note about the site, in either queue."""
    fields = ("queue", "item", "action", "owner", "text", "user", "time")
    rows = reversed(notes_of(snapshot, scope).to_pylist())
    return tuple(SiteNote(Month.parse(row["month"]), **{name: row[name] for name in fields}) for row in rows)


def owner_of(notes: Sequence[SiteNote], month: Month) -> str | None:
    """Return who has the hold of a month, or None."""
    own = (note for note in notes if note.month == month and note.queue == Queue.HOLDS)
    return next((note.owner or None for note in own if note.action == CaseAction.ASSIGN), None)


def decisions_of(snapshot: Snapshot, scope: Scope) -> tuple[SiteDecision, ...]:
    """Return the holds and releases by hand that stand."""
    rows = sorted(snapshot.read(DIRECTIONS, scope).to_pylist(), key=lambda row: (row["month"], row["snapshot"] or 0))
    return tuple(
        SiteDecision(
            month=Month.parse(row["month"]),
            decision=row["direction"],
            reason=row["reason"],
            user=row["user"],
            day=_decided(snapshot, row["snapshot"]),
            suffix=row["suffix"],
            first=row["from"],
            last=row["to"],
        )
        for row in reversed(rows)
    )


def _decided(snapshot: Snapshot, after: int | None) -> date | None:
    return None if after is None else next(map(_day_of, snapshot.since(after, Step.HOLD, Step.RELEASE)), None)


def _day_of(commit: Commit) -> date:
    return datetime.fromisoformat(commit.time).date()


def holds_of(
    snapshot: Snapshot, scope: Scope, decisions: Sequence[SiteDecision], notes: Sequence[SiteNote]
) -> Iterator[SiteHold]:
    """Yield the site's holds as last rated, and any by hand that no run has met. The latest month comes first."""
    drafts = open_drafts(snapshot)
    by_hand = {one.month: one for one in decisions if one.decision == Direction.HOLD}
    for month in sorted({*issued_months(snapshot), *drafts, *by_hand}, reverse=True):
        owner = owner_of(notes, month)
        holds = _drafted(drafts[month], scope, month, owner) if month in drafts else None
        holds = _issued(snapshot, scope, month, owner) if holds is None else holds
        yield from sorted(holds, key=lambda hold: hold.reason)
        if (decision := by_hand.get(month)) and all(hold.reason != Hold.MANUAL for hold in holds):
            detail, stands = _BY_HAND.format(decision), _outcome(snapshot, scope, month)
            billed = stands is not None and stands[0] in (SiteOutcome.BILLED, SiteOutcome.KEPT)
            yield SiteHold(month, Hold.MANUAL, detail, "decision", decision.day, billed, owner)


def _drafted(draft: Draft, scope: Scope, month: Month, owner: str | None) -> list[SiteHold] | None:
    """Return the holds that a draft found, or None if it did not rate the site."""
    outcomes = draft.read(DRAFT_OUTCOMES, scope, month, ["outcome"])["outcome"].to_pylist()
    if not outcomes:
        return None
    kept, rated = SiteOutcome.KEPT in outcomes, _day_of(draft.commit)
    rows = draft.read(DRAFT_HOLDS, scope, month).to_pylist()
    return [SiteHold(month, row["reason"], row["detail"], "draft", rated, kept, owner) for row in rows]


def _issued(snapshot: Snapshot, scope: Scope, month: Month, owner: str | None) -> list[SiteHold]:
    rows = snapshot.read(HOLDS, scope, month).to_pylist()
    latest = _outcome(snapshot, scope, month) if rows else None
    if latest is None or latest[0] not in HELD:
        return []
    outcome, issued = latest
    kept = outcome == SiteOutcome.KEPT
    return [SiteHold(month, row["reason"], row["detail"], "ledger", issued, kept, owner) for row in rows]


def _outcome(snapshot: Snapshot, scope: Scope, month: Month) -> tuple[str, date] | None:
    """Return the site's latest outcome in the ledger, and the day of the commit that issued it."""
    for part in reversed(snapshot.parts(OUTCOMES, month)):
        if part.touches(scope) and (rows := read_part(snapshot.folder, part, scope, ["site", "outcome"])):
            return rows["outcome"][0].as_py(), _day_of(snapshot.commits[part.commit - 1])
    return None
