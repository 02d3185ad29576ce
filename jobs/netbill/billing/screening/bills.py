"""What a month's lines say about the data behind them: which days and channels count, and the connection's limit."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.screening.figures import EXPORTED, REACTIVE, Measure, are
from netbill.model.arrays import Bools, Ints, bools, dated_key, encode, expand, ints, max_by, pick, position, sum_by
from netbill.model.money import QUANTITY
from netbill.model.settings import Settings
from netbill.rating.charges.kind import as_kind
from netbill.tariffs.model import Book

NO_LIMIT = 1 << 60
LIMITED = (Measure.KW, Measure.KVAR, Measure.MEAN_KW, Measure.EXPORT_KW)
_COLUMNS = ("site", "tariff", "from", "to", "small", "amount", "unit", "measured", "peak_at", "peak_month")


class Bills:
    """The lines of tariffs that go by meter data. Arrays with no underscore have an item for each of `keys`."""

    def __init__(self, lines: pa.Table, book: Book, settings: Settings) -> None:
        index, codes = encode(lines["tariff"])
        tariffs = [book.tariffs.get(code) for code in codes]
        charges = [tariff.charges if tariff else () for tariff in tariffs]
        metered = np.array([any(c.needs_data for c in its) for its in charges], dtype=np.bool_)[index]
        self.lines, index = lines.select(_COLUMNS).filter(metered), index[metered]
        self.keys, self._site = np.unique(ints(self.lines["site"]), return_inverse=True)
        self._reactive = np.array([any(c.needs_reactive for c in its) for its in charges], dtype=np.bool_)[index]
        self._export = np.array([any("B" in as_kind(c).channels for c in its) for its in charges], np.bool_)[index]
        self._main = np.array([bool(t and not t.secondary) for t in tariffs], dtype=np.bool_)[index]
        stated = np.array([(t and t.max_kw) or 0 for t in tariffs], dtype=np.int64)[index] * QUANTITY
        by_class = np.where(bools(self.lines["small"]), settings.implausible_kw * QUANTITY, NO_LIMIT)
        self._limit: Ints = np.where(stated > 0, stated, by_class)

        count = len(self.keys)
        self.amount = sum_by(self._site, ints(self.lines["amount"]), count)
        self.turnover = sum_by(self._site, np.abs(ints(self.lines["amount"])), count)  # credits count as charges do
        self.reactive: Bools = sum_by(self._site, self._reactive, count) > 0
        self.export: Bools = sum_by(self._site, self._export, count) > 0
        self.lowest_limit: Ints = -max_by(self._site, -self._limit, count, -NO_LIMIT)

    def look_backs(self, before: int) -> pa.Table:
        """Return the lines whose demand was set by an interval before this day."""
        earlier = pc.less(self.lines["peak_at"].cast(pa.date32()).cast(pa.int32()), before)
        return self.lines.filter(bools(earlier) & bools(pc.is_valid(self.lines["peak_month"])))

    def uses(self, figures: pa.Table) -> Bools:
        """Return whether each figure is of a kind that its site's bill depends on."""
        site = position(self.keys, ints(figures["site"]))
        return _used(figures, site, self.reactive, self.export)

    def site_limits(self, figures: pa.Table) -> Ints:
        """Return the limit on each figure under the most generous of its site's lines, whatever its date."""
        limit = self._limit_of(self._site, np.arange(len(self._site)), len(self.keys))
        return _limits(figures, position(self.keys, ints(figures["site"])), limit)

    def cover(self, figures: pa.Table) -> tuple[Bools, Ints]:
        """Return whether each figure is billed, and the limit on it. A read takes that of its last billed day."""
        first = ints(self.lines["from"])
        line, step = expand(ints(self.lines["to"]) - first + 1)
        days, day = np.unique(dated_key(self._site[line], first[line] + step), return_inverse=True)
        site = position(self.keys, ints(figures["site"]))
        at = np.searchsorted(days, dated_key(site, ints(figures["to"])), side="right") - 1
        at = np.where((site >= 0) & (pick(days, at) >= dated_key(site, ints(figures["from"]))), at, -1)
        reactive, export = (sum_by(day, uses[line], len(days)) > 0 for uses in (self._reactive, self._export))
        return _used(figures, at, reactive, export), _limits(figures, at, self._limit_of(day, line, len(days)))

    def _limit_of(self, group: Ints, line: Ints, count: int) -> Ints:
        """Return each group's limit. Controlled load has a say only where there is no main tariff."""
        main = max_by(group, (self._limit * self._main)[line], count)
        return np.where(main > 0, main, max_by(group, self._limit[line], count))


def _used(figures: pa.Table, at: Ints, reactive: Bools, export: Bools) -> Bools:
    unused = (are(figures, *REACTIVE) & ~pick(reactive, at, False)) | (
        are(figures, *EXPORTED) & ~pick(export, at, False)
    )
    return (at >= 0) & ~unused


def _limits(figures: pa.Table, at: Ints, limit: Ints) -> Ints:
    return np.where(are(figures, *LIMITED), pick(limit, at, NO_LIMIT), NO_LIMIT)
