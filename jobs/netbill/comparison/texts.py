"""Columns of text as keys for matching, and as lists for people."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Ints, Values, ints, whole


def name_keys(names: Values) -> Array:
    """Return names in the form for matching: `Off-peak` and `OFF_PEAK` are one name."""
    encoded = whole(names).fill_null("").dictionary_encode()
    return pc.replace_substring_regex(pc.utf8_lower(encoded.dictionary), r"[^\pL\pN]", "").take(encoded.indices)


def places_in(texts: Values, known: list[str]) -> Ints:
    """Return where each text is in the list, or -1."""
    return ints(pc.index_in(whole(texts), pa.array(known, pa.string())), null=-1)


def joined(group: Ints, texts: Values, groups: int, separator: str) -> Array:
    """Return each group's distinct texts as one, in alphabetical order. Empty texts and group -1 are left out."""
    rows = pa.table({"group": group, "text": texts}).filter((pc.field("group") >= 0) & (pc.field("text") != ""))
    rows = rows.group_by(["group", "text"], use_threads=False).aggregate([])
    rows = rows.sort_by([("group", "ascending"), ("text", "ascending")])
    offsets = pa.array(np.searchsorted(ints(rows["group"]), np.arange(groups + 1)), pa.int32())
    return pc.binary_join(pa.ListArray.from_arrays(offsets, whole(rows["text"])), separator)
