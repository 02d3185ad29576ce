# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ausgrid.yaml. Do not edit.
kind: prices
network: ausgrid
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      EA010:
        fixed: {unit: c/day, total: 40.8025}
        metering: {unit: c/day, acs: 7.3671}
        energy: {unit: c/kWh, total: 10.8007}
      EA025:
        fixed: {unit: c/day, total: 50.0453}
        metering: {unit: c/day, acs: 7.3671}
        peak_energy: {unit: c/kWh, total: 26.8969}
        off_peak_energy: {unit: c/kWh, total: 4.6503}
      EA029:
        metering: {unit: c/day, acs: 3.3973}
        export_charge: {unit: c/kWh, total: 1.2029}
        export_reward: {unit: c/kWh, total: -2.3951}
      EA030:
        fixed: {unit: c/day, total: 1.2475}
        metering: {unit: c/day, acs: 2.4110}
        energy: {unit: c/kWh, total: 2.4870}
      EA040:
        fixed: {unit: c/day, total: 5.7969}
        metering: {unit: c/day, acs: 2.4110}
        energy: {unit: c/kWh, total: 4.6417}
      EA050:
        fixed: {unit: c/day, total: 169.4661}
        metering: {unit: c/day, acs: 10.2082}
        energy: {unit: c/kWh, total: 9.4073}
      EA111:
        fixed: {unit: c/day, total: 44.1163}
        metering: {unit: c/day, acs: 7.3671}
        energy: {unit: c/kWh, total: 10.7805}
        peak_demand: {unit: c/kW/day, total: 1.3093}
      EA116:
        fixed: {unit: c/day, total: 53.4117}
        metering: {unit: c/day, acs: 7.3671}
        energy: {unit: c/kWh, total: 2.3370}
        peak_demand: {unit: c/kW/day, total: 33.2942}
      EA225:
        fixed: {unit: c/day, total: 174.0310}
        metering: {unit: c/day, acs: 10.2082}
        peak_energy: {unit: c/kWh, total: 33.0130}
        off_peak_energy: {unit: c/kWh, total: 5.2507}
      EA251:
        fixed: {unit: c/day, total: 164.6327}
        metering: {unit: c/day, acs: 10.2082}
        energy: {unit: c/kWh, total: 9.7824}
        peak_demand: {unit: c/kW/day, total: 1.3382}
      EA256:
        fixed: {unit: c/day, total: 192.7385}
        metering: {unit: c/day, acs: 10.2082}
        energy: {unit: c/kWh, total: 2.4478}
        peak_demand: {unit: c/kW/day, total: 40.7845}
      EA302:
        fixed: {unit: c/day, total: 573.5213}
        metering: {unit: c/day, acs: 14.8164}
        peak_energy: {unit: c/kWh, total: 7.0439}
        off_peak_energy: {unit: c/kWh, total: 1.7073}
        capacity: {unit: c/kW/day, total: 40.7528}
      EA305:
        fixed: {unit: c/day, total: 2047.0434}
        peak_energy: {unit: c/kWh, total: 6.8777}
        off_peak_energy: {unit: c/kWh, total: 1.5231}
        capacity: {unit: c/kVA/day, total: 49.4399}
      EA310:
        fixed: {unit: c/day, total: 4111.1536}
        peak_energy: {unit: c/kWh, total: 5.2164}
        off_peak_energy: {unit: c/kWh, total: 1.4218}
        capacity: {unit: c/kVA/day, total: 51.6195}
      EA314:
        fixed: {unit: c/day, total: 2047.0434}
        peak_energy: {unit: c/kWh, total: 6.8777}
        off_peak_energy: {unit: c/kWh, total: 1.5231}
        capacity: {unit: c/kVA/day, total: 52.3882}
      EA315:
        fixed: {unit: c/day, total: 4111.1536}
        peak_energy: {unit: c/kWh, total: 5.2164}
        off_peak_energy: {unit: c/kWh, total: 1.4218}
        capacity: {unit: c/kVA/day, total: 54.6978}
      EA334:
        fixed: {unit: c/day, total: 1095.8904}
        metering: {unit: c/day, acs: 14.8164}
        off_peak_energy: {unit: c/kWh, total: 1.4218}
        critical_peak_energy: {unit: c/kWh, total: 86.0000}
        critical_minimum_energy: {unit: c/kWh, total: -38.0000}
      EA335:
        critical_peak_export: {unit: c/kWh, total: -86.0000}
        critical_minimum_export: {unit: c/kWh, total: 38.0000}
      EA365:
        fixed: {unit: c/day, total: 6438.0834}
        peak_energy: {unit: c/kWh, total: 3.4369}
        off_peak_energy: {unit: c/kWh, total: 1.8390}
        capacity: {unit: c/kVA/day, total: 29.4066}
      EA370:
        fixed: {unit: c/day, total: 6438.0834}
        peak_energy: {unit: c/kWh, total: 3.4369}
        off_peak_energy: {unit: c/kWh, total: 1.8390}
        capacity: {unit: c/kVA/day, total: 27.7517}
      EA374:
        fixed: {unit: c/day, total: 2739.7260}
        off_peak_energy: {unit: c/kWh, total: 1.8390}
        critical_peak_energy: {unit: c/kWh, total: 37.0000}
      EA375:
        critical_peak_export: {unit: c/kWh, total: -37.0000}
      EA390:
        fixed: {unit: c/day, total: 5970.1443}
        peak_energy: {unit: c/kWh, total: 2.5759}
        off_peak_energy: {unit: c/kWh, total: 1.9204}
        capacity: {unit: c/kVA/day, total: 6.9919}
