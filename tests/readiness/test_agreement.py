"""`ready` rates few sites, yet finds just what the run holds. Most sites here are near twins, to tempt it."""

import copy
import os
import random
from datetime import date, timedelta
from decimal import Decimal

import pytest

from netbill.billing.directions import hold
from netbill.model.periods import Month
from netbill.model.tables.billing import DRAFT_HOLDS
from netbill.network.stores import book_of
from netbill.readiness.assessment import assess
from support.meter_files import channel, csv, nem12, nem13, read
from support.random_sites import random_sites
from support.sites import Assignment, Read, Service, days_of, files_of
from support.untidy import damage, network_with_every_price, untidy_network

SEEDS = range(int(os.environ.get("PROPERTY_SEEDS", 1)))
LONG_AFTER = date(2026, 1, 1)
DAY = timedelta(1)
NETWORKS = [
    ("powercor", "2023-10", {"segment_demand": "month"}),
    ("evoenergy", "2023-07", {"high_season_months": "6 7 8"}),
    ("ergon", "2024-02", {"charge_de_energised": "true", "reactive": "greater"}),
]
pytestmark = [pytest.mark.slow, pytest.mark.parametrize("seed", SEEDS)]


def held_by_the_run(network, month):
    draft = network.rate(month, allow_unofficial_prices=True)
    rows = draft.read(DRAFT_HOLDS, month=Month.parse(month)).to_pylist()
    outcomes = draft.facts["outcomes"][month]
    return {(row["nmi"], row["reason"]) for row in rows}, sum(outcomes.values()) - outcomes.get("excluded", 0)


def listed_by(readiness):
    return {(row["nmi"], row["reason"]) for row in readiness.gaps.to_pylist()}


def lightened(site):
    """The site with a home's consumption in half-hours, or quarter-hours if it had finer data, and no events."""
    site.events = []
    for days in site.intervals.values():
        for day, values in days.items():
            days[day] = [1] * 48 if max(map(len, days.values())) == 48 else [0.5] * min(len(values), 96)
    return site


def differ_in_standing_data(rng, site, days):
    row, assigned = rng.randrange(len(site.standing)), rng.randrange(len(site.assignments))
    day, old = rng.choice([*days[::6], days[0] - 20 * DAY, days[-1] + DAY]), site.standing[row]
    values = [{rng.choice(sorted(old.values)): ""}, {"billed_to": str(day)}, {"export_channels": "B4"}]
    changes = [{"retailer": "STRANGER"}, {"status": "D"}, *({"values": old.values | one} for one in values)]
    if rng.random() < 0.5:
        site.standing[row] = old._replace(**rng.choice(changes))
    elif (its := site.assignments[assigned]).first < day < its.last:
        site.assignments[assigned] = its._replace(**rng.choice([{"first": day}, {"last": day}]))
    elif rng.random() < 0.5:
        site.assignments.append(Assignment(rng.choice(["E7", "17"]), day - 200 * DAY, date.max, its.tariff))
    else:
        site.services.append(Service(days[9], "UNHEARD_OF", Decimal(1)))


def differ_in_intervals(rng, site, days):
    """Returns any further files."""
    suffix, day = rng.choice(sorted(site.intervals)), rng.choice(days)
    own = site.intervals[suffix]

    def again(values, suffix=suffix, day=day, **record):
        return [nem12(channel(site.nmi, suffix, {day: values}, **record))]

    def unread():
        site.intervals.clear()
        site.standing = [row._replace(values=row.values | {"manual_read": "true"}) for row in site.standing]
        return again([1] * 48, "E1", days[0] - rng.choice([10, 200]) * DAY)

    later = {"updated": "20250101000000"}
    return rng.choice(
        [
            lambda: again([2] * 48),  # a tie
            lambda: again([1] * 48, quality=rng.choice("ESA"), **later),
            lambda: again([rng.choice([30, 400])] * 48, **later),
            lambda: again([1] * 48, rng.choice(["B2", "Q1"]), days[0] - 9 * DAY),
            lambda: [again([1] * 48, "E1", updated="20200101000000")[0].replace(",E1,E1,E1,", ",E1B5,E1,E1,")],
            lambda: site.intervals.update(
                {"E8": {one: [rng.choice([0, 0, 0, 1]) * (one == day)] * 48 for one in days}}
            ),
            lambda: site.intervals.update({suffix: {one: [1] * 48 for one in own}}),
            lambda: site.intervals.pop(suffix) and None,
            unread,
        ]
    )()


