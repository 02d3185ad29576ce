"""The cells of a distributor's own price sheet: figures, blanks and tariff codes."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal

from netbill.ingest.tabular import values
from netbill.pricing.price_headings import StatedUnit, without_unit, years_in
from netbill.tariffs.model import codes_that_fit

_FOOTNOTE = re.compile(r"[*†‡^⁰¹²³⁴⁵⁶⁷⁸⁹ ]+$")
_BLANK = re.compile(r"(?i)\$? *[-\u2010-\u2015\u2212]* *|n[/.]?a\.?|nil|none|not applicable")
_NO_PRICE_YET = re.compile(r"(?i)poa|tb[acd]|(price )?on application|site[ -]specific|confidential")
_CODE = r"[A-Za-z0-9][A-Za-z0-9_.-]*"
_BETWEEN = r"(?: *(?:[,/&;+\n]|\band\b|\bor\b) *)+"
_CODES = re.compile(rf"{_CODE}(?:{_BETWEEN}{_CODE})*")


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(_FOOTNOTE.sub("", text)))


def is_withheld(text: str) -> bool:
    """Return whether a cell says that its price is given elsewhere, or later."""
    return bool(_NO_PRICE_YET.fullmatch(_FOOTNOTE.sub("", text)))


def _split(text: str) -> tuple[str, StatedUnit]:
    """Return a figure without its unit or footnote, and the unit."""
    spaced = re.sub(r"(?<=\d)(?=[c¢])", " ", _FOOTNOTE.sub("", text).lower())
    bare, unit = without_unit(spaced) if re.search(r"[$c¢]", spaced) else (spaced, StatedUnit())
    return re.sub(r"(?<!\d) | (?!\d)", "", re.sub(r"[\u2010-\u2015\u2212]", "-", bare)), unit


def is_figure(text: str) -> bool:
    """Return whether a cell was meant as a number, even a mistyped one or a spreadsheet's error."""
    if re.match(r"#[A-Z]{2}|#N/A|##", text):
        return True
    if not re.match(r"[-+(.$\u2010-\u2015\u2212 ]*\d", text) or years_in(text):
        return False
    return not re.search(r"[a-z]{2}|:", _split(text)[0])


def read_figure(text: str, notation: values.Notation) -> tuple[Decimal, StatedUnit]:
    """Return a cell's number, and any unit written with it. Raises ValueError with the remedy."""
    bare, unit = _split(text)
    return values.parse_number(re.sub(r"^([\d.].*)-$", r"-\1", bare), notation), unit


def notation_of(texts: Iterable[str]) -> values.Notation:
    """Return how a sheet writes its numbers."""
    bare = {_split(text)[0].strip("()") for text in texts}
    patterns = (values.SHOWS_POINT, values.SHOWS_COMMA, values.SHOWS_POINT_GROUPS)
    return values.Notation(*(any(re.search(pattern, text) for text in bare) for pattern in patterns))


class KnownCodes:
    """Finds a network's codes in cells."""

    def __init__(self, codes: Collection[str]) -> None:
        self._codes = codes
        self._fits: dict[str, str | None] = {}

    def resolve(self, text: str) -> str | None:
        """Return the one code that this is, in any letter case or without its leading zeros."""
        if text not in self._fits:
            fits = codes_that_fit(re.sub(r"^(\d+)\.0+$", r"\1", text), self._codes)
            self._fits[text] = fits[0] if len(fits) == 1 else None
        return self._fits[text]

    def written_in(self, cell: str) -> list[str]:
        """Return what a cell gives as codes, known or not: all of it, what is in brackets, or what it starts with."""
        text = re.sub(r"(?i)^(?:ntc|tariff|code)s?[ :]+|[*†‡^⁰¹²³⁴⁵⁶⁷⁸⁹]", "", cell).strip()
        if _CODES.fullmatch(text):
            return re.split(_BETWEEN, text)
        if all(map(self.resolve, text.split())):
            return text.split()
        leading = _CODES.match(text)
        for listed in (*re.findall(r"\(([^()]*)\)", text), leading[0] if leading else ""):
            codes = re.split(_BETWEEN, listed.strip())
            # Among words, only a code as it is spelt: the 10 of `10 June` is not 010.
            if any(code in self._codes for code in codes):
                return codes
        return []

    def any_in(self, cell: str) -> bool:
        return any(map(self.resolve, self.written_in(cell)))
