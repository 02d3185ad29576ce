"""A network of round prices, and data that is too large for it.

A kWh is 10c, a kW or kVA of demand $10 a month, a kVA of capacity $1 a month, and a kWh of export 10c.
"""

from netbill.billing.directions import release
from netbill.ledger.reading import standing_holds
from netbill.model.periods import Month, day_date
from support.billing import A, Network
from support.meter_files import channel, days, nem12

_TARIFFS = """
kind: tariffs
network: round
calendar: {state: NSW}
charge_sets:
  use: {energy: {kind: energy, price: ALL.energy}}
  kva: {demand: {kind: demand, measure: kVA, price: ALL.kva}}
tariffs:
  - {code: HOME, name: Home, class: Small, customer_class: small, include: [use]}
  - {code: SHOP, name: Shop, class: Small, customer_class: small, include: [use, kva]}
  - {code: KIOSK, name: Kiosk, class: Small, customer_class: small, include: [use], max_kw: 40}
  - {code: HEAT, name: Heat, class: Small, customer_class: small, include: [use], secondary: true}
  - {code: BULK, name: Bulk, class: Large, customer_class: large, include: [use]}
  - {code: LV, name: Low voltage, class: Large, customer_class: large, include: [use], max_kw: 2000}
  - {code: KVA, name: Demand, class: Large, customer_class: large, include: [use, kva]}
  - {code: SOLAR, name: Solar, class: Small, customer_class: small, include: [use],
     charges: {export: {kind: export, price: ALL.energy}}}
  - {code: PEAKY, name: Peaky, class: Small, customer_class: small, include: [use],
     charges: {demand: {kind: demand, measure: kW, price: ALL.kw}}}
  - {code: RATCHET, name: Capacity, class: Large, customer_class: large, include: [use],
     charges: {capacity: {kind: capacity, measure: kW, look_back: 3, price: ALL.capacity}}}
"""
PRICES = """
kind: prices
network: round
year: 2023-24
from: 2023-07-01
to: 2024-06-30
lists:
  - source: Round numbers
    prices:
      ALL:
        energy: {unit: c/kWh, duos: 10}
        kw: {unit: $/kW/month, duos: 10}
        kva: {unit: $/kVA/month, duos: 10}
        capacity: {unit: $/kW/month, duos: 1}
"""
JUNE, JULY, AUGUST, SEPTEMBER = (f"2023-{month:02}" for month in range(6, 10))


def round_network(folder, **settings):
    specs = folder / "specs"
    specs.mkdir()
    (specs / "tariffs.yaml").write_text(_TARIFFS)
    (specs / "prices.yaml").write_text(PRICES)
    return Network(folder, "round", specs=specs, **settings)


def drawing(month, kw, suffix="E1", *, nmi=A, spike=None, tenth=None, minutes=30, version=1, quality="A"):
    """A month at a steady kW. The 10th is at `tenth` kW instead, and its interval from noon at `spike` kW."""
    month, count = Month.parse(month), 1440 // minutes
    power = {day: [kw] * count for day in days(day_date(month.first), day_date(month.last))}
    odd = day_date(month.first + 9)
    power[odd] = [tenth or kw] * count
    power[odd][count // 2] = spike or tenth or kw
    values = {day: [round(value * minutes / 60, 4) for value in row] for day, row in power.items()}
    return nem12(channel(nmi, suffix, values, quality=quality, updated=f"202401{version:02}000000"))


def held(network, month):
    """The detail of each hold that stands, which must be for implausible data."""
    rows = standing_holds(network.store.snapshot(), Month.parse(month)).to_pylist()
    assert {row["reason"] for row in rows} <= {"implausible_data"}
    return {row["nmi"]: row["detail"].replace(f"{network.folder}/", "") for row in rows}


def run(network, *months):
    """Bills the months, and returns the last one's holds."""
    for month in months:
        network.run(month)
    return held(network, months[-1])


def accept(network, month, nmi=A):
    return release(network.store, [nmi], Month.parse(month), "Confirmed by the metering provider")
