"""Keeps newer bundled specs from changing the bills that a store has issued."""

import json

import pyarrow.compute as pc

from netbill.model.periods import Month, day_date
from netbill.model.progress import log
from netbill.model.tables.billing import LINE_TOTALS
from netbill.specs.definitions import read_specs
from netbill.specs.files import SpecFile
from netbill.storage.store import Snapshot


def upgrade_defaults(
    snapshot: Snapshot, stored: tuple[SpecFile, ...], files: tuple[SpecFile, ...], edition: int
) -> SpecFile | None:
    """Return a spec that gives this store its own default for each new setting with `existing_stores`, or None.

    It is kept among the user's files, so it lands in the same commit as the upgrade and outlasts later ones.
    """
    network = snapshot.network
    known = read_specs(network, stored).settings
    months = snapshot.read(LINE_TOTALS, columns=["month"])["month"]
    next_month = str(day_date(Month.parse(pc.max(months).as_py()).last + 1)) if len(months) else None
    lines = []
    for name, definition in read_specs(network, files).settings.items():
        setting = definition.value
        default = {"never": "never", "next_month": next_month, None: None}[setting.existing_stores]
        if default and name not in known and definition.origin == "bundled":
            lines.append(f"  {name}: {{type: date, default: {default}, meaning: {json.dumps(setting.meaning)}}}\n")
            log.info("%s is %s in this store, so that no bill changes: %s", name, default, setting.meaning)
    text = f"kind: tariffs\nnetwork: {network}\nsettings:\n{''.join(lines)}"
    return SpecFile(f"upgrade-to-edition-{edition}.yaml", "user", text) if lines else None
