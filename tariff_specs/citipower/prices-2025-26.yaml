# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/citipower.yaml. Do not edit.
kind: prices
network: citipower
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      C1G:
        fixed: {unit: c/day, total: 46.58}
        energy: {unit: c/kWh, total: 9.48}
      C1R:
        fixed: {unit: c/day, total: 28.77}
        energy: {unit: c/kWh, total: 8.66}
      C2U:
        peak_energy: {unit: c/kWh, total: 16.91}
        off_peak_energy: {unit: c/kWh, total: 4.85}
      CDS:
        energy: {unit: c/kWh, total: 2.44}
      CG:
        fixed: {unit: c/day, total: 46.58}
        energy: {unit: c/kWh, total: 5.35}
        summer_demand: {unit: $/kW/month, total: 17.84}
        non_summer_demand: {unit: $/kW/month, total: 8.05}
      CGTOU:
        fixed: {unit: c/day, total: 46.58}
        peak_energy: {unit: c/kWh, total: 15.08}
        off_peak_energy: {unit: c/kWh, total: 3.35}
      CHV:
        peak_energy: {unit: c/kWh, total: 2.75}
        off_peak_energy: {unit: c/kWh, total: 1.63}
        rolling_demand: {unit: $/kVA/month, total: 7.57}
        incentive_demand: {unit: $/kVA/month, total: 7.24}
      CHV1:
        peak_energy: {unit: c/kWh, total: 2.75}
        off_peak_energy: {unit: c/kWh, total: 1.63}
        rolling_demand: {unit: $/kVA/month, total: 7.57}
        incentive_demand: {unit: $/kVA/month, total: 7.24}
      CHV2:
        peak_energy: {unit: c/kWh, total: 2.75}
        off_peak_energy: {unit: c/kWh, total: 1.63}
        rolling_demand: {unit: $/kVA/month, total: 7.57}
        incentive_demand: {unit: $/kVA/month, total: 7.24}
      CLLV:
        peak_energy: {unit: c/kWh, total: 3.96}
        off_peak_energy: {unit: c/kWh, total: 2.80}
        rolling_demand: {unit: $/kVA/month, total: 11.82}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      CLLV1:
        peak_energy: {unit: c/kWh, total: 3.96}
        off_peak_energy: {unit: c/kWh, total: 2.80}
        rolling_demand: {unit: $/kVA/month, total: 11.82}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      CLLV2:
        peak_energy: {unit: c/kWh, total: 3.96}
        off_peak_energy: {unit: c/kWh, total: 2.80}
        rolling_demand: {unit: $/kVA/month, total: 11.82}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      CLLVT:
        peak_energy: {unit: c/kWh, total: 3.96}
        off_peak_energy: {unit: c/kWh, total: 2.80}
        rolling_demand: {unit: $/kVA/month, total: 11.82}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      CLLVT1:
        peak_energy: {unit: c/kWh, total: 3.96}
        off_peak_energy: {unit: c/kWh, total: 2.80}
        rolling_demand: {unit: $/kVA/month, total: 11.82}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      CLLVT2:
        peak_energy: {unit: c/kWh, total: 3.96}
        off_peak_energy: {unit: c/kWh, total: 2.80}
        rolling_demand: {unit: $/kVA/month, total: 11.82}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      CMG:
        fixed: {unit: c/day, total: 369.87}
        energy: {unit: c/kWh, total: 5.35}
        summer_demand: {unit: $/kW/month, total: 17.84}
        non_summer_demand: {unit: $/kW/month, total: 8.05}
      CMGO21:
        fixed: {unit: c/day, total: 369.87}
        peak_energy: {unit: c/kWh, total: 16.54}
        off_peak_energy: {unit: c/kWh, total: 4.31}
      CR:
        fixed: {unit: c/day, total: 28.77}
        energy: {unit: c/kWh, total: 4.61}
        summer_demand: {unit: $/kW/month, total: 11.42}
        non_summer_demand: {unit: $/kW/month, total: 3.38}
      CRTOU:
        fixed: {unit: c/day, total: 28.77}
        peak_energy: {unit: c/kWh, total: 16.44}
        off_peak_energy: {unit: c/kWh, total: 4.11}
      CST2:
        peak_energy: {unit: c/kWh, total: 2.23}
        off_peak_energy: {unit: c/kWh, total: 1.12}
        rolling_demand: {unit: $/kVA/month, total: 2.84}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 72.20}
        three_phase: {unit: $/year, acs: 88.60}
        ct: {unit: $/year, acs: 112.00}
