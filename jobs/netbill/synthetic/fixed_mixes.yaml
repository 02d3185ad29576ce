# Mixes whose files never change, since benchmarks and tests rely on them. Each serves the months of its `eras`, with
# the codes listed there (null is all of them), whatever else has prices. Other months take the mix in mixes.yaml.

# Customers, and kWh a year for each, are from Table 4.2 of Evoenergy's 2023/24 pricing proposal. The table counts
# a tariff and its XMC code together; the split between them, and every other figure here, is assumed.
evoenergy:
  eras:
    2022-07..2023-06: ["026", "060", "070", "107", "121", "122"]
    2023-07..2024-06: null
  first_nmi: 7001000001
  winter: 0.65
  summer: 0.15
  accumulation: 75
  tariffs:
    - {code: "010", customers: 80000, kwh: 6479, shape: home, solar: 15}
    - {code: "011", customers: 4969, kwh: 6479, shape: home, solar: 15}
    - {code: "015", customers: 26000, kwh: 5559, shape: home, solar: 25}
    - {code: "016", customers: 10230, kwh: 5559, shape: home, solar: 25}
    - {code: "020", customers: 2580, kwh: 8401, shape: home, solar: 15}
    - {code: "025", customers: 27615, kwh: 5844, shape: home, solar: 30}
    - {code: "026", customers: 40000, kwh: 5844, shape: home, solar: 30}
    - {code: "030", customers: 2782, kwh: 13066, shape: home, solar: 15}
    - {code: "040", customers: 8277, kwh: 14455, shape: shop, solar: 5}
    - {code: "090", customers: 2722, kwh: 40351, shape: shop, solar: 5}
    - {code: "106", customers: 1901, kwh: 67668, shape: shop, solar: 5}
    - {code: "107", customers: 2800, kwh: 67668, shape: shop, solar: 5}
    - {code: "101", customers: 1528, kwh: 435555, shape: shop}
    - {code: "103", customers: 111, kwh: 720683, shape: plant}
    - {code: "121", customers: 21, kwh: 14117240, shape: plant}
    - {code: "122", customers: 18, kwh: 6119322, shape: plant}
  controlled:
    - {code: "060", percent: 2.5, kwh: 2150}
    - {code: "070", percent: 14, kwh: 2280}
  featured: ["103", "101", "103", "103", "122", "103"]

# Every figure from here on is assumed.
energex:
  eras:
    2016-07..2017-06: ["8100", "8300", "8500", "8800"]
    2017-07..2018-06: ["8400", "8900", "9000", "9100"]
    2023-07..2024-06: ["7200"]
    2024-07..2025-06: ["3600", "3700", "3800", "3900", "6900", "7200", "8100", "8300", "8400", "8500"]
  first_nmi: 3110000001
  winter: 0.12
  summer: 0.35
  accumulation: 75
  tariffs:
    - {code: "8400", customers: 800000, kwh: 5200, shape: home, solar: 35, values: &low_voltage {dlf: "1.056"}}
    - {code: "3900", customers: 500000, kwh: 5200, shape: home, solar: 45, values: *low_voltage}
    - {code: "6900", customers: 60000, kwh: 5600, shape: home, solar: 45, values: *low_voltage}
    - {code: "3700", customers: 10000, kwh: 5600, shape: home, solar: 45, values: *low_voltage}
    - {code: "8900", customers: 10000, kwh: 5600, shape: home, solar: 35, values: *low_voltage}
    - {code: "8500", customers: 75000, kwh: 14000, shape: shop, solar: 10, values: *low_voltage}
    - {code: "3800", customers: 30000, kwh: 22000, shape: shop, solar: 10, values: *low_voltage}
    - {code: "3600", customers: 5000, kwh: 22000, shape: shop, solar: 10, values: *low_voltage}
    - {code: "8800", customers: 10000, kwh: 30000, shape: shop, solar: 10, values: *low_voltage}
    - {code: "8300", customers: 9000, kwh: 300000, shape: shop, values: *low_voltage}
    - {code: "7200", customers: 1500, kwh: 600000, shape: plant, values: *low_voltage}
    - {code: "8100", customers: 700, kwh: 1800000, shape: plant, values: *low_voltage}
  controlled:
    - {code: "9000", percent: 12, kwh: 1700}
    - {code: "9100", percent: 30, kwh: 1600}
  featured: ["8300", "7200", "8100"]

