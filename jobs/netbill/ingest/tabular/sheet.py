"""A table of text cells under a header, and the faults found in it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, ints
from netbill.model.errors import Fault, InputError

Vocabulary = Mapping[str, Sequence[str]]  # a column's name, and what else a header may call it

HEADER_WITHIN = 50  # rows
MOST_COLUMNS = 1000
MOST_LISTED = 100
_SPACE = " \t\n\v\f\0\x1a\xa0\u2007\u2009\u202f\u200b\u200e\u200f\u3000\ufeff"
_NULLS = ["NULL", "null", "Null", "(null)", "[NULL]", "<null>", r"\N"]
# What SQL clients, reports and code fences put around the rows.
_FURNITURE = r"(?i)^([-=+]{2,}|```\w*|\(?\d+ rows?(\(s\))?( affected| selected| in set.*)?[.)]?|Completion time: .*)$"
_TOTAL = r"(?i)(grand )?totals?:?"


def header_key(text: str) -> str:
    """`Authorised kVA`, `authorised_kva` and `AUTHORISEDKVA` are one name."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def _usual_forms(text: str) -> str:
    """The text with plain spaces, and full-width characters at their usual width. `™` and `10²` stay as they are."""
    return unicodedata.normalize("NFC", "".join(map(_usual_form, text)))


def _usual_form(letter: str) -> str:
    resized = unicodedata.decomposition(letter).startswith(("<wide>", "<narrow>", "<small>", "<noBreak>"))
    return unicodedata.normalize("NFKC", letter) if resized or letter.isspace() else letter


def find_header(rows: Sequence[Sequence[str]], vocabulary: Vocabulary) -> tuple[int, int]:
    """Which row is the header, and how many known names it has: 0 if no row is."""
    known = {header_key(spelling) for name, others in vocabulary.items() for spelling in (name, *others)}
    scores = [len(known & {header_key(cell) for cell in row}) for row in rows]
    # `From,1/7/2023,To,31/7/2023` is part of a title.
    dated = [any(re.match(r"\W*\d+[-/.]\w+[-/.]\d+", cell) for cell in row) for row in rows]
    at = next((n for n, score in enumerate(scores) if score >= 2 and not dated[n]), None)
    if at is None:
        return 0, 0
    # Known names also turn up in a title, or in a row of group names. Neither has rows of data under it.
    for n in range(at + 1, len(rows)):
        if scores[n] > scores[at] and (n == at + 1 or not dated[n]):
            at = n
        elif sum(bool(cell.strip(_SPACE + '"')) for cell in rows[n]) > (2 if scores[at] == 2 else 1):
            break
    return at, scores[at]


