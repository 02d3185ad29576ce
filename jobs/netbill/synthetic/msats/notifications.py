"""The change requests that follow the Snapshot, as CATS notifications.

No open-ended change is completed after a later-dated one that disagrees with it: what MSATS does then is unconfirmed.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools
from netbill.model.sites import check_digits
from netbill.synthetic.msats import meters as metering
from netbill.synthetic.msats import premises
from netbill.synthetic.msats.markup import (
    DAY,
    HOUR,
    Markup,
    date_text,
    either,
    moment_text,
    rendered,
    tag,
    tags,
    transaction,
    typed,
)
from netbill.synthetic.msats.meters import Fitted
from netbill.synthetic.msats.stories import Storied, Story, days_between
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import MOST_SITES, NEVER, Sites, draw
from netbill.synthetic.rows import as_text

_HOURS = {"COM": 0, "REQ": 9, "PEND": 13, "CAN": 15}  # when in its day each stage is reached
_LATE = 0.1  # of transfers, those completed weeks after their date; as many again are first given a wrong date
_FIRST_REQUEST = 3_000_000_000


class _Purpose(IntEnum):
    """A site has at most one request for each, so this makes the request's id."""

    NEW_NMI = auto()
    METER = auto()
    ENERGISE = auto()
    DE_ENERGISE = auto()
    RE_ENERGISE = auto()
    TRANSFER = auto()
    REDATE = auto()
    STORY = auto()
    TARIFF = auto()  # and one more for each later month of change


class Notices(NamedTuple):
    moment: Ints
    text: Array  # a transaction on one line


@dataclass(frozen=True)
class _ChangeRequests:
    """Requests of one kind, one for each site."""

    plan: Plan
    sites: Sites
    purpose: int
    reason: Markup
    day: Ints  # from which the change holds
    closed: Ints  # the day of completion or cancellation
    change: Markup
    last: Ints | None = None  # the end of a correction, or NEVER
    initiator: Markup = ()  # by default, the network

    def completed(self, keep: Bools | None = None) -> Notices:
        return self.notices("COM", self.closed, keep)

    def in_stages(self, outcome: str = "COM") -> Iterator[Notices]:
        """Yield each stage, once for each role that the network holds."""
        earliest = np.maximum(self.sites.connected, self.plan.era.first.first) + 1
        requested = np.maximum(self.closed - days_between(self.sites, "notice", 2, 9), earliest)
        stages = {"REQ": requested, "PEND": np.minimum(requested + 1, self.closed - 1), outcome: self.closed}
        for status, sent in stages.items():
            yield self.notices(status, sent)
            yield self.notices(status, sent, premises.network_coordinates(self.sites), role="RP")

    def notices(self, status: str, sent: Ints, keep: Bools | None = None, role: str = "LNSP") -> Notices:
        sites = self.sites
        moment = sent * DAY + _HOURS[status] * HOUR + (draw(sites.key, "overnight") * HOUR).astype(np.int64)
        moment += self.purpose
        request = _FIRST_REQUEST + self.purpose * MOST_SITES + sites.number
        nmi = tag("NMI", sites.nmi, attributes=(' checksum="', check_digits(as_text(sites.nmi)), '"'))
        data = (
            tag("ChangeReasonCode", self.reason),
            tag("ActualChangeDate" if status == "COM" else "ProposedDate", date_text(self.day)),
            () if self.last is None else _end_date(self.last),
            tag("NMIStandingData", nmi, self.change, attributes=typed("ElectricityStandingData")),
        )
        initiator = self.initiator if len(self.initiator) else self.plan.participant
        notification = tag(
            "CATSNotification",
            tags(Role=role, RoleStatus="C"),
            tag(
                "ChangeRequest",
                tags(Participant=initiator, RequestID=request, ChangeStatusCode=status, ChangeData=data),
            ),
            premises.market_codes(self.plan, sites),
            tag(
                "NMIStatus",
                either((sites.off < sent) & (sent <= sites.on), "D", either(sent > sites.connected, "A", "G")),
            ),
        )
        identifier = ("NOTF-", request, f"-{status}-{role}")
        text = rendered((transaction(identifier, moment_text(moment), notification), "\n"), len(moment))
        return Notices(moment, text) if keep is None else Notices(moment[keep], text.filter(keep))


def notices_of(plan: Plan, block: Storied) -> Iterator[Notices]:
    kinds = (_connections, _transfers, _last_resort, _statuses, _tariff_changes, _exchanges, _corrections)
    return (notices for kind in kinds for notices in kind(plan, block))


