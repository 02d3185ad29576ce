"""Says which of MSATS's change requests bear on a bill."""

from collections.abc import Iterator, Sequence

from netbill.explain.explanation import Remark
from netbill.model.arrays import Row
from netbill.model.periods import OPEN_END, Month, day_date
from netbill.model.sites import Scope
from netbill.model.tables.msats import MSATS_REQUESTS
from netbill.storage.store import Snapshot


def request_remarks(snapshot: Snapshot, scope: Scope, month: Month, lines: Sequence[Row]) -> Iterator[Remark]:
    """Yield a remark for each request that takes effect within the bill's days, or that one of its lines names."""
    first, last = min([day_date(month.first), *(line["from"] for line in lines)]), day_date(month.last)
    causes = " ".join(line["cause"] or "" for line in lines)
    for row in snapshot.read(MSATS_REQUESTS, scope).sort_by("created").to_pylist():
        if first <= row["from"] <= last or f" {row['request']} (" in causes:
            end = None if row["to"] == day_date(OPEN_END) else row["to"]
            days = f"from {row['from']}" + (f" to {end}" if end else "")
            name = f"MSATS request {row['request']}, reason code {row['reason']}"
            place = f"{row['source']}:{row['source_line']}"
            text = f"{name}, completed {row['created']:%Y-%m-%d %H:%M}, applies {days} ({place})"
            yield Remark("request", row["reason"] or "", text, row["from"], end)
