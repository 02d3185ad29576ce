"""Reads a statement of charges in either of the market's layouts, a piece at a time, and checks its trailer."""

import io
import re
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

from netbill.comparison.their_lines import THEIR_LINES, VOCABULARY, LineRole, read_lines
from netbill.ingest.containers import FileMember, parse_xml, xml_parser
from netbill.ingest.limits import XML_BYTES
from netbill.ingest.tabular import Sheet
from netbill.ingest.tabular.delimited import utf8_lines
from netbill.ingest.tabular.sheet import Cells, Findings
from netbill.model.arrays import Ints, ints
from netbill.model.errors import Fault, InputError
from netbill.model.money import dollars
from netbill.model.tables.base import columns_of
from netbill.receivables.replies import fields
from netbill.receivables.replies.fields import Records

_HEADER, _TRAILER, _SUMMARIES = 10, 11, (20, 21)
_OPENING = re.compile(rb'(?:\s*"?sep=."?)?[\s,;]*"?0?10(?:\.0)?"? *(?P<separator>[,;\t|])')
# Where each type of record has its fields, counted from 0.
_EVENT = {"charge": 11, "description": 12, "from": 13, "to": 13}
_NSW_QLD = {
    100: {"step": 10, "from": 11, "to": 12, "charge": 13, "description": 15}
    | {"quantity": 16, "unit": 17, "rate": 18, "net": 19},
    200: _EVENT | {"quantity": 14, "unit": 15, "rate": 16, "net": 17},
    900: {"from": 13, "to": 13, "net": 14},
}
_VIC_SA = {
    100: {"from": 10, "to": 11, "charge": 12, "description": 14, "quantity": 15, "unit": 16, "rate": 17, "net": 18},
    400: _EVENT | {"net": 14},
    600: _EVENT | {"quantity": 16, "rate": 17, "net": 18},
    900: {"from": 12, "to": 12, "net": 13},
}
_INTEREST = 900
_NMI = 7


def statement_separator(head: bytes) -> str | None:
    """Return the separator of a file that opens with a 010 record, or None for any other file."""
    opening = _OPENING.match(utf8_lines(head))
    return opening["separator"].decode() if opening else None


def statements_in_xml(member: FileMember) -> list[FileMember]:
    """Return the statements that an aseXML message wraps, whatever their elements are called."""
    parser, text = xml_parser(), io.StringIO()
    found: list[tuple[int, bytes]] = []
    line = 1

    def start(*_: object) -> None:
        nonlocal text, line
        text, line = io.StringIO(), parser.CurrentLineNumber

    def end(_: str) -> None:
        data = text.getvalue().encode()
        if statement_separator(data[:1000]):
            found.append((line, data))
        start()

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda content: text.write(content)
    parse_xml(parser, member.read_all(XML_BYTES).lstrip(), final=True)
    return [FileMember.of(member.name, data, line) for line, data in found]


class StatementReader:
    def __init__(self, name: str, separator: str) -> None:
        self._name, self._separator = name, separator
        self._retailer: str | None = None
        self._layout: dict[int, dict[str, int]] = {}
        self._trailer: Records | None = None
        self._count = self._cents = self._cancelled = 0
        self.stamp = 0
        self.warnings = Findings("warnings")

    def lines(self, pieces: Iterable[tuple[int, bytes]]) -> Iterator[pa.Table]:
        """Yield THEIR_LINES rows, given each piece with its first line's number. Raises InputError if not whole."""
        last = None
        for first_line, piece in pieces:
            records = Records.of(self._name, piece, self._separator, first_line)
            records = self._body(records)
            last = int(records.lines[-1]) if len(records) else last
            yield from self._charges(records)
        if self._trailer is None:
            raise InputError(
                Fault(self._name, last, "the last record is not the 011 trailer; the file may be cut short")
            )
        self._check_trailer(self._trailer)

    def _body(self, records: Records) -> Records:
        """Return the records between the header and the trailer, noting those two."""
        if self._retailer is None:
            at = int((_types(records) == _HEADER).argmax())
            header, records = records[at : at + 1], records[at + 1 :]
            self._retailer = header.field(2)[0].as_py()
            self.stamp = int(re.sub(r"\D", "", header.field(3)[0].as_py())[:14].ljust(14, "0"))
        if self._trailer is None and len(ends := np.flatnonzero(_types(records) == _TRAILER)):
            self._trailer, body, records = records[ends[0] : ends[0] + 1], records[: ends[0]], records[ends[0] + 1 :]
        else:
            body, records = (records, records[:0]) if self._trailer is None else (records[:0], records)
        if len(records):
            raise InputError(records.fault(0, "there is more after the 011 trailer; give each statement its own file"))
        return body

    def _charges(self, records: Records) -> Iterator[pa.Table]:
        records = records[~np.isin(_types(records), _SUMMARIES)]
        if not len(records):
            return
        # After the line's number, NSW/QLD has its indicator where VIC/SA has a date.
        self._layout = self._layout or (_VIC_SA if re.search(r"\d", records[:1].field(5)[0].as_py()) else _NSW_QLD)
        types = _types(records)
        records.require(np.isin(types, list(self._layout)), 0, f"a record type: {', '.join(map(str, self._layout))}")
        for type_ in np.unique(types).tolist():
            own = records[types == type_]
            places = self._layout[type_] | {"nmi": _NMI, "kind": 5 if self._layout is _NSW_QLD else 6}
            cells = [Cells.of(own.field(place)) for place in places.values()]
            sheet = Sheet(self._name, VOCABULARY, list(places), 1, cells, own.lines, warnings=self.warnings)
            rows = read_lines(sheet, "net", None)
            amount, role = ints(rows["amount"]), ints(rows["role"])
            self._count += rows.num_rows
            self._cents += int(amount.sum())
            self._cancelled += int(amount[role == LineRole.CANCEL].sum())
            # A statement's rebills follow its cancellations, wherever they are written.
            given = {"retailer": self._retailer, "place": role} | ({"charge": "interest"} if type_ == _INTEREST else {})
            yield THEIR_LINES.build(columns_of(rows) | given)

    def _check_trailer(self, trailer: Records) -> None:
        if not self._layout:  # no charge showed which it is
            self._layout = _VIC_SA if trailer.field(8)[0].as_py() else _NSW_QLD
        counts, sums = (range(5, 9), range(1, 5)) if self._layout is _VIC_SA else ([1], [3])
        count = sum(int(ints(fields.line_numbers(trailer, place))[0]) for place in counts)
        cents = sum(int(fields.cents(trailer, place)[0]) for place in sums)
        # Whether a cancellation is written as a negative is unconfirmed, so either will do.
        if count != self._count or cents not in (self._cents, self._cents - 2 * self._cancelled):
            stated = f"the trailer has {count:,} charges for {dollars(cents)}"
            found = f"the file has {self._count:,} for {dollars(self._cents)}"
            raise InputError(trailer.fault(0, f"{stated}, but {found}; export it again"))


def _types(records: Records) -> Ints:
    return ints(fields.line_numbers(records, 0))
