"""The tariffs that one site might move to, and its assignments as if it had always been on one of them."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

import pyarrow as pa

from netbill.ingest.standing.readers import NO_TARIFF
from netbill.model.periods import day_number
from netbill.model.sites import Scope
from netbill.model.tables.standing import ASSIGNMENTS
from netbill.network.stores import book_of
from netbill.network.tariff_books import policy_of
from netbill.reassignment.desk import Decision, Desk, rows_of, spells_in
from netbill.reassignment.requests import Request
from netbill.reassignment.sites import Site, role_of
from netbill.specs.policy import Policy
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book, Tariff

_CLASSES = ("tariff_class", "customer_class")
_PASSING = ("frequency", "no_return")  # the rules that time will satisfy


class ChannelGroup(NamedTuple):
    """A site's channels that share a tariff."""

    tariff: str
    suffixes: tuple[str, ...]
    role: str


class TariffChoice(NamedTuple):
    tariff: Tariff
    access: Literal["present", "open", "later", "barred"]
    why: tuple[str, ...]  # that it is not open
    usual: bool  # worth comparing unasked: of the site's class, metered alike, and not barred


@dataclass(frozen=True)
class SiteTariffs:
    nmi: str
    day: date  # the one asked for, or the nearest on which the site has a tariff
    site: Site
    book: Book

    @property
    def groups(self) -> list[ChannelGroup]:
        """The channels on each of that day's tariffs, the main one first."""
        suffixes = defaultdict(list)
        for suffix, code in sorted(self.site.tariffs_on(self.day).items()):
            suffixes[code].append(suffix)
        groups = (ChannelGroup(code, tuple(its), role_of(code, self.book, its[0])) for code, its in suffixes.items())
        return sorted(groups, key=lambda group: group.role != "main")

    def throughout(self, suffixes: Collection[str], code: str) -> pa.Table:
        """Return the assignments with these channels on a tariff, and the rest on that day's, for all their dates."""
        now = self.site.tariffs_on(self.day)
        tariffs = now | dict.fromkeys(suffixes, code)
        # A channel of a meter that has since been replaced follows the one that now does its job.
        heirs = {group.role: tariffs[group.suffixes[0]] for group in reversed(self.groups)}
        spells = [
            one._replace(
                tariff=tariffs.get(one.suffix) or heirs.get(role_of(one.tariff, self.book, one.suffix), one.tariff)
            )
            for one in self.site.assignments
        ]
        whole = spells[0]._replace(first=min(one.first for one in spells), last=max(one.last for one in spells))
        assigned = {one.suffix for one in spells}
        spells += [whole._replace(suffix=new, tariff=code, time_of_day=None) for new in {*suffixes} - assigned]
        return rows_of(ASSIGNMENTS, [one for one in spells if one.tariff != NO_TARIFF])


def site_tariffs(snapshot: Snapshot, nmi: str, day: date) -> SiteTariffs | None:
    """Return a site's tariffs as they stand on a day, or None if it has never had one."""
    spells = spells_in(snapshot.read(ASSIGNMENTS, Scope.of_nmis([nmi])))
    if not spells:
        return None
    nearest = min((min(max(day, one.first), one.last) for one in spells), key=lambda near: abs(near - day))
    return SiteTariffs(nmi, nearest, Site(spells), book_of(snapshot))


def choices_for(snapshot: Snapshot, site: SiteTariffs, group: ChannelGroup) -> dict[str, TariffChoice]:
    """Return each tariff for such channels, by code, with the policy's answer to a move on the site's day."""
    book, policy = site.book, policy_of(snapshot)
    present = book.tariffs.get(group.tariff)
    tariffs = {code: one for code, one in book.tariffs.items() if role_of(code, book) == group.role or one is present}
    requests = [Request(site.nmi, code, site.day, site.day, suffix=group.suffixes[0]) for code in tariffs]
    choices = {}
    for tariff, decision in zip(tariffs.values(), Desk(snapshot, requests, "").decide_each(), strict=True):
        access = "present" if tariff is present else _access(decision)
        why = tuple(how for _, how in decision.breaches) or decision.details * (access == "barred")
        alike = present and all(getattr(tariff, name) == getattr(present, name) for name in _CLASSES)
        usual = present and alike and access != "barred" and not _twin(tariff, present, tariffs, policy, site.day)
        choices[tariff.code] = TariffChoice(tariff, access, why, bool(usual))
    return choices


def _access(decision: Decision) -> Literal["open", "later", "barred"]:
    if decision.outcome != "refused":
        return "open"
    return "later" if decision.breaches and all(rule.kind in _PASSING for rule, _ in decision.breaches) else "barred"


def _twin(tariff: Tariff, present: Tariff, tariffs: Mapping[str, Tariff], policy: Policy, day: date) -> bool:
    """Return whether the same tariff has another code, whose metering charges are more like the site's own."""

    def metering(one: Tariff) -> set[str]:
        charges = (one.on(day_number(day)) or one.versions[-1]).charges
        return {charge.name for charge in charges if any(price.rate == price.acs != 0 for price in charge.prices)}

    def likeness(one: Tariff) -> tuple[bool, bool]:
        return metering(one) == metering(present), bool(metering(one)) == bool(metering(present))

    same = (other for code, other in tariffs.items() if policy.same_tariff(code, tariff.code))
    return any(likeness(other) > likeness(tariff) for other in same)
