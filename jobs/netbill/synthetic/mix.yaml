# What a synthetic network is made of. docs/synthetic-data.md describes each key.

# Relative load in each hour, from midnight. `weather` scales the seasonal swing, `noise` the half-hourly scatter.
shapes:
  home:
    workday: [6, 5, 4.5, 4.5, 4.5, 5.5, 9, 13, 11, 8, 7, 7, 7, 7, 7, 8, 10, 15, 18, 17, 15, 13, 10, 7.5]
    other: [6.5, 5.5, 5, 4.5, 4.5, 5, 6.5, 9, 12, 12, 11, 10, 10, 10, 9.5, 10, 11, 15, 17, 16, 14, 12, 10, 8]
    weather: 1.0
    noise: 0.55
  shop:
    workday: [4, 4, 4, 4, 4, 4.5, 6, 9, 13, 15, 16, 16, 16, 16, 16, 15, 14, 11, 8, 6.5, 5.5, 5, 4.5, 4]
    other: [4, 4, 4, 4, 4, 4, 4.5, 5, 6.5, 8, 8.5, 9, 9, 8.5, 8, 7, 6, 5.5, 5, 5, 4.5, 4.5, 4, 4]
    weather: 0.45
    noise: 0.2
  plant:
    workday: [7, 7, 7, 7, 7, 8, 10, 12, 13.5, 14, 14, 14, 14, 14, 14, 13.5, 13, 11.5, 10, 9, 8.5, 8, 7.5, 7]
    other: [7, 7, 7, 7, 7, 7, 7.5, 7.5, 8, 8.5, 8.5, 8.5, 8.5, 8.5, 8.5, 8.5, 8, 8, 8, 7.5, 7.5, 7, 7, 7]
    weather: 0.3
    noise: 0.06
  hot_water:
    workday: [12, 7, 3, 2, 2, 3, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 14]
    other: [12, 7, 3, 2, 2, 3, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 14]
    weather: 0.4
    noise: 0.3

# Fictional. `abn` is the last nine digits; the two check digits are computed.
retailers:
  - {id: BANKSIA, name: Banksia Example Energy Pty Ltd, abn: "000000101", share: 42}
  - {id: CURRAWONG, name: Currawong Example Power Ltd, abn: "000000102", share: 24}
  - {id: IRONBARK, name: Ironbark Example Electricity Pty Ltd, abn: "000000103", share: 16}
  - {id: QUOLL, name: Quoll Example Energy Pty Ltd, abn: "000000104", share: 11}
  - {id: WARATAH, name: Waratah Example Retail Pty Ltd, abn: "000000105", share: 7}

networks:
  # Customers, and kWh a year for each, are from Table 4.2 of Evoenergy's 2023/24 pricing proposal. The table counts
  # a tariff and its XMC code together; the split between them, and every other figure here, is assumed.
  evoenergy:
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
      - {code: "4000", customers: 300, kwh: 9000000, shape: plant, values: {dlf: "1.014"}}
    controlled:
      - {code: "9000", percent: 12, kwh: 1700}
      - {code: "9100", percent: 30, kwh: 1600}
    featured: ["8300", "7200", "8100"]

  powercor:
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
