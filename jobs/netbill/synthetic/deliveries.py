"""How a month's meter data is divided into files."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from netbill.model.periods import Month, day_date
from netbill.synthetic.climate import climate_of
from netbill.synthetic.files import FilePiece
from netbill.synthetic.intervals import nem12_records
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import Sites, fault_days, sites_of, strangers
from netbill.synthetic.reads import nem13_records

_SENDER = "SYNTHMDP"
_BLOCK = 50_000  # sites described at once
_PIECE = 24_000  # site-days written at once: about 15 MB


@dataclass(frozen=True)
class Deliveries:
    plan: Plan
    folder: Path
    sites: int
    sites_per_file: int
    daily: bool
    gzip: bool
    ratchets_only: bool

    def blocks(self, first: int = 0, stop: int | None = None) -> Iterator[Sites]:
        stop = self.sites if stop is None else stop
        for start in range(first, stop, _BLOCK):
            yield sites_of(self.plan, np.arange(start, min(start + _BLOCK, stop), dtype=np.int64))

    def clear(self, kind: str, month: Month) -> None:
        """Remove what an earlier run wrote for the month, whose files may have had other names."""
        for path in list((self.folder / kind.lower() / str(month)).rglob(f"{kind}#*#{_SENDER}#*")):
            path.unlink()

    def nem13(self, month: Month) -> Iterator[FilePiece]:
        path, header = self._file("NEM13", month, month.last, str(month).replace("-", ""), "")
        for sites in self.blocks() if self.plan.accumulation and not self.ratchets_only else ():
            yield FilePiece(path, header, partial(nem13_records, self.plan, sites.where(sites.minutes == 0), month))

    def nem12(self, month: Month) -> Iterator[FilePiece]:
        days = range(month.first, month.last + 1)
        spans = [(day, day) for day in days] if self.daily else [(month.first, month.last)]
        climate = climate_of(self.plan, month)
        for batch, start in enumerate(range(0, self.sites, self.sites_per_file), 1):
            groups = [(sites, fault_days(self.plan, sites, month)) for sites in self._metered(start, month)]
            for first, last in spans:
                subfolder = str(day_date(first)) if self.daily else ""
                name = f"{(subfolder or str(month)).replace('-', '')}N{batch:05}"
                path, header = self._file("NEM12", month, last, name, subfolder)
                for sites, faults in groups:
                    yield FilePiece(path, header, partial(nem12_records, sites, climate, first, last, *faults))

    def _metered(self, start: int, month: Month) -> Iterator[Sites]:
        """Yield the interval-metered sites of one file, in pieces. The unknown NMIs end the last file."""
        stop = min(start + self.sites_per_file, self.sites)
        unknown = [sites_of(self.plan, strangers(self.plan, self.sites))] if stop == self.sites else []
        size = _PIECE if self.daily else _PIECE // month.days
        for sites in chain(self.blocks(start, stop), unknown):
            metered = sites.where(sites.ratchet if self.ratchets_only else sites.minutes > 0)
            for at in range(0, len(metered.nmi), size):
                yield metered.where(slice(at, at + size))

    def _file(self, kind: str, month: Month, last: int, name: str, subfolder: str) -> tuple[Path, bytes]:
        """Return a file's path and its 100 record."""
        receiver = (self.plan.book.participant_id or self.plan.book.network.upper())[:10]
        file = f"{kind}#{name}#{_SENDER}#{receiver}.csv{'.gz' if self.gzip else ''}"
        header = f"100,{kind},{day_date(last + 1):%Y%m%d}0600,{_SENDER},{receiver}\r\n"
        return self.folder / kind.lower() / str(month) / subfolder / file, header.encode()
