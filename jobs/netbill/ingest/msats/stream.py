"""Reads an aseXML message of any size as a stream of its rows and transactions. Nothing is validated or fetched."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder

from netbill.ingest import limits
from netbill.ingest.containers import FileMember, parse_xml, xml_parser
from netbill.ingest.limits import UnreadableError

ROW, TRANSACTION = "Row", "Transaction"
_LISTS = ("Transactions", "ReplicationBlock")  # their children are let go once they have been read
_BLOCK_BYTES = 1 << 16  # small enough that its elements die young, and stay in the processor's cache


class MessagePiece(NamedTuple):
    """A whole row or transaction. A transaction comes after its rows."""

    element: Element
    line: int
    transaction: Element


class MessageStream:
    def __init__(self, member: FileMember) -> None:
        self._member = member
        self._opened: list[tuple[Element, int]] = []
        self._builder, self._parser = TreeBuilder(), xml_parser()
        self.root = Element("")

    def __iter__(self) -> Iterator[MessagePiece]:
        """Yield each piece, which is then dropped. Raises UnreadableError if the XML is damaged or over a limit."""
        member, opened = self._member, self._opened
        self._listen()
        above = member.read(len(member.head) - len(member.head.lstrip(b" \t\r\n"))).count(b"\n")
        row: MessagePiece | None = None
        transaction: MessagePiece | None = None
        unmarked, ended = 0, False
        while not ended:
            block = member.read(_BLOCK_BYTES)
            ended = not block
            parse_xml(self._parser, block, final=ended)
            unmarked = 0 if opened else unmarked + len(block)
            for element, line in opened:  # one piece is whole when the next begins
                if row:
                    yield row
                row = None
                if element.tag == TRANSACTION:
                    if transaction:
                        yield transaction
                    transaction = MessagePiece(element, line + above, element)
                elif transaction:
                    row = MessagePiece(element, line + above, transaction.element)
            opened.clear()
            self._prune(unmarked)
        yield from filter(None, (row, transaction))

    def _listen(self) -> None:
        """Build the tree in C. Python sees only the start of each element, to note the lines of the pieces."""
        parser, begin, note = self._parser, self._builder.start, self._opened.append
        marks = frozenset((ROW, TRANSACTION))

        def start(name: str, attributes: dict[str, str]) -> None:
            element = begin(name, attributes)
            if name in marks:
                note((element, parser.CurrentLineNumber))

        def start_root(name: str, attributes: dict[str, str]) -> None:
            self.root = begin(name, attributes)
            parser.StartElementHandler = start

        parser.StartElementHandler = start_root
        parser.EndElementHandler = self._builder.end
        parser.CharacterDataHandler = self._builder.data

    def _prune(self, unmarked: int) -> None:
        """Drop the pieces that have been read, and check the limits on what is left."""
        element, line = self.root, self._parser.CurrentLineNumber
        if unmarked > limits.MSATS_PIECE_BYTES:
            most = limits.MSATS_PIECE_BYTES // limits.MB
            raise UnreadableError(f"a row or transaction is larger than the limit of {most} MB", line)
        for _ in range(limits.XML_DEPTH):
            if not len(element):
                return
            if element.tag in _LISTS:
                del element[:-1]
            elif element[-1].tag in (ROW, TRANSACTION, *_LISTS):
                element[:-1] = [child for child in element[:-1] if child.tag != element[-1].tag]
            element = element[-1]
        raise UnreadableError(f"XML is nested deeper than the limit of {limits.XML_DEPTH}", line)


def row_type(row: Element) -> str:
    """Return `xsi:type` without its value's prefix, whichever prefix the message binds."""
    value = row.get("xsi:type") or next((v for k, v in row.items() if k.endswith(":type")), "")
    return value.rpartition(":")[2].strip()


def text_of(element: Element | None, path: str) -> str:
    return "" if element is None else (element.findtext(path) or "").strip()
