"""Works out what releasing some sites would decide, or why they cannot be released. It commits nothing."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import inputs_of, loaded_inputs, read_once
from netbill.billing.screening.figures import by_month, of_sites, sites_in
from netbill.billing.screening.screen import implausible
from netbill.model.arrays import Ints, dates, ints, listed, run_starts
from netbill.model.codes import Direction, Hold
from netbill.model.periods import Month
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables.base import columns_of
from netbill.model.tables.standing import DIRECTIONS
from netbill.network.stores import book_of
from netbill.rating.channels import is_register, suffix_of
from netbill.rating.estimates import with_estimates
from netbill.rating.holds import FAULTS, WHOLE_SITE, AsAt
from netbill.rating.inputs import PeakCache, Rated
from netbill.rating.month import rate_month
from netbill.storage.store import Snapshot

ESTIMABLE = (Hold.MISSING_DATA, Hold.NO_REACTIVE, Hold.NO_EXPORT, Hold.POOR_QUALITY)  # what like days can clear
_LACKS_DAYS = pc.field("reason").isin(ESTIMABLE)
_NO_GAP = "has no missing interval days to estimate"
_NO_LIKE_DAY = "cannot be estimated from its own interval data of that month or the three before"


class Decided(NamedTuple):
    rows: pa.Table  # of DIRECTIONS, not yet signed
    refused: dict[str, str]  # by NMI, what follows "NMI in MONTH"

    @classmethod
    def joined(cls, many: Iterable["Decided"]) -> "Decided":
        every = [cls(DIRECTIONS.empty(), {}), *many]
        refused = {nmi: why for one in every for nmi, why in one.refused.items()}
        return cls(pa.concat_tables(one.rows for one in every), refused)


def decisions(direction: Direction, month: Month, sites: Ints) -> pa.Table:
    """Return a row of DIRECTIONS for each site."""
    return DIRECTIONS.build({"site": sites, "nmi": nmis_of(sites), "month": str(month), "direction": direction})


def decide_release(snapshot: Snapshot, keys: Ints, month: Month) -> Decided:
    """Return the holds by hand to lift, and at the other sites the estimated or implausible data to accept."""
    lifted = sites_in(snapshot.read(DIRECTIONS, Scope.of_sites(keys)).filter(_held_by_hand(month)))
    inputs = inputs_of(snapshot, Scope.of_sites(np.setdiff1d(keys, lifted)), book_of(snapshot))
    # The estimates of a meter that awaits a manual read can be accepted too.
    inputs = read_once(replace(inputs, awaits_manual_reads=False))
    rated = rate_month(inputs, month)
    findings = implausible(snapshot, inputs, month, rated).holding
    rows = [
        decisions(Direction.LIFTED, month, lifted),
        decisions(Direction.ACCEPT_ESTIMATES, month, _poor(rated)),
        # A peak that holds a month through its look-back is accepted in the month where it lies.
        *(decisions(Direction.ACCEPT_DATA, each, sites_in(its)) for each, its in by_month(findings).items()),
    ]
    decided = pa.concat_tables(rows)
    causes = _details(rated.holds, "cannot be released")
    others = listed(nmis_of(np.setdiff1d(keys, sites_in(decided))))
    return Decided(decided, {nmi: causes.get(nmi, "is not held") for nmi in others})


def decide_estimate(snapshot: Snapshot, keys: Ints, month: Month) -> Decided:
    """Return each run of channel-days that rating lacks, at the sites where like days fill them all.

    At those sites it also lifts a hold by hand, and accepts the provider's own estimates, which are better than ours.
    """
    loaded = read_once(loaded_inputs(snapshot, Scope.of_sites(keys), book_of(snapshot)))
    loaded = replace(loaded, awaits_manual_reads=False, as_at=AsAt(month.last, month.last))  # which lists the days
    standing = DIRECTIONS.build(loaded.directions.filter(~_held_by_hand(month)))

    def rated_with(*rows: pa.Table) -> Rated:
        directions = pa.concat_tables([standing, *rows])
        return rate_month(with_estimates(replace(loaded, directions=directions, peaks=PeakCache())), month)

    accepted, gaps = decisions(Direction.ACCEPT_ESTIMATES, month, keys), DIRECTIONS.empty()
    rated, faults = rated_with(accepted), FAULTS.empty()
    while True:  # rating asks for export and reactive days only once it has the consumption
        faults = pa.concat_tables([faults, rated.faults.filter(_LACKS_DAYS)])
        if (found := _gaps(faults, month)).equals(gaps):
            break
        gaps = found
        rated = rated_with(accepted, gaps)
    unfilled = rated.holds.filter(_LACKS_DAYS)
    sites = np.setdiff1d(sites_in(gaps), sites_in(unfilled))
    lifted = sites_in(loaded.directions.filter(_held_by_hand(month)))
    rows = [
        of_sites(gaps, sites),
        decisions(Direction.LIFTED, month, np.intersect1d(sites, lifted)),
        decisions(Direction.ACCEPT_ESTIMATES, month, np.intersect1d(sites, _poor(rated_with(gaps)))),
    ]
    causes = _details(rated.holds, _NO_GAP) | _details(unfilled, _NO_LIKE_DAY)
    others = listed(nmis_of(np.setdiff1d(keys, sites)))
    return Decided(pa.concat_tables(rows), {nmi: causes.get(nmi, _NO_GAP) for nmi in others})


def _gaps(faults: pa.Table, month: Month) -> pa.Table:
    """Return a decision to estimate each run of an interval channel's days among some FAULTS."""
    channel, day = ints(faults["channel"]), ints(faults["from"])
    of_a_day = (channel != WHOLE_SITE) & ~is_register(channel) & (day == ints(faults["to"])) & (day >= month.first)
    site, channel, day = np.unique(np.stack([ints(faults["site"]), channel, day])[:, of_a_day], axis=1)
    starts = run_starts(site, channel, day - np.arange(len(day)))
    days = {"suffix": suffix_of(channel[starts]), "from": dates(day[starts]), "to": dates(day[np.roll(starts, -1)])}
    return DIRECTIONS.build(columns_of(decisions(Direction.ESTIMATE, month, site[starts])) | days)


def _held_by_hand(month: Month) -> pc.Expression:
    return (pc.field("month") == str(month)) & (pc.field("direction") == Direction.HOLD)


def _poor(rated: Rated) -> Ints:
    return sites_in(rated.holds.filter(pc.field("reason") == Hold.POOR_QUALITY))


def _details(holds: pa.Table, opening: str) -> dict[str, str]:
    return {row["nmi"]: f"{opening}: {row['detail']}" for row in holds.to_pylist()}
