"""A network of blocks, import events and controlled load, where every price in 2023-24 is a round number of cents."""

from netbill.explain.explain import explain
from netbill.model.periods import Month
from support.billing import Network
from support.specs import price_text

TARIFFS = """\
kind: tariffs
network: acme
settings:
  quarter_days: {choices: {price_year: "", 91: 91}, default: price_year, meaning: The days in a quarter}
windows:
  peak: [{days: weekdays, hours: 16:00-20:00}]
  off_peak: {outside: [peak]}
tariffs:
  - {code: QTR, name: Quarterly, class: Home, customer_class: small, charges: {
      first: {kind: block, block: 0..1020, per: quarter, period_days: "{quarter_days}"},
      rest: {kind: block, block: 1020.., per: quarter, period_days: "{quarter_days}"}}}
  - {code: MONTH, name: Monthly, class: Home, customer_class: small, charges: {
      first: {kind: block, block: 0..310, per: month},
      rest: {kind: block, block: 310.., per: month}}}
  - {code: FARM, name: Blocks in the peak, class: Farm, customer_class: large, charges: {
      first: {kind: block, window: peak, block: 0..100, per: month},
      rest: {kind: block, window: peak, block: 100.., per: month},
      off_peak: {kind: energy, window: off_peak}}}
  - {code: STORE, name: Storage, class: Farm, customer_class: large, charges: {
      peak: {kind: energy, window: peak},
      off_peak: {kind: energy, window: off_peak},
      stress: {kind: event, event: stress, measure: kWh, flow: import, replaces_energy: true},
      soak: {kind: event, event: soak, measure: kWh, flow: import, replaces_energy: true},
      extra: {kind: event, event: soak, measure: kWh, flow: import}}}
  - {code: FLAT, name: One rate for each circuit, class: Home, customer_class: small, charges: {
      fixed: {kind: fixed}, energy: {kind: energy}, water: {kind: energy, circuit: controlled}}}
  - {code: TIMED, name: Controlled load by time of use, class: Home, customer_class: small, charges: {
      fixed: {kind: fixed}, energy: {kind: energy},
      water_peak: {kind: energy, circuit: controlled, window: peak},
      water: {kind: energy, circuit: controlled, window: off_peak}}}
  - {code: KW, name: Demand, class: Home, customer_class: small, charges: {
      energy: {kind: energy}, water: {kind: energy, circuit: controlled},
      demand: {kind: demand, measure: kW}, capacity: {kind: capacity, measure: kW, look_back: 2}}}
  - {code: PLAIN, name: One rate, class: Home, customer_class: small, charges: {
      fixed: {kind: fixed}, energy: {kind: energy}}}
"""
CENTS = {
    "QTR": {"first": 10, "rest": 20},
    "MONTH": {"first": 10, "rest": 20},
    "FARM": {"first": 10, "rest": 20, "off_peak": 5},
    "STORE": {"peak": 10, "off_peak": 5, "stress": 100, "soak": -30, "extra": 1},
    "FLAT": {"fixed": 50, "energy": 10, "water": 4},
    "TIMED": {"fixed": 50, "energy": 10, "water_peak": 20, "water": 2},
    "KW": {"energy": 10, "water": 4, "demand": 10, "capacity": 1},
    "PLAIN": {"fixed": 50, "energy": 10},
}
_UNITS = {"fixed": "c/day", "demand": "c/kW/day", "capacity": "c/kW/day"}


def write_specs(folder):
    def priced(charges):
        return ", ".join(f"{name}: {{unit: {_UNITS.get(name, 'c/kWh')}, duos: {x}}}" for name, x in charges.items())

    prices = ", ".join(f"{code}: {{{priced(charges)}}}" for code, charges in CENTS.items())
    (folder / "specs").mkdir()
    (folder / "specs" / "tariffs.yaml").write_text(TARIFFS)
    (folder / "specs" / "prices.yaml").write_text(price_text("acme", "2023-24", f"{{{prices}}}"))
    return folder / "specs"


def acme(folder, **settings):
    return Network(folder, "acme", specs=write_specs(folder), **settings)


def billed(network, **equal):
    """The kWh (or days, or kW) and the cents that stand, by charge."""
    cancelled = {line["cancels"] for line in network.lines()}
    found = {}
    for line in network.lines(**equal):
        if not line["cancels"] and line["line"] not in cancelled:
            quantity, cents = found.get(line["charge"], (0, 0))
            found[line["charge"]] = (quantity + line["quantity"], cents + line["amount"])
    return {charge: (quantity / 10_000, cents) for charge, (quantity, cents) in found.items()}


def notes(network, nmi, month, charge):
    """What `explain` says of a charge's lines, as one text."""
    lines = explain(network.store, nmi, Month.parse(month)).lines
    return "\n".join(note.text for one in lines if one.line["charge"] == charge for note in one.notes)
