"""What the gate knows, without rating, of the controlled loads that a main tariff prices apart."""

import numpy as np

from netbill.model.arrays import Ints, ints, sum_by
from netbill.model.tables.standing import CONTROLLED
from netbill.quality.accounts import Accounts
from netbill.quality.control import among, site_of
from netbill.quality.drafted import Drafted
from netbill.quality.spans import Spans


class ControlledLoadCheck:
    """The billed runs of the channels that are marked as controlled load."""

    def __init__(self, drafted: Drafted, accounts: Accounts) -> None:
        self._drafted, self._accounts = drafted, accounts
        self._marked = among(drafted.control.assignments["time_of_day"], CONTROLLED)

    def days(self, code: str, billed: Spans) -> Spans:
        """Return those of a tariff's site-days on which it has such a channel."""
        return self._accounts.site_days[self._runs(code, billed)]

    def misbilled(self, code: str, billed: Spans, lines: Ints) -> Ints:
        """Return the sites at which the tariff's controlled lines do not account for just those channels' kWh."""
        drafted, runs = self._drafted, self._runs(code, billed)
        count = len(drafted.control.keys)
        used = sum_by(site_of(self._accounts.days.owner[runs]), self._accounts.energy[runs], count)
        return np.flatnonzero(
            used != sum_by(drafted.line_days.owner[lines], ints(drafted.lines["metered"])[lines], count)
        )

    def _runs(self, code: str, billed: Spans) -> Ints:
        control, accounts = self._drafted.control, self._accounts
        assigned = control.assigned[self._marked & among(control.assignments["tariff"], code)]
        return np.flatnonzero(accounts.billed & accounts.days.within(assigned) & accounts.site_days.within(billed))
