# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/powercor.yaml. Do not edit.
kind: prices
network: powercor
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      D1:
        fixed: {unit: c/day, total: 43.84}
        energy: {unit: c/kWh, total: 10.47}
      DD1:
        energy: {unit: c/kWh, total: 1.00}
      HV1:
        peak_energy: {unit: c/kWh, total: 2.64}
        off_peak_energy: {unit: c/kWh, total: 2.10}
        rolling_demand: {unit: $/kVA/month, total: 8.21}
        incentive_demand: {unit: $/kVA/month, total: 8.80}
      HV:
        peak_energy: {unit: c/kWh, total: 2.64}
        off_peak_energy: {unit: c/kWh, total: 2.10}
        rolling_demand: {unit: $/kVA/month, total: 8.21}
        incentive_demand: {unit: $/kVA/month, total: 8.80}
      HV2:
        peak_energy: {unit: c/kWh, total: 2.64}
        off_peak_energy: {unit: c/kWh, total: 2.10}
        rolling_demand: {unit: $/kVA/month, total: 8.21}
        incentive_demand: {unit: $/kVA/month, total: 8.80}
      HV3:
        peak_energy: {unit: c/kWh, total: 2.64}
        off_peak_energy: {unit: c/kWh, total: 2.10}
        rolling_demand: {unit: $/kVA/month, total: 8.21}
        incentive_demand: {unit: $/kVA/month, total: 8.80}
      LLV2:
        peak_energy: {unit: c/kWh, total: 4.34}
        off_peak_energy: {unit: c/kWh, total: 3.08}
        rolling_demand: {unit: $/kVA/month, total: 12.10}
        incentive_demand: {unit: $/kVA/month, total: 10.60}
      LLV1:
        rolling_demand: {unit: $/kVA/month, total: 12.10}
      LLV3:
        peak_energy: {unit: c/kWh, total: 4.34}
        off_peak_energy: {unit: c/kWh, total: 3.08}
        rolling_demand: {unit: $/kVA/month, total: 12.10}
        incentive_demand: {unit: $/kVA/month, total: 10.60}
      ND1:
        fixed: {unit: c/day, total: 71.24}
        energy: {unit: c/kWh, total: 11.95}
      NDD:
        fixed: {unit: c/day, total: 71.24}
        energy: {unit: c/kWh, total: 6.82}
        summer_demand: {unit: $/kW/month, total: 23.11}
        non_summer_demand: {unit: $/kW/month, total: 10.20}
      NDM:
        fixed: {unit: c/day, total: 410.96}
        energy: {unit: c/kWh, total: 6.82}
        summer_demand: {unit: $/kW/month, total: 23.11}
        non_summer_demand: {unit: $/kW/month, total: 10.20}
      NDMO:
        fixed: {unit: c/day, total: 410.96}
        peak_energy: {unit: c/kWh, total: 19.27}
        off_peak_energy: {unit: c/kWh, total: 6.49}
      NDMO21:
        fixed: {unit: c/day, total: 410.96}
        peak_energy: {unit: c/kWh, total: 19.27}
        off_peak_energy: {unit: c/kWh, total: 6.49}
      NDTOU:
        fixed: {unit: c/day, total: 71.24}
        peak_energy: {unit: c/kWh, total: 19.66}
        off_peak_energy: {unit: c/kWh, total: 4.91}
      PFL:
        capacity: {unit: $/kW/month, total: 1.25}
        peak_high_season_energy: {unit: c/kWh, total: 7.00}
      PFS:
        capacity: {unit: $/kW/month, total: 2.00}
        peak_high_season_energy: {unit: c/kWh, total: 7.00}
        export_reward: {unit: c/kWh, total: -7.00}
        export_charge: {unit: c/kWh, total: 1.00}
      PL2:
        peak_energy: {unit: c/kWh, total: 20.69}
        non_peak_energy: {unit: c/kWh, total: 6.94}
      PRCER:
        fixed: {unit: c/day, total: 43.84}
        peak_high_season_energy: {unit: c/kWh, total: 27.86}
        peak_low_season_energy: {unit: c/kWh, total: 20.80}
        off_peak_energy: {unit: c/kWh, total: 4.20}
        saver_energy: {unit: c/kWh, total: 1.00}
        export_reward: {unit: c/kWh, total: -7.00}
        export_charge: {unit: c/kWh, total: 1.00}
      PRSTOU:
        fixed: {unit: c/day, total: 43.84}
        peak_energy: {unit: c/kWh, total: 22.09}
        off_peak_energy: {unit: c/kWh, total: 5.52}
        saver_energy: {unit: c/kWh, total: 1.00}
      ST2:
        peak_energy: {unit: c/kWh, total: 2.18}
        off_peak_energy: {unit: c/kWh, total: 1.88}
        rolling_demand: {unit: $/kVA/month, total: 2.43}
      STT:
        peak_energy: {unit: c/kWh, total: 2.18}
        off_peak_energy: {unit: c/kWh, total: 1.88}
        rolling_demand: {unit: $/kVA/month, total: 2.43}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      LLV1:
        peak_energy: {unit: c/kWh, total: 4.34}
        off_peak_energy: {unit: c/kWh, total: 3.08}
        incentive_demand: {unit: $/kVA/month, total: 10.60}
      LLV:
        peak_energy: {unit: c/kWh, total: 4.34}
        off_peak_energy: {unit: c/kWh, total: 3.08}
        capacity: {unit: $/kVA/month, total: 12.10}
        incentive_demand: {unit: $/kVA/month, total: 10.60}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 60.30}
        three_phase: {unit: $/year, acs: 64.60}
        ct: {unit: $/year, acs: 112.20}
