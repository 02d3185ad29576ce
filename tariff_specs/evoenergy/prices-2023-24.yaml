# yaml-language-server: $schema=../schema.json
# The approved prices, before the large-scale feed-in tariff rebate, whose amounts by tariff were not published here.
# Table 4.2 misprints the units of the large batteries' critical peak and net energy rates; these follow Table A.1.
kind: prices
network: evoenergy
year: 2023-24
from: 2023-07-01
to: 2024-06-30
lists:
  - source: Evoenergy, Network pricing proposal 2023/24, Table 4.2
    prices:
      "010":
        fixed: {unit: c/day, duos: 27.810, tuos: 0.000, js: 1.301, total: 29.111}
        energy: {unit: c/kWh, duos: 4.133, tuos: 1.610, js: 0.703, total: 6.446}
      "015":
        fixed: {unit: c/day, duos: 27.810, tuos: 0.000, js: 1.301, total: 29.111}
        max_energy: {unit: c/kWh, duos: 8.282, tuos: 3.221, js: 1.097, total: 12.600}
        mid_energy: {unit: c/kWh, duos: 2.819, tuos: 1.206, js: 0.692, total: 4.717}
        economy_energy: {unit: c/kWh, duos: 1.381, tuos: 0.591, js: 0.339, total: 2.311}
      "020":
        fixed: {unit: c/day, duos: 51.315, tuos: 0.000, js: 1.301, total: 52.616}
        block_1: {unit: c/kWh, duos: 2.742, tuos: 1.556, js: 0.713, total: 5.011}
        block_2: {unit: c/kWh, duos: 3.527, tuos: 2.001, js: 0.917, total: 6.445}
      "025":
        fixed: {unit: c/day, duos: 27.853, tuos: 0.000, js: 1.258, total: 29.111}
        energy: {unit: c/kWh, duos: 1.186, tuos: 0.689, js: 0.465, total: 2.340}
        demand: {unit: c/kW/day, duos: 9.564, tuos: 3.024, js: 0.868, total: 13.456}
      "027":
        fixed: {unit: c/day, duos: 27.855, tuos: 0.000, js: 1.256, total: 29.111}
        max_energy: {unit: c/kWh, duos: 3.034, tuos: 1.417, js: 6.078, total: 10.529}
        mid_energy: {unit: c/kWh, duos: 1.025, tuos: 0.612, js: 5.179, total: 6.816}
        economy_energy: {unit: c/kWh, duos: 0.501, tuos: 0.300, js: 2.553, total: 3.354}
        solar_sponge_energy: {unit: c/kWh, duos: 0.250, tuos: 0.150, js: 1.276, total: 1.676}
        high_season_demand: {unit: c/kW/day, duos: 9.685, tuos: 5.668, js: 0.000, total: 15.353}
        low_season_demand: {unit: c/kW/day, duos: 7.412, tuos: 2.834, js: 0.000, total: 10.246}
        critical_peak_rebate: {unit: c/kWh, duos: -195.647, tuos: 0.000, js: 0.000, total: -195.647}
        high_season_export: {unit: c/kWh, duos: 2.367, tuos: 0.000, js: 0.000, total: 2.367}
        low_season_export: {unit: c/kWh, duos: 1.552, tuos: 0.000, js: 0.000, total: 1.552}
      "030":
        fixed: {unit: c/day, duos: 98.650, tuos: 0.000, js: 1.300, total: 99.950}
        block_1: {unit: c/kWh, duos: 1.168, tuos: 1.494, js: 0.730, total: 3.392}
        block_2: {unit: c/kWh, duos: 2.219, tuos: 2.839, js: 1.388, total: 6.446}
      "060":
        energy: {unit: c/kWh, duos: 0.229, tuos: 0.702, js: 0.776, total: 1.707}
      "070":
        energy: {unit: c/kWh, duos: 0.349, tuos: 1.081, js: 0.776, total: 2.206}
      "040":
        fixed: {unit: c/day, duos: 51.937, tuos: 0.000, js: 1.301, total: 53.238}
        block_1: {unit: c/kWh, duos: 7.614, tuos: 2.000, js: 0.735, total: 10.349}
        block_2: {unit: c/kWh, duos: 9.890, tuos: 2.598, js: 0.955, total: 13.443}
      "135":
        fixed: {unit: c/day, duos: 41.990, tuos: 0.000, js: 1.301, total: 43.291}
        energy: {unit: c/kWh, duos: 8.378, tuos: 1.805, js: 0.774, total: 10.957}
      "080":
        fixed: {unit: c/day, duos: 52.265, tuos: 0.000, js: 1.300, total: 53.565}
        energy: {unit: c/kWh, duos: 4.787, tuos: 1.514, js: 0.776, total: 7.077}
      "090":
        fixed: {unit: c/day, duos: 51.937, tuos: 0.000, js: 1.301, total: 53.238}
        business_energy: {unit: c/kWh, duos: 10.836, tuos: 4.007, js: 1.147, total: 15.990}
        evening_energy: {unit: c/kWh, duos: 6.213, tuos: 0.585, js: 0.887, total: 7.685}
        off_peak_energy: {unit: c/kWh, duos: 2.809, tuos: 0.265, js: 0.401, total: 3.475}
      "101":
        fixed: {unit: c/day, duos: 58.518, tuos: 0.000, js: 1.300, total: 59.818}
        demand: {unit: c/kVA/day, duos: 24.285, tuos: 9.833, js: 0.118, total: 34.236}
        business_energy: {unit: c/kWh, duos: 3.538, tuos: 1.269, js: 1.288, total: 6.095}
        evening_energy: {unit: c/kWh, duos: 1.952, tuos: 0.700, js: 0.711, total: 3.363}
        off_peak_energy: {unit: c/kWh, duos: 1.063, tuos: 0.381, js: 0.387, total: 1.831}
      "103":
        fixed: {unit: c/day, duos: 58.518, tuos: 0.000, js: 1.300, total: 59.818}
        demand: {unit: c/kVA/day, duos: 12.221, tuos: 3.209, js: 0.000, total: 15.430}
        capacity: {unit: c/kVA/day, duos: 12.221, tuos: 3.209, js: 0.000, total: 15.430}
        business_energy: {unit: c/kWh, duos: 2.971, tuos: 1.738, js: 1.339, total: 6.048}
        evening_energy: {unit: c/kWh, duos: 1.640, tuos: 0.959, js: 0.739, total: 3.338}
        off_peak_energy: {unit: c/kWh, duos: 0.892, tuos: 0.522, js: 0.402, total: 1.816}
      "106":
        fixed: {unit: c/day, duos: 51.937, tuos: 0.000, js: 1.301, total: 53.238}
        energy: {unit: c/kWh, duos: 3.005, tuos: 0.597, js: 0.757, total: 4.359}
        demand: {unit: c/kW/day, duos: 22.396, tuos: 10.868, js: 0.097, total: 33.361}
      "108":
        capacity: {unit: c/kVA/day, duos: 2.425, tuos: 0.374, js: 0.000, total: 2.799}
        net_energy: {unit: c/kWh, duos: 0.000, tuos: 0.000, js: 0.776, total: 0.776}
        high_season_demand: {unit: c/kVA/day, duos: 25.580, tuos: 3.950, js: 0.000, total: 29.530}
        low_season_demand: {unit: c/kVA/day, duos: 22.302, tuos: 3.444, js: 0.000, total: 25.746}
        critical_peak_rebate: {unit: c/kVAh, duos: -140.804, tuos: -21.742, js: 0.000, total: -162.546}
        critical_peak_charge: {unit: c/kVAh, duos: 297.667, tuos: 45.964, js: 0.000, total: 343.631}
      "109":
        capacity: {unit: c/kVA/day, duos: 14.880, tuos: 3.410, js: 0.000, total: 18.290}
        net_energy: {unit: c/kWh, duos: 0.000, tuos: 0.000, js: 0.776, total: 0.776}
        high_season_demand: {unit: c/kVA/day, duos: 13.542, tuos: 3.103, js: 0.000, total: 16.645}
        low_season_demand: {unit: c/kVA/day, duos: 11.285, tuos: 2.586, js: 0.000, total: 13.871}
        critical_peak_rebate: {unit: c/kVAh, duos: -132.241, tuos: -30.305, js: 0.000, total: -162.546}
        critical_peak_charge: {unit: c/kVAh, duos: 0.000, tuos: 0.000, js: 0.000, total: 0.000}
      "111":
        fixed: {unit: $/day, duos: 20.990, tuos: 0.000, js: 0.875, total: 21.865}
        demand: {unit: c/kVA/day, duos: 10.152, tuos: 4.302, js: 0.000, total: 14.454}
        capacity: {unit: c/kVA/day, duos: 10.152, tuos: 4.302, js: 0.000, total: 14.454}
        business_energy: {unit: c/kWh, duos: 1.578, tuos: 1.152, js: 1.254, total: 3.984}
        evening_energy: {unit: c/kWh, duos: 0.896, tuos: 0.654, js: 0.712, total: 2.262}
        off_peak_energy: {unit: c/kWh, duos: 0.522, tuos: 0.381, js: 0.415, total: 1.318}
      "121":
        fixed: {unit: $/day, duos: 20.990, tuos: 0.000, js: 0.875, total: 21.865}
        demand: {unit: c/kVA/day, duos: 7.707, tuos: 6.747, js: 0.000, total: 14.454}
        capacity: {unit: c/kVA/day, duos: 7.707, tuos: 6.747, js: 0.000, total: 14.454}
        business_energy: {unit: c/kWh, duos: 1.633, tuos: 0.409, js: 1.238, total: 3.280}
        evening_energy: {unit: c/kWh, duos: 0.966, tuos: 0.242, js: 0.732, total: 1.940}
        off_peak_energy: {unit: c/kWh, duos: 0.581, tuos: 0.145, js: 0.440, total: 1.166}
      "122":
        fixed: {unit: $/day, duos: 20.990, tuos: 0.000, js: 0.875, total: 21.865}
        demand: {unit: c/kVA/day, duos: 6.534, tuos: 6.874, js: 0.000, total: 13.408}
        capacity: {unit: c/kVA/day, duos: 6.534, tuos: 6.874, js: 0.000, total: 13.408}
        business_energy: {unit: c/kWh, duos: 1.410, tuos: 0.582, js: 1.288, total: 3.280}
        evening_energy: {unit: c/kWh, duos: 0.834, tuos: 0.344, js: 0.762, total: 1.940}
        off_peak_energy: {unit: c/kWh, duos: 0.501, tuos: 0.207, js: 0.458, total: 1.166}
      "123":
        capacity: {unit: c/kVA/day, duos: 2.223, tuos: 0.569, js: 0.000, total: 2.792}
        net_energy: {unit: c/kWh, duos: 0.000, tuos: 0.000, js: 0.776, total: 0.776}
        high_season_demand: {unit: c/kVA/day, duos: 15.928, tuos: 4.073, js: 0.000, total: 20.001}
        low_season_demand: {unit: c/kVA/day, duos: 13.273, tuos: 3.394, js: 0.000, total: 16.667}
        critical_peak_rebate: {unit: c/kVAh, duos: -129.443, tuos: -33.102, js: 0.000, total: -162.545}
        critical_peak_charge: {unit: c/kVAh, duos: 68.961, tuos: 17.635, js: 0.000, total: 86.596}
      "124":
        capacity: {unit: c/kVA/day, duos: 7.352, tuos: 2.001, js: 0.000, total: 9.353}
        net_energy: {unit: c/kWh, duos: 0.000, tuos: 0.000, js: 0.776, total: 0.776}
        high_season_demand: {unit: c/kVA/day, duos: 10.408, tuos: 2.832, js: 0.000, total: 13.240}
        low_season_demand: {unit: c/kVA/day, duos: 8.673, tuos: 2.360, js: 0.000, total: 11.033}
        critical_peak_rebate: {unit: c/kVAh, duos: -127.775, tuos: -34.771, js: 0.000, total: -162.546}
        critical_peak_charge: {unit: c/kVAh, duos: 0.000, tuos: 0.000, js: 0.000, total: 0.000}
  # Standard control services, but no part of a network tariff, so they are reported with the other services.
  - source: Evoenergy, Network pricing proposal 2023/24, Table 4.4
    prices:
      services:
        "580": {unit: $/each, acs: 0.00}
        "581": {unit: $/each, acs: 2109.04}
        "582": {unit: $/each, acs: 2763.17}
        "585": {unit: $/each, acs: 45.68}
        "586": {unit: $/each, acs: 26.44}
  - source: Evoenergy, Network pricing proposal 2023/24, Table 5.1
    prices:
      MP1:
        daily: {unit: c/day, acs: 5.08}
      MP2:
        daily: {unit: c/day, acs: 8.90}
      MP4:
        daily: {unit: c/day, acs: 72.11}
  - source: Evoenergy, Network pricing proposal 2023/24, Table 5.2
    prices:
      MP7:
        daily: {unit: c/day, acs: 10.34}
      MP8:
        daily: {unit: c/day, acs: 18.08}
      MP10:
        daily: {unit: c/day, acs: 145.93}
  - source: Evoenergy, Network pricing proposal 2023/24, Table 5.4
    prices:
      services:
        "501": {unit: $/each, acs: 93.09}
        "502": {unit: $/each, acs: 116.24}
        "503": {unit: $/each, acs: 93.09}
        "505": {unit: $/each, acs: 186.19}
        "504": {unit: $/each, acs: 372.38}
        "510": {unit: $/each, acs: 558.72}
        "506": {unit: $/each, acs: 40.28}
        "515": {unit: $/each, acs: 186.19}
        "516": {unit: $/each, acs: 139.63}
        "517": {unit: $/each, acs: 139.63}
        "518": {unit: $/each, acs: 186.19}
        "519": {unit: $/each, acs: 93.09}
        "520": {unit: $/each, acs: 605.18}
        "522": {unit: $/each, acs: 1163.75}
        "523": {unit: $/each, acs: 0.00}
        "526": {unit: $/each, acs: 885.28}
        "527": {unit: $/each, acs: 1443.03}
        "528": {unit: $/each, acs: 1443.03}
        "541": {unit: $/each, acs: 744.75}
        "542": {unit: $/each, acs: 1489.52}
        "543": {unit: $/each, acs: 744.75}
        "544": {unit: $/each, acs: 791.36}
        "545": {unit: $/each, acs: 558.56}
        "546": {unit: $/each, acs: 1443.03}
        "547": {unit: $/each, acs: 1443.03}
        "548": {unit: $/each, acs: 683.46}
        "549": {unit: $/each, acs: 1117.13}
        "560": {unit: $/each, acs: 744.75}
        "561": {unit: $/each, acs: 744.75}
        "562": {unit: $/each, acs: 558.56}
        "563": {unit: $/each, acs: 1396.41}
        "564": {unit: $/each, acs: 1395.49}
        "565": {unit: $/each, acs: 2148.02}
        "566": {unit: $/each, acs: 1395.49}
        "567": {unit: $/each, acs: 1859.37}
        "570": {unit: $/each, acs: 512.02}
        "596": {unit: $/each, acs: 640.00}
        "597": {unit: $/each, acs: 768.01}
        "598": {unit: $/each, acs: 896.01}
        "599": {unit: $/each, acs: 1024.01}
        "600": {unit: $/each, acs: 1152.02}
        "574": {unit: $/each, acs: 2048.03}
        "575": {unit: $/each, acs: 4096.05}
        "576": {unit: $/each, acs: 8192.12}
        "577": {unit: $/each, acs: 12288.17}
        "578": {unit: $/each, acs: 16384.22}
        "579": {unit: $/each, acs: 20480.28}
        "669": {unit: $/each, acs: 4096.05}
        "670": {unit: $/each, acs: 20480.28}
        "590": {unit: $/each, acs: 186.19}
        "591": {unit: $/each, acs: 800.98}
        "592": {unit: $/each, acs: 664.91}
        "593": {unit: $/each, acs: 154.62}
        "594": {unit: $/each, acs: 1206.12}
        "595": {unit: $/each, acs: 1438.09}
        "603": {unit: $/each, acs: 1095.52}
        "604": {unit: $/each, acs: 1409.84}
        "605": {unit: $/each, acs: 1291.96}
        "606": {unit: $/each, acs: 1684.89}
        "607": {unit: $/each, acs: 1519.68}
        "608": {unit: $/each, acs: 1912.57}
        "609": {unit: $/each, acs: 1912.57}
        "610": {unit: $/each, acs: 2462.66}
        "611": {unit: $/each, acs: 2305.49}
        "612": {unit: $/each, acs: 3012.75}
        "613": {unit: $/each, acs: 2698.42}
        "614": {unit: $/each, acs: 3562.83}
        "615": {unit: $/each, acs: 2894.87}
        "616": {unit: $/each, acs: 3837.87}
        "617": {unit: $/each, acs: 2109.04}
        "618": {unit: $/each, acs: 2737.71}
        "619": {unit: $/each, acs: 2109.04}
        "620": {unit: $/each, acs: 2737.71}
        "621": {unit: $/each, acs: 1333.66}
        "622": {unit: $/each, acs: 1726.58}
        "623": {unit: $/each, acs: 2119.49}
        "624": {unit: $/each, acs: 2826.75}
        "625": {unit: $/each, acs: 1681.91}
        "626": {unit: $/each, acs: 2153.42}
        "627": {unit: $/each, acs: 3029.40}
        "628": {unit: $/each, acs: 3815.24}
        "629": {unit: $/each, acs: 744.30}
        "630": {unit: $/each, acs: 901.47}
        "631": {unit: $/each, acs: 1485.46}
        "632": {unit: $/each, acs: 1878.38}
        "633": {unit: $/each, acs: 2074.84}
        "634": {unit: $/each, acs: 2703.50}
        "635": {unit: $/each, acs: 4286.78}
        "636": {unit: $/each, acs: 4999.38}
        "637": {unit: $/each, acs: 3291.76}
        "638": {unit: $/each, acs: 3768.62}
        "639": {unit: $/each, acs: 4766.49}
        "640": {unit: $/each, acs: 5869.52}
        "641": {unit: $/each, acs: 5617.50}
        "642": {unit: $/each, acs: 6736.20}
        "643": {unit: $/each, acs: 11048.14}
        "644": {unit: $/each, acs: 14191.47}
        "645": {unit: $/each, acs: 16444.56}
        "646": {unit: $/each, acs: 20923.81}
        "647": {unit: $/each, acs: 21691.33}
        "648": {unit: $/each, acs: 27427.89}
        "649": {unit: $/each, acs: 1479.76}
        "650": {unit: $/each, acs: 1867.31}
        "651": {unit: $/each, acs: 1701.64}
        "652": {unit: $/each, acs: 2089.18}
        "653": {unit: $/each, acs: 1721.40}
        "654": {unit: $/each, acs: 2153.62}
        "655": {unit: $/each, acs: 1974.52}
        "656": {unit: $/each, acs: 2637.10}
        "657": {unit: $/each, acs: 907.14}
        "658": {unit: $/each, acs: 985.72}
        "659": {unit: $/each, acs: 1037.74}
        "660": {unit: $/each, acs: 1116.32}
        "661": {unit: $/each, acs: 4867.84}
        "662": {unit: $/each, acs: 4985.72}
        "663": {unit: $/each, acs: 2961.76}
        "664": {unit: $/each, acs: 3040.35}
        "665": {unit: $/each, acs: 3864.65}
        "666": {unit: $/each, acs: 3943.25}
        "667": {unit: $/each, acs: 344.95}
        "668": {unit: $/each, acs: 423.54}
        "571": {unit: $/each, acs: 255.99}
        "559": {unit: $/each, acs: 959.19}
