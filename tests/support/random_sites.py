"""Seeded sites with complete data, and as many changes in a month as a site can have."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import pairwise
from math import gcd

from netbill.model.periods import Month
from support.sites import Assignment, Event, Read, Service, Site, Standing, dates, days_of, price_on

DAY = timedelta(1)
VALUES = {
    "dlf": ["1.0345", "1.096", "0.987654"],
    "authorised_kva": ["5", "120.5", "900"],
    "power_factor": ["0.9", "0.95", "1"],
    "connection_units": ["0", "11"],
    "devices": ["1", "100"],
    "three_phase_meters": ["1", "0", "0", "2"],
    "ct_meters": ["1", "0", "0"],
    "lights": ["3", "40"],
    "gifted_lights": ["0", "7"],
    "cav_millions": ["0.35", "2.125"],
    "nccav_millions": ["0", "1.5"],
    "embedded_generator": ["true", "false"],
    "alternate_supply": ["true", "false"],
    "incentive_window": ["16:00-19:00", "13:15-16:15", "00:00-03:00"],
    "incentive_months": ["12 1 2 3", "4 6 7 10", "1 2 3 4 5 6 7 8 9 10 11 12"],
}


def shape(tariff):
    """What two tariffs share when they differ only in their prices and metering."""
    charges = [charge for charge in tariff.charges if not charge.name.startswith("metering")]
    keys = (
        "kind",
        "window",
        "months",
        "measure",
        "count",
        "band",
        "loss_factor",
        "circuit",
        "daily",
        "combine",
        "peak_by",
        "agreed",
    )
    return tuple(tuple(getattr(charge, key, None) for key in keys) for charge in charges)


def takes_reads(tariff):
    kinds = ("fixed", "energy", "block")
    return not tariff.export and all(c.kind in kinds and c.window.is_anytime for c in tariff.charges)


def random_sites(rng, book, month):
    """An interval site for each shape of tariff, and two accumulation sites for each shape that reads can bill."""
    in_force = {code: tariff.on(Month.parse(month).first) for code, tariff in book.tariffs.items()}
    # A read starts up to 100 days before the month, when a new code does not exist.
    established = {code for code, tariff in book.tariffs.items() if tariff.on(Month.parse(month).first - 100)}
    book = replace(book, tariffs={code: version for code, version in in_force.items() if version})
    for_reads = replace(book, tariffs={code: one for code, one in book.tariffs.items() if code in established})
    shapes = {}
    for tariff in book.tariffs.values():
        shapes.setdefault(shape(tariff), []).append(tariff)
    days, sites = days_of(month), []
    for tariffs in shapes.values():
        readable = [one for one in tariffs if takes_reads(one) and one.code in established]
        for make, offered, choices in [(_interval_site, book, tariffs), *[(_read_site, for_reads, readable)] * 2]:
            if not choices:
                continue
            site = Site(f"61020{len(sites):05}")
            make(rng, offered, site, rng.choice(choices), days)
            _move_export_tariffs(rng, book, site)
            _add_service(rng, book, site, days)
            sites.append(site)
    return sites


def _move_export_tariffs(rng, book, site):
    """Puts each export tariff on its meter's export channel, and the consumption on a plain tariff."""
    if rows := [row for row in site.assignments if book.tariffs[row.tariff].export]:
        main = rng.choice([one.code for one in book.tariffs.values() if takes_reads(one) and not one.secondary])
        site.assignments = [row._replace(tariff=main) if row in rows else row for row in site.assignments]
        site.assignments += [row._replace(suffix=f"B{row.suffix[1]}") for row in rows]


