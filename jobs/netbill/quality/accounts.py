"""Reconciles a draft's channel-days, energy and holds with the control totals."""

import numpy as np

from netbill.model.arrays import Bools, Ints, ints, sum_by
from netbill.model.codes import OWN_ESTIMATE, Exclusion, SiteOutcome
from netbill.model.money import QUANTITY
from netbill.model.tables.billing import OUTCOMES
from netbill.quality.control import ControlMonth, among, consumes, site_of, starts_with
from netbill.quality.drafted import Drafted, Texts
from netbill.quality.manual_reads import sites_awaiting
from netbill.quality.spans import Spans, day_of
from netbill.quality.takeover import has_value
from netbill.quality.tally import Tally

_HELD = (SiteOutcome.HELD, SiteOutcome.KEPT)
_BY_STATUS = (Exclusion.DE_ENERGISED, Exclusion.EXTINCT, Exclusion.EMBEDDED_CHILD)
_COUNTED = (SiteOutcome.BILLED, *_HELD, SiteOutcome.AWAITING)  # towards the held share


class Accounts:
    """A draft's `accounts` rows, each a run of one channel's days and what became of it."""

    def __init__(self, drafted: Drafted) -> None:
        rows = drafted.accounts
        self.keys, self.energy = ints(rows["site"]), ints(rows["energy"])
        self.days = Spans.of(drafted.control.channel(rows), rows)
        self.site_days = self.days.owned_by(site_of(self.days.owner))
        self.outcome, self.reason = Texts(rows["outcome"]), Texts(rows["reason"])
        self.billed = self.outcome.among(SiteOutcome.BILLED)
        self.priced = self.billed & ~self.reason.among(Exclusion.NO_ENERGY_CHARGE)


def tally_days(drafted: Drafted, accounts: Accounts, tally: Tally) -> None:
    control, month = drafted.control, drafted.month
    days, expected = accounts.days, control.expected
    missed = expected.days - expected.days_in(days)
    active = control.listed[~among(control.sites["status"], "D", "X") & ~control.is_child]
    active = active.clipped(month.first, month.last)
    active_keys = control.keys[active.owner[~active.within(control.takeover.earlier)]]
    forgotten = active_keys[~drafted.has_outcome(active_keys, *SiteOutcome)]
    in_month = days.clipped(month.first, month.last)
    foreign = (days.days > in_month.days) & ~days.within(expected | control.disputed | in_month)
    has_data = days.within(control.metered | control.due | control.closing)
    unfounded = ~has_data & accounts.site_days.meets(control.active)
    unfounded |= days.meets(control.tied | control.disputed)
    unfounded |= days.meets(_unmarked_estimates(drafted))
    not_ours = accounts.site_days.meets(
        control.takeover.earlier | control.listed[control.is_child] | _in_doubt(control)
    )
    charged = drafted.line_days[drafted.periodic]
    uncharged = accounts.keys[accounts.priced & ~accounts.site_days.within(charged)]
    unbilled = control.keys[charged.owner[~charged.within(accounts.site_days[accounts.billed])]]
    tally.add(
        "channel_days",
        {**drafted.place, "expected": expected.days.sum(), "accounted": days.days.sum()},
        days_unaccounted=np.concatenate([control.keys[site_of(expected.owner[missed > 0])], forgotten]),
        days_accounted_twice=accounts.keys[days.overlapping() | foreign],
        days_wrongly_unbilled=accounts.keys[~_justified(drafted, accounts)],
        days_billed_without_data=accounts.keys[(accounts.priced & unfounded) | (accounts.billed & not_ours)],
        days_differ_from_lines=np.concatenate([uncharged, unbilled]),
    )


def _unmarked_estimates(drafted: Drafted) -> Spans:
    """Return the like days of consumption that no line owns up to. They are data only on a bill that says so."""
    like_days = drafted.control.estimated[consumes(drafted.control.estimated.owner)]
    marked = drafted.line_days[drafted.periodic & among(drafted.lines["quality"], OWN_ESTIMATE)]
    return like_days[~like_days.owned_by(site_of(like_days.owner)).within(marked)]


def _in_doubt(control: ControlMonth) -> Spans:
    """Return the sites' days on which standing data is unresolved."""
    return control.listed[has_value(control.sites, "unresolved")] | control.takeover.disputed


