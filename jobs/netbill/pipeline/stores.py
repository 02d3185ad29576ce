"""Opens a store, and keeps the specs in it up to date."""

import os
from functools import lru_cache
from pathlib import Path

from netbill.model.errors import NetbillError, UsageError
from netbill.model.progress import log
from netbill.model.tables.standing import SPECS
from netbill.storage.folder import Folder
from netbill.storage.parts import write_part
from netbill.storage.store import Snapshot, Store, retrying
from netbill.tariffs.files import SpecFile, bundled_files, user_files
from netbill.tariffs.loader import load_book
from netbill.tariffs.model import Book


def open_store(
    url: str | os.PathLike[str],
    *,
    network: str | None = None,
    specs: Path | None = None,
    user: str | None = None,
    writing: bool = True,
) -> Store:
    """When `writing`, creates the store on first use, commits any new or changed specs, and takes a lease.

    The lease keeps `vacuum` off the job's files for as long as the store object lives.
    """
    store = Store(url, user)
    snapshot = store.snapshot()
    if not snapshot.commits and not writing:
        raise no_store(store.folder)
    if not snapshot.commits and not network:
        raise UsageError(f"{store.folder.url}: a new store needs --network, such as `--network evoenergy`")
    if writing:
        retrying(lambda: _commit_specs(store, network, specs))
        store.start_writing()
    else:
        _check_network(snapshot, network)
    return store


def no_store(folder: Folder) -> NetbillError:
    return NetbillError(f"{folder.url}: no store here; check --store, or create one with `netbill load`")


def _check_network(snapshot: Snapshot, network: str | None) -> str:
    if snapshot.commits and network and network.lower() != snapshot.network:
        raise NetbillError(f"{snapshot.folder.url}: this store belongs to {snapshot.network}, not {network}")
    return snapshot.network if snapshot.commits else str(network).lower()


def _commit_specs(store: Store, network: str | None, specs: Path | None) -> None:
    snapshot = store.snapshot()
    network = _check_network(snapshot, network)
    stored = spec_files(snapshot)
    own = {file.name: file for file in stored if file.origin == "user"}
    own |= {file.name: file for file in (user_files(specs, network) if specs else ())}
    files = (*bundled_files(network), *(own[name] for name in sorted(own)))
    if snapshot.commits and files == stored:
        return
    _book(network, files, tuple(snapshot.settings.items()))  # refuse a faulty spec before it is stored
    changed = sorted({file.name for file in set(files) ^ set(stored)})
    rows = SPECS.build({name: [getattr(file, name) for file in files] for name in SPECS.schema.names})
    facts = {"network": network, "changed": changed}
    store.start_writing()
    parts = write_part(store.folder, SPECS, rows)
    store.commit(snapshot, "specs", parts, facts, conflicts=lambda commit: commit.step in ("specs", "settings"))
    if snapshot.commits:
        upgraded = any(file.origin == "bundled" for file in set(files) ^ set(stored))
        log.info("%s: %s", "This netbill bundles newer specs" if upgraded else "Specs changed", ", ".join(changed))


def spec_files(snapshot: Snapshot) -> tuple[SpecFile, ...]:
    return tuple(SpecFile(**row) for row in snapshot.read(SPECS).to_pylist())


def book_of(snapshot: Snapshot) -> Book:
    """The tariff book as it stood in that snapshot."""
    return _book(snapshot.network, spec_files(snapshot), tuple(snapshot.settings.items()))


@lru_cache(maxsize=16)
def _book(network: str, files: tuple[SpecFile, ...], settings: tuple[tuple[str, str], ...]) -> Book:
    return load_book(network, files, dict(settings))
