# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/citipower.yaml. Do not edit.
kind: prices
network: citipower
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      C1G:
        fixed: {unit: c/day, total: 58.32}
        energy: {unit: c/kWh, total: 10.10}
      C1R:
        fixed: {unit: c/day, total: 31.51}
        energy: {unit: c/kWh, total: 9.09}
      C2U:
        peak_energy: {unit: c/kWh, total: 18.00}
        off_peak_energy: {unit: c/kWh, total: 6.16}
      CDS:
        energy: {unit: c/kWh, total: 1.00}
      CFL:
        capacity: {unit: $/kW/month, total: 1.25}
        peak_high_season_energy: {unit: c/kWh, total: 7.00}
      CFS:
        capacity: {unit: $/kW/month, total: 2.00}
        peak_high_season_energy: {unit: c/kWh, total: 7.00}
        export_reward: {unit: c/kWh, total: -7.00}
        export_charge: {unit: c/kWh, total: 1.00}
      CG:
        fixed: {unit: c/day, total: 58.32}
        energy: {unit: c/kWh, total: 5.97}
        summer_demand: {unit: $/kW/month, total: 21.15}
        non_summer_demand: {unit: $/kW/month, total: 9.16}
      CGTOU:
        fixed: {unit: c/day, total: 58.32}
        peak_energy: {unit: c/kWh, total: 15.39}
        off_peak_energy: {unit: c/kWh, total: 3.84}
      CHV1:
        peak_energy: {unit: c/kWh, total: 3.30}
        off_peak_energy: {unit: c/kWh, total: 2.11}
        rolling_demand: {unit: $/kVA/month, total: 8.39}
        incentive_demand: {unit: $/kVA/month, total: 8.81}
      CHV2:
        peak_energy: {unit: c/kWh, total: 3.30}
        off_peak_energy: {unit: c/kWh, total: 2.11}
        rolling_demand: {unit: $/kVA/month, total: 8.39}
        incentive_demand: {unit: $/kVA/month, total: 8.81}
      CHV3:
        peak_energy: {unit: c/kWh, total: 3.30}
        off_peak_energy: {unit: c/kWh, total: 2.11}
        rolling_demand: {unit: $/kVA/month, total: 8.39}
        incentive_demand: {unit: $/kVA/month, total: 8.81}
      CLLV1:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 2.74}
        rolling_demand: {unit: $/kVA/month, total: 12.54}
        incentive_demand: {unit: $/kVA/month, total: 10.92}
      CLLV2:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 2.74}
        rolling_demand: {unit: $/kVA/month, total: 12.54}
        incentive_demand: {unit: $/kVA/month, total: 10.92}
      CLLV3:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 2.74}
        rolling_demand: {unit: $/kVA/month, total: 12.54}
        incentive_demand: {unit: $/kVA/month, total: 10.92}
      CMG:
        fixed: {unit: c/day, total: 383.56}
        energy: {unit: c/kWh, total: 5.97}
        summer_demand: {unit: $/kW/month, total: 21.15}
        non_summer_demand: {unit: $/kW/month, total: 9.16}
      CMGO21:
        fixed: {unit: c/day, total: 383.56}
        peak_energy: {unit: c/kWh, total: 18.84}
        off_peak_energy: {unit: c/kWh, total: 6.04}
      CRCER:
        fixed: {unit: c/day, total: 31.51}
        peak_high_season_energy: {unit: c/kWh, total: 27.81}
        peak_low_season_energy: {unit: c/kWh, total: 19.33}
        off_peak_energy: {unit: c/kWh, total: 3.27}
        saver_energy: {unit: c/kWh, total: 1.00}
        export_reward: {unit: c/kWh, total: -7.00}
        export_charge: {unit: c/kWh, total: 1.00}
      CRSTOU:
        fixed: {unit: c/day, total: 31.51}
        peak_energy: {unit: c/kWh, total: 19.76}
        off_peak_energy: {unit: c/kWh, total: 4.95}
        saver_energy: {unit: c/kWh, total: 1.00}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 50.40}
        three_phase: {unit: $/year, acs: 61.70}
        ct: {unit: $/year, acs: 77.80}
