"""Small tariff books for tests of the spec format."""

from datetime import date
from textwrap import dedent

from netbill.model.periods import day_number
from netbill.specs.files import SpecFile, bundled_files
from netbill.specs.loader import load_book

TARIFFS = """\
kind: tariffs
network: acme
calendar: {state: NSW}
windows:
  peak: [{days: weekdays, hours: 16:00-20:00}]
  off_peak: {outside: [peak]}
tariffs:
  - code: 010
    name: Two rates
    class: Residential
    customer_class: small
    charges:
      fixed: {kind: fixed}
      peak: {kind: energy, window: peak}
      off_peak: {kind: energy, window: off_peak}
      demand: {kind: demand, measure: kW, window: peak}
  - code: B1
    name: Blocks
    class: Residential
    customer_class: small
    charges:
      first: {kind: block, block: 0..10}
      rest: {kind: block, block: 10..}
"""

PRICES = """\
kind: prices
network: acme
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: Acme price list, Table 1
    prices:
      010:
        fixed: {unit: c/day, duos: 50.1, js: 0.2, total: 50.3}
        peak: {unit: c/kWh, total: 20}
        off_peak: {unit: $/kWh, total: 0.05}
        demand: {unit: $/kW/month, duos: 4, tuos: 1}
"""


def book_with(network, *texts, settings=None):
    own = [SpecFile(f"own{number}.yaml", "user", dedent(text)) for number, text in enumerate(texts, 1)]
    return load_book(network, (*bundled_files(network), *own), settings or {})


def charge_of(tariff, name):
    return next(charge for charge in tariff.charges if charge.name == name)


def price_of(tariff, name, day):
    return charge_of(tariff, name).price_on(day_number(date.fromisoformat(day)))


def price_text(network, year, prices, **keys):
    """A file with one list, for a financial year."""
    starts = int(year[:4])
    more = "".join(f"{key.rstrip('_')}: {value}, " for key, value in keys.items())
    return (
        f"kind: prices\nnetwork: {network}\nyear: {year}\nfrom: {starts}-07-01\nto: {starts + 1}-06-30\n"
        f"lists:\n  - {{source: A letter, {more}prices: {prices}}}\n"
    )
