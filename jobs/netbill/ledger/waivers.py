"""The back-billing limit: a small customer's net increase for old days is billed in full, then waived."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.differences import reversal
from netbill.model.arrays import Bools, Ints, bools, dates, encode, ints, max_by, min_by, position, run_starts, sum_by
from netbill.model.money import PARTS, QUANTITY, RATE, gst_on, mul_div, with_remainder
from netbill.model.periods import OPEN_END, day_date
from netbill.model.tables.billing import DRAFT_LINES

_BY_HAND = pa.array(["adjustment", "gsl", "interest"])
_PLACE = ("site", "nmi", "month", "retailer", "tariff", "from", "to", "amount", *PARTS)


def waivers(lines: Any, standing: Any, earliest: int, unfinished: Any) -> Any:
    """The waivers to add and to reverse, given a draft's corrections and the waivers that stand in their months.

    Days before `earliest` are out of reach. A site's changes are netted over all its retailers and months, so moving
    a charge from one to another waives nothing, and a later credit first undoes what was waived.
    `unfinished` is the issued lines of corrections that this draft completes: what they refunded is netted too,
    and what they waived is judged again.
    """
    changed, protected = _changes(lines)
    lapsed = _lapsed(standing, lines.filter(changed), protected[changed], earliest)
    changes = _old_shares(lines.filter(changed & protected), earliest)
    reassessed = _reassessed(changes, standing.filter(~lapsed), unfinished, earliest)
    return pa.concat_tables([reversal(standing.filter(lapsed), "waiver"), reassessed])


def _reassessed(changes: Any, standing: Any, unfinished: Any, earliest: int) -> Any:
    if not changes.num_rows:
        return DRAFT_LINES.empty()
    rows = pa.concat_tables([changes, standing.select(_PLACE)])
    cell, count = _cells(rows), changes.num_rows
    issued, once = np.unique(ints(unfinished["line"]), return_index=True)
    refunds = _old_shares(unfinished.take(once[_limitable(unfinished)[once]]), earliest)
    reopened = np.isin(ints(standing["line"]), issued) & np.isin(ints(standing["site"]), ints(changes["site"]))
    touched = np.isin(cell, np.append(cell[:count], cell[count:][reopened]))
    rows, standing, cell = rows.filter(touched), standing.filter(touched[count:]), cell[touched]
    _, first_row, cell = np.unique(cell, return_index=True, return_inverse=True)
    sign = np.where(np.arange(len(cell)) < count, 1, -1)  # a waiver is stored as a credit
    beyond = np.stack([sum_by(cell, sign * ints(rows[part]), len(first_row)) for part in PARTS], axis=1)
    waived = _shared(ints(rows["site"])[first_row], beyond.sum(axis=1), refunds)
    parts = mul_div(beyond.ravel(), np.repeat(waived, len(PARTS)), over=np.repeat(_at_least_1(beyond), len(PARTS)))
    parts = -with_remainder(parts.reshape(beyond.shape), waived, beyond)
    before = sum_by(cell[count:], ints(standing["amount"]), len(first_row))
    differs: Bools = -waived != before
    added = np.flatnonzero(differs & (waived > 0))
    first = min_by(cell, ints(rows["from"]), len(first_row), OPEN_END)[added]
    last = max_by(cell, ints(rows["to"]), len(first_row))[added]
    new = _waiver_lines(rows.take(first_row[added]), first, last, parts[added], earliest)
    return pa.concat_tables([reversal(standing.filter(differs[cell[count:]]), "waiver"), new])


def _at_least_1(parts: Ints) -> Ints:
    totals: Ints = np.maximum(parts.sum(axis=1), 1)
    return totals


def _changes(lines: Any) -> tuple[Bools, Bools]:
    """Which lines change a charge that can be limited, and which are a small customer's."""
    cancel, keep = (bools(pc.equal(lines["kind"], kind)) for kind in ("cancel", "keep"))
    site_month, small = _cells(lines, ("month",)), bools(lines["small"])
    # The customer's class as it is now decides. Only when no tariff is billed any more does the old one.
    billed = np.isin(site_month, site_month[~cancel & bools(pc.not_equal(lines["tariff"], ""))])
    return _limitable(lines) & ~keep, np.isin(site_month, site_month[small & ~(cancel & billed)])


def _limitable(lines: Any) -> Bools:
    return bools(lines["taxable"]) & ~bools(pc.is_in(lines["charge_kind"], _BY_HAND))


