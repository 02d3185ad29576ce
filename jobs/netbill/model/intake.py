"""What `load` hands to the readers of small files, and what they answer."""

from dataclasses import dataclass

from netbill.model.errors import Fault


@dataclass(frozen=True)
class Document:
    name: str  # as a user would find it, with its place in an archive
    data: bytes


@dataclass(frozen=True)
class Receipt:
    """What became of a document. Any fault means that it was set aside whole."""

    name: str
    kind: str  # such as `sites` or `remittance`; `unknown` when nothing recognised it
    rows: int = 0
    faults: tuple[Fault, ...] = ()
    warnings: tuple[Fault, ...] = ()
