# yaml-language-server: $schema=../schema.json
# No standing charge was found for NDTOU or NDMO21, so they hold their sites until one is supplied.
kind: prices
network: powercor
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      LLV:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 3.24}
        rolling_demand: {unit: $/kVA/month, total: 11.94}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
  - source: "aemo-to-tariff 0.7.28"
    official: false
    prices:
      PRTOU:
        peak_energy: {unit: c/kWh, total: 20.17}
        off_peak_energy: {unit: c/kWh, total: 5.07}
      NDTOU:
        peak_energy: {unit: c/kWh, total: 20.60}
        off_peak_energy: {unit: c/kWh, total: 4.58}
      NDMO21:
        peak_energy: {unit: c/kWh, total: 19.29}
        off_peak_energy: {unit: c/kWh, total: 5.61}
  - source: "aemo-to-tariff 0.7.28, which calls this figure a placeholder"
    official: false
    prices:
      PRTOU:
        fixed: {unit: c/day, total: 41.10}
