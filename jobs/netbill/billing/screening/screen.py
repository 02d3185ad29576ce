"""Screens a rated month. Each function takes what `rate_month` returned for those inputs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.screening.accepted import issued_lines
from netbill.billing.screening.bills import Bills
from netbill.billing.screening.cutting import cut_down
from netbill.billing.screening.figures import of_sites, sites_in
from netbill.billing.screening.findings import FINDINGS, holds_of
from netbill.billing.screening.inquiry import Inquiry
from netbill.billing.screening.sieve import doubtful_sites
from netbill.ledger.differences import matched
from netbill.model.arrays import Bools, Ints, bools, ints, listed
from netbill.model.codes import Hold, SiteOutcome
from netbill.model.periods import Month
from netbill.model.settings import Settings
from netbill.model.tables.base import with_columns
from netbill.rating.holds import FAULTS
from netbill.rating.inputs import Inputs, Rated
from netbill.storage.store import Snapshot

_AT_ONCE = 256  # sites whose intervals are in memory together, at five minutes


class Implausible(NamedTuple):
    """Rows of FINDINGS."""

    holding: pa.Table  # the month's own, and earlier peaks that set its look-backs
    earlier: pa.Table  # all those in the doubtful sites' earlier months


def screened(snapshot: Snapshot, inputs: Inputs, month: Month, rated: Rated) -> Rated:
    """Return the month with the sites held whose meter data cannot be right."""
    found = implausible(snapshot, inputs, month, rated).holding
    if inputs.as_at:
        found = found.filter(ints(found["dated"]) <= inputs.as_at.due_in(month))
        where = {name: found[name] for name in ("site", "channel", "from", "to")}
        faults = FAULTS.build({**where, "reason": Hold.IMPLAUSIBLE})
        rated = replace(rated, faults=pa.concat_tables([rated.faults, faults]))
    if not found.num_rows:
        return rated
    return _with_holds(rated, holds_of(found, month, Settings.of(snapshot.settings).implausible_factor))


def moderated(snapshot: Snapshot, inputs: Inputs, month: Month, rated: Rated) -> Inputs | None:
    """Return the inputs, for an estimate, with implausible data cut down to what the site has used; None if none is."""
    found = implausible(snapshot, inputs, month, rated)
    if not found.holding.num_rows:
        return None
    return cut_down(inputs, pa.concat_tables([found.holding, of_sites(found.earlier, sites_in(found.holding))]))


def implausible(snapshot: Snapshot, inputs: Inputs, month: Month, rated: Rated) -> Implausible:
    """Return what cannot be right in the data behind the month's lines."""
    settings = Settings.of(snapshot.settings)
    holding, earlier = [FINDINGS.empty()], [FINDINGS.empty()]
    if settings.hold_implausible and rated.lines.num_rows:
        keys = doubtful_sites(snapshot, inputs, month, Bills(rated.lines, inputs.book, settings), settings)
        lines = of_sites(rated.lines, keys)
        keys = _remeasured(snapshot, month, lines)
        for start in range(0, len(keys), _AT_ONCE):
            found, before = Inquiry(snapshot, inputs, month, of_sites(lines, keys[start : start + _AT_ONCE])).findings()
            holding.append(found)
            earlier.append(before)
    return Implausible(pa.concat_tables(holding), pa.concat_tables(earlier))


def _remeasured(snapshot: Snapshot, month: Month, lines: pa.Table) -> Ints:
    """Return the sites with a quantity that is not on their issued bill. A new price alone holds nobody."""
    issued = issued_lines(snapshot, month, sites_in(lines))
    _, stands = matched(issued, lines, ("tariff", "charge"), ("site", "from", "to", "quantity"))
    return sites_in(lines.filter(~stands & bools(pc.not_equal(lines["tariff"], ""))))


def _with_holds(rated: Rated, holds: pa.Table) -> Rated:
    """Return the month as rating would have left it, had it held these sites itself."""

    def held(rows: pa.Table) -> Bools:
        return np.isin(ints(rows["site"]), ints(holds["site"]))

    accounts, outcomes = rated.accounts, rated.outcomes
    stopped = held(accounts) & bools(pc.equal(accounts["outcome"], SiteOutcome.BILLED))
    accounted = {
        "outcome": pc.if_else(stopped, SiteOutcome.HELD, accounts["outcome"]),
        "reason": pc.if_else(stopped, pa.scalar(None, pa.string()), accounts["reason"]),
    }
    decided = {
        "outcome": pc.if_else(held(outcomes), SiteOutcome.HELD, outcomes["outcome"]),
        "block_rounding": ints(outcomes["block_rounding"]) * ~held(outcomes),
    }
    lines = rated.lines.filter(~held(rated.lines))
    tariffs = set(listed(pc.unique(lines["tariff"])))
    return replace(
        rated,
        lines=lines,
        accounts=with_columns(accounts, accounted),
        outcomes=with_columns(outcomes, decided),
        holds=pa.concat_tables([rated.holds, holds]).sort_by("site"),
        unofficial=frozenset((code, year) for code, year in rated.unofficial if code in tariffs),
    )
