"""Which of a network's customers can be billed in which months."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.rating.charges.fixed import Fixed
from netbill.synthetic.mix import ControlledLoad, Group, Mix, fixed_mixes, mix_of
from netbill.tariffs.model import Book, Charge


@dataclass(frozen=True)
class Era:
    """A run of months through which a network keeps its sites."""

    first: Month
    last: Month
    mix: Mix  # only the part that has prices throughout

    def __str__(self) -> str:
        return f"{self.first}..{self.last}"

    @property
    def months(self) -> list[Month]:
        return self.first.through(self.last)


def eras(book: Book) -> list[Era]:
    """Return the era that each month has when it is asked for alone, earliest first."""
    fixed = _fixed_eras(book)
    others = (era for era in _priced_eras(book) if not _cover(fixed, era.months))
    return sorted([*fixed, *others], key=lambda era: era.first)


def era_of(book: Book, months: Sequence[Month]) -> Era:
    """Return the era of those months. If they span several, join those, keeping the tariffs priced in all."""
    months = min(months).through(max(months))
    for known in (_fixed_eras, _priced_eras):
        if era := _joined(known(book), months):
            return era
    offered = eras(book)
    choices = ", ".join(map(str, offered)) or "none"
    for month in months:
        if not _cover(offered, [month]):
            raise NetbillError(f"no {book.network} tariff in the mix has prices for {month}; months that do: {choices}")
    raise NetbillError(
        f"no {book.network} tariff in the mix has prices throughout {months[0]}..{months[-1]}; "
        f"stay within one of {choices}"
    )


def charges_in(book: Book, code: str, month: Month) -> list[Charge]:
    """Return the charges of each version that a code has in a month."""
    versions = book.tariffs[code].during(month.first, month.last) if code in book.tariffs else []
    return [charge for version in versions for charge in version.charges]


def is_priced(book: Book, code: str, month: Month) -> bool:
    """Return whether a code can be billed on every day of a month, at a site that takes no optional charge."""
    for day in range(month.first, month.last + 1):
        version = book.tariffs[code].on(day) if code in book.tariffs else None
        if not version or version.missing_settings:
            return False
        if not all(charge.price_on(day) or _is_optional(charge) for charge in version.charges):
            return False
    return True


def _is_optional(charge: Charge) -> bool:
    return isinstance(charge, Fixed) and charge.optional


def _fixed_eras(book: Book) -> list[Era]:
    found = []
    if mix := fixed_mixes().get(book.network):
        for span, codes in mix.eras.items():
            months = Month.parse_range(span)
            groups = [group for group in mix.tariffs if codes is None or group.code in codes]
            loads = [load for load in mix.controlled if codes is None or load.code in codes]
            found.append(Era(months[0], months[-1], _part(mix, groups, loads)))
    return found


def _priced_eras(book: Book) -> list[Era]:
    return [era for first, last in sorted(book.price_years.values()) for era in _eras_in(book, first, last)]


def _eras_in(book: Book, first: date, last: date) -> Iterator[Era]:
    """Yield the runs of a price year's months in which the same part of the mix has prices."""
    mix = mix_of(book.network)

    def priced(month: Month) -> Mix:
        groups = [group for group in mix.tariffs if is_priced(book, group.code_in(month), month)]
        return _part(mix, groups, [one for one in mix.controlled if not one.code or is_priced(book, one.code, month)])

    for part, run in groupby(Month.of(first).through(Month.of(last)), key=priced):
        if part.tariffs:
            months = list(run)
            yield Era(months[0], months[-1], part)


def _joined(known: list[Era], months: list[Month]) -> Era | None:
    if not _cover(known, months):
        return None
    spanned = [era for era in known if era.first <= months[-1] and era.last >= months[0]]
    mix = spanned[0].mix
    groups = [group for group in mix.tariffs if all(group in era.mix.tariffs for era in spanned)]
    loads = [load for load in mix.controlled if all(load in era.mix.controlled for era in spanned)]
    return Era(spanned[0].first, spanned[-1].last, _part(mix, groups, loads)) if groups else None


def _cover(known: list[Era], months: list[Month]) -> bool:
    return all(any(era.first <= month <= era.last for era in known) for month in months)


def _part(mix: Mix, groups: list[Group], loads: list[ControlledLoad]) -> Mix:
    return mix.model_copy(update={"tariffs": groups, "controlled": loads})
