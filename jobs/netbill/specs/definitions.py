"""Reads a network's files and lays the user's definitions over the bundled ones, name by name."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from netbill.model.errors import Fault, InputError, NetbillError
from netbill.specs.file_kinds import FILE_KINDS
from netbill.specs.files import SpecFile, bundled_networks
from netbill.specs.shapes import Entry
from netbill.specs.yaml_tree import Place, read_tree

_SECTIONS = ("rules", "settings", "windows", "tables", "charge_sets", "services", "policy")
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
class Definition:
    value: Any
    place: Place
    origin: str


class Definitions(dict[str, Definition]):
    def define(self, name: str, new: Definition) -> None:
        """Bundled definitions come first. Between two of one origin there is no telling which is meant."""
        old = self.get(name)
        if old and old.origin == new.origin and (isinstance(new.value, dict | list) or old.value != new.value):
            raise new.place.error(f"{name} is also defined at {old.place}; {WITHDRAW}")
        self[name] = new

    def value(self, name: str, default: Any) -> Any:
        return self[name].value if name in self else default


@dataclass
class Specs:
    network: str
    header: Definitions = field(default_factory=Definitions)
    sections: dict[str, Definitions] = field(default_factory=lambda: {name: Definitions() for name in _SECTIONS})
    holidays: dict[date, bool] = field(default_factory=dict)  # true to add, false to remove
    families: list[Definition] = field(default_factory=list)
    price_files: list[Definition] = field(default_factory=list)


def read_specs(network: str, files: Iterable[SpecFile]) -> Specs:
    specs, faults = Specs(network), Faults()
    for file in sorted(files, key=lambda file: file.origin != "bundled"):
        with faults.gathering():
            document = read_document(file)
            if document is None:
                continue
            if document["network"] != network:
                raise document.at("network").error(f"this file is for {document['network']}, not {network}")
            if document["kind"] == "prices":
                specs.price_files.append(Definition(document, document.place, file.origin))
            else:
                _add_structure(specs, document, file.origin, faults)
    faults.raise_any()
    if not specs.families:
        raise NetbillError(
            f"unknown network {network!r}: netbill ships {', '.join(bundled_networks())}; "
            f"for another, give --specs a folder whose tariffs file says `network: {network}`"
        )
    return specs


def read_document(file: SpecFile) -> Entry | None:
    """None for an empty file."""
    tree = read_tree(file.name, file.text)
    if tree is None:
        return None
    kind = tree.value.get("kind") if isinstance(tree.value, dict) else None
    if kind is None or kind.value not in tuple(FILE_KINDS):
        raise (kind or tree).place.error("a spec needs `kind: tariffs`, `kind: prices` or `kind: policy`")
    faults = Faults()
    document: Entry = FILE_KINDS[kind.value].read(tree, "the file", faults)
    faults.raise_any()
    return document


def _add_structure(specs: Specs, document: Entry, origin: str, faults: Faults) -> None:
    calendar = document.get("calendar", {})
    named = [(specs.header, document, key) for key in _HEADER if key in document]
    named += [(specs.header, calendar, key) for key in calendar if key == "state"]
    named += [(specs.sections[name], document[name], key) for name in _SECTIONS for key in document.get(name, ())]
    for definitions, entry, key in named:
        with faults.gathering():
            definitions.define(key, Definition(entry[key], entry.at(key), origin))
    if both := set(calendar.get("add", ())) & set(calendar.get("remove", ())):
        faults.append(calendar.at("remove").fault(f"{min(both)} is both added and removed"))
    specs.holidays |= dict.fromkeys(calendar.get("add", ()), True) | dict.fromkeys(calendar.get("remove", ()), False)
    specs.families += (Definition(family, family.place, origin) for family in document.get("tariffs", ()))
