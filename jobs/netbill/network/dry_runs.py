"""Shows a dry run the store as a real run would make it, by commits that exist only in memory."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from netbill.model.facts import Step
from netbill.model.progress import log
from netbill.model.tables.base import Table
from netbill.network.stores import spec_update
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot, Store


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
