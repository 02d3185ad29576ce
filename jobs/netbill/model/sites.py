"""The site key: an NMI and its hash bucket in one int64. Part of the store's format, so it never changes.

The low 53 bits are the NMI in base 37 and the next 10 are its bucket, so sorting by key sorts by bucket, then NMI.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netbill.model.arrays import Array, Bools, Ints, Values, position, whole
from netbill.model.errors import NetbillError

BUCKETS = 1024
NMI_PATTERN = r"^[A-Za-z0-9]{1,10}$"
_NMI_BITS = 53
_ALPHABET = np.frombuffer(b" 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", dtype=np.uint8)
_DIGIT = np.zeros(256, dtype=np.int64)
_DIGIT[_ALPHABET] = np.arange(37)
_PLACES = 37 ** np.arange(9, -1, -1, dtype=np.int64)


def _bytes(array: Array, width: int) -> NDArray[np.uint8]:
    fixed = array.cast(pa.binary(width))
    data = np.frombuffer(memoryview(fixed.buffers()[1] or b""), dtype=np.uint8)
    return data[fixed.offset * width : (fixed.offset + len(fixed)) * width].reshape(-1, width)


def site_keys(nmis: Values | Sequence[str]) -> Ints:
    """Return the key of each NMI. Letter case is ignored."""
    array = pa.array(nmis, pa.string()) if isinstance(nmis, Sequence) else whole(nmis)
    bad = array.filter(pc.invert(pc.match_substring_regex(array, NMI_PATTERN)))
    if len(bad):
        raise NetbillError(f"{bad[0].as_py()!r} is not an NMI: expected up to 10 letters and digits")
    number = _DIGIT[_bytes(pc.ascii_rpad(pc.ascii_upper(array), 10), 10)] @ _PLACES
    # SplitMix64's finaliser: consecutive NMIs spread evenly.
    mixed = number.astype(np.uint64)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((mixed >> np.uint64(54)).astype(np.int64) << _NMI_BITS) | number


def nmis_of(keys: Ints) -> Array:
    """Return the NMI of each key."""
    letters = _ALPHABET[(keys[:, None] & ((1 << _NMI_BITS) - 1)) // _PLACES % 37]
    fixed = pa.FixedSizeBinaryArray.from_buffers(pa.binary(10), len(keys), [None, pa.py_buffer(letters.tobytes())])
    return pc.ascii_rtrim(fixed.cast(pa.string()), " ")


def buckets_of(keys: Ints) -> Ints:
    return keys >> _NMI_BITS


def suffix_codes(suffixes: Values) -> Ints:
    """Return two-character suffixes as numbers: first character x 256 + second."""
    letters = _bytes(whole(suffixes), 2).astype(np.int64)
    return letters[:, 0] * 256 + letters[:, 1]


def suffix_texts(codes: Ints) -> Array:
    data = pa.py_buffer(codes.astype(">u2").tobytes())
    return pa.FixedSizeBinaryArray.from_buffers(pa.binary(2), len(codes), [None, data]).cast(pa.string())


def check_digits(nmis: Values) -> Ints:
    """Return AEMO's checksum of each NMI."""
    codes = _bytes(pc.ascii_lpad(whole(nmis), 10, "\0"), 10).astype(np.int64) * np.tile([1, 2], 5)
    digits: Ints = -(codes // 100 + codes // 10 % 10 + codes % 10).sum(axis=1) % 10
    return digits


def bare_nmi(text: str) -> str:
    """Return a typed NMI in capitals and without its check digit."""
    nmi = text.strip().upper()
    if len(nmi) != 11 or not nmi.isascii():
        return nmi
    if nmi[10] != str(check_digits(pa.array([nmi[:10]]))[0]):
        raise NetbillError(f"{nmi!r} is not an NMI: its eleventh character is not the check digit of the first ten")
    return nmi[:10]


@dataclass(frozen=True, eq=False)
class Scope:
    """The sites that a task works on: buckets `first` to `last`, or only the sorted keys in `sites`."""

    first: int = 0
    last: int = BUCKETS - 1
    sites: Ints | None = None

    @classmethod
    def of_sites(cls, keys: Ints) -> "Scope":
        return cls().only(keys)

    @classmethod
    def of_nmis(cls, nmis: Iterable[str]) -> "Scope":
        return cls.of_sites(site_keys(list(nmis)))

    @classmethod
    def split(cls, parts: int) -> list["Scope"]:
        """Divide the buckets into at least `parts` ranges: a power of two, so that ranges and row groups line up."""
        width = BUCKETS >> (min(max(parts, 1), BUCKETS) - 1).bit_length()
        return [cls(first, first + width - 1) for first in range(0, BUCKETS, width)]

    def only(self, keys: Ints) -> "Scope":
        return Scope(self.first, self.last, np.unique(keys[self.holds(keys)]))

    def holds(self, keys: Ints) -> Bools:
        if self.sites is not None:
            return position(self.sites, keys) >= 0
        return (buckets_of(keys) >= self.first) & (buckets_of(keys) <= self.last)

    def touches(self, lowest: int, highest: int) -> bool:
        """Return whether any key from `lowest` to `highest` could be in scope."""
        if self.sites is None:
            return lowest >> _NMI_BITS <= self.last and highest >> _NMI_BITS >= self.first
        at = int(self.sites.searchsorted(lowest))
        return at < len(self.sites) and int(self.sites[at]) <= highest

    @property
    def is_empty(self) -> bool:
        return self.sites is not None and not len(self.sites)


EVERY_SITE = Scope()
