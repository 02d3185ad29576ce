"""Adds up both sides' lines by site and charge, and describes the sums that differ."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.comparison.matching import ChargeMatches, MatchedBy, only_value
from netbill.comparison.texts import joined, name_keys
from netbill.model.arrays import Array, Bools, Ints, encode, first_true, groups, ints, max_by, sum_by, texts
from netbill.model.money import QUANTITY_PLACES, RATE_PLACES, mul_div

_POOLED = -1
_NONE = np.iinfo(np.int64).min


class Difference(StrEnum):
    """Values of `finding`."""

    AMOUNT = "differs"
    THEIR_CHARGE = "charge only theirs"
    OUR_CHARGE = "charge only ours"
    THEIR_SITE = "site only theirs"
    OUR_SITE = "site only ours"


@dataclass(frozen=True)
class _Side:
    lines: pa.Table
    row: Ints  # the sum that each line is in
    rows: int

    def sums(self, values: Ints) -> Ints:
        return sum_by(self.row, values, self.rows)

    @property
    def present(self) -> Bools:
        return np.bincount(self.row, minlength=self.rows) > 0

    def among(self, chosen: Bools) -> "_Side":
        within = chosen[self.row]
        return _Side(self.lines.filter(within), (np.cumsum(chosen) - 1)[self.row[within]], int(chosen.sum()))

    def listed(self, name: str) -> Array:
        return joined(self.row, self.lines[name], self.rows, " + ")

    def quantity(self, values: Ints, hidden: Bools) -> Array:
        lacking = self.sums(values == _NONE) > 0
        return pa.array(self.sums(np.where(values == _NONE, 0, values)), mask=hidden | lacking | ~self.present)

    def rate(self, hidden: Bools) -> Array:
        rate = only_value(self.row, ints(self.lines["rate"], null=_NONE // 2), self.rows, _NONE // 2)
        return pa.array(rate, mask=hidden | (rate == _NONE // 2))


class ChargeSums:
    """Each side's cents for every charge of every `bill`. What cannot be matched is pooled into one sum a bill."""

    def __init__(self, theirs: pa.Table, ours: pa.Table, matches: ChargeMatches, tolerance: int) -> None:
        bill = np.concatenate([ints(theirs["bill"]), ints(ours["bill"])])
        slot = np.concatenate(_slots(theirs, ours, matches, tolerance))
        row, rows = groups(bill, slot)
        self._theirs = _Side(theirs.append_column("by", pa.array(matches.by)), row[: theirs.num_rows], rows)
        self._ours = _Side(ours, row[theirs.num_rows :], rows)
        self._bill = max_by(row, bill, rows)
        self.site = max_by(row, np.concatenate([ints(theirs["site"]), ints(ours["site"])]), rows)
        self.pooled = max_by(row, slot, rows, _POOLED) == _POOLED
        self.theirs, self.ours = (side.sums(ints(side.lines["amount"])) for side in (self._theirs, self._ours))
        self.differs = np.abs(self.ours - self.theirs) > tolerance

    def differences(self) -> pa.Table:
        """Return a row for each sum that differs, in cents and scaled integers."""
        differs = self.differs
        theirs, ours, pooled = self._theirs.among(differs), self._ours.among(differs), self.pooled[differs]
        they_bill, we_bill = (np.isin(self._bill[differs], ints(s.lines["bill"])) for s in (self._theirs, self._ours))
        findings: dict[str, Bools] = {
            Difference.THEIR_SITE: ~we_bill,
            Difference.OUR_SITE: ~they_bill,
            Difference.THEIR_CHARGE: ~ours.present,
            Difference.OUR_CHARGE: ~theirs.present,
        }
        rule = np.where(pooled, MatchedBy.SITE, max_by(theirs.row, ints(theirs.lines["by"]), theirs.rows))
        rules = [each.name.lower() for each in MatchedBy]
        their_unit, our_unit = theirs.listed("unit"), ours.listed("unit")
        return pa.table(
            {
                "site": self.site[differs],
                "retailer": pc.if_else(ours.present, ours.listed("retailer"), theirs.listed("retailer")),
                "finding": first_true(findings, Difference.AMOUNT),
                "charge": ours.listed("charge"),
                "their_charge": theirs.listed("charge"),
                "theirs": self.theirs[differs],
                "ours": self.ours[differs],
                "difference": (self.ours - self.theirs)[differs],
                "their_quantity": theirs.quantity(ints(theirs.lines["quantity"], null=_NONE), pooled),
                "our_quantity": ours.quantity(_our_quantities(theirs, ours), pooled),
                "unit": pc.if_else(pooled, "", pc.if_else(ours.present, our_unit, their_unit)),
                "their_rate": theirs.rate(pooled),
                "our_rate": ours.rate(pooled),
                "matched_by": texts([*rules, ""], np.where(theirs.present & ours.present, rule, len(rules))),
            }
        )


def _slots(theirs: pa.Table, ours: pa.Table, matches: ChargeMatches, tolerance: int) -> tuple[Ints, Ints]:
    """Return which of its bill's sums each of their lines, and of ours, goes into."""
    their_bill, our_bill = ints(theirs["bill"]), ints(ours["bill"])
    their_cents, our_cents = ints(theirs["amount"]), ints(ours["amount"])
    bills = int(max(their_bill.max(initial=0), our_bill.max(initial=0))) + 1
    width = int(max(matches.theirs.max(initial=0), matches.ours.max(initial=0))) + 1
    unmatched = matches.theirs < 0
    unclaimed = ~np.isin(our_bill * width + matches.ours, (their_bill * width + matches.theirs)[~unmatched])

    def has(bill: Ints) -> Bools:
        return np.bincount(bill, minlength=bills) > 0

    def agree(their_part: Ints, our_part: Ints) -> Bools:
        gap: Ints = np.abs(sum_by(their_bill, their_part, bills) - sum_by(our_bill, our_part, bills))
        return gap <= tolerance

    in_doubt = has(their_bill[unmatched])
    rest_agrees = in_doubt & agree(their_cents * unmatched, our_cents * unclaimed)
    # A line with an unknown name may be a part of a charge that did match, as when DUOS and TUOS are billed apart.
    as_whole = in_doubt & ~rest_agrees & agree(their_cents, our_cents)
    as_whole |= ~has(their_bill) | ~has(our_bill)
    unknown = unmatched & ~matches.recognised
    pools = rest_agrees | (has(their_bill[unknown]) & has(our_bill[unclaimed]))
    their_pool = as_whole[their_bill] | (unknown & pools[their_bill]) | (unmatched & rest_agrees[their_bill])
    own_slot = np.where(unmatched, width + encode(name_keys(theirs["charge"]))[0], matches.theirs)
    our_pool = as_whole[our_bill] | (unclaimed & pools[our_bill])
    return np.where(their_pool, _POOLED, own_slot), np.where(our_pool, _POOLED, matches.ours)


def _our_quantities(theirs: _Side, ours: _Side) -> Ints:
    """Return our lines' quantities. Where theirs has the days folded in, as on a statement, so does ours."""
    quantity, rate, amount = (ints(theirs.lines[name], null=0) for name in ("quantity", "rate", "amount"))
    product = quantity / 10**QUANTITY_PLACES * (rate / 10 ** (RATE_PLACES - 2))  # only decides what is shown
    folded = theirs.sums((amount != 0) & np.isclose(product, amount, rtol=0.1, atol=1)) > 0
    own, times, over = ints(ours.lines["quantity"]), ints(ours.lines["times"], null=1), ints(ours.lines["over"], null=1)
    return np.where(folded[ours.row], mul_div(own, times, over=over), own)
