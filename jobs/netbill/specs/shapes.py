"""Describes a YAML format once, for both the reader and the JSON Schema.

Pydantic would do, but importing it and building the models takes longer than loading a whole tariff book.
"""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from netbill.model.errors import Fault
from netbill.specs.yaml_tree import Node, Place

BLANK = re.compile(r"\{([a-z][a-z0-9_]*)\}")


class Shape(Protocol):
    def read(self, node: Node, what: str, faults: list[Fault]) -> Any: ...

    def schema(self) -> dict[str, Any]: ...


class Entry(dict[str, Any]):
    """A mapping that remembers where it, and each of its keys, was written."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self.places: dict[str, Place] = {}

    def at(self, key: str) -> Place:
        return self.places.get(key, self.place)


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = sorted(known)
    if close := difflib.get_close_matches(name, names, n=1):
        return f"; did you mean {close[0]}?"
    return f"; expected one of {', '.join(names)}" if 0 < len(names) <= 25 else ""


@dataclass(frozen=True)
class Scalar:
    expected: str
    pattern: str
    convert: Callable[[str], Any] = str  # may raise ValueError
    json_type: str | None = None  # what an editor's YAML parser makes of it without quotes
    choices: tuple[str, ...] = ()

    def parse(self, text: str) -> Any:
        try:
            if re.fullmatch(self.pattern, text, re.ASCII):
                return self.convert(text)
        except ValueError:
            pass
        raise ValueError(f"{text[:60]!r} is not {self.expected}")

    def read(self, node: Node, what: str, faults: list[Fault]) -> Any:
        if not isinstance(node.value, str):
            return faults.append(node.place.fault(f"{what}: expected {self.expected}, not a list or a mapping"))
        try:
            return self.parse(node.value)
        except ValueError as error:
            return faults.append(node.place.fault(f"{what}: {error}"))

    def schema(self) -> dict[str, Any]:
        if self.choices:
            return {"enum": list(self.choices)}
        return {"type": ["string", self.json_type] if self.json_type else "string", "pattern": f"^(?:{self.pattern})$"}


def one_of(*choices: str) -> Scalar:
    return Scalar(f"one of {', '.join(choices)}", "|".join(map(re.escape, choices)), choices=choices)


@dataclass(frozen=True)
class Blanks:
    """Text with `{name}` in it, read once a family's row or the settings have filled it in."""

    text: str
    shape: Scalar
    what: str
    place: Place

    def fill(self, values: Mapping[str, str]) -> Any:
        """None when it comes out empty, which leaves the key unset."""
        try:
            text = BLANK.sub(lambda blank: values[blank[1]], self.text)
            return self.shape.parse(text) if text else None
        except KeyError as error:
            cause = f"{{{error.args[0]}}} is neither a setting nor a column of this family"
            raise self.place.error(f"{self.what}: {cause}{suggestion(error.args[0], values)}") from error
        except ValueError as error:
            raise self.place.error(f"{self.what}: {error}") from error


@dataclass(frozen=True)
class Fillable:
    shape: Scalar

    def read(self, node: Node, what: str, faults: list[Fault]) -> Any:
        if isinstance(node.value, str) and BLANK.search(node.value):
            return Blanks(node.value, self.shape, what, node.place)
        return self.shape.read(node, what, faults)

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [self.shape.schema(), {"type": "string", "pattern": BLANK.pattern}]}


def filled(value: Any, values: Mapping[str, str]) -> Any:
    """A copy with every blank filled in."""
    if isinstance(value, Blanks):
        return value.fill(values)
    if isinstance(value, list):
        return [item for item in (filled(item, values) for item in value) if item is not None]
    if isinstance(value, Entry):
        copy = Entry(value.place)
        copy.places = value.places
        copy.update((key, new) for key, item in value.items() if (new := filled(item, values)) is not None)
        return copy
    return value


def blanks_in(value: Any) -> set[str]:
    if isinstance(value, Blanks):
        return set(BLANK.findall(value.text))
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return {name for item in items for name in blanks_in(item)}


@dataclass(frozen=True)
class ListOf:
    item: Shape

    def read(self, node: Node, what: str, faults: list[Fault]) -> Any:
        if not isinstance(node.value, list):
            return faults.append(node.place.fault(f"{what}: expected a list"))
        return [self.item.read(item, what, faults) for item in node.value]

    def schema(self) -> dict[str, Any]:
        return {"type": "array", "items": self.item.schema()}


@dataclass(frozen=True)
class MapOf:
    key: Scalar
    item: Shape

    def read(self, node: Node, what: str, faults: list[Fault]) -> Any:
        if not isinstance(node.value, dict):
            return faults.append(node.place.fault(f"{what}: expected `name: value` pairs"))
        entry = Entry(node.place)
        for key, item in node.value.items():
            self.key.read(Node(key, item.place), what, faults)
            entry[key], entry.places[key] = self.item.read(item, key[:60], faults), item.place
        return entry

    def schema(self) -> dict[str, Any]:
        return {"type": "object", "propertyNames": self.key.schema(), "additionalProperties": self.item.schema()}


@dataclass(frozen=True)
class Record:
    keys: Mapping[str, tuple[Shape, str]]  # each key's shape and meaning
    required: tuple[str, ...] = field(default=())

    def read(self, node: Node, what: str, faults: list[Fault]) -> Any:
        if not isinstance(node.value, dict):
            return faults.append(node.place.fault(f"{what}: expected `key: value` pairs"))
        entry = Entry(node.place)
        for key, item in node.value.items():
            if key in self.keys:
                entry[key], entry.places[key] = self.keys[key][0].read(item, key, faults), item.place
            else:
                faults.append(item.place.fault(f"unknown key {key[:60]!r}{suggestion(key[:60], self.keys)}"))
        faults += (node.place.fault(f"{what}: `{key}` is missing") for key in self.required if key not in entry)
        return entry

    def schema(self) -> dict[str, Any]:
        keys = {key: {"description": meaning, **shape.schema()} for key, (shape, meaning) in self.keys.items()}
        return {"type": "object", "properties": keys, "required": list(self.required), "additionalProperties": False}


@dataclass(frozen=True)
class Either:
    """Chosen by what was written: text, a list or a mapping."""

    by_type: Mapping[type, Shape]

    def read(self, node: Node, what: str, faults: list[Fault]) -> Any:
        return self.by_type.get(type(node.value), next(iter(self.by_type.values()))).read(node, what, faults)

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [shape.schema() for shape in self.by_type.values()]}
