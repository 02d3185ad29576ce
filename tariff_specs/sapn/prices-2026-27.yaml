# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/sapn.yaml. Do not edit.
kind: prices
network: sapn
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      B2R:
        fixed: {unit: $/day, total: 0.6645}
        metering: {unit: $/day, acs: 0.0262}
        peak_energy: {unit: c/kWh, total: 21.57}
        off_peak_energy: {unit: c/kWh, total: 10.78}
        controlled_energy: {unit: c/kWh, total: 8.17}
        export_charge: {unit: c/kWh, total: 0.75}
      BSR:
        fixed: {unit: $/day, total: 0.6645}
        metering: {unit: $/day, acs: 0.0262}
        energy: {unit: c/kWh, total: 19.14}
        controlled_energy: {unit: c/kWh, total: 8.17}
        export_charge: {unit: c/kWh, total: 0.75}
      LBAD:
        fixed: {unit: $/day, total: 8.6002}
        peak_energy: {unit: c/kWh, total: 10.19}
        off_peak_energy: {unit: c/kWh, total: 6.37}
        peak_capacity: {unit: $/kVA/day, total: 0.3408}
        capacity: {unit: $/kVA/day, total: 0.0630}
      LBADF:
        fixed: {unit: $/day, total: 8.6002}
        peak_energy: {unit: c/kWh, total: 10.19}
        off_peak_energy: {unit: c/kWh, total: 6.37}
        peak_capacity: {unit: $/kVA/day, total: 0.3408}
        capacity: {unit: $/kVA/day, total: 0.0630}
        flexible_capacity: {unit: $/kVA/day, total: 0.0315}
      RESELE:
        metering: {unit: $/day, acs: 0.0262}
        controlled_peak_energy: {unit: c/kWh, total: 21.33}
        controlled_off_peak_energy: {unit: c/kWh, total: 10.67}
        controlled_solar_sponge_energy: {unit: c/kWh, total: 5.35}
        diversify_rebate: {unit: $/day, total: -0.33}
        diversify_tier_2_rebate: {unit: $/day, total: -0.55}
      RSR:
        fixed: {unit: $/day, total: 0.6553}
        metering: {unit: $/day, acs: 0.0262}
        energy: {unit: c/kWh, total: 16.34}
        controlled_energy: {unit: c/kWh, total: 8.17}
        export_charge: {unit: c/kWh, total: 0.75}
      RTOU:
        fixed: {unit: $/day, total: 0.6553}
        metering: {unit: $/day, acs: 0.0262}
        peak_energy: {unit: c/kWh, total: 21.33}
        off_peak_energy: {unit: c/kWh, total: 10.67}
        solar_sponge_energy: {unit: c/kWh, total: 5.35}
        controlled_peak_energy: {unit: c/kWh, total: 21.33}
        controlled_off_peak_energy: {unit: c/kWh, total: 10.67}
        controlled_solar_sponge_energy: {unit: c/kWh, total: 5.35}
        export_charge: {unit: c/kWh, total: 1.00}
        diversify_rebate: {unit: $/day, total: -0.33}
        diversify_tier_2_rebate: {unit: $/day, total: -0.55}
      SBELE:
        fixed: {unit: $/day, total: 0.6645}
        metering: {unit: $/day, acs: 0.0262}
        peak_energy: {unit: c/kWh, total: 36.36}
        shoulder_energy: {unit: c/kWh, total: 18.75}
        off_peak_energy: {unit: c/kWh, total: 10.72}
        export_charge: {unit: c/kWh, total: 1.00}
        export_reward: {unit: c/kWh, total: -13.22}
      SBTOU:
        fixed: {unit: $/day, total: 0.6645}
        metering: {unit: $/day, acs: 0.0262}
        peak_energy: {unit: c/kWh, total: 28.72}
        shoulder_energy: {unit: c/kWh, total: 19.98}
        off_peak_energy: {unit: c/kWh, total: 10.79}
        export_charge: {unit: c/kWh, total: 1.00}
      LVUU24:
        energy: {unit: c/kWh, total: 12.71}
      MBTOUD:
        export_charge: {unit: c/kWh, total: 1.00}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      HVAD:
        fixed: {unit: $/day, total: 45.3698}
        peak_energy: {unit: c/kWh, total: 7.30}
        off_peak_energy: {unit: c/kWh, total: 4.56}
        peak_capacity: {unit: $/kVA/day, total: 0.2696}
        capacity: {unit: $/kVA/day, total: 0.0849}
      LBMD:
        fixed: {unit: $/day, total: 8.6002}
        peak_energy: {unit: c/kWh, total: 10.19}
        off_peak_energy: {unit: c/kWh, total: 6.37}
        peak_demand: {unit: $/kVA/day, total: 1.2357}
        capacity: {unit: $/kVA/day, total: 0.0630}
      MBTOUD:
        fixed: {unit: $/day, total: 1.5082}
        metering: {unit: $/day, acs: 0.0262}
        peak_energy: {unit: c/kWh, total: 20.73}
        shoulder_energy: {unit: c/kWh, total: 14.42}
        off_peak_energy: {unit: c/kWh, total: 7.80}
        capacity: {unit: $/kVA/day, total: 0.0861}
  - source: "github.com/Open-Energy-Collective/tariff-service DATA_SOURCES.md and tests/test_seed_integrity.py, November 2026 (model-transcribed)"
    official: false
    prices:
      RESELE:
        export_charge: {unit: c/kWh, total: 1}
        export_reward: {unit: c/kWh, total: -13.22}
  - source: "github.com/Open-Energy-Collective/tariff-service seed/*.json @5f00d64f"
    official: false
    prices:
      RESELE:
        fixed: {unit: $/day, total: 0.6553}
        peak_energy: {unit: c/kWh, total: 36.01}
        shoulder_energy: {unit: c/kWh, total: 10.68}
        solar_sponge_energy: {unit: c/kWh, total: 3.21}