def _justified(drafted: Drafted, accounts: Accounts) -> Bools:
    """Return whether the stored data, or else the site's own outcome, bears out the outcome of each row."""
    control = drafted.control
    days, site_days, channel = accounts.days, accounts.site_days, accounts.days.owner
    site = site_days.owner
    read = np.isin(channel, control.read_channels)
    so_far = Spans(days.start - day_of(days.start), days.end)
    no_site = ~site_days.meets(control.listed | control.takeover.unlisted)
    grounds = {
        Exclusion.BEFORE_BILLING_STARTS: site_days.within(control.takeover.earlier),
        Exclusion.EMBEDDED_CHILD: site_days.within(control.listed[control.is_child]),
        Exclusion.BEFORE_FIRST_READ: read & ~so_far.meets(control.reads) & (control.takeover.starts[site] == 0),
        Exclusion.REGISTER_REMOVED: days.within(control.closing) & (control.channels_assigned(site_days) > 1),
        Exclusion.EXPORT_REGISTER: np.isin(channel, control.export_channels) & ~days.meets(control.on_export_tariff),
        Exclusion.DE_ENERGISED: site_days.within(control.de_energised),
        Exclusion.EXTINCT: site_days.within(control.listed[among(control.sites["status"], "X")]),
        Exclusion.OUTSIDE_SITE_DATES: no_site,
        Exclusion.UNKNOWN_NMI: no_site,
        Exclusion.UNASSIGNED: (accounts.energy == 0) & ~days.meets(control.assigned),
    }
    excusable = np.any([accounts.reason.among(reason) & holds for reason, holds in grounds.items()], axis=0)
    doubted = accounts.reason.among(*_BY_STATUS) & site_days.meets(_in_doubt(control))
    excusable &= ~doubted | drafted.has_outcome(accounts.keys, *_HELD)
    by_hand = accounts.outcome.among(SiteOutcome.AWAITING) & accounts.reason.among(Exclusion.MANUAL_READ)
    unread = np.isin(site, sites_awaiting(drafted, days[by_hand], days[accounts.billed]))
    awaitable = np.where(by_hand, unread, read | starts_with(channel, "0", "9")) & ~days.meets(control.due)
    justified: Bools = (
        (accounts.outcome.among(SiteOutcome.EXCLUDED) & excusable)
        | (accounts.outcome.among(SiteOutcome.AWAITING) & awaitable)
        | (accounts.outcome.among(SiteOutcome.HELD) & drafted.has_outcome(accounts.keys, *_HELD))
        | (accounts.billed & drafted.has_outcome(accounts.keys, SiteOutcome.BILLED))
    )
    return justified


def tally_energy(drafted: Drafted, accounts: Accounts, tally: Tally) -> None:
    control, lines, energy = drafted.control, drafted.lines, accounts.energy
    site, line_site = accounts.site_days.owner, drafted.line_days.owner
    count = len(control.keys)
    # Nobody knows what a disputed read measured, so the draft's figure stands; it is never a billed one.
    unexplained = energy - control.received(accounts.days)
    disputed = accounts.days.meets(control.disputed)
    received = sum_by(site_of(control.expected.owner), control.received(control.expected), count)
    received += sum_by(site, unexplained * disputed, count)
    billed = sum_by(line_site, ints(lines["metered"]) * drafted.bill, count)
    rounding = sum_by(control.site(drafted.outcomes), ints(drafted.outcomes["block_rounding"]), count)
    difference = received - billed - rounding - sum_by(site, energy * ~accounts.priced, count)
    block_days = sum_by(line_site, ints(lines["days"]) * (drafted.bill & drafted.charge_kind.among("block")), count)
    excluded = ~accounts.priced & accounts.outcome.among(SiteOutcome.EXCLUDED, SiteOutcome.BILLED)
    daily_rounding = -(-np.abs(rounding) // np.maximum(block_days, 1))  # rounded up, so that no excess is lost
    tally.blame("energy_difference", control.keys[difference != 0])
    tally.add(
        "energy",
        {
            **drafted.place,
            "received": received.sum(),
            "billed": billed.sum(),
            "held": energy[accounts.outcome.among(SiteOutcome.HELD)].sum(),
            "awaiting": energy[accounts.outcome.among(SiteOutcome.AWAITING)].sum(),
            "excluded": energy[excluded].sum(),
            "block_rounding": rounding.sum(),
            "energy_difference": np.abs(difference).sum(),
            "accounted": (received - difference).sum(),
            "daily_rounding": daily_rounding.max(initial=0),  # no other task has this row, so it is never added to
        },
        energy_misplaced=accounts.keys[(unexplained != 0) & ~disputed],
        block_rounding_too_large=control.keys[2 * np.abs(rounding) > block_days * QUANTITY],
        rounding_without_blocks=control.keys[(rounding != 0) & (block_days == 0)],
    )
    for reason in accounts.reason.values:
        if (which := excluded & accounts.reason.among(reason)).any():
            tally.add("exclusions", {"month": str(drafted.month), "reason": reason, "energy": energy[which].sum()})


def tally_holds(drafted: Drafted, tally: Tally) -> None:
    outcomes, keys = drafted.outcomes, ints(drafted.outcomes["site"])
    unexplained = np.setxor1d(drafted.sites_with(*_HELD), ints(drafted.holds["site"]))
    sites, rows = np.unique(keys, return_counts=True)
    unbillable = ~drafted.has_outcome(drafted.line_keys, SiteOutcome.BILLED)
    frozen = drafted.has_outcome(drafted.line_keys, *_HELD) & ~drafted.waiver
    tally.add(
        "holds",
        {
            "month": str(drafted.month),
            **{outcome.value: len(drafted.sites_with(outcome)) for outcome in SiteOutcome},
            "month_sites": len(drafted.sites_with(*_COUNTED)) + _issued_sites(drafted, sites),
        },
        newly_held=keys[among(outcomes["outcome"], SiteOutcome.HELD) & ~among(outcomes["was"], SiteOutcome.HELD)],
        held_with_lines=drafted.line_keys[(unbillable & drafted.bill) | frozen],
        outcome_unclear=np.concatenate([unexplained, sites[rows > 1], np.setdiff1d(drafted.rated, keys)]),
    )


def _issued_sites(drafted: Drafted, rated: Ints) -> int:
    """Count the month's other sites, which a correction leaves as they are."""
    if drafted.month not in drafted.case.corrected:
        return 0
    issued = drafted.case.ledger.read(OUTCOMES, drafted.buckets, drafted.month, ("site", "outcome"))
    return int((among(issued["outcome"], *_COUNTED) & ~np.isin(ints(issued["site"]), rated)).sum())
