"""The names that our charges go by, and the user's mapping from the other system's names to them."""

import difflib
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pyarrow as pa

from netbill.comparison.texts import name_keys
from netbill.ingest.tabular import columns, read_sheets
from netbill.invoicing.heading import Wording, short_code
from netbill.model.arrays import listed
from netbill.tariffs.model import Book

ChargeOnTariff = tuple[str, str, str]  # a line's tariff, charge and charge_kind
_SUNDRIES = ("adjustment", "gsl", "interest", "waiver")
_VOCABULARY = {
    "theirs": ("Their charge", "Their name", "Old", "Old charge", "Old name", "Old code", "From"),
    "ours": ("Our charge", "Our name", "New", "New charge", "New name", "Charge", "netbill", "To"),
}


class ChargeNames:
    """Numbers our charges. Those that the mapping gives one name of theirs share a number, and so are added up."""

    def __init__(self, book: Book, billed: Collection[ChargeOnTariff], mapping: Path | None) -> None:
        self._wording = Wording(book)
        in_book = (charge.name for tariff in book.tariffs.values() for charge in tariff.charges)
        self.charges = sorted({*(charge for _, charge, _ in billed), *in_book, *book.services, *_SUNDRIES})
        self.known = _keys(self.charges)
        self.number = np.arange(len(self.charges))  # of each of `charges`
        self.mapped: dict[str, int] = {}  # the key of their name, and a place in `charges`
        for theirs, ours in self._read(mapping) if mapping else ():
            joins = self.number == self.number[ours]
            self.number[joins] = self.number[self.mapped.setdefault(theirs, ours)]

    def aliases(self, tariff: str, charge: str, kind: str) -> list[str]:
        """Return the keys of what a statement calls a charge: its code, its label, and its code with its block."""
        code = short_code(charge)
        return _keys(
            [code, self._wording.label(tariff, charge, kind), f"{code}step{self._wording.step(tariff, charge)}"]
        )

    def _read(self, path: Path) -> list[tuple[str, int]]:
        """Return the pairs in a mapping file. Raises InputError if it names a charge that we do not have."""

        def place(text: str) -> int:
            (key,) = _keys([text])
            if text in self.charges or self.known.count(key) == 1:
                return self.charges.index(text) if text in self.charges else self.known.index(key)
            close = "".join(f"did you mean {name}? " for name in difflib.get_close_matches(text, self.charges, 1))
            raise ValueError(f"is not one of our charges; {close}`netbill tariffs show` names them")

        sheets = read_sheets(str(path), path.read_bytes(), _VOCABULARY)
        sheet = next((sheet for sheet in sheets if sheet.header), sheets[0])
        sheet.require("theirs", "ours")
        theirs, ours = columns.parsed(sheet, "theirs", str).to_text(), columns.parsed(sheet, "ours", place)
        keys = name_keys(theirs)
        sheet.check()
        return [(key, n) for key, n in zip(listed(keys), ours.to_ints(int, -1).tolist(), strict=True) if key]


def _keys(names: list[str]) -> list[str]:
    return listed(name_keys(pa.array(names, pa.string())))
