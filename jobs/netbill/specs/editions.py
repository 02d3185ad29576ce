"""Numbers each network's bundled specs, so that of two installs it is known whose are the newer."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from netbill.model.errors import NetbillError
from netbill.resources import bundled
from netbill.specs.files import bundled_files, bundled_networks


@dataclass(frozen=True)
class Edition:
    number: int  # 0 for a network that is not bundled, and in a store that records none
    edited: bool = False  # since it was numbered, which a test forbids in a release

    def replaces(self, stored: int) -> bool:
        """Return whether these specs come after the edition that a store holds."""
        return self.number > stored or (self.number == stored and self.edited)


def bundled_edition(network: str) -> Edition:
    if network not in bundled_networks():
        return Edition(0)
    path = _path(network)
    if not path.exists():
        return Edition(0, edited=True)
    try:
        text, seal = path.read_text("utf-8").split()
        number = int(text)
    except ValueError:
        raise NetbillError(f"{path}:1: not an edition's number and hash; install netbill again") from None
    return Edition(number, edited=seal != _seal(network, number))


def number_editions() -> list[Path]:
    """Give the next number to each network whose specs were edited. Return the files written."""
    editions = {network: bundled_edition(network) for network in bundled_networks()}
    edited = {network: edition.number + 1 for network, edition in editions.items() if edition.edited}
    for network, number in edited.items():
        _path(network).write_text(f"{number} {_seal(network, number)}\n", "utf-8")
    return [_path(network) for network in edited]


def _path(network: str) -> Path:
    return bundled("tariff_specs") / network / "edition.txt"


def _seal(network: str, number: int) -> str:
    content = [number, [[file.name, file.text] for file in bundled_files(network)]]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
