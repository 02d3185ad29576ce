# What every synthetic network shares.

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
