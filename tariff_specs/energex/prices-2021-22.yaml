# yaml-language-server: $schema=../schema.json
# The copy lists no fixed charge, so 7200 holds its sites until one is supplied.
kind: prices
network: energex
year: 2021-22
from: 2021-07-01
to: 2022-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      "7200":
        energy: {unit: c/kWh, total: 2.746}
        peak_demand: {unit: $/kVA/month, total: 12.582}
        excess_demand: {unit: $/kVA/month, total: 2.516}
