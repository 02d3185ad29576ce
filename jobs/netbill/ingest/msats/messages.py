"""Reads MSATS's aseXML, of any release: notifications, and C1, C4 and Snapshot reports."""

from contextlib import suppress
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from netbill.ingest.containers import FileMember
from netbill.ingest.limits import UnreadableError
from netbill.ingest.msats.batch import Origin, RecordBatch
from netbill.ingest.msats.csv_tables import is_table, read_table
from netbill.ingest.msats.layouts import LAYOUTS, PROVIDER, RETAILER, ROLE
from netbill.ingest.msats.notifications import patches
from netbill.ingest.msats.stream import MessagePiece, MessageStream, row_type, text_of
from netbill.ingest.tabular.dates import parse_moment
from netbill.ingest.tabular.sheet import shown
from netbill.model.errors import Fault

_LAYOUTS = {layout.row_type: layout for layout in LAYOUTS}
_REPORTS = ("ReportResponse", "ReplicationNotification")
_DISCOVERY = ("NMIDiscoveryResponse", "NMIStandingDataResponse")
_ROLES = (RETAILER, PROVIDER, "")  # a row with no role has a fault to report


def read_message(member: FileMember, batch: RecordBatch) -> None:
    """Add a message's records to the batch. Raises UnreadableError if none of it can be trusted."""
    _Message(member, batch).read()


def milliseconds(moment: datetime) -> int:
    return (moment - datetime(1970, 1, 1)) // timedelta(milliseconds=1)


class _Message:
    def __init__(self, member: FileMember, batch: RecordBatch) -> None:
        self._name, self._batch, self._stream = member.name, batch, MessageStream(member)
        self._outcome = batch.outcomes[member.name]
        self._transaction: Element | None = None  # the next four are about this one
        self._date, self._origin = "", Origin(member.name, 0)
        self._as_at_past, self._rows = False, 0

    def read(self) -> None:
        for piece in self._stream:
            if piece.transaction is not self._transaction:
                self._begin(piece)
            if piece.element is piece.transaction:
                self._end(piece)
            else:
                self._add_row(piece.element, piece.line)
        if self._transaction is None and self._stream.root.find("Acknowledgements") is None:
            raise UnreadableError("the message has no `Transaction`", 1)

    def _begin(self, piece: MessagePiece) -> None:
        header = self._stream.root.find("Header")
        if (market := text_of(header, "Market")).upper() not in ("", "NEM"):
            raise UnreadableError(f"the message is for the market {shown(market)}, and not for the NEM", piece.line)
        self._transaction, self._rows = piece.transaction, 0
        self._date = piece.transaction.get("transactionDate", "").strip() or text_of(header, "MessageDate")
        try:
            sent = parse_moment(self._date)
        except ValueError as error:
            raise UnreadableError(f"`transactionDate` {shown(self._date)} {error}", piece.line) from None
        self._origin, self._as_at_past = Origin(self._name, milliseconds(sent)), False
        with suppress(ValueError):
            as_at = parse_moment(text_of(piece.transaction, "ReportResponse/ReportParameters/AsAtDate")[:10])
            self._as_at_past = as_at.date() < sent.date()

    def _add_row(self, row: Element, line: int) -> None:
        self._rows += 1
        layout = _LAYOUTS.get(row_type(row))
        if layout is ROLE and (row.findtext("Role") or "").strip().upper() not in _ROLES:
            return
        if layout and self._as_at_past and text_of(row, "RowStatus").upper() == "I":
            cause = "the report is as at a past date, so its superseded rows were left out; ask for one as at today"
            self._warn(None, cause)
        elif layout:
            self._batch.add_row(layout, tuple(map(row.findtext, layout.elements)), self._origin, line)
            self._outcome.rows += 1
        elif not row_type(row):
            raise UnreadableError("a `Row` has no `xsi:type`, so its table is not known", line)

    def _end(self, piece: MessagePiece) -> None:
        for content in piece.element:
            if content.tag == "CATSNotification":
                found = patches(content, self._date)
                self._outcome.rows += bool(found)
                for patch in found:
                    self._batch.add_patch(patch, self._origin, piece.line)
            elif content.tag in _REPORTS:
                self._end_report(content, piece.line)
            elif content.tag in _DISCOVERY:
                self._warn(piece.line, "NMI discovery gives no dates, so it was left out; ask for a C4 report")

    def _end_report(self, report: Element, line: int) -> None:
        for event in report.iterfind("Event"):
            if (code := text_of(event, "Code")) not in ("", "0"):
                said = shown(f"{code}: {text_of(event, 'Explanation')}")
                self._warn(line, f"MSATS ends the report with event {said}; it may be incomplete")
        payloads = [one.text for one in report.iter() if one.tag.startswith("CSV") and one.text and one.text.strip()]
        for payload in (text.strip().encode() for text in payloads):
            if not is_table(payload):
                raise UnreadableError("the report's CSV is not one of MSATS's tables; ask for a C1 or C4 report", line)
            read_table(FileMember.of(self._name, payload, line), self._batch, self._origin)
        if not self._rows and not payloads:
            name = text_of(report, "ReportParameters/ReportName") or text_of(report, "ReplicationParameters/TableName")
            self._warn(line, f"the report {shown(name)} has no rows of standing data")

    def _warn(self, line: int | None, cause: str) -> None:
        self._outcome.warnings.add(Fault(self._name, line, cause))
