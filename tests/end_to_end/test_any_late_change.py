"""The second promise: after any history of changes, a backfill leaves what a clean run on the final inputs gives."""

import os
import random
from collections import Counter
from datetime import date, datetime, timedelta

import pytest

from netbill.ledger.reading import issued_months
from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_LINES, MONEY
from netbill.pipeline.billing.export import export_holds
from netbill.pipeline.reassigning.reassign import Request, reassign
from netbill.pipeline.stores import open_store
from netbill.pipeline.verify import verify
from support.billing import Network
from support.meter_files import channel, csv, days, nem12, nem13, read
from support.specs import price_text

MONTHS = ["2023-06", "2023-07", "2023-08", "2023-09"]  # across a price year
FIRST, LAST = date(2023, 6, 1), date(2023, 9, 30)
# No metering prices are published for 2022/23, so these are the codes that have no metering charge.
INTERVAL = {"7001000001": "026", "7001000002": "026", "7001000003": "105", "7001000004": "105"}
REGISTER = {"7001000005": "070", "7001000006": "060"}
ALTERNATIVES = {"E1": ["026", "105", "070"], "11": ["060", "070"]}
SEEDS = range(int(os.environ.get("PROPERTY_SEEDS", "4")))


class World:
    """The inputs as they now are, kept day by day with none of netbill's code, and a store that is told each change."""

    def __init__(self, folder, seed):
        self.random, self.folder = random.Random(seed), folder
        (folder / "live").mkdir()
        (folder / "specs").mkdir()
        self.live = Network(folder / "live")
        self.today = date(2023, 10, 5)
        self.suffix = dict.fromkeys(INTERVAL, "E1") | dict.fromkeys(REGISTER, "11")
        self.site = {(nmi, day): ("RETA", "A") for nmi in self.suffix for day in days(FIRST, LAST)}
        self.tariff = {(nmi, day): code for nmi, code in (INTERVAL | REGISTER).items() for day in days(FIRST, LAST)}
        self.loaded, self.in_transit = [], []
        self.live.load(*self.standing())
        for nmi in INTERVAL:
            self.in_transit += [self.interval_file(nmi, *span, "20230101000000") for span in self.cut(2)]
        for nmi in REGISTER:
            self.in_transit += [self.read_file(nmi, [span], "20230101000000") for span in self.cut(3)]
        self.random.shuffle(self.in_transit)
        self.deliver(len(self.in_transit) - 2)

    def standing(self):
        return (
            csv("nmi,from,to,retailer,status", *([nmi, day, day, *now] for (nmi, day), now in self.site.items())),
            csv("nmi,suffix,from,to,tariff", *([n, self.suffix[n], d, d, t] for (n, d), t in self.tariff.items())),
        )

    def cut(self, pieces, first=FIRST, last=LAST):
        cuts = sorted(self.random.sample(days(first, last)[1:], min(pieces - 1, (last - first).days)))
        return list(zip([first, *cuts], [*(day - timedelta(1) for day in cuts), last], strict=True))

    def span(self, longest=120):
        first = self.random.choice(days(FIRST, LAST))
        return first, min(LAST, first + timedelta(self.random.randrange(longest)))

    def stamp(self):
        """In no order, so that a file which arrives later may lose."""
        return f"{datetime(2023, 10, 1) + timedelta(seconds=self.random.randrange(10**7)):%Y%m%d%H%M%S}"

    def interval_file(self, nmi, first, last, updated, most=2000, quality="A"):
        def values():
            return {day: [self.random.randrange(most) / 1000 for _ in range(48)] for day in days(first, last)}

        return nem12(*(channel(nmi, suffix, values(), updated=updated, quality=quality) for suffix in ("E1", "Q1")))

    def read_file(self, nmi, spans, updated):
        ends = ((first, last + timedelta(1)) for first, last in spans)
        return nem13(*(read(nmi, *end, self.random.randrange(2000), updated=updated) for end in ends))

    def deliver(self, files=1):
        arrived, self.in_transit = self.in_transit[:files], self.in_transit[files:]
        self.loaded += arrived
        self.live.load(*arrived)

    def revise_intervals(self):
        most, quality = self.random.choice([100, 2000, 90000]), self.random.choice("AAAASE")
        nmi = self.random.choice(list(INTERVAL))
        self.in_transit.insert(0, self.interval_file(nmi, *self.span(40), self.stamp(), most, quality))
        self.deliver(self.random.randrange(3))

    def revise_reads(self):
        spans = self.cut(self.random.randint(1, 4), *self.random.choice([(FIRST, LAST), self.span()]))
        self.in_transit.insert(0, self.read_file(self.random.choice(list(REGISTER)), spans, self.stamp()))
        self.deliver(self.random.randrange(3))

    def transfer(self):
        nmi, span = self.random.choice(list(self.suffix)), self.span()
        now = self.random.choice(["RETA", "RETB", "RETC"]), self.random.choice("AAAAD")
        self.site |= {(nmi, day): now for day in days(*span)}
        self.live.load(csv("nmi,from,to,retailer,status,note", [nmi, *span, *now, self.stamp()]))

    def reassign(self):
        nmi, (first, last) = self.random.choice(list(self.suffix)), self.span()
        code = self.random.choice(ALTERNATIVES[self.suffix[nmi]])
        self.tariff |= {(nmi, day): code for day in days(first, last)}
        request = Request(nmi, code, first, correction="our error", suffix=self.suffix[nmi], last=last)
        assert not reassign(self.live.store, [request]).refusals

    def correct_price(self):
        year, code = self.random.choice(["2022-23", "2023-24"]), self.random.choice(["025", "060", "070"])
        price = f"{{{code}: {{energy: {{unit: c/kWh, duos: {self.random.randint(1, 9)}, tuos: 0.125}}}}}}"
        (self.folder / "specs" / f"{year}.yaml").write_text(price_text("evoenergy", year, price))
        open_store(self.live.url, specs=self.folder / "specs")

    def run(self):
        self.live.run(self.random.choice(MONTHS), self.today)

    def backfill_one_site(self):
        self.live.backfill(self.today, nmis=(self.random.choice(list(self.suffix)),))

    def step(self):
        self.today += timedelta(self.random.randrange(25))  # so the back-billing limit comes into reach
        changes = [self.revise_intervals, self.revise_reads, self.transfer, self.reassign]
        self.random.choice([*changes, *changes, self.correct_price, self.deliver, self.run, self.backfill_one_site])()

    def clean_run(self, name):
        """The lines and holds that a fresh store would issue, for the months that the live one has."""
        (self.folder / name).mkdir()
        specs = self.folder / "specs"
        fresh = Network(self.folder / name, specs=specs if any(specs.iterdir()) else None)
        fresh.load(*self.standing(), *self.random.sample(self.loaded, len(self.loaded)))
        drafts = [fresh.rate(str(month)) for month in issued_months(self.live.store.snapshot())]
        return (
            [row for draft in drafts for row in draft.read(table).to_pylist()] for table in (DRAFT_LINES, DRAFT_HOLDS)
        )


