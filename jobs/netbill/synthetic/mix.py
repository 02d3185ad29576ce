"""What synthetic networks are made of: load shapes, retailers, and each network's mix of customers."""

from functools import cache
from pathlib import Path

import yaml
from pydantic import BaseModel, ConfigDict, TypeAdapter

from netbill.model.errors import UsageError
from netbill.model.periods import Month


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


class Catalogue(_MixModel):
    shapes: dict[str, LoadShape]
    retailers: list[Retailer]


class Group(_MixModel):
    """Customers who are alike, and on one tariff at a time."""

    code: str
    then: dict[str, str] = {}  # by month, the code that they move to on its first day
    export: str | None = None  # the tariff of their export channels
    customers: int
    kwh: float
    shape: str
    solar: float = 0
    values: dict[str, str] = {}
    sized: dict[str, float] = {}  # site values that are a multiple of the site's mean kW

    @property
    def moves(self) -> list[tuple[Month, str]]:
        """Each change of code, earliest first."""
        return sorted((Month.parse(month), code) for month, code in self.then.items())

    def code_in(self, month: Month) -> str:
        return next((code for since, code in reversed(self.moves) if since <= month), self.code)


class ControlledLoad(_MixModel):
    code: str | None = None  # None: it is billed under the home's main code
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
    eras: dict[str, list[str] | None] = {}  # of a fixed mix: by range of months, the codes in use, or None for all


@cache
def catalogue() -> Catalogue:
    return Catalogue.model_validate(_read("loads.yaml"))


@cache
def mixes() -> dict[str, Mix]:
    """Return each network's mix, which serves any month in which its tariffs have prices."""
    return TypeAdapter(dict[str, Mix]).validate_python(_read("mixes.yaml"))


@cache
def fixed_mixes() -> dict[str, Mix]:
    """Return the mixes that serve only the months that they name, and whose files never change."""
    return TypeAdapter(dict[str, Mix]).validate_python(_read("fixed_mixes.yaml"))


def mix_of(network: str) -> Mix:
    if network not in mixes():
        raise UsageError(f"no synthetic network for {network!r}; choose from {', '.join(sorted(mixes()))}")
    return mixes()[network]


def _read(name: str) -> object:
    return yaml.safe_load(Path(__file__).with_name(name).read_text(encoding="utf-8"))
