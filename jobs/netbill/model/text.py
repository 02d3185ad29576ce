"""Users' text: the small files and reasons that they give, and keeping it as text in CSV and terminals."""

import hashlib
import re
from dataclasses import dataclass
from decimal import Decimal

import pyarrow.compute as pc

from netbill.model.arrays import Array
from netbill.model.errors import NetbillError

_FORMULA = r"^([=+\-@\t\r])"
# What a terminal acts on, or what reverses the text after it. Tabs and line feeds are only layout.
_CONTROL = "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]"
_LONGEST = 200


def without_controls(text: str) -> str:
    """Return the text with a space for each control character, other than a tab or a line feed."""
    return re.sub(_CONTROL, " ", text)


def one_line(text: str) -> str:
    """Return the text with a space for each character that does not print, line breaks too."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def cell_text(value: object) -> str:
    """Return a value as tables write it: nothing for None, `true` or `false`, and no exponent."""
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else format(value, "f") if isinstance(value, Decimal) else str(value)


def inert(text: str) -> str:
    """Return text that neither a spreadsheet nor a terminal will act on. Not for numbers, which keep their sign."""
    return without_controls(re.sub(_FORMULA, r"'\1", text))


def inert_column(column: Array) -> Array:
    """Apply `inert` to an Arrow text column."""
    if not pc.any(pc.match_substring_regex(pc.unique(column), f"{_FORMULA}|{_CONTROL}")).as_py():
        return column
    return pc.replace_substring_regex(pc.replace_substring_regex(column, _FORMULA, r"'\1"), _CONTROL, " ")


def path_name(text: str) -> str:
    """Return one safe path component. Different texts never share one, even where file names ignore case."""
    if re.fullmatch(r"[A-Z0-9][A-Z0-9_-]{0,39}", text):
        return text
    return f"{re.sub(r'[^A-Za-z0-9]', '_', text)[:40]}.{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def checked_reason(text: str) -> str:
    reason = " ".join(text.split())
    if not reason or len(reason) > _LONGEST or not reason.isprintable():
        raise NetbillError(f"give a reason, of at most {_LONGEST} printable characters; it is kept on record")
    return reason


@dataclass(frozen=True)
class Document:
    name: str  # as a user would find it, with its place in an archive
    data: bytes
