"""A made-up network with every kind of charge at round prices, so that a test can work amounts out in its head."""

from support.billing import Network
from support.meter_files import channel, days

TARIFFS = """\
kind: tariffs
network: acme
name: Acme
calendar: {state: VIC}
windows:
  peak: [{hours: 16:00-20:00}]
  off_peak: {outside: [peak]}
services:
  S1: Special read
tariffs:
  - {code: FLAT, name: Flat, class: R, customer_class: small, charges: {fixed: {kind: fixed}, energy: {kind: energy}}}
  - code: TOU
    name: Two rates and demand
    class: R
    customer_class: small
    charges:
      peak: {kind: energy, window: peak}
      off_peak: {kind: energy, window: off_peak}
      demand: {kind: demand, measure: kW, window: peak}
  - code: BLOCK
    name: Blocks
    class: R
    customer_class: small
    charges:
      band: {kind: fixed, band: 0..20000}
      high_band: {kind: fixed, band: 20000..}
      first: {kind: block, block: 0..10, daily_decimals: 2}
      rest: {kind: block, block: 10.., daily_decimals: 2}
  - code: RATCHET
    name: Ratchet
    class: C
    customer_class: large
    charges:
      capacity: {kind: capacity, measure: kVA, look_back: 3, floor: 10}
  - code: LARGE
    name: Large
    class: C
    customer_class: large
    charges:
      units: {kind: fixed, count: connection_units}
      energy: {kind: energy, loss_factor: true}
      authorised: {kind: demand, measure: kVA, floor_value: authorised_kva}
      above: {kind: demand, measure: kW, window: peak, threshold: 30}
      excess: {kind: demand, measure: kW, window: off_peak, less: above}
      top: {kind: demand, measure: kW, window: peak, top_days: 2}
      own_hours: {kind: demand, measure: kW, window: peak, clock: Australia/Melbourne, site_window: incentive_window}
      kvar: {kind: excess_kvar}
  - code: BATTERY
    name: Battery
    class: C
    customer_class: large
    charges:
      net: {kind: net_energy}
      export: {kind: export, window: peak, minutes: 60, threshold: 3}
      rebate: {kind: event, event: critical_peak_rebate, measure: kVAh}
"""

PRICES = """\
kind: prices
network: acme
year: 2023-24
from: 2023-07-01
to: 2024-06-30
lists:
  - source: Acme price list, Table 1
    prices:
      services: {S1: {unit: $/each, total: 40}}
      FLAT: {fixed: {unit: c/day, duos: 50}, energy: &kwh {unit: c/kWh, duos: 7, tuos: 3}}
      TOU: {peak: {unit: c/kWh, total: 20}, off_peak: *kwh, demand: {unit: c/kW/day, duos: 12.345}}
      BLOCK: {band: {unit: $/year, duos: 366}, first: *kwh, rest: *kwh}
      RATCHET: {capacity: &kva {unit: $/kVA/month, duos: 2}}
      LARGE:
        units: {unit: $/day, duos: 1}
        energy: *kwh
        authorised: *kva
        above: &kw {unit: $/kW/month, duos: 1}
        excess: *kw
        top: *kw
        own_hours: *kw
        kvar: {unit: $/kVAr/month, duos: 4}
      BATTERY: {net: *kwh, export: *kwh, rebate: {unit: c/kVAh, duos: -100}}
"""


def acme(folder, **settings):
    specs = folder / "specs"
    specs.mkdir()
    (specs / "tariffs.yaml").write_text(TARIFFS)
    (specs / "prices.yaml").write_text(PRICES)
    return Network(folder, "acme", specs=specs, **settings)


def spiky(nmi, first, last, value, spikes, suffix="E1", **record):
    """Half-hours of one value, but for `spikes`, which maps `YYYY-MM-DD HH:MM` to another."""
    values = {
        day: [spikes.get(f"{day} {n // 2:02}:{n % 2 * 30:02}", value) for n in range(48)] for day in days(first, last)
    }
    return channel(nmi, suffix, values, **record)
