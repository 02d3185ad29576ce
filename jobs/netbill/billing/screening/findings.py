"""A figure that cannot be right, and the words that tell an analyst so."""

from decimal import Decimal

import numpy as np
import pyarrow as pa

from netbill.billing.screening.figures import BY_READ, FIGURES, Measure, are
from netbill.model.arrays import Row, ints, run_starts
from netbill.model.codes import Hold
from netbill.model.money import dollars, number, quantity
from netbill.model.periods import Month
from netbill.model.sites import nmis_of
from netbill.model.tables.base import INT, Column, Table
from netbill.model.tables.billing import HOLDS

FINDINGS = Table(
    "findings",
    "A figure that is above its connection's limit, or out of proportion to the site's past. Never stored.",
    (
        *FIGURES.columns,
        Column("limit", INT, "The limit, if it is above it, else 0"),
        Column("highest", INT, "The site's earlier highest of this measure, or 0"),
        Column("most_power", INT, "What its channels' intervals are cut down to"),
        Column("most_energy", INT, "And their day"),
        Column("adds", INT, "Cents that the site's findings add to their month's bill, if that was worked out"),
    ),
)

_REMEDY = "load corrected data, or accept it with `netbill release`"
_UNITS = {
    Measure.KW: "kW",
    Measure.KVA: "kVA",
    Measure.KVAR: "kVAr",
    Measure.MEAN_KW: "kW on average",
    Measure.ENERGY: "kWh a day",
    Measure.EXPORT_KW: "kW of export",
    Measure.EXPORT: "kWh of export a day",
    Measure.CHANNEL_ENERGY: "kWh a day",
}


def holds_of(findings: pa.Table, month: Month, factor: Decimal) -> pa.Table:
    """Return a hold for each site, naming its plainest finding: of this month, above a limit, and furthest out."""
    site, limit = ints(findings["site"]), ints(findings["limit"])
    excess = ints(findings["value"]) / np.where(limit > 0, limit, np.maximum(ints(findings["highest"]), 1))
    earlier = ints(findings["dated"]) < month.first
    ranks = (ints(findings["measure"]), -excess.round(2), are(findings, Measure.CHANNEL_ENERGY), limit == 0, earlier)
    order = np.lexsort((ints(findings["dated"]), *ranks, site))
    named = order[run_starts(site[order])]
    details = [_detail(row, month, factor) for row in findings.take(named).to_pylist()]
    about = {"site": site[named], "nmi": nmis_of(site[named]), "month": str(month)}
    return HOLDS.build({**about, "reason": Hold.IMPLAUSIBLE, "detail": details})


def _detail(row: Row, month: Month, factor: Decimal) -> str:
    measure, suffix = Measure(row["measure"]), row["channel"].to_bytes(2).decode()
    hour, minute = divmod(row["minute"], 60)
    by_read = row["minute"] == BY_READ
    when = f"read on {row['dated']}" if by_read else f"on {row['dated']} at {hour:02}:{minute:02}"
    whose = "channel" if measure == Measure.CHANNEL_ENERGY else "site"
    figure = f"{suffix} {when} ({row['place']}) takes the {whose} to {quantity(row['value'])} {_UNITS[measure]}"
    if row["limit"]:
        fault = f"above its limit of {quantity(row['limit'])} kW"
    else:
        times = number(int(factor * 1000), 3)
        fault = f"over {times} times its earlier highest of {quantity(row['highest'])}"
    if Month.of(row["dated"]) < month:
        return f"{figure}, {fault}, and sets this month's look-back; {_REMEDY}"
    adds = f", which adds {dollars(row['adds'])}" if row["adds"] else ""
    return f"{figure}, {fault}{adds}; {_REMEDY}"
