# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/united.yaml. Do not edit.
kind: prices
network: united
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      HVKVATOU:
        peak_energy: {unit: c/kWh, total: 2.36}
        off_peak_energy: {unit: c/kWh, total: 1.57}
        rolling_demand: {unit: c/kVA/day, total: 20.65}
        incentive_demand: {unit: c/kVA/day, total: 22.99}
      HVKVATOU1:
        peak_energy: {unit: c/kWh, total: 2.36}
        off_peak_energy: {unit: c/kWh, total: 1.57}
        rolling_demand: {unit: c/kVA/day, total: 20.65}
        incentive_demand: {unit: c/kVA/day, total: 22.99}
      HVKVATOU2:
        peak_energy: {unit: c/kWh, total: 2.36}
        off_peak_energy: {unit: c/kWh, total: 1.57}
        rolling_demand: {unit: c/kVA/day, total: 20.65}
        incentive_demand: {unit: c/kVA/day, total: 22.99}
      LVDed:
        energy: {unit: c/kWh, total: 2.74}
      LVM1R:
        fixed: {unit: c/day, total: 46.58}
        energy: {unit: c/kWh, total: 10.20}
      LVMKW1R:
        fixed: {unit: c/day, total: 46.58}
        energy: {unit: c/kWh, total: 5.95}
        summer_demand: {unit: c/kW/day, total: 59.40}
        non_summer_demand: {unit: c/kW/day, total: 27.70}
      LVS1R:
        fixed: {unit: c/day, total: 28.77}
        energy: {unit: c/kWh, total: 9.45}
      LVTOU:
        fixed: {unit: c/day, total: 46.58}
        peak_energy: {unit: c/kWh, total: 16.35}
        off_peak_energy: {unit: c/kWh, total: 3.62}
      LVKVATOU:
        peak_energy: {unit: c/kWh, total: 3.56}
        off_peak_energy: {unit: c/kWh, total: 2.19}
        rolling_demand: {unit: c/kVA/day, total: 31.46}
        incentive_demand: {unit: c/kVA/day, total: 36.41}
      LVKVATOU1:
        peak_energy: {unit: c/kWh, total: 3.56}
        off_peak_energy: {unit: c/kWh, total: 2.19}
        rolling_demand: {unit: c/kVA/day, total: 31.46}
        incentive_demand: {unit: c/kVA/day, total: 36.41}
      LVKVATOU2:
        peak_energy: {unit: c/kWh, total: 3.56}
        off_peak_energy: {unit: c/kWh, total: 2.19}
        rolling_demand: {unit: c/kVA/day, total: 31.46}
        incentive_demand: {unit: c/kVA/day, total: 36.41}
      RESKW1R:
        fixed: {unit: c/day, total: 28.77}
        energy: {unit: c/kWh, total: 4.76}
        summer_demand: {unit: c/kW/day, total: 39.06}
        non_summer_demand: {unit: c/kW/day, total: 12.67}
      SUBTKVATOU:
        peak_energy: {unit: c/kWh, total: 1.84}
        off_peak_energy: {unit: c/kWh, total: 1.14}
        rolling_demand: {unit: c/kVA/day, total: 4.82}
        incentive_demand: {unit: c/kVA/day, total: 13.87}
      URTOU:
        fixed: {unit: c/day, total: 28.77}
        peak_energy: {unit: c/kWh, total: 17.68}
        off_peak_energy: {unit: c/kWh, total: 4.40}
      UnMet:
        peak_energy: {unit: c/kWh, total: 17.74}
        off_peak_energy: {unit: c/kWh, total: 5.14}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 50.98}
        three_phase: {unit: $/year, acs: 57.48}
        ct: {unit: $/year, acs: 60.96}
