"""Tells the kinds of standing data apart by their headers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from netbill.ingest.msats.csv_tables import is_laid_out_as_table
from netbill.ingest.standing import readers
from netbill.ingest.standing.assignments import read_assignments
from netbill.ingest.standing.clashes import clashes
from netbill.ingest.standing.events import Event, read_events
from netbill.ingest.standing.history import read_history
from netbill.ingest.standing.loss_factors import read_loss_factors
from netbill.ingest.standing.site_values import site_forms
from netbill.ingest.standing.sites import read_sites, retailers_only
from netbill.ingest.standing.stored import ASSIGNED_DAYS, SITE_DAYS
from netbill.ingest.tabular import Sheet, columns, read_sheets
from netbill.model.errors import Fault, InputError
from netbill.model.text import Document
from netbill.tariffs.model import Book

VOCABULARY = {
    "nmi": ("NMI ID", "NMI number", "National Metering Identifier", "Connection point ID"),
    "checksum": ("NMIChecksum", "Check digit"),
    "from": ("FromDate", "Date from", "Start", "Start date", "Effective from", "Effective date", "Valid from"),
    "to": ("ToDate", "Date to", "End", "End date", "Effective to", "Valid to"),
    "provider": ("MDP",),
    "dlf_code": ("DistributionLossFactorCode", "Loss factor code"),
    "embedded_child": ("ChildEmbeddedNetworkIdentifier", "EmbNetChild"),
    "code": (),
    "retailer": ("FRMP", "FRMP ID", "Retailer ID", "Retailer code", "Participant ID"),
    "status": ("NMIStatus", "NMIStatusCode", "Status code", "Site status"),
    "role": ("RoleID",),
    "authorised_kva": ("Authorized kVA",),
    "dlf": ("Loss factor", "Distribution loss factor"),
    "suffix": ("NMISuffix", "Channel", "Datastream suffix"),
    "tariff": ("NetworkTariffCode", "Network tariff", "Tariff code", "NTC"),
    "time_of_day": (),
    "register_status": (),
    "row_status": ("MaintActFlg", "RowStatus"),
    "name": ("Retailer name", "Legal name", "Participant name"),
    "abn": (),
    "month": (),
    "kva": ("Max kVA", "Maximum kVA", "Demand kVA"),
    "kw": ("Max kW", "Maximum kW", "Demand kW"),
    "charge": ("Charge name",),
    "event": ("Event type",),
    "start": ("Start time", "From"),
    "end": ("End time", "To"),
    "withdrawn": ("Cancelled",),
    "date": ("Service date",),
    "service": ("Service code",),
    "quantity": ("Qty",),
    "service_order": ("ServiceOrderID", "Service order number", "Service order no", "Retailer service order"),
}


@dataclass(frozen=True)
class _Kind:
    name: str
    required: tuple[str, ...]
    mark: str  # what says that a header was meant as this kind
    read: Callable[[Sheet, Book], pa.Table | list[Event]]


_EVENTS = _Kind("events", ("nmi", "event", "start", "end"), "event", read_events)
_RETAILERS = _Kind("retailers", ("retailer", "name", "abn"), "abn", readers.read_retailers)
_LOSS_FACTORS = _Kind("loss factors", ("code", "from", "to", "dlf"), "code", read_loss_factors)
_SITES = _Kind("sites", ("nmi", "from", "to", "retailer"), "retailer", read_sites)
_KINDS = (
    _EVENTS,
    _Kind("services", ("nmi", "date", "service", "quantity"), "service", readers.read_services),
    _Kind("demand history", ("nmi", "month", "kva"), "kva", read_history),
    _Kind("demand history", ("nmi", "month", "kw"), "kw", read_history),
    _SITES,
    _Kind("assignments", ("nmi", "suffix", "from", "to", "tariff"), "tariff", read_assignments),
    _RETAILERS,
)
_DATED = {"sites": SITE_DAYS, "assignments": ASSIGNED_DAYS}
# Beside one of these, a `status` is not the site's.
_NOT_OF_A_SITE = ("suffix", "tariff", "role", "SerialNumber", "MeterSerial", "RegisterID", "kWh", "usage", "quantity")
_SHEETS_CLASH = "disagrees with {}; correct one row, or delete the sheet that is out of date"
_SAVE_AS_CSV = "this is one of MSATS's tables, which are read in full only as CSV; save the sheet as CSV and load that"
_UNKNOWN = (
    "not meter data, a remittance or standing data. Meter data must be NEM12 or NEM13, which a portal may call its "
    "detailed format, in CSV rather than a workbook. Standing data has one of these headers: "
) + "; ".join(",".join(kind.required) for kind in (*_KINDS, _LOSS_FACTORS))


@dataclass
class Reading:
    """What a document holds. It is not to be used if it has faults."""

    name: str
    tables: list[tuple[str, Any]] = field(default_factory=list)  # each sheet's kind, and its table or list of events
    kinds: list[str] = field(default_factory=list)
    rows: int = 0
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)


def read_standing(document: Document, book: Book) -> Reading:
    """Read every sheet of a document. Faults are returned in the reading, not raised."""
    reading = Reading(document.name)
    try:
        sheets = read_sheets(document.name, document.data, dict.fromkeys(site_forms(book), ()) | VOCABULARY)
    except InputError as error:
        reading.faults += error.faults
        return reading
    for sheet in sheets:
        if not sheet.header and any(other.header for other in sheets):
            reading.warnings.append(sheet.at_header("this sheet has no header of standing data, and was left out"))
            continue
        advice = [sheet.at_header(_SAVE_AS_CSV)] if is_laid_out_as_table(sheet, site_forms(book)) else []
        try:
            _read_sheet(sheet, book, reading)
            reading.warnings += advice
        except InputError as error:
            reading.faults += advice or error.faults
    for kind in () if reading.faults else reading.kinds:
        tables = [rows for name, rows in reading.tables if name == kind]
        reading.faults += clashes(kind, tables, site_forms(book), _SHEETS_CLASH).values()
    return reading


def _read_sheet(sheet: Sheet, book: Book, reading: Reading) -> None:
    kinds = _kinds_of(sheet, book)
    reading.kinds += [kind.name for kind in kinds if kind.name not in reading.kinds]
    if not len(sheet):
        sheet.warnings.add(sheet.at_header("there are no rows under the header"))
    superseded = None
    if sheet.has("row_status"):  # MSATS keeps superseded versions of a row
        active = columns.words(sheet, "row_status", readers.ROW_STATES).where(lambda state: state == "A")
        sheet, superseded = sheet.only(active), sheet.only(~active)
    for kind in kinds:
        rows = kind.read(sheet, book)
        if superseded and kind.name in _DATED and isinstance(rows, pa.Table):
            own = retailers_only(superseded) if kind is _SITES else superseded
            rows = readers.with_ended(rows, own, _DATED[kind.name])
        reading.tables.append((kind.name, rows))
    reading.rows += len(sheet)
    reading.warnings += sheet.warnings.listed()
    sheet.check()


def _kinds_of(sheet: Sheet, book: Book) -> list[_Kind]:
    if sheet.has("amount") and any(map(sheet.has, ("charge", "invoice", "gst"))):
        raise InputError(sheet.at_header("this is a list of charges, not standing data"))
    if sheet.has("tariff") and (sheet.has("requested") or sheet.has("correction")):
        raise InputError(sheet.at_header("these are requests to change tariff; give them to `netbill reassign --file`"))
    possible = [kind for kind in _KINDS if (kind is _RETAILERS) != sheet.has("nmi")]
    complete = list({kind.name: kind for kind in possible if sheet.has(*kind.required)}.values())
    if _EVENTS in complete:  # its `start` and `end` could pass for a period
        return [_EVENTS]
    if complete:
        if sheet.has("tariff", "from", "to") and not sheet.has("suffix"):
            sheet.warnings.add(sheet.at_header("tariffs were not read: there is no `suffix` column"))
        return complete
    if not sheet.has("nmi") and sheet.has("from", "to", "dlf") and (sheet.has("code") or sheet.has("dlf_code")):
        return [_LOSS_FACTORS]
    facts = [name for name in ("status", "provider", *site_forms(book)) if sheet.has(name)]
    if sheet.has("nmi") and facts and not any(map(sheet.has, _NOT_OF_A_SITE)) and not sheet.has("retailer"):
        sheet.require("nmi", "from", "to", facts[0])
        return [_SITES]
    marked = [kind for kind in _KINDS if sheet.has(kind.mark)]
    # Any `from` and `to` pass for an event's `start` and `end`, so events must be marked as such.
    nearest = max(marked or _KINDS[1:], key=lambda kind: sum(map(sheet.has, kind.required)) / len(kind.required))
    # An NMI and dates alone say nothing: a portal's table of usage has them too.
    lacks = sum(not sheet.has(name) for name in nearest.required)
    if sum(map(sheet.has, nearest.required)) >= 2 and (marked or lacks == 1):
        sheet.require(*nearest.required)
    raise InputError(sheet.at_header(_UNKNOWN))
