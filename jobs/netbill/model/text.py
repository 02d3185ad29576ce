"""Keeps users' text as text in CSV files, spreadsheets and paths."""

import hashlib
import re
from typing import Any

import pyarrow.compute as pc

_FORMULA = r"^([=+\-@\t\r])"


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. Not for numbers, which keep their sign."""
    return re.sub(_FORMULA, r"'\1", text)


def inert_column(column: Any) -> Any:
    """`inert` for an Arrow text column."""
    if not pc.any(pc.match_substring_regex(pc.unique(column), _FORMULA)).as_py():
        return column
    return pc.replace_substring_regex(column, _FORMULA, r"'\1")


def path_name(text: str) -> str:
    """One safe path component. Different texts never share one, even where file names ignore case."""
    if re.fullmatch(r"[A-Z0-9][A-Z0-9_-]{0,39}", text):
        return text
    return f"{re.sub(r'[^A-Za-z0-9]', '_', text)[:40]}.{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
