# yaml-language-server: $schema=../schema.json
# The copy gives one energy rate, used here for both periods.
kind: prices
network: energex
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d, without site-specific connection charges"
    official: false
    prices:
      "4000":
        fixed: {unit: $/day, total: 110.270}
        peak_energy: {unit: c/kWh, total: 1.379}
        off_peak_energy: {unit: c/kWh, total: 1.379}
        demand: {unit: $/kVA/month, total: 8.495}
