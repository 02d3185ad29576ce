rules:
  - {tariff: METERING, heading: METER}
  - {tariff: METERING, window: "1 phase*", name: single_phase}
  - {tariff: METERING, window: 3 phase DC, name: three_phase}
  - {tariff: METERING, window: 3 phase CT, name: ct}
  - {charge: capacity, window: rolling, name: rolling_demand}
