"""Does each line's arithmetic again, and adds the lines up as the invoices will."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, Values, bools, ints, sum_by
from netbill.model.codes import LineKind
from netbill.model.facts import DraftTask
from netbill.model.money import PARTS, QUANTITY, RATE
from netbill.model.sites import Scope, nmis_of
from netbill.model.tables.billing import MONEY
from netbill.quality.capacity import capacity_too_low
from netbill.quality.control import among, site_of
from netbill.quality.demand_lines import demand_misstated
from netbill.quality.drafted import Drafted, Texts, bucket_range
from netbill.quality.spans import Spans
from netbill.quality.tally import Tally, added_up

_INVOICED = ("lines", "sites", "corrections", *MONEY)


def rounds_to(result: Ints, divisor: Ints | int, *factors: Ints) -> Bools:
    """Return whether the result is the factors' product over the divisor, with halves rounded away from zero.

    It multiplies back and looks at what is left, where rating divides. The products may wrap around in 64 bits, which
    leaves a small remainder exact; floating point only confirms that the remainder is small.
    """
    estimate = np.prod(factors, axis=0, dtype=np.float64)
    small = np.abs(estimate - result.astype(np.float64) * divisor) < 2.0**60
    remainder = (np.prod(factors, axis=0) - result * divisor) * np.where(estimate < 0, -2, 2)
    right: Bools = small & (-divisor <= remainder) & (remainder < divisor)
    return right


def tally_lines(drafted: Drafted, tally: Tally) -> None:
    lines = drafted.lines
    amount, gst, quantity, metered, days, times, over = (
        ints(lines[name]) for name in ("amount", "gst", "quantity", "metered", "days", "times", "over")
    )
    parts = {part: ints(lines[part]) for part in PARTS}
    right = rounds_to(amount, over * (QUANTITY * RATE // 100), quantity, ints(lines["rate"]), times)
    right &= days == ints(lines["to"]) - ints(lines["from"]) + 1
    right &= times == np.where(bools(pc.is_valid(lines["per"])), days, 1)
    # A loss factor grosses up a line that is all TUOS. Any other energy line bills what it accounts for.
    plain = drafted.charge_kind.among("energy", "block") & (metered != 0) & (parts["tuos"] != amount)
    plain |= drafted.charge_kind.among("event") & (metered != 0) & among(lines["unit"], "kWh")
    right &= ~plain | (quantity == metered)
    taxed = rounds_to(gst, 10, amount * bools(lines["taxable"]))
    faults = {
        "amount_wrong": drafted.bill & ~right,
        "gst_wrong": (drafted.cancels == 0) & ~taxed,
        "parts_wrong": sum(parts.values()) != amount,
        "addressed_wrongly": _misaddressed(drafted),
        "capacity_below_demand": capacity_too_low(drafted),
        "demand_misstated": demand_misstated(drafted),
    }
    for name, which in faults.items():
        tally.blame(name, drafted.line_keys[which])
    tariffs = max(len(drafted.tariff.values), 1)
    groups, group = np.unique(drafted.retailer.index * tariffs + drafted.tariff.index, return_inverse=True)
    totals = {"lines": np.ones_like(amount), "amount": amount, "gst": gst, **faults}
    keys = {
        "month": [str(drafted.month)] * len(groups),
        "retailer": [drafted.retailer.values[n] for n in groups // tariffs],
        "tariff": [drafted.tariff.values[n] for n in groups % tariffs],
    }
    texts = {name: pa.array(values, pa.string()) for name, values in keys.items()}
    tally.extend("lines", pa.table(texts | {name: sum_by(group, n, len(groups)) for name, n in totals.items()}))


def _misaddressed(drafted: Drafted) -> Bools:
    """Mark lines for another NMI or month, or whose retailer or tariff was not the site's on each of their days."""
    control, lines, days = drafted.control, drafted.lines, drafted.line_days
    site = days.owner

    def agrees(ours: Texts, column: Values, standing: Spans, owner: Ints) -> Bools:
        width = len(ours.values) + 1
        stated = standing.owned_by(owner * width + Texts(column).index_in(ours))
        return days.owned_by(site * width + ours.index).within(stated)

    sites_retailer = agrees(drafted.retailer, control.sites["retailer"], control.listed, control.listed.owner)
    assigned = control.assigned
    sites_tariff = agrees(drafted.tariff, control.assignments["tariff"], assigned, site_of(assigned.owner))
    named = bools(pc.equal(lines["nmi"], nmis_of(control.keys).take(site))) & among(lines["month"], str(drafted.month))
    return (drafted.periodic & ~(sites_retailer & sites_tariff)) | ~named


def invoiced_lines(drafted: Drafted) -> pa.Table:
    corrects = np.full(drafted.lines.num_rows, int(drafted.month in drafted.case.corrected))
    lines = drafted.lines.select(["retailer", "site", *MONEY]).append_column("corrections", pa.array(corrects))
    return lines.filter(~drafted.kind.among(LineKind.KEEP))


def tally_invoices(lines: pa.Table, scope: Scope, tasks: Sequence[DraftTask], tally: Tally) -> None:
    """Set a task's lines, over all months, against the totals from which the invoices will be made."""
    sums: list[tuple[str, Literal["count", "count_distinct", "sum"]]] = [("site", "count"), ("site", "count_distinct")]
    sums += [(name, "sum") for name in ("corrections", *MONEY)]
    found = lines.group_by("retailer", use_threads=False).aggregate(sums).rename_columns(["retailer", *_INVOICED])
    claims = [
        {"retailer": retailer, **{name: -totals[name] for name in _INVOICED}}
        for task in tasks
        if task["buckets"][0] <= scope.last and task["buckets"][1] >= scope.first
        for retailer, totals in task["retailers"].items()
    ]
    both = pa.concat_tables([found, pa.Table.from_pylist(claims, found.schema)])
    claimed = np.arange(both.num_rows) >= found.num_rows
    for name in ("amount", "gst"):
        both = both.append_column(f"invoice_{name}", pa.array(-ints(both[name]) * claimed))
    left = added_up(both)
    difference = np.sum([np.abs(ints(left[name])) for name in _INVOICED], axis=0)
    suspect = pc.is_in(lines["retailer"], left["retailer"].filter(difference != 0))
    tally.blame("invoice_difference", ints(lines["site"])[bools(suspect)])
    rows = left.select(["retailer"]).append_column("buckets", pa.repeat(bucket_range(scope), left.num_rows))
    rows = rows.append_column("invoice_difference", pa.array(difference))
    for name in ("amount", "gst"):
        invoiced = left[f"invoice_{name}"]
        rows = rows.append_column(name, pc.add(left[name], invoiced)).append_column(f"invoice_{name}", invoiced)
    tally.extend("invoices", rows)
