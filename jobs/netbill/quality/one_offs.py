"""Sets a month's lines that have no tariff against the services that were loaded and the sundries entered."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Ints, dated_key, ints, pick, position
from netbill.model.codes import SiteOutcome
from netbill.model.money import PARTS, QUANTITY
from netbill.model.tables.base import with_columns
from netbill.model.tables.billing import CHARGE_LINES
from netbill.model.tables.standing import SERVICES, SUNDRIES
from netbill.quality.control import among
from netbill.quality.drafted import Drafted
from netbill.quality.history import unmatched
from netbill.quality.spans import Spans

_SERVICE = ("site", "from", "to", "retailer", "charge", "quantity", "reference")
_SUNDRY = (*_SERVICE, "charge_kind", "note", "taxable", *PARTS)


def one_offs_wrong(drafted: Drafted) -> Ints:
    """Return the sites whose services and sundries are not each billed once, as given, to whoever pays for them."""
    inputs, is_service = drafted.case.inputs, drafted.charge_kind.among("service")
    services, control = _due(drafted, inputs.read(SERVICES, drafted.scope)), drafted.control
    starts = pick(control.takeover.starts, position(control.keys, ints(services["site"])), drafted.case.billing_starts)
    services = services.filter((ints(services["quantity"]) != 0) & (ints(services["date"]) >= starts))
    services = with_columns(services, {"charge": services["service"], "reference": services["service_order"]})
    sundries = _due(drafted, inputs.read(SUNDRIES, drafted.scope))
    sundries = with_columns(
        sundries,
        {"charge": sundries["sundry"], "charge_kind": sundries["sundry"], "note": sundries["reason"]}
        | {"quantity": np.full(sundries.num_rows, QUANTITY)}
        | {part: ints(sundries["amount"]) * among(sundries["part"], part) for part in PARTS},
    )
    one_off = drafted.bill & ~drafted.periodic
    return np.append(
        _unpaired(services, drafted.lines.filter(one_off & is_service), _SERVICE),
        _unpaired(sundries, drafted.lines.filter(one_off & ~is_service), _SUNDRY),
    )


def _due(drafted: Drafted, rows: pa.Table) -> pa.Table:
    """Return the month's rows at sites that are not held, with their days and their payers."""
    day, month, control = ints(rows["date"], null=0), drafted.month, drafted.control
    held = drafted.has_outcome(ints(rows["site"]), SiteOutcome.HELD, SiteOutcome.KEPT)
    rows = rows.filter((day >= month.first) & (day <= month.last) & ~held)
    known = np.isin(ints(rows["site"]), control.keys)
    start = dated_key(control.site(rows), ints(rows["date"]))
    on_day = Spans(start, start + known)
    listed = on_day.within(control.listed) & known
    row = np.zeros(rows.num_rows, dtype=np.int64)
    row[listed] = on_day[listed].cut_by(control.listed)[1]
    sites_own = control.sites["retailer"].take(pa.array(row, mask=~listed))
    payer = pc.coalesce(rows["retailer"], sites_own)
    return with_columns(rows, {"from": rows["date"], "to": rows["date"], "retailer": payer})


def _unpaired(wanted: pa.Table, billed: pa.Table, columns: tuple[str, ...]) -> Ints:
    schema = pa.schema([CHARGE_LINES.schema.field(name) for name in columns])
    return np.concatenate(unmatched(billed, wanted.select(columns).cast(schema), columns))
