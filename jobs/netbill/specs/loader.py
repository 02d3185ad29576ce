"""Builds a network's tariff book from its spec files and a store's settings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from netbill.model.periods import day_date
from netbill.specs.charges import read_windows
from netbill.specs.definitions import Faults, Specs, read_specs
from netbill.specs.families import Expander
from netbill.specs.files import SpecFile
from netbill.specs.policy import read_policy
from netbill.specs.prices import SERVICES, Item, PriceLists, Pricing, read_price_lists
from netbill.specs.reading import suggestion
from netbill.specs.spec_settings import choose_settings
from netbill.specs.versions import Member, Versioner
from netbill.tariffs.model import Book, Service
from netbill.tariffs.units import EACH, FACTOR
from netbill.tariffs.windows import Calendar


@dataclass(frozen=True)
class LoadedBook:
    """A book, and how it came by its prices: what checks and price lists need beyond rating."""

    book: Book
    members: Mapping[str, Member]
    lists: PriceLists
    specs: Specs
    site_members: Mapping[tuple[str, str], Member]  # by code and NMI: at its own prices

    @cached_property
    def uses(self) -> Mapping[Item, set[tuple[str, str | None]]]:
        """For each price's name: the classes of customer that pay it, each with the part that a bare total is."""
        found = defaultdict(set)
        for member in self.members.values():
            tariff = member.tariff
            for charge, pricing in zip(tariff.charges, member.pricings, strict=True):
                own_part = pricing.items[0][0] if len(pricing.items) == 1 else None
                for part, item in (*pricing.listed, (own_part, (tariff.code, charge.name))):
                    found[item].add((str(tariff.customer_class), part))
        return dict(found)


def load_book(network: str, files: Iterable[SpecFile], settings: Mapping[str, str] | None = None) -> Book:
    """Return a network's book. Raises InputError, with file and line, for anything that could make a wrong bill."""
    return load(network, files, settings).book


def load(network: str, files: Iterable[SpecFile], settings: Mapping[str, str] | None = None) -> LoadedBook:
    """Return the book of `load_book`, with how it came by its prices."""
    specs = read_specs(network.lower(), files)
    faults = Faults()
    chosen = choose_settings(specs, settings or {})
    calendar = Calendar(
        specs.header.value("state", ""),
        add=frozenset(day for day, holiday in specs.holidays.items() if holiday),
        remove=frozenset(day for day, holiday in specs.holidays.items() if not holiday),
    )
    lists = read_price_lists(specs.price_files, faults, chosen)
    windows = read_windows(specs, calendar, faults)
    faults.raise_any()
    entries = {one[-1].tariff.code: one for one in Expander(specs, chosen, windows).entries(faults)}
    versioner = Versioner(lists, (entry for its in entries.values() for entry in its))
    members = {}
    for code, its_entries in entries.items():
        with faults.gathering():
            members[code] = versioner.member(its_entries)
    services = _services(specs, lists, faults)
    faults.raise_any()
    _check_names(members, services, lists, faults)
    site_members = {}
    for code, nmi in _site_priced(members, lists):
        with faults.gathering():
            site_members[code, nmi] = versioner.member(entries[code], nmi)
    if any(rule.origin == "user" for rule in specs.policy.values()):
        with faults.gathering():
            read_policy(specs, members)  # so that a store never takes in a faulty one
    faults.raise_any()
    book = Book(
        specs.network,
        specs.header.value("name", specs.network),
        calendar,
        {code: member.tariff for code, member in members.items()},
        rules=chosen.rules,
        services=services,
        site_tariffs={key: member.tariff for key, member in site_members.items()},
        participant_id=specs.header.value("participant_id", ""),
        statement_layout=specs.header.value("statement_layout", "nsw_qld"),
        price_years=lists.years,
        settings=chosen.declared,
        own_codes=frozenset(code for code, its in entries.items() if its[-1].origin == "user"),
        not_shipped={code: why.value for code, why in specs.not_shipped.items() if code not in members},
        unconfirmed=dict(_unconfirmed(specs, settings or {})),
    )
    return LoadedBook(book, members, lists, specs, site_members)


def _unconfirmed(specs: Specs, settings: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield the values that no source confirms, but for bundled ones that the user has since given."""
    for key, why in specs.unconfirmed.items():
        given = specs.header.get("state" if key == "calendar" else key) or specs.rules.get(key)
        if not (key in settings or (given and (why.origin, given.origin) == ("bundled", "user"))):
            yield key, why.value


def _services(specs: Specs, lists: PriceLists, faults: Faults) -> dict[str, Service]:
    services = {}
    for code, definition in specs.services.items():
        with faults.gathering():
            spec = definition.value
            prices = lists.prices(Pricing(EACH, (("acs", (SERVICES, code)),)))
            name, taxable = (spec, True) if isinstance(spec, str) else (spec.name, spec.taxable)
            services[code] = Service(code, name, prices, taxable)
    return services


def _site_priced(members: Mapping[str, Member], lists: PriceLists) -> Iterator[tuple[str, str]]:
    """Yield each code and NMI for which the site has a price of its own."""
    reached: dict[Item, list[str]] = defaultdict(list)
    for code, member in members.items() if lists.by_site else ():
        for item in member.items:
            reached[item].append(code)
    for nmi, items in lists.by_site.items():
        yield from ((code, nmi) for code in sorted({code for item in items for code in reached[item]}))


def _check_names(members: Mapping[str, Member], services: Iterable[str], lists: PriceLists, faults: Faults) -> None:
    """Refuse a user's price that nothing uses, since a misspelt correction would leave the old one in force."""
    own = [
        (nmi, item, one)
        for nmi, columns in ((None, lists.general), *lists.by_site.items())
        for item, column in columns.items()
        for one in column
        if one.origin == "user"
    ]
    if not own:
        return
    known: dict[Item, list[tuple[int, str]]] = {}  # when each entry that uses a name starts, and whose it is
    for entry in (entry for member in members.values() for entry in member.entries):
        for item in entry.items:
            known.setdefault(item, []).append((entry.tariff.first, entry.origin))
    factors = {p.loss_factor[0] for member in members.values() for p in member.pricings if p.loss_factor}
    for nmi, (heading, name), one in own:
        if heading == SERVICES or one.unit.quantity == FACTOR:
            if nmi:
                faults.append(one.place.fault("a site's own list takes tariff prices only; its dlf is standing data"))
            elif heading == SERVICES and name not in services:
                faults.append(one.place.fault(f"unknown service {name}{suggestion(name, services)}"))
            elif heading != SERVICES and heading not in factors:
                faults.append(one.place.fault(f"no tariff takes a loss factor from {heading}"))
        elif (heading, name) not in known:
            if names := [charge for code, charge in known if code == heading]:
                faults.append(one.place.fault(f"{heading} has no charge {name}{suggestion(name, names)}"))
            else:
                faults.append(one.place.fault(f"unknown tariff {heading}{suggestion(heading, {c for c, _ in known})}"))
        elif all(one.last < first and origin == "bundled" for first, origin in known[heading, name]):
            starts = day_date(min(first for first, _ in known[heading, name]))
            faults.append(
                one.place.fault(f"{heading} has no charge {name} before {starts}; see `netbill tariffs show`")
            )
