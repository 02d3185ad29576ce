"""Checks that each time-of-use rate bills the kWh of its own registers, at every site with a basic meter."""

from functools import cached_property

import numpy as np

from netbill.model.arrays import Ints, ints, sum_by
from netbill.model.tables.standing import CONTROLLED
from netbill.model.time_of_day import time_of_use
from netbill.quality.accounts import Accounts
from netbill.quality.calculator.terms import ChargeTerms, TariffTerms
from netbill.quality.control import site_of
from netbill.quality.drafted import Drafted, Texts
from netbill.quality.spans import Spans


class RegisterCheck:
    """The billed runs of the channels that have reads."""

    def __init__(self, drafted: Drafted, accounts: Accounts) -> None:
        self._drafted, self._accounts = drafted, accounts

    def misbilled(self, tariff: TariffTerms, terms: ChargeTerms, days: Spans, lines: Ints) -> Ints:
        """Return the sites at which a charge with a window is wrong for the reads, on the site-days that have it.

        Each such day needs a line and a register, and the lines must measure just what those registers received.
        """
        if terms.charge.window.is_anytime or not len(self._runs[1]):
            return lines[:0]
        drafted, (runs, assignment) = self._drafted, self._runs
        codes, times = self._assignments
        apart = times.among(CONTROLLED) & tariff.has_controlled
        at = np.flatnonzero((codes.among(tariff.tariff.code) & ~apart)[assignment])
        at = at[runs[at].owned_by(site_of(runs[at].owner)).meets(days)]
        if not len(at):
            return at
        own = times.among(*(text for text in times.values if time_of_use(text) in terms.registers))[assignment[at]]
        read, site, count = runs[at], site_of(runs[at].owner), len(drafted.control.keys)
        site_days = read.owned_by(site)
        lines = lines[drafted.line_days[lines].meets(site_days)]
        billed = drafted.line_days[lines]
        lacking = ~site_days.within(site_days[own]) | ~site_days.within(billed)
        received = sum_by(site[own], drafted.control.received(read[own]), count)
        measured = sum_by(billed.owner, ints(drafted.lines["measured"])[lines], count)
        return np.append(site[lacking], np.flatnonzero(received != measured))

    @cached_property
    def _runs(self) -> tuple[Spans, Ints]:
        """The billed days that a read covers, and the assignment of each run of them."""
        control, accounts = self._drafted.control, self._accounts
        return (accounts.days[accounts.billed] & control.due).cut_by(control.assigned)

    @cached_property
    def _assignments(self) -> tuple[Texts, Texts]:
        rows = self._drafted.control.assignments
        return Texts(rows["tariff"]), Texts(rows["time_of_day"])
