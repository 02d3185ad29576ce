"""Standing data, as CSV. It covers the whole era, so it is the same whichever month is generated."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import dates, texts
from netbill.model.periods import Month
from netbill.synthetic.climate import climate_of
from netbill.synthetic.intervals import highest_kva
from netbill.synthetic.mix import catalogue
from netbill.synthetic.plan import Plan, ratchet_of
from netbill.synthetic.population import NEVER, Sites
from netbill.synthetic.rows import as_text, joined, lines

HISTORY_MONTHS = 12
_ABN_WEIGHTS = (3, 5, 7, 9, 11, 13, 15, 17, 19)  # of the last nine digits


def retailers_csv() -> Iterator[bytes]:
    yield b"retailer,name,abn\r\n"
    for retailer in catalogue().retailers:
        check = 99 - sum(int(digit) * weight for digit, weight in zip(retailer.abn, _ABN_WEIGHTS, strict=True)) % 89
        yield f"{retailer.id},{retailer.name},{check}{retailer.abn}\r\n".encode()


def sites_csv(plan: Plan, blocks: Iterable[Sites]) -> Iterator[bytes]:
    names = sorted({name for group in plan.groups for name in group.values})
    yield ",".join(["nmi,from,to,retailer,status", *names]).encode() + b"\r\n"
    retailers = [retailer.id for retailer in catalogue().retailers]
    for sites in blocks:
        changes = (sites.connected, np.maximum(sites.transfer, sites.connected), sites.off, sites.on)
        cuts = np.sort(np.column_stack([*changes, np.full(len(sites.nmi), NEVER)]))
        row, cut = np.nonzero(cuts[:, :-1] < cuts[:, 1:])
        first, after = cuts[row, cut], cuts[row, cut + 1]
        retailer = np.where(first >= sites.transfer[row], sites.next_retailer[row], sites.retailer[row])
        off = (first >= sites.off[row]) & (first < sites.on[row])
        yield lines(
            sites.nmi[row],
            dates(first),
            pa.array((after - 1).astype(np.int32), pa.date32(), mask=after == NEVER),
            texts(retailers, retailer),
            texts(["A", "D"], off.astype(np.int64)),
            *(texts([group.values.get(name) for group in plan.groups], sites.group[row]) for name in names),
        )


def assignments_csv(plan: Plan, blocks: Iterable[Sites]) -> Iterator[bytes]:
    yield b"nmi,suffix,from,to,tariff\r\n"
    codes = [*(group.code for group in plan.groups), *(load.code for load in plan.controlled)]
    for sites in blocks:
        row = np.repeat(np.arange(len(sites.nmi)), 1 + (sites.controlled >= 0))
        controlled = np.diff(row, prepend=-1) == 0
        suffix = texts(["E1", "E2", "11", "41"], 2 * (sites.minutes[row] == 0) + controlled)
        tariff = texts(codes, np.where(controlled, len(plan.groups) + sites.controlled[row], sites.group[row]))
        yield lines(sites.nmi[row], suffix, dates(sites.connected[row]), "", tariff)


def demand_history_csv(plan: Plan, blocks: Iterable[Sites], before: Month) -> Iterator[bytes]:
    """Yield the maxima that the ratchet sites' interval data would show, had those months been generated."""
    yield b"nmi,month,kva\r\n"
    ratchets = [(group, charge) for group, tariff in enumerate(plan.tariffs) if (charge := ratchet_of(tariff))]
    for block in blocks:
        for group, charge in ratchets:
            sites = block.where(block.group == group)
            for month in (before - HISTORY_MONTHS).through(before - 1) if len(sites.nmi) else ():
                window = charge.window.mask(month.first, month.days, charge.minutes)
                va = np.rint(1000 * highest_kva(sites, climate_of(plan, month), window)).astype(np.int64)
                yield lines(sites.nmi, str(month), joined(".", va // 1000, pc.ascii_lpad(as_text(va % 1000), 3, "0")))