def _connections(plan: Plan, block: Storied) -> Iterator[Notices]:
    """Half are created whole. The rest are greenfield first, and then get a meter and are energised."""
    at = block.where(block.sites.connected > plan.era.first.first)
    sites, day = at.sites, at.sites.connected
    staged = draw(sites.key, "greenfield") < 0.5
    retailer = premises.retailer_ids(np.where(sites.transfer <= day, sites.next_retailer, sites.retailer))
    roles = _roles(FRMP=retailer, **premises.other_parties(plan, sites))
    meters = Fitted.on(at, day)
    fitting = tags(DataStreams=_streams(meters, "A"), MeterRegister=_meter(plan, meters, day))
    master = tag("MasterData", premises.master_data(plan, sites, either(staged, "G", "A")))
    whole = _ChangeRequests(plan, sites, _Purpose.NEW_NMI, "2501", day, day + 1, (master, roles, fitting))
    yield whole.completed(~staged)
    created = np.maximum(day - 14, plan.era.first.first)
    yield replace(whole, reason="2001", day=created, closed=created + 1, change=(master, roles)).completed(staged)
    yield replace(whole, purpose=_Purpose.METER, reason="3001", change=fitting).completed(staged)
    yield replace(whole, purpose=_Purpose.ENERGISE, reason="5051", change=_status("A")).completed(staged)


def _transfers(plan: Plan, block: Storied) -> Iterator[Notices]:
    sites = block.sites.where((block.sites.connected < block.sites.transfer) & (block.sites.transfer < NEVER))
    luck = draw(sites.key, "late transfer")
    late, misdated = luck < _LATE, luck > 1 - _LATE
    day = sites.transfer + misdated * days_between(sites, "misdated", 3, 20)
    weeks = days_between(sites, "weeks", 20, 50)
    reason = either(late, "1010", either(draw(sites.key, "move-in") < 0.3, "1030", "1000"))
    transfer = _transfer(plan, sites, _Purpose.TRANSFER, reason, sites.next_retailer, day, day + 1 + late * weeks)
    yield from transfer.in_stages()
    redated = replace(transfer, purpose=_Purpose.REDATE, reason="1020", day=sites.transfer, closed=day + weeks)
    yield redated.completed(misdated)

    at = block.where(block.has(Story.CANCELLED_TRANSFER))
    rival = np.where(at.sites.transfer <= at.day, at.sites.next_retailer, at.sites.retailer) + 1
    yield from _transfer(plan, at.sites, _Purpose.STORY, "1000", rival, at.day, at.day).in_stages("CAN")


def _last_resort(plan: Plan, block: Storied) -> Iterator[Notices]:
    at = block.where(block.has(Story.LAST_RESORT))
    transfer = _transfer(plan, at.sites, _Purpose.STORY, "ROLR", at.sites.retailer, at.day, at.day + 1)
    yield replace(transfer, initiator="NEMMCO").completed()


def _statuses(plan: Plan, block: Storied) -> Iterator[Notices]:
    """Most are told as they happen. Some are told only afterwards, as one change with an end."""
    at = block.where((block.sites.off < NEVER) | block.has(Story.WRONG_STATUS))
    sites, mistake = at.sites, at.has(Story.WRONG_STATUS)
    off, on = np.where(mistake, at.day, sites.off), np.where(mistake, at.day + 7, sites.on)
    afterwards = ~mistake & (draw(sites.key, "told afterwards") < 0.25)
    cut = _ChangeRequests(plan, sites, _Purpose.DE_ENERGISE, "5051", off, off + 1, _status("D"))
    yield cut.completed(~afterwards)
    yield replace(cut, purpose=_Purpose.RE_ENERGISE, day=on, closed=on + 1, change=_status("A")).completed(~afterwards)
    yield replace(cut, closed=on + 10, last=on - 1).completed(afterwards)
    yield replace(cut, purpose=_Purpose.STORY, closed=on + 35, last=on - 1, change=_status("A")).completed(mistake)


def _tariff_changes(plan: Plan, block: Storied) -> Iterator[Notices]:
    months = {*plan.export_starts.values(), *(month for group in plan.groups for month, _ in group.moves)}
    for place, month in enumerate(sorted(month for month in months if month > plan.era.first)):
        meters = Fitted.on(block.where(block.sites.connected < month.first), month.first)
        day = np.full(len(meters.former), month.first)
        changed, change = _new_tariffs(plan, meters, day)
        yield _ChangeRequests(plan, meters.sites, _Purpose.TARIFF + place, "3100", day, day + 1, change).completed(
            changed
        )


