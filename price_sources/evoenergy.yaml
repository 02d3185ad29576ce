# How Evoenergy's rows become prices: see scripts/price_files.py.
rules:
  - {charge: metering, heading: METER, name: daily}
  - {tariff: "080", charge: fixed, skip: A rate of 0 that only carries the metering charge}
  # A code without metering has its twin's prices, so each fills the other's gaps.
  - {tariff: "011", heading: "010"}
  - {tariff: "016", heading: "015"}
  - {tariff: "018", heading: "017"}
  - {tariff: "021", heading: "020"}
  - {tariff: "024", heading: "023"}
  - {tariff: "026", heading: "025"}
  - {tariff: "041", heading: "040"}
  - {tariff: "081", heading: "080"}
  - {tariff: "091", heading: "090"}
  - {tariff: "107", heading: "106"}
  - {tariff: "01[56]", window: peak, name: max_energy}
  - {tariff: "01[56]", window: shoulder, name: mid_energy}
  - {tariff: "01[56]", window: off_peak, name: economy_energy}
  - {tariff: ["09?", "1??"], charge: energy, window: peak, name: business_energy}
  - {charge: energy, window: shoulder, name: evening_energy}
  - {charge: demand, window: peak, name: demand}
  - {tariff: "02[34]", window: peak_high_season, name: high_season_demand}
  - {tariff: "02[34]", window: peak_low_season, name: low_season_demand}
  - {window: peak_high_season, name: spring_summer_demand}
  - {window: peak_low_season, name: autumn_winter_demand}
  - {window: critical_peak_charge, name: critical_peak_charge}
  - {window: critical_peak_reward, name: critical_peak_rebate}
