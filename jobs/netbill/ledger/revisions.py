"""What differs between the specs, settings and retailers of two snapshots, in terms of tariffs and days."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from netbill.model.periods import OPEN_END
from netbill.tariffs.model import Book, Price, Service, Tariff

Span = tuple[int, int]
ALWAYS: Span = (0, OPEN_END)


@dataclass(frozen=True)
class Revision:
    everything: bool = False  # a billing rule changed
    holds: bool = False  # something changed that may clear a hold
    tariffs: Mapping[str, Span] = field(default_factory=dict)
    site_tariffs: Mapping[str, Span] = field(default_factory=dict)  # by NMI
    services: Mapping[str, Span] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.everything or self.holds

    def __or__(self, other: "Revision") -> "Revision":
        return Revision(
            self.everything or other.everything,
            self.holds or other.holds,
            _merged(self.tariffs, other.tariffs),
            _merged(self.site_tariffs, other.site_tariffs),
            _merged(self.services, other.services),
        )


def compare_books(old: Book, new: Book) -> Revision:
    """Return the tariffs, services and days that would bill differently under the new book."""
    if old is new or old == new:
        return Revision()
    own_prices: dict[str, Span] = {}
    for code, nmi in old.site_tariffs.keys() | new.site_tariffs.keys():
        then, now = (book.site_tariffs.get((code, nmi)) or book.tariffs.get(code) for book in (old, new))
        if span := _tariff_span(then, now):
            own_prices[nmi] = _covering([span, own_prices.get(nmi, span)])
    codes = old.tariffs.keys() | new.tariffs.keys()
    services = old.services.keys() | new.services.keys()
    return Revision(
        # The limit is applied when a correction is issued; it changes no bill.
        everything=replace(old.rules, back_billing_months=0) != replace(new.rules, back_billing_months=0),
        holds=True,
        tariffs={c: span for c in codes if (span := _tariff_span(old.tariffs.get(c), new.tariffs.get(c)))},
        site_tariffs=own_prices,
        services={c: span for c in services if (span := _service_span(old.services.get(c), new.services.get(c)))},
    )


def _tariff_span(old: Tariff | None, new: Tariff | None) -> Span | None:
    if old == new:
        return None
    if old is None or new is None:
        return ALWAYS
    old_edges, new_edges = ({day for v in one.versions for day in (v.first, v.last + 1)} for one in (old, new))
    spans = [(day, day) for day in old_edges ^ new_edges if day <= OPEN_END]  # a line is cut there
    for first, end in pairwise(sorted(old_edges | new_edges)):
        then, now = old.on(first), new.on(first)
        if not (then and now and _unpriced(then) == _unpriced(now)):
            spans += [(first, end - 1)] if then or now else []
            continue
        for one, other in zip(then.charges, now.charges, strict=True):
            prices = set(one.prices) ^ set(other.prices)
            spans += ((max(p.first, first), min(p.last, end - 1)) for p in prices if p.first < end and p.last >= first)
    return _covering(spans) if spans else None


def _service_span(old: Service | None, new: Service | None) -> Span | None:
    if old is None or new is None or old.taxable != new.taxable:
        return ALWAYS
    return _price_span(set(old.prices) ^ set(new.prices))


def _unpriced(tariff: Tariff) -> Tariff:
    return replace(tariff, first=0, last=0, charges=tuple(replace(charge, prices=()) for charge in tariff.charges))


def _price_span(prices: Iterable[Price]) -> Span | None:
    spans = [(price.first, price.last) for price in prices]
    return _covering(spans) if spans else None


def _merged(one: Mapping[str, Span], other: Mapping[str, Span]) -> dict[str, Span]:
    return {**one, **{name: _covering([span, one.get(name, span)]) for name, span in other.items()}}


def _covering(spans: list[Span]) -> Span:
    return min(first for first, _ in spans), max(last for _, last in spans)
