"""Sets a month's service lines against the services that were loaded."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, bools, ints
from netbill.model.tables.standing import SERVICES
from netbill.quality.drafted import Drafted

_SAME = ("site", "from", "charge", "quantity")


def services_misaddressed(drafted: Drafted, sites_retailer: Bools) -> Bools:
    """Service lines that no loaded service gives to their retailer. `sites_retailer` marks lines sent to the site's."""
    wrong = drafted.bill & drafted.charge_kind.among("service")
    if not wrong.any():
        return wrong
    lines = drafted.lines.select([*_SAME, "retailer"]).filter(wrong)
    lines = lines.append_column("row", pa.array(np.flatnonzero(wrong)))
    loaded = drafted.case.inputs.read(
        SERVICES, drafted.scope, columns=("site", "date", "service", "quantity", "retailer")
    )
    pairs = lines.join(loaded.rename_columns([*_SAME, "asked_by"]), list(_SAME), join_type="inner")
    row, named = ints(pairs["row"]), bools(pairs["asked_by"].is_valid())
    wrong[row[np.where(named, bools(pc.equal(pairs["retailer"], pairs["asked_by"])), sites_retailer[row])]] = False
    return wrong
