"""A small network of time-of-use tariffs with loss factors, and seeded basic meters with untidy registers and codes."""

from datetime import date, timedelta

from support.billing import Network
from support.meter_files import csv, flat, nem12, nem13, read
from support.specs import price_text

TARIFFS = """\
kind: tariffs
network: acme
windows:
  peak: [{hours: 16:00-20:00}]
  rest: {outside: [peak]}
  summer_peak: [{hours: 16:00-20:00, months: 12 1 2}]
  other: {outside: [summer_peak]}
tariffs:
  - {code: FLAT, name: Flat, class: Home, customer_class: small, charges: {energy: {kind: energy}}}
  - {code: LOSS, name: Losses, class: Home, customer_class: small, charges: {
      energy: {kind: energy, loss_factor: true, default_loss_factor: DLF.low}}}
  - {code: TWO, name: Two rates, class: Home, customer_class: small, charges: {
      fixed: {kind: fixed}, peak: {kind: energy, window: peak, loss_factor: true, default_loss_factor: DLF.low},
      off_peak: {kind: energy, window: rest}, tank: {kind: energy, circuit: controlled}}}
  - {code: SEASONS, name: Two peak prices, class: Home, customer_class: small, charges: {
      high: {kind: energy, window: peak, months: 12 1 2, time_of_day: PEAK},
      low: {kind: energy, window: peak, except_months: 12 1 2, time_of_day: PEAK},
      off_peak: {kind: energy, window: rest}}}
  - {code: SUMMER, name: A peak in summer alone, class: Home, customer_class: small, charges: {
      peak: {kind: energy, window: summer_peak, months: 12 1 2}, off_peak: {kind: energy, window: other}}}
  - {code: STEPS, name: Blocks at peak times, class: Home, customer_class: small, charges: {
      first: {kind: block, window: peak, block: 0..2, time_of_day: PEAK},
      second: {kind: block, window: peak, block: 2.., time_of_day: PEAK},
      other: {kind: energy, window: rest, time_of_day: SHOULDER OFFPEAK}}}
"""
# Cents of DUOS. Each energy price has 2 c of TUOS besides.
_DUOS = {
    "FLAT": {"energy": 8},
    "LOSS": {"energy": 8},
    "TWO": {"peak": 18, "off_peak": 3, "tank": 1},
    "SEASONS": {"high": 28, "low": 18, "off_peak": 3},
    "SUMMER": {"peak": 28, "off_peak": 3},
    "STEPS": {"first": 18, "second": 28, "other": 3},
}


def acme(folder, **settings):
    prices = {
        code: {name: {"unit": "c/kWh", "duos": cents, "tuos": 2} for name, cents in its.items()}
        for code, its in _DUOS.items()
    }
    prices["TWO"]["fixed"] = {"unit": "c/day", "duos": 50}
    prices["DLF"] = {"low": {"unit": "factor", "total": 1.02}}
    specs = folder / "specs"
    specs.mkdir(parents=True)
    (specs / "tariffs.yaml").write_text(TARIFFS)
    for year in ("2023-24", "2024-25"):
        (specs / f"{year}.yaml").write_text(price_text("acme", year, str(prices).replace("'", "")))
    return Network(folder, "acme", specs=specs, **settings)


def untidy_registers(rng, count):
    """Files for sites that are billed in March 2024. About half of the basic meters do not fit their tariffs."""
    sites, assignments, reads, channels = [], [], [], []
    factors = csv(
        "code,from,to,dlf",
        *("AA,2020-07-01,2024-01-31,1.05", "AA,2024-02-01,2024-03-09,1.0712", "AA,2024-03-10,,0.997"),
        *("BB,2023-07-01,,1.05", "GAP,2023-07-01,2024-03-04,1.1", "GAP,2024-03-06,,1.1"),
    )
    for number in range(count):
        nmi, since = f"61030{number:05}", date(2023, 12, 1) + timedelta(rng.randrange(95))
        until = date(2024, 3, 12) + timedelta(rng.randrange(15))
        ends = rng.choice(["", "", "", until])
        for first, last in _spells(rng, since, until, ends):
            values = rng.choice([",", ",", ",AA", ",AA", ",BB", "1.05,AA", "1.03,", ",GAP", ",NONE"])
            sites.append([nmi, first, last, rng.choice(["RETA", "RETB"]), rng.choice("AAAAAD"), values])
        tariffs = [(*spell, rng.choice([*_DUOS, "TWO"])) for spell in _spells(rng, since, until, ends)]
        times = ["PEAK", "op", *rng.choice([[], [], [], [], ["PK"], ["SHOULDER"], ["controlled"], [""]])]
        if number % 5 == 0:
            assignments += [[nmi, "E1", *row, rng.choice(times)] for row in tariffs]
            channels.append(flat(nmi, "2024-03-01", "2024-03-31", rng.randrange(1, 9) / 8))
            continue
        for place, time in enumerate(times[rng.random() < 0.1 :], 1):
            for first, last, code in tariffs:
                assignments.append([nmi, f"1{place}", first, last, code, "OFF-PEAK" if rng.random() < 0.05 else time])
            kwh, quality = rng.choice([0, rng.randrange(900), rng.randrange(900)]), rng.choice("AAAF")
            reads.append(read(nmi, since, until, kwh, f"1{place}", quality=quality))
    return (
        factors,
        csv("nmi,from,to,retailer,status,dlf,dlf_code", *sites),
        csv("nmi,suffix,from,to,tariff,time_of_day", *assignments),
        nem13(*reads),
        nem12(*channels),
    )


def _spells(rng, since, until, ends):
    if rng.random() < 0.6:
        return [(since, ends)]
    changes = since + timedelta(rng.randrange(1, (until - since).days + 1))
    return [(since, changes - timedelta(1)), (changes, ends)]