def _lapsed(standing: Any, changes: Any, protected: Bools, earliest: int) -> Bools:
    """The waivers of corrected bills that the limit no longer covers. Left standing, they would be refunded too."""
    both = _cells(pa.concat_tables(rows.select(["site", "month"]) for rows in (standing, changes)), ("month",))
    waived, changed = both[: standing.num_rows], both[standing.num_rows :]
    covered = np.isin(waived, changed[protected]) & (ints(standing["from"]) < earliest)
    lapsed: Bools = np.isin(waived, changed) & ~covered
    return lapsed


def _old_shares(changes: Any, earliest: int) -> Any:
    """Each change, cut down to its days before the limit. Wanted lines come first."""
    cancel = bools(pc.equal(changes["kind"], "cancel"))
    first, last, amount = (ints(changes[name]) for name in ("from", "to", "amount"))
    days, until = last - first + 1, np.minimum(last, earliest - 1)
    old = np.maximum(until - first + 1, 0)
    share = mul_div(amount, old, over=days)
    share -= _misjudged(changes, cancel, share, (old > 0) & (old < days))
    whole = np.stack([ints(changes[part]) for part in PARTS], axis=1)
    parts = [mul_div(part, share * np.sign(amount), over=np.maximum(np.abs(amount), 1)) for part in whole.T]
    columns = {name: changes[name] for name in _PLACE} | {"to": dates(until), "amount": share}
    columns |= dict(zip(PARTS, with_remainder(np.stack(parts, axis=1), share, whole).T, strict=True))
    at = np.flatnonzero(old)
    return DRAFT_LINES.build(columns).select(_PLACE).take(at[np.argsort(cancel[at], kind="stable")])


def _misjudged(changes: Any, cancel: Bools, share: Ints, straddles: Bools) -> Ints:
    """What to take off each line's share, so that old days change by no more than their whole bill does.

    Sharing by days assumes even use. When the same days are cut afresh, as by a transfer, the new lines show the real
    use, and the difference is no increase. It is put down to the bill's largest straddling line, a cancelled one first.
    """
    first, last, amount = (ints(changes[name]) for name in ("from", "to", "amount"))
    bills, bill = np.unique(_cells(changes, ("month",)), return_inverse=True)
    was, now = (
        np.stack([min_by(bill[s], first[s], len(bills), OPEN_END), max_by(bill[s], last[s], len(bills))])
        for s in (cancel, ~cancel)
    )
    total, old = sum_by(bill, amount, len(bills)), sum_by(bill, share, len(bills))
    excess = (old - np.clip(old, np.minimum(total, 0), np.maximum(total, 0))) * (was == now).all(axis=0)
    at = np.flatnonzero(straddles)
    at = at[np.lexsort((-np.abs(amount[at]), ~cancel[at], bill[at]))]
    at = at[run_starts(bill[at])]
    return sum_by(at, excess[bill[at]], len(share))


def _cells(rows: Any, within: tuple[str, ...] = ("month", "retailer")) -> Ints:
    """A number for each site and its month and retailer, in the order of those."""
    site = ints(rows["site"])
    cell = position(np.unique(site), site)
    for name in within:
        index, names = encode(rows[name])
        cell = cell * len(names) + np.argsort(np.argsort(names))[index]
    return cell


def _shared(site: Ints, beyond: Ints, refunds: Any) -> Ints:
    """Each site's net increase, shared exactly among its cells that rose. Cells come in order of site."""
    sites, owner = np.unique(site, return_inverse=True)
    rise = np.maximum(beyond, 0)
    whose = position(sites, ints(refunds["site"]))
    refunded = np.maximum(-sum_by(whose[whose >= 0], ints(refunds["amount"])[whose >= 0], len(sites)), 0)
    net, rises = np.maximum(sum_by(owner, beyond, len(sites)) - refunded, 0), sum_by(owner, rise, len(sites))
    through = np.cumsum(rise) - (np.cumsum(rises) - rises)[owner]
    over = np.maximum(rises, 1)[owner]
    return mul_div(net[owner], through, over=over) - mul_div(net[owner], through - rise, over=over)


def _waiver_lines(places: Any, first: Ints, last: Ints, parts: Ints, earliest: int) -> Any:
    amount = parts.sum(axis=1)
    return DRAFT_LINES.build(
        {
            **{name: places[name] for name in ("site", "nmi", "month", "retailer", "tariff")},
            **{"from": dates(first), "to": dates(last), "days": last - first + 1, "times": 1, "over": 1},
            **{"kind": "waiver", "charge": "waiver", "charge_kind": "waiver", "unit": "each", "quality": "A"},
            **{"quantity": QUANTITY, "measured": QUANTITY, "metered": 0, "rate": amount * (RATE // 100)},
            **{"amount": amount, "gst": gst_on(amount), "taxable": True, "small": True},
            **dict(zip(PARTS, parts.T, strict=True)),
            "note": f"Back-billing limit: an increase for days before {day_date(earliest)} is not recoverable",
        }
    )
