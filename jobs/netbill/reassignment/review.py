"""Lists the sites that are outside their tariff's limits, off their default tariff, or on a code that ends."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.model.arrays import plain_rows
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.standing import ASSIGNMENTS
from netbill.model.text import count
from netbill.network.stores import as_if_updated
from netbill.reassignment.defaults import SiteFinding
from netbill.reassignment.findings import Reviewer
from netbill.reassignment.usage import MONTHS
from netbill.storage.store import Snapshot, Store

LEAST_DAYS = 28
_ROWS_IN_TASK = 100_000  # of one month, whose intervals may all be read
_SMALL = 1_000_000
_TO_ACT_ON = {
    SiteFinding.OUTSIDE_LIMIT: "outside a limit",
    SiteFinding.OFF_DEFAULT: "off the default",
    SiteFinding.MAYBE_OFF: "perhaps off the default",
    SiteFinding.ENDED: "on a code that does not exist",
    SiteFinding.ENDING: "on a code that is about to end",
}
_UNLISTED = {
    SiteFinding.ON_DEFAULT: "on the default",
    SiteFinding.OPTED_OUT: "on a tariff that they may choose",
    SiteFinding.NEW_METER: "with a new meter",
    SiteFinding.UNDECIDED: "undecided",
    SiteFinding.NO_DEFAULT: "for which the policy states no default",
}


@dataclass(frozen=True)
class Review:
    month: Month  # the last of the 12
    rows: pa.Table
    sites: int  # that are active
    unjudged: int  # whose size matters, with too little meter data
    findings: Counter[str]  # sites, listed or not
    unknown: Counter[str]  # undecided sites, by the facts that they lack

    def summary(self) -> Iterator[str]:
        """Yield what was found, in a few lines."""

        def counted(wording: dict[SiteFinding, str]) -> str:
            return ", ".join(f"{self.findings[key]:,} {words}" for key, words in wording.items() if self.findings[key])

        yield f"12 months to {self.month}, {count(self.sites, 'site')}: {counted(_TO_ACT_ON) or 'nothing to act on'}"
        if others := counted(_UNLISTED):
            yield f"Listed only with --all: {others}"
        for facts, sites in sorted(self.unknown.items()):
            yield f"To decide {count(sites, 'site')}, the policy needs {facts.replace(' ', ', ')}"
        if self.unjudged:
            yield f"{count(self.unjudged, 'site')} had too little meter data to judge by size"


def review(
    store: Store,
    month: Month | None = None,
    engine: Engine = LOOP,
    *,
    least_days: int = LEAST_DAYS,
    months_ahead: int = 3,
    every_site: bool = False,
    specs: Path | None = None,
) -> Review:
    """Review the 12 months to `month`, or to the latest with meter data, on its last day's tariffs. Commits nothing."""
    with as_if_updated(store, specs) if specs else nullcontext(store.snapshot()) as snapshot:
        month = month or _latest_month(snapshot)
        year = (month - (MONTHS - 1)).through(month)
        rows = [sum(part.rows for part in snapshot.parts(INTERVAL_DAYS, one)) for one in year]
        rows += [sum(part.rows for part in snapshot.parts(table)) for table in (READS, ASSIGNMENTS)]
        task = partial(_review_scope, snapshot, month, least_days, months_ahead, every_site)
        found = engine.map(task, Scope.split(max(rows) // _ROWS_IN_TASK + 1), "review", small=sum(rows) < _SMALL)
    return Review(
        month,
        pa.concat_tables(one.rows for one in found).sort_by([("nmi", "ascending"), ("tariff", "ascending")]),
        sum(one.sites for one in found),
        sum(one.unjudged for one in found),
        sum((one.findings for one in found), Counter()),
        sum((one.unknown for one in found), Counter()),
    )


def _latest_month(snapshot: Snapshot) -> Month:
    days = [part.days[1] for part in snapshot.parts(INTERVAL_DAYS) if part.days]
    days += [part.days[1] - 1 for part in snapshot.parts(READS) if part.days]
    if not days:
        raise NetbillError(f"{snapshot.folder.url}: no meter data to review; load some first")
    return Month.of(max(days))


def _review_scope(
    snapshot: Snapshot, month: Month, least_days: int, months_ahead: int, every_site: bool, scope: Scope
) -> Review:
    reviewer = Reviewer(snapshot, scope, month, least_days, (month + months_ahead).last + 1)
    rows = reviewer.rows()
    undecided = _with_finding(rows, (SiteFinding.UNDECIDED, SiteFinding.MAYBE_OFF))
    listed = rows if every_site else _with_finding(rows, _TO_ACT_ON)
    tallies = _sites_by(rows, "finding"), _sites_by(undecided.filter(undecided["unknown"].is_valid()), "unknown")
    return Review(month, listed, reviewer.sites, reviewer.unjudged, *tallies)


def _with_finding(rows: pa.Table, findings: Iterable[SiteFinding]) -> pa.Table:
    return rows.filter(pc.is_in(rows["finding"], pa.array([one.value for one in findings])))


def _sites_by(rows: pa.Table, column: str) -> Counter[str]:
    tally = rows.group_by(column).aggregate([("nmi", "count_distinct")])
    return Counter(dict(plain_rows(tally, column, "nmi_count_distinct")))
