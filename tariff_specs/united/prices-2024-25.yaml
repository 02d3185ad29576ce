# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/united.yaml. Do not edit.
kind: prices
network: united
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    prices:
      HVKVATOU:
        peak_energy: {unit: c/kWh, duos: 0.88, tuos: 1.77}
        off_peak_energy: {unit: c/kWh, duos: 0.4, tuos: 0.88}
        rolling_demand: {unit: c/kVA/day, duos: 12.09, tuos: 4.87}
        incentive_demand: {unit: c/kVA/day, tuos: 22.16}
      HVKVATOU1:
        peak_energy: {unit: c/kWh, duos: 0.88, tuos: 1.77}
        off_peak_energy: {unit: c/kWh, duos: 0.4, tuos: 0.88}
        rolling_demand: {unit: c/kVA/day, duos: 12.09, tuos: 4.87}
        incentive_demand: {unit: c/kVA/day, tuos: 22.16}
      HVKVATOU2:
        peak_energy: {unit: c/kWh, duos: 0.88, tuos: 1.77}
        off_peak_energy: {unit: c/kWh, duos: 0.4, tuos: 0.88}
        rolling_demand: {unit: c/kVA/day, duos: 12.09, tuos: 4.87}
        incentive_demand: {unit: c/kVA/day, tuos: 22.16}
      LVDed:
        energy: {unit: c/kWh, duos: 2.54}
      LVM1R:
        fixed: {unit: c/day, duos: 39.24, js: 3.22}
        energy: {unit: c/kWh, duos: 8.08, tuos: 2.21}
      LVMKW1R:
        fixed: {unit: c/day, duos: 39.24, js: 3.22}
        energy: {unit: c/kWh, duos: 4.02, tuos: 1.82}
        summer_demand: {unit: c/kW/day, duos: 41.3, tuos: 22.25}
        non_summer_demand: {unit: c/kW/day, duos: 20.06, tuos: 5.92}
      LVS1R:
        fixed: {unit: c/day, duos: 22.8, js: 3.22}
        energy: {unit: c/kWh, duos: 7.33, tuos: 1.92}
      LVTOU:
        fixed: {unit: c/day, duos: 39.24, js: 3.22}
        peak_energy: {unit: c/kWh, duos: 13.61, tuos: 2.8}
        off_peak_energy: {unit: c/kWh, duos: 3.02, tuos: 0.62}
      LVKVATOU:
        peak_energy: {unit: c/kWh, duos: 1.6, tuos: 1.77}
        off_peak_energy: {unit: c/kWh, duos: 0.73, tuos: 0.88}
        rolling_demand: {unit: c/kVA/day, duos: 27.07, tuos: 2.27}
        incentive_demand: {unit: c/kVA/day, tuos: 35.09}
      LVKVATOU1:
        peak_energy: {unit: c/kWh, duos: 1.6, tuos: 1.77}
        off_peak_energy: {unit: c/kWh, duos: 0.73, tuos: 0.88}
        rolling_demand: {unit: c/kVA/day, duos: 27.07, tuos: 2.27}
        incentive_demand: {unit: c/kVA/day, tuos: 35.09}
      LVKVATOU2:
        peak_energy: {unit: c/kWh, duos: 1.6, tuos: 1.77}
        off_peak_energy: {unit: c/kWh, duos: 0.73, tuos: 0.88}
        rolling_demand: {unit: c/kVA/day, duos: 27.07, tuos: 2.27}
        incentive_demand: {unit: c/kVA/day, tuos: 35.09}
      RESKW1R:
        fixed: {unit: c/day, duos: 22.8, js: 3.22}
        energy: {unit: c/kWh, duos: 2.71, tuos: 1.78}
        summer_demand: {unit: c/kW/day, duos: 25.72, tuos: 11}
        non_summer_demand: {unit: c/kW/day, duos: 9.49, tuos: 2.38}
      SUBTKVATOU:
        peak_energy: {unit: c/kWh, tuos: 1.77}
        off_peak_energy: {unit: c/kWh, tuos: 0.88}
        rolling_demand: {unit: c/kVA/day, duos: 2.86, tuos: 1.69}
        incentive_demand: {unit: c/kVA/day, tuos: 13.37}
      URTOU:
        fixed: {unit: c/day, duos: 22.8, js: 3.22}
        peak_energy: {unit: c/kWh, duos: 13.65, tuos: 3.74}
        off_peak_energy: {unit: c/kWh, duos: 3.4, tuos: 0.93}
      UnMet:
        peak_energy: {unit: c/kWh, duos: 12.66, tuos: 3.98}
        off_peak_energy: {unit: c/kWh, duos: 4.78}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule, schedule 1"
    prices:
      METER:
        single_phase: {unit: $/year, acs: 48.2}
        three_phase: {unit: $/year, acs: 54.34}
        ct: {unit: $/year, acs: 57.63}
