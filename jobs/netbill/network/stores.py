"""Opens a store and keeps its specs up to date, or shows a dry run the store as that would leave it."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import pyarrow as pa

from netbill.model.errors import NetbillError, UsageError
from netbill.model.facts import SpecsFacts, Step
from netbill.model.progress import log
from netbill.model.settings import MovementCheck
from netbill.model.tables.base import Table
from netbill.model.tables.standing import SPECS
from netbill.network.upgrades import upgrade_defaults
from netbill.specs.definitions import defines_tariffs
from netbill.specs.describe import unconfirmed_text
from netbill.specs.files import Edition, SpecFile, bundled_edition, bundled_files, user_files
from netbill.specs.gaps import kept_versions
from netbill.specs.loader import load, load_book
from netbill.specs.price_changes import own_prices, slips_among
from netbill.storage.folder import Folder
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot, Store, retrying
from netbill.tariffs.model import Book


def open_store(
    url: str | os.PathLike[str],
    *,
    network: str | None = None,
    specs: Path | None = None,
    user: str | None = None,
    writing: bool = True,
) -> Store:
    """Open a store. When `writing`, create it on first use, commit any new or changed specs, and take a lease.

    The lease keeps `vacuum` off the job's files for as long as the store object lives.
    """
    store = Store(url, user)
    snapshot = store.snapshot()
    if not snapshot.commits and not writing:
        raise no_store(store.folder)
    if not snapshot.commits and not network:
        raise UsageError(f"{store.folder.url}: a new store needs --network, such as `--network evoenergy`")
    if writing:
        _commit_specs(store, network, specs)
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


@dataclass(frozen=True)
class SpecUpdate:
    files: tuple[SpecFile, ...]  # all that will be in force
    differing: frozenset[SpecFile]
    edition: int  # of the bundled ones

    @property
    def changed(self) -> list[str]:
        return sorted({file.name for file in self.differing})

    @property
    def tables(self) -> dict[Table, pa.Table]:
        """The rows to commit: none, if only the edition's number has moved."""
        columns = {name: [getattr(file, name) for file in self.files] for name in SPECS.schema.names}
        return {SPECS: SPECS.build(columns)} if self.differing else {}


def spec_update(snapshot: Snapshot, network: str, specs: Path | None) -> SpecUpdate | None:
    """Return what `specs` and this install's bundled specs change in a store, or None. Raises if they are faulty."""
    stored = spec_files(snapshot)
    own = {file.name: file for file in stored if file.origin == "user"}
    own |= {file.name: file for file in (user_files(specs, network) if specs else ())}
    held = snapshot.facts(SpecsFacts)[-1].get("edition", 0) if snapshot.commits else 0
    bundle = tuple(file for file in stored if file.origin == "bundled")
    ours = bundled_edition(network)
    if snapshot.commits and not bundle and any(map(defines_tariffs, own.values())):
        ours = Edition(held)  # the store's own specs were the whole network before netbill bundled it
    elif ours.replaces(held):
        bundle = bundled_files(network)
        if snapshot.commits and (defaults := upgrade_defaults(snapshot, stored, (*bundle, *own.values()), ours.number)):
            own[defaults.name] = defaults
    elif bundle != bundled_files(network):
        log.warning(
            "the store keeps its bundled specs (edition %d), which are newer than this netbill's (edition %d); "
            "upgrade netbill",
            *(held, ours.number),
        )
    files = (*bundle, *(own[name] for name in sorted(own)))
    update = SpecUpdate(files, frozenset(files) ^ frozenset(stored), max(held, ours.number))
    if snapshot.commits and not update.differing and update.edition == held:
        return None
    book = _book(network, files, tuple(snapshot.settings.items()))  # refuse a faulty spec before it is stored
    for text in () if snapshot.commits else unconfirmed_text(book):
        log.info("%s", text)
    if own and update.differing:
        loaded = load(network, files, snapshot.settings)
        slips = (slip for slip in slips_among(own_prices(loaded)) if slip.file in update.changed)
        for fault in (*slips, *kept_versions(loaded)):
            log.warning("%s", fault)
    return update


@retrying
def _commit_specs(store: Store, network: str | None, specs: Path | None) -> None:
    snapshot = store.snapshot()
    network = _check_network(snapshot, network)
    if not (update := spec_update(snapshot, network, specs)):
        return
    facts = SpecsFacts(network=network, changed=update.changed, edition=update.edition)
    if not snapshot.commits:
        facts["stops_movement"] = True
    store.start_writing()
    parts = [part for table, rows in update.tables.items() for part in write_part(store.folder, table, rows)]
    store.commit(snapshot, Step.SPECS, parts, facts, conflicts=lambda rival: rival.step in (Step.SPECS, Step.SETTINGS))
    if snapshot.commits and update.changed:
        upgraded = any(file.origin == "bundled" for file in update.differing)
        news = "This netbill bundles newer specs" if upgraded else "Specs changed"
        log.info("%s: %s", news, ", ".join(update.changed))


def default_movement_check(snapshot: Snapshot) -> MovementCheck:
    """Return `on`, or `warn` in a store that an earlier netbill made, so that an upgrade stops no run."""
    return MovementCheck.ON if snapshot.commits[0].facts_as(SpecsFacts).get("stops_movement") else MovementCheck.WARN


def spec_files(snapshot: Snapshot) -> tuple[SpecFile, ...]:
    return tuple(SpecFile(**row) for row in snapshot.read(SPECS).to_pylist())


def book_of(snapshot: Snapshot) -> Book:
    """Return the tariff book as it stood in that snapshot."""
    return _book(snapshot.network, spec_files(snapshot), tuple(snapshot.settings.items()))


@lru_cache(maxsize=16)
def _book(network: str, files: tuple[SpecFile, ...], settings: tuple[tuple[str, str], ...]) -> Book:
    return load_book(network, files, dict(settings))


@contextmanager
def as_if_committed(store: Store, base: Snapshot, step: Step, tables: Mapping[Table, pa.Table]) -> Iterator[Snapshot]:
    """Yield `base` with these rows added. Tasks read them from scratch files, which last until the block ends."""
    if not tables:
        yield base
        return
    store.start_writing()
    parts: list[Part] = []
    try:
        for table, rows in tables.items():
            parts += write_part(store.folder, table, rows)
        yield base.as_if(step, store.user, parts)
    finally:
        store.folder.each(store.folder.delete, [part.path for part in parts])


@contextmanager
def as_if_updated(store: Store, specs: Path | None = None) -> Iterator[Snapshot]:
    """Yield the store with the specs that a real run would put in force: `specs`, and any newer bundled ones."""
    snapshot = store.snapshot()
    update = spec_update(snapshot, snapshot.network, specs)
    if update and update.changed:
        log.info("Using specs that are not in force in the store: %s", ", ".join(update.changed))
    with as_if_committed(store, snapshot, Step.SPECS, update.tables if update else {}) as updated:
        yield updated
