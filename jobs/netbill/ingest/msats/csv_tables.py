"""Reads MSATS's own tables from CSV, a block at a time. An extract that joins them is a sites or assignments file."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest import limits
from netbill.ingest.containers import FileMember, encoding_of
from netbill.ingest.msats.batch import Origin, RecordBatch
from netbill.ingest.msats.layouts import DLF, METER, NMI, PROVIDER, REGISTER, RETAILER, ROLE, TableLayout
from netbill.ingest.standing.site_values import site_forms
from netbill.ingest.tabular import Sheet, columns
from netbill.ingest.tabular.delimited import last_record_end, read_delimited, utf8_lines
from netbill.ingest.tabular.sheet import HEADER_WITHIN
from netbill.model.arrays import bools
from netbill.model.errors import InputError
from netbill.model.tables.base import TIME

_BLOCK_BYTES = 32 * limits.MB
_SIGNS = {
    "serial": METER.fields["serial"],
    "register": REGISTER.fields["key"],
    "role": ROLE.fields["key"],
    "party": ROLE.fields["party"],
    "code": DLF.fields["key"],
    "factor": DLF.fields["dlf"],
    "suffix": (*REGISTER.fields["suffix"], "Channel", "Datastream suffix"),
    "tariff": REGISTER.fields["tariff"],
    "status": (*NMI.fields["status"], *METER.fields["status"]),
    "site_status": NMI.fields["status"][1:],
    "stream": ("DataStreamType", "ProfileName"),
    "bookkeeping": (*NMI.fields["state"], *NMI.fields["created"]),
    "master": tuple(name for field in ("classification", "threshold", "child") for name in NMI.fields[field]),
    "joined": ("retailer", "FRMP", "FRMP ID", "Retailer ID", "Retailer code", "provider", "MDP", "Authorized kVA"),
}
_HEADER = {name: NMI.fields[name] for name in ("nmi", "from", "to")} | _SIGNS


def is_table(head: bytes, site_values: Collection[str] = ()) -> bool:
    """Return whether a file's first bytes are those of one of MSATS's tables, with none of a user's site values."""
    return bool(_header_of(head, site_values))


def _header_of(head: bytes, site_values: Collection[str]) -> Sheet | None:
    if head.startswith(b"PK"):
        return None
    text = utf8_lines(head)
    try:
        # Only the header is wanted, so a fault in the rows under it must not count.
        top = b"\n".join(text.replace(b'"', b"").split(b"\n", HEADER_WITHIN)[:HEADER_WITHIN])
        sheet = read_delimited("", top, _HEADER)
    except InputError:
        return None
    return sheet if is_laid_out_as_table(sheet, site_values) else None


def is_laid_out_as_table(sheet: Sheet, site_values: Collection[str] = ()) -> bool:
    """Return whether a sheet's header is that of one of MSATS's tables."""
    sheet = replace(sheet, vocabulary=_HEADER)
    own = [name for name in (*site_forms(None), *site_values) if name != "dlf_code"]
    if not sheet.has("from", "to") or (sheet.has("nmi") and any(map(sheet.has, ("joined", *own)))):
        return False
    streams = sheet.has("stream") or (sheet.has("suffix", "status", "bookkeeping") and not sheet.has("register"))
    return bool(_layout_of(sheet)) or (streams and sheet.has("nmi") and not sheet.has("tariff"))


def _layout_of(sheet: Sheet) -> TableLayout | None:
    has = sheet.has
    if not has("nmi"):
        return DLF if has("code", "factor", "bookkeeping") else None
    if has("role") or has("party"):
        return ROLE if has("role", "party") and not (has("status") or has("tariff") or has("master")) else None
    if has("serial", "register", "tariff"):
        ours = not (has("bookkeeping") or has("NetworkTariffCode"))  # an assignments file with extra columns
        return None if ours or has("site_status") or has("master") else REGISTER
    if has("suffix") or has("tariff") or has("register"):
        return None
    if has("serial"):
        return METER if has("status") and not (has("site_status") or has("master")) else None
    return NMI if has("master") or has("status", "bookkeeping") else None


def read_table(member: FileMember, batch: RecordBatch, origin: Origin) -> None:
    """Add a table's rows to the batch. A fault in any of them sets the file aside."""
    header, outcome = _header_of(member.head, ()), batch.outcomes[member.name]
    outcome.all_or_nothing = True
    if not header or not (layout := _layout_of(header)):
        return  # data streams, which name no channel that is billed
    vocabulary = {**layout.fields, "checksum": ("NMIChecksum",)}
    for text, skipped in _blocks(member, header.header_line):
        try:
            sheet = read_delimited(member.name, text, vocabulary, skipped)
        except InputError as error:
            outcome.faults.worded |= dict.fromkeys(error.faults)
            return
        if layout is ROLE:
            sheet = sheet.only(sheet.cells("key").matches(f"(?i)^({RETAILER}|retailer|{PROVIDER}|)$"))
        batch.add_table(layout, _raw(sheet, layout, origin), from_csv=True)
        outcome.rows += len(sheet)
        outcome.faults.extend(sheet.faults)
        outcome.warnings.extend(sheet.warnings)


def _raw(sheet: Sheet, layout: TableLayout, origin: Origin) -> pa.Table:
    given = {name: sheet.cells(name).column() for name in layout.fields if sheet.has(name)}
    for name in ("from", "to"):
        columns.warn_of_day_order(sheet, name)
    if layout is ROLE:
        pays = sheet.cells("key").matches("(?i)^retailer$")
        given["key"] = pc.if_else(pays, RETAILER, given["key"])
    if layout is REGISTER and "suffix" in given:  # an extract may leave these out where the suffix says enough
        for name in REGISTER.keys:
            given[name] = pc.if_else(pc.equal(given[name], ""), given["suffix"], given[name])
    if layout is not DLF:
        given["nmi"] = columns.nmis(sheet)
    given |= {"source": pa.repeat(sheet.name, len(sheet)), "source_line": pa.array(sheet.lines)}
    rows = pa.table(given | {"sent": pa.array(np.full(len(sheet), origin.sent), TIME)})
    return rows if layout is DLF else rows.filter(bools(given["nmi"].is_valid()))


def _blocks(member: FileMember, header_line: int) -> Iterator[tuple[bytes, int]]:
    """Yield runs of whole rows, each under the header, with how many of the file's lines it leaves out."""
    skipped = member.line - 1
    if encoding_of(member.head) or b"\n" not in member.head:
        yield member.read_all(limits.DOCUMENT_BYTES), skipped
        return
    header = b"".join(line + b"\n" for line in member.head.split(b"\n")[:header_line])
    member.read(len(header))
    rest = b""
    while block := member.read(_BLOCK_BYTES):
        rest += block
        if len(rest) > _BLOCK_BYTES // 2 and (end := last_record_end(rest)):
            yield header + rest[:end], skipped
            skipped += rest.count(b"\n", 0, end)
            rest = rest[end:]
        elif len(rest) > 2 * _BLOCK_BYTES:
            break  # one endless line, which the reader refuses
    yield header + rest, skipped
