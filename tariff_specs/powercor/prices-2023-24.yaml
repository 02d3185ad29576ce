# yaml-language-server: $schema=../schema.json
kind: prices
network: powercor
year: 2023-24
from: 2023-07-01
to: 2024-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      LLV:
        peak_energy: {unit: c/kWh, total: 4.09}
        off_peak_energy: {unit: c/kWh, total: 2.90}
        rolling_demand: {unit: $/kVA/month, total: 10.49}
        incentive_demand: {unit: $/kVA/month, total: 13.26}
