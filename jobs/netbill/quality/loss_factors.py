"""Checks that each TUOS line is for its kWh times the loss factor of every one of its days."""

from decimal import Decimal
from functools import cached_property

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, Values, ints, sum_by
from netbill.model.tables.standing import LOSS_FACTORS
from netbill.quality.drafted import Drafted, Texts
from netbill.quality.lines import rounds_to
from netbill.quality.spans import Spans

_PLACES = 8


class LossFactorCheck:
    def __init__(self, drafted: Drafted) -> None:
        self._drafted = drafted

    def wrong(self, lines: Ints, default: Decimal | None) -> Bools:
        """Return whether each line has a day with no factor, or with one that does not give its quantity."""
        (days, factor), drafted = self._factors, self._drafted
        billed = drafted.line_days[lines]
        runs, line, its = _shared(billed, days)
        factor = np.where(factor[its] < 0, int((default or Decimal(0)).scaleb(_PLACES)), factor[its])
        kwh, quantity = (ints(drafted.lines[name])[lines[line]] for name in ("measured", "quantity"))
        right = (quantity % 10 == 0) & rounds_to(quantity // 10, 10 ** (_PLACES + 1), kwh, factor)
        wrong: Bools = sum_by(line, runs.days * right, len(lines)) != billed.days
        return wrong

    @cached_property
    def _factors(self) -> tuple[Spans, Ints]:
        """The site-days that have a factor, and each run's. It is -1 where the price list's default applies."""
        drafted, rows = self._drafted, self._drafted.control.sites
        own, codes = (
            rows[name] if name in rows.column_names else pa.nulls(rows.num_rows, pa.string())
            for name in ("dlf", "dlf_code")
        )
        billed = drafted.line_days[drafted.periodic].merged()
        days, row = billed.cut_by(Spans.of(drafted.control.site(rows), rows))
        factor, code = _scaled(own)[row], Texts(codes)
        by_code = (factor < 0) & ~code.among("")[row]
        listed = drafted.case.inputs.read(LOSS_FACTORS)
        names = Texts(listed["code"])
        sought = days[by_code].owned_by(code.index_in(names)[row[by_code]])
        found, asker, its = _shared(sought, Spans.of(names.index, listed))
        found = found.owned_by(days[by_code].owner[asker])
        return days[~by_code] | found, np.append(factor[~by_code], _scaled(listed["dlf"])[its])


def _shared(spans: Spans, others: Spans) -> tuple[Spans, Ints, Ints]:
    """Return the runs of days that are in both, with the span and the other that each is in."""
    runs, other = spans.cut_by(others)
    # The runs keep the order of the spans, so each one's follows from the days up to it.
    return runs, np.searchsorted(np.cumsum(spans.days_in(others)), np.cumsum(runs.days)), other


def _scaled(column: Values) -> Ints:
    factors = Texts(column)
    numbers = [int(Decimal(text).scaleb(_PLACES)) if text else -1 for text in factors.values]
    return np.array(numbers, dtype=np.int64)[factors.index]
