"""Lays loaded services over stored ones. Different orders are different services, and none is counted twice."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.standing.timeline import in_order, laid_over
from netbill.ingest.tabular.sheet import Findings
from netbill.model.arrays import Bools, Ints, bools, encode, groups, ints, min_by, sum_by
from netbill.model.tables.base import with_columns


def lay_services(old: pa.Table, new: pa.Table, warnings: Findings) -> pa.Table:
    """Return the timeline after a load."""
    rows = laid_over(*_matched(old, new, warnings))
    rows = rows.filter(ints(rows["quantity"]) != 0)
    _warn_of_other_dates(rows, new.filter(ints(new["quantity"]) != 0), warnings)
    return rows


def _matched(old: pa.Table, new: pa.Table, warnings: Findings) -> tuple[pa.Table, pa.Table]:
    """Return both timelines, with one key for a service that one gives with its order and the other without."""
    old_day, new_day, days = _service_days(old, new)
    old_ordered, new_ordered = (bools(rows["service_order"].is_valid()) for rows in (old, new))

    def only(day: Ints, which: Bools) -> Bools:
        alone: Bools = (sum_by(day, which, days) > 0) & (sum_by(day, ~which, days) == 0)
        return alone

    gains = only(old_day, ~old_ordered) & only(new_day, new_ordered)
    lacks = only(old_day, old_ordered) & only(new_day, ~new_ordered)
    first_old, first_new = (min_by(day, np.arange(len(day)), days, len(day)) for day in (old_day, new_day))
    several = lacks & (np.bincount(old_day, minlength=days) > 1)
    quantity, total = ints(new["quantity"]), sum_by(old_day, ints(old["quantity"]), days)

    def warn(rows: Bools, remark: str) -> None:
        at = np.flatnonzero(rows)

        def word(n: int) -> str:
            known = old.slice(first_old[new_day[at[n]]], 1).to_pylist()[0]
            place = f"{known['source']}:{known['source_line']}"
            return f"service {known['service']} of {known['nmi']} on {known['date']} {remark.format(place)}"

        warnings.add_rows(new["source"][0].as_py(), ints(new["source_line"])[at], word)

    paired = (gains | (lacks & ~several))[new_day] & (first_new[new_day] == np.arange(len(new_day)))
    warn(paired, "is taken for the one at {}, since only one has an order; if they are two, give both in one file")
    unclear = several[new_day] & (quantity != 0) & (quantity != total[new_day])
    warn(unclear, "was left out, since that day has several orders, as at {}; give its `service_order`")

    old_key, new_key = ints(old["key"]).copy(), ints(new["key"]).copy()
    old_key[first_old[gains]] = new_key[first_new[gains]]
    new_key[first_new[lacks]] = ints(old["key"])[first_old[lacks]]
    kept_order = old["service_order"].take(pa.array(first_old[new_day], mask=~lacks[new_day]))
    new = with_columns(new, {"key": new_key, "service_order": pc.coalesce(new["service_order"], kept_order)})
    withdrawn = several & (sum_by(new_day, quantity, days) == 0)
    old = with_columns(old, {"key": old_key}).filter(~withdrawn[old_day])
    return in_order(old), in_order(new.filter(~several[new_day]))


def _service_days(old: pa.Table, new: pa.Table) -> tuple[Ints, Ints, int]:
    """Number each NMI, date and service. Return each old row's number, each new row's, and how many there are."""
    both = pa.concat_tables([rows.select(["site", "from", "service"]) for rows in (old, new)])
    number, days = groups(ints(both["site"]), ints(both["from"]), encode(both["service"])[0])
    return number[: old.num_rows], number[old.num_rows :], days


def _warn_of_other_dates(rows: pa.Table, new: pa.Table, warnings: Findings) -> None:
    """Warn of an order with one service on two dates, since a second visit and a corrected date look alike."""
    ordered = new.filter(new["service_order"].is_valid())
    others = rows.select(["site", "key", "date"]).rename_columns(["site", "key", "other"])
    twice = ordered.join(others, ["site", "key"], join_type="inner").filter(pc.field("date") != pc.field("other"))

    def word(n: int) -> str:
        row = twice.slice(n, 1).to_pylist()[0]
        return (
            f"order {row['service_order']} has service {row['service']} on {row['other']} too, and both are billed; "
            "if a date was wrong, give that row quantity 0"
        )

    if twice.num_rows:
        warnings.add_rows(twice["source"][0].as_py(), ints(twice["source_line"]), word)
