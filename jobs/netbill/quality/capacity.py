"""Sets each capacity line against the demand that the same bill shows."""

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, ints
from netbill.model.codes import OWN_ESTIMATE
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.model.tables.standing import EVENTS, NETWORK_WIDE
from netbill.quality.calculator.clocks import CELL, period_cells, window_cells
from netbill.quality.calculator.terms import ChargeTerms
from netbill.quality.control import among
from netbill.quality.demand_lines import charge_lines
from netbill.quality.drafted import Drafted
from netbill.quality.spans import Spans
from netbill.tariffs.model import Charge

_MINUTE = 60_000
_ROUNDING = 10  # demand is kept to three decimals


def capacity_too_low(drafted: Drafted) -> Bools:
    """Return which lines are under their own look-back, a peak in their window, or the mean load of their days."""
    lines = drafted.lines
    capacity = drafted.bill & drafted.charge_kind.among("capacity")
    if not capacity.any():
        return capacity
    measured = ints(lines["measured"])
    least, shown = measured.copy(), ints(lines["quantity"]).copy()
    active = Spans.of(drafted.control.site(lines), lines).within(drafted.control.active)
    comparable = capacity & active & ~_forgiven(drafted)
    comparable &= ~among(lines["quality"], OWN_ESTIMATE)  # its like days have energy, and no demand
    columns = lines.select(["site", "tariff", "from", "to", "charge", "measured", "metered", "peak_at"])
    own = columns.select(["site", "tariff", "from", "to"]).append_column("row", pa.array(np.arange(len(least))))
    others = columns.filter(drafted.bill & np.isin(drafted.line_keys, drafted.line_keys[comparable]))
    pairs = own.filter(comparable).join(others, ["site", "tariff", "from", "to"], join_type="inner", use_threads=False)
    row = ints(pairs["row"])
    for tariff, terms, its in charge_lines(drafted, "capacity"):
        charge = terms.charge
        if terms.threshold or terms.threshold_value or terms.up_to:  # it bills only a part of what it measured
            shown[its] = measured[its]
        if not (terms.looks_back and terms.is_maximum) or charge.event or terms.year_starts:
            continue
        ours = its[row]
        np.maximum.at(least, row[ours], _peaks(pairs.filter(ours), charge, tariff.charges, drafted.month))
        if charge.window.is_anytime:
            energy = np.zeros_like(least)
            apart = (one.charge.name for one in tariff.charges if one.charge.circuit == "controlled")
            general = ours & ~among(pairs["charge"], *apart)
            np.add.at(energy, row[general], ints(pairs["metered"])[general])
            # Hours that are off the market's leave a part of one at each end, so there is one more of them.
            hours = 24 * np.maximum(ints(lines["days"]), 1) + (not _starts(charge, drafted.month)[:, 0].all())
            least = np.maximum(least, energy // hours - _ROUNDING)
    return capacity & (shown < least)


def _peaks(pairs: pa.Table, capacity: Charge, others: list[ChargeTerms], month: Month) -> Ints:
    """Return each demand that the look-back must have seen, and zero for the other lines."""
    alike = [
        charge.name
        for charge in (terms.charge for terms in others)
        if (charge.minutes, charge.generator_flag) == (capacity.minutes, capacity.generator_flag)
        and np.array_equal(_starts(charge, month), _starts(capacity, month))
        and (charge.kind, charge.flow) == ("demand", "import")
        and charge.measure in (capacity.measure, "kW")
    ]
    day, minute = np.divmod(ints(pairs["peak_at"], null=0) // _MINUTE, MINUTES_IN_DAY)
    seen = among(pairs["charge"], *alike) & (day >= np.maximum(ints(pairs["from"]), month.first))
    seen &= day + (minute + capacity.minutes > MINUTES_IN_DAY) <= np.minimum(ints(pairs["to"]), month.last)
    start = ((day[seen] - month.first) * MINUTES_IN_DAY + minute[seen]) // CELL
    window = window_cells(capacity.window, month).ravel()
    seen[seen] = window[start[:, None] + np.arange(capacity.minutes // CELL)].all(axis=1)
    return ints(pairs["measured"]) * seen


def _starts(charge: Charge, month: Month) -> Bools:
    return period_cells(charge.window.clock, charge.minutes, month)


def _forgiven(drafted: Drafted) -> Bools:
    """Return the lines of sites whose look-back leaves out part of the month, after a reset or an exclusion."""
    events, month = drafted.case.inputs.read(EVENTS), drafted.month
    start = ints(events["start"])
    first = start // (_MINUTE * MINUTES_IN_DAY)
    last = np.maximum(ints(events["end"], null=0), start) // (_MINUTE * MINUTES_IN_DAY)
    during = among(events["event"], "demand_reset", "demand_exclusion") & (first <= month.last) & (last >= month.first)
    keys = ints(events["site"])[during]
    return np.isin(drafted.line_keys, keys) | (NETWORK_WIDE in keys)