def _exchanges(plan: Plan, block: Storied) -> Iterator[Notices]:
    at = block.where(block.has(Story.UPGRADE, Story.SWAP))
    old, new = Fitted.on(at, at.day - 1), Fitted.on(at, at.day)
    day = np.maximum(at.day, plan.era.first.first)
    # Some removals list the old meter's registers, and some leave them to go with it.
    listed = draw(at.sites.key, "registers listed") < 0.5
    registers = (tag("Register", metering.register_id(old, suffix), tag("Status", "R")) for suffix in metering.SUFFIXES)
    removal = tag("Meter", old.serial, tag("Status", "R"), either(listed, _configuration(old, *registers)))
    change = (
        either(old.basic, tag("DataStreams", _streams(old, "I"), _streams(new, "A"))),
        tag("MeterRegister", removal, _meter(plan, new, day)),
    )
    closed = day + days_between(at.sites, "paperwork", 1, 8)
    reason = either(old.basic, "3091", "3005")
    yield _ChangeRequests(
        plan, at.sites, _Purpose.STORY, reason, at.day, closed, change, initiator="SYNTHMP"
    ).completed()


def _corrections(plan: Plan, block: Storied) -> Iterator[Notices]:
    """Put the Snapshot right, after the first month could have been billed."""
    at = block.where(block.has(Story.WRONG_RETAILER, Story.WRONG_TARIFF))
    sites = at.sites
    closed = plan.era.first.first + days_between(sites, "found out", 38, 70)
    last = np.where(sites.transfer < closed, sites.transfer - 1, NEVER)
    retailer = _transfer(plan, sites, _Purpose.STORY, "1023", sites.retailer, at.day, closed)
    yield replace(retailer, last=last).completed(at.has(Story.WRONG_RETAILER))
    changed, change = _new_tariffs(plan, Fitted.on(at, closed), closed, mistaken=True)
    yield _ChangeRequests(plan, sites, _Purpose.STORY, "3101", at.day, closed, change).completed(
        changed & at.has(Story.WRONG_TARIFF)
    )


def _transfer(
    plan: Plan, sites: Sites, purpose: _Purpose, reason: Markup, retailer: Ints, day: Ints, closed: Ints
) -> _ChangeRequests:
    party = premises.retailer_ids(retailer)
    return _ChangeRequests(plan, sites, purpose, reason, day, closed, _roles(FRMP=party), initiator=(party,))


def _new_tariffs(plan: Plan, meters: Fitted, day: Ints, *, mistaken: bool = False) -> tuple[Bools, Markup]:
    """Return which meters have a register whose tariff differs from the day before, and the change to make."""
    changed = np.zeros_like(meters.former)
    registers = []
    for suffix in metering.SUFFIXES:
        old = metering.register_tariff(plan, meters, suffix, day - 1, mistaken=mistaken)
        new = metering.register_tariff(plan, meters, suffix, day)
        differs = meters.has_register(suffix) & bools(pc.not_equal(old, new))
        changed |= differs
        register = tag("Register", metering.register_id(meters, suffix), tag("NetworkTariffCode", new))
        registers.append(either(differs, register))
    return changed, tag("MeterRegister", tag("Meter", meters.serial, _configuration(meters, *registers)))


def _meter(plan: Plan, meters: Fitted, day: Ints) -> Markup:
    """Return a new meter, with its registers on that day's tariffs."""
    removed = np.zeros_like(meters.former)
    tariffs = {suffix: metering.register_tariff(plan, meters, suffix, day) for suffix in metering.SUFFIXES}
    registers = (tag("Register", metering.register_fields(meters, *each, removed)) for each in tariffs.items())
    return tag("Meter", metering.meter_fields(plan, meters, "C"), _configuration(meters, *registers))


def _configuration(meters: Fitted, *registers: Markup) -> Markup:
    """Return those of the registers, which are in the order of SUFFIXES, that each meter has."""
    pairs = zip(metering.SUFFIXES, registers, strict=True)
    return tag("RegisterConfiguration", *(either(meters.has_register(suffix), one) for suffix, one in pairs))


def _streams(meters: Fitted, status: str) -> Markup:
    return tuple(
        either(has, tag("DataStream", metering.stream_fields(meters, suffix, status)))
        for suffix, has in metering.streams(meters)
    )


def _roles(**parties: Markup) -> Markup:
    each = (tag("RoleAssignment", tags(Party=party, Role=role)) for role, party in parties.items())
    return tag("RoleAssignments", *each)


def _status(status: str) -> Markup:
    return tag("MasterData", tag("Status", status))


def _end_date(last: Ints) -> Markup:
    return either(last < NEVER, tag("ActualEndDate", date_text(np.where(last < NEVER, last, 0))))
