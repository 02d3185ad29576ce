"""Control totals: what was received, and for which channel-days, from the stored meter data and standing data.

Nothing here comes from rating, not even the choice between versions, so that one mistake is not made twice.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, Values, bools, dated_key, encode, ints, run_starts
from netbill.model.periods import Month
from netbill.model.sites import Scope, suffix_codes
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.tables.standing import ASSIGNMENTS, SITES
from netbill.quality import two_meters
from netbill.quality.spans import Spans, day_of, owner_of
from netbill.quality.takeover import has_value, takeover
from netbill.storage.store import Snapshot

_WORST_TO_BEST = {"N": 0, "E": 1, "F": 2, "S": 2, "A": 3}
_VERSION_COLUMNS = ("updated", "quality", "digest", "serial")
_READ_COLUMNS = ("site", "suffix", "direction", "from", "read_date", "unit", "quantity", "quality", "updated")


def among(column: Values, *texts: str) -> Bools:
    return bools(pc.equal(column, texts[0]) if len(texts) == 1 else pc.is_in(column, pa.array(texts, pa.string())))


def site_of(channel: Ints) -> Ints:
    return channel >> 16


def starts_with(channel: Ints, lowest: str, highest: str) -> Bools:
    letter = (channel >> 8) & 0xFF
    return (letter >= ord(lowest)) & (letter <= ord(highest))


class ControlMonth:
    """One month of some sites. A *site* is an index into `keys`, and a *channel* is a site and a suffix."""

    def __init__(
        self,
        snapshot: Snapshot,
        scope: Scope,
        month: Month,
        drafted: Ints,
        billing_starts: int,
        export_codes: Sequence[str],
        estimated: pa.Table,
    ) -> None:
        """`drafted` are the keys of the sites that the draft names, which need not be in the store at all.

        `estimated` has the total of each like day, which counts as received.
        """
        self.month = month
        self._snapshot, self._scope = snapshot, scope
        self.sites = snapshot.read(SITES, scope)
        assigned = ("site", "suffix", "from", "to", "tariff", "time_of_day")
        self.assignments = snapshot.read(ASSIGNMENTS, scope, columns=assigned)
        days = snapshot.read(INTERVAL_DAYS, scope, month, ("site", "suffix", "date", "minutes", "unit", "total"))
        reads = snapshot.read(READS, scope, columns=_READ_COLUMNS)
        named = (ints(rows["site"]) for rows in (self.sites, self.assignments, days, reads))
        self.keys: Ints = np.unique(np.concatenate([drafted, *(keys[run_starts(keys)] for keys in named)]))
        self.listed = Spans.of(self.site(self.sites), self.sites)
        self.active = self.listed[~among(self.sites["status"], "D", "X")]
        self.de_energised = self.listed[among(self.sites["status"], "D")]
        self.is_child = has_value(self.sites, "embedded_child")
        self.takeover = takeover(self.sites, self.listed, len(self.keys), billing_starts)
        self.assigned = Spans.of(self.channel(self.assignments), self.assignments)
        self.on_export_tariff = self.assigned[among(self.assignments["tariff"], *export_codes)]
        self._choose_days(days, estimated)
        self._choose_reads(reads.filter(among(reads["unit"], "kWh")))

    def site(self, rows: pa.Table) -> Ints:
        keys = ints(rows["site"])
        starts = np.flatnonzero(run_starts(keys))
        return np.repeat(np.searchsorted(self.keys, keys[starts]), np.diff(starts, append=len(keys)))

    def channel(self, rows: pa.Table) -> Ints:
        return (self.site(rows) << 16) + suffix_codes(rows["suffix"])

    @cached_property
    def expected(self) -> Spans:
        """The channel-days that the month must account for: its own, and those of the reads dated in it."""
        own = (self.assigned | self.metered | self.reads).clipped(self.month.first, self.month.last)
        return (own | self.due).merged()

    def received(self, spans: Spans) -> Ints:
        """Return the consumption of each span of a channel's days. Disputed reads give none."""
        return self._received_before(spans.end) - self._received_before(spans.start)

    def _received_before(self, points: Ints) -> Ints:
        total: Ints = self._day_totals[np.searchsorted(self._days, points)]
        if len(self._quantity):
            read = np.maximum(np.searchsorted(self.reads.start, points, side="right") - 1, 0)
            period, quantity = self.reads[read], self._quantity[read]
            so_far = Spans(period.start, np.minimum(points, period.end))
            whole, part = self._days_by_status(period), self._days_by_status(so_far)
            days, elapsed = (np.choose((whole > 0).argmax(axis=0), counts) for counts in (whole, part))
            share = np.sign(quantity) * ((2 * np.abs(quantity) * elapsed + days) // (2 * days))
            total = total + (np.cumsum(self._quantity) - self._quantity)[read] + share
        return total

    def _days_by_status(self, spans: Spans) -> Ints:
        """Return rows of energised days, de-energised days and all days. A read is shared over the first it has."""
        days = spans.owned_by(site_of(spans.owner))
        energised = days.days_in(self.active)
        if len(self._inherited.start):
            energised += days.days_in(self._inherited | self.listed) - days.days_in(self.listed)
        return np.stack([energised, days.days_in(self.de_energised), days.days])

    @cached_property
    def _inherited(self) -> Spans:
        """The days for which a site that was taken over from another system need not have rows."""
        before = (self.takeover.earlier | self.takeover.unlisted).merged()
        return before[Spans(before.end, before.end + 1).within(self.listed)]

    @cached_property
    def closing(self) -> Spans:
        """The date of each of the month's reads whose register, or site, is gone the next day."""
        disputed = self.disputed.end  # reads that disagree on the kWh still end the register
        disputed = disputed[(day_of(disputed) >= self.month.first) & (day_of(disputed) <= self.month.last)]
        read_on = np.union1d(self.due.end, disputed)
        day, following = (Spans(read_on + n, read_on + n + 1) for n in (0, 1))
        existing = self.listed[~among(self.sites["status"], "X") & ~self.is_child]
        goes_on = following.within(self.assigned) & following.owned_by(site_of(day.owner)).within(existing)
        return day[day.within(self.assigned) & ~goes_on & ~day.meets(self.reads)]

    def channels_assigned(self, site_days: Spans) -> Ints:
        """Count the channels that have a tariff on the first day of each span of a site's days."""
        assigned = self.assigned.owned_by(site_of(self.assigned.owner))
        begun, ended = (np.searchsorted(np.sort(at), site_days.start, "right") for at in (assigned.start, assigned.end))
        return begun - ended

    def _choose_days(self, days: pa.Table, estimated: pa.Table) -> None:
        channel = self.channel(days)
        key = dated_key(channel, ints(days["date"]))
        rows = np.flatnonzero(consumes(channel) | starts_with(channel, "B", "B"))
        rows = rows[np.argsort(key[rows], kind="stable")]
        first = run_starts(key[rows])
        tied, total = key[:0], ints(days["total"])
        self.revised = self.exchanged = tied  # the sites with a day in two versions, and from two meters
        self.five_minute, self.quarter_hourly = (site_of(channel[ints(days["minutes"]) == n]) for n in (5, 15))
        if not first.all():
            rival = ~(first & np.append(first[1:], True))
            # The same files in the same order, so the rows line up. Most days have one version and need none of this.
            versions = self._snapshot.read(INTERVAL_DAYS, self._scope, self.month, _VERSION_COLUMNS)
            versions, contested = versions.take(rows[rival]), key[rows[rival]]
            rank, digest = merit(versions), ints(versions["digest"])
            best = np.lexsort((digest, -rank, contested))
            rows[rival] = rows[rival][best]
            rank, digest = rank[best], digest[best]
            winner = np.searchsorted(contested, contested)
            tied = contested[(rank == rank[winner]) & (digest != digest[winner])]
            self.revised = site_of(owner_of(contested))
            meter, _ = encode(two_meters.serials(versions))
            if len(shared := np.unique(contested[meter != meter[winner]])):
                settled, self.exchanged = self._settle(shared), site_of(owner_of(shared))
                tied = np.append(np.setdiff1d(tied, shared), shared[settled.disputed])
                total = total.copy()
                total[rows[np.searchsorted(key[rows], shared)]] = settled.total
        rows = rows[first]
        rows = rows[among(days["unit"], "kWh")[rows]]
        like = dated_key(self.channel(estimated), ints(estimated["date"]))
        self.estimated = Spans(like, like + 1)
        if len(like):
            rows = np.append(rows[~np.isin(key[rows], like)], len(key) + np.arange(len(like)))
            key, total = np.append(key, like), np.append(total, ints(estimated["total"]))
            channel, rows = owner_of(key), rows[np.argsort(key[rows])]
        exported, rows = rows[~consumes(channel[rows])], rows[consumes(channel[rows])]
        self.export_days, self.export_day_totals = Spans(key[exported], key[exported] + 1), total[exported]
        self._days, self._day_totals = key[rows], np.append(0, np.cumsum(total[rows]))
        gap = np.ones(len(rows) + 1, dtype=np.bool_)
        gap[1:-1] = np.diff(self._days) > 1
        self.metered = Spans(self._days[gap[:-1]], self._days[gap[1:]] + 1)
        self.tied = Spans(tied, tied + 1)  # days whose best versions disagree

    def _settle(self, days: Ints) -> two_meters.Settled:
        """Settle channel-days that came from more than one meter. Only these need their intervals read."""
        sites = self._scope.only(self.keys[site_of(owner_of(days))])
        versions = self._snapshot.read(INTERVAL_DAYS, sites, self.month, two_meters.COLUMNS)
        key = dated_key(self.channel(versions), ints(versions["date"]))
        wanted = np.isin(key, days)
        return two_meters.settle(versions.filter(wanted), key[wanted], merit(versions)[wanted])

    def _choose_reads(self, reads: pa.Table) -> None:
        channel, quantity = self.channel(reads), ints(reads["quantity"])
        start, end = (dated_key(channel, ints(reads[name])) for name in ("from", "read_date"))
        claimed = Spans(start, np.maximum(end, start + 1))
        export = among(reads["direction"], "I")
        order = np.lexsort((export, quantity, end, start))
        stands = np.ones(len(order), dtype=np.bool_)
        rank, dayless = merit(reads), end <= start
        # Each read meets the next in order, then the one after that, for as long as any pair overlaps.
        at, step = np.arange(len(order) - 1), 1
        while len(at := at[claimed.start[order[at + step]] < claimed.end[order[at]]]):
            one, other = order[at], order[at + step]
            repeat = (start[one] == start[other]) & (end[one] == end[other]) & (quantity[one] == quantity[other])
            stands[one[repeat & (export[one] == export[other]) & (rank[one] == rank[other])]] = False
            for old, new in ((one, other), (other, one)):  # a read of no days replaces only its like
                stands[old[(rank[old] < rank[new]) & (dayless[old] | ~dayless[new])]] = False
                stands[old[dayless[old] & ~dayless[new] & (quantity[old] == 0)]] = False
            step += 1
            at = at[at + step < len(order)]
        rows = order[stands[order]]
        disputed = claimed[rows].overlapping() | (dayless & (quantity != 0))[rows]
        consumed = (consumes(channel) & ~export)[rows]
        may_export = export & (consumes(channel) | starts_with(channel, "B", "B"))
        self.export_channels = np.setdiff1d(channel[may_export], channel[rows[consumed]])
        exported = (export & np.isin(channel, self.export_channels))[rows]
        taken = rows[exported & ~dayless[rows] & (day_of(end[rows]) <= self.month.last)]
        self.export_reads, self.export_read_totals = claimed[taken], quantity[taken]
        # A register on an export tariff has its days accounted for like any other, but none of it is consumption.
        accounted = consumed | (exported & np.isin(channel[rows], self.on_export_tariff.owner))
        sound = rows[accounted & ~disputed & ~dayless[rows]]
        self.reads, self._quantity = claimed[sound], (quantity * ~export)[sound]
        self.disputed = claimed[rows[accounted & disputed]]  # equally good reads that disagree
        read_date = day_of(self.reads.end)
        self.due = self.reads[(read_date >= self.month.first) & (read_date <= self.month.last)]
        self.read_channels = channel[rows[accounted]]


def consumes(channel: Ints) -> Bools:
    return starts_with(channel, "E", "E") | starts_with(channel, "0", "9")


def merit(versions: pa.Table) -> Ints:
    """Return a rank for each version: by stamp, then by quality. One with no stamp ranks below any other."""
    flag = ints(pc.index_in(versions["quality"], pa.array(list(_WORST_TO_BEST))))
    rank: Ints = ints(versions["updated"], null=-(1 << 59)) * 4 + np.array(list(_WORST_TO_BEST.values()))[flag]
    return rank
