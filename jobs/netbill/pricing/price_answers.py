"""An analyst's answers on what a sheet's headings mean, and the file in `--specs` that remembers them."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from netbill.ingest.tabular import read_sheets
from netbill.ingest.tabular.sheet import header_key
from netbill.model.errors import UsageError
from netbill.model.text import inert
from netbill.pricing.price_cells import KnownCodes
from netbill.pricing.price_headings import SheetHeading, heading_of
from netbill.specs.files import SpecFile

IGNORE = "ignore"
_COLUMNS = ("heading", "tariff", "means")


@dataclass(frozen=True)
class Answer:
    text: str  # a heading, a row's code or a worksheet's name
    tariff: str  # empty for every tariff
    means: str  # a charge, a code or `ignore`
    remembered: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        return f'--match "{self.tariff}{":" * bool(self.tariff)}{self.text}={self.means}"'

    @property
    def ignores(self) -> bool:
        return self.means.lower() == IGNORE

    def is_about(self, heading: SheetHeading) -> bool:
        """Return whether it names a heading, whatever the year. To ignore a group of columns is to ignore each."""
        said = heading_of(self.text.split(" / "))
        facets = ((said.quantity, heading.quantity), (said.with_gst, heading.with_gst), (said.part, heading.part))
        if any(mine not in (None, its) for mine, its in facets[: 3 if self.ignores else 1] if its is not None):
            return False
        if not self.ignores:
            return said.words - {"charge"} == heading.words - {"charge"}
        if (said.part and not heading.part) or (said.with_gst and not heading.with_gst):
            return False
        groups = (heading_of(heading.levels[:n]).words for n in range(1, len(heading.levels) + 1))
        if said.words:
            return said.words in groups
        return bool(said.part or said.with_gst) or not heading.words

    def is_text(self, text: str) -> bool:
        return not self.tariff and header_key(self.text) == header_key(text)


class Answers:
    """Answers in order: a later one overrules an earlier."""

    def __init__(self, remembered: Iterable[Answer], given: Iterable[Answer]) -> None:
        self.given = sorted(given, key=lambda answer: bool(answer.tariff))
        self.all = [*(answer for answer in remembered if answer not in self.given), *self.given]
        self.used: set[Answer] = set()

    def about(self, heading: SheetHeading, code: str = "") -> list[Answer]:
        """Return the answers for a heading on a tariff, the strongest first."""
        return [one for one in reversed(self.all) if one.tariff in ("", code) and one.is_about(heading)]

    def ignores(self, heading: SheetHeading) -> bool:
        """Return whether a column is to be left out on every tariff."""
        found = self.about(heading)[:1]
        self.used.update(one for one in found if one.ignores)
        return any(one.ignores for one in found)

    def about_text(self, text: str) -> Answer | None:
        """Return the answer for a row's code or a worksheet's name."""
        return next((one for one in reversed(self.all) if one.is_text(text)), None)

    def file(self, network: str) -> SpecFile:
        """Return the file that remembers them all."""
        text = io.StringIO()
        rows = ([inert(cell) for cell in (one.text, one.tariff, one.means)] for one in self.all)
        csv.writer(text, lineterminator="\n").writerows([_COLUMNS, *rows])
        return SpecFile(answers_name(network), "user", text.getvalue())


def answers_name(network: str) -> str:
    return f"{network}-headings.csv"


def parse_answers(options: Sequence[str], codes: KnownCodes) -> list[Answer]:
    """Return the answers of `--match [CODE:]HEADING=MEANING`."""
    answers = []
    for option in options:
        text, _, means = (" ".join(piece.split()) for piece in option.rpartition("="))
        if not (text and means):
            raise UsageError(f'--match {option!r}: write "HEADING=charge", "CODE:HEADING=charge" or "HEADING=ignore"')
        start, _, rest = text.partition(":")
        code = codes.resolve(start.strip()) if rest else None
        answers.append(Answer(rest.strip(), code, means) if code else Answer(text, "", means))
    return answers


def remembered_answers(folder: Path | None, network: str, codes: KnownCodes) -> list[Answer]:
    """Return the answers kept in a folder of specs. The file may have been through a spreadsheet."""
    if not (folder and (path := folder / answers_name(network)).is_file()):
        return []
    sheet = read_sheets(str(path), path.read_bytes(), dict.fromkeys(_COLUMNS, ()))[0]
    sheet.require(*_COLUMNS)
    for name in ("heading", "means"):
        sheet.refuse(sheet.cells(name).equals(""), name, lambda _: "is empty; fill it in, or delete the row")
    sheet.check()
    return [
        Answer(row["heading"].removeprefix("'"), codes.resolve(row["tariff"]) or row["tariff"], row["means"], True)
        for row in sheet.records(_COLUMNS)
    ]
