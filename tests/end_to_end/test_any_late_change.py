"""The second promise: after any history of changes, a backfill leaves what a clean run on the final inputs gives,
less the waivers that a plain second calculation of the back-billing limit gives."""

import os
import random
from collections import Counter
from datetime import date, datetime, timedelta
from functools import cache, partial
from typing import NamedTuple

import pytest
from dateutil.relativedelta import relativedelta

from netbill.billing.export import export_holds
from netbill.ledger.reading import issued_months
from netbill.model.tables.billing import DRAFT_HOLDS, DRAFT_LINES, MONEY
from netbill.network.stores import open_store
from netbill.reassignment.reassign import Request, reassign
from netbill.upkeep.verify import verify
from support import plain_waivers as waivers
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


class Inputs(NamedTuple):
    site: dict
    tariff: dict
    files: tuple
    prices: dict


class Issue(NamedTuple):
    inputs: Inputs
    first_of: str | None  # the month that it was the first bill of
    lifts: tuple  # NMIs


class World:
    """The inputs as they now are, kept day by day with none of netbill's code, and a store that is told each change."""

    def __init__(self, folder, seed):
        self.random, self.folder = random.Random(seed), folder
        (folder / "live").mkdir()
        (folder / "specs").mkdir()
        # Its spikes are absurd, and a clean run has no earlier bill to see that by.
        self.live = Network(folder / "live", hold_implausible=False)
        self.today, self.pace = date(2023, 10, 5), self.random.choice([10, 25, 60])
        self.suffix = dict.fromkeys(INTERVAL, "E1") | dict.fromkeys(REGISTER, "11")
        self.site = {(nmi, day): ("RETA", "A") for nmi in self.suffix for day in days(FIRST, LAST)}
        self.tariff = {(nmi, day): code for nmi, code in (INTERVAL | REGISTER).items() for day in days(FIRST, LAST)}
        self.customer_class, self.prices, self.issues = {}, {}, {}
        self.loaded, self.in_transit = [], []
        self.live.load(*self.standing(self.inputs()))
        for nmi in INTERVAL:
            self.in_transit += [self.interval_file(nmi, *span, "20230101000000") for span in self.cut(2)]
        for nmi in REGISTER:
            self.in_transit += [self.read_file(nmi, [span], "20230101000000") for span in self.cut(3)]
        self.random.shuffle(self.in_transit)
        self.deliver(len(self.in_transit) - 2)

    def inputs(self):
        return Inputs(dict(self.site), dict(self.tariff), tuple(self.loaded), dict(self.prices))

    def standing(self, inputs):
        return (
            csv("nmi,from,to,retailer,status", *([nmi, day, day, *now] for (nmi, day), now in inputs.site.items())),
            csv("nmi,suffix,from,to,tariff", *([n, self.suffix[n], d, d, t] for (n, d), t in inputs.tariff.items())),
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
        said = self.random.choice(["", "", "small", "small", "large"])
        self.customer_class |= {(nmi, day): said for day in days(*span)}
        self.live.load(csv("nmi,from,to,retailer,status,customer_class,note", [nmi, *span, *now, said, self.stamp()]))

    def service(self):
        nmi, day = self.random.choice(list(REGISTER)), self.random.choice(["2023-07-10", "2023-08-20"])
        self.loaded.append(
            csv("nmi,date,service,quantity,note", [nmi, day, 501, self.random.randrange(3), self.stamp()])
        )
        self.live.load(self.loaded[-1])

    def is_small(self, nmi, day):
        return (
            self.customer_class.get((nmi, day)) or ("large" if self.tariff[nmi, day] == "105" else "small")
        ) == "small"

    def reassign(self):
        nmi, (first, last) = self.random.choice(list(self.suffix)), self.span()
        code = self.random.choice(ALTERNATIVES[self.suffix[nmi]])
        self.tariff |= {(nmi, day): code for day in days(first, last)}
        request = Request(nmi, code, first, correction="our error", suffix=self.suffix[nmi], last=last)
        assert not reassign(self.live.store, [request]).refusals

    def correct_price(self):
        year, code = self.random.choice(["2022-23", "2023-24"]), self.random.choice(["025", "060", "070"])
        price = f"{{{code}: {{energy: {{unit: c/kWh, duos: {self.random.randint(1, 9)}, tuos: 0.125}}}}}}"
        self.prices[f"{year}.yaml"] = price_text("evoenergy", year, price)
        (self.folder / "specs" / f"{year}.yaml").write_text(self.prices[f"{year}.yaml"])
        open_store(self.live.url, specs=self.folder / "specs")

    def run(self, month=None):
        month = month or self.random.choice(MONTHS)
        is_first = month not in map(str, issued_months(self.live.store.snapshot()))
        self.note(self.live.run(month, self.today), first_of=month if is_first else None)

    def backfill(self, **options):
        billed = self.live.backfill(self.today, **options)
        self.note(billed, lifts=options["nmis"] if "lift_limit" in options else ())
        return billed

    def backfill_one_site(self):
        lift = {"lift_limit": "no access"} if self.random.random() < 0.2 else {}
        self.backfill(nmis=(self.random.choice(list(self.suffix)),), **lift)

    def note(self, billed, first_of=None, lifts=()):
        if billed.draft:
            self.issues[billed.draft.snapshot] = Issue(self.inputs(), first_of, lifts)

    def step(self):
        self.today += timedelta(self.random.randrange(self.pace))
        changes = [self.revise_intervals, self.revise_reads, self.transfer, self.transfer, self.reassign]
        others = [self.correct_price, self.service, self.deliver, self.run, self.backfill_one_site]
        self.random.choice([*changes, *changes, *others])()

    def fresh_store(self, inputs):
        (folder := self.folder / f"fresh{len(list(self.folder.iterdir()))}" / "specs").mkdir(parents=True)
        for name, text in inputs.prices.items():
            (folder / name).write_text(text)
        fresh = Network(folder.parent, specs=folder if inputs.prices else None, hold_implausible=False)
        services = [text for text in inputs.files if text.startswith("nmi,date,service")]
        meter_data = [text for text in inputs.files if text not in services]
        fresh.load(*self.standing(inputs), *self.random.sample(meter_data, len(meter_data)))
        for text in services:
            fresh.load(text)
        return fresh

    def clean_run(self):
        """The lines and holds that a fresh store would issue, for the months that the live one has."""
        fresh = self.fresh_store(self.inputs())
        drafts = [fresh.rate(str(month)) for month in issued_months(self.live.store.snapshot())]
        return (
            [row for draft in drafts for row in draft.read(table).to_pylist()] for table in (DRAFT_LINES, DRAFT_HOLDS)
        )

    def waivers_due(self):
        """{(nmi, month, retailer): cents}, by the reference."""

        @cache
        def store_of(then, now):
            inputs, today = self.issues[then].inputs, self.issues[now].inputs.site if now else self.site
            site = {key: (today[key][0], status) for key, (_, status) in inputs.site.items()}
            return self.fresh_store(inputs._replace(site=site))

        @cache
        def rated(month, then, now):
            return store_of(then, now).rate(month).read(DRAFT_LINES).to_pylist()

        found, ledger = {}, [line for line in self.live.lines() if line["kind"] != "waiver"]
        for nmi in self.suffix:
            lines = [line for line in ledger if line["nmi"] == nmi]
            charges = [charge(line, self.limit(line)) for line in lines]
            is_small = partial(self.is_small, nmi)
            if waivers.due(charges, charges, is_small):
                restated = [one for one in charges if one.service]
                for month in MONTHS:
                    restated += self.restated([n for n in lines if n["month"] == month and n["tariff"]], rated)
                found |= {(nmi, *place): cents for place, cents in waivers.due(charges, restated, is_small).items()}
        return found

    def limit(self, line):
        lifted = any(line["nmi"] in issue.lifts for at, issue in self.issues.items() if at >= line["snapshot"])
        if lifted or self.issues[line["snapshot"]].first_of == line["month"]:
            return date.min
        return line["issue_date"] - relativedelta(months=9)

    def restated(self, lines, rated):
        """A site-month's bills, each rated again with today's retailers, and cancelled when the next was issued."""

        def has_moved(line):
            return any(self.site[line["nmi"], day][0] != line["retailer"] for day in days(line["from"], line["to"]))

        if not any(map(has_moved, lines)):
            return [charge(line, self.limit(line)) for line in lines]
        limits = {line["snapshot"]: self.limit(line) for line in lines}
        cancelled = {line["cancels"] for line in lines}
        held_back = any(has_moved(line) for line in lines if not line["cancels"] and line["line"] not in cancelled)
        found = []
        for then, next_limit in zip(limits, [*list(limits.values())[1:], date.min], strict=True):
            for line in rated(lines[0]["month"], then, max(limits) if held_back else None):
                if line["nmi"] == lines[0]["nmi"] and line["tariff"]:
                    found += [charge(line, limits[then]), charge(line, next_limit, -1)]
        return found


def charge(line, limit, sign=1):
    service = "" if line["tariff"] else line["charge"]
    place = (line["month"], line["retailer"], line["tariff"], service, line["from"], line["to"])
    return waivers.Charge(*place, sign * line["amount"], limit)


def net(lines, held):
    totals = Counter()
    for line in (line for line in lines if line["kind"] != "waiver" and (line["nmi"], line["month"]) not in held):
        key = tuple(line[name] for name in ("nmi", "month", "retailer", "tariff", "charge", "from", "to"))
        totals.update({(*key, name): line[name] for name in ("quantity", *MONEY)})
    return {key: total for key, total in totals.items() if total}


def assert_same_waivers(lines, due):
    """Each site's to the cent. The reference leaves fractions of a cent between months and retailers."""
    short = Counter(due)
    for line in lines:
        short[line["nmi"], line["month"], line["retailer"]] += line["amount"]
    assert {place: float(cents) for place, cents in short.items() if abs(cents) >= 2} == {}
    assert all(sum(cents for place, cents in short.items() if place[0] == nmi) == 0 for nmi, _, _ in short)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_backfill_leaves_what_a_clean_run_gives(tmp_path, seed):
    world = World(tmp_path, seed)
    for month in world.random.sample(MONTHS, 3):
        world.run(month)
    world.today += timedelta(world.random.choice([60, 150, 240]))  # so that the back-billing limit comes into reach
    corrected = False
    for _ in range(3):
        for _ in range(6):
            world.step()
        corrected |= bool(world.backfill().invoices)

        lines, holds = world.clean_run()
        standing = [row for table in export_holds(world.live.store.snapshot()) for row in table.to_pylist()]
        # A held site keeps whatever bill it had, and so keeps those days from any other month.
        kept = {(row["nmi"], row["month"]) for row in standing if row["reason"] == "billed_in_another_month"}
        held = {(row["nmi"], row["month"]) for row in holds} | kept
        assert net(world.live.lines(), held) == net(lines, held)
        assert {(row["nmi"], row["month"]) for row in standing} == held
        assert_same_waivers(world.live.lines(kind="waiver"), world.waivers_due())
        assert world.live.backfill(world.today).draft is None
    assert corrected
    assert not world.live.backfill(world.today, everything=True).invoices
    assert not verify(world.live.store).faults
