"""Sets the waivers that would stand once a draft is issued against those that the back-billing limit gives."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, bools, dated_key, dates, groups, ints, listed, max_by, ranks, sum_by
from netbill.model.codes import LineKind
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.billing import LINES
from netbill.model.tables.standing import ASSIGNMENTS, SITES
from netbill.quality.control import among
from netbill.quality.drafted import Case, Drafted, bucket_range
from netbill.quality.limit.dates import LimitDates
from netbill.quality.limit.restating import restated, transferred
from netbill.quality.limit.shares import PLACE, SPLIT, DueWaivers, LateShares, accounts_of, due_waivers
from netbill.quality.spans import Spans
from netbill.quality.tally import Tally
from netbill.storage.parts import read_parts

_DRAFTED = [*PLACE, *SPLIT, "tariff", "charge", "charge_kind", "from", "to", "small", "cancels"]
_COLUMNS = [*_DRAFTED, "line", "snapshot"]
_NO_LINES = LINES.empty().select(_COLUMNS).append_column("limit", pa.array([], pa.date32()))
_NONE = np.zeros(0, dtype=np.int64)


class _WaiverBounds(NamedTuple):
    """For each of some sites, the cents that would stand waived, and those that the rule allows."""

    keys: Ints
    standing: Ints
    least: Ints
    most: Ints
    misplaced: Ints  # the keys of those with the right total, given in the wrong way


class WaiverCheck:
    """Takes a task's months, and then reads the corrections of the sites whose waivers the draft must settle."""

    def __init__(self, case: Case, scope: Scope) -> None:
        self._case, self._scope = case, scope
        self._drafted: dict[Month, pa.Table] = {}
        self._rated: dict[Month, Ints] = {}
        self._misplaced = [_NONE]

    @cached_property
    def _dates(self) -> LimitDates:
        return LimitDates(self._case)

    def add(self, drafted: Drafted) -> None:
        if drafted.month not in self._case.corrected and not drafted.waiver.any():
            return
        lines = drafted.lines.select(_DRAFTED)
        issuing = lines.filter(~drafted.kind.among(LineKind.KEEP))
        issuing = issuing.append_column("line", pa.nulls(issuing.num_rows, pa.int64()))
        issuing = issuing.append_column("snapshot", pa.repeat(self._case.inputs.number, issuing.num_rows))
        self._drafted[drafted.month] = self._limited(issuing, drafted.month)
        self._rated[drafted.month] = drafted.rated
        added = lines.filter(drafted.waiver & (drafted.cancels == 0))
        issued = self._case.inputs.read(LINES, self._scope.only(ints(added["site"])), drafted.month, _DRAFTED)
        billed = pa.concat_tables([issued, lines])
        billed = billed.filter(~_is_waiver(billed))
        strays = added.select(["site", "retailer"]).join(billed, ["site", "retailer"], join_type="left anti")
        self._misplaced.append(ints(strays["site"]))

    def tally(self, tally: Tally) -> None:
        drafted = pa.concat_tables([_NO_LINES, *self._drafted.values()])
        due = self._due(drafted) if self._drafted else _WaiverBounds(_NONE, _NONE, _NONE, _NONE, _NONE)
        waived = -ints(drafted["amount"])[_is_waiver(drafted)].sum()
        totals = {"waived": waived, "standing": due.standing.sum(), "least": due.least.sum(), "most": due.most.sum()}
        tally.add(
            "waivers",
            {"buckets": bucket_range(self._scope), **totals},
            waiver_too_large=due.keys[np.flatnonzero(due.standing > due.most)],
            waiver_too_small=due.keys[np.flatnonzero(due.standing < due.least)],
            waiver_misplaced=np.concatenate([*self._misplaced, due.misplaced]),
        )

    def _due(self, drafted: pa.Table) -> _WaiverBounds:
        keys, lines = self._to_settle(drafted)
        waivers, lines = lines.filter(_is_waiver(lines)), self._with_old_days(lines.filter(_can_be_late(lines)))
        waived = -sum_by(np.searchsorted(keys, ints(waivers["site"])), ints(waivers["amount"]), len(keys))
        site = np.searchsorted(keys, ints(lines["site"]))
        if self._case.format_1:  # its own rule placed its waivers, so they need only be within what it bills late
            most = sum_by(site, np.maximum(ints(lines["amount"]), 0) * (ints(lines["old"]) > 0), len(keys))
            return _WaiverBounds(keys, waived, most * 0, most, _NONE)
        account, accounts = accounts_of(lines)
        billed = LateShares(lines, account, accounts)
        forbidden = sum_by(max_by(account, site, accounts), billed.increase, len(keys))
        as_today, unrated = self._as_today(lines, billed)
        misplaced = np.setdiff1d(_outside(waivers, due_waivers(billed, as_today)), unrated)
        misplaced = np.setdiff1d(misplaced, keys[waived != forbidden])
        return _WaiverBounds(keys, waived, forbidden, forbidden, np.append(misplaced, self._misdated(drafted)))

    def _to_settle(self, drafted: pa.Table) -> tuple[Ints, pa.Table]:
        """Return the sites whose waivers must now be the rule's, and all their corrections.

        A site that is rated again counts even if no line changes, since its class may have, or its limit be lifted.
        """
        sure, earlier = [ints(drafted["site"])[_is_old(drafted)]], [_NONE]
        for month, rated in () if self._case.format_1 else self._rated.items():
            lines = self._corrections(month, rated)
            earlier.append(ints(lines["site"])[_is_old(lines)])
            sure.append(np.intersect1d(rated, self._dates.lifted_now))
        sites = np.unique(np.concatenate([*sure, *earlier]))
        issued = pa.concat_tables([_NO_LINES, *(self._corrections(one, sites) for one in self._dates.first_issues)])
        # What store format 1's rule issued stands until the site's old days change again.
        sure.append(ints(issued["site"])[_is_old(issued) & ~self._dates.under_format_1(ints(issued["snapshot"]))])
        keys, lines = np.unique(np.concatenate(sure)), pa.concat_tables([issued, drafted])
        return keys, lines.filter(np.isin(ints(lines["site"]), keys))

    def _misdated(self, drafted: pa.Table) -> Ints:
        """Return the sites with a line that later corrections would misjudge, if the draft records the wrong limit."""
        early, late = sorted((self._dates.today, self._dates.recorded))
        between = np.maximum(ints(drafted["from"]), early) < np.minimum(ints(drafted["to"]) + 1, late)
        return ints(drafted["site"])[between & (ints(drafted["limit"]) > 0)]

    def _as_today(self, lines: pa.Table, billed: LateShares) -> tuple[LateShares, Ints]:
        """Return the late shares had today's retailers always had each site, and the sites where that is unknown."""
        risen = billed.lines.filter((billed.increase[billed.account] > 0) & _is_tariff(billed.lines))
        moved = risen.filter(transferred(risen, self._case.inputs, self._scope))
        if not moved.num_rows:
            return billed, _NONE
        stays, again, unrated = np.ones(lines.num_rows, dtype=np.bool_), [], []
        for name in listed(moved["month"].unique()):
            month, keys = Month.parse(name), ints(moved["site"])[among(moved["month"], name)]
            issued = self._limited(self._case.inputs.read(LINES, self._scope.only(keys), month, _COLUMNS), month)
            every = pa.concat_tables([issued, self._drafted.get(month, _NO_LINES)])
            every = every.filter(_is_tariff(every) & np.isin(ints(every["site"]), keys))
            rows, failed = restated(self._case, month, every, self._scope)
            again.append(rows.select(_NO_LINES.column_names))
            unrated += failed
            stays &= ~(_is_tariff(lines) & among(lines["month"], name) & np.isin(ints(lines["site"]), keys))
        both = pa.concat_tables([lines, self._with_old_days(pa.concat_tables(again))])
        account, accounts = accounts_of(both)  # numbered as before, since the new lines bring no account
        kept = np.append(stays, np.ones(both.num_rows - lines.num_rows, dtype=np.bool_))
        return LateShares(both.filter(kept), account[kept], accounts), np.array(unrated, dtype=np.int64)

    def _limited(self, lines: pa.Table, month: Month) -> pa.Table:
        return lines.append_column("limit", dates(self._dates.of(month, ints(lines["site"]), ints(lines["snapshot"]))))

    def _corrections(self, month: Month, keys: Ints) -> pa.Table:
        """Return these sites' ledger lines since the month's first issue."""
        inputs = self._case.inputs
        first_issue = self._dates.first_issues.get(month, inputs.number)
        parts = (part for part in inputs.parts(LINES, month) if part.commit > first_issue)
        return self._limited(read_parts(inputs.folder, LINES, parts, self._scope.only(keys), _COLUMNS), month)

    def _with_old_days(self, lines: pa.Table) -> pa.Table:
        """Return the lines with their days beyond the limit, `old`, and those of them that are a small customer's."""
        keys, site = np.unique(ints(lines["site"]), return_inverse=True)
        old_until = np.minimum(ints(lines["to"]) + 1, ints(lines["limit"]))
        old = Spans(dated_key(site, ints(lines["from"])), dated_key(site, old_until))
        sites, assignments = (self._case.inputs.read(table, self._scope.only(keys)) for table in (SITES, ASSIGNMENTS))
        known, assigned = (Spans.of(np.searchsorted(keys, ints(rows["site"])), rows) for rows in (sites, assignments))
        said_small, said_large = (known[among(sites["customer_class"], name)] for name in ("small", "large"))
        tariffs = self._case.book.tariffs.values()
        on_small, on_large = (
            assigned[among(assignments["tariff"], *(one.code for one in tariffs if one.customer_class == name))]
            for name in ("small", "large")
        )
        decided = said_small | said_large | on_small
        unknown = old.days - old.days_in(decided | on_large)
        protected = old.days_in(decided) - old.days_in(said_large) + unknown * bools(lines["small"])
        return lines.append_column("old", pa.array(old.days)).append_column("protected", pa.array(protected))


