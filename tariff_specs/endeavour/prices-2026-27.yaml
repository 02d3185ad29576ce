# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/endeavour.yaml. Do not edit.
kind: prices
network: endeavour
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      N19:
        fixed: {unit: c/day, total: 2414.00}
        high_season_peak_energy: {unit: c/kWh, total: 6.1024}
        low_season_peak_energy: {unit: c/kWh, total: 5.5284}
        off_peak_energy: {unit: c/kWh, total: 4.2432}
        high_season_peak_demand: {unit: c/kVA/day, total: 53.11}
        low_season_peak_demand: {unit: c/kVA/day, total: 48.33}
      N29:
        fixed: {unit: c/day, total: 8465.00}
        high_season_peak_energy: {unit: c/kWh, total: 2.9405}
        low_season_peak_energy: {unit: c/kWh, total: 2.8733}
        off_peak_energy: {unit: c/kWh, total: 2.7231}
        high_season_peak_demand: {unit: c/kVA/day, total: 41.96}
        low_season_peak_demand: {unit: c/kVA/day, total: 41.40}
      N39:
        fixed: {unit: c/day, total: 13677.00}
        high_season_peak_energy: {unit: c/kWh, total: 2.3299}
        low_season_peak_energy: {unit: c/kWh, total: 2.2663}
        off_peak_energy: {unit: c/kWh, total: 2.1242}
        high_season_peak_demand: {unit: c/kVA/day, total: 37.40}
        low_season_peak_demand: {unit: c/kVA/day, total: 36.87}
      N50:
        fixed: {unit: c/day, total: 11.8721}
        energy: {unit: c/kWh, total: 4.8190}
      N54:
        fixed: {unit: c/day, total: 11.8721}
        energy: {unit: c/kWh, total: 7.3807}
      N61:
        high_season_export_reward: {unit: c/kWh, total: -11.7131}
        low_season_export_reward: {unit: c/kWh, total: -3.4702}
        export_charge: {unit: c/kWh, total: 1.8600}
      N70:
        fixed: {unit: c/day, total: 70.1921}
        energy: {unit: c/kWh, total: 12.0348}
      N71:
        fixed: {unit: c/day, total: 70.1921}
        high_season_peak_energy: {unit: c/kWh, total: 23.4471}
        low_season_peak_energy: {unit: c/kWh, total: 15.2042}
        solar_soak_energy: {unit: c/kWh, total: 4.5355}
        off_peak_energy: {unit: c/kWh, total: 11.7340}
      N72:
        fixed: {unit: c/day, total: 70.1921}
        energy: {unit: c/kWh, total: 10.1466}
        solar_soak_energy: {unit: c/kWh, total: 4.5355}
        high_season_peak_demand: {unit: c/kW/day, total: 18.18}
        low_season_peak_demand: {unit: c/kW/day, total: 9.27}
      N73:
        fixed: {unit: c/day, total: 70.1921}
        energy: {unit: c/kWh, total: 10.9060}
        solar_soak_energy: {unit: c/kWh, total: 4.5355}
        high_season_peak_demand: {unit: c/kW/day, total: 16.36}
        low_season_peak_demand: {unit: c/kW/day, total: 8.34}
      N89:
        fixed: {unit: c/day, total: 2414.00}
        high_season_peak_energy: {unit: c/kWh, total: 19.5007}
        low_season_peak_energy: {unit: c/kWh, total: 16.6308}
        off_peak_energy: {unit: c/kWh, total: 10.2046}
      N91:
        fixed: {unit: c/day, total: 98.8821}
        high_season_peak_energy: {unit: c/kWh, total: 25.1552}
        low_season_peak_energy: {unit: c/kWh, total: 16.9123}
        solar_soak_energy: {unit: c/kWh, total: 5.1696}
        off_peak_energy: {unit: c/kWh, total: 13.4421}
      N92:
        fixed: {unit: c/day, total: 98.8821}
        energy: {unit: c/kWh, total: 12.8105}
        solar_soak_energy: {unit: c/kWh, total: 5.1696}
        high_season_peak_demand: {unit: c/kW/day, total: 24.18}
        low_season_peak_demand: {unit: c/kW/day, total: 11.92}
      N93:
        fixed: {unit: c/day, total: 98.8821}
        energy: {unit: c/kWh, total: 13.3303}
        solar_soak_energy: {unit: c/kWh, total: 5.1696}
        high_season_peak_demand: {unit: c/kW/day, total: 21.76}
        low_season_peak_demand: {unit: c/kW/day, total: 10.73}
      N99:
        energy: {unit: c/kWh, total: 13.3280}
