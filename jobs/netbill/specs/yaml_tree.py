"""Reads YAML as text with line numbers: `010` keeps its zero, and no price passes through a float."""

from dataclasses import dataclass
from typing import NamedTuple

import yaml

from netbill.model.errors import Fault, InputError

MAX_BYTES = 4_000_000
MAX_NODES = 400_000  # with every alias written out
MAX_DEPTH = 20
_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Place(NamedTuple):
    file: str
    line: int

    def fault(self, cause: str) -> Fault:
        return Fault(self.file, self.line, cause)

    def error(self, cause: str) -> InputError:
        return InputError(self.fault(cause))

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(slots=True)
class Node:
    value: "str | list[Node] | dict[str, Node]"
    place: Place
    size: int = 1

    @property
    def pairs(self) -> dict[str, "Node"]:
        """Its keys and values, or none if it is not a mapping."""
        return self.value if isinstance(self.value, dict) else {}

    def at(self, *path: str | int) -> "Node":
        """Return the node that these keys and indexes lead to, stopping at a key that is absent."""
        node = self
        for step in path:
            node = node.value[int(step)] if isinstance(node.value, list) else node.pairs.get(str(step), node)
        return node


def read_tree(name: str, text: str) -> Node | None:
    """Return the file's one document, or None when it holds only comments."""
    if len(text) > MAX_BYTES:
        raise too_large(name)
    try:
        return _build(name, text)
    except yaml.MarkedYAMLError as error:
        line = min(error.problem_mark.line + 1, text.count("\n") + 1) if error.problem_mark else None
        raise InputError(Fault(name, line, f"not valid YAML: {error.problem}")) from error
    except (yaml.YAMLError, UnicodeError) as error:
        odd = next((at for at, letter in enumerate(text) if not letter.isprintable() and letter not in "\t\r\n"), 0)
        raise Place(name, text.count("\n", 0, odd) + 1).error("not valid YAML: a control character") from error


def too_large(name: str) -> InputError:
    return InputError(Fault(name, None, f"a spec may have at most {MAX_BYTES:,} bytes; split it into several files"))


def _build(name: str, text: str) -> Node | None:
    documents: list[Node] = []
    open_nodes: list[tuple[Node, list[Node], str | None]] = [(Node([], Place(name, 1)), documents, None)]
    anchors: dict[str, Node] = {}
    total = 0
    place = Place(name, 1)
    for event in iter(_PARSER(text).get_event, None):
        if event.start_mark and event.start_mark.line + 1 != place.line:
            place = Place(name, event.start_mark.line + 1)
        if isinstance(event, yaml.ScalarEvent):
            node, anchor = Node(event.value, place), event.anchor
            total += 1
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(open_nodes) > MAX_DEPTH:
                raise place.error(f"nested more than {MAX_DEPTH} deep")
            open_nodes.append((Node({} if isinstance(event, yaml.MappingStartEvent) else [], place), [], event.anchor))
            total += 1
            continue
        elif isinstance(event, yaml.CollectionEndEvent):
            node, children, anchor = open_nodes.pop()
            node.value = _pair_up(children) if isinstance(node.value, dict) else children
            node.size += sum(child.size for child in children)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise place.error(f"*{event.anchor} names no earlier, complete &{event.anchor}")
            node, anchor = anchors[event.anchor], None
            total += node.size
        else:
            continue
        if total > MAX_NODES:
            raise place.error(f"more than {MAX_NODES:,} values, counting what the aliases repeat")
        if anchor:
            anchors[anchor] = node
        open_nodes[-1][1].append(node)
    found = [document for document in documents if document.value != ""]
    if len(found) > 1:
        raise found[1].place.error("a second YAML document; put it in a file of its own")
    return found[0] if found else None


def _pair_up(children: list[Node]) -> dict[str, Node]:
    """Return a mapping's keys and values. Each value takes its key's line, which is where a reader looks for it."""
    pairs: dict[str, Node] = {}
    for key, value in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key.value, str):
            raise key.place.error('a key must be text; put quotes round a value that starts with {, as in "{zone}"')
        if key.value in pairs:
            raise key.place.error(f"{key.value!r} is given twice; the first is on line {pairs[key.value].place.line}")
        pairs[key.value] = value if value.place is key.place else Node(value.value, key.place, value.size)
    return pairs
