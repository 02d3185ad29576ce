# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/evoenergy.yaml. Do not edit.
kind: prices
network: evoenergy
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      "010":
        fixed: {unit: c/day, total: 39.331}
        energy: {unit: c/kWh, total: 11.783}
      METER:
        daily: {unit: c/day, acs: 18.360}
      "015":
        fixed: {unit: c/day, total: 39.331}
        max_energy: {unit: c/kWh, total: 18.912}
        economy_energy: {unit: c/kWh, total: 6.477}
        mid_energy: {unit: c/kWh, total: 10.065}
      "017":
        fixed: {unit: c/day, total: 39.331}
        peak_energy: {unit: c/kWh, total: 19.084}
        solar_soak_energy: {unit: c/kWh, total: 4.814}
        off_peak_energy: {unit: c/kWh, total: 7.386}
      "020":
        fixed: {unit: c/day, total: 72.573}
        block_1: {unit: c/kWh, total: 9.833}
        block_2: {unit: c/kWh, total: 11.248}
      "023":
        fixed: {unit: c/day, total: 39.391}
        off_peak_energy: {unit: c/kWh, total: 6.569}
        high_season_demand: {unit: c/kW/day, total: 21.808}
        low_season_demand: {unit: c/kW/day, total: 13.083}
        off_peak_demand: {unit: c/kW/day, total: 2.076}
        solar_soak_energy: {unit: c/kWh, total: 4.665}
      "025":
        fixed: {unit: c/day, total: 39.391}
        energy: {unit: c/kWh, total: 6.374}
        demand: {unit: c/kW/day, total: 18.879}
      "040":
        fixed: {unit: c/day, total: 73.453}
        block_1: {unit: c/kWh, total: 16.713}
        block_2: {unit: c/kWh, total: 19.370}
      "060":
        energy: {unit: c/kWh, total: 5.413}
      "065":
        energy: {unit: c/kWh, total: 6.195}
      "070":
        energy: {unit: c/kWh, total: 6.195}
      "080":
        energy: {unit: c/kWh, total: 12.560}
      "090":
        fixed: {unit: c/day, total: 73.453}
        business_energy: {unit: c/kWh, total: 22.955}
        evening_energy: {unit: c/kWh, total: 16.031}
        off_peak_energy: {unit: c/kWh, total: 8.910}
      "101":
        fixed: {unit: c/day, total: 82.761}
        business_energy: {unit: c/kWh, total: 11.236}
        evening_energy: {unit: c/kWh, total: 7.558}
        off_peak_energy: {unit: c/kWh, total: 5.495}
        demand: {unit: c/kVA/day, total: 44.217}
      "103":
        fixed: {unit: c/day, total: 82.761}
        business_energy: {unit: c/kWh, total: 10.681}
        evening_energy: {unit: c/kWh, total: 7.253}
        off_peak_energy: {unit: c/kWh, total: 5.327}
        demand: {unit: c/kVA/day, total: 21.635}
        capacity: {unit: c/kVA/day, total: 21.635}
      "106":
        fixed: {unit: c/day, total: 73.453}
        energy: {unit: c/kWh, total: 9.378}
        demand: {unit: c/kW/day, total: 44.122}
      "108":
        net_energy: {unit: c/kWh, total: 3.870}
        capacity: {unit: c/kVA/day, total: 3.867}
        spring_summer_demand: {unit: c/kVA/day, total: 39.174}
        autumn_winter_demand: {unit: c/kVA/day, total: 35.136}
        critical_peak_charge: {unit: c/kVAh, total: 469.008}
        critical_peak_rebate: {unit: c/kVAh, total: -221.851}
      "111":
        fixed: {unit: c/day, total: 2968.634}
        business_energy: {unit: c/kWh, total: 8.112}
        evening_energy: {unit: c/kWh, total: 5.916}
        off_peak_energy: {unit: c/kWh, total: 4.712}
        demand: {unit: c/kVA/day, total: 21.531}
        capacity: {unit: c/kVA/day, total: 21.531}
      "121":
        fixed: {unit: c/day, total: 2968.634}
        business_energy: {unit: c/kWh, total: 6.809}
        evening_energy: {unit: c/kWh, total: 5.264}
        off_peak_energy: {unit: c/kWh, total: 4.373}
        demand: {unit: c/kVA/day, total: 21.972}
        capacity: {unit: c/kVA/day, total: 21.972}
      "122":
        fixed: {unit: c/day, total: 2968.634}
        business_energy: {unit: c/kWh, total: 6.807}
        evening_energy: {unit: c/kWh, total: 5.265}
        off_peak_energy: {unit: c/kWh, total: 4.374}
        demand: {unit: c/kVA/day, total: 20.001}
        capacity: {unit: c/kVA/day, total: 20.001}
      "030":
        fixed: {unit: c/day, total: 139.520}
        block_1: {unit: c/kWh, total: 7.446}
        block_2: {unit: c/kWh, total: 11.555}
      "109":
        capacity: {unit: c/kVA/day, total: 25.692}
        spring_summer_demand: {unit: c/kVA/day, total: 22.486}
        autumn_winter_demand: {unit: c/kVA/day, total: 19.236}
        critical_peak_rebate: {unit: c/kVAh, total: -225.447}
        net_energy: {unit: c/kWh, total: 3.870}
      "123":
        capacity: {unit: c/kVA/day, total: 3.893}
        spring_summer_demand: {unit: c/kVA/day, total: 27.150}
        autumn_winter_demand: {unit: c/kVA/day, total: 23.762}
        critical_peak_rebate: {unit: c/kVAh, total: -226.807}
        net_energy: {unit: c/kWh, total: 3.680}
        critical_peak_charge: {unit: c/kVAh, total: 120.830}
      "124":
        capacity: {unit: c/kVA/day, total: 13.158}
        spring_summer_demand: {unit: c/kVA/day, total: 13.160}
        autumn_winter_demand: {unit: c/kVA/day, total: 15.503}
        critical_peak_rebate: {unit: c/kVAh, total: -228.456}
        net_energy: {unit: c/kWh, total: 3.870}
      "135":
        energy: {unit: c/kWh, total: 17.904}
