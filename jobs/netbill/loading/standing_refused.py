"""Picks out the refused files that may hold standing data.

Missing meter data holds its site. Missing standing data does not: the site is billed on what was known before.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from netbill.loading.files import UNKNOWN, received_files
from netbill.loading.load import METER_DATA
from netbill.model.arrays import Row
from netbill.model.tables.files import LoadOutcome
from netbill.receivables.opening.reader import OPENING
from netbill.receivables.replies.reader import DISPUTE, REMITTANCE
from netbill.storage.store import Snapshot

_OTHER_KINDS = (METER_DATA, REMITTANCE, DISPUTE, OPENING)  # so that a new kind of standing data needs no entry


@dataclass(frozen=True)
class RefusedStanding:
    """A file of standing data, or of no known kind, that was refused and has not been corrected or dismissed."""

    source: str
    kind: str
    outcome: LoadOutcome
    fault: str  # the first, as `FILE:LINE: cause`

    @property
    def what(self) -> str:
        return "a file that may be standing data" if self.kind == UNKNOWN else f"standing data ({self.kind})"


def refused_standing(snapshot: Snapshot) -> list[RefusedStanding]:
    """Return the files that bills may be wrong without, from any load."""
    return standing_among_refused(received_files(snapshot, set_aside=True).to_pylist())


def standing_among_refused(refused: Iterable[Row]) -> list[RefusedStanding]:
    """Return those of these FILES rows that may be standing data: known kinds first, and the latest first."""
    found = [
        RefusedStanding(row["source"], row["kind"], LoadOutcome(row["outcome"]), _first_fault(row))
        for row in refused
        if row["kind"] not in _OTHER_KINDS
    ]
    found.reverse()
    return sorted(found, key=lambda file: file.kind == UNKNOWN)


def _first_fault(row: Row) -> str:
    fault: str = row["faults"].partition("\n")[0]
    return fault if fault.startswith(row["source"]) else f"{row['source']}: {fault}"
