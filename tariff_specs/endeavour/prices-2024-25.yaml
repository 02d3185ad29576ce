# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/endeavour.yaml. Do not edit.
kind: prices
network: endeavour
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      N19:
        fixed: {unit: c/day, total: 2749.00}
        high_season_peak_energy: {unit: c/kWh, total: 4.5892}
        low_season_peak_energy: {unit: c/kWh, total: 4.0484}
        off_peak_energy: {unit: c/kWh, total: 2.8375}
        high_season_peak_demand: {unit: c/kVA/day, total: 42.78}
        low_season_peak_demand: {unit: c/kVA/day, total: 38.27}
      N39:
        fixed: {unit: c/day, total: 10090.00}
        high_season_peak_energy: {unit: c/kWh, total: 1.7237}
        low_season_peak_energy: {unit: c/kWh, total: 1.6638}
        off_peak_energy: {unit: c/kWh, total: 1.5299}
        high_season_peak_demand: {unit: c/kVA/day, total: 30.48}
        low_season_peak_demand: {unit: c/kVA/day, total: 29.99}
      N50:
        fixed: {unit: c/day, total: 9.6025}
        energy: {unit: c/kWh, total: 3.3819}
      N54:
        fixed: {unit: c/day, total: 9.6025}
        energy: {unit: c/kWh, total: 5.3552}
      N70:
        fixed: {unit: c/day, total: 55.5325}
        energy: {unit: c/kWh, total: 10.0529}
      N71:
        fixed: {unit: c/day, total: 55.5325}
        high_season_peak_energy: {unit: c/kWh, total: 20.7634}
        low_season_peak_energy: {unit: c/kWh, total: 12.9972}
        solar_soak_energy: {unit: c/kWh, total: 2.9642}
        off_peak_energy: {unit: c/kWh, total: 9.7277}
      N72:
        fixed: {unit: c/day, total: 55.5325}
        energy: {unit: c/kWh, total: 7.2015}
        solar_soak_energy: {unit: c/kWh, total: 2.9642}
        high_season_peak_demand: {unit: c/kW/day, total: 17.04}
        low_season_peak_demand: {unit: c/kW/day, total: 8.64}
      N73:
        fixed: {unit: c/day, total: 55.5325}
        energy: {unit: c/kWh, total: 8.5221}
        solar_soak_energy: {unit: c/kWh, total: 2.9642}
        high_season_peak_demand: {unit: c/kW/day, total: 11.93}
        low_season_peak_demand: {unit: c/kW/day, total: 6.05}
      N89:
        fixed: {unit: c/day, total: 2749.00}
        high_season_peak_energy: {unit: c/kWh, total: 14.9481}
        low_season_peak_energy: {unit: c/kWh, total: 12.2442}
        off_peak_energy: {unit: c/kWh, total: 6.1896}
      N91:
        fixed: {unit: c/day, total: 78.0125}
        high_season_peak_energy: {unit: c/kWh, total: 22.2811}
        low_season_peak_energy: {unit: c/kWh, total: 14.5149}
        solar_soak_energy: {unit: c/kWh, total: 3.6436}
        off_peak_energy: {unit: c/kWh, total: 11.2454}
      N92:
        fixed: {unit: c/day, total: 78.0125}
        energy: {unit: c/kWh, total: 9.4745}
        solar_soak_energy: {unit: c/kWh, total: 3.6436}
        high_season_peak_demand: {unit: c/kW/day, total: 22.76}
        low_season_peak_demand: {unit: c/kW/day, total: 11.21}
      NW:
        energy: {unit: c/kWh, total: 9.4014}
      SL:
        energy: {unit: c/kWh, total: 9.4014}
      TL:
        energy: {unit: c/kWh, total: 10.8257}
      N29:
        fixed: {unit: c/day, total: 6297.00}
        high_season_peak_energy: {unit: c/kWh, total: 2.1370}
        low_season_peak_energy: {unit: c/kWh, total: 2.0737}
        off_peak_energy: {unit: c/kWh, total: 1.9322}
        high_season_peak_demand: {unit: c/kVA/day, total: 36.19}
        low_season_peak_demand: {unit: c/kVA/day, total: 35.67}
      N61:
        high_season_export_reward: {unit: c/kWh, total: -11.0357}
        low_season_export_reward: {unit: c/kWh, total: -3.2695}
        export_charge: {unit: c/kWh, total: 1.7500}
      N93:
        fixed: {unit: c/day, total: 78.0125}
        energy: {unit: c/kWh, total: 10.3134}
        solar_soak_energy: {unit: c/kWh, total: 3.6436}
        high_season_peak_demand: {unit: c/kW/day, total: 15.93}
        low_season_peak_demand: {unit: c/kW/day, total: 7.85}
      N99:
        energy: {unit: c/kWh, total: 10.8257}
