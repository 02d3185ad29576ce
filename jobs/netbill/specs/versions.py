"""Lays a code's entries along the calendar, cuts them into versions wherever anything changes, and prices each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from netbill.model.periods import OPEN_END, day_date, day_number
from netbill.rating.charges.kind import ChargeKind
from netbill.specs.definitions import WITHDRAW, Faults
from netbill.specs.families import TariffEntry, WrittenCharge
from netbill.specs.prices import Bundled, Item, Listed, PriceLists, Pricing, clipped, listed_on, overlaid
from netbill.specs.yaml_tree import Place
from netbill.tariffs.model import Tariff

# Up to here, a list may have been written before its codes had versions, and so lack no charge that it knew of.
_LAST_UNVERSIONED_DAY = day_number(date(2027, 6, 30))


class KeptVersion(NamedTuple):
    """Days on which an earlier bundled version stays in force, because the user's own prices are for its charges."""

    first: int
    last: int
    ended: int  # as bundled
    place: Place  # of one of those prices


@dataclass(frozen=True)
class Member:
    """One code of a family, with where each of its charges finds its price."""

    tariff: Tariff
    pricings: tuple[Pricing, ...]  # in the order of `tariff.charges`
    entries: tuple[TariffEntry, ...]
    kept: tuple[KeptVersion, ...] = ()

    @property
    def items(self) -> set[Item]:
        """Every price name that reaches it: those that its charges share, and its own `code.charge`."""
        return {item for entry in self.entries for item in entry.items}


class _Reign(NamedTuple):
    """Days on which one entry is in force."""

    first: int
    last: int
    entry: TariffEntry
    kept_by: Listed | None = None


class Versioner:
    """Builds members. Those with a charge alike on the same days share it, which keeps loading quick."""

    def __init__(self, lists: PriceLists, entries: Iterable[TariffEntry]) -> None:
        self._lists = lists
        self._bundled = [entry for entry in entries if entry.origin == "bundled"]
        self._used: dict[int, set[Item]] = {}
        self._own = {
            item: own for item, column in lists.general.items() if (own := [p for p in column if p.origin == "user"])
        }
        self._charges: dict[tuple[int, int, int, Bundled], ChargeKind] = {}
        self._sound: set[tuple[object, ...]] = set()  # the shapes of the versions that have been checked

    def member(self, entries: Sequence[TariffEntry], nmi: str | None = None) -> Member:
        """Return the code that these entries define, at a site's own prices if given."""
        _refuse_overlaps(entries)
        reigns = self._reigns(entries, nmi)
        in_force = tuple({id(reign.entry): reign.entry for reign in reigns}.values())
        _refuse_unlike(in_force)
        code = entries[-1].tariff.code  # as it was last spelt
        versions: list[Tariff] = []
        pricings: list[Pricing] = []
        kept = []
        for reign in reigns:
            for first, last, written in self._spells(reign, nmi):
                versions.append(replace(self._version(reign, first, last, written, nmi), code=code))
                pricings += (one.pricing for one in written)
            if reign.kept_by:
                kept.append(KeptVersion(reign.first, reign.last, reign.entry.tariff.last, reign.kept_by.place))
        return Member(Tariff.of_versions(versions), tuple(pricings), in_force, tuple(kept))

    def _own_prices(self, items: set[Item], nmi: str | None) -> dict[Item, list[Listed]]:
        """Return the user's prices under these names."""
        site = self._lists.by_site[nmi] if nmi else {}
        found = {item: overlaid(self._own.get(item, ()), site.get(item, ())) for item in items}
        return {item: own for item, column in found.items() if (own := [p for p in column if p.origin == "user"])}

    def _used_on(self, day: int) -> set[Item]:
        """Return the price names of every code's bundled version on a day."""
        if day not in self._used:
            in_force = (entry for entry in self._bundled if entry.tariff.first <= day <= entry.tariff.last)
            self._used[day] = {item for entry in in_force for item in entry.items}
        return self._used[day]

    def _reigns(self, entries: Sequence[TariffEntry], nmi: str | None) -> list[_Reign]:
        ended = [one for one in entries if one.origin == "bundled" and one.tariff.last < OPEN_END]
        has_own = ended and (self._own or nmi)
        own = self._own_prices({item for one in entries for item in one.items}, nmi) if has_own else {}
        dated: list[Tariff | Listed] = [*(one.tariff for one in entries), *(p for its in own.values() for p in its)]
        edges = sorted({day for one in dated for day in (one.first, one.last + 1)})
        reigns: list[_Reign] = []
        for first, end in pairwise(edges):
            # The user's entries come last, and win.
            entry = next((one for one in reversed(entries) if one.tariff.first <= first <= one.tariff.last), None)
            priced = {item: price for item, column in own.items() if (price := listed_on(column, first))}
            if priced and (earlier := _meant_by(set(priced), self._used_on(first), first, entry, ended)):
                _extend(reigns, _Reign(first, end - 1, earlier, priced[min(earlier.items & priced.keys())]))
            elif entry:
                _extend(reigns, _Reign(first, end - 1, entry))
        return reigns

    def _spells(self, reign: _Reign, nmi: str | None) -> Iterator[tuple[int, int, list[WrittenCharge]]]:
        """Yield each run of a reign's days with the same charges and windows, and those charges."""
        written = list(reign.entry.charges)
        if reign.kept_by:  # the user's prices say nothing of a charge that was added to it since
            own = self._own_prices(reign.entry.items, nmi)
            names = {item for item, column in own.items() if clipped(column, reign.first, reign.last)}
            written = [one for one in written if not one.is_dated or names & reign.entry.items_of(one)]
        edges = {day for one in written for day in one.edges if reign.first < day <= reign.last}
        for first, end in pairwise(sorted({reign.first, reign.last + 1, *edges})):
            yield first, end - 1, [one for one in written if one.first <= first <= one.last]

    def _version(self, reign: _Reign, first: int, last: int, written: list[WrittenCharge], nmi: str | None) -> Tariff:
        head = reign.entry.tariff
        # Bundled prices are for the bundled version of their day, so another version cannot take them all.
        bundled: Bundled = "none" if reign.kept_by else "fitting" if reign.entry.origin == "user" else "all"
        charges = tuple(self._charge(head.code, one, first, last, bundled, nmi) for one in written)
        shapes = (first if any(one.edges for one in written) else 0, *(one.shape for one in written))
        if shapes not in self._sound:
            _check(charges, written, first)
            self._sound.add(shapes)
        shares_energy = any(charge.accounts_for_kwh and charge.group == "energy" for charge in charges)
        return replace(
            head,
            charges=charges,
            first=first,
            last=last,
            energy_group="energy" if shares_energy else None,
            missing_settings=tuple(sorted({name for charge in charges for name in charge.waits_for})),
        )

    def _charge(
        self, code: str, written: WrittenCharge, first: int, last: int, bundled: Bundled, nmi: str | None
    ) -> ChargeKind:
        """Return a charge on some days, with a site's own prices, or the code's own, laid over those that it shares."""
        lists, shared, charge = self._lists, written.pricing, written.charge
        prices = partial(lists.prices, first=first, last=last, bundled=bundled)
        key = (id(written), first, last, bundled)
        if key not in self._charges:
            window = charge.window.up_to(first) if charge.looks_back else charge.window.on(first)
            self._charges[key] = replace(charge, window=window, prices=prices(shared))
        charge, item = self._charges[key], (code, charge.name)
        part = shared.items[0][0] if len(shared.items) == 1 else None
        own = None if item in (name for _, name in shared.items) else replace(shared, items=((part, item),))
        over = list(prices(own)) if own and item in lists.general else []
        if nmi:
            over = overlaid(over, prices(shared, nmi))
            over = overlaid(over, prices(own, nmi) if own and item in lists.by_site[nmi] else ())
        return replace(charge, prices=tuple(overlaid(charge.prices, over))) if over else charge


