# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/sapn.yaml. Do not edit.
kind: prices
network: sapn
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      BSR:
        fixed: {unit: $/day, total: 0.6362}
        energy: {unit: c/kWh, total: 18.33}
        controlled_energy: {unit: c/kWh, total: 7.26}
        export_charge: {unit: c/kWh, total: 0.75}
      LBAD:
        fixed: {unit: $/day, total: 8.2192}
        peak_energy: {unit: c/kWh, total: 9.58}
        off_peak_energy: {unit: c/kWh, total: 5.99}
        peak_capacity: {unit: $/kVA/day, total: 0.3049}
        capacity: {unit: $/kVA/day, total: 0.0630}
      LBADF:
        fixed: {unit: $/day, total: 8.2192}
        peak_energy: {unit: c/kWh, total: 9.58}
        off_peak_energy: {unit: c/kWh, total: 5.99}
        peak_capacity: {unit: $/kVA/day, total: 0.3049}
        capacity: {unit: $/kVA/day, total: 0.0891}
        flexible_capacity: {unit: $/kVA/day, total: 0.0445}
      RESELE:
        fixed: {unit: $/day, total: 0.6185}
        peak_energy: {unit: c/kWh, total: 31.98}
        shoulder_energy: {unit: c/kWh, total: 9.49}
        solar_sponge_energy: {unit: c/kWh, total: 2.84}
        export_charge: {unit: c/kWh, total: 1.00}
        export_reward: {unit: c/kWh, total: -12.25}
        controlled_peak_energy: {unit: c/kWh, total: 18.95}
        controlled_off_peak_energy: {unit: c/kWh, total: 9.47}
        controlled_solar_sponge_energy: {unit: c/kWh, total: 4.74}
      RSR:
        fixed: {unit: $/day, total: 0.6185}
        energy: {unit: c/kWh, total: 14.51}
        controlled_energy: {unit: c/kWh, total: 7.26}
        export_charge: {unit: c/kWh, total: 0.75}
      RTOU:
        fixed: {unit: $/day, total: 0.6185}
        peak_energy: {unit: c/kWh, total: 18.95}
        off_peak_energy: {unit: c/kWh, total: 9.47}
        solar_sponge_energy: {unit: c/kWh, total: 4.74}
        controlled_peak_energy: {unit: c/kWh, total: 18.95}
        controlled_off_peak_energy: {unit: c/kWh, total: 9.47}
        controlled_solar_sponge_energy: {unit: c/kWh, total: 4.74}
        export_charge: {unit: c/kWh, total: 1.00}
      SBELE:
        fixed: {unit: $/day, total: 0.6362}
        peak_energy: {unit: c/kWh, total: 34.83}
        shoulder_energy: {unit: c/kWh, total: 17.96}
        off_peak_energy: {unit: c/kWh, total: 10.26}
        export_charge: {unit: c/kWh, total: 1.00}
        export_reward: {unit: c/kWh, total: -12.25}
      SBTOU:
        fixed: {unit: $/day, total: 0.6362}
        peak_energy: {unit: c/kWh, total: 27.50}
        shoulder_energy: {unit: c/kWh, total: 19.14}
        off_peak_energy: {unit: c/kWh, total: 10.34}
        export_charge: {unit: c/kWh, total: 1.00}
      LBMD:
        fixed: {unit: $/day, total: 8.2192}
        peak_energy: {unit: c/kWh, total: 9.58}
        off_peak_energy: {unit: c/kWh, total: 5.99}
        peak_demand: {unit: $/kVA/day, total: 1.1055}
        capacity: {unit: $/kVA/day, total: 0.0630}
      LVUU24:
        energy: {unit: c/kWh, total: 12.17}
      MBTOUD:
        fixed: {unit: $/day, total: 1.4176}
        peak_energy: {unit: c/kWh, total: 19.85}
        shoulder_energy: {unit: c/kWh, total: 13.82}
        off_peak_energy: {unit: c/kWh, total: 7.47}
        capacity: {unit: $/kVA/day, total: 0.0842}
        export_charge: {unit: c/kWh, total: 1.00}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      BSR:
        metering: {unit: $/day, acs: 0.0255}
      MBTOUD:
        metering: {unit: $/day, acs: 0.0255}
      RESELE:
        metering: {unit: $/day, acs: 0.0255}
      RSR:
        metering: {unit: $/day, acs: 0.0255}
      RTOU:
        metering: {unit: $/day, acs: 0.0255}
      SBELE:
        metering: {unit: $/day, acs: 0.0255}
      SBTOU:
        metering: {unit: $/day, acs: 0.0255}
