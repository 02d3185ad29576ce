"""A small network for the console's tariff pages. Its dates follow today's, as the back-billing limit does."""

from netbill.model.periods import today
from support.billing import B, Network

YEAR = today().year
TARIFFS = f"""
kind: tariffs
network: acme
name: Acme
clock: Australia/Brisbane
calendar: {{state: QLD}}
windows:
  evening: [{{days: all, hours: 16:00-20:00}}]
  rest: {{outside: [evening]}}
  office: [{{days: workdays, hours: 09:00-17:00}}]
tariffs:
  - {{code: FLAT, name: Flat, class: Home, customer_class: small, charges: {{
      fixed: {{kind: fixed}}, energy: {{kind: energy}}}}}}
  - {{code: OLD, name: Old <b>flat</b>, class: Home, customer_class: small, charges: {{energy: {{kind: energy}}}}}}
  - {{code: DEAR, name: Dear, class: Home, customer_class: small, charges: {{energy: {{kind: energy}}}}}}
  - code: TOU
    name: Time of use
    class: Home
    customer_class: small
    charges:
      peak_energy: {{kind: energy, window: evening}}
      off_peak_energy: {{kind: energy, window: rest}}
  - code: KVA
    name: Home demand
    class: Home
    customer_class: small
    charges: {{energy: {{kind: energy}}, demand: {{kind: demand, measure: kVA}}}}
  - {{code: SHOP, name: Shop, class: Business, customer_class: small, to: {YEAR - 1}-12-31, charges: {{
      energy: {{kind: energy}}}}}}
  - code: SHOP
    name: Shop
    class: Business
    customer_class: small
    from: {YEAR}-01-01
    charges:
      energy: {{kind: energy}}
      summer_demand: {{kind: demand, measure: kW, window: office, months: 12 1 2}}
  - {{code: SUN, name: Export, class: Home, customer_class: small, export: true, charges: {{reward: {{kind: export}}}}}}
"""
POLICY = """
kind: policy
network: acme
policy:
  closed: {kind: closed, tariffs: [OLD], says: OLD takes no new sites, source: "Guide, clause 1"}
  yearly: {kind: frequency, months: 12, says: One change in 12 months, source: "Guide, clause 2"}
  backdating: {kind: backdating, allow: [], says: No change is backdated, source: "Guide, clause 3"}
"""


def _prices(year):
    """Every year has the same prices, except that the energy of FLAT was 20c in the first."""
    return f"""
kind: prices
network: acme
year: "{year}"
from: {year}-01-01
to: {year}-12-31
lists:
  - source: List of {year}, at https://example.com/prices?year={year}&a=1.
    prices:
      FLAT:
        fixed: {{unit: c/day, total: 50}}
        energy: {{unit: c/kWh, duos: {16.5 if year == YEAR - 3 else 6.5}, tuos: 2.5, js: 1}}
      OLD: {{energy: {{unit: c/kWh, total: 1}}}}
      DEAR: {{energy: {{unit: c/kWh, total: 20}}}}
      TOU: {{peak_energy: {{unit: c/kWh, total: 25}}, off_peak_energy: {{unit: c/kWh, total: 5}}}}
      KVA: {{energy: {{unit: c/kWh, total: 1}}, demand: {{unit: $/kVA/month, total: 1}}}}
      SUN: {{reward: {{unit: c/kWh, total: -2}}}}
  - source: javascript:alert(1) <i>copy</i>
    official: false
    prices:
      SHOP: {{energy: {{unit: c/kWh, total: 30}}}}
  - source: Contract
    nmi: "{B}"
    prices:
      DEAR: {{energy: {{unit: c/kWh, total: 3}}}}
"""


def acme(folder):
    specs = folder / "specs"
    specs.mkdir()
    files = {"tariffs": TARIFFS, "policy": POLICY} | {year: _prices(year) for year in range(YEAR - 3, YEAR + 1)}
    for name, text in files.items():
        (specs / f"{name}.yaml").write_text(text)
    return Network(folder, "acme", specs=specs)