def _extend(reigns: list[_Reign], new: _Reign) -> None:
    """Add days to the end of the reigns, as part of the last if they carry it on."""
    old = reigns[-1] if reigns else None
    if old and old.entry is new.entry and (old.last + 1, bool(old.kept_by)) == (new.first, bool(new.kept_by)):
        reigns[-1] = old._replace(last=new.last)
    else:
        reigns.append(new)


def _meant_by(
    priced: set[Item], used: set[Item], day: int, entry: TariffEntry | None, ended: list[TariffEntry]
) -> TariffEntry | None:
    """Return the earlier bundled entry that a user's prices of one day are for, or None if they fit that day's.

    A name that any code still uses, such as a shared metering price, is no sign of an earlier version.
    """
    if entry and entry.origin == "user":
        return None
    current = entry.items if entry else set()
    falls_short = day <= _LAST_UNVERSIONED_DAY and not (entry and entry.is_priced_by(priced))
    fitting = [
        one
        for one in ended
        if one.tariff.last < day
        and priced & current <= one.items
        and ((priced & one.items) - used or (falls_short and one.is_priced_by(priced)))
    ]
    return max(fitting, key=lambda one: (one.is_priced_by(priced), one.tariff.last), default=None)


def _refuse_overlaps(entries: Sequence[TariffEntry]) -> None:
    for _, layer in groupby(entries, key=lambda one: one.origin):
        for earlier, later in pairwise(sorted(layer, key=lambda one: one.tariff.first)):
            if later.tariff.first <= earlier.tariff.last:
                when = f" for {day_date(later.tariff.first)}" if later.tariff.first else ""
                code = later.tariff.code.upper()
                raise later.place.error(f"{code} is also defined{when} at {earlier.place}; {WITHDRAW}")


def _refuse_unlike(entries: Sequence[TariffEntry]) -> None:
    """Refuse versions that differ in what the code is for."""
    last = max(reversed(entries), key=lambda one: one.origin == "user")
    for other, key in (
        (other, key) for other in entries for key in ("customer_class", "max_kw", "export", "secondary")
    ):
        if getattr(other.tariff, key) != getattr(last.tariff, key):
            cause = f"the versions of {last.tariff.code} must agree on `{key}`, and the one at {other.place} differs"
            raise last.place.error(f"{cause}; give this one a new code")


def _check(charges: tuple[ChargeKind, ...], written: list[WrittenCharge], first: int) -> None:
    # A kind of charge that waits for a setting is checked once the setting has a value.
    unsettled = {charge.kind for charge in charges if charge.waits_for}
    if any(charge.by_use and charge.waits_for for charge in charges):  # these kinds share out the kWh together
        unsettled |= {charge.kind for charge in charges if charge.by_use or charge.kind == "event"}
    settled = [replace(one, window=one.window.on(first)) for one in charges if one.kind not in unsettled]
    problems = (problem for charge in settled for problem in charge.problems(settled) if problem)
    specs = {one.charge.name: one.spec for one in written}
    when = f" (from {day_date(first)})" if first else ""
    Faults(specs[name].at(key).fault(cause + when) for name, cause, key in problems).raise_any()
