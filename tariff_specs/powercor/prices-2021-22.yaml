# yaml-language-server: $schema=../schema.json
kind: prices
network: powercor
year: 2021-22
from: 2021-07-01
to: 2022-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      LLV:
        peak_energy: {unit: c/kWh, total: 4.00}
        off_peak_energy: {unit: c/kWh, total: 2.79}
        rolling_demand: {unit: $/kVA/month, total: 9.69}
        incentive_demand: {unit: $/kVA/month, total: 13.81}
