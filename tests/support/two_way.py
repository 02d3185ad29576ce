"""A made-up network with two-way tariffs at round prices, and seeded sites whose export is as untidy as can be."""

from datetime import date, timedelta
from itertools import pairwise

from support.billing import Network
from support.meter_files import channel, csv, days, nem12, nem13, read

TARIFFS = """\
kind: tariffs
network: sunny
name: Sunny
statement_layout: LAYOUT
settings:
  reward_gst: {choices: ["true", "false"], default: "false", meaning: Whether rewards bear GST}
windows:
  midday: [{hours: 10:00-15:00}]
  evening: [{hours: 16:00-21:00}]
charge_sets:
  usual: {fixed: {kind: fixed, price: ALL.fixed}, energy: {kind: energy, price: ALL.energy}}
tariffs:
  - {code: FLAT, name: Flat, class: R, customer_class: small, include: [usual]}
  - code: "{code}"
    name: Two-way
    class: R
    customer_class: small
    for: [[{code: POOL, carry: pool}, {code: FORWARD, carry: forward}]]
    include: [usual]
    charges:
      export_charge: {kind: export, window: midday, allowance: 9, carry: "{carry}", price: ALL.export}
  - code: ANYTIME
    name: Export at any time
    class: R
    customer_class: small
    include: [usual]
    charges:
      export_charge: {kind: export, allowance: 11, carry: forward, price: ALL.export}
  - code: HEAT
    name: Controlled load with an export charge
    class: R
    customer_class: small
    secondary: true
    charges:
      energy: {kind: energy, price: ALL.energy}
      export_charge: {kind: export, price: ALL.export}
  - code: STORE
    name: Storage
    class: C
    customer_class: large
    charges:
      net: {kind: net_energy, price: ALL.energy}
      export_demand: {kind: demand, measure: kW, flow: export, price: ALL.kw}
  - code: RATCHET
    name: Ratchet
    class: C
    customer_class: large
    charges:
      capacity: {kind: capacity, measure: kW, look_back: 2, price: ALL.kw}
  - code: "{code}"
    name: Export
    class: R
    customer_class: small
    export: true
    for: [[{code: X685, free: "6.85"}, {code: X750, free: "7.5"}]]
    charges:
      metering: {kind: fixed, price: ALL.metering}
      export_charge: {kind: export, window: midday, allowance: "{free}", price: ALL.export}
      export_reward: {kind: export, window: evening, taxable: "{reward_gst}", price: ALL.reward}
  - code: XANY
    name: Export at any time, on its own tariff
    class: R
    customer_class: small
    export: true
    charges:
      metering: {kind: fixed, price: ALL.metering}
      export_charge: {kind: export, allowance: 2, price: ALL.export}
  - code: METER
    name: A generator's metering
    class: R
    customer_class: small
    secondary: true
    charges:
      metering: {kind: fixed, price: ALL.metering}
"""
PRICES = """\
kind: prices
network: sunny
year: FIRST-YY
from: FIRST-07-01
to: LAST-06-30
lists:
  - source: Made up
    prices:
      ALL:
        fixed: {unit: c/day, duos: 50}
        metering: {unit: c/day, acs: 2}
        energy: {unit: c/kWh, duos: 10}
        export: {unit: c/kWh, duos: 1}
        reward: {unit: c/kWh, duos: -20}
        kw: {unit: $/kW/month, duos: 2}
"""


def write_specs(folder, layout="nsw_qld"):
    specs = folder / "specs"
    specs.mkdir(parents=True)
    (specs / "tariffs.yaml").write_text(TARIFFS.replace("LAYOUT", layout))
    for year in 2024, 2025:
        dated = PRICES.replace("FIRST", str(year)).replace("LAST", str(year + 1)).replace("YY", str(year - 1999))
        (specs / f"prices-{year}.yaml").write_text(dated)
    return specs


def sunny(folder, layout="nsw_qld", **settings):
    return Network(folder, "sunny", specs=write_specs(folder, layout), **settings)


def assigned(nmi, *rows):
    """Each row is `suffix,from,to,tariff`."""
    return csv("nmi,suffix,from,to,tariff", *(f"{nmi},{row}" for row in rows))


def solar(nmi, first, last, noon, evening=0, suffix="B1", **record):
    """So many kWh each day at 12:00, and at 18:00."""
    return channel(
        nmi, suffix, {day: [0] * 24 + [noon] + [0] * 11 + [evening] + [0] * 11 for day in days(first, last)}, **record
    )


def listing(records, configuration):
    """A channel's records under an NMI configuration."""
    cells = records[0].split(",")
    return [",".join([*cells[:2], configuration, *cells[3:]]), *records[1:]]


def export_read(nmi, previous, current, kwh, suffix="41", **record):
    return read(nmi, previous, current, kwh, suffix, **record).replace(",M1,E,", ",M1,I,")


