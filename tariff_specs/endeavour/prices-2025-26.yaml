# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/endeavour.yaml. Do not edit.
kind: prices
network: endeavour
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      N19:
        fixed: {unit: c/day, total: 2612.00}
        high_season_peak_energy: {unit: c/kWh, total: 5.4400}
        low_season_peak_energy: {unit: c/kWh, total: 4.8861}
        off_peak_energy: {unit: c/kWh, total: 3.6458}
        high_season_peak_demand: {unit: c/kVA/day, total: 49.42}
        low_season_peak_demand: {unit: c/kVA/day, total: 44.80}
      N29:
        fixed: {unit: c/day, total: 7229.00}
        high_season_peak_energy: {unit: c/kWh, total: 2.4713}
        low_season_peak_energy: {unit: c/kWh, total: 2.4064}
        off_peak_energy: {unit: c/kWh, total: 2.2615}
        high_season_peak_demand: {unit: c/kVA/day, total: 40.01}
        low_season_peak_demand: {unit: c/kVA/day, total: 39.47}
      N39:
        fixed: {unit: c/day, total: 11831.00}
        high_season_peak_energy: {unit: c/kWh, total: 1.9477}
        low_season_peak_energy: {unit: c/kWh, total: 1.8863}
        off_peak_energy: {unit: c/kWh, total: 1.7492}
        high_season_peak_demand: {unit: c/kVA/day, total: 35.26}
        low_season_peak_demand: {unit: c/kVA/day, total: 34.75}
      N50:
        fixed: {unit: c/day, total: 10.7170}
        energy: {unit: c/kWh, total: 4.3002}
      N54:
        fixed: {unit: c/day, total: 10.7170}
        energy: {unit: c/kWh, total: 6.5861}
      N61:
        high_season_export_reward: {unit: c/kWh, total: -11.3033}
        low_season_export_reward: {unit: c/kWh, total: -3.3488}
        export_charge: {unit: c/kWh, total: 1.7900}
      N70:
        fixed: {unit: c/day, total: 63.1270}
        energy: {unit: c/kWh, total: 10.8173}
      N71:
        fixed: {unit: c/day, total: 63.1270}
        high_season_peak_energy: {unit: c/kWh, total: 21.7964}
        low_season_peak_energy: {unit: c/kWh, total: 13.8419}
        solar_soak_energy: {unit: c/kWh, total: 3.4252}
        off_peak_energy: {unit: c/kWh, total: 10.4931}
      N72:
        fixed: {unit: c/day, total: 63.1270}
        energy: {unit: c/kWh, total: 8.3989}
        solar_soak_energy: {unit: c/kWh, total: 3.4252}
        high_season_peak_demand: {unit: c/kW/day, total: 17.84}
        low_season_peak_demand: {unit: c/kW/day, total: 9.23}
      N73:
        fixed: {unit: c/day, total: 63.1270}
        high_season_peak_demand: {unit: c/kW/day, total: 14.27}
        low_season_peak_demand: {unit: c/kW/day, total: 7.38}
        energy: {unit: c/kWh, total: 9.5389}
        solar_soak_energy: {unit: c/kWh, total: 3.4252}
      N89:
        fixed: {unit: c/day, total: 2612.00}
        high_season_peak_energy: {unit: c/kWh, total: 17.4862}
        low_season_peak_energy: {unit: c/kWh, total: 14.7167}
        off_peak_energy: {unit: c/kWh, total: 8.5153}
      N91:
        fixed: {unit: c/day, total: 88.8470}
        high_season_peak_energy: {unit: c/kWh, total: 23.5007}
        low_season_peak_energy: {unit: c/kWh, total: 15.5462}
        solar_soak_energy: {unit: c/kWh, total: 4.1635}
        off_peak_energy: {unit: c/kWh, total: 12.1974}
      N92:
        fixed: {unit: c/day, total: 88.8470}
        energy: {unit: c/kWh, total: 10.9973}
        solar_soak_energy: {unit: c/kWh, total: 4.1635}
        high_season_peak_demand: {unit: c/kW/day, total: 23.76}
        low_season_peak_demand: {unit: c/kW/day, total: 11.93}
      NW:
        energy: {unit: c/kWh, total: 10.6745}
      SL:
        energy: {unit: c/kWh, total: 10.6745}
      TL:
        energy: {unit: c/kWh, total: 11.8927}
      N93:
        fixed: {unit: c/day, total: 88.8470}
        energy: {unit: c/kWh, total: 11.7197}
        solar_soak_energy: {unit: c/kWh, total: 4.1635}
        high_season_peak_demand: {unit: c/kW/day, total: 19.01}
        low_season_peak_demand: {unit: c/kW/day, total: 9.54}
      N99:
        energy: {unit: c/kWh, total: 11.8927}
