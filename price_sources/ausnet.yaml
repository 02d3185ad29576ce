rules:
  - {tariff: NASN12, year: 2025-26, skip: Read only in part}
  - {tariff: "NEE3?", window: dedicated, name: energy}
  - {window: dedicated, name: controlled_energy}
  - {charge: capacity, name: capacity}
  - {tariff: METERING, heading: METER}
  - {tariff: METERING, window: "1 phase, 1 element", name: single_phase}
  - {tariff: METERING, window: "1 phase, 2 element", name: two_element}
  # The 2026-27 list has one price for multiphase meters without a CT.
  - {tariff: METERING, window: Multiphase, year: 2026-27, name: [three_phase, three_phase_contactor]}
  - {tariff: METERING, window: Multiphase, name: three_phase}
  - {tariff: METERING, window: "Multiphase, DC", name: three_phase_contactor}
  - {tariff: METERING, window: "Multiphase, CT", name: ct}
