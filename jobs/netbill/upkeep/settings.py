"""Shows and changes a store's settings."""

import difflib
from collections.abc import Mapping

from netbill.ledger.reading import invoices
from netbill.model.errors import NetbillError
from netbill.model.facts import Step
from netbill.model.settings import KNOWN, Settings
from netbill.model.text import cell_text
from netbill.network.stores import book_of, default_movement_check, spec_files
from netbill.specs.loader import load_book
from netbill.storage.store import Snapshot, Store, retrying

COLUMNS = ("name", "value", "default", "meaning")


def list_settings(snapshot: Snapshot) -> list[dict[str, str]]:
    """Return a row for each of the store's own settings, then for each of its network's spec."""
    known = {name: (cell_text(default), meaning) for name, (_, default, meaning) in KNOWN.items()}
    known["movement_check"] = (default_movement_check(snapshot).value, KNOWN["movement_check"].meaning)
    known |= {name: (cell_text(one.default), one.meaning) for name, one in book_of(snapshot).settings.items()}
    return [
        dict(zip(COLUMNS, (name, snapshot.settings.get(name, default), default, meaning), strict=True))
        for name, (default, meaning) in known.items()
    ]


@retrying
def change_settings(store: Store, values: Mapping[str, str]) -> None:
    """Change all of these settings, or none. An empty value puts a setting back to its default."""
    snapshot = store.snapshot()
    known = [row["name"] for row in list_settings(snapshot)]
    for name in (name for name in values if name not in known and name not in snapshot.settings):
        close = "".join(f"did you mean {match}? " for match in difflib.get_close_matches(name, known, 1))
        raise NetbillError(f"{name} is not a setting; {close}`netbill settings` lists them")
    changed = {name: value for name, value in values.items() if snapshot.settings.get(name, "") != value}
    if not changed:
        return
    merged = {name: value for name, value in (snapshot.settings | changed).items() if value}
    if Settings.of(merged).first_invoice != Settings.of(snapshot.settings).first_invoice and invoices(snapshot):
        raise NetbillError("first_invoice cannot change once an invoice has been issued: the numbers have no gaps")
    load_book(snapshot.network, spec_files(snapshot), merged)  # refuse a value that the spec cannot use
    rivals = (Step.SETTINGS, Step.SPECS, Step.ISSUE)
    store.commit(snapshot, Step.SETTINGS, facts={"settings": changed}, conflicts=lambda commit: commit.step in rivals)
