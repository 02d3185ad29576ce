# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/evoenergy.yaml. Do not edit.
kind: prices
network: evoenergy
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      "010":
        fixed: {unit: c/day, total: 34.984}
        energy: {unit: c/kWh, total: 9.702}
      METER:
        daily: {unit: c/day, acs: 16.770}
      "015":
        fixed: {unit: c/day, total: 34.984}
        max_energy: {unit: c/kWh, total: 16.095}
        mid_energy: {unit: c/kWh, total: 8.199}
        economy_energy: {unit: c/kWh, total: 4.828}
      "017":
        fixed: {unit: c/day, total: 34.984}
        peak_energy: {unit: c/kWh, total: 16.184}
        solar_soak_energy: {unit: c/kWh, total: 3.261}
        off_peak_energy: {unit: c/kWh, total: 5.665}
      "020":
        fixed: {unit: c/day, total: 64.552}
        block_1: {unit: c/kWh, total: 7.900}
        block_2: {unit: c/kWh, total: 9.252}
      "023":
        fixed: {unit: c/day, total: 35.038}
        solar_soak_energy: {unit: c/kWh, total: 3.243}
        off_peak_energy: {unit: c/kWh, total: 5.241}
        high_season_demand: {unit: c/kW/day, total: 19.444}
        low_season_demand: {unit: c/kW/day, total: 11.666}
        off_peak_demand: {unit: c/kW/day, total: 1.847}
      "025":
        fixed: {unit: c/day, total: 35.038}
        energy: {unit: c/kWh, total: 4.820}
        demand: {unit: c/kW/day, total: 17.050}
      "040":
        fixed: {unit: c/day, total: 65.335}
        block_1: {unit: c/kWh, total: 14.050}
        block_2: {unit: c/kWh, total: 16.444}
      "060":
        energy: {unit: c/kWh, total: 3.895}
      "070":
        energy: {unit: c/kWh, total: 4.536}
      "080":
        energy: {unit: c/kWh, total: 10.363}
      "090":
        fixed: {unit: c/day, total: 65.335}
        off_peak_energy: {unit: c/kWh, total: 7.105}
        business_energy: {unit: c/kWh, total: 19.400}
        evening_energy: {unit: c/kWh, total: 13.786}
      "101":
        fixed: {unit: c/day, total: 73.614}
        business_energy: {unit: c/kWh, total: 9.544}
        evening_energy: {unit: c/kWh, total: 5.978}
        off_peak_energy: {unit: c/kWh, total: 3.979}
        demand: {unit: c/kVA/day, total: 37.789}
      "103":
        fixed: {unit: c/day, total: 73.614}
        business_energy: {unit: c/kWh, total: 8.964}
        evening_energy: {unit: c/kWh, total: 5.660}
        off_peak_energy: {unit: c/kWh, total: 3.804}
        demand: {unit: c/kVA/day, total: 18.899}
        capacity: {unit: c/kVA/day, total: 18.899}
      "106":
        fixed: {unit: c/day, total: 65.335}
        energy: {unit: c/kWh, total: 7.700}
        demand: {unit: c/kW/day, total: 37.412}
      "108":
        net_energy: {unit: c/kWh, total: 2.618}
        capacity: {unit: c/kVA/day, total: 3.377}
        spring_summer_demand: {unit: c/kVA/day, total: 34.615}
        autumn_winter_demand: {unit: c/kVA/day, total: 31.075}
        critical_peak_charge: {unit: c/kVAh, total: 414.789}
        critical_peak_rebate: {unit: c/kVAh, total: -196.205}
      "111":
        fixed: {unit: c/day, total: 2640.513}
        business_energy: {unit: c/kWh, total: 6.665}
        evening_energy: {unit: c/kWh, total: 4.472}
        off_peak_energy: {unit: c/kWh, total: 3.269}
        demand: {unit: c/kVA/day, total: 18.300}
        capacity: {unit: c/kVA/day, total: 18.300}
      "121":
        fixed: {unit: c/day, total: 2640.513}
        business_energy: {unit: c/kWh, total: 5.619}
        evening_energy: {unit: c/kWh, total: 3.973}
        off_peak_energy: {unit: c/kWh, total: 3.022}
        demand: {unit: c/kVA/day, total: 18.300}
        capacity: {unit: c/kVA/day, total: 18.300}
      "122":
        fixed: {unit: c/day, total: 2640.513}
        business_energy: {unit: c/kWh, total: 5.619}
        evening_energy: {unit: c/kWh, total: 3.973}
        off_peak_energy: {unit: c/kWh, total: 3.022}
        demand: {unit: c/kVA/day, total: 16.567}
        capacity: {unit: c/kVA/day, total: 16.567}
      "030":
        fixed: {unit: c/day, total: 124.099}
        block_1: {unit: c/kWh, total: 5.829}
        block_2: {unit: c/kWh, total: 9.688}
      "109":
        capacity: {unit: c/kVA/day, total: 22.200}
        spring_summer_demand: {unit: c/kVA/day, total: 19.658}
        autumn_winter_demand: {unit: c/kVA/day, total: 16.836}
        critical_peak_rebate: {unit: c/kVAh, total: -197.308}
        net_energy: {unit: c/kWh, total: 2.618}
      "123":
        capacity: {unit: c/kVA/day, total: 3.394}
        spring_summer_demand: {unit: c/kVA/day, total: 23.681}
        autumn_winter_demand: {unit: c/kVA/day, total: 20.710}
        critical_peak_rebate: {unit: c/kVAh, total: -197.668}
        net_energy: {unit: c/kWh, total: 2.618}
        critical_peak_charge: {unit: c/kVAh, total: 105.307}
      "124":
        capacity: {unit: c/kVA/day, total: 11.384}
        spring_summer_demand: {unit: c/kVA/day, total: 15.698}
        autumn_winter_demand: {unit: c/kVA/day, total: 13.430}
        critical_peak_rebate: {unit: c/kVAh, total: -197.883}
        net_energy: {unit: c/kWh, total: 2.618}
      "135":
        energy: {unit: c/kWh, total: 15.143}
