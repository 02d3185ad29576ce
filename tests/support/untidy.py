"""Networks of seeded random sites on every shape of tariff, with data as untidy as the market's can be."""

import random
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from netbill.billing.directions import hold, release
from netbill.model.errors import NetbillError
from netbill.model.periods import Month
from netbill.network.stores import book_of
from netbill.receivables.sundries import import_sundries
from netbill.specs.files import SpecFile
from support.agreement import made_up_prices
from support.billing import Network
from support.meter_files import channel, csv, nem12, nem13, read
from support.random_sites import random_sites
from support.sites import days_of, files_of

# What a spec can say and no shipped tariff does.
UNUSUAL = """\
kind: tariffs
network: powercor
calendar: {state: VIC, add: [2023-10-03], remove: [2024-04-01]}
windows:
  small_hours: [{days: non_workdays, hours: 23:30-03:00}, {days: weekdays, hours: 00:00-01:00, months: 2 4 10}]
  other_hours: {outside: [small_hours]}
  evening: [{days: weekdays, hours: 16:15-20:45}]
  other_times: {outside: [evening]}
  summer: [{months: 12 1 2}]
  trading: [{days: saturday, hours: 07:00-12:00}, {days: tuesday, hours: 23:00-01:00}]
  closed: {outside: [trading]}
tariffs:
  - code: ODD1
    name: Unusual demand
    class: Business
    customer_class: large
    charges:
      night: {kind: energy, window: small_hours}
      day: {kind: energy, window: other_hours, loss_factor: true}
      net: {kind: net_energy, group: net}
      mean: {kind: demand, measure: kVA, minutes: 60, window: small_hours, top_days: 3, threshold: 1.5}
      market: {kind: demand, measure: kW, minutes: 15, window: medium_peak, clock: market}
      ratchet: {kind: capacity, measure: kW, look_back: 2}
      export: {kind: export, window: small_hours, threshold: 0.5}
  - code: ODD3
    name: Hours on another clock, and edges inside them
    class: Business
    customer_class: large
    charges:
      evening: {kind: energy, window: evening}
      other: {kind: energy, window: other_times}
      net: {kind: net_energy, group: net, window: evening}
      summer: {kind: demand, measure: kW, window: summer, floor: 2}
      mean: {kind: demand, measure: kW, window: evening, top_days: 2}
      hourly: {kind: demand, measure: kVA, minutes: 60, clock: Australia/Adelaide}
      ratchet: {kind: capacity, measure: kW, minutes: 60, look_back: 2, window: other_times, clock: Australia/Adelaide}
      kvar: {kind: excess_kvar, minutes: 60, window: small_hours, clock: Australia/Adelaide}
      export: {kind: export, minutes: 60, window: other_times, clock: Australia/Adelaide, threshold: 0.5}
      event: {kind: event, event: critical_peak_rebate, measure: kVAh, threshold: 0.4}
  - code: ODD4
    name: Blocks in a window, and import events
    class: Business
    customer_class: large
    charges:
      first: {kind: block, window: evening, block: 0..300, per: month, loss_factor: true}
      rest: {kind: block, window: evening, block: 300.., per: month}
      other: {kind: energy, window: other_times}
      levy: {kind: energy, group: levy}
      stress: {kind: event, event: stress, measure: kWh, flow: import, replaces_energy: true, unless: alternate_supply}
      soak: {kind: event, event: soak, measure: kVAh, flow: import, replaces_energy: true, except_months: 4}
      extra: {kind: event, event: stress, measure: kWh, flow: import, threshold: 1.5}
  - code: ODD5
    name: Blocks over longer periods
    class: Business
    customer_class: small
    charges:
      first: {kind: block, block: 0..1020, per: quarter}
      rest: {kind: block, block: 1020.., per: quarter}
      monthly: {kind: block, block: 0..400.5, per: month, group: monthly}
      monthly_rest: {kind: block, block: 400.5.., per: month, group: monthly}
      yearly: {kind: block, block: 0..5000, per: year, period_days: 365.25, group: yearly}
      yearly_rest: {kind: block, block: 5000.., per: year, period_days: 365.25, group: yearly}
  - code: ODD6
    name: Days of the week, on daylight time all year
    class: Business
    customer_class: large
    charges:
      trading: {kind: energy, window: trading, clock: Etc/GMT-11}
      closed: {kind: energy, window: closed, clock: Etc/GMT-11}
      demand: {kind: demand, measure: kW, window: trading, clock: Australia/Darwin}
  - code: DAYS1
    name: Days combined in every way
    class: Business
    customer_class: large
    charges:
      top: {kind: demand, measure: kW, window: evening, daily: max, top_days: 4, up_to: 40, threshold: 2}
      mean: {kind: demand, measure: kVA, combine: mean, window: small_hours, floor_value: authorised_kva}
      means: {kind: demand, measure: kW, daily: mean, combine: mean, minutes: 60, clock: Australia/Adelaide}
      by_kw: {kind: demand, measure: kVA, peak_by: kW, less: mean}
      by_kw_days: {kind: demand, measure: kVA, peak_by: kW, daily: max, top_days: 2, event: hot_day}
      excess: {kind: demand, measure: kW, combine: sum, threshold: 8.5, daily: mean, window: evening, floor: 1}
      near: {kind: demand, measure: kVA, combine: sum, threshold_value: specified_kva, up_to_percent: 120}
      far: {kind: demand, measure: kVA, combine: sum, threshold_value: specified_kva, threshold_percent: 112.5}
      sent: {kind: demand, measure: kW, flow: export, threshold: 1.5}
      sent_kva: {kind: demand, measure: kVA, flow: export, combine: mean, window: evening}
      first: {kind: demand, measure: kW, agreed: pump_kw, up_to: 7.5, floor: 7.5}
      rest: {kind: capacity, measure: kW, agreed: pump_kw, threshold: 7.5}
  - code: DAYS2
    name: Look-backs of every sort
    class: Business
    customer_class: large
    charges:
      any_time: {kind: capacity, measure: kVA, look_back: 3, threshold: 3, up_to: 500}
      daily_mean: {kind: capacity, measure: kVA, daily: mean, look_back: 2, window: evening}
      kva_by_kw: {kind: capacity, measure: kVA, peak_by: kW, look_back: 2, floor_value: authorised_kva}
      top_three: {kind: capacity, measure: kW, daily: max, top_days: 3, look_back: 2}
      named: {kind: capacity, measure: kVA, event: hot_day, combine: mean, look_back: 2, event_days: 2}
      critical: {kind: capacity, measure: kVA, window: evening, event: hot_day, combine: mean, year_starts: 4}
      last_year: {kind: capacity, measure: kW, year_starts: 10}
  - code: DAYS3
    name: The meter decides
    class: Business
    customer_class: large
    charges:
      kva: {kind: demand, measure: kVA, window: evening, only_with: kvar}
      kw: {kind: demand, measure: kW, window: evening, only_without: kvar}
      rolling_kva: {kind: capacity, measure: kVA, look_back: 2, only_with: kvar}
      rolling_kw: {kind: capacity, measure: kW, look_back: 2, only_without: kvar}
  - code: ODDCL1
    name: Controlled load beside demand and events
    class: Business
    customer_class: small
    charges:
      fixed: {kind: fixed}
      energy: {kind: energy}
      stress: {kind: event, event: stress, measure: kWh, flow: import, replaces_energy: true}
      demand: {kind: demand, measure: kVA}
      ratchet: {kind: capacity, measure: kW, look_back: 2}
      night: {kind: energy, circuit: controlled, window: small_hours, clock: Australia/Darwin, loss_factor: true}
      day: {kind: energy, circuit: controlled, window: other_hours, clock: Australia/Darwin}
  - code: ODDCL2
    name: Controlled load on reads
    class: Business
    customer_class: small
    charges:
      fixed: {kind: fixed}
      first: {kind: block, block: 0..10, daily_decimals: 1}
      rest: {kind: block, block: 10.., daily_decimals: 1}
      controlled: {kind: energy, circuit: controlled}
      levy: {kind: energy, circuit: controlled, group: levy}
  - code: ODD2
    name: Unusual on reads
    class: Business
    customer_class: small
    charges:
      winter: {kind: fixed, months: 6 7 8 9, unless: alternate_supply}
      first: {kind: block, block: 0..7.5, daily_decimals: 1, loss_factor: true}
      rest: {kind: block, block: 7.5.., daily_decimals: 1}
"""
STAMPS = ["20231231000000", "20240101000000", *(f"202401{day:02}000000" for day in range(2, 16))]  # the second ties


