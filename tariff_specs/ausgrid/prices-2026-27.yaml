# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ausgrid.yaml. Do not edit.
kind: prices
network: ausgrid
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      EA010:
        fixed: {unit: c/day, total: 50.8550}
        metering: {unit: c/day, acs: 7.8192}
        energy: {unit: c/kWh, total: 12.7029}
      EA025:
        fixed: {unit: c/day, total: 63.2330}
        metering: {unit: c/day, acs: 7.8192}
        peak_energy: {unit: c/kWh, total: 32.5164}
        off_peak_energy: {unit: c/kWh, total: 5.3570}
      EA029:
        metering: {unit: c/day, acs: 3.6055}
        export_charge: {unit: c/kWh, total: 1.2320}
        export_reward: {unit: c/kWh, total: -3.8551}
      EA030:
        fixed: {unit: c/day, total: 1.4842}
        metering: {unit: c/day, acs: 2.5589}
        energy: {unit: c/kWh, total: 2.9657}
      EA040:
        fixed: {unit: c/day, total: 5.0281}
        metering: {unit: c/day, acs: 2.5589}
        energy: {unit: c/kWh, total: 5.6231}
      EA050:
        fixed: {unit: c/day, total: 202.3139}
        metering: {unit: c/day, acs: 10.8329}
        energy: {unit: c/kWh, total: 11.3299}
      EA111:
        fixed: {unit: c/day, total: 57.2945}
        metering: {unit: c/day, acs: 7.8192}
        energy: {unit: c/kWh, total: 11.8010}
        peak_demand: {unit: c/kW/day, total: 1.4584}
      EA116:
        fixed: {unit: c/day, total: 67.0054}
        metering: {unit: c/day, acs: 7.8192}
        energy: {unit: c/kWh, total: 2.8061}
        peak_demand: {unit: c/kW/day, total: 39.4850}
      EA225:
        fixed: {unit: c/day, total: 218.6472}
        metering: {unit: c/day, acs: 10.8329}
        peak_energy: {unit: c/kWh, total: 39.7570}
        off_peak_energy: {unit: c/kWh, total: 5.8997}
      EA251:
        fixed: {unit: c/day, total: 202.1082}
        metering: {unit: c/day, acs: 10.8329}
        energy: {unit: c/kWh, total: 10.6016}
        peak_demand: {unit: c/kW/day, total: 1.3817}
      EA256:
        fixed: {unit: c/day, total: 242.1788}
        metering: {unit: c/day, acs: 10.8329}
        energy: {unit: c/kWh, total: 3.0721}
        peak_demand: {unit: c/kW/day, total: 44.5311}
      EA302:
        fixed: {unit: c/day, total: 653.3697}
        metering: {unit: c/day, acs: 15.7260}
        peak_energy: {unit: c/kWh, total: 8.8231}
        off_peak_energy: {unit: c/kWh, total: 1.9685}
        capacity: {unit: c/kW/day, total: 48.3397}
      EA305:
        fixed: {unit: c/day, total: 2546.5371}
        capacity: {unit: c/kVA/day, total: 57.7962}
        peak_energy: {unit: c/kWh, total: 8.2347}
        off_peak_energy: {unit: c/kWh, total: 1.8459}
      EA310:
        fixed: {unit: c/day, total: 5118.1674}
        peak_energy: {unit: c/kWh, total: 6.4889}
        off_peak_energy: {unit: c/kWh, total: 1.6914}
        capacity: {unit: c/kVA/day, total: 59.5298}
      EA314:
        fixed: {unit: c/day, total: 2546.5371}
        peak_energy: {unit: c/kWh, total: 8.2347}
        off_peak_energy: {unit: c/kWh, total: 1.8459}
        capacity: {unit: c/kVA/day, total: 68.7649}
      EA334:
        fixed: {unit: c/day, total: 1220.0987}
        metering: {unit: c/day, acs: 15.7260}
        off_peak_energy: {unit: c/kWh, total: 1.6914}
        critical_peak_energy: {unit: c/kWh, total: 108.1210}
        critical_minimum_energy: {unit: c/kWh, total: -43.7932}
      EA335:
        critical_peak_export: {unit: c/kWh, total: -103.2000}
        critical_minimum_export: {unit: c/kWh, total: 41.8000}
      EA365:
        fixed: {unit: c/day, total: 7979.2649}
        peak_energy: {unit: c/kWh, total: 4.0147}
        off_peak_energy: {unit: c/kWh, total: 1.9792}
        capacity: {unit: c/kVA/day, total: 41.1941}
      EA374:
        fixed: {unit: c/day, total: 3166.4801}
        off_peak_energy: {unit: c/kWh, total: 1.9792}
        critical_peak_energy: {unit: c/kWh, total: 48.7511}
      EA375:
        critical_peak_export: {unit: c/kWh, total: -44.7700}
      EA390:
        fixed: {unit: c/day, total: 7189.6542}
        peak_energy: {unit: c/kWh, total: 2.6491}
        off_peak_energy: {unit: c/kWh, total: 2.1667}
        capacity: {unit: c/kVA/day, total: 9.7115}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      EA370:
        fixed: {unit: c/day, total: 7979.2649}
        peak_energy: {unit: c/kWh, total: 4.0147}
        off_peak_energy: {unit: c/kWh, total: 1.9792}
        capacity: {unit: c/kVA/day, total: 34.6232}
