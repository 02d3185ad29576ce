"""Reads a network's files and lays the user's definitions over the bundled ones, name by name."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Any, Generic, TypeVar

from netbill.model.errors import Fault, InputError, NetbillError
from netbill.specs.file_kinds import FILE_KINDS, Document
from netbill.specs.files import FIRST_BUNDLED, SpecFile, bundled_networks
from netbill.specs.policy_format import PolicyFile, PolicyRuleSpec
from netbill.specs.reading import Spec, read
from netbill.specs.spec_format import (
    CalendarSpec,
    Charges,
    FamilySpec,
    PricesFile,
    Rows,
    ServiceSpec,
    SettingSpec,
    TariffsFile,
    WindowSpec,
)
from netbill.specs.yaml_tree import Place, read_tree

_Value = TypeVar("_Value")
_HEADER = ("name", "participant_id", "statement_layout", "clock")
_MOST_FAULTS = 100
WITHDRAW = "change one of them (a store forgets a file when given an empty one of the same name)"


class Faults(list[Fault]):
    """Gathers faults, so that one run reports many."""

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(error.faults)

    def raise_any(self) -> None:
        if self:
            raise InputError(sorted(dict.fromkeys(self), key=lambda f: (f.file, f.line or 0))[:_MOST_FAULTS])


@dataclass(frozen=True)
class Definition(Generic[_Value]):
    value: _Value
    place: Place
    origin: str


class Definitions(dict[str, Definition[_Value]]):
    def define(self, name: str, new: Definition[_Value]) -> None:
        """Let a user's definition replace a bundled one, which must come first. Refuse two of one origin."""
        old = self.get(name)
        if old and old.origin == new.origin and (isinstance(new.value, Spec | dict | list) or old.value != new.value):
            raise new.place.error(f"{name} is also defined at {old.place}; {WITHDRAW}")
        self[name] = new

    def value(self, name: str, default: _Value) -> _Value:
        return self[name].value if name in self else default


@dataclass
class Specs:
    network: str
    header: Definitions[Any] = field(default_factory=Definitions)  # the keys of `_HEADER`, and the calendar's `state`
    rules: Definitions[Any] = field(default_factory=Definitions)  # the fields of `Rules`
    settings: Definitions[SettingSpec] = field(default_factory=Definitions)
    windows: Definitions[WindowSpec] = field(default_factory=Definitions)
    tables: Definitions[Rows] = field(default_factory=Definitions)
    charge_sets: Definitions[Charges] = field(default_factory=Definitions)
    services: Definitions[str | ServiceSpec] = field(default_factory=Definitions)
    not_shipped: Definitions[str] = field(default_factory=Definitions)
    unconfirmed: Definitions[str] = field(default_factory=Definitions)
    policy: Definitions[PolicyRuleSpec] = field(default_factory=Definitions)
    holidays: dict[date, bool] = field(default_factory=dict)  # true to add, false to remove
    families: list[Definition[FamilySpec]] = field(default_factory=list)
    price_files: list[Definition[PricesFile]] = field(default_factory=list)


def read_specs(network: str, files: Iterable[SpecFile]) -> Specs:
    """Return a network's definitions. Files of the user's that name it and give it tariffs are the whole of it."""
    specs, faults = Specs(network), Faults()
    documents = []
    for file in sorted(files, key=lambda file: file.origin != "bundled"):
        with faults.gathering():
            if document := _read_document(file):
                documents.append((document, file.origin))
    own = [one for one, origin in documents if origin == "user" and isinstance(one, TariffsFile)]
    is_whole = network not in FIRST_BUNDLED and any(one.name for one in own) and any(one.tariffs for one in own)
    for document, origin in documents:
        with faults.gathering():
            if origin == "user" or not is_whole:
                _add(specs, document, origin, faults)
    faults.raise_any()
    if not specs.families:
        raise NetbillError(
            f"unknown network {network!r}: netbill ships {', '.join(bundled_networks())}; "
            f"for another, give --specs a folder whose tariffs file says `network: {network}`"
        )
    return specs


def defines_tariffs(file: SpecFile) -> bool:
    document = _read_document(file)
    return isinstance(document, TariffsFile) and bool(document.tariffs)


@lru_cache(maxsize=32)  # a book is built again for each change of settings or prices
def _read_document(file: SpecFile) -> Document | None:
    """Return the file as the model of its `kind`, or None if it is empty."""
    tree = read_tree(file.name, file.text)
    if tree is None:
        return None
    kind = tree.pairs.get("kind")
    if not (kind and isinstance(kind.value, str) and kind.value in FILE_KINDS):
        raise (kind or tree).place.error("a spec needs `kind: tariffs`, `kind: prices` or `kind: policy`")
    return read(FILE_KINDS[kind.value], tree, "the file")


def _add(specs: Specs, document: Document, origin: str, faults: Faults) -> None:
    def define(definitions: Definitions[_Value], values: Mapping[str, _Value], *section: str) -> None:
        for name, value in values.items():
            with faults.gathering():
                definitions.define(name, Definition(value, document.at(*section, name), origin))

    if document.network != specs.network:
        raise document.at("network").error(f"this file is for {document.network}, not {specs.network}")
    if isinstance(document, PricesFile):
        specs.price_files.append(Definition(document, document.place, origin))
    elif isinstance(document, PolicyFile):
        define(specs.policy, document.policy, "policy")
    else:
        calendar = document.calendar or CalendarSpec.model_construct()
        define(specs.header, {key: value for key in _HEADER if (value := getattr(document, key))})
        define(specs.header, {"state": calendar.state} if calendar.state else {}, "calendar")
        define(specs.rules, document.rules.given() if document.rules else {}, "rules")
        define(specs.settings, document.settings, "settings")
        define(specs.windows, document.windows, "windows")
        define(specs.tables, document.tables, "tables")
        define(specs.charge_sets, document.charge_sets, "charge_sets")
        define(specs.services, document.services, "services")
        define(specs.not_shipped, document.not_shipped, "not_shipped")
        define(specs.unconfirmed, document.unconfirmed, "unconfirmed")
        if both := set(calendar.add) & set(calendar.remove):
            faults.append(calendar.at("remove").fault(f"{min(both)} is both added and removed"))
        specs.holidays |= dict.fromkeys(calendar.add, True) | dict.fromkeys(calendar.remove, False)
        specs.families += (Definition(family, family.place, origin) for family in document.tariffs)