def network_with_every_price(folder, rng, name, month, settings):
    """Prices that are not shipped are made up, for the month's price year and the one before."""
    changing_on = date.fromisoformat(f"{month}-12")
    own = [SpecFile("unusual.yaml", "user", UNUSUAL)] if name == "powercor" else []
    starts = changing_on.year - (changing_on.month < 7)
    years = [f"{year}-{(year + 1) % 100}" for year in (starts - 1, starts)]
    texts = [file.text for file in own] + [made_up_prices(rng, name, y, own, settings, changing_on) for y in years]
    (folder / "specs").mkdir()
    for number, text in enumerate(filter(None, texts)):
        (folder / "specs" / f"{number}.yaml").write_text(text)
    return Network(folder, name, specs=folder / "specs", hold_implausible=False, **settings)


def damage(rng, site):
    """Takes away one piece of what is known about the site, if it has any of that kind."""
    values = [row.values for row in site.standing]
    rows = rng.choice([site.standing, site.assignments, site.reads, site.history, site.intervals, *values[-1:]])
    if rows is site.intervals and rows and rng.random() < 0.7:
        rows = rng.choice(list(rows.values()))
    if rows:
        del rows[rng.choice(list(rows) if isinstance(rows, dict) else range(len(rows)))]


def untidy_network(folder, name, month, settings, seed, rounds=3):
    """Return a network that is ready to rate. Some sites lack something, and most have revisions of their data."""
    rng = random.Random(f"untidy {name} {month} {seed}")
    network = network_with_every_price(folder, rng, name, month, settings)
    sites = [site for _ in range(rounds) for site in random_sites(rng, book_of(network.store.snapshot()), month)]
    for number, site in enumerate(sites):
        site.nmi = f"61020{number:05}"
    days, nmis = days_of(month), [site.nmi for site in sites]
    for site in rng.choices(sites, k=len(sites) // 4):
        damage(rng, site)
    for row in (row for site in sites for row in site.standing if rng.random() < 0.2):
        row.values["customer_class"] = rng.choice(["small", "large"])
    revised = [
        _revised_day(rng, site) for site in sites if any(site.intervals.values()) for _ in range(rng.randrange(4))
    ]
    reread = [line for site in sites if site.reads and rng.random() < 0.5 for line in _revised_reads(rng, site)]
    retailers = csv(
        "retailer,name,abn", *([code, code, "84000000100"] for code in ("RETA", "RETB", "RETC", "RETD")[: 3 + seed % 2])
    )
    meter_data = [*(nem12(one) for some in revised for one in some), *map(nem13, reread)]
    faults = network.load(*files_of(sites), retailers, *meter_data).faults
    assert [str(fault) for fault in faults if "the site is held" not in str(fault)] == []
    listed = [site.nmi for site in sites if site.standing_on(days[9])]
    amounts = ([nmi, days[9], "adjustment", rng.randrange(-999, 999) / 20 or 1, "Agreed"] for nmi in listed[::7])
    import_sundries(network.store, *map(folder.joinpath, network.write(csv("nmi,date,sundry,amount,reason", *amounts))))
    hold(network.store, listed[3:4], Month.parse(month), "Under review")
    estimated = sorted({some[0][0].split(",")[1] for some in revised if "E52" in str(some)} & set(nmis))
    for nmi in estimated[::2]:
        with suppress(NetbillError):  # its estimate may be of another month, or lose to a later version
            release(network.store, [nmi], Month.parse(month), "Agreed with the retailer")
    return network


def _revised_day(rng, site):
    """Return the records of one channel-day sent again: whole, partly estimated, or in two meters' parts."""
    suffix = rng.choice([suffix for suffix, days in site.intervals.items() if days])
    day = rng.choice(list(site.intervals[suffix]))
    values = [value * rng.choice([1, 1, 2]) for value in site.intervals[suffix][day]]
    count, change = len(values), rng.randrange(1, len(values))

    def records(values, serial, quality, *ranges):
        head, line = channel(site.nmi, suffix, {day: values}, quality=quality, updated=rng.choice(STAMPS))
        return [head.replace(",M1,", f",{serial},"), line, *(f"400,{a},{b},{how},," for a, b, how in ranges)]

    def flagged(values, serial, before, after):
        return records(values, serial, "V", (1, change, before), (change + 1, count, after))

    old, new = values[:change] + [0] * (count - change), [0] * change + values[change:]
    return rng.choice(
        [
            lambda: [records(values, "M1", rng.choice("AAASFE"))],
            lambda: [records(values, rng.choice(["M1", "m1", "M2"]), "A")],
            lambda: [flagged(values, "M1", "A", rng.choice(["S14", "E52"]))],
            lambda: [records(old, "M1", "A"), records(new, "M2", rng.choice("AAS"))],
            lambda: [flagged(old, "M1", "A", "N"), flagged(new, "M2", "N", rng.choice(["A", "A", "E52"]))],
            lambda: [records([sum(values[n : n + count // 48]) for n in range(0, count, count // 48)], "M1", "A")],
        ]
    )()


def _revised_reads(rng, site):
    """Return a read sent again: with another quantity, moved, split in two, or followed by the next."""
    suffix, previous, current, kwh = rng.choice(site.reads)
    middle, later = previous + (current - previous) // 2, current + timedelta(rng.randrange(-3, 40))
    spans = [[(previous, current)], [(previous, max(later, middle))], [(previous, middle), (middle, current)]]
    spans += [[(current, current + timedelta(rng.randrange(60)))], [(previous - timedelta(90), previous)]]
    version = {"quality": rng.choice("AAAASE"), "updated": rng.choice(STAMPS), "next_read": rng.choice(["", later])}
    return [
        read(site.nmi, first, last, (kwh + Decimal(rng.randrange(2))) * (last > first), suffix, **version)
        for first, last in rng.choice(spans)
    ]
