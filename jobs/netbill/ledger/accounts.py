"""Which lines are not network revenue: interest on debts, and guaranteed service level payments to customers."""

from collections import defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import bools
from netbill.model.facts import Step
from netbill.model.money import OWN_ACCOUNTS
from netbill.storage.commits import Commit
from netbill.storage.store import Snapshot

KEPT_APART = "own_accounts"  # a fact of `close`. A month closed without it counted these lines as revenue


def accounts_of(snapshot: Snapshot, line_totals: pa.Table, closing: Commit | None = None) -> pa.Array:
    """For each row, one of OWN_ACCOUNTS, or null when it posts to the revenue accounts of its parts.

    What a closed month counted as revenue stays there, and is reversed there. With `closing`, every month is as that
    closing saw it.
    """
    accounts: list[str | None] = [None] * line_totals.num_rows
    if closing is None or KEPT_APART in closing.facts:
        as_revenue = {commit.facts["month"] for commit in snapshot.steps(Step.CLOSE) if KEPT_APART not in commit.facts}
        places = np.flatnonzero(bools(pc.is_in(line_totals["charge_kind"], pa.array(OWN_ACCOUNTS))))
        billed_in: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for place, row in zip(places, line_totals.take(places).to_pylist(), strict=True):  # in the order of issue
            earlier = billed_in[row["month"], row["retailer"], row["charge_kind"]]
            if row["kind"] != "cancel":
                earlier.add(row["posted"])
            if row["posted"] not in as_revenue and not (earlier and earlier <= as_revenue):
                accounts[place] = row["charge_kind"]
    return pa.array(accounts, pa.string())
