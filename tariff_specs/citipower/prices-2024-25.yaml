# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/citipower.yaml. Do not edit.
kind: prices
network: citipower
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    prices:
      C1G:
        fixed: {unit: c/day, duos: 42.46}
        energy: {unit: c/kWh, duos: 6.87, tuos: 2, js: 0.08}
      C1R:
        fixed: {unit: c/day, duos: 26.02}
        energy: {unit: c/kWh, duos: 6.73, tuos: 1.29, js: 0.08}
      C2U:
        peak_energy: {unit: c/kWh, duos: 16.18}
        off_peak_energy: {unit: c/kWh, duos: 4.64}
      CDS:
        energy: {unit: c/kWh, duos: 1.9, tuos: 0.34, js: 0.06}
      CG:
        fixed: {unit: c/day, duos: 42.46}
        energy: {unit: c/kWh, duos: 3.55, tuos: 1.23, js: 0.08}
        summer_demand: {unit: $/kW/month, duos: 12.81, tuos: 4.04}
        non_summer_demand: {unit: $/kW/month, duos: 4.33, tuos: 1.39}
      CGTOU:
        fixed: {unit: c/day, duos: 42.46}
        peak_energy: {unit: c/kWh, duos: 10.82, tuos: 3.35, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 2.39, tuos: 0.74, js: 0.03}
      CHV:
        peak_energy: {unit: c/kWh, duos: 0.5, tuos: 2.02}
        off_peak_energy: {unit: c/kWh, duos: 0.49, tuos: 1.02}
        rolling_demand: {unit: $/kVA/month, duos: 6.07, tuos: 1.12}
        incentive_demand: {unit: $/kVA/month, tuos: 6.57}
      CHV1:
        peak_energy: {unit: c/kWh, duos: 0.5, tuos: 2.02}
        off_peak_energy: {unit: c/kWh, duos: 0.49, tuos: 1.02}
        rolling_demand: {unit: $/kVA/month, duos: 6.07, tuos: 1.12}
        incentive_demand: {unit: $/kVA/month, tuos: 6.57}
      CHV2:
        peak_energy: {unit: c/kWh, duos: 0.5, tuos: 2.02}
        off_peak_energy: {unit: c/kWh, duos: 0.49, tuos: 1.02}
        rolling_demand: {unit: $/kVA/month, duos: 6.07, tuos: 1.12}
        incentive_demand: {unit: $/kVA/month, tuos: 6.57}
      CHVT:
        peak_energy: {unit: c/kWh, duos: 0.5, tuos: 2.02}
        off_peak_energy: {unit: c/kWh, duos: 0.49, tuos: 1.02}
        rolling_demand: {unit: $/kVA/month, duos: 6.07, tuos: 1.12}
        incentive_demand: {unit: $/kVA/month, tuos: 6.57}
      CHVT1:
        peak_energy: {unit: c/kWh, duos: 0.5, tuos: 2.02}
        off_peak_energy: {unit: c/kWh, duos: 0.49, tuos: 1.02}
        rolling_demand: {unit: $/kVA/month, duos: 6.07, tuos: 1.12}
        incentive_demand: {unit: $/kVA/month, tuos: 6.57}
      CHVT2:
        peak_energy: {unit: c/kWh, duos: 0.5, tuos: 2.02}
        off_peak_energy: {unit: c/kWh, duos: 0.49, tuos: 1.02}
        rolling_demand: {unit: $/kVA/month, duos: 6.07, tuos: 1.12}
        incentive_demand: {unit: $/kVA/month, tuos: 6.57}
      CLLV:
        peak_energy: {unit: c/kWh, duos: 1.58, tuos: 2.02, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 1.56, tuos: 1.02, js: 0.05}
        rolling_demand: {unit: $/kVA/month, duos: 10.05, tuos: 1.2}
        incentive_demand: {unit: $/kVA/month, tuos: 10.95}
      CLLV1:
        peak_energy: {unit: c/kWh, duos: 1.58, tuos: 2.02, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 1.56, tuos: 1.02, js: 0.05}
        rolling_demand: {unit: $/kVA/month, duos: 10.05, tuos: 1.2}
        incentive_demand: {unit: $/kVA/month, tuos: 10.95}
      CLLV2:
        peak_energy: {unit: c/kWh, duos: 1.58, tuos: 2.02, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 1.56, tuos: 1.02, js: 0.05}
        rolling_demand: {unit: $/kVA/month, duos: 10.05, tuos: 1.2}
        incentive_demand: {unit: $/kVA/month, tuos: 10.95}
      CLLVT:
        peak_energy: {unit: c/kWh, duos: 1.58, tuos: 2.02, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 1.56, tuos: 1.02, js: 0.05}
        rolling_demand: {unit: $/kVA/month, duos: 10.05, tuos: 1.2}
        incentive_demand: {unit: $/kVA/month, tuos: 10.95}
      CLLVT1:
        peak_energy: {unit: c/kWh, duos: 1.58, tuos: 2.02, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 1.56, tuos: 1.02, js: 0.05}
        rolling_demand: {unit: $/kVA/month, duos: 10.05, tuos: 1.2}
        incentive_demand: {unit: $/kVA/month, tuos: 10.95}
      CLLVT2:
        peak_energy: {unit: c/kWh, duos: 1.58, tuos: 2.02, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 1.56, tuos: 1.02, js: 0.05}
        rolling_demand: {unit: $/kVA/month, duos: 10.05, tuos: 1.2}
        incentive_demand: {unit: $/kVA/month, tuos: 10.95}
      CMG:
        fixed: {unit: c/day, duos: 356.16}
        energy: {unit: c/kWh, duos: 3.58, tuos: 1.2, js: 0.08}
        summer_demand: {unit: $/kW/month, duos: 14.21, tuos: 2.64}
        non_summer_demand: {unit: $/kW/month, duos: 4.48, tuos: 1.24}
      CMGO21:
        fixed: {unit: c/day, duos: 356.16}
        peak_energy: {unit: c/kWh, duos: 13.18, tuos: 2.49, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 2.59, tuos: 1.4, js: 0.08}
      CR:
        fixed: {unit: c/day, duos: 26.02}
        energy: {unit: c/kWh, duos: 3.66, tuos: 0.64, js: 0.08}
        summer_demand: {unit: $/kW/month, duos: 9.27, tuos: 1.57}
        non_summer_demand: {unit: $/kW/month, duos: 2.67, tuos: 0.54}
      CRTOU:
        fixed: {unit: c/day, duos: 26.02}
        peak_energy: {unit: c/kWh, duos: 13.06, tuos: 2.46, js: 0.08}
        off_peak_energy: {unit: c/kWh, duos: 3.26, tuos: 0.61, js: 0.03}
      CST2:
        peak_energy: {unit: c/kWh, tuos: 2.02}
        off_peak_energy: {unit: c/kWh, tuos: 1.02}
        rolling_demand: {unit: $/kVA/month, duos: 1.77, tuos: 0.9}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule, schedule 1"
    prices:
      METER:
        single_phase: {unit: $/year, acs: 68.2}
        three_phase: {unit: $/year, acs: 84}
        ct: {unit: $/year, acs: 105.6}
