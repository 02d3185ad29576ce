"""What became of a site's days, for the tests of cutover, children, unresolved data and manual reads."""

from collections import Counter

import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.check import check
from netbill.finance.accrual.accrue import accrue, stored_accrual
from netbill.ledger.reading import standing_holds
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.billing import ACCOUNTS
from netbill.model.tables.standing import SITES
from netbill.storage.parts import write_part


def accounts(network, nmi, month):
    """First and last day, reason or else outcome, and kWh."""
    rows = network.store.snapshot().read(ACCOUNTS, Scope.of_nmis([nmi]), month).to_pylist()
    return sorted(
        (f"{row['from']:%m-%d}", f"{row['to']:%m-%d}", row["reason"] or row["outcome"], row["energy"] / 10_000)
        for row in rows
    )


def holds(network, month):
    """Each hold's detail, by NMI and reason."""
    rows = standing_holds(network.store.snapshot(), Month.parse(month)).to_pylist()
    return {(row["nmi"], row["reason"]): row["detail"] for row in rows}


def accrued(network, month, column="amount", by="basis"):
    month, found = Month.parse(month), Counter()
    for row in stored_accrual(accrue(network.store, month), month).to_pylist():
        found[row[by]] += row[column]
    return {key: value for key, value in found.items() if value}


def forget_retailer(network, retailer):
    """Leaves this retailer's rows of the sites table with none."""
    snapshot = network.store.snapshot()
    rows = snapshot.read(SITES)
    unknown = pc.if_else(pc.equal(rows["retailer"], retailer), pa.scalar(None, pa.string()), rows["retailer"])
    parts = write_part(snapshot.folder, SITES, with_columns(rows, {"retailer": unknown}))
    network.store.commit(snapshot, "compact", parts, conflicts=lambda _: False)


def failures(network, month):
    """The checks that a new draft of the month fails."""
    return {finding.name for finding in check(network.store, network.rate(month), max_held=100).failures}