def untidy_exporters(rng, count):
    """Return the files of sites to bill for August 2025. Their channels come and go, with and without notice."""
    sites, assignments, channels, reads = [], [], [], []
    opens, closes = date(2025, 3, 1), date(2025, 8, 31)

    def some_day():
        return date(2025, 8, 1) + timedelta(rng.choice([-100, -40, 0, 9, 10, 10, 11, 20]))

    def spell():
        return rng.choice([(opens, closes)] * 4 + [(some_day(), closes), (opens, some_day())])

    def assign(nmi, suffix, first, last, codes):
        edges = sorted(
            {first, last + timedelta(1), *[day for day in [some_day()] if first < day < last and rng.random() < 0.3]}
        )
        for start, end in pairwise(edges):
            assignments.append([nmi, suffix, start, "" if end > closes else end - timedelta(1), rng.choice(codes)])

    def version():
        return {"quality": rng.choice("A" * 20 + "SE")}

    for nmi in (f"20010{number:05}" for number in range(count)):
        edges = sorted({opens, *(some_day() for _ in range(rng.choice([0, 0, 1, 2])))})
        by_read = rng.random() < 0.4
        stated = [""] * 7 + ["none", "41" if by_read else "B1", "42" if by_read else "B1 B2"]
        for first, end in zip(edges, [*edges[1:], None], strict=True):
            row = [rng.choice(["RETA", "RETA", "RETB"]), rng.choice("AAAAAAD"), rng.choice(stated)]
            sites.append([nmi, first, end - timedelta(1) if end else "", *row])
        exchanged = date(2025, 8, 11) if rng.random() < 0.3 else None
        meters = [("1", opens, exchanged or closes), *([("2", exchanged, closes)] if exchanged else [])]
        for meter, first, last in meters:
            if by_read and (meter == "1" or rng.random() < 0.5):
                dates = [day for day in (date(2025, 5, 20), date(2025, 8, 25)) if first < day < last]
                dates = [first, *dates, *[last] * (last < closes)]
                assign(nmi, f"1{meter}", first, last, ["ANYTIME"] * 6 + ["FLAT", "POOL"])
                reads += [read(nmi, *span, rng.randrange(900), f"1{meter}") for span in pairwise(dates)]
                if rng.random() < 0.4:
                    assign(nmi, f"4{meter}", first, last, ["XANY", "XANY", "ANYTIME", "METER"])
                if rng.random() < 0.2:
                    dates[rng.choice([-1, -2])] += timedelta(rng.choice([-3, 3, 9]))
                for span in pairwise(dates) if rng.random() < 0.8 else ():
                    for _ in range(rng.choice([1] * 12 + [0, 0, 2])):
                        reads.append([export_read(nmi, *span, rng.randrange(3000), f"4{meter}", **version())])
                continue
            assign(
                nmi, f"E{meter}", first, last, ["POOL", "FORWARD", "ANYTIME", "FLAT"] * 5 + ["STORE", "STORE", "X685"]
            )
            since = max(first, date(2025, 8, 1))
            exports = [
                suffix
                for suffix in (f"B{meter}", f"B{int(meter) + 2}")
                if rng.random() < (0.8 if suffix[1] == meter else 0.3)
            ]
            spells = {suffix: [min(max(day, first), last) for day in spell()] for suffix in exports}
            notice = rng.choice(["never", "daily", "always"])
            for day in days(since, last):
                there = [
                    s for s, (a, b) in spells.items() if notice == "always" or (notice == "daily" and a <= day <= b)
                ]
                channels.append(listing(channel(nmi, f"E{meter}", {day: [1] * 48}), "".join([f"E{meter}", *there])))
            for suffix, (start, end) in spells.items():
                if rng.random() < 0.3:
                    assign(nmi, suffix, *rng.choice([(start, end), (first, last)]), ["X685", "X750", "XANY", "METER"])
                kept = [day for day in days(start, end) if day == end or (day.month == 8 and rng.random() > 0.003)]
                values = {
                    day: [rng.choice([0, 0, 1, size]) for _ in range(48)] for day in kept for size in [rng.randrange(6)]
                }
                channels.append(channel(nmi, suffix, values, **version()))
        if not by_read and rng.random() < 0.3:
            assign(nmi, "E3", opens, closes, ["HEAT"])
            channels.append(channel(nmi, "E3", {day: [1] * 48 for day in days("2025-08-01", closes)}))
    twins = [one[0] for one in reads if isinstance(one, list)]
    return [
        csv("nmi,from,to,retailer,status,export_channels", *sites),
        csv("nmi,suffix,from,to,tariff", *assignments),
        nem12(*channels),
        nem13(*(one for one in reads if isinstance(one, str)), *twins[::2]),  # apart, so that a tie is not set aside
        nem13(*twins[1::2]),
    ]
