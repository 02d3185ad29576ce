"""A table of text cells under a header, and the faults found in it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.limits import LISTED_FAULTS
from netbill.model.arrays import Array, Bools, Ints, Row, bools, ints, listed
from netbill.model.errors import Fault, InputError

Vocabulary = Mapping[str, Sequence[str]]  # a column's name, and what else a header may call it

HEADER_WITHIN = 50  # rows
_SPACE = " \t\n\v\f\0\x1a\xa0\u2007\u2009\u202f\u200b\u200e\u200f\u3000\ufeff"
_NULLS = ["NULL", "null", "Null", "(null)", "[NULL]", "<null>", r"\N"]
# What SQL clients, reports and code fences put around the rows.
_FURNITURE = r"(?i)^([-=+]{2,}|```\w*|\(?\d+ rows?(\(s\))?( affected| selected| in set.*)?[.)]?|Completion time: .*)$"
_TOTAL = r"(?i)(grand )?totals?:?"


def header_key(text: str) -> str:
    """Return a title in the form for matching: `Authorised kVA` and `authorised_kva` are one name."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def _usual_form(letter: str) -> str:
    """Return a space as a plain one, and a full-width character at its usual width. `™` and `²` stay as they are."""
    resized = unicodedata.decomposition(letter).startswith(("<wide>", "<narrow>", "<small>", "<noBreak>"))
    return unicodedata.normalize("NFKC", letter) if resized or letter.isspace() else letter


def find_header(rows: Sequence[Sequence[str]], vocabulary: Vocabulary) -> tuple[int, int]:
    """Return which row is the header, and how many known names it has: 0 if no row is a header."""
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

    texts: Array
    index: Ints

    @classmethod
    def of(cls, column: Array, unwrap: Callable[[Array], Array] = lambda texts: texts) -> "Cells":
        encoded = column.dictionary_encode()
        texts = pc.utf8_trim(unwrap(encoded.dictionary), _SPACE).cast(pa.string())
        if pc.any(pc.or_(pc.starts_with(texts, "="), pc.starts_with(texts, "'"))).as_py():
            texts = pc.replace_substring_regex(texts, r"""^="(.*)"$|^'(\w+)'?$""", r"\1\2")  # kept as text for Excel
        foreign = pc.invert(pc.string_is_ascii(texts))
        if pc.any(foreign).as_py():
            plain = [unicodedata.normalize("NFC", "".join(map(_usual_form, t))) for t in listed(texts.filter(foreign))]
            texts = pc.replace_with_mask(texts, foreign, pa.array(plain, pa.string()))
        return cls(pc.if_else(pc.is_in(texts, pa.array(_NULLS)), "", texts), ints(encoded.indices))

    def column(self) -> Array:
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
        for n in np.argsort(lines, kind="stable")[:LISTED_FAULTS]:
            self.add(Fault(file, int(lines[n]), word(int(n))))
        self.unworded += max(len(lines) - LISTED_FAULTS, 0)

    def extend(self, other: "Findings") -> None:
        self.worded |= other.worded
        self.unworded += other.unworded

    def listed(self) -> tuple[Fault, ...]:
        found = sorted(self.worded, key=lambda fault: fault.line or 0)
        more = self.unworded + max(len(found) - LISTED_FAULTS, 0)
        rest = [Fault(found[0].file, None, f"and {more:,} more {self.noun}")] if more else []
        return (*found[:LISTED_FAULTS], *rest)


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
    hidden_lines: tuple[int, ...] = ()  # a worksheet's hidden rows, which are read like the rest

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
            raise InputError(self.at_header(f"no column {missing}; the header needs {','.join(names)}"))

    def at_header(self, cause: str) -> Fault:
        """Return a fault or warning at the header's line, or of the whole sheet if it has no header."""
        return Fault(self.name, self.header_line if self.header else None, cause)

    def cells(self, name: str) -> Cells:
        """Return a column's cells, which are all empty if the sheet lacks it."""
        places = self.places(name)
        if not places:
            return Cells(pa.array([""]), np.zeros(len(self), dtype=np.int64))
        first = self.columns[places[0]]
        for other in places[1:]:
            if not self.columns[other].column().equals(first.column()):
                both = f"columns {shown(self.header[places[0]])} and {shown(self.header[other])}"
                self.faults.add(self.at_header(f"{both} both give `{name}`; delete or rename one"))
        return first

    def refuse(self, rows: Bools, name: str | None, word: Callable[[int], str]) -> None:
        """Add a fault at each of these rows, in the named column. `word` gives a row's cause."""
        self._note(self.faults, rows, name, word)

    def warn(self, rows: Bools, name: str | None, word: Callable[[int], str]) -> None:
        self._note(self.warnings, rows, name, word)

    def _note(self, findings: Findings, rows: Bools, name: str | None, word: Callable[[int], str]) -> None:
        at = np.flatnonzero(rows)
        places = self.places(name) if name else []
        column = f"column `{self.header[places[0]] if places else name}`: " if name else ""
        findings.add_rows(self.name, self.lines[at], lambda n: column + word(int(at[n])))

    def check(self) -> None:
        if self.faults.worded:
            raise InputError(self.faults.listed())

    def only(self, rows: Bools) -> "Sheet":
        """Return a sheet of these rows, which shares its faults and warnings with this one."""
        if rows.all():
            return self
        columns = [Cells(cells.texts, cells.index[rows]) for cells in self.columns]
        widths = None if self.widths is None else self.widths[rows]
        return replace(self, columns=columns, lines=self.lines[rows], widths=widths)

    def any_text(self, pattern: str) -> bool:
        return any(pc.any(pc.match_substring_regex(cells.texts, pattern)).as_py() for cells in self.columns)

    def records(self, names: Iterable[str]) -> list[Row]:
        """Return the texts of a small sheet, by row."""
        return pa.table({name: self.cells(name).column() for name in names}).to_pylist()

    @cached_property
    def _keys(self) -> list[str]:
        return [header_key(title) for title in self.header]


def data_rows(sheet: Sheet) -> Sheet:
    """Return the sheet without empty rows, repeats of the header, rules, row counts or a last row of totals."""
    filled = np.zeros(len(sheet), dtype=np.int64)
    repeated = np.ones(len(sheet), dtype=np.bool_)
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
