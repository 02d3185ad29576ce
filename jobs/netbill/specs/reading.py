"""Validates a YAML tree with Pydantic, and words each of its errors as a fault with a file and line."""

import difflib
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Self, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, TypeAdapter, model_validator
from pydantic_core import CoreSchema, ErrorDetails, ValidationError, core_schema

from netbill.model.errors import Fault, InputError
from netbill.specs.yaml_tree import Node, Place
from netbill.tariffs.fields import refusal

_Model = TypeVar("_Model")
# A validator takes as long to build as a network's files take to read.
_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)
_TAGS = ("\0first", "\0second")  # an error's path names the side of an `Either`; no key is written so
_EXPECTED = {
    **dict.fromkeys(("list_type", "tuple_type"), "a list"),
    **dict.fromkeys(("model_type", "dataclass_type"), "`key: value` pairs"),
    "dict_type": "`name: value` pairs",
}


class _Pairs(dict[str, object]):
    """A mapping on its way into a model, with the node that it came from."""

    node: Node


class Spec(BaseModel):
    """A mapping in a spec file. It remembers where it, and each of its keys, was written."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    __slots__ = ("node",)  # neither a field, which would be a key, nor a private attribute, which is slow

    @model_validator(mode="wrap")
    @classmethod
    def _located(cls, data: object, validate: Callable[[object], Self]) -> Self:
        spec = validate(with_hints(data, field_names(cls)))
        if isinstance(data, _Pairs):
            object.__setattr__(spec, "node", data.node)
        return spec

    if TYPE_CHECKING:

        @property
        def node(self) -> Node: ...

    @property
    def place(self) -> Place:
        return self.node.place

    def at(self, *path: str | int) -> Place:
        """Return where a key was written, or else where its parent was."""
        return self.node.at(*path).place

    def changed(self, fields: Mapping[str, object]) -> Self:
        """Return a copy, from the same place, with other values in these fields."""
        copy = self.model_copy(update=fields)
        object.__setattr__(copy, "node", self.node)
        return copy

    def given(self) -> dict[str, object]:
        """Return the keys that have a value, as they were written and in that order."""
        names = field_names(type(self))
        return {key: value for key in self.node.pairs if (value := getattr(self, names[key])) is not None}


@cache
def field_names(model: type[BaseModel]) -> dict[str, str]:
    """Return the field of each key. They differ where the key is a word of Python's, such as `from`."""
    return {field.alias or name: name for name, field in model.model_fields.items()}


@dataclass(frozen=True)
class Either:
    """Marks a union of two as chosen by what was written, so that a fault is reported against one side only."""

    second: type = dict  # what the second side is written as

    def __get_pydantic_core_schema__(self, union: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        sides = dict(zip(_TAGS, map(handler.generate_schema, get_args(union)), strict=True))
        return core_schema.tagged_union_schema(sides, lambda value: _TAGS[isinstance(value, self.second)])


def read(model: type[_Model], tree: Node, what: str) -> _Model:
    """Return the tree as a model, or raise InputError with every fault in the order written. `what` names the whole."""
    try:
        valid: _Model = _adapter(model).validate_python(_plain(tree))
    except ValidationError as refused:
        found = sorted((_fault(error, tree, what) for error in refused.errors()), key=lambda one: one[0])
        raise InputError(fault for _, fault in found) from None
    return valid


def _plain(node: Node) -> object:
    if isinstance(node.value, dict):
        pairs = _Pairs({key: _plain(child) for key, child in node.value.items()})
        pairs.node = node
        return pairs
    return [_plain(child) for child in node.value] if isinstance(node.value, list) else node.value


def with_hints(data: object, known: Collection[str]) -> object:
    """Replace each unknown key's value with a suggestion, since the value is all that Pydantic's error will carry."""
    if isinstance(data, dict):
        for key in data.keys() - known:
            data[key] = suggestion(key[:60], known)
    return data


def _fault(error: ErrorDetails, node: Node, what: str) -> tuple[list[int], Fault]:
    """Return an error's position in the tree, for sorting, and its fault."""
    path = [step for step in error["loc"] if step not in _TAGS]
    in_key = path[-2:] == [error["input"], "[key]"]
    position: list[int] = []
    for depth, step in enumerate(path[: len(path) - in_key], 1):
        if isinstance(step, str) and step not in node.pairs:
            return [*position, len(node.pairs)], node.place.fault(f"{what}: `{step}` is missing")
        position.append(list(node.pairs).index(step) if isinstance(step, str) else step)
        node = node.at(step)
        if isinstance(step, str) and not (in_key and depth == len(path) - 1):
            what = step[:60]
    if error["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
        return position, node.place.fault(f"unknown key {what!r}{error['input']}")
    return position, node.place.fault(f"{what}: {cause_of(error)}")


def cause_of(error: ErrorDetails) -> str:
    """Return what is wrong with a value, in our words."""
    if error["type"] == "literal_error":
        choices = re.findall(r"'(.*?)'", error["ctx"]["expected"])
        return refusal(error["input"], f"one of {', '.join(choices)}")
    if error["type"] in _EXPECTED:
        return f"expected {_EXPECTED[error['type']]}"
    return error["msg"].removeprefix("Value error, ")


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown name."""
    names = sorted(known)
    if close := difflib.get_close_matches(name, names, n=1):
        return f"; did you mean {close[0]}?"
    return f"; expected one of {', '.join(names)}" if 0 < len(names) <= 25 else ""
