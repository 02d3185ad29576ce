"""The tariff mix of each network, and the part of it that has prices in a month."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import yaml
from pydantic import BaseModel, ConfigDict

from netbill.model.errors import NetbillError, UsageError
from netbill.model.periods import Month
from netbill.tariffs.model import Book, Tariff

_LONGEST_PRICE = 120  # months looked at, should a price have no end


class _MixModel(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class LoadShape(_MixModel):
    workday: list[float]
    other: list[float]
    weather: float
    noise: float


class Retailer(_MixModel):
    id: str
    name: str
    abn: str
    share: float


class Group(_MixModel):
    """The customers on one tariff."""

    code: str
    customers: int
    kwh: float
    shape: str
    solar: float = 0
    values: dict[str, str] = {}


class ControlledLoad(_MixModel):
    code: str
    percent: float
    kwh: float


class Mix(_MixModel):
    first_nmi: int
    winter: float
    summer: float
    accumulation: float
    tariffs: list[Group]
    controlled: list[ControlledLoad] = []
    featured: list[str] = []


class Catalogue(_MixModel):
    shapes: dict[str, LoadShape]
    retailers: list[Retailer]
    networks: dict[str, Mix]


@dataclass(frozen=True)
class Era:
    """A run of months in which the same tariffs of the mix have prices. A network keeps its sites throughout one."""

    first: Month
    last: Month
    codes: frozenset[str]

    def __str__(self) -> str:
        return f"{self.first}..{self.last}"


@cache
def catalogue() -> Catalogue:
    return Catalogue.model_validate(yaml.safe_load(Path(__file__).with_name("mix.yaml").read_text(encoding="utf-8")))


def mix_of(network: str) -> Mix:
    networks = catalogue().networks
    if network not in networks:
        raise UsageError(f"no synthetic network for {network!r}; choose from {', '.join(sorted(networks))}")
    return networks[network]


def eras(mix: Mix, book: Book) -> list[Era]:
    main = [book.tariffs[group.code] for group in mix.tariffs if group.code in book.tariffs]
    controlled = [book.tariffs[load.code] for load in mix.controlled if load.code in book.tariffs]
    spans = {(price.first, price.last) for tariff in main for charge in tariff.charges for price in charge.prices}
    months = {
        Month.of(first) + n for first, last in spans for n in range(min((last - first) // 28 + 1, _LONGEST_PRICE))
    }
    found: list[Era] = []
    for month in sorted(months):
        if not any(_is_priced(tariff, month) for tariff in main):
            continue
        codes = frozenset(tariff.code for tariff in main + controlled if _is_priced(tariff, month))
        carries_on = found and found[-1].last + 1 == month and found[-1].codes == codes
        found.append(Era(found.pop().first if carries_on else month, month, codes))
    return found


def era_of(mix: Mix, book: Book, months: list[Month]) -> Era:
    """Return the era of those months. If they span several, join those, keeping the tariffs priced in all."""
    known = eras(mix, book)
    choices = ", ".join(map(str, known)) or "none"
    for month in months[0].through(months[-1]):
        if not any(era.first <= month <= era.last for era in known):
            raise NetbillError(f"no {book.network} tariff in the mix has prices for {month}; months that do: {choices}")
    spanned = [era for era in known if era.first <= months[-1] and era.last >= months[0]]
    codes = frozenset.intersection(*(era.codes for era in spanned))
    if not any(group.code in codes for group in mix.tariffs):
        raise NetbillError(
            f"no {book.network} tariff in the mix has prices throughout {months[0]}..{months[-1]}; "
            f"stay within one of {choices}"
        )
    return Era(spanned[0].first, spanned[-1].last, codes)


def _is_priced(tariff: Tariff, month: Month) -> bool:
    days = range(month.first, month.last + 1)
    return not tariff.missing_settings and all(charge.price_on(day) for charge in tariff.charges for day in days)
