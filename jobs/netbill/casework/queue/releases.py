"""Releases holds in bulk, with one commit for each month."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.directions import Released, release
from netbill.casework.queue.rows import CaseStatus, first_rows, matching_rows
from netbill.casework.queue.selection import CaseSelection, to_act_on
from netbill.engine import LOOP, Engine
from netbill.model.arrays import bools, ints, listed, plain_rows
from netbill.model.codes import Hold
from netbill.model.errors import NetbillError, TransientError
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.casework import Queue
from netbill.model.tables.standing import SITES
from netbill.model.text import checked_reason
from netbill.storage.store import Snapshot, Store

_WAITING = pc.field("status") != CaseStatus.RELEASED


@dataclass(frozen=True)
class ReleasedHolds:
    rows: pa.Table  # of the queue, as they were: one for each site-month released, or in a dry run to be
    by_month: dict[Month, Released]  # with the sites that were refused, and why
    unchanged: int  # site-months selected that had been released already

    @property
    def refused(self) -> int:
        return sum(len(released.refused) for released in self.by_month.values())

    def decided_text(self) -> str:
        """Return how many sites had each kind of decision, in brackets, or nothing if none did."""
        months = self.by_month.values()
        sites = {
            "lifted": sum(len(one.lifted) for one in months),
            "on the provider's estimates": sum(len(one.accepted) for one in months),
            "on implausible data": sum(len(set().union(*one.data_accepted.values())) for one in months),
            "on like days": sum(len(one.estimated) for one in months),
        }
        found = ", ".join(f"{number:,} {what}" for what, number in sites.items() if number)
        return f" ({found})" if found else ""

    def refusals(self) -> Iterator[tuple[str, Month, str]]:
        """Yield the NMI and month of each site that was refused, and why."""
        return ((nmi, month, why) for month, one in self.by_month.items() for nmi, why in one.refused.items())

    def warnings(self) -> Iterator[str]:
        """Yield why each site was refused, and what still holds any that was released."""
        yield from (f"{nmi} in {month} {why}" for nmi, month, why in self.refusals())
        yield from self.still_held()

    def still_held(self) -> Iterator[str]:
        """Yield what still holds any site that was released."""
        for month, released in self.by_month.items():
            still_held = (row for row in released.still_held if row["nmi"] not in released.refused)
            yield from (f"{row['nmi']} is still held in {month}: {row['detail']}" for row in still_held)


def release_holds(
    store: Store,
    selection: CaseSelection,
    reason: str,
    engine: Engine = LOOP,
    *,
    estimate: bool = False,
    dry_run: bool = False,
) -> ReleasedHolds:
    """Release the selected holds that can be, as `release` does, and say why the rest cannot."""
    reason = checked_reason(reason)
    snapshot = store.snapshot()
    selected, queued = to_act_on(snapshot, replace(selection, queue=Queue.HOLDS), engine, priced=dry_run)
    # Releasing a site twice would go on to accept data that nobody had looked at.
    rows = selected.filter(_WAITING)
    left_out = queued.filter(_WAITING)
    left_out = left_out.filter(matching_rows(left_out, rows, ("site", "month", "reason")).is_null())
    releasing = partial(release, estimate=estimate, skip_refused=True, dry_run=dry_run, as_of=snapshot.number)
    by_month, done = {}, [rows.slice(0, 0)]
    for month in sorted(map(Month.parse, listed(pc.unique(rows["month"])))):
        in_month = pc.field("month") == str(month)
        own = rows.filter(in_month)
        refused = _unlisted(snapshot, own) | _overreaching(own, left_out.filter(in_month), estimate=estimate)
        released = Released([], [], [])
        if nmis := sorted(set(listed(own["nmi"])) - refused.keys()):
            try:
                released = releasing(store, nmis, month, reason)
            except TransientError:
                raise
            except NetbillError as error:  # earlier months are committed by now, and must still be reported
                refused |= dict.fromkeys(nmis, f"cannot be released: {error}")
        by_month[month] = replace(released, refused=dict(sorted((released.refused | refused).items())))
        was_refused = bools(pc.is_in(own["nmi"], pa.array(list(by_month[month].refused), pa.string())))
        done.append(own.filter(first_rows(own) & ~was_refused))
    return ReleasedHolds(pa.concat_tables(done), by_month, int(first_rows(selected).sum() - first_rows(rows).sum()))


def _unlisted(snapshot: Snapshot, holds: pa.Table) -> dict[str, str]:
    """Return, with the cause, the NMIs that are in no sites file, and so cannot be given a decision."""
    known = snapshot.read(SITES, Scope.of_sites(ints(holds["site"])), columns=["site"])
    unknown = holds.filter(~np.isin(ints(holds["site"]), ints(known["site"])))
    return {nmi: f"cannot be released: {detail}" for nmi, detail in plain_rows(unknown, "nmi", "detail")}


def _overreaching(selected: pa.Table, left_out: pa.Table, *, estimate: bool) -> dict[str, str]:
    """Return, with the cause, the NMIs at which a release would decide a hold that was not selected."""
    decided = [Hold.MANUAL] if estimate else [Hold.MANUAL, Hold.POOR_QUALITY, Hold.IMPLAUSIBLE]
    only_lifted = ints(selected.filter(pc.field("reason") == Hold.MANUAL)["site"])
    others = left_out.filter(pc.field("reason").isin(decided))
    others = others.filter(np.isin(ints(others["site"]), np.setdiff1d(ints(selected["site"]), only_lifted)))
    return {
        nmi: f"also has the hold `{reason}`, which a release would end; select that hold too"
        for nmi, reason in plain_rows(others, "nmi", "reason")
    }
