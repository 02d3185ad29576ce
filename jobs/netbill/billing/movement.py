"""Whether a movement in energy blocks a draft: the store's setting decides, unless a person accepts it."""

from dataclasses import replace

from netbill.ledger.drafts import Draft
from netbill.model.facts import Acceptance, CheckFacts
from netbill.model.settings import MovementCheck, Settings
from netbill.network.stores import default_movement_check
from netbill.quality.judging.evidence import Result
from netbill.quality.judging.findings import JudgedTable
from netbill.storage.store import Snapshot

_ONLY_WARNS = "Check the meter data and its units. With `netbill settings movement_check=on`, this fails the gate"


def movement_check(snapshot: Snapshot) -> MovementCheck:
    return Settings.of(snapshot.settings).movement_check or default_movement_check(snapshot)


def movement_rule(snapshot: Snapshot) -> str:
    """Return both settings, as a verdict records them."""
    return f"{movement_check(snapshot)} {Settings.of(snapshot.settings).movement_factor.normalize():f}"


def let_through(
    snapshot: Snapshot, draft: Draft, movement: JudgedTable, user: str, reason: str | None
) -> tuple[JudgedTable, Acceptance | None]:
    """Return the results, as warnings if the movement is accepted or only warns, and any acceptance."""
    if not any(map(_has_moved, movement.results)):
        return movement, None
    groups = _moved_groups(movement)
    acceptance = Acceptance(user=user, reason=reason, groups=groups) if reason else _earlier(snapshot, draft, groups)
    if acceptance:
        return _as_warnings(movement, f"Accepted by {acceptance['user']}: {acceptance['reason']}"), acceptance
    return _as_warnings(movement, _ONLY_WARNS) if movement_check(snapshot) is MovementCheck.WARN else movement, None


def _earlier(snapshot: Snapshot, draft: Draft, groups: list[str]) -> Acceptance | None:
    """Return the draft's latest acceptance that covers all these groups, or None."""
    given = (facts.get("accepted_movement") for facts in snapshot.facts(CheckFacts) if facts["draft"] == draft.hash)
    return next((one for one in reversed(list(given)) if one and set(groups) <= set(one["groups"])), None)


def _moved_groups(movement: JudgedTable) -> list[str]:
    """Return each group that fails a rule, with its month. A rule that names no rows is failed by them all."""
    failed = filter(_has_moved, movement.results)
    rows = sorted({row for result in failed for row in result.rows or range(movement.size)})
    return [f"{movement.table['group'][row]} in {movement.table['month'][row]}" for row in rows]


def _as_warnings(movement: JudgedTable, remedy: str) -> JudgedTable:
    def softened(result: Result) -> Result:
        meta = tuple((dict(result.rule.meta) | {"remedy": remedy}).items())
        return replace(result, rule=replace(result.rule, blocking=False, meta=meta))

    return replace(movement, results=tuple(softened(one) if _has_moved(one) else one for one in movement.results))


def _has_moved(result: Result) -> bool:
    return not result.passed and not result.error
