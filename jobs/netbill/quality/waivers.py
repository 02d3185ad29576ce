"""Sets what a draft waives against the increase that it bills for days beyond the back-billing limit."""

from collections.abc import Sequence

import numpy as np

from netbill.model.arrays import Ints, bools, ints, sum_by
from netbill.quality.drafted import Drafted

_BY_HAND = ("adjustment", "gsl", "interest")


def waivable(drafted: Drafted) -> Ints:
    """Three rows, with a column for each site and retailer: the site's key, what is waived, and the increase."""
    lines, keys = drafted.lines, drafted.keys
    if drafted.month not in drafted.case.corrected and not drafted.waiver.any():
        return np.zeros((3, 0), dtype=np.int64)
    site, small = np.searchsorted(keys, drafted.line_keys), bools(lines["small"])
    amount, first = ints(lines["amount"]) * ~drafted.kind.among("keep"), ints(lines["from"])
    days = np.maximum(ints(lines["to"]) - first + 1, 1)
    old = np.clip(drafted.case.recoverable_from - first, 0, days)
    billed, is_small, was_small = (
        sum_by(site, which, len(keys))[site] > 0
        for which in (drafted.periodic, drafted.bill & small, small & ~drafted.waiver)
    )
    counted = np.where(billed, is_small, was_small) & bools(lines["taxable"]) & ~drafted.charge_kind.among(*_BY_HAND)
    change = amount * (counted & ~drafted.waiver)
    increase = -(-change * old // days)  # each line's share, rounded up
    # Sharing by days may show old days falling further than the whole bill does. That part need not be netted.
    unreal = np.minimum(sum_by(site, change, len(keys)), 0) - sum_by(site, change * old // days, len(keys))
    _, example, payer = np.unique(
        site * len(drafted.retailer.values) + drafted.retailer.index, return_index=True, return_inverse=True
    )
    waived, risen = (sum_by(payer, cents, len(example)) for cents in (-amount * drafted.waiver, increase))
    return np.stack([drafted.line_keys[example], waived, risen + np.maximum(unreal, 0)[site[example]]])


def overwaived(months: Sequence[Ints]) -> Ints:
    """The sites that are let off more than their increase, for one retailer and month or net over them all."""
    keys, waived, increase = np.concatenate(months, axis=1)
    sites, site = np.unique(keys, return_inverse=True)
    in_all = sum_by(site, waived, len(sites)) > np.maximum(sum_by(site, increase, len(sites)), 0)
    return np.append(keys[waived > np.maximum(increase, 0)], sites[in_all])
