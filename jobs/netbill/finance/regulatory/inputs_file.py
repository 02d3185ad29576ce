"""Reads an inputs file. Every refusal names its line."""

from dataclasses import dataclass
from pathlib import Path

from netbill.finance.regulatory.consistency import problems
from netbill.finance.regulatory.inputs import Inputs
from netbill.model.errors import Fault, InputError
from netbill.specs.reading import read
from netbill.specs.yaml_tree import Node, Place, read_tree

MAX_BYTES = 1_000_000
_MOST_FAULTS = 20


@dataclass(frozen=True)
class InputsFile:
    inputs: Inputs
    tree: Node

    def place(self, *path: str) -> Place:
        return self.tree.at(*path).place


def read_inputs(path: Path) -> InputsFile:
    tree = read_tree(str(path), _text(path))
    if tree is None:
        raise InputError(Fault(str(path), None, "the file is empty; it starts with a line like `year: 2023-24`"))
    try:
        file = InputsFile(read(Inputs, tree, "the inputs"), tree)
        if faults := [file.place(*keys).fault(cause) for keys, cause in problems(file.inputs)]:
            raise InputError(faults)
    except InputError as error:
        in_order = sorted(dict.fromkeys(error.faults), key=lambda fault: fault.line or 0)
        raise InputError(in_order[:_MOST_FAULTS]) from None
    return file


def _text(path: Path) -> str:
    with path.open("rb") as source:
        data = source.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(Fault(str(path), None, f"an inputs file may have at most {MAX_BYTES:,} bytes"))
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(Fault(str(path), line, "not UTF-8 text; save it as UTF-8")) from error
