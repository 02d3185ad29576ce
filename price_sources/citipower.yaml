rules:
  # The AER prints one code where CitiPower numbers its variants, which share their prices.
  - {tariff: [CLLV, CLLVT, CHV, CHVT], heading: ["{tariff}", "{tariff}1", "{tariff}2"]}
  - {tariff: METERING, heading: METER}
  - {tariff: METERING, window: [Single phase, "1 phase*"], name: single_phase}
  - {tariff: METERING, window: 3 phase DC, name: three_phase}
  - {tariff: METERING, window: 3 phase CT, name: ct}
  - {charge: capacity, window: rolling, name: rolling_demand}