def differ_in_reads(rng, site, days):
    at = rng.randrange(len(site.reads))
    suffix, previous, current, kwh = site.reads[at]
    if rng.random() < 0.5:
        ends = previous - rng.choice([0, 0, 5]) * DAY
        site.reads.append(Read(suffix, ends - 90 * DAY, ends, kwh))
        if rng.random() < 0.5:
            site.reads = [one for one in site.reads if one.current < days[0]]
        return None
    record = {"quality": rng.choice("AE"), "updated": rng.choice(["20240101000000", "20250101000000"])}
    moved = current + rng.choice([0, 0, 1, 40]) * DAY
    return [nem13(read(site.nmi, previous, moved, kwh * rng.choice([1, 2, 5000]), suffix, **record))]


def twins(rng, original, days, number):
    """Yields copies of a site and their further files. Several are changed in one way, some in the same way."""
    for change in [None, None, None, *rng.choices(range(1000), k=5) * 2][:number]:
        site, own = copy.deepcopy(original), random.Random(change)
        site.nmi = f"6102{rng.randrange(10**6):06}"
        differ = own.choice([differ_in_standing_data, *[differ_in_reads if site.reads else differ_in_intervals] * 2])
        if change is not None and own.random() < 0.2:
            yield site, damage(own, site)
        else:
            yield site, None if change is None else differ(own, site, days)


@pytest.mark.parametrize(("name", "month", "settings"), NETWORKS[:2])
def test_long_after_the_month_it_lists_what_the_run_holds_among_near_twins(tmp_path, name, month, settings, seed):
    rng = random.Random(f"twins {name} {seed}")
    network = network_with_every_price(tmp_path, rng, name, month, settings)
    network.set(hold_implausible="true")
    originals = [lightened(site) for site in random_sites(rng, book_of(network.store.snapshot()), month)]
    made = [twin for site in rng.sample(originals, 18) for twin in twins(rng, site, days_of(month), 9)]
    sites = [site for site, _ in made]
    retailers = csv("retailer,name,abn", *([f"RET{letter}", letter, "84000000100"] for letter in "ABCD"))
    network.load(*files_of(sites), retailers, *(text for _, texts in made for text in texts or ()))
    hold(network.store, [next(s.nmi for s in sites if s.standing_on(days_of(month)[9]))], Month.parse(month), "Why")

    readiness = assess(network.store.snapshot(), Month.parse(month), LONG_AFTER)
    assert (listed_by(readiness), readiness.sites) == held_by_the_run(network, month)
    assert readiness.rated < len(sites)
    assert len({reason for _, reason in listed_by(readiness)}) > 3


def test_long_after_the_month_it_lists_what_the_run_holds_in_untidy_data(tmp_path, seed):
    network = untidy_network(tmp_path, *NETWORKS[0], seed, rounds=1)
    readiness = assess(network.store.snapshot(), Month(2023, 10), LONG_AFTER)
    assert (listed_by(readiness), readiness.sites) == held_by_the_run(network, "2023-10")


@pytest.mark.parametrize(("name", "month", "settings"), NETWORKS[::2])
def test_in_mid_month_no_site_is_listed_whose_data_is_up_to_date(tmp_path, name, month, settings, seed):
    rng = random.Random(f"mid-month {name} {seed}")
    network = network_with_every_price(tmp_path, rng, name, month, settings)
    sites = random_sites(rng, book_of(network.store.snapshot()), month)
    due = rng.choice(days_of(month)[3:-1])
    for site in sites:
        site.intervals = {
            suffix: {d: v for d, v in days.items() if d <= due} for suffix, days in site.intervals.items()
        }
        site.reads = [one for one in site.reads if one.current <= due]
    network.load(*files_of(sites))
    snapshot = network.store.snapshot()
    assert listed_by(assess(snapshot, Month.parse(month), due + 2 * DAY)) == set()
    a_day_later = assess(snapshot, Month.parse(month), due + 3 * DAY).gaps.to_pylist()
    assert {(row["reason"], row["from"], row["to"]) for row in a_day_later} == {("missing_data", due + DAY, due + DAY)}
