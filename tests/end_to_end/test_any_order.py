"""Any order of changes to old days, in one backfill or several, by `run` or `backfill`, leaves the same debts."""

import os
import random
import shutil
from collections import Counter
from datetime import date, timedelta

import pytest

from netbill.model.periods import Month
from netbill.model.tables.billing import MONEY
from netbill.upkeep.verify import verify
from support.billing import Network
from support.meter_files import channel, csv, days, nem12, nem13, read

MONTHS = ["2023-07", "2023-08", "2023-09"]
FIRST, LAST = date(2023, 7, 1), date(2023, 9, 30)
INTERVAL = {"7001000001": "010", "7001000002": "025", "7001000003": "020"}  # flat, demand and blocks
REGISTER = {"7001000004": "010", "7001000005": "020"}
SEEDS = range(int(os.environ.get("PROPERTY_SEEDS", "2")))


class Changes:
    """Files that give the same inputs in any order: meter data has stamps, and no two rows state the same thing."""

    def __init__(self, seed):
        self.random, self.stamps = random.Random(seed), iter(range(20231001000000, 20231001000060))

    def span(self, first=FIRST, last=LAST):
        return sorted(self.random.sample(days(first, last), 2))

    def intervals(self, nmi, first, last):
        most = self.random.choice([300, 1000, 3000])
        values = {day: [self.random.randrange(most) / 1000 for _ in range(48)] for day in days(first, last)}
        return nem12(channel(nmi, "E1", values, updated=str(next(self.stamps))))

    def reads(self, nmi):
        edges = [FIRST, *self.span(FIRST + timedelta(1), LAST - timedelta(1)), LAST]
        stamp = str(next(self.stamps))
        return nem13(*(read(nmi, *edges[n : n + 2], self.random.randrange(3000), updated=stamp) for n in range(3)))

    def standing(self, nmi, first, last):
        retailer, status = self.random.choice(["RETB", "RETB", "RETC"]), self.random.choice("AAAAD")
        said = self.random.choice(["small"] * 5 + ["large"])
        return csv("nmi,from,to,retailer,status,customer_class", [nmi, *self.span(first, last), retailer, status, said])

    def first(self):
        return [*(self.intervals(nmi, FIRST, LAST) for nmi in INTERVAL), *map(self.reads, REGISTER)]

    def late(self):
        """Three batches, each with a change or two at every site."""
        by_site = []
        for nmi in INTERVAL | REGISTER:
            data = [self.reads(nmi) if nmi in REGISTER else self.intervals(nmi, *self.span()) for _ in range(2)]
            service = csv("nmi,date,service,quantity", [nmi, "2023-07-10", 501, self.random.choice([0, 2])])
            halves = (FIRST, date(2023, 8, 20)), (date(2023, 8, 21), LAST)
            by_site.append(self.random.sample([*data, *(self.standing(nmi, *half) for half in halves), service], 5))
        return [[file for files in by_site for file in files[n::3]] for n in range(3)]


def owed(network):
    totals = Counter()
    for line in network.lines():
        totals.update({(line["nmi"], line["month"], line["retailer"], name): line[name] for name in MONEY})
    return {key: cents for key, cents in totals.items() if cents}


@pytest.mark.parametrize("seed", SEEDS)
def test_each_retailer_owes_the_same_in_any_order(tmp_path, seed):
    changes = Changes(seed)
    (tmp_path / "billed").mkdir()
    billed, sites = Network(tmp_path / "billed"), INTERVAL | REGISTER
    billed.load(
        csv("nmi,from,to,retailer,customer_class", *([nmi, FIRST, "", "RETA", "small"] for nmi in sites)),
        csv("nmi,suffix,from,to,tariff", *([n, "11" if n in REGISTER else "E1", FIRST, "", sites[n]] for n in sites)),
        csv("nmi,date,service,quantity", *([nmi, "2023-07-10", 501, 1] for nmi in sites)),
        *changes.first(),
    )
    for month in MONTHS:
        billed.run(month)
    # On one day the limit falls within these months. Later, every day is old, and the dates may differ.
    start, pace = (date(2024, 4, 2) + timedelta(changes.random.randrange(88)), 0) if seed % 2 else (date(2025, 1, 1), 9)
    batches = changes.late()

    def bill(name, order, how):
        shutil.copytree(tmp_path / "billed", tmp_path / name)
        network, today = Network(tmp_path / name), start
        for batch in order:
            network.load(*batch)
            today += timedelta(pace)
            how(network, today)
        network.backfill(today)
        assert not verify(network.store).faults
        return network

    def one_month(network, today):
        month = changes.random.choice(MONTHS)
        network.run(month, today) if changes.random.random() < 0.5 else network.backfill(
            today, months=(Month.parse(month),)
        )

    at_once = bill("once", [[file for batch in batches for file in batch]], lambda *_: None)
    assert at_once.lines(kind="waiver")
    assert owed(bill("forwards", batches, Network.backfill)) == owed(at_once)
    assert owed(bill("by_month", batches[::-1], one_month)) == owed(at_once)
