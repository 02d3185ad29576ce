"""Takes the meter data out of an aseXML message."""

import re
from typing import Any
from xml.parsers import expat

from netbill.ingest import limits
from netbill.ingest.limits import UnreadableError

_ELEMENTS = ("CSVIntervalData", "CSVConsumptionData")
_INDENT = re.compile(rb"\n[ \t]+")  # left by whatever laid the message out for reading


def payloads(data: bytes) -> list[tuple[int, bytes]]:
    """Each block of CSV, with the line of the message on which it starts. None if this is some other XML."""
    parser = expat.ParserCreate()
    path: list[str] = []
    found: list[tuple[int, bytearray]] = []

    def start(name: str, _: Any) -> None:
        path.append(name.rpartition(":")[2])
        if len(path) > limits.XML_DEPTH:
            raise UnreadableError(
                f"XML is nested deeper than the limit of {limits.XML_DEPTH}", parser.CurrentLineNumber
            )
        if path[-1] in _ELEMENTS:
            found.append((parser.CurrentLineNumber, bytearray()))
            if len(found) > limits.MEMBERS:
                raise UnreadableError(f"holds more than the limit of {limits.MEMBERS:,} transactions")

    def text(content: str) -> None:
        if path and path[-1] in _ELEMENTS:
            found[-1][1].extend(content.encode())

    def refuse_entities(*_: Any) -> None:
        raise UnreadableError("XML with a DOCTYPE or entities is not accepted", parser.CurrentLineNumber)

    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.EndElementHandler = lambda _: path.pop()
    parser.StartDoctypeDeclHandler = refuse_entities
    skipped = data[: len(data) - len(data.lstrip())]  # nothing may come before the declaration
    try:
        parser.Parse(data[len(skipped) :], True)
    except expat.ExpatError as error:
        raise UnreadableError(
            f"the XML is damaged or cut short: {expat.ErrorString(error.code)}", error.lineno
        ) from None
    except (ValueError, LookupError) as error:
        raise UnreadableError(f"the XML's encoding cannot be read: {error}", 1) from None
    return [
        (line + skipped.count(b"\n"), _INDENT.sub(b"\n", content).lstrip(b" \t"))
        for line, content in found
        if content.strip()
    ]
