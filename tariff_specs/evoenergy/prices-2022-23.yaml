# yaml-language-server: $schema=../schema.json
# Published as network totals only. The document gives no metering prices for this year, so a code with a
# metering charge holds its sites until MP1 to MP10 are supplied.
kind: prices
network: evoenergy
year: 2022-23
from: 2022-07-01
to: 2023-06-30
lists:
  - source: Evoenergy, Network pricing proposal 2023/24, Table 4.3 (actual 2022/23)
    prices:
      "010":
        fixed: {unit: c/day, total: 29.111}
        energy: {unit: c/kWh, total: 10.494}
      "015":
        fixed: {unit: c/day, total: 29.111}
        max_energy: {unit: c/kWh, total: 17.511}
        mid_energy: {unit: c/kWh, total: 9.306}
        economy_energy: {unit: c/kWh, total: 4.560}
      "020":
        fixed: {unit: c/day, total: 52.616}
        block_1: {unit: c/kWh, total: 8.947}
        block_2: {unit: c/kWh, total: 10.494}
      "025":
        fixed: {unit: c/day, total: 29.111}
        energy: {unit: c/kWh, total: 4.560}
        demand: {unit: c/kW/day, total: 19.344}
      "027":
        fixed: {unit: c/day, total: 29.11}
        max_energy: {unit: c/kWh, total: 10.53}
        mid_energy: {unit: c/kWh, total: 6.82}
        economy_energy: {unit: c/kWh, total: 3.35}
        solar_sponge_energy: {unit: c/kWh, total: 1.68}
        high_season_demand: {unit: c/kW/day, total: 15.35}
        low_season_demand: {unit: c/kW/day, total: 10.25}
        critical_peak_rebate: {unit: c/kWh, total: -195.65}
        high_season_export: {unit: c/kWh, total: 2.37}
        low_season_export: {unit: c/kWh, total: 1.55}
      "030":
        fixed: {unit: c/day, total: 99.950}
        block_1: {unit: c/kWh, total: 7.174}
        block_2: {unit: c/kWh, total: 10.494}
      "060":
        energy: {unit: c/kWh, total: 3.640}
      "070":
        energy: {unit: c/kWh, total: 5.031}
      "040":
        fixed: {unit: c/day, total: 53.238}
        block_1: {unit: c/kWh, total: 15.450}
        block_2: {unit: c/kWh, total: 20.069}
      "135":
        fixed: {unit: c/day, total: 43.291}
        energy: {unit: c/kWh, total: 15.592}
      "080":
        fixed: {unit: c/day, total: 53.565}
        energy: {unit: c/kWh, total: 10.951}
      "090":
        fixed: {unit: c/day, total: 53.238}
        business_energy: {unit: c/kWh, total: 22.968}
        evening_energy: {unit: c/kWh, total: 12.449}
        off_peak_energy: {unit: c/kWh, total: 5.629}
      "101":
        fixed: {unit: c/day, total: 59.818}
        demand: {unit: c/kVA/day, total: 47.084}
        business_energy: {unit: c/kWh, total: 11.001}
        evening_energy: {unit: c/kWh, total: 6.070}
        off_peak_energy: {unit: c/kWh, total: 3.304}
      "103":
        fixed: {unit: c/day, total: 59.818}
        demand: {unit: c/kVA/day, total: 21.222}
        capacity: {unit: c/kVA/day, total: 21.222}
        business_energy: {unit: c/kWh, total: 11.056}
        evening_energy: {unit: c/kWh, total: 6.101}
        off_peak_energy: {unit: c/kWh, total: 3.320}
      "106":
        fixed: {unit: c/day, total: 53.238}
        energy: {unit: c/kWh, total: 7.327}
        demand: {unit: c/kW/day, total: 48.635}
      "108":
        capacity: {unit: c/kVA/day, total: 2.799}
        net_energy: {unit: c/kWh, total: 4.100}
        high_season_demand: {unit: c/kVA/day, total: 43.050}
        low_season_demand: {unit: c/kVA/day, total: 37.532}
        critical_peak_rebate: {unit: c/kVAh, total: -159.336}
        critical_peak_charge: {unit: c/kVAh, total: 119.023}
      "109":
        capacity: {unit: c/kVA/day, total: 18.290}
        net_energy: {unit: c/kWh, total: 4.100}
        high_season_demand: {unit: c/kVA/day, total: 21.710}
        low_season_demand: {unit: c/kVA/day, total: 16.191}
        critical_peak_rebate: {unit: c/kVAh, total: -159.336}
        critical_peak_charge: {unit: c/kVAh, total: 119.023}
      "111":
        fixed: {unit: c/day, total: 2186.500}
        demand: {unit: c/kVA/day, total: 18.340}
        capacity: {unit: c/kVA/day, total: 18.340}
        business_energy: {unit: c/kWh, total: 8.668}
        evening_energy: {unit: c/kWh, total: 4.924}
        off_peak_energy: {unit: c/kWh, total: 2.866}
      "121":
        fixed: {unit: c/day, total: 2186.500}
        demand: {unit: c/kVA/day, total: 18.339}
        capacity: {unit: c/kVA/day, total: 18.339}
        business_energy: {unit: c/kWh, total: 7.794}
        evening_energy: {unit: c/kWh, total: 4.610}
        off_peak_energy: {unit: c/kWh, total: 2.771}
      "122":
        fixed: {unit: c/day, total: 2186.500}
        demand: {unit: c/kVA/day, total: 16.954}
        capacity: {unit: c/kVA/day, total: 16.954}
        business_energy: {unit: c/kWh, total: 7.794}
        evening_energy: {unit: c/kWh, total: 4.609}
        off_peak_energy: {unit: c/kWh, total: 2.772}
      "123":
        capacity: {unit: c/kVA/day, total: 2.792}
        net_energy: {unit: c/kWh, total: 3.638}
        high_season_demand: {unit: c/kVA/day, total: 28.131}
        low_season_demand: {unit: c/kVA/day, total: 20.731}
        critical_peak_rebate: {unit: c/kVAh, total: -80.307}
        critical_peak_charge: {unit: c/kVAh, total: 119.023}
      "124":
        capacity: {unit: c/kVA/day, total: 9.353}
        net_energy: {unit: c/kWh, total: 3.638}
        high_season_demand: {unit: c/kVA/day, total: 19.123}
        low_season_demand: {unit: c/kVA/day, total: 11.724}
        critical_peak_rebate: {unit: c/kVAh, total: -80.307}
        critical_peak_charge: {unit: c/kVAh, total: 119.023}