powercor:
  eras:
    2019-01..2019-12: [D1, DD, DD1, ND1, NDD, NDMO]
    2021-07..2022-06: [LLV]
    2022-07..2023-06: [HV, HVT, LLV, LLVT]
    2023-07..2024-06: [LLV]
    2024-07..2025-06: [D1, LLV, PRTOU]
    2025-07..2026-06: [LLV, PRTOU]
  first_nmi: 6203000001
  winter: 0.45
  summer: 0.25
  accumulation: 2
  tariffs:
    - {code: D1, customers: 520000, kwh: 4800, shape: home, solar: 15}
    - {code: PRTOU, customers: 230000, kwh: 5200, shape: home, solar: 45}
    - {code: DD, customers: 5000, kwh: 5200, shape: home, solar: 25}
    - {code: ND1, customers: 60000, kwh: 11000, shape: shop, solar: 8}
    - {code: NDTOU, customers: 35000, kwh: 16000, shape: shop, solar: 8}
    - {code: NDD, customers: 5000, kwh: 25000, shape: shop, solar: 8}
    - {code: NDMO, customers: 4000, kwh: 80000, shape: shop, solar: 8}
    - code: LLV
      customers: 1500
      kwh: 900000
      shape: plant
      values: &late {incentive_window: "16:00-19:00", incentive_months: 12 1 2 3}
    - code: LLVT
      customers: 1500
      kwh: 600000
      shape: shop
      values: &early {incentive_window: "13:00-16:00", incentive_months: 12 1 2 3}
    - {code: HV, customers: 100, kwh: 7000000, shape: plant, values: *late}
    - {code: HVT, customers: 100, kwh: 7000000, shape: plant, values: *early}
  controlled:
    - {code: DD1, percent: 20, kwh: 2100}
  featured: [LLV, LLV, HV, LLV]

ergon:
  eras:
    2017-07..2018-06: null
  first_nmi: 3030000001
  winter: 0.05
  summer: 0.5
  accumulation: 85
  tariffs:
    - {code: ERIBT1, customers: 330000, kwh: 5600, shape: home, solar: 30}
    - {code: ERIBT2, customers: 200000, kwh: 6400, shape: home, solar: 30}
    - {code: WRIBT1, customers: 40000, kwh: 6400, shape: home, solar: 25}
    - {code: ERTOUT1, customers: 25000, kwh: 5600, shape: home, solar: 30}
    - {code: ERTOUDT1, customers: 25000, kwh: 5600, shape: home, solar: 30}
    - {code: EBIBT1, customers: 80000, kwh: 16000, shape: shop, solar: 8}
    - {code: EBTOUT1, customers: 10000, kwh: 25000, shape: shop, solar: 8}
    - {code: EDSTT1, customers: 6000, kwh: 250000, shape: shop}
    - {code: EDMTT1, customers: 1500, kwh: 900000, shape: plant}
    - {code: EDLTT1, customers: 300, kwh: 2800000, shape: plant}
    - code: EC22LT1
      customers: 150
      kwh: 9000000
      shape: plant
      values: {dlf: "1.035", authorised_kva: "2200", power_factor: "0.9", connection_units: "11"}
  controlled:
    - {code: EVNT1, percent: 12, kwh: 1700}
    - {code: EVCT1, percent: 35, kwh: 1900}
  featured: [EDSTT1, EDMTT1, EC22LT1]
