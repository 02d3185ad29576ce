"""Export that no tariff bills, on a network that has export tariffs."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.review.items import REVIEW_ITEMS, ReviewReason, items
from netbill.billing.review.month import ReviewedMonth
from netbill.billing.screening.figures import export_reads
from netbill.model.arrays import dated_key, dates, ints, position
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.standing import ASSIGNMENTS
from netbill.quality.control import among
from netbill.quality.spans import Spans

_READ = ("site", "suffix", "direction", "unit", "from", "read_date", "quantity")


def export_without_tariff(reviewed: ReviewedMonth) -> pa.Table:
    """Return an item for each site that exports on a day when none of its tariffs measures export."""
    month, snapshot, scope, keys = reviewed.month, reviewed.snapshot, reviewed.scope, reviewed.keys
    current = [one for tariff in reviewed.book.tariffs.values() for one in tariff.during(month.first, month.last)]
    offered = sorted({one.code for one in current if one.export and one.measures_export})
    if not offered:
        return REVIEW_ITEMS.empty()
    days = snapshot.read(INTERVAL_DAYS, scope, month, ("site", "suffix", "date", "total"))
    days = days.filter(pc.and_(pc.starts_with(days["suffix"], "B"), pc.greater(days["total"], 0))).drop_columns("total")
    reads = export_reads(snapshot.read(READS, scope, columns=_READ), month)
    reads = reads.filter(ints(reads["quantity"]) > 0)
    last_days = pa.table([reads["site"], reads["suffix"], dates(ints(reads["read_date"]) - 1)], schema=days.schema)
    rows = pa.concat_tables([days, last_days]).sort_by([("date", "ascending"), ("suffix", "ascending")])
    rows = rows.filter(np.isin(ints(rows["site"]), keys))

    assigned = snapshot.read(ASSIGNMENTS, scope, columns=("site", "from", "to", "tariff"))
    measuring = among(assigned["tariff"], *{one.code for one in current if one.measures_export})
    assigned = assigned.filter(measuring & np.isin(ints(assigned["site"]), keys))
    day = dated_key(position(keys, ints(rows["site"])), ints(rows["date"]))
    rows = rows.filter(~Spans(day, day + 1).within(Spans.of(position(keys, ints(assigned["site"])), assigned)))
    return items(
        ReviewReason.NO_EXPORT_TARIFF,
        ints(rows["site"]),
        *(rows["suffix"], " exports on ", rows["date"], f", and is not on {' or '.join(offered)}"),
    )
