# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/united.yaml. Do not edit.
kind: prices
network: united
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      HVKVATOU1:
        peak_energy: {unit: c/kWh, total: 3.00}
        off_peak_energy: {unit: c/kWh, total: 1.90}
        rolling_demand: {unit: c/kVA/day, total: 26.15}
        incentive_demand: {unit: c/kVA/day, total: 28.93}
      HVKVATOU2:
        peak_energy: {unit: c/kWh, total: 3.00}
        off_peak_energy: {unit: c/kWh, total: 1.90}
        rolling_demand: {unit: c/kVA/day, total: 26.15}
        incentive_demand: {unit: c/kVA/day, total: 28.93}
      HVKVATOU3:
        peak_energy: {unit: c/kWh, total: 3.00}
        off_peak_energy: {unit: c/kWh, total: 1.90}
        rolling_demand: {unit: c/kVA/day, total: 26.15}
        incentive_demand: {unit: c/kVA/day, total: 28.93}
      LVDed:
        energy: {unit: c/kWh, total: 1.00}
      LVKVATOU1:
        peak_energy: {unit: c/kWh, total: 4.19}
        off_peak_energy: {unit: c/kWh, total: 2.71}
        rolling_demand: {unit: c/kVA/day, total: 38.91}
        incentive_demand: {unit: c/kVA/day, total: 35.28}
      LVKVATOU2:
        peak_energy: {unit: c/kWh, total: 4.19}
        off_peak_energy: {unit: c/kWh, total: 2.71}
        rolling_demand: {unit: c/kVA/day, total: 38.91}
        incentive_demand: {unit: c/kVA/day, total: 35.28}
      LVKVATOU3:
        peak_energy: {unit: c/kWh, total: 4.19}
        off_peak_energy: {unit: c/kWh, total: 2.71}
        rolling_demand: {unit: c/kVA/day, total: 38.91}
        incentive_demand: {unit: c/kVA/day, total: 35.28}
      LVM1R:
        fixed: {unit: c/day, total: 61.64}
        energy: {unit: c/kWh, total: 10.40}
      LVMKW1R:
        fixed: {unit: c/day, total: 61.64}
        energy: {unit: c/kWh, total: 6.19}
        summer_demand: {unit: c/kW/day, total: 63.86}
        non_summer_demand: {unit: c/kW/day, total: 31.36}
      LVS1R:
        fixed: {unit: c/day, total: 31.51}
        energy: {unit: c/kWh, total: 9.72}
      LVTOU:
        fixed: {unit: c/day, total: 61.64}
        peak_energy: {unit: c/kWh, total: 15.54}
        off_peak_energy: {unit: c/kWh, total: 3.89}
      SUBTKVATOU:
        peak_energy: {unit: c/kWh, total: 2.21}
        off_peak_energy: {unit: c/kWh, total: 1.80}
        rolling_demand: {unit: c/kVA/day, total: 7.80}
      UFL:
        capacity: {unit: c/kW/day, total: 4.11}
        peak_high_season_energy: {unit: c/kWh, total: 7.00}
      UFS:
        capacity: {unit: c/kW/day, total: 6.58}
        peak_high_season_energy: {unit: c/kWh, total: 7.00}
        export_reward: {unit: c/kWh, total: -7.00}
        export_charge: {unit: c/kWh, total: 1.00}
      UMBD:
        fixed: {unit: c/day, total: 123.29}
        energy: {unit: c/kWh, total: 6.19}
        summer_demand: {unit: c/kW/day, total: 63.86}
        non_summer_demand: {unit: c/kW/day, total: 31.36}
      UMBO:
        fixed: {unit: c/day, total: 123.29}
        peak_energy: {unit: c/kWh, total: 19.51}
        off_peak_energy: {unit: c/kWh, total: 6.00}
      URCER:
        fixed: {unit: c/day, total: 31.51}
        peak_high_season_energy: {unit: c/kWh, total: 26.24}
        peak_low_season_energy: {unit: c/kWh, total: 20.10}
        off_peak_energy: {unit: c/kWh, total: 4.08}
        saver_energy: {unit: c/kWh, total: 1.00}
        export_reward: {unit: c/kWh, total: -7.00}
        export_charge: {unit: c/kWh, total: 1.00}
      URSTOU:
        fixed: {unit: c/day, total: 31.51}
        peak_energy: {unit: c/kWh, total: 20.92}
        off_peak_energy: {unit: c/kWh, total: 5.22}
        saver_energy: {unit: c/kWh, total: 1.00}
      UnMet:
        peak_energy: {unit: c/kWh, total: 18.95}
        off_peak_energy: {unit: c/kWh, total: 6.10}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 45.63}
        three_phase: {unit: $/year, acs: 51.45}
        ct: {unit: $/year, acs: 54.57}
