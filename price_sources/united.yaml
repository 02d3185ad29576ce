rules:
  # The AER prints one code where United Energy numbers its variants, which share their prices.
  - {tariff: LVkVATOU, heading: [LVKVATOU, LVKVATOU1, LVKVATOU2]}
  - {tariff: HVkVATOU, heading: [HVKVATOU, HVKVATOU1, HVKVATOU2]}
  - {tariff: SUBTkVATOU, heading: SUBTKVATOU}
  - {tariff: METERING, heading: METER}
  - {tariff: METERING, window: [Single phase, "1 phase*"], name: single_phase}
  - {tariff: METERING, window: 3 phase DC, name: three_phase}
  - {tariff: METERING, window: 3 phase CT, name: ct}
  - {charge: capacity, window: rolling, name: rolling_demand}
