# yaml-language-server: $schema=../schema.json
kind: prices
network: powercor
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      LLV:
        peak_energy: {unit: c/kWh, total: 4.09}
        off_peak_energy: {unit: c/kWh, total: 2.89}
        rolling_demand: {unit: $/kVA/month, total: 11.55}
        incentive_demand: {unit: $/kVA/month, total: 12.60}
  - source: "aemo-to-tariff 0.3.0, year inferred"
    official: false
    prices:
      D1:
        fixed: {unit: c/day, total: 39.73}
        energy: {unit: c/kWh, total: 9.67}
      PRTOU:
        fixed: {unit: c/day, total: 39.73}
        off_peak_energy: {unit: c/kWh, total: 4.87}
  - source: "aemo-to-tariff 0.5.9, year inferred (0.3.0 has 18.34)"
    official: false
    prices:
      PRTOU:
        peak_energy: {unit: c/kWh, total: 19.34}
