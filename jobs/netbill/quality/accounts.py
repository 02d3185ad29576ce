"""Reconciles a draft's channel-days, energy and holds with the control totals."""

import numpy as np

from netbill.model.arrays import Bools, Ints, ints, sum_by
from netbill.model.codes import Exclusion
from netbill.model.money import QUANTITY
from netbill.model.tables.billing import OUTCOMES
from netbill.quality.control import among, site_of, starts_with
from netbill.quality.drafted import Drafted, Texts
from netbill.quality.spans import Spans, day_of
from netbill.quality.tally import Tally

SITE_OUTCOMES = ("billed", "held", "kept", "awaiting", "excluded")
_COUNTED = SITE_OUTCOMES[:-1]  # towards the held share


class Accounts:
    def __init__(self, drafted: Drafted) -> None:
        self._drafted, self._control = drafted, drafted.control
        rows = drafted.accounts
        self._keys, self._energy = ints(rows["site"]), ints(rows["energy"])
        self._days = Spans.of(self._control.channel(rows), rows)
        self._site_days = self._days.owned_by(site_of(self._days.owner))
        self._outcome, self._reason = Texts(rows["outcome"]), Texts(rows["reason"])
        self._billed, self._expected = self._outcome.among("billed"), self._control.expected
        self._priced = self._billed & ~self._reason.among(Exclusion.NO_ENERGY_CHARGE)

    def tally_days(self, tally: Tally) -> None:
        drafted, control, days, expected = self._drafted, self._control, self._days, self._expected
        month, missed = drafted.month, expected.days - expected.days_in(days)
        begins = max(month.first, drafted.case.billing_starts)
        active = control.active.clipped(begins, month.last)
        active_keys = control.keys[active.owner[active.days > 0]]
        forgotten = active_keys[~drafted.has_outcome(active_keys, *SITE_OUTCOMES)]
        foreign = days.days - days.clipped(month.first, month.last).days > 0
        foreign &= ~days.within(expected | control.disputed | days.clipped(month.first, month.last))
        unfounded = ~days.within(control.metered | control.due | control.closing) & self._site_days.meets(
            control.active
        )
        unfounded |= days.meets(control.tied | control.disputed)
        charged = Spans.of(control.site(drafted.lines), drafted.lines)[drafted.periodic]
        tally.add(
            "channel_days",
            {**drafted.place, "expected": expected.days.sum(), "accounted": days.days.sum()},
            days_unaccounted=np.concatenate([control.keys[site_of(expected.owner[missed > 0])], forgotten]),
            days_accounted_twice=self._keys[days.overlapping() | foreign],
            days_wrongly_unbilled=self._keys[~self._justified()],
            days_billed_without_data=self._keys[self._priced & unfounded],
            days_differ_from_lines=np.concatenate(
                [
                    self._keys[self._priced & ~self._site_days.within(charged)],
                    control.keys[charged.owner[~charged.within(self._site_days[self._billed])]],
                ]
            ),
        )

    def _justified(self) -> Bools:
        """Whether the stored data bears out each outcome that leaves days unbilled, and each billed one its site's."""
        drafted, control, days, site_days = self._drafted, self._control, self._days, self._site_days
        channel, status = days.owner, control.sites["status"]
        read = np.isin(channel, control.read_channels)
        so_far = Spans(days.start - day_of(days.start), days.end)
        no_site = ~site_days.meets(control.listed)
        grounds = {
            Exclusion.BEFORE_BILLING_STARTS: day_of(days.end) <= drafted.case.billing_starts,
            Exclusion.BEFORE_FIRST_READ: read & ~so_far.meets(control.reads),
            Exclusion.REGISTER_REMOVED: days.within(control.closing) & (control.channels_assigned(site_days) > 1),
            Exclusion.EXPORT_REGISTER: np.isin(channel, control.export_channels) & ~read,
            Exclusion.DE_ENERGISED: site_days.within(control.listed[among(status, "D")]),
            Exclusion.EXTINCT: site_days.within(control.listed[among(status, "X")]),
            Exclusion.OUTSIDE_SITE_DATES: no_site,
            Exclusion.UNKNOWN_NMI: no_site,
            Exclusion.UNASSIGNED: (self._energy == 0) & ~days.meets(control.assigned),
        }
        excusable = np.any([self._reason.among(reason) & holds for reason, holds in grounds.items()], axis=0)
        justified: Bools = (
            (self._outcome.among("excluded") & excusable)
            | (self._outcome.among("awaiting") & (read | starts_with(channel, "0", "9")) & ~days.meets(control.due))
            | (self._outcome.among("held") & drafted.has_outcome(self._keys, "held", "kept"))
            | (self._billed & drafted.has_outcome(self._keys, "billed"))
        )
        return justified

    def tally_energy(self, tally: Tally) -> None:
        drafted, control, lines, energy = self._drafted, self._control, self._drafted.lines, self._energy
        count, site, line_site = len(control.keys), self._site_days.owner, control.site(lines)
        # Nobody knows what a disputed read measured, so the draft's figure stands; it is never a billed one.
        unexplained = energy - control.received(self._days)
        disputed = self._days.meets(control.disputed)
        received = sum_by(site_of(self._expected.owner), control.received(self._expected), count)
        received += sum_by(site, unexplained * disputed, count)
        billed = sum_by(line_site, ints(lines["metered"]) * drafted.bill, count)
        rounding = sum_by(control.site(drafted.outcomes), ints(drafted.outcomes["block_rounding"]), count)
        difference = received - billed - rounding - sum_by(site, energy * ~self._priced, count)
        block_days = sum_by(line_site, ints(lines["days"]) * (drafted.bill & drafted.charge_kind.among("block")), count)
        excluded = ~self._priced & self._outcome.among("excluded", "billed")
        tally.blame("energy_difference", control.keys[difference != 0])
        tally.add(
            "energy",
            {
                **drafted.place,
                **{"received": received.sum(), "billed": billed.sum()},
                **{name: energy[self._outcome.among(name)].sum() for name in ("held", "awaiting")},
                **{"excluded": energy[excluded].sum(), "block_rounding": rounding.sum()},
                "energy_difference": np.abs(difference).sum(),
            },
            energy_misplaced=self._keys[(unexplained != 0) & ~disputed],
            block_rounding_too_large=control.keys[2 * np.abs(rounding) > block_days * QUANTITY],
        )
        for reason in self._reason.values:
            if (which := excluded & self._reason.among(reason)).any():
                tally.add("exclusions", {"month": str(drafted.month), "reason": reason, "energy": energy[which].sum()})


