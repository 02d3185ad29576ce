"""Chooses the bills to recalculate: some of every tariff, charge and situation, the largest, and others by lot."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from netbill.model.arrays import Bools, Ints, expand, groups, ints, max_by, min_by, sum_by
from netbill.model.codes import Hold, LineKind, SiteOutcome
from netbill.model.periods import OPEN_END, Month
from netbill.model.sites import site_keys
from netbill.model.tables.standing import EVENTS
from netbill.quality.control import among, site_of
from netbill.quality.demand_lines import charge_lines
from netbill.quality.drafted import Drafted, Texts

_BY_LOT = 100  # shared among the draft's months
_LARGEST = 20
_OF_EACH_CHARGE = 3
_OF_EACH_HOLD = 20
_HELD = "held"
_NOT_RATINGS = (Hold.IMPLAUSIBLE, Hold.BILLED_ELSEWHERE)  # the calculator knows nothing of these
_DAY = 86_400_000
Stratum = tuple[str, ...]


class Ticket(NamedTuple):
    """A bill's place in the draw for a stratum. The lowest are taken."""

    draw: int
    month: Month
    site: int


class Sample:
    """The best tickets so far. Each task makes one, and `of` joins them, so tasks' ranges do not alter the result."""

    def __init__(self) -> None:
        self.sites = 0  # that the draft bills
        self.cents = 0  # of their bills, with credits counted as positive
        self._tickets: dict[tuple[Stratum, int], list[Ticket]] = defaultdict(list)  # by stratum and its size
        self._billed = np.zeros(0, dtype=np.int64)

    @classmethod
    def of(cls, samples: Iterable["Sample"]) -> "Sample":
        whole = cls()
        for sample in samples:
            whole.sites += sample.sites
            whole.cents += sample.cents
            for stratum, tickets in sample._tickets.items():
                whole._tickets[stratum] += tickets
        return whole

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_billed": self._billed[:0]}  # only its count leaves the task

    def chosen(self, *, held: bool = False) -> dict[Month, Ints]:
        """Return the keys of the billed sites to recalculate in each month, or of the held ones."""
        found = defaultdict(set)
        for (stratum, size), tickets in self._tickets.items():
            for ticket in sorted(tickets)[:size] if (stratum[0] == _HELD) == held else ():
                found[ticket.month].add(ticket.site)
        return {month: np.array(sorted(keys), dtype=np.int64) for month, keys in sorted(found.items())}

    def add(self, drafted: Drafted) -> None:
        self._billed = np.union1d(self._billed, drafted.sites_with(SiteOutcome.BILLED))
        self.sites = len(self._billed)
        keys, site, bill = drafted.control.keys, drafted.line_days.owner, drafted.bill
        cents = sum_by(site, np.abs(ints(drafted.lines["amount"])) * bill, len(keys))
        self.cents += int(cents.sum())
        # A bill that a correction leaves as it was is drawn only for a stratum that has too few others.
        unchanged = sum_by(site, ~drafted.kind.among(LineKind.KEEP), len(keys)) == 0
        lot = _lots(keys, drafted) + (unchanged.astype(np.int64) << 62)

        def enter(name: str, size: int, which: Bools, draw: Ints, *by: tuple[Ints, list[str]]) -> None:
            line = np.flatnonzero(bill & which)
            stratum, count = groups(*(index[line] for index, _ in by), line * 0)
            once = np.unique(stratum * len(keys) + site[line], return_index=True)[1]  # a site has one ticket for each
            line, stratum = line[once], stratum[once]
            line = line[np.lexsort((site[line], draw[site[line]], stratum))]
            for n in line[expand(np.bincount(stratum, minlength=count))[1] < size].tolist():
                ticket = Ticket(int(draw[site[n]]), drafted.month, int(keys[site[n]]))
                self._tickets[(name, *(names[index[n]] for index, names in by)), size].append(ticket)

        tariff, charge = ((column.index, column.values) for column in (drafted.tariff, drafted.charge))
        nil = ((ints(drafted.lines["quantity"]) == 0).astype(np.int64), ["some", "nil"])
        enter(str(drafted.month), -(-_BY_LOT // len(drafted.case.months)), bill, lot)
        enter("largest", _LARGEST, bill, (unchanged.astype(np.int64) << 62) - cents)
        enter("charge", _OF_EACH_CHARGE, bill, lot, tariff, charge, nil)
        for situation, sites in _situations(drafted):
            marked = np.zeros(len(keys), dtype=np.bool_)
            marked[sites] = True
            enter(situation, 1, marked[site], lot, tariff)
        self._add_holds(drafted)

    def _add_holds(self, drafted: Drafted) -> None:
        keys, reasons = ints(drafted.holds["site"]), Texts(drafted.holds["reason"])
        explained = np.isin(keys, keys[reasons.among(*_NOT_RATINGS)])
        for reason in reasons.values:
            its = keys[reasons.among(reason) & ~explained]
            drawn = sorted(zip(_lots(its, drafted).tolist(), its.tolist(), strict=True))[:_OF_EACH_HOLD]
            self._tickets[(_HELD, reason), _OF_EACH_HOLD] += [Ticket(lot, drafted.month, key) for lot, key in drawn]


def _lots(keys: Ints, drafted: Drafted) -> Ints:
    """Return a number for each site that only the draft's hash and the month decide."""
    mixed = keys.astype(np.uint64) ^ np.uint64(int(drafted.case.commit.hash[:15], 16) + drafted.month.first)
    for multiplier in 0xFF51AFD7ED558CCD, 0xC4CEB9FE1A85EC53, 1:  # MurmurHash3's finaliser
        mixed = (mixed ^ (mixed >> np.uint64(33))) * np.uint64(multiplier)
    return (mixed >> np.uint64(3)).astype(np.int64)


def _situations(drafted: Drafted) -> Iterator[tuple[str, Ints]]:
    """Yield each situation in which rating does more than usual, and the sites that are in it."""
    control, lines, month, periodic = drafted.control, drafted.lines, drafted.month, drafted.periodic
    site, count = drafted.line_days.owner, len(control.keys)

    def varies(group: Ints, values: Ints, groups: int) -> Bools:
        differs: Bools = max_by(group, values, groups, -(1 << 62)) > min_by(group, values, groups, 1 << 62)
        return differs

    cut = periodic & varies(site[periodic], ints(lines["from"])[periodic], count)[site]
    yield "a change within the period", site[cut]
    yield "a transfer", np.flatnonzero(varies(site[periodic], drafted.retailer.index[periodic], count))
    charge, charges = groups(site[cut], drafted.tariff.index[cut], drafted.charge.index[cut])
    yield "a price change", site[cut][varies(charge, ints(lines["rate"])[cut], charges)[charge]]
    yield "a read", site_of(control.due.owner)
    yield "a closing read", site_of(control.closing.owner)
    yield "five-minute data", control.five_minute
    yield "fifteen-minute data", control.quarter_hourly
    yield "revised data", control.revised
    yield "an estimate", site_of(control.estimated.owner)
    yield "a meter exchange", control.exchanged
    resting = control.de_energised.clipped(month.first, month.last)
    yield "de-energised days", resting.owner[resting.days > 0]
    peak = ints(lines["peak_at"], null=OPEN_END * _DAY) // _DAY
    capacity = np.zeros(len(peak), dtype=np.bool_)
    for _, terms, its in charge_lines(drafted, "capacity"):
        capacity |= its & terms.looks_back
    yield "a look-back", site[capacity & (peak < month.first)]
    yield "demand history", site[capacity & (peak == OPEN_END)]
    channel = control.channel(drafted.accounts)[among(drafted.accounts["outcome"], SiteOutcome.BILLED)]
    yield "several channels", np.flatnonzero(varies(site_of(channel), channel, count))
    events = ints(drafted.case.inputs.read(EVENTS, columns=["site"])["site"])
    yield "an event", np.flatnonzero(np.isin(control.keys, events))
    own_prices = site_keys([nmi for _, nmi in drafted.case.book.site_tariffs])
    yield "its own prices", np.flatnonzero(np.isin(control.keys, own_prices))
