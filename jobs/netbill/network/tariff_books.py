"""Opens and checks tariff books for the `tariffs` command, with or without a store."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from netbill.model.errors import Fault, InputError, NetbillError, UsageError
from netbill.network.stores import open_store, spec_files
from netbill.specs.files import SpecFile, bundled_files, bundled_networks, folder_files, network_of
from netbill.specs.gaps import date_gaps, price_warnings
from netbill.specs.loader import LoadedBook, load
from netbill.specs.policy import Policy, read_policy
from netbill.specs.price_changes import own_prices, slips_among
from netbill.storage.store import Snapshot
from netbill.tariffs.model import Book, codes_that_fit


@dataclass(frozen=True)
class Shelf:
    """The files and settings that make up one network's book."""

    network: str
    files: tuple[SpecFile, ...]
    settings: Mapping[str, str] = field(default_factory=dict, hash=False)

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Shelf":
        return cls(snapshot.network, spec_files(snapshot), snapshot.settings)

    def load(self) -> LoadedBook:
        return load(self.network, self.files, self.settings)

    def policy(self) -> Policy:
        loaded = self.load()
        return read_policy(loaded.specs, loaded.members)

    def with_files(self, *files: SpecFile) -> "Shelf":
        """Add a user's files. Each replaces an earlier one of the same name, as it does in a store."""
        names = {file.name for file in files}
        kept = (file for file in self.files if file.origin == "bundled" or file.name not in names)
        return replace(self, files=(*kept, *files))


@dataclass(frozen=True)
class Checked:
    network: str
    book: Book | None
    faults: tuple[Fault, ...]
    warnings: tuple[str, ...] = ()


def shelves(network: str | None = None, specs: Path | None = None, store: str | None = None) -> list[Shelf]:
    """Return the store's shelf, or the named network's, or those that `specs` name, or all that ship."""
    own = [(network_of(file), file) for file in (folder_files(specs) if specs else ())]
    if store:
        found = [Shelf.of(open_store(store, network=network, writing=False).snapshot())]
    else:
        names = [network.lower()] if network else sorted({name for name, _ in own if name}) or bundled_networks()
        found = [Shelf(name, bundled_files(name)) for name in names]
    return [shelf.with_files(*(file for name, file in own if name in (None, shelf.network))) for shelf in found]


_cached_policy = lru_cache(maxsize=4)(Shelf.policy)


def policy_of(snapshot: Snapshot) -> Policy:
    return _cached_policy(Shelf.of(snapshot))


def one_shelf(network: str | None = None, specs: Path | None = None, store: str | None = None) -> Shelf:
    first, *others = shelves(network, specs, store)
    if others:
        raise UsageError(f"give --network: one of {', '.join(shelf.network for shelf in (first, *others))}")
    return first


def code_in(book: Book, text: str) -> str:
    """Return the book's code for a tariff as a user typed it. Raises NetbillError if it has none."""
    if code := book.resolve_code(text):
        return code
    if fits := codes_that_fit(text.strip(), book.not_shipped):
        raise NetbillError(f"{book.name}'s {fits[0]} does not ship: {book.not_shipped[fits[0]]}. Add it with --specs")
    raise NetbillError(f"{book.name} has no tariff {text!r}; see `netbill tariffs list --network {book.network}`")


def find_tariff(among: list[Shelf], text: str) -> tuple[LoadedBook, str]:
    books = [shelf.load() for shelf in among]
    having = [loaded for loaded in books if loaded.book.resolve_code(text)] if len(books) > 1 else books
    having = having or [loaded for loaded in books if codes_that_fit(text.strip(), loaded.book.not_shipped)][:1]
    if len(having) > 1:
        raise UsageError(f"{' and '.join(loaded.book.network for loaded in having)} each have {text}; give --network")
    if not having:
        raise NetbillError(f"no network has a tariff {text!r}; see `netbill tariffs list`")
    return having[0], code_in(having[0].book, text)


def check_specs(
    network: str | None = None, specs: Path | None = None, store: str | None = None, *, force: bool = False
) -> list[Checked]:
    """Check each network's specs. Faults under `specs` get paths that open; `force` accepts implausible prices."""
    try:
        results = [_check(shelf, force) for shelf in shelves(network, specs, store)]
    except InputError as error:
        results = [Checked(network or "", None, error.faults)]
    if specs is None:
        return results
    folder = specs if specs.is_dir() else specs.parent

    def located(fault: Fault) -> Fault:
        return replace(fault, file=str(folder / fault.file)) if (folder / fault.file).is_file() else fault

    return [replace(result, faults=tuple(map(located, result.faults))) for result in results]


def _check(shelf: Shelf, force: bool) -> Checked:
    try:
        loaded = shelf.load()
    except InputError as error:
        return Checked(shelf.network, None, error.faults)
    faults = list(date_gaps(loaded.lists))
    warnings = list(price_warnings(loaded))
    for slip in slips_among(own_prices(loaded)):
        if force:
            warnings.append(str(slip))
        else:
            faults.append(replace(slip, cause=f"{slip.cause} If not, --force accepts it"))
    return Checked(shelf.network, loaded.book, tuple(dict.fromkeys(faults)), tuple(dict.fromkeys(warnings)))
