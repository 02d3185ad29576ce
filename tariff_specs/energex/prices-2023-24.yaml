# yaml-language-server: $schema=../schema.json
kind: prices
network: energex
year: 2023-24
from: 2023-07-01
to: 2024-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      "7200":
        fixed: {unit: $/day, total: 4.881}
        energy: {unit: c/kWh, total: 1.784}
        peak_demand: {unit: $/kVA/month, total: 14.180}
        excess_demand: {unit: $/kVA/month, total: 2.198}
