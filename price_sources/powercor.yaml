rules:
  - {tariff: LLV2, year: 2024-25, skip: "Read only in part; the AER's LLV is whole"}
  # The AER prints one code where Powercor numbers its variants, which share their prices.
  - {year: 2024-25, tariff: [LLV, LLVT, HV, HVT], heading: ["{tariff}", "{tariff}1", "{tariff}2"]}
  - {year: 2024-25, tariff: NDMO, heading: [NDMO, NDMO21]}
  - {year: 2024-25, tariff: STT, heading: [STT, ST2]}
  - {year: 2026-27, tariff: LLV1, charge: capacity, heading: LLV, name: capacity}
  - {year: 2026-27, tariff: LLV2, charge: capacity, heading: [LLV1, LLV2]}
  - {tariff: LLV1, year: [2025-26, 2026-27], heading: [LLV1, LLV]}
  - {tariff: LLVT1, year: 2025-26, heading: [LLVT1, LLVT]}
  - {tariff: HV1, year: [2025-26, 2026-27], heading: [HV1, HV]}
  - {tariff: HVT1, year: 2025-26, heading: [HVT1, HVT]}
  # The 2026-27 proposal prints NDMO21, and its tariff summary NDMO.
  - {year: 2026-27, tariff: NDMO, heading: [NDMO, NDMO21]}
  - {tariff: PL2, window: off_peak, name: non_peak_energy}
  - {tariff: METERING, heading: METER}
  - {tariff: METERING, window: [Single phase, "1 phase*"], name: single_phase}
  - {tariff: METERING, window: 3 phase DC, name: three_phase}
  - {tariff: METERING, window: 3 phase CT, name: ct}
  - {charge: capacity, window: rolling, name: rolling_demand}
taken_up: official_prices_from
released:
  2024-25:
    - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
      official: false
      prices:
        LLV:
          peak_energy: {unit: c/kWh, total: 4.09}
          off_peak_energy: {unit: c/kWh, total: 2.89}
          rolling_demand: {unit: $/kVA/month, total: 11.55}
          incentive_demand: {unit: $/kVA/month, total: 12.60}
    - source: "aemo-to-tariff 0.3.0, year inferred"
      official: false
      prices:
        D1:
          fixed: {unit: c/day, total: 39.73}
          energy: {unit: c/kWh, total: 9.67}
        PRTOU:
          fixed: {unit: c/day, total: 39.73}
  2025-26:
    - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
      official: false
      prices:
        LLV:
          peak_energy: {unit: c/kWh, total: 4.14}
          off_peak_energy: {unit: c/kWh, total: 3.24}
          rolling_demand: {unit: $/kVA/month, total: 11.94}
          incentive_demand: {unit: $/kVA/month, total: 10.20}
    - source: "aemo-to-tariff 0.7.28, which calls this figure a placeholder"
      official: false
      prices:
        PRTOU:
          fixed: {unit: c/day, total: 41.10}
