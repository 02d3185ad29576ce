"""An issued line, beside what rating had before it."""

from dataclasses import dataclass

from netbill.model.arrays import Row
from netbill.model.periods import day_number
from netbill.rating.batch import Batch
from netbill.rating.workings.metered import Metered
from netbill.tariffs.model import Price


@dataclass(frozen=True)
class BilledLine:
    line: Row  # of the ledger
    price: Price
    batch: Batch
    at: int  # which of the batch's segments the line bills
    metered: Metered  # the interval data that it was measured over
    site: Row  # of the sites table

    @property
    def energy(self) -> int:
        """The segment's whole consumption."""
        return int(self.batch.energy[self.at])

    def events(self, name: str, first: int) -> list[Row]:
        """Return the events of this site, or of every site, that touch the days from `first` to the line's last."""
        return [
            row
            for row in self.metered.standing.inputs.events.sort_by("start").to_pylist()
            if row["event"] == name
            and row["start"].date() <= self.line["to"]
            and day_number((row["end"] or row["start"]).date()) >= first
        ]
