"""Sets a month's cancellations, kept lines and waivers against the lines that stand in the ledger."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Bools, Ints, bools, ints, position
from netbill.model.codes import LineKind, SiteOutcome
from netbill.model.tables.billing import LINES, MONEY
from netbill.quality.control import among
from netbill.quality.drafted import Drafted
from netbill.quality.tally import Tally

_COPIED = ("site", "retailer", "tariff", "from", "to", "charge", "charge_kind", "unit", "rate")
_NEGATED = ("quantity", *MONEY)


def live(lines: pa.Table) -> pa.Table:
    """Return those of a site-month's ledger lines that neither reverse nor have been reversed."""
    cancels = ints(lines["cancels"], null=0)
    return lines.filter((cancels == 0) & ~np.isin(ints(lines["line"]), cancels[cancels != 0]))


def tally_adjustments(drafted: Drafted, tally: Tally) -> None:
    lines, keys = drafted.lines, drafted.line_keys
    columns = (*_COPIED, *_NEGATED, "line", "cancels", "invoice")
    scope = drafted.buckets.only(drafted.keys) if drafted.month in drafted.case.corrected else drafted.scope
    standing = live(drafted.case.ledger.read(LINES, scope, drafted.month, columns)).sort_by("line")
    reverses = drafted.kind.among(LineKind.CANCEL) | (drafted.cancels != 0)
    astray = (reverses & ~drafted.kind.among(LineKind.CANCEL, LineKind.WAIVER)) | ~drafted.kind.among(*LineKind)
    left = standing.filter(
        ~np.isin(ints(standing["line"]), drafted.cancels[reverses])
        & ~among(standing["charge_kind"], "waiver")
        & drafted.scope.holds(ints(standing["site"]))
        & ~drafted.has_outcome(ints(standing["site"]), SiteOutcome.KEPT)
    )
    invented, dropped = _unmatched(lines.filter(drafted.bill & ~drafted.fresh), left)
    tally.add(
        "adjustments",
        {**drafted.place, "live_lines": standing.num_rows, "cancellations": reverses.sum()},
        cancellation_wrong=np.append(keys[reverses][~_mirrors(lines.filter(reverses), standing)], keys[astray]),
        kept_line_not_live=invented,
        live_line_left_out=dropped,
        waiver_not_a_credit=keys[drafted.waiver & ~reverses & (ints(lines["amount"]) > 0)],
    )


def _mirrors(reversals: pa.Table, standing: pa.Table) -> Bools:
    """Return whether each reversal is the only one of a standing line, and is its exact negative."""
    cancels = ints(reversals["cancels"], null=0)
    at = position(ints(standing["line"]), cancels)
    original = standing.take(pa.array(at, mask=at < 0))
    _, which, times = np.unique(cancels, return_inverse=True, return_counts=True)
    right: Bools = (times[which] == 1) & bools(pc.equal(reversals["cancels_invoice"], original["invoice"]))
    for name in _COPIED:
        blank = bools(pc.is_null(reversals[name])) & bools(pc.is_null(original[name]))
        right &= bools(pc.equal(reversals[name], original[name])) | blank
    for name in _NEGATED:
        right &= bools(pc.equal(reversals[name], pc.negate(original[name])))
    return right


def _unmatched(kept: pa.Table, standing: pa.Table) -> tuple[Ints, Ints]:
    """Return the sites that keep more of some line than stand, and those that keep fewer. Lines can be identical."""
    columns = [*_COPIED, *_NEGATED]
    signed = [
        rows.select(columns).append_column("surplus", pa.array(np.full(rows.num_rows, sign)))
        for rows, sign in ((kept, 1), (standing, -1))
    ]
    net = pa.concat_tables(signed).group_by(columns, use_threads=False).aggregate([("surplus", "sum")])
    site, surplus = ints(net["site"]), ints(net["surplus_sum"])
    return site[surplus > 0], site[surplus < 0]
