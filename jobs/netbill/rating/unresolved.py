"""Holds the sites with days whose standing data is itself in doubt, whatever their status."""

import numpy as np

from netbill.model.arrays import Ints, dates, ints, texts
from netbill.model.codes import Hold
from netbill.model.periods import OPEN_END, Month
from netbill.rating.holds import FaultDays, Holds
from netbill.rating.pieces import Pieces
from netbill.rating.standing import Standing

_ONE_DATE = "; load a sites file that gives one `billed_to` date for all of the site's days"


def check_unresolved(month: Month, standing: Standing, pieces: Pieces, holds: Holds) -> None:
    site, day = _days_settled(month, standing, pieces)
    ours = day >= standing.cutover.starts[site]
    site, day = site[ours], day[ours]
    index, notes = standing.value("unresolved", row := standing.sites.at(site, day))
    noted = standing.has("unresolved", row)
    days = FaultDays(day[noted], np.minimum(standing.sites.last[row[noted]], month.last))
    holds.add(site[noted], Hold.UNRESOLVED, texts(notes, index[noted]), days=days)
    site = site[day <= standing.cutover.latest[site]]
    first, last = standing.cutover.starts[site] - 1, standing.cutover.latest[site]
    holds.add(site[first == 0], Hold.UNRESOLVED, "its `billed_to` is not a date", _ONE_DATE)
    holds.add(
        site, Hold.UNRESOLVED, "its rows give `billed_to` as both ", dates(first), " and ", dates(last), _ONE_DATE
    )


def _days_settled(month: Month, standing: Standing, pieces: Pieces) -> tuple[Ints, Ints]:
    """Return the site and first day of all that the month bills or excludes. A day that awaits a read is not yet."""
    slices = pieces.slices
    settled = slices.first >= month.first
    settled[pieces.slice[pieces.chargeable]] = False
    settled[pieces.slice[pieces.accounted & pieces.due]] = True
    sites, days = [slices.site[settled]], [slices.first[settled]]
    services = standing.inputs.services
    for rows in (services.filter(ints(services["quantity"]) != 0), standing.inputs.sundries):
        day = ints(rows["date"], null=OPEN_END)
        dated = (day >= month.first) & (day <= month.last)
        sites.append(standing.index(rows)[dated])
        days.append(day[dated])
    return np.concatenate(sites), np.concatenate(days)
