"""What a remittance or dispute file is known by, however it has been saved since."""

import hashlib
import re
from dataclasses import dataclass
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, whole

ROUNDED = r"^[1-9]([.,]\d{1,20})?[Ee]\+\d\d$"
_LONG = rf"^\d{{12,99}}$|{ROUNDED}"  # a spreadsheet rounds a number from its twelfth digit on
_KEPT_DIGITS = 15  # even where it shows them all


@dataclass(frozen=True)
class Identity:
    """A file's identity. `digest` covers what no spreadsheet changes. The rest is compared as rounding allows."""

    digest: str
    stamp: str = ""
    reference: str = ""  # the lowest of the references that are long numbers
    nmis: str = ""  # a hash of the records with their NMIs; empty when one was rounded

    @classmethod
    def of(cls, heading: str, stamp: str, fields: list[Array], nmis: Array, texts: Array) -> "Identity":
        """Identify these records. Of `texts`, the references or comments, only plain letters and digits count."""
        encoded = texts.dictionary_encode()
        texts = pc.replace_substring_regex(encoded.dictionary, r"^0*(\d+?)(\.0+)?$", r"\1")
        long = pc.match_substring_regex(texts, _LONG)
        numbers = pc.unique(texts.filter(long))
        sizes = pc.replace_substring(numbers, ",", ".").cast(pa.float64())
        lowest = numbers.filter(pc.equal(sizes, pc.min(sizes))).sort()[0].as_py() if len(numbers) else ""
        words = pc.if_else(long, "#", pc.replace_substring_regex(texts, r"[A-Za-z]\p{Mn}|[^A-Za-z0-9]", ""))
        words = words.take(encoded.indices)
        records = pc.binary_join_element_wise(*(f.cast(pa.string()).fill_null("") for f in fields), words, ",")
        records = pc.ascii_upper(records)
        rounded = pc.any(pc.match_substring_regex(nmis, ROUNDED)).as_py()
        placed = "" if rounded else _hash(heading, pc.binary_join_element_wise(pc.ascii_ltrim(nmis, "0"), records, ","))
        return cls(_hash(heading, records), stamp, lowest, placed)

    def matches(self, other: "Identity") -> bool:
        return (
            self.digest == other.digest
            and (self.nmis == other.nmis or "" in (self.nmis, other.nmis))
            and _alike(self.stamp, other.stamp)
            and _alike(self.reference, other.reference)
        )


def _hash(heading: str, records: Array) -> str:
    """Hash the records in any order, since a sheet may have been sorted."""
    ordered = whole(records).sort().cast(pa.large_string())
    offsets = pa.array([0, len(ordered)], pa.int64())
    text = pc.binary_join(pa.LargeListArray.from_arrays(offsets, ordered), pa.scalar("\n", ordered.type))
    digest = hashlib.sha256(f"{heading}\n".encode())
    digest.update(text[0].as_buffer())
    return digest.hexdigest()


def _alike(one: str, other: str) -> bool:
    """Return whether two long numbers agree to the last digit that both still have."""
    if one == other or not one or not other:
        return one == other
    (first, its_error), (second, error) = _with_error(one), _with_error(other)
    return abs(first - second) <= max(its_error, error)


def _with_error(text: str) -> tuple[Decimal, Decimal]:
    """Return the number, and how far from it the original may have been."""
    number = Decimal(text.replace(",", "."))
    if cut := re.fullmatch(rf"\d{{{_KEPT_DIGITS}}}(0+)", text):
        return number, Decimal(10) ** len(cut[1]) - 1
    return number, Decimal(10) ** int(number.as_tuple().exponent) / 2
