"""Reads a CATS notification as patches to MSATS's tables. Only a completed change has any."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from netbill.ingest.msats.layouts import METER, NIL, NMI, PROVIDER, REGISTER, RETAILER, ROLE, TableLayout
from netbill.ingest.msats.stream import text_of
from netbill.model.text import one_line

Patch = tuple[TableLayout, dict[str, str]]  # texts by the layout's names, with `request`, `reason` and any `doubt`
_TRANSFER, _TARIFF_CHANGE, _NEW_LNSP = r"10\d\d|ROLR", r"310\d", r"61\d\d"
_LONGEST_ID = 40


def patches(notification: Element, completed: str) -> list[Patch]:
    """Return what the change says of the fields that bear on a bill. `completed` is its transaction's date."""
    request = notification.find("ChangeRequest")
    if request is None or text_of(request, "ChangeStatusCode").upper() not in ("COM", "COMPLETED"):
        return []
    change = request.find("ChangeData")
    data = request.find("ChangeData/NMIStandingData")
    number = one_line(text_of(request, "RequestID")[:_LONGEST_ID])
    reason = one_line(text_of(change, "ChangeReasonCode")[:_LONGEST_ID]).upper()
    name = f"request {number} (reason {reason})"
    parts = [] if data is None else [(layout, _checked(layout, said, name)) for layout, said in _parts(data)]
    parts += _unsaid(parts, reason, name)
    gained = (text_of(notification, "Role"), text_of(notification, "RoleStatus")) == ("LNSP", "N")
    if re.fullmatch(_NEW_LNSP, reason) and not gained:
        remedy = "if it has left your network, give it status X and an empty `unresolved` in a sites file"
        parts.append((NMI, {"doubt": f"{name} gives the NMI to another LNSP; {remedy}"}))
    first = text_of(change, "ActualChangeDate")
    frame = {"nmi": text_of(data, "NMI"), "from": first, "to": text_of(change, "ActualEndDate"), "created": completed}
    frame |= {"sequence": number, "request": number, "reason": reason}
    if not first:
        frame["from"] = text_of(change, "ProposedDate") or "0001-01-01"
        frame["doubt"] = f"{name} is completed, but gives no ActualChangeDate"
    return [(layout, said | frame) for layout, said in parts]


def _parts(data: Element) -> Iterator[Patch]:
    for master in data.iterfind("MasterData"):
        yield from _said(NMI, master, {})
    for role in data.iterfind("RoleAssignments/RoleAssignment"):
        if (name := text_of(role, "Role").upper()) in (RETAILER, PROVIDER):
            yield ROLE, {"key": name, "party": text_of(role, "Party")}
    for meter in data.iterfind("MeterRegister/Meter"):
        serial = {"serial": text_of(meter, "SerialNumber")}
        yield from _said(METER, meter, serial)
        for register in meter.iterfind("RegisterConfiguration/Register"):
            yield from _said(REGISTER, register, serial | {"key": text_of(register, "RegisterID")})


def _said(layout: TableLayout, element: Element, keys: dict[str, str]) -> Iterator[Patch]:
    found = ((name, element.find(spellings[0])) for name, spellings in layout.values.items())
    values = {name: _text(field) for name, field in found if field is not None}
    if values:
        yield layout, keys | values


def _text(field: Element) -> str:
    """Return a field's value. One that is empty is as unclear as `xsi:nil`."""
    return (field.text or "").strip() or NIL


def _checked(layout: TableLayout, said: dict[str, str], name: str) -> dict[str, str]:
    if layout is ROLE and not said["party"]:
        return said | {"doubt": f"{name} changes the {said['key']}, but names no party"}
    return said


def _unsaid(parts: list[Patch], reason: str, name: str) -> list[Patch]:
    """Return a doubt if the reason code promises what the content lacks. A reversal may name only another request."""
    if re.fullmatch(_TRANSFER, reason) and not any(one is ROLE and said["key"] == RETAILER for one, said in parts):
        return [(ROLE, {"key": RETAILER, "doubt": f"{name} changes the {RETAILER}, but names no party"})]
    if re.fullmatch(_TARIFF_CHANGE, reason) and not any(said.get("tariff", "").strip(NIL) for _, said in parts):
        return [(REGISTER, {"doubt": f"{name} changes a network tariff, but names none"})]
    return []