def _is_waiver(lines: pa.Table) -> Bools:
    return among(lines["charge_kind"], "waiver")


def _is_tariff(lines: pa.Table) -> Bools:
    return ~(among(lines["tariff"], "") | _is_waiver(lines))


def _can_be_late(lines: pa.Table) -> Bools:
    return among(lines["charge_kind"], "service") | _is_tariff(lines)


def _is_old(lines: pa.Table) -> Bools:
    """Return whether each line is a waiver, or changed days beyond its limit."""
    return _is_waiver(lines) | (_can_be_late(lines) & (ints(lines["from"]) < ints(lines["limit"])))


def _outside(waivers: pa.Table, due: list[DueWaivers]) -> Ints:
    """Return the sites whose waivers, for some month, retailer and GST treatment, are not what is due, part by part."""
    rows = pa.concat_tables([waivers.select(PLACE), *(one.places for one in due)])
    site = ints(rows["site"])
    place, places = groups(site, ranks(rows["month"]), ranks(rows["retailer"]), bools(rows["taxable"]))
    credits = np.stack([ints(waivers[name]) for name in SPLIT], axis=1)
    wrong = np.zeros(places, dtype=np.bool_)
    for sign, bounds in ((1, [one.least for one in due]), (-1, [one.most for one in due])):
        for column in np.concatenate([credits, *bounds]).T:
            wrong |= sign * sum_by(place, column, places) > 0
    return site[wrong[place]]
