"""Sets each demand and capacity line's quantity against what it measured, its tariff's bounds and the site's values."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import numpy as np

from netbill.model.arrays import Bools, Ints, ints, pick, position
from netbill.quality.calculator.demand_days import three_decimals
from netbill.quality.calculator.look_back import in_season, months_looked_at
from netbill.quality.calculator.terms import BookTerms, ChargeTerms, TariffTerms, ten_thousandths
from netbill.quality.control import among
from netbill.quality.drafted import Drafted, Texts
from netbill.quality.spans import Spans, day_of

_NO_CAP = 1 << 60


def charge_lines(drafted: Drafted, *kinds: str) -> Iterator[tuple[TariffTerms, ChargeTerms, Bools]]:
    """Yield each charge of these kinds that the draft bills, with its version of the tariff and its lines."""
    book, first = BookTerms(drafted.case.book), day_of(drafted.line_days.start)
    lines = drafted.periodic & drafted.charge_kind.among(*kinds)
    for number in np.unique(drafted.tariff.index[lines]):
        tariff, on_it = book.tariff(drafted.tariff.values[number]), lines & (drafted.tariff.index == number)
        for version in tariff.versions if tariff else ():
            then = on_it & (first >= version.tariff.first) & (first <= version.tariff.last)
            for terms in version.charges if then.any() else ():
                if terms.charge.kind in kinds and (its := then & drafted.charge.among(terms.charge.name)).any():
                    yield version, terms, its


def demand_misstated(drafted: Drafted) -> Bools:
    """Return which lines have the wrong unit, or a quantity that their own `measured` does not lead to."""
    wrong = np.zeros(drafted.lines.num_rows, dtype=np.bool_)
    values = _SiteValues(drafted)
    for _, terms, its in charge_lines(drafted, "demand", "capacity"):
        at = np.flatnonzero(its)
        lines = drafted.lines.select(["quantity", "measured", "days", "unit"]).take(at)
        quantity, measured, days = (ints(lines[name]) for name in ("quantity", "measured", "days"))
        free = np.full_like(measured, ten_thousandths(terms.threshold))
        cap = np.full_like(measured, _NO_CAP if terms.up_to is None else ten_thousandths(terms.up_to))
        if terms.threshold_value:
            free = values.of(terms.threshold_value, at, terms.threshold_percent)
            if terms.up_to_percent is not None:
                cap = values.of(terms.threshold_value, at, terms.up_to_percent)
        floor = np.full_like(measured, ten_thousandths(terms.floor))
        if terms.floor_value:
            floor = np.maximum(floor, values.of(terms.floor_value, at) * ~values.flag(terms.floor_unless, at))
        floor *= any(in_season(terms.charge.window, month) for month in months_looked_at(terms, drafted.month))
        least = most = np.maximum(np.minimum(measured, cap) - free, floor)
        if terms.combine == "sum":  # the line does not show how its total falls among its days
            least = np.maximum(measured - free * days, 0) * (cap == _NO_CAP)
            most = np.minimum(measured, np.clip(cap - free, 0, measured) * days) + floor * days
        elif terms.less:
            least = floor
        unit = terms.charge.measure + "-day" * (terms.combine == "sum")
        wrong[at] = (quantity < least) | (quantity > most) | ~among(lines["unit"], unit)
        if terms.agreed:
            wrong[at] |= measured != values.of(terms.agreed, at)
    return wrong


class _SiteValues:
    """The sites table, on the first day of each of the draft's lines."""

    def __init__(self, drafted: Drafted) -> None:
        self._drafted = drafted

    def of(self, name: str, lines: Ints, percent: Decimal | None = None) -> Ints:
        """Return a number in ten-thousandths, or a percentage of it. One that cannot be read is 0."""
        index, texts = self._texts(name, lines)
        numbers = [_number(text) for text in texts]
        scaled = [int(one) if percent is None else three_decimals(one * Fraction(percent) / 100) for one in numbers]
        return pick(np.array(scaled, dtype=np.int64), index, 0)

    def flag(self, name: str | None, lines: Ints) -> Bools:
        index, texts = self._texts(name or "", lines)
        return pick(np.array([text == "true" for text in texts], dtype=np.bool_), index, False)

    def _texts(self, name: str, lines: Ints) -> tuple[Ints, list[str]]:
        """Return each line's value as an index into some texts, or -1."""
        rows = self._drafted.control.sites
        if name not in rows.column_names:
            return np.full(len(lines), -1, dtype=np.int64), []
        texts, starts = Texts(rows[name]), self._drafted.line_days.start[lines]
        found, row = Spans(starts, starts + 1).cut_by(Spans.of(self._drafted.control.site(rows), rows))
        order = np.argsort(found.start)
        index = pick(texts.index[row[order]], position(found.start[order], starts))
        return index, list(texts.values)


def _number(text: str) -> Fraction:
    try:
        return Fraction(Decimal(text)) * 10_000 if 0 <= Decimal(text) <= 10**9 else Fraction()
    except InvalidOperation:
        return Fraction()