def _interval_site(rng, book, site, tariff, days):
    tariffs = [tariff, _another(rng, book, tariff, lambda _: True) if rng.random() < 0.3 else tariff]
    charges = [charge for one in tariffs for charge in one.charges]
    looks_back = any(charge.looks_back for charge in charges)
    metered_from = first = rng.choice([days[0], days[0], days[3]])
    if looks_back:
        metered_from = first = days[0] - rng.randrange(45) * DAY
        if rng.random() < 0.7:
            first = days[0] - rng.randrange(100, 500) * DAY
    _add_standing(rng, site, first, days[4:])
    _add_demand_values(rng, site, charges)
    _assign(site, "E1", first, rng.choice(days[4:]), *tariffs)
    edges = (edge for charge in charges for span in charge.window.spans for edge in (span.start, span.end))
    finest = gcd(30, *edges, *(charge.minutes for charge in charges))
    scale = rng.choice([1, 5, 60, 900])
    metered = dates(metered_from, days[-1])
    letters = "E" + "B" * any(
        c.kind in ("export", "net_energy", "event") or c.generator_flag or c.flow == "export" for c in charges
    )
    reactive = [charge for charge in charges if charge.needs_reactive]
    if reactive and not (all(getattr(charge, "only_with", None) for charge in reactive) and rng.random() < 0.5):
        letters += "Q" if book.rules.reactive == "Q" else "QK"
    _add_meter(rng, site, letters, "1", metered, scale, finest)
    if rng.random() < (0.9 if tariff.prices_controlled_load else 0.3):
        joins = rng.choice([metered_from, rng.choice(days[4:])])
        for row in [row for row in site.assignments if row.last >= joins]:
            site.assignments.append(row._replace(suffix="E2", first=max(row.first, joins)))
        _add_meter(rng, site, letters, "2", dates(joins, days[-1]), scale, finest)
        _mark(rng, site, "E2", tariffs)
    if rng.random() < 0.3 and not tariff.secondary:
        site.assignments.append(Assignment("E3", metered_from, date.max, _controlled(rng, book).code))
        _add_meter(rng, site, "E", "3", metered, scale, 30)
    if looks_back:
        for month in sorted({f"{day:%Y-%m}" for day in dates(first, metered_from + 30 * DAY)}):
            site.history[month] = Decimal(rng.randrange(scale * rng.choice([3000, 3000, 5500]))).scaleb(-3)
        _add_named_history(rng, site, charges, Month.of(days[0]), scale)
        _add_events(rng, site, "demand_exclusion", metered, 10 * 1440)
        if rng.random() < 0.3:
            site.events.append(Event("demand_reset", _some_time(rng, dates(first, days[-1])[-90:]), None))
    for name in sorted({charge.event for charge in charges if charge.kind == "event"}):
        _add_events(rng, site, name, days, 180 if name.startswith("critical") else 12 * 1440)  # long ones overlap
    for name in sorted({charge.event for charge in charges if charge.event and charge.kind != "event"}):
        for day in rng.sample(metered, rng.choice([0, 2, 2, 3, 5])):
            site.events.append(Event(name, datetime.combine(day, time(15)), datetime.combine(day, time(19))))


def _add_demand_values(rng, site, charges):
    """Gives each of the site's rows any agreed demand that its charges name, which may change from one to the next."""
    names = {getattr(charge, key, None) for charge in charges for key in ("agreed", "threshold_value", "floor_value")}
    for name in sorted(names - {None, *VALUES}):
        choices = rng.choices(["0", "2.5", "7.5", "12.345", "150", "2000"], k=2)
        site.standing = [row._replace(values=row.values | {name: rng.choice(choices)}) for row in site.standing]


def _add_named_history(rng, site, charges, month, scale):
    """Gives history by name to each look-back for which a plain `kva` may not do."""
    looking = [charge for charge in charges if charge.looks_back]
    for charge in looking:
        if charge.is_maximum and charge.measure == "kVA" and not charge.year_starts and len(looking) == 1:
            continue
        for one in (one for one in charge.months_measured(month) if one.month in charge.history_months):
            for measure in ("kVA", "kW"):
                site.figures[str(one), charge.name, measure] = Decimal(rng.randrange(scale * 3000)).scaleb(-3)


def _read_site(rng, book, site, tariff, days):
    read_dates = [rng.choice(days[:20])]
    read_dates.insert(0, read_dates[0] - rng.randrange(25, 100) * DAY)
    if rng.random() < 0.3:
        read_dates.append(rng.choice(days[20:]))
    period = dates(read_dates[0] + DAY, read_dates[-1])
    _add_standing(rng, site, read_dates[0], period)
    later = _another(rng, book, tariff, takes_reads) if rng.random() < 0.4 else tariff
    changes = rng.choice(period)
    for suffix in ["11", "12"][: rng.choice([1, 2, 2] if tariff.prices_controlled_load else [1, 1, 2])]:
        _assign(site, suffix, read_dates[0], changes, tariff, later)
    _mark(rng, site, "12", [tariff, later])
    if rng.random() < 0.4 and not tariff.secondary:
        site.assignments.append(Assignment("41", read_dates[0], date.max, _controlled(rng, book).code))
    for suffix in sorted({row.suffix for row in site.assignments}):
        for previous, current in pairwise(read_dates):
            daily = rng.choice([2, 15, 70, 400])
            kwh = Decimal(rng.randrange(daily * (current - previous).days * 1000)).scaleb(-3)
            site.reads.append(Read(suffix, previous, current, kwh))
    if (removed := read_dates[-1]).day % 3 == 0:
        site.assignments = [row._replace(last=min(row.last, removed)) for row in site.assignments]
        site.standing = [row._replace(last=min(row.last, removed)) for row in site.standing]


