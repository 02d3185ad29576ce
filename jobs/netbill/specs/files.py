"""Finds a network's spec files: the user's own, and those that netbill bundles, which have an edition number."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from netbill.model.errors import Fault, InputError, NetbillError
from netbill.resources import bundled
from netbill.specs.yaml_tree import MAX_BYTES, Place, read_tree, too_large

# Users' specs for these have always been laid over the bundled ones. Any other may have been a user's own network.
FIRST_BUNDLED = ("energex", "ergon", "evoenergy", "powercor")


@dataclass(frozen=True)
class SpecFile:
    name: str
    origin: Literal["bundled", "user"]
    text: str


def bundled_networks() -> list[str]:
    return sorted(folder.name for folder in bundled("tariff_specs").iterdir() if any(folder.glob("*.yaml")))


def bundled_files(network: str) -> tuple[SpecFile, ...]:
    """Return the specs that ship for a network: none for one that only the user's files describe."""
    network = network.lower()
    if network not in bundled_networks():
        return ()
    paths = sorted((bundled("tariff_specs") / network).glob("*.yaml"))
    return tuple(SpecFile(f"{network}/{path.name}", "bundled", path.read_text("utf-8")) for path in paths)


def user_files(folder: Path | str, network: str) -> tuple[SpecFile, ...]:
    """Return the YAML files in or under `folder`, but for those that name another network."""
    return tuple(file for file in folder_files(folder) if network_of(file) in (None, network.lower()))


def folder_files(folder: Path | str) -> tuple[SpecFile, ...]:
    folder = Path(folder)
    if folder.is_file():
        return (_read(folder, folder.name),)
    if not folder.is_dir():
        raise NetbillError(f"{folder}: no such folder of specs")
    names = spec_names(folder)
    if not names:
        raise NetbillError(f"{folder}: no .yaml specs here; `netbill tariffs import` makes one from a price list")
    return tuple(_read(folder / name, name.as_posix()) for name in names)


def spec_names(folder: Path) -> list[Path]:
    """Return the YAML files in or under a folder, but for hidden ones."""
    paths = (path for path in folder.rglob("*") if path.suffix.lower() in (".yaml", ".yml") and path.is_file())
    names = (path.relative_to(folder) for path in paths)
    return sorted(name for name in names if not any(part.startswith(".") for part in name.parts))


def network_of(file: SpecFile) -> str | None:
    tree = read_tree(file.name, file.text)
    named = tree.pairs.get("network") if tree else None
    return named.value.lower() if named and isinstance(named.value, str) else None


def _read(path: Path, name: str) -> SpecFile:
    if not name.isprintable():
        raise InputError(Fault(ascii(name), None, "rename this file: its name is not printable text"))
    if path.stat().st_size > MAX_BYTES:
        raise too_large(name)
    data = path.read_bytes()
    try:
        return SpecFile(name, "user", data.decode("utf-8-sig").replace("\r\n", "\n"))
    except UnicodeDecodeError as error:
        raise Place(name, data.count(b"\n", 0, error.start) + 1).error("not UTF-8 text; save it as UTF-8") from error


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
