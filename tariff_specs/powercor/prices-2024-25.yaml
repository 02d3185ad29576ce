# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/powercor.yaml. Do not edit.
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
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    taken_up: official_prices_from
    prices:
      D1:
        fixed: {unit: c/day, duos: 39.73}
        energy: {unit: c/kWh, duos: 8.15, tuos: 1.36, js: 0.16}
      LLV:
        peak_energy: {unit: c/kWh, duos: 1.99, tuos: 1.97, js: 0.13}
        off_peak_energy: {unit: c/kWh, duos: 1.84, tuos: 0.92, js: 0.13}
        rolling_demand: {unit: $/kVA/month, duos: 10.37, tuos: 1.18}
        incentive_demand: {unit: $/kVA/month, tuos: 12.6}
      PRTOU:
        fixed: {unit: c/day, duos: 39.73}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    prices:
      DD:
        fixed: {unit: c/day, duos: 39.73}
        energy: {unit: c/kWh, duos: 4.14, tuos: 0.57, js: 0.16}
        summer_demand: {unit: $/kW/month, duos: 10.53, tuos: 1.94}
        non_summer_demand: {unit: $/kW/month, duos: 3.1, tuos: 0.65}
      DD1:
        energy: {unit: c/kWh, duos: 1.84, tuos: 0.61, js: 0.17}
      HV:
        peak_energy: {unit: c/kWh, duos: 0.54, tuos: 1.97}
        off_peak_energy: {unit: c/kWh, duos: 0.76, tuos: 0.92}
        rolling_demand: {unit: $/kVA/month, duos: 5.63, tuos: 1.52}
        incentive_demand: {unit: $/kVA/month, tuos: 9.52}
      HV1:
        peak_energy: {unit: c/kWh, duos: 0.54, tuos: 1.97}
        off_peak_energy: {unit: c/kWh, duos: 0.76, tuos: 0.92}
        rolling_demand: {unit: $/kVA/month, duos: 5.63, tuos: 1.52}
        incentive_demand: {unit: $/kVA/month, tuos: 9.52}
      HV2:
        peak_energy: {unit: c/kWh, duos: 0.54, tuos: 1.97}
        off_peak_energy: {unit: c/kWh, duos: 0.76, tuos: 0.92}
        rolling_demand: {unit: $/kVA/month, duos: 5.63, tuos: 1.52}
        incentive_demand: {unit: $/kVA/month, tuos: 9.52}
      HVT:
        peak_energy: {unit: c/kWh, duos: 0.54, tuos: 1.97}
        off_peak_energy: {unit: c/kWh, duos: 0.76, tuos: 0.92}
        rolling_demand: {unit: $/kVA/month, duos: 5.63, tuos: 1.52}
        incentive_demand: {unit: $/kVA/month, tuos: 9.52}
      HVT1:
        peak_energy: {unit: c/kWh, duos: 0.54, tuos: 1.97}
        off_peak_energy: {unit: c/kWh, duos: 0.76, tuos: 0.92}
        rolling_demand: {unit: $/kVA/month, duos: 5.63, tuos: 1.52}
        incentive_demand: {unit: $/kVA/month, tuos: 9.52}
      HVT2:
        peak_energy: {unit: c/kWh, duos: 0.54, tuos: 1.97}
        off_peak_energy: {unit: c/kWh, duos: 0.76, tuos: 0.92}
        rolling_demand: {unit: $/kVA/month, duos: 5.63, tuos: 1.52}
        incentive_demand: {unit: $/kVA/month, tuos: 9.52}
      LLV1:
        peak_energy: {unit: c/kWh, duos: 1.99, tuos: 1.97, js: 0.13}
        off_peak_energy: {unit: c/kWh, duos: 1.84, tuos: 0.92, js: 0.13}
        rolling_demand: {unit: $/kVA/month, duos: 10.37, tuos: 1.18}
        incentive_demand: {unit: $/kVA/month, tuos: 12.6}
      LLV2:
        peak_energy: {unit: c/kWh, duos: 1.99, tuos: 1.97, js: 0.13}
        off_peak_energy: {unit: c/kWh, duos: 1.84, tuos: 0.92, js: 0.13}
        rolling_demand: {unit: $/kVA/month, duos: 10.37, tuos: 1.18}
        incentive_demand: {unit: $/kVA/month, tuos: 12.6}
      LLVT:
        peak_energy: {unit: c/kWh, duos: 1.99, tuos: 1.97, js: 0.13}
        off_peak_energy: {unit: c/kWh, duos: 1.84, tuos: 0.92, js: 0.13}
        rolling_demand: {unit: $/kVA/month, duos: 10.37, tuos: 1.18}
        incentive_demand: {unit: $/kVA/month, tuos: 12.6}
      LLVT1:
        peak_energy: {unit: c/kWh, duos: 1.99, tuos: 1.97, js: 0.13}
        off_peak_energy: {unit: c/kWh, duos: 1.84, tuos: 0.92, js: 0.13}
        rolling_demand: {unit: $/kVA/month, duos: 10.37, tuos: 1.18}
        incentive_demand: {unit: $/kVA/month, tuos: 12.6}
      LLVT2:
        peak_energy: {unit: c/kWh, duos: 1.99, tuos: 1.97, js: 0.13}
        off_peak_energy: {unit: c/kWh, duos: 1.84, tuos: 0.92, js: 0.13}
        rolling_demand: {unit: $/kVA/month, duos: 10.37, tuos: 1.18}
        incentive_demand: {unit: $/kVA/month, tuos: 12.6}
      ND1:
        fixed: {unit: c/day, duos: 52.05}
        energy: {unit: c/kWh, duos: 9.14, tuos: 1.32, js: 0.16}
      NDD:
        fixed: {unit: c/day, duos: 52.05}
        energy: {unit: c/kWh, duos: 4.28, tuos: 1.93, js: 0.16}
        summer_demand: {unit: $/kW/month, duos: 15.1, tuos: 5.07}
        non_summer_demand: {unit: $/kW/month, duos: 5.86, tuos: 3.15}
      NDM:
        fixed: {unit: c/day, duos: 356.16}
        energy: {unit: c/kWh, duos: 5.19, tuos: 1.02, js: 0.16}
        summer_demand: {unit: $/kW/month, duos: 15.01, tuos: 5.16}
        non_summer_demand: {unit: $/kW/month, duos: 7.17, tuos: 1.84}
      NDMO:
        fixed: {unit: c/day, duos: 356.16}
        peak_energy: {unit: c/kWh, duos: 14.03, tuos: 3.35, js: 0.16}
        off_peak_energy: {unit: c/kWh, duos: 3.69, tuos: 1.26, js: 0.15}
      NDMO21:
        fixed: {unit: c/day, duos: 356.16}
        peak_energy: {unit: c/kWh, duos: 14.03, tuos: 3.35, js: 0.16}
        off_peak_energy: {unit: c/kWh, duos: 3.69, tuos: 1.26, js: 0.15}
      NDTOU:
        fixed: {unit: c/day, duos: 52.05}
        peak_energy: {unit: c/kWh, duos: 16.59, tuos: 1.98, js: 0.16}
        off_peak_energy: {unit: c/kWh, duos: 3.69, tuos: 0.43, js: 0.04}
      PL2:
        peak_energy: {unit: c/kWh, duos: 18.8}
        non_peak_energy: {unit: c/kWh, duos: 6.02}
      PRTOU:
        peak_energy: {unit: c/kWh, duos: 15.58, tuos: 2.54, js: 0.22}
        off_peak_energy: {unit: c/kWh, duos: 3.91, tuos: 0.65, js: 0.05}
      STT:
        peak_energy: {unit: c/kWh, tuos: 1.97}
        off_peak_energy: {unit: c/kWh, tuos: 0.92}
        rolling_demand: {unit: $/kVA/month, duos: 2.11, tuos: 1.18}
      ST2:
        peak_energy: {unit: c/kWh, tuos: 1.97}
        off_peak_energy: {unit: c/kWh, tuos: 0.92}
        rolling_demand: {unit: $/kVA/month, duos: 2.11, tuos: 1.18}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule, schedule 1"
    prices:
      METER:
        single_phase: {unit: $/year, acs: 67}
        three_phase: {unit: $/year, acs: 74.2}
        ct: {unit: $/year, acs: 125}
