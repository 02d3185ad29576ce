# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/energex.yaml. Do not edit.
kind: prices
network: energex
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "aemo-to-tariff (github.com/powston/aemo_to_tariff) at 52062808, year inferred"
    official: false
    prices:
      "8400":
        energy: {unit: c/kWh, total: 9.648}
      "6900":
        fixed: {unit: $/day, total: 0.556}
        evening_energy: {unit: c/kWh, total: 17.861}
        night_energy: {unit: c/kWh, total: 6.268}
        day_energy: {unit: c/kWh, total: 4.066}
      "3900":
        fixed: {unit: $/day, total: 0.556}
        energy: {unit: c/kWh, total: 4.085}
        peak_demand: {unit: $/kW/month, total: 5.127}
      "3700":
        fixed: {unit: $/day, total: 0.556}
        energy: {unit: c/kWh, total: 3.320}
        peak_demand: {unit: $/kW/month, total: 8.998}
      "8500":
        energy: {unit: c/kWh, total: 10.195}
      "6000":
        fixed_band_1: {unit: $/day, total: 0.739}
        fixed_band_2: {unit: $/day, total: 1.033}
        fixed_band_3: {unit: $/day, total: 1.322}
        fixed_band_4: {unit: $/day, total: 1.608}
        fixed_band_5: {unit: $/day, total: 1.888}
        energy: {unit: c/kWh, total: 10.359}
      "6800":
        fixed_band_1: {unit: $/day, total: 0.739}
        fixed_band_2: {unit: $/day, total: 1.041}
        fixed_band_3: {unit: $/day, total: 1.343}
        fixed_band_4: {unit: $/day, total: 1.647}
        fixed_band_5: {unit: $/day, total: 1.950}
        evening_energy: {unit: c/kWh, total: 19.219}
        night_energy: {unit: c/kWh, total: 14.097}
        day_energy: {unit: c/kWh, total: 4.356}
      "3800":
        fixed: {unit: $/day, total: 0.739}
        energy: {unit: c/kWh, total: 6.558}
        peak_demand: {unit: $/kW/month, total: 4.975}
      "3600":
        fixed: {unit: $/day, total: 0.739}
        energy: {unit: c/kWh, total: 5.616}
        peak_demand: {unit: $/kW/month, total: 10.289}
      "8100":
        fixed: {unit: $/day, total: 37.740}
        energy: {unit: c/kWh, total: 1.301}
        demand: {unit: $/kVA/month, total: 15.773}
      "8300":
        fixed: {unit: $/day, total: 5.273}
        energy: {unit: c/kWh, total: 1.799}
        demand: {unit: $/kVA/month, total: 15.704}
      "7200":
        fixed: {unit: $/day, total: 4.994}
        energy: {unit: c/kWh, total: 2.484}
        peak_demand: {unit: $/kVA/month, total: 15.254}
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      "7200":
        excess_demand: {unit: $/kVA/month, total: 2.358}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    prices:
      "8400":
        fixed: {unit: $/day, total: 0.575}
      "8500":
        fixed: {unit: $/day, total: 0.759}
  - source: "No loss factor, for a site that gives no dlf"
    prices:
      DLF:
        none: {unit: factor, total: 1}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    taken_up: official_prices_from
    prices:
      "3600":
        fixed: {unit: $/day, duos: 0.528, tuos: 0.192, js: 0.019}
        energy: {unit: c/kWh, duos: 4.344, tuos: 0.676, js: 0.596}
        peak_demand: {unit: $/kW/month, duos: 9.262, tuos: 1.027}
      "3700":
        fixed: {unit: $/day, duos: 0.469, tuos: 0.068, js: 0.019}
        energy: {unit: c/kWh, duos: 2.085, tuos: 0.639, js: 0.596}
        peak_demand: {unit: $/kW/month, duos: 7.971, tuos: 1.027}
      "3800":
        fixed: {unit: $/day, duos: 0.528, tuos: 0.192, js: 0.019}
        energy: {unit: c/kWh, duos: 5.286, tuos: 0.676, js: 0.596}
        peak_demand: {unit: $/kW/month, duos: 3.948, tuos: 1.027}
      "3900":
        fixed: {unit: $/day, duos: 0.469, tuos: 0.068, js: 0.019}
        energy: {unit: c/kWh, duos: 2.85, tuos: 0.639, js: 0.596}
        peak_demand: {unit: $/kW/month, duos: 4.1, tuos: 1.027}
      "6000":
        energy: {unit: c/kWh, duos: 8.417, tuos: 1.346, js: 0.596}
        fixed_band_1: {unit: $/day, duos: 0.528, tuos: 0.192, js: 0.019}
        fixed_band_2: {unit: $/day, duos: 0.784, tuos: 0.23, js: 0.019}
        fixed_band_3: {unit: $/day, duos: 1.035, tuos: 0.268, js: 0.019}
        fixed_band_4: {unit: $/day, duos: 1.282, tuos: 0.307, js: 0.019}
      "6800":
        evening_energy: {unit: c/kWh, duos: 15.851, tuos: 2.772, js: 0.596}
        night_energy: {unit: c/kWh, duos: 10.729, tuos: 2.772, js: 0.596}
        day_energy: {unit: c/kWh, duos: 2.1, tuos: 1.66, js: 0.596}
        fixed_band_1: {unit: $/day, duos: 0.528, tuos: 0.192, js: 0.019}
        fixed_band_2: {unit: $/day, duos: 0.792, tuos: 0.23, js: 0.019}
        fixed_band_3: {unit: $/day, duos: 1.056, tuos: 0.268, js: 0.019}
        fixed_band_4: {unit: $/day, duos: 1.321, tuos: 0.307, js: 0.019}
      "6900":
        fixed: {unit: $/day, duos: 0.469, tuos: 0.068, js: 0.019}
        evening_energy: {unit: c/kWh, duos: 15.287, tuos: 1.978, js: 0.596}
        night_energy: {unit: c/kWh, duos: 3.694, tuos: 1.978, js: 0.596}
        day_energy: {unit: c/kWh, duos: 2.1, tuos: 1.37, js: 0.596}
      "7200":
        fixed: {unit: $/day, duos: 4.975, js: 0.019}
        energy: {unit: c/kWh, duos: 1.458, tuos: 0.43, js: 0.596}
        peak_demand: {unit: $/kVA/month, duos: 12.913, tuos: 2.341}
        excess_demand: {unit: $/kVA/month, duos: 1.937, tuos: 0.421}
      "8100":
        fixed: {unit: $/day, duos: 32.161, tuos: 5.56, js: 0.019}
        energy: {unit: c/kWh, duos: 0.482, tuos: 0.223, js: 0.596}
        demand: {unit: $/kVA/month, duos: 13.665, tuos: 2.108}
      "8300":
        fixed: {unit: $/day, duos: 3.902, tuos: 1.352, js: 0.019}
        energy: {unit: c/kWh, duos: 0.676, tuos: 0.527, js: 0.596}
        demand: {unit: $/kVA/month, duos: 13.665, tuos: 2.039}
      "8400":
        fixed: {unit: $/day, duos: 0.488, tuos: 0.068, js: 0.019}
        energy: {unit: c/kWh, duos: 7.201, tuos: 1.851, js: 0.596}
      "8500":
        fixed: {unit: $/day, duos: 0.548, tuos: 0.192, js: 0.019}
        energy: {unit: c/kWh, duos: 8.253, tuos: 1.346, js: 0.596}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    prices:
      "5700":
        fixed: {unit: $/day, duos: 0.528, tuos: 0.096, js: 0.019}
        energy: {unit: c/kWh, duos: 3.519, tuos: 1.848, js: 0.596}
      "5800":
        fixed: {unit: $/day, duos: 3.902, tuos: 1.352, js: 0.019}
        energy: {unit: c/kWh, duos: 6.262, tuos: 2.319, js: 0.596}
      "5900":
        energy: {unit: c/kWh, duos: 6.27, tuos: 2.401, js: 0.596}
      "6600":
        fixed: {unit: $/day, duos: 3.902, tuos: 1.352, js: 0.019}
        energy: {unit: c/kWh, duos: 7.201, tuos: 1.851, js: 0.596}
      "6700":
        fixed: {unit: $/day, duos: 3.902, tuos: 1.352, js: 0.019}
        energy: {unit: c/kWh, duos: 8.253, tuos: 1.346, js: 0.596}
      "7100":
        fixed: {unit: $/day, duos: 0.535, js: 0.019}
        energy: {unit: c/kWh, duos: 4.47, tuos: 0.585, js: 0.596}
        peak_demand: {unit: $/kW/month, duos: 10.188, tuos: 1.027}
      "8800":
        fixed: {unit: $/day, duos: 0.569, tuos: 0.202, js: 0.019}
        peak_energy: {unit: c/kWh, duos: 10.802, tuos: 1.848, js: 0.596}
        off_peak_energy: {unit: c/kWh, duos: 7.012, tuos: 1.109, js: 0.596}
      "8900":
        fixed: {unit: $/day, duos: 0.505, tuos: 0.071, js: 0.019}
        peak_energy: {unit: c/kWh, duos: 15.287, tuos: 5.005, js: 0.596}
        off_peak_energy: {unit: c/kWh, duos: 6.419, tuos: 0.593, js: 0.596}
        shoulder_energy: {unit: c/kWh, duos: 7.648, tuos: 1.772, js: 0.596}
      "9000":
        energy: {unit: c/kWh, duos: 2.009, tuos: 1.858, js: 0.596}
      "9100":
        energy: {unit: c/kWh, duos: 3.11, tuos: 1.858, js: 0.596}
      "9600":
        energy: {unit: c/kWh, duos: 5.729, tuos: 1.743, js: 0.596}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    taken_up: official_prices_from
    prices:
      "6000":
        fixed_band_5: {unit: $/day, total: 1.888}
      "6800":
        fixed_band_5: {unit: $/day, total: 1.950}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      "7400":
        fixed: {unit: $/day, total: 1.905}
        connection_assets: {unit: $/day, total: 42.034}
        non_contributed_assets: {unit: $/day, total: 89.356}
        energy: {unit: c/kWh, total: 1.827}
        peak_demand: {unit: $/kVA/month, total: 10.908}
        excess_demand: {unit: $/kVA/month, total: 1.526}
