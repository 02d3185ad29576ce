# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ausgrid.yaml. Do not edit.
kind: prices
network: ausgrid
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      EA010:
        fixed: {unit: c/day, total: 44.7575}
        metering: {unit: c/day, acs: 7.5452}
        energy: {unit: c/kWh, total: 11.7000}
      EA025:
        fixed: {unit: c/day, total: 55.3432}
        metering: {unit: c/day, acs: 7.5452}
        peak_energy: {unit: c/kWh, total: 29.2450}
        off_peak_energy: {unit: c/kWh, total: 5.1535}
      EA029:
        metering: {unit: c/day, acs: 3.4795}
        export_charge: {unit: c/kWh, total: 1.2320}
        export_reward: {unit: c/kWh, total: -3.8551}
      EA030:
        fixed: {unit: c/day, total: 1.4842}
        metering: {unit: c/day, acs: 2.4685}
        energy: {unit: c/kWh, total: 2.6827}
      EA040:
        fixed: {unit: c/day, total: 5.2172}
        metering: {unit: c/day, acs: 2.4685}
        energy: {unit: c/kWh, total: 5.0985}
      EA050:
        fixed: {unit: c/day, total: 186.5873}
        metering: {unit: c/day, acs: 10.4548}
        energy: {unit: c/kWh, total: 10.2929}
      EA111:
        fixed: {unit: c/day, total: 48.5188}
        metering: {unit: c/day, acs: 7.5452}
        energy: {unit: c/kWh, total: 11.0169}
        peak_demand: {unit: c/kW/day, total: 1.4138}
      EA116:
        fixed: {unit: c/day, total: 55.4928}
        metering: {unit: c/day, acs: 7.5452}
        energy: {unit: c/kWh, total: 2.4280}
        peak_demand: {unit: c/kW/day, total: 38.4932}
      EA225:
        fixed: {unit: c/day, total: 194.7894}
        metering: {unit: c/day, acs: 10.4548}
        peak_energy: {unit: c/kWh, total: 34.8921}
        off_peak_energy: {unit: c/kWh, total: 5.7619}
      EA251:
        fixed: {unit: c/day, total: 179.5027}
        metering: {unit: c/day, acs: 10.4548}
        energy: {unit: c/kWh, total: 9.9981}
        peak_demand: {unit: c/kW/day, total: 1.3931}
      EA256:
        fixed: {unit: c/day, total: 212.3481}
        metering: {unit: c/day, acs: 10.4548}
        energy: {unit: c/kWh, total: 2.6938}
        peak_demand: {unit: c/kW/day, total: 45.1875}
      EA302:
        fixed: {unit: c/day, total: 577.2186}
        metering: {unit: c/day, acs: 15.1753}
        peak_energy: {unit: c/kWh, total: 7.6611}
        off_peak_energy: {unit: c/kWh, total: 1.8555}
        capacity: {unit: c/kW/day, total: 45.3369}
      EA305:
        fixed: {unit: c/day, total: 2276.2276}
        peak_energy: {unit: c/kWh, total: 7.3723}
        off_peak_energy: {unit: c/kWh, total: 1.6800}
        capacity: {unit: c/kVA/day, total: 53.8935}
      EA310:
        fixed: {unit: c/day, total: 4524.6601}
        peak_energy: {unit: c/kWh, total: 5.7179}
        off_peak_energy: {unit: c/kWh, total: 1.5573}
        capacity: {unit: c/kVA/day, total: 55.3290}
      EA314:
        fixed: {unit: c/day, total: 2276.2276}
        peak_energy: {unit: c/kWh, total: 7.3723}
        off_peak_energy: {unit: c/kWh, total: 1.6800}
        capacity: {unit: c/kVA/day, total: 60.5130}
      EA315:
        fixed: {unit: c/day, total: 4524.6601}
        peak_energy: {unit: c/kWh, total: 5.7179}
        off_peak_energy: {unit: c/kWh, total: 1.5573}
        capacity: {unit: c/kVA/day, total: 62.1248}
      EA334:
        fixed: {unit: c/day, total: 1163.2223}
        metering: {unit: c/day, acs: 15.1753}
        off_peak_energy: {unit: c/kWh, total: 1.5573}
        critical_peak_energy: {unit: c/kWh, total: 103.2000}
        critical_minimum_energy: {unit: c/kWh, total: -41.8000}
      EA335:
        critical_peak_export: {unit: c/kWh, total: -103.2000}
        critical_minimum_export: {unit: c/kWh, total: 41.8000}
      EA365:
        fixed: {unit: c/day, total: 7223.6362}
        peak_energy: {unit: c/kWh, total: 3.7112}
        off_peak_energy: {unit: c/kWh, total: 1.9984}
        capacity: {unit: c/kVA/day, total: 33.8578}
      EA370:
        fixed: {unit: c/day, total: 7223.6362}
        peak_energy: {unit: c/kWh, total: 3.7112}
        off_peak_energy: {unit: c/kWh, total: 1.9984}
        capacity: {unit: c/kVA/day, total: 30.1542}
      EA374:
        fixed: {unit: c/day, total: 2806.1558}
        off_peak_energy: {unit: c/kWh, total: 1.9984}
        critical_peak_energy: {unit: c/kWh, total: 40.7000}
      EA375:
        critical_peak_export: {unit: c/kWh, total: -40.7000}
      EA390:
        fixed: {unit: c/day, total: 6550.1818}
        peak_energy: {unit: c/kWh, total: 2.7168}
        off_peak_energy: {unit: c/kWh, total: 2.1394}
        capacity: {unit: c/kVA/day, total: 7.5073}
