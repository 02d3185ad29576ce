# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/sapn.yaml. Do not edit.
kind: prices
network: sapn
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      BD:
        fixed: {unit: $/day, total: 13.6987}
        energy: {unit: c/kWh, total: 11.76}
        peak_demand: {unit: $/kVA/day, total: 0.3962}
        shoulder_demand: {unit: $/kVA/day, total: 0.1960}
      BSR:
        fixed: {unit: $/day, total: 0.7259}
        energy: {unit: c/kWh, total: 17.14}
        controlled_energy: {unit: c/kWh, total: 7.56}
      LBAD:
        fixed: {unit: $/day, total: 7.7331}
        peak_energy: {unit: c/kWh, total: 8.05}
        off_peak_energy: {unit: c/kWh, total: 5.05}
        peak_capacity: {unit: $/kVA/day, total: 0.3215}
        capacity: {unit: $/kVA/day, total: 0.1170}
      LBADF:
        fixed: {unit: $/day, total: 7.7331}
        peak_energy: {unit: c/kWh, total: 8.05}
        off_peak_energy: {unit: c/kWh, total: 5.05}
        peak_capacity: {unit: $/kVA/day, total: 0.3215}
        capacity: {unit: $/kVA/day, total: 0.1170}
        flexible_capacity: {unit: $/kVA/day, total: 0.0585}
      RPRO:
        fixed: {unit: $/day, total: 0.5753}
        peak_energy: {unit: c/kWh, total: 11.30}
        off_peak_energy: {unit: c/kWh, total: 4.57}
        solar_sponge_energy: {unit: c/kWh, total: 2.31}
        peak_demand: {unit: $/kW/day, total: 0.8339}
        controlled_peak_energy: {unit: c/kWh, total: 18.79}
        controlled_off_peak_energy: {unit: c/kWh, total: 7.56}
        controlled_solar_sponge_energy: {unit: c/kWh, total: 3.81}
        diversify_rebate: {unit: $/day, total: -0.33}
      RSR:
        fixed: {unit: $/day, total: 0.5753}
        energy: {unit: c/kWh, total: 15.04}
        controlled_energy: {unit: c/kWh, total: 7.56}
      RTOU:
        fixed: {unit: $/day, total: 0.5753}
        peak_energy: {unit: c/kWh, total: 18.79}
        off_peak_energy: {unit: c/kWh, total: 7.56}
        solar_sponge_energy: {unit: c/kWh, total: 3.81}
        controlled_peak_energy: {unit: c/kWh, total: 18.79}
        controlled_off_peak_energy: {unit: c/kWh, total: 7.56}
        controlled_solar_sponge_energy: {unit: c/kWh, total: 3.81}
        diversify_rebate: {unit: $/day, total: -0.33}
      SBD:
        fixed: {unit: $/day, total: 13.7397}
        energy: {unit: c/kWh, total: 11.95}
        peak_demand: {unit: $/kVA/day, total: 0.3962}
        shoulder_demand: {unit: $/kVA/day, total: 0.1960}
      SBTOU:
        fixed: {unit: $/day, total: 0.7259}
        peak_energy: {unit: c/kWh, total: 25.68}
        shoulder_energy: {unit: c/kWh, total: 17.90}
        off_peak_energy: {unit: c/kWh, total: 9.69}
      LBMD:
        fixed: {unit: $/day, total: 7.7331}
        peak_energy: {unit: c/kWh, total: 8.05}
        off_peak_energy: {unit: c/kWh, total: 5.05}
        peak_demand: {unit: $/kVA/day, total: 1.1657}
        capacity: {unit: $/kVA/day, total: 0.1170}
      LVUU:
        energy: {unit: c/kWh, total: 11.36}
      LVUU24:
        energy: {unit: c/kWh, total: 11.36}
