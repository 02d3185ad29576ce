"""Numbers, flags and words as people write them. Each parser raises ValueError with the remedy."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Context, Decimal

import pyarrow.compute as pc

from netbill.model.arrays import Array

LARGEST = Decimal(10**9)
ROUNDED = "was rounded by a spreadsheet; format the column as text and export it again"
_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "-1"), True)
_FLAGS |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False)
_POINT = re.compile(r"[-+]?([1-9]\d{0,2}(,\d{3})+(\.\d*)?|(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?)", re.ASCII)
_DOUBLE = Context(prec=15)  # further digits are the noise of binary floating point, as in 2.3399999999999999
_SWAP = str.maketrans(".,", ",.")

# Numbers that can be read one way only, and so show how a file writes the others.
SHOWS_POINT = r"^[-+]?([\d,]*\d\.(\d\d?|\d{4,})|(0|\d{4,}|\d+(,\d{3})+)\.\d+|\d{1,3}(,\d{3}){2,})$"
SHOWS_COMMA = r"^[-+]?([\d. ]*\d,(\d\d?|\d{4,})|(0|\d{4,}|\d+([. ]\d{3})+),\d+)$"
SHOWS_POINT_GROUPS = r"^[-+]?[1-9]\d{0,2}(\.\d{3})+,\d+$"


@dataclass(frozen=True)
class Notation:
    """What a file's other numbers show. It decides `1,500` and `1.500`."""

    point: bool = False
    comma: bool = False
    point_groups: bool = False


def _reading(text: str) -> Decimal | None:
    if not _POINT.fullmatch(text):
        return None
    value = Decimal(text.replace(",", ""))
    return value if len(value.as_tuple().digits) <= _DOUBLE.prec else _DOUBLE.normalize(value)


def parse_number(
    text: str, notation: Notation | None = None, low: Decimal = -LARGEST, high: Decimal = LARGEST
) -> Decimal:
    """Read a number with either decimal mark. A reading out of range is ruled out, as 1045 is for a loss factor."""
    bare = re.sub(r"^\((.*)\)$", r"-\1", text.lower().replace("\u2212", "-"))  # an accountant's negative
    if re.fullmatch(r"[-+]?\d{1,3}([ ']\d{3})+([.,]\d*)?", bare):
        bare = re.sub("[ ']", "", bare)
    point, comma = _reading(bare), _reading(bare.translate(_SWAP))  # with each as the decimal mark
    if point is None and comma is None:
        raise ValueError("is not a number; write digits, such as 1250.5")
    possible = {value for value in (point, comma) if value is not None and low <= value <= high}
    shows = notation or Notation()
    if "." in text and point is not None and not shows.comma:
        possible &= {point}
    if not possible:
        raise ValueError(f"is not between {low:,f} and {high:,f}")
    if len(possible) == 1 or point is None or comma is None:
        return possible.pop()
    if shows.point and not shows.comma:
        return point
    if shows.comma and not shows.point and ("," in text or shows.point_groups):
        return comma
    raise ValueError(f"may be {plain_number(point)} or {plain_number(comma)}; write it with no thousands separator")


def without_currency(texts: Array) -> Array:
    """Return amounts with no dollar sign, and any minus in front: `($25.00)` becomes `-25.00`."""
    dollar = r"(?:AUD ?\$?|(?:AU?)?\$)"
    for pattern, replacement in (
        (r"[\x{2212}\x{2013}]", "-"),
        (rf"^([-+(]?) *{dollar} *([-(]?[\d.])", r"\1\2"),
        (rf"(\d) *{dollar}(\)?)$", r"\1\2"),
        (r"^\( *([\d.].*?) *\)$|^([\d.].*\d)-$", r"-\1\2"),
    ):
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts


def plain_number(value: Decimal) -> str:
    text = format(value, "f")
    return (text.rstrip("0").rstrip(".") if "." in text else text) if value else "0"


def parse_flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise ValueError("is not `true` or `false`")
    return _FLAGS[text.lower()]


def parse_word(text: str, words: Mapping[str, str]) -> str:
    """Return a word's meaning. The keys of `words` are in lower case, with letters and digits only."""
    key = re.sub(r"[\s_-]", "", text.lower())
    if key not in words:
        raise ValueError("is not one of " + ", ".join(f"`{word}`" for word in dict.fromkeys(words.values())))
    return words[key]


def parse_text(text: str) -> str:
    """Return a name or a reason on one line."""
    line = " ".join(text.split())
    if re.search(r"[\x00-\x1f\x7f-\x9f]", line):
        raise ValueError("holds a control character; type it again")
    return line


def parse_code(text: str) -> str:
    """Return a participant id, tariff code or service code, without a spreadsheet's number format."""
    if exponent := re.fullmatch(r"(\d)(?:[.,](\d+))?[eE]([-+]\d+)", text):
        if len(exponent[2] or "") == int(exponent[3]):  # every digit is still there
            return exponent[1] + (exponent[2] or "")
        raise ValueError(ROUNDED)
    if text.startswith("#") or text.upper() in ("N/A", "NAN") or not any(c.isalnum() for c in text):
        raise ValueError("stands for a missing value; give the code")
    if not text.isprintable() or len(text) > 64:
        raise ValueError("is not a code: at most 64 printable characters")
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)
