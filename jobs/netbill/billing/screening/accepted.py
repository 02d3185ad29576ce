"""A month's data as it stood when it was billed, or when an analyst released it."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.inputs import days_of
from netbill.billing.screening.bills import Bills
from netbill.billing.screening.figures import FIGURES, figures_of
from netbill.ledger.reading import live_lines
from netbill.model.arrays import Ints, ints, max_by
from netbill.model.codes import Direction, LineKind
from netbill.model.periods import Month
from netbill.model.settings import Settings
from netbill.model.sites import Scope
from netbill.model.tables.meter import READS
from netbill.model.tables.standing import DIRECTIONS
from netbill.rating.estimates import with_estimates
from netbill.rating.inputs import Inputs
from netbill.storage.store import Snapshot


def issued_lines(snapshot: Snapshot, month: Month, keys: Ints) -> pa.Table:
    """Return these sites' charges that stand in the ledger."""
    lines = live_lines(snapshot, Scope.of_sites(keys), month)
    return lines.filter(pc.not_equal(lines["kind"], LineKind.WAIVER))


def billed_figures(snapshot: Snapshot, inputs: Inputs, month: Month, keys: Ints) -> pa.Table:
    """Return the FIGURES behind these sites' bills that stand."""
    lines = issued_lines(snapshot, month, keys)
    if not lines.num_rows:
        return FIGURES.empty()
    figures = _as_they_stood(snapshot, inputs, month, lines)
    billed, _ = Bills(lines, inputs.book, Settings.of(snapshot.settings)).cover(figures)
    return figures.filter(billed)


def released_figures(snapshot: Snapshot, inputs: Inputs, month: Month, keys: Ints) -> pa.Table:
    """Return the FIGURES that an analyst has accepted at these sites."""
    rows = snapshot.read(DIRECTIONS, Scope.of_sites(keys))
    rows = rows.filter((pc.field("month") == str(month)) & (pc.field("direction") == Direction.ACCEPT_DATA))
    return _as_they_stood(snapshot, inputs, month, rows)


def _as_they_stood(snapshot: Snapshot, inputs: Inputs, month: Month, rows: pa.Table) -> pa.Table:
    """Return each site's figures as of the latest `snapshot` among its rows."""
    keys, site = np.unique(ints(rows["site"]), return_inverse=True)
    latest = max_by(site, ints(rows["snapshot"]), len(keys))
    found = [FIGURES.empty()]
    for number in np.unique(latest).tolist():
        then, scope = snapshot.at(number), Scope.of_sites(keys[latest == number])
        old = with_estimates(replace(inputs, days=days_of(then, scope), reads=then.read(READS, scope)))
        found.append(figures_of(old, month, keys[latest == number]))
    return pa.concat_tables(found)