def _another(rng, book, tariff, suits):
    alike = (one for one in book.tariffs.values() if (one.secondary, one.export) == (tariff.secondary, tariff.export))
    return rng.choice([one for one in alike if suits(one)])


def _controlled(rng, book):
    return rng.choice([tariff for tariff in book.tariffs.values() if tariff.secondary and takes_reads(tariff)])


def _assign(site, suffix, first, changes, tariff, later):
    site.assignments.append(Assignment(suffix, first, changes - DAY, tariff.code))
    site.assignments.append(Assignment(suffix, changes, date.max, later.code))


def _mark(rng, site, suffix, tariffs):
    """Marks most of a channel's days as controlled load, if one of its tariffs prices that."""
    for n, row in enumerate(site.assignments):
        if row.suffix == suffix and any(tariff.prices_controlled_load for tariff in tariffs):
            site.assignments[n] = row._replace(time_of_day=rng.choice(["controlled"] * 3 + ["OFFPEAK"]))


def _add_standing(rng, site, first, days):
    row = Standing(first, date.max, "RETA", "A", {name: rng.choice(values) for name, values in VALUES.items()})
    for day in sorted(rng.sample(days, rng.choice([0, 0, 1, 2, 3]))):
        site.standing.append(row._replace(last=day - DAY))
        names = rng.sample(sorted(VALUES), 5)
        changes = [
            {"retailer": rng.choice(["RETA", "RETB", "RETC"])},
            {"status": "D" if row.status == "A" else "A"},
            {"values": row.values | {name: rng.choice(VALUES[name]) for name in names}},
        ]
        row = row._replace(first=day, **rng.choice(changes))
    site.standing.append(row)


def _add_meter(rng, site, letters, meter, days, scale, longest):
    """Few distinct values, so that maxima tie. The interval length may change on the way, as at a meter exchange."""
    lengths = rng.choices([length for length in (5, 15, 15, 30, 30, 30, 30) if length <= longest], k=2)
    exchanged, places = rng.choice(days), rng.choice([2, 3, 4])
    for letter in letters:
        pools = {
            minutes: [Decimal(rng.randrange(scale * minutes * 10**places // 20)).scaleb(-places) for _ in range(200)]
            + [Decimal(0)] * (200 if letter == "B" else 5)
            for minutes in lengths
        }
        site.intervals[letter + meter] = {
            day: rng.choices(pools[minutes], k=1440 // minutes)
            for day in days
            for minutes in [lengths[day >= exchanged]]
        }


def _some_time(rng, days, step=15):
    return datetime.combine(rng.choice(days), time()) + timedelta(minutes=rng.randrange(0, 1440, step))


def _add_events(rng, site, name, days, longest_minutes):
    """Their edges fit the site's data, though not always its charges' periods."""
    step = max(1440 // len(day) for suffix, data in site.intervals.items() if suffix != "E3" for day in data.values())
    times = sorted({_some_time(rng, days, step) for _ in range(rng.randrange(4))})
    for start, following in pairwise([*times, datetime.max]):
        end = start + timedelta(minutes=rng.randrange(step, longest_minutes + 1, step))
        site.events.append(Event(name, start, min(end, following)))


def _add_service(rng, book, site, days):
    day = rng.choice(days[4:])
    priced = [code for code, service in book.services.items() if price_on(service, day)]
    if priced and site.standing_on(day) and rng.random() < 0.2:
        site.services.append(
            Service(day, rng.choice(priced), Decimal(rng.choice(["1", "2", "0.75"])), "RETD" if day.day % 2 else "")
        )