def tally_holds(drafted: Drafted, tally: Tally) -> None:
    outcomes, keys = drafted.outcomes, ints(drafted.outcomes["site"])
    held, explained = drafted.sites_with("held", "kept"), ints(drafted.holds["site"])
    sites, rows = np.unique(keys, return_counts=True)
    unbillable = ~drafted.has_outcome(drafted.line_keys, "billed")
    frozen = drafted.has_outcome(drafted.line_keys, "held", "kept") & ~drafted.waiver
    tally.add(
        "holds",
        {
            "month": str(drafted.month),
            **{name: len(drafted.sites_with(name)) for name in SITE_OUTCOMES},
            "month_sites": len(drafted.sites_with(*_COUNTED)) + _issued_sites(drafted, sites),
        },
        newly_held=keys[among(outcomes["outcome"], "held") & ~among(outcomes["was"], "held")],
        held_with_lines=drafted.line_keys[(unbillable & drafted.bill) | frozen],
        outcome_unclear=np.concatenate(
            [np.setxor1d(held, explained), sites[rows > 1], np.setdiff1d(drafted.rated, keys)]
        ),
    )


def _issued_sites(drafted: Drafted, rated: Ints) -> int:
    """The month's other sites, which a correction leaves as they are."""
    if drafted.month not in drafted.case.corrected:
        return 0
    issued = drafted.case.ledger.read(OUTCOMES, drafted.buckets, drafted.month, ("site", "outcome"))
    return int((among(issued["outcome"], *_COUNTED) & ~np.isin(ints(issued["site"]), rated)).sum())
