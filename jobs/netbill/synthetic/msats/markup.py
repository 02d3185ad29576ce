"""aseXML from columns, with a text for each row. Nothing that the generator writes needs escaping."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, dates
from netbill.synthetic.rows import as_text

Markup: TypeAlias = "str | Array | Ints | tuple[Markup, ...]"  # text that every row shares, a column, or several

HOUR, DAY = 3_600, 86_400  # a moment is in seconds since 1970, in market time
_RELEASE = "r46"


def tag(name: str, *content: Markup, attributes: Markup = ()) -> Markup:
    return f"<{name}", attributes, ">", content, f"</{name}>"


def tags(**contents: Markup) -> Markup:
    return tuple(tag(name, content) for name, content in contents.items())


def typed(name: str) -> str:
    return f' xsi:type="ase:{name}"'


def either(holds: Bools, this: Markup, otherwise: Markup = "") -> Array:
    return pc.if_else(pa.array(holds), rendered(this, len(holds)), rendered(otherwise, len(holds)))


def rendered(markup: Markup, rows: int) -> Array:
    pieces: list[str | Array] = []
    for shared, run in groupby(_pieces(markup), key=lambda piece: isinstance(piece, str)):
        alike = list(run)
        pieces += ["".join(map(str, alike))] if shared else alike
    if all(isinstance(piece, str) for piece in pieces):
        return pa.repeat(pa.scalar(text_of(markup)), rows)
    return pc.binary_join_element_wise(*pieces, "")


def text_of(markup: Markup) -> str:
    """Return markup that has no columns as one text."""
    return "".join(map(str, _pieces(markup)))


def date_text(days: Ints) -> Array:
    return as_text(dates(days))


def moment_text(moments: Ints) -> Markup:
    spaced = as_text(pa.array(moments, pa.timestamp("s")))
    return pc.binary_replace_slice(spaced, 10, 11, "T"), "+10:00"


def clock(moment: int) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=moment)


def stamp(moment: int) -> str:
    return f"{clock(moment).isoformat()}+10:00"


def transaction(identifier: Markup, moment: Markup, *content: Markup) -> Markup:
    return tag("Transaction", content, attributes=(' transactionID="', identifier, '" transactionDate="', moment, '"'))


def message(recipient: str, identifier: str, moment: int, transactions: bytes) -> bytes:
    header = tags(
        From="NEMMCO",
        To=recipient,
        MessageID=f"SYNTH-{identifier}",
        MessageDate=stamp(moment),
        TransactionGroup="CATS",
        Priority="Medium",
        Market="NEM",
    )
    names = f'xmlns:ase="urn:aseXML:{_RELEASE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    opening = f'<?xml version="1.0"?>\n<ase:aseXML {names}>\n{text_of(tag("Header", header))}\n<Transactions>\n'
    return b"".join((opening.encode(), transactions, b"</Transactions>\n</ase:aseXML>\n"))


def _pieces(markup: Markup) -> Iterator[str | Array]:
    if isinstance(markup, tuple):
        for part in markup:
            yield from _pieces(part)
    else:
        yield as_text(markup) if isinstance(markup, np.ndarray) else markup