def net(lines, held):
    totals = Counter()
    for line in (line for line in lines if line["kind"] != "waiver" and (line["nmi"], line["month"]) not in held):
        key = tuple(line[name] for name in ("nmi", "month", "retailer", "tariff", "charge", "from", "to"))
        totals.update({(*key, name): line[name] for name in ("quantity", *MONEY)})
    return {key: total for key, total in totals.items() if total}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_backfill_leaves_what_a_clean_run_gives(tmp_path, seed):
    world = World(tmp_path, seed)
    for month in world.random.sample(MONTHS, 3):
        world.live.run(month, world.today)
    corrected = False
    for round_ in range(3):
        for _ in range(6):
            world.step()
        corrected |= bool(world.live.backfill(world.today).invoices)

        lines, holds = world.clean_run(f"fresh{round_}")
        standing = [row for table in export_holds(world.live.store.snapshot()) for row in table.to_pylist()]
        # A held site keeps whatever bill it had, and so keeps those days from any other month.
        kept = {(row["nmi"], row["month"]) for row in standing if row["reason"] == "billed_in_another_month"}
        held = {(row["nmi"], row["month"]) for row in holds} | kept
        assert net(world.live.lines(), held) == net(lines, held)
        assert {(row["nmi"], row["month"]) for row in standing} == held
        assert world.live.backfill(world.today).draft is None
    assert corrected
    assert not world.live.backfill(world.today, everything=True).invoices
    assert not verify(world.live.store).faults
