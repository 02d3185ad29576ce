# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/jemena.yaml. Do not edit.
kind: prices
network: jemena
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    prices:
      A100:
        fixed: {unit: $/year, duos: 113.431, tuos: 3.017}
        energy: {unit: c/kWh, duos: 8.598, tuos: 1.625, js: 0.122}
      A10D:
        fixed: {unit: $/year, duos: 113.431, tuos: 3.017}
        energy: {unit: c/kWh, duos: 3.085, tuos: 1.607, js: 0.122}
        peak_demand: {unit: $/kW/year, duos: 67.354}
      A120:
        fixed: {unit: $/year, duos: 113.431, tuos: 3.017}
        peak_energy: {unit: c/kWh, duos: 15.199, tuos: 2.046, js: 0.122}
        off_peak_energy: {unit: c/kWh, duos: 3.506, tuos: 1.263, js: 0.117}
      A180:
        off_peak_energy: {unit: c/kWh, duos: 2.272, tuos: 2.024, js: 0.092}
      A200:
        fixed: {unit: $/year, duos: 173.677, tuos: 4.065}
        energy: {unit: c/kWh, duos: 10.942, tuos: 2.873, js: 0.14}
      A20D:
        fixed: {unit: $/year, duos: 173.677, tuos: 4.065}
        energy: {unit: c/kWh, duos: 8.628, tuos: 2.873, js: 0.14}
        rolling_demand: {unit: $/kW/year, duos: 75.488}
      A210:
        fixed: {unit: $/year, duos: 222.519, tuos: 56.256}
        peak_energy: {unit: c/kWh, duos: 12.587, tuos: 5.259, js: 0.14}
        off_peak_energy: {unit: c/kWh, duos: 2.125, tuos: 1.643, js: 0.093}
      A230:
        fixed: {unit: $/year, duos: 386.569, tuos: 494.618}
        peak_energy: {unit: c/kWh, duos: 7.859, tuos: 2.554, js: 0.14}
        off_peak_energy: {unit: c/kWh, duos: 2.448, tuos: 1.137, js: 0.093}
        rolling_demand: {unit: $/kW/year, duos: 75.488, tuos: 1.418}
      A23N:
        fixed: {unit: $/year, duos: 386.569, tuos: 247.309}
        peak_energy: {unit: c/kWh, duos: 14.703, tuos: 5.259, js: 0.14}
        off_peak_energy: {unit: c/kWh, duos: 2.417, tuos: 1.643, js: 0.093}
      A270:
        fixed: {unit: $/year, duos: 386.569, tuos: 494.618}
        peak_energy: {unit: c/kWh, duos: 7.115, tuos: 4.216, js: 0.14}
        off_peak_energy: {unit: c/kWh, duos: 2.829, tuos: 1.106, js: 0.093}
        rolling_demand: {unit: $/kW/year, duos: 75.488, tuos: 1.418}
      A290:
        peak_energy: {unit: c/kWh, duos: 12.892, tuos: 3.36, js: 0.138}
        off_peak_energy: {unit: c/kWh, duos: 2.32, tuos: 2.065, js: 0.093}
      A300:
        fixed: {unit: $/year, duos: 3446.699, tuos: 180.865}
        peak_energy: {unit: c/kWh, duos: 1.745, tuos: 3.214, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.442, tuos: 0.892, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 111.786, tuos: 12.227}
        incentive_demand: {unit: c/kVA/day, duos: 42.64}
      A30C:
        fixed: {unit: $/year, duos: 3446.699, tuos: 182.46}
        peak_energy: {unit: c/kWh, duos: 1.745, tuos: 3.387, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.442, tuos: 0.94, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 92.707, tuos: 5.065}
        incentive_demand: {unit: c/kVA/day, duos: 56.853}
      A30E:
        fixed: {unit: $/year, duos: 3446.699, tuos: 180.865}
        peak_energy: {unit: c/kWh, duos: 1.745, tuos: 3.214, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.442, tuos: 0.892, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 121.361, tuos: 14.143}
        incentive_demand: {unit: c/kVA/day, duos: 42.64}
      A320:
        fixed: {unit: $/year, duos: 6033.142, tuos: 382.915}
        peak_energy: {unit: c/kWh, duos: 1.167, tuos: 3.298, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.425, tuos: 0.896, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 101.689, tuos: 9.708}
        incentive_demand: {unit: c/kVA/day, duos: 37.898}
      A32C:
        fixed: {unit: $/year, duos: 6033.142, tuos: 386.291}
        peak_energy: {unit: c/kWh, duos: 1.167, tuos: 3.475, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.425, tuos: 0.945, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 80.68, tuos: 4.97}
        incentive_demand: {unit: c/kVA/day, duos: 50.53}
      A32E:
        fixed: {unit: $/year, duos: 6033.142, tuos: 382.915}
        peak_energy: {unit: c/kWh, duos: 1.167, tuos: 3.298, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.425, tuos: 0.896, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 110.185, tuos: 15.044}
        incentive_demand: {unit: c/kVA/day, duos: 37.898}
      A340:
        fixed: {unit: $/year, duos: 9253.703, tuos: 2545.182}
        peak_energy: {unit: c/kWh, duos: 1.069, tuos: 3.372, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.345, tuos: 0.896, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 99.041, tuos: 8.28}
        incentive_demand: {unit: c/kVA/day, duos: 37.114}
      A34C:
        fixed: {unit: $/year, duos: 9253.703, tuos: 2567.621}
        peak_energy: {unit: c/kWh, duos: 1.069, tuos: 3.554, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.345, tuos: 0.945, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 79.012, tuos: 3.355}
        incentive_demand: {unit: c/kVA/day, duos: 49.485}
      A370:
        fixed: {unit: $/year, duos: 12683.436, tuos: 6558.478}
        peak_energy: {unit: c/kWh, duos: 1.038, tuos: 2.945, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.307, tuos: 0.889, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 97.641, tuos: 13.871}
        incentive_demand: {unit: c/kVA/day, duos: 34.923}
      A37M:
        fixed: {unit: $/year, duos: 7366.06, tuos: 8150.814}
        peak_energy: {unit: c/kWh, duos: 1.038, tuos: 3.093, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.307, tuos: 0.889, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 68.786, tuos: 11.648}
        incentive_demand: {unit: c/kVA/day, duos: 25.494}
      A37T:
        fixed: {unit: $/year, duos: 7366.06, tuos: 8222.676}
        peak_energy: {unit: c/kWh, duos: 1.038, tuos: 3.259, js: 0.134}
        off_peak_energy: {unit: c/kWh, duos: 0.307, tuos: 0.937, js: 0.088}
        rolling_demand: {unit: $/kVA/year, duos: 54.274, tuos: 6.733}
        incentive_demand: {unit: c/kVA/day, duos: 33.992}
      A400:
        fixed: {unit: $/year, duos: 9664.494, tuos: 17431.306}
        peak_energy: {unit: c/kWh, duos: 0.759, tuos: 3.172, js: 0.153}
        off_peak_energy: {unit: c/kWh, duos: 0.162, tuos: 0.66, js: 0.096}
        rolling_demand: {unit: $/kVA/year, duos: 77.102, tuos: 10.85}
        incentive_demand: {unit: c/kVA/day, duos: 30.182}
      A40C:
        fixed: {unit: $/year, duos: 9664.494, tuos: 17584.988}
        peak_energy: {unit: c/kWh, duos: 0.759, tuos: 3.342, js: 0.153}
        off_peak_energy: {unit: c/kWh, duos: 0.162, tuos: 0.696, js: 0.096}
        rolling_demand: {unit: $/kVA/year, duos: 63.613, tuos: 9.4}
        incentive_demand: {unit: c/kVA/day, duos: 40.243}
      F100:
        fixed: {unit: $/year, duos: 113.431, tuos: 3.017}
        energy: {unit: c/kWh, duos: 8.598, tuos: 1.625, js: 0.122}
      F10D:
        fixed: {unit: $/year, duos: 113.431, tuos: 3.017}
        energy: {unit: c/kWh, duos: 3.085, tuos: 1.607, js: 0.122}
        peak_demand: {unit: $/kW/year, duos: 67.354}
      F120:
        fixed: {unit: $/year, duos: 113.431, tuos: 3.017}
        peak_energy: {unit: c/kWh, duos: 15.199, tuos: 2.046, js: 0.122}
        off_peak_energy: {unit: c/kWh, duos: 3.506, tuos: 1.263, js: 0.117}
      F200:
        fixed: {unit: $/year, duos: 173.677, tuos: 4.065}
        energy: {unit: c/kWh, duos: 10.942, tuos: 2.873, js: 0.14}
      F20D:
        fixed: {unit: $/year, duos: 173.677, tuos: 4.065}
        energy: {unit: c/kWh, duos: 8.628, tuos: 2.873, js: 0.14}
        rolling_demand: {unit: $/kW/year, duos: 75.488}
      F210:
        fixed: {unit: $/year, duos: 222.519, tuos: 56.256}
        peak_energy: {unit: c/kWh, duos: 12.587, tuos: 5.259, js: 0.14}
        off_peak_energy: {unit: c/kWh, duos: 2.125, tuos: 1.643, js: 0.093}
      F230:
        fixed: {unit: $/year, duos: 386.569, tuos: 494.618}
        peak_energy: {unit: c/kWh, duos: 7.859, tuos: 2.554, js: 0.14}
        off_peak_energy: {unit: c/kWh, duos: 2.448, tuos: 1.137, js: 0.093}
        rolling_demand: {unit: $/kW/year, duos: 75.488, tuos: 1.418}
      F23N:
        fixed: {unit: $/year, duos: 386.569, tuos: 247.309}
        peak_energy: {unit: c/kWh, duos: 14.703, tuos: 5.259, js: 0.14}
        off_peak_energy: {unit: c/kWh, duos: 2.417, tuos: 1.643, js: 0.093}
      F270:
        fixed: {unit: $/year, duos: 386.569, tuos: 494.618}
        peak_energy: {unit: c/kWh, duos: 7.115, tuos: 4.216, js: 0.14}
        off_peak_energy: {unit: c/kWh, duos: 2.829, tuos: 1.106, js: 0.093}
        rolling_demand: {unit: $/kW/year, duos: 75.488, tuos: 1.418}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule, schedule 1"
    prices:
      METER:
        single_phase: {unit: $/year, acs: 61.98}
        three_phase: {unit: $/year, acs: 75.67}
        ct: {unit: $/year, acs: 84.28}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      A40T:
        fixed: {unit: $/year, total: 27249.482}
        peak_energy: {unit: c/kWh, total: 4.262}
        off_peak_energy: {unit: c/kWh, total: 0.954}
        rolling_demand: {unit: $/kVA/year, total: 68.064}
        incentive_demand: {unit: c/kVA/day, total: 36.978}
      A480:
        fixed: {unit: $/year, total: 28336.276}
        peak_energy: {unit: c/kWh, total: 3.814}
        off_peak_energy: {unit: c/kWh, total: 0.855}
        rolling_demand: {unit: $/kVA/year, total: 74.684}
        incentive_demand: {unit: c/kVA/day, total: 25.038}
      A48C:
        fixed: {unit: $/year, total: 28506.509}
        peak_energy: {unit: c/kWh, total: 3.976}
        off_peak_energy: {unit: c/kWh, total: 0.890}
        rolling_demand: {unit: $/kVA/year, total: 62.226}
        incentive_demand: {unit: c/kVA/day, total: 33.384}
      A34E:
        fixed: {unit: $/year, total: 11798.885}
        peak_energy: {unit: c/kWh, total: 4.575}
        off_peak_energy: {unit: c/kWh, total: 1.329}
        rolling_demand: {unit: $/kVA/year, total: 112.236}
        incentive_demand: {unit: c/kVA/day, total: 37.114}
      A34M:
        fixed: {unit: $/year, total: 8854.408}
        peak_energy: {unit: c/kWh, total: 4.813}
        off_peak_energy: {unit: c/kWh, total: 1.322}
        rolling_demand: {unit: $/kVA/year, total: 80.386}
        incentive_demand: {unit: c/kVA/day, total: 25.450}
      A34T:
        fixed: {unit: $/year, total: 8884.388}
        peak_energy: {unit: c/kWh, total: 5.008}
        off_peak_energy: {unit: c/kWh, total: 1.370}
        rolling_demand: {unit: $/kVA/year, total: 60.818}
        incentive_demand: {unit: c/kVA/day, total: 33.933}
      A37C:
        fixed: {unit: $/year, total: 19299.737}
        peak_energy: {unit: c/kWh, total: 4.275}
        off_peak_energy: {unit: c/kWh, total: 1.332}
        rolling_demand: {unit: $/kVA/year, total: 82.008}
        incentive_demand: {unit: c/kVA/day, total: 46.564}
      A40E:
        fixed: {unit: $/year, total: 27249.482}
        peak_energy: {unit: c/kWh, total: 4.084}
        off_peak_energy: {unit: c/kWh, total: 0.918}
        rolling_demand: {unit: $/kVA/year, total: 89.752}
        incentive_demand: {unit: c/kVA/day, total: 30.182}
      A40R:
        fixed: {unit: $/year, total: 27095.800}
        peak_energy: {unit: c/kWh, total: 4.087}
        off_peak_energy: {unit: c/kWh, total: 0.918}
        rolling_demand: {unit: $/kVA/year, total: 79.552}
        incentive_demand: {unit: c/kVA/day, total: 27.734}
