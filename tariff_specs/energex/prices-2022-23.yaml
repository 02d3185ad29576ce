# yaml-language-server: $schema=../schema.json
# The copy lists no fixed charge, so 7200 holds its sites until one is supplied.
kind: prices
network: energex
year: 2022-23
from: 2022-07-01
to: 2023-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      "7200":
        energy: {unit: c/kWh, total: 1.709}
        peak_demand: {unit: $/kVA/month, total: 13.555}
        excess_demand: {unit: $/kVA/month, total: 2.654}
