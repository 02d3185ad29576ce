"""Sets every export line against the export that its site's meters sent."""

from functools import cached_property

import numpy as np

from netbill.model.arrays import Bools, Ints, ints
from netbill.quality.calculator.terms import ChargeTerms, TariffTerms, ten_thousandths
from netbill.quality.control import site_of
from netbill.quality.drafted import Drafted, Texts
from netbill.quality.spans import Spans, day_of


class ExportTotals:
    """Spans here are of sites' days, whichever channel they came from."""

    def __init__(self, drafted: Drafted) -> None:
        self._drafted, self._control = drafted, drafted.control

    def due(self, days: Spans) -> Spans:
        """Return those of a tariff's days with export that no other tariff can have billed."""
        reads = self._control.export_reads
        sent = _of_sites(self._control.export_days | reads[day_of(reads.end) >= self._drafted.month.first])
        found = days & sent
        return found[~found.meets(self._doubtful)]

    def wrong(self, tariff: TariffTerms, terms: ChargeTerms, lines: Ints) -> Bools:
        """Return which lines of an export charge measure what was not sent, or do not follow from what they measure."""
        control, days = self._control, self._drafted.line_days[lines]
        measured, quantity = (ints(self._drafted.lines[name])[lines] for name in ("measured", "quantity"))
        sent = _of_sites(control.export_days | control.export_reads)
        totals = np.append(control.export_day_totals, control.export_read_totals)
        most = _sum_before(sent.start, totals, days.end) - _sum_before(sent.end - 1, totals, days.start)
        least = _sum_before(sent.end - 1, totals, days.end) - _sum_before(sent.start, totals, days.start)
        takes_all = terms.charge.window.is_anytime & ~days.meets(self._doubtful)
        wrong: Bools = (measured > most) | (takes_all & (measured < least)) | (quantity > measured) | (quantity < 0)
        if not terms.threshold:
            pooled = np.maximum(measured - ten_thousandths(terms.allowance) * days.days, 0)
            wrong |= quantity < pooled if terms.carry == "forward" else quantity != pooled
        if tariff.tariff.export:
            wrong |= days.meets(control.active) & ~days.within(sent | _of_sites(control.closing))
        return wrong

    @cached_property
    def _doubtful(self) -> Spans:
        """The days on which two of a site's tariffs measure export, or a register closes."""
        control, book = self._control, self._drafted.case.book
        codes, assigned = Texts(control.assignments["tariff"]), _of_sites(control.assigned)
        measuring = (code for code in codes.values if code in book.tariffs)
        each = [assigned[codes.among(c)].merged() for c in measuring if TariffTerms(book.tariffs[c]).measures_export]
        spells = Spans.joined(each)
        return spells[spells.overlapping()] | _of_sites(control.closing)


def _of_sites(channel_days: Spans) -> Spans:
    return channel_days.owned_by(site_of(channel_days.owner))


def _sum_before(at: Ints, totals: Ints, points: Ints) -> Ints:
    order = np.argsort(at, kind="stable")
    running: Ints = np.append(0, np.cumsum(totals[order]))[np.searchsorted(at[order], points)]
    return running
