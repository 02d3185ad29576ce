"""What differs between the specs, settings and retailers of two snapshots, in terms of tariffs and days."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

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
    if old is None or new is None or _unpriced(old) != _unpriced(new):
        return ALWAYS
    pairs = zip(old.charges, new.charges, strict=True)
    return _price_span(price for then, now in pairs for price in set(then.prices) ^ set(now.prices))


def _service_span(old: Service | None, new: Service | None) -> Span | None:
    if old is None or new is None or old.taxable != new.taxable:
        return ALWAYS
    return _price_span(set(old.prices) ^ set(new.prices))


def _unpriced(tariff: Tariff) -> Tariff:
    return replace(tariff, charges=tuple(replace(charge, prices=()) for charge in tariff.charges))


def _price_span(prices: Iterable[Price]) -> Span | None:
    spans = [(price.first, price.last) for price in prices]
    return _covering(spans) if spans else None


def _merged(one: Mapping[str, Span], other: Mapping[str, Span]) -> dict[str, Span]:
    return {**one, **{name: _covering([span, one.get(name, span)]) for name, span in other.items()}}


def _covering(spans: list[Span]) -> Span:
    return min(first for first, _ in spans), max(last for _, last in spans)
