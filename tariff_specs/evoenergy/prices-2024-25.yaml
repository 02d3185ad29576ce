# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/evoenergy.yaml. Do not edit.
kind: prices
network: evoenergy
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      "010":
        fixed: {unit: c/day, total: 32.757}
        energy: {unit: c/kWh, total: 7.820}
      "015":
        fixed: {unit: c/day, total: 32.757}
        max_energy: {unit: c/kWh, total: 14.063}
        mid_energy: {unit: c/kWh, total: 6.285}
        economy_energy: {unit: c/kWh, total: 3.210}
      METER:
        daily: {unit: c/day, acs: 15.500}
      "017":
        fixed: {unit: c/day, total: 32.757}
        peak_energy: {unit: c/kWh, total: 14.109}
        solar_soak_energy: {unit: c/kWh, total: 1.757}
        off_peak_energy: {unit: c/kWh, total: 3.918}
      "020":
        fixed: {unit: c/day, total: 60.443}
        block_1: {unit: c/kWh, total: 6.167}
        block_2: {unit: c/kWh, total: 7.459}
      "023":
        fixed: {unit: c/day, total: 32.808}
        solar_soak_energy: {unit: c/kWh, total: 1.757}
        off_peak_energy: {unit: c/kWh, total: 3.568}
        high_season_demand: {unit: c/kW/day, total: 18.525}
        low_season_demand: {unit: c/kW/day, total: 11.115}
        off_peak_demand: {unit: c/kW/day, total: 1.760}
      "025":
        energy: {unit: c/kWh, total: 3.103}
        fixed: {unit: c/day, total: 32.808}
        demand: {unit: c/kW/day, total: 15.881}
      "040":
        block_1: {unit: c/kWh, total: 11.894}
        block_2: {unit: c/kWh, total: 14.546}
        fixed: {unit: c/day, total: 61.176}
      "060":
        energy: {unit: c/kWh, total: 2.250}
      "070":
        energy: {unit: c/kWh, total: 2.885}
      "080":
        energy: {unit: c/kWh, total: 8.297}
      "090":
        fixed: {unit: c/day, total: 61.176}
        business_energy: {unit: c/kWh, total: 17.518}
        evening_energy: {unit: c/kWh, total: 10.990}
        off_peak_energy: {unit: c/kWh, total: 5.110}
      "101":
        fixed: {unit: c/day, total: 68.928}
        business_energy: {unit: c/kWh, total: 7.466}
        evening_energy: {unit: c/kWh, total: 4.234}
        off_peak_energy: {unit: c/kWh, total: 2.422}
        demand: {unit: c/kVA/day, total: 37.118}
      "103":
        fixed: {unit: c/day, total: 68.928}
        business_energy: {unit: c/kWh, total: 6.985}
        evening_energy: {unit: c/kWh, total: 3.970}
        off_peak_energy: {unit: c/kWh, total: 2.277}
        demand: {unit: c/kVA/day, total: 17.975}
        capacity: {unit: c/kVA/day, total: 17.975}
      "106":
        fixed: {unit: c/day, total: 61.176}
        energy: {unit: c/kWh, total: 5.732}
        demand: {unit: c/kW/day, total: 36.450}
      "108":
        net_energy: {unit: c/kWh, total: 1.058}
        capacity: {unit: c/kVA/day, total: 3.207}
        spring_summer_demand: {unit: c/kVA/day, total: 33.845}
        autumn_winter_demand: {unit: c/kVA/day, total: 29.507}
        critical_peak_charge: {unit: c/kVAh, total: 393.847}
        critical_peak_rebate: {unit: c/kVAh, total: -186.299}
      "111":
        business_energy: {unit: c/kWh, total: 4.835}
        evening_energy: {unit: c/kWh, total: 2.856}
        off_peak_energy: {unit: c/kWh, total: 1.771}
        fixed: {unit: c/day, total: 2472.409}
        demand: {unit: c/kVA/day, total: 17.554}
        capacity: {unit: c/kVA/day, total: 17.554}
      "121":
        fixed: {unit: c/day, total: 2472.409}
        business_energy: {unit: c/kWh, total: 3.858}
        evening_energy: {unit: c/kWh, total: 2.387}
        off_peak_energy: {unit: c/kWh, total: 1.536}
        demand: {unit: c/kVA/day, total: 17.554}
        capacity: {unit: c/kVA/day, total: 17.554}
      "122":
        fixed: {unit: c/day, total: 2472.409}
        business_energy: {unit: c/kWh, total: 3.858}
        evening_energy: {unit: c/kWh, total: 2.387}
        off_peak_energy: {unit: c/kWh, total: 1.537}
        demand: {unit: c/kVA/day, total: 15.917}
        capacity: {unit: c/kVA/day, total: 15.917}
      "030":
        fixed: {unit: c/day, total: 116.199}
        block_1: {unit: c/kWh, total: 4.300}
        block_2: {unit: c/kWh, total: 7.741}
      "109":
        capacity: {unit: c/kVA/day, total: 21.132}
        spring_summer_demand: {unit: c/kVA/day, total: 19.231}
        autumn_winter_demand: {unit: c/kVA/day, total: 16.026}
        critical_peak_rebate: {unit: c/kVAh, total: -187.812}
        net_energy: {unit: c/kWh, total: 1.058}
      "123":
        capacity: {unit: c/kVA/day, total: 3.234}
        spring_summer_demand: {unit: c/kVA/day, total: 23.170}
        autumn_winter_demand: {unit: c/kVA/day, total: 19.730}
        critical_peak_rebate: {unit: c/kVAh, total: -188.306}
        net_energy: {unit: c/kWh, total: 1.058}
        critical_peak_charge: {unit: c/kVAh, total: 100.320}
      "124":
        capacity: {unit: c/kVA/day, total: 10.851}
        spring_summer_demand: {unit: c/kVA/day, total: 15.361}
        autumn_winter_demand: {unit: c/kVA/day, total: 12.801}
        critical_peak_rebate: {unit: c/kVAh, total: -188.601}
        net_energy: {unit: c/kWh, total: 1.058}
      "135":
        energy: {unit: c/kWh, total: 12.707}