def shown(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


@dataclass(frozen=True)
class Cells:
    """A column as its distinct texts and an index into them, so that each text is parsed once."""

    texts: Any
    index: Ints

    @classmethod
    def of(cls, column: Any, unwrap: Callable[[Any], Any] = lambda texts: texts) -> "Cells":
        encoded = pc.dictionary_encode(column)
        texts = pc.utf8_trim(unwrap(encoded.dictionary), _SPACE).cast(pa.string())
        if pc.any(pc.or_(pc.starts_with(texts, "="), pc.starts_with(texts, "'"))).as_py():
            texts = pc.replace_substring_regex(texts, r"""^="(.*)"$|^'(\w+)'?$""", r"\1\2")  # kept as text for Excel
        foreign = pc.invert(pc.string_is_ascii(texts))
        if pc.any(foreign).as_py():
            plain = [_usual_forms(text) for text in texts.filter(foreign).to_pylist()]
            texts = pc.replace_with_mask(texts, foreign, pa.array(plain, pa.string()))
        return cls(pc.if_else(pc.is_in(texts, pa.array(_NULLS)), "", texts), ints(encoded.indices))

    def column(self) -> Any:
        return self.texts.take(self.index)

    def text(self, row: int) -> str:
        return str(self.texts[int(self.index[row])].as_py())

    def matches(self, pattern: str) -> Bools:
        return bools(pc.match_substring_regex(self.texts, pattern))[self.index]

    def equals(self, text: str) -> Bools:
        return bools(pc.equal(self.texts, text))[self.index]


@dataclass
class Findings:
    """Faults or warnings. Every one is counted, and the first are worded."""

    noun: str
    worded: dict[Fault, None] = field(default_factory=dict)
    unworded: int = 0

    def add(self, fault: Fault) -> None:
        self.worded[fault] = None

    def add_rows(self, file: str, lines: Ints, word: Callable[[int], str]) -> None:
        for n in np.argsort(lines, kind="stable")[:MOST_LISTED]:
            self.add(Fault(file, int(lines[n]), word(int(n))))
        self.unworded += max(len(lines) - MOST_LISTED, 0)

    def listed(self) -> tuple[Fault, ...]:
        found = sorted(self.worded, key=lambda fault: fault.line or 0)
        more = self.unworded + max(len(found) - MOST_LISTED, 0)
        rest = [Fault(found[0].file, None, f"and {more:,} more {self.noun}")] if more else []
        return (*found[:MOST_LISTED], *rest)


@dataclass
class Sheet:
    name: str  # the file, with the worksheet if it has several
    vocabulary: Vocabulary
    header: Sequence[str] = ()
    header_line: int = 1
    columns: Sequence[Cells] = ()
    lines: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    widths: Ints | None = None  # fields in each row of a CSV file
    separator: str | None = None  # of a CSV file
    faults: Findings = field(default_factory=lambda: Findings("faults"))
    warnings: Findings = field(default_factory=lambda: Findings("warnings"))

    def __len__(self) -> int:
        return len(self.lines)

    def places(self, name: str) -> list[int]:
        keys = {header_key(spelling) for spelling in (name, *self.vocabulary.get(name, ()))}
        return [n for n, key in enumerate(self._keys) if key in keys]

    def has(self, *names: str) -> bool:
        return all(self.places(name) for name in names)

    def require(self, *names: str) -> None:
        missing = ", ".join(f"`{name}`" for name in names if not self.has(name))
        if missing:
            line = self.header_line if self.header else None
            raise InputError(Fault(self.name, line, f"no column {missing}; the header needs {','.join(names)}"))

    def cells(self, name: str) -> Cells:
        """A column's cells; all empty if the sheet lacks it."""
        places = self.places(name)
        if not places:
            return Cells(pa.array([""]), np.zeros(len(self), dtype=np.int64))
        first = self.columns[places[0]]
        for other in places[1:]:
            if not self.columns[other].column().equals(first.column()):
                both = f"columns {shown(self.header[places[0]])} and {shown(self.header[other])}"
                self.faults.add(Fault(self.name, self.header_line, f"{both} both give `{name}`; delete or rename one"))
        return first

    def refuse(self, rows: Bools, name: str | None, word: Callable[[int], str]) -> None:
        """A fault at each of these rows, in the named column. `word` is given the row."""
        self._note(self.faults, rows, name, word)

    def warn(self, rows: Bools, name: str | None, word: Callable[[int], str]) -> None:
        self._note(self.warnings, rows, name, word)

    def _note(self, findings: Findings, rows: Bools, name: str | None, word: Callable[[int], str]) -> None:
        at, places = np.flatnonzero(rows), self.places(name) if name else []
        column = f"column `{self.header[places[0]] if places else name}`: " if name else ""
        findings.add_rows(self.name, self.lines[at], lambda n: column + word(int(at[n])))

    def check(self) -> None:
        if self.faults.worded:
            raise InputError(self.faults.listed())

    def only(self, rows: Bools) -> "Sheet":
        """Some of the rows. Their faults and warnings are this sheet's too."""
        if rows.all():
            return self
        columns = [Cells(cells.texts, cells.index[rows]) for cells in self.columns]
        widths = None if self.widths is None else self.widths[rows]
        return replace(self, columns=columns, lines=self.lines[rows], widths=widths)

    def any_text(self, pattern: str) -> bool:
        return any(pc.any(pc.match_substring_regex(cells.texts, pattern)).as_py() for cells in self.columns)

    def records(self, names: Iterable[str]) -> list[dict[str, str]]:
        """The texts of a small sheet, by row."""
        rows: list[dict[str, str]] = pa.table({name: self.cells(name).column() for name in names}).to_pylist()
        return rows

    @cached_property
    def _keys(self) -> list[str]:
        return [header_key(title) for title in self.header]


def data_rows(sheet: Sheet) -> Sheet:
    """Without empty rows, repeats of the header, rules and row counts, or a last row of totals."""
    filled, repeated = np.zeros(len(sheet), dtype=np.int64), np.ones(len(sheet), dtype=np.bool_)
    for title, cells in zip(sheet.header, sheet.columns, strict=True):
        filled += ~cells.equals("")
        repeated &= cells.equals(title)
    first = sheet.columns[0]
    keep = (filled > 0) & ~repeated
    rows = np.flatnonzero(keep)
    # Furniture is a lone cell, or a rule straight under a header.
    under_header = np.flatnonzero(repeated[:-1]) + 1  # some clients repeat both on each page
    odd = np.unique(np.concatenate([np.flatnonzero(filled == 1), rows[:1], under_header]))
    keep[odd[bools(pc.match_substring_regex(first.texts.take(first.index[odd]), _FURNITURE))]] = False
    rows = np.flatnonzero(keep)
    if len(rows) and re.fullmatch(_TOTAL, first.text(rows[-1])) and filled[rows[-1]] < len(sheet.columns):
        keep[rows[-1]] = False
    return sheet.only(keep)
