"""A year's revenue from the ledger and the accruals, and its projection to June. Amounts are cents."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from netbill.finance.regulatory.years import Year
from netbill.model.arrays import summed
from netbill.model.codes import LineKind
from netbill.model.money import OWN_ACCOUNTS, PARTS, dollars
from netbill.model.periods import Month
from netbill.model.tables.accruals import ACCRUALS
from netbill.model.tables.billing import LINE_TOTALS
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

NETWORK = ("duos", "tuos", "js", "unsplit")
STREAMS = (*PARTS, *OWN_ACCOUNTS)
SUNDRY_KINDS = ("service", "adjustment", "gsl", "interest")
_KEYS = ("month", "posted", "kind", "charge_kind")


class _Total(NamedTuple):
    month: Month
    posted: Month
    first_bill: bool
    on_tariff: bool
    one_off: bool  # an adjustment by hand
    cents: Mapping[str, int]


@dataclass(frozen=True)
class PeriodRevenue:
    """What was billed for consecutive months, and the accruals at each end, by stream."""

    billed: Counter[str]
    opening: Counter[str]
    closing: Counter[str]
    accrued: bool

    def revenue(self, *streams: str) -> int:
        return sum(self.billed[stream] + self.closing[stream] - self.opening[stream] for stream in streams)


@dataclass(frozen=True)
class Earned:
    months: tuple[Month, ...]  # those with billing
    span: PeriodRevenue
    projected: Mapping[str, Decimal]
    methods: Mapping[str, str]
    unsplit_prices: bool  # some tariff was billed as a network total, so the parts are incomplete
    notes: tuple[str, ...]


class RevenueLedger:
    """The ledger's totals by month, and the accruals in force."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._totals = list(_totals_since(snapshot, 0))
        self.months = sorted({total.month for total in self._totals if total.on_tariff})

    def earned(self, year: Year) -> Earned | None:
        """Return the year's revenue and its projection, or None if no tariff has been billed for it."""
        months = [month for month in year.months if month in self.months]
        if not months:
            return None
        # Adjustments by hand, and sundries outside the months that tariffs were billed for, count but are not scaled.
        own = (total for total in self._totals if total.month in year.months)
        outside = _add(t.cents for t in own if t.one_off or not months[0] <= t.month <= months[-1])
        span = self._span(months[0], months[-1])
        projected, methods = {}, {}
        for stream in STREAMS:
            scale, methods[stream] = self._scale(year, months, stream, accrued=span.accrued)
            projected[stream] = span.revenue(stream) * scale + outside[stream]
        span.billed.update(outside)
        unsplit = sum(t.cents.get("unsplit", 0) for t in self._totals if t.on_tariff and t.month in months)
        notes = tuple(self._notes(year, months, span))
        return Earned(tuple(months), span, projected, methods, bool(unsplit or span.closing["unsplit"]), notes)

    def _accrual(self, month: Month) -> Counter[str] | None:
        parts = self._snapshot.parts(ACCRUALS, month)
        if not parts:
            return None
        latest = [part for part in parts if part.commit == parts[-1].commit]
        return _add(summed(read_parts(self._snapshot.folder, ACCRUALS, latest, columns=PARTS), (), PARTS))

    def _late(self, end: Month) -> Counter[str]:
        """Return the first bills for months up to `end` that posted after it. Its accrual stands in for them."""
        return _add(t.cents for t in self._totals if t.first_bill and t.on_tariff and t.month <= end < t.posted)

    def _span(self, first: Month, last: Month, *, accrue: bool = True) -> PeriodRevenue:
        billed = _add(t.cents for t in self._totals if first <= t.month <= last and not t.one_off)
        opening, closing = self._accrual(first - 1), self._accrual(last)
        # One end alone would move the revenue by the whole accrual, unless the ledger begins here.
        if not accrue or closing is None or (opening is None and first > self.months[0]):
            return PeriodRevenue(billed, Counter(), Counter(), accrued=False)
        billed.subtract(self._late(last))
        if opening is not None:
            billed.update(self._late(first - 1))
        return PeriodRevenue(billed, opening or Counter(), closing, accrued=True)

    def _scale(self, year: Year, months: Sequence[Month], stream: str, *, accrued: bool) -> tuple[Decimal, str]:
        if len(months) == len(year.months):
            return Decimal(1), "whole year"
        if stream in OWN_ACCOUNTS:
            return Decimal(1), "not projected"
        if shape := self._shape(year - 1, accrued=accrued):
            for streams, name in (((stream,), "shape"), (NETWORK, "network shape")):
                weights = {month + 12: span.revenue(*streams) for month, span in shape.items()}
                if min(weights.values()) > 0:
                    return Decimal(sum(weights.values())) / sum(weights[m] for m in months), f"{year - 1} {name}"
        return Decimal(sum(month.days for month in year.months)) / sum(month.days for month in months), "by days"

    def _shape(self, year: Year, *, accrued: bool) -> dict[Month, PeriodRevenue]:
        """Return each month of a wholly billed year, all with accruals or all without; otherwise nothing."""
        if not set(year.months) <= set(self.months):
            return {}
        spans = {month: self._span(month, month, accrue=accrued) for month in year.months}
        mixed = len({span.accrued for span in spans.values()}) > 1
        return self._shape(year, accrued=False) if mixed else spans

    def _notes(self, year: Year, months: Sequence[Month], span: PeriodRevenue) -> Iterator[str]:
        first, last = months[0], months[-1]
        if missing := [month for month in year.months if month < last and month not in months]:
            yield f"nothing is billed for {', '.join(map(str, missing))}; the projection fills those months in"
        absent = " or ".join(str(month) for month in (first - 1, last) if self._accrual(month) is None)
        if not span.accrued:
            yield f"no accrual is stored for {absent}, so revenue for {year} is what was billed, with nothing accrued"
            return
        if absent:
            yield f"no accrual is stored for {absent}, before the ledger begins; the opening accrual is taken as nil"
        for end in (first - 1, last):
            if self._accrual(end) is None:
                continue
            if late := sum(self._late(end).values()):
                yield f"{dollars(late)} first billed after {end} for earlier days counts when posted: it was accrued"
            since = _totals_since(self._snapshot, self._snapshot.parts(ACCRUALS, end)[-1].commit)
            if any(total.first_bill and total.on_tariff and total.posted <= end for total in since):
                yield (
                    f"bills have posted to {end} or earlier since its accrual was stored, and may be counted twice; "
                    f"`netbill report {end}` estimates again, unless that month or the next is closed"
                )


def _totals_since(snapshot: Snapshot, commit: int) -> Iterator[_Total]:
    parts = [part for part in snapshot.parts(LINE_TOTALS) if part.commit > commit]
    for row in summed(read_parts(snapshot.folder, LINE_TOTALS, parts, columns=[*_KEYS, *PARTS]), _KEYS, PARTS):
        cents = {part: row[part] for part in PARTS}
        if row["charge_kind"] in OWN_ACCOUNTS:
            cents = {row["charge_kind"]: sum(cents.values())}
        on_tariff = row["charge_kind"] not in SUNDRY_KINDS
        one_off = row["charge_kind"] == "adjustment"
        month, posted = Month.parse(row["month"]), Month.parse(row["posted"])
        yield _Total(month, posted, row["kind"] == LineKind.NEW, on_tariff, one_off, cents)


def _add(amounts: Iterable[Mapping[str, int]]) -> Counter[str]:
    total: Counter[str] = Counter()
    for cents in amounts:
        total.update(cents)  # unlike `+`, this keeps negative totals
    return total
