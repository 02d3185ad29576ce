# yaml-language-server: $schema=../schema.json
kind: policy
network: powercor
policy:
  tariff_class:
    kind: within
    groups:
      - [Residential]
      - [ND1, NDTOU, NDD, "NDM*", PFS, Large low voltage]
      - [PL2]
      - [High voltage]
      - [Sub-transmission]
    says: Residential, low voltage business, unmetered, high voltage and sub-transmission sites each have their own tariffs
    source: Tariff Structure Statement 2021-26, Figures 5 to 7
  no_return_to_transition:
    kind: closed
    from: [LLV, LLV1, LLV2, HV, HV1, HV2]
    tariffs: ["LLVT*", "HVT*"]
    says: A customer that has opted in to a full large business tariff cannot opt out of it
    source: Tariff Structure Statement 2021-26, section 2.3.3
  interval_meter:
    kind: interval_meter
    tariffs: ["PR*", DD, DDNEW, NDTOU, NDD, "NDM*", PFS, Large low voltage, High voltage, Sub-transmission]
    says: Time-of-use and demand tariffs need an interval meter
    source: Tariff Structure Statement 2021-26, sections 2.3.1 and 2.3.2
  dedicated_circuit:
    kind: primary
    tariffs: [DD1]
    with: [D1, "PR*", DD, DDNEW, ND1, NDTOU, NDD, "NDM*"]
    says: The dedicated circuit goes with a residential, small business or medium business primary tariff
    source: Tariff Structure Statement 2021-26, Figures 2 to 4 and section 3.1
  small_business_limit:
    kind: limit
    tariffs: [ND1, NDTOU, NDD]
    yearly_kwh: 0..40000
    says: A small business uses less than 40 MWh a year
    source: Tariff Structure Statement 2021-26, section 2.3.2
  medium_business_limit:
    kind: limit
    tariffs: [NDM]
    yearly_kwh: 40000..
    max_kva: 0..120
    minutes: 15
    says: A medium business uses more than 40 MWh a year, with a maximum demand under 120 kVA
    source: Tariff Structure Statement 2021-26, section 2.3.2
  opt_out_limit:
    kind: limit
    tariffs: ["NDMO*"]
    yearly_kwh: 0..160000
    says: The medium business opt-out is for less than 160 MWh a year, whatever the demand
    source: Tariff Structure Statement 2021-26, section 2.3.2
  large_low_voltage_limit:
    kind: limit
    tariffs: [Large low voltage]
    max_kva: 120..
    minutes: 15
    says: Large low voltage is for a maximum demand over 120 kVA
    source: Tariff Structure Statement 2021-26, Figure 7
  # Defaults from July 2024 are as github.com/yehezkieled/standardise_network_tariff_tables copies them from Powercor's
  # documents, in data/tariffdb/tables/tariff_assignment.csv at 8ad57fac (model-transcribed).
  residential_default:
    - kind: default
      from: [Residential]
      meter: interval
      tariffs: [PRTOU]
      opt_out: [D1, DD, DDNEW]
      since: 2021-07-01
      says: A home with an interval meter goes on time-of-use, and may choose single rate or demand
      source: Tariff Structure Statement 2021-26, section 2.3.1
    - kind: default
      from: [D1, DD, PRTOU, PRSTOU, PRCER]
      meter: interval
      tariffs: [PRSTOU]
      opt_out: [D1, PRCER]
      since: 2026-07-01
      says: A home with an interval meter goes on PRSTOU, and may choose single rate or the CER tariff
      source: Tariff summary 2026-27, from an unofficial copy
  residential_basic_meter:
    kind: default
    from: [Residential]
    meter: accumulation
    tariffs: [D1]
    since: 2021-07-01
    until: 2026-06-30
    says: A home with a basic meter goes on single rate
    source: Tariff Structure Statement 2021-26, notes to section 2.3.1
  small_business_default:
    kind: default
    from: &low_voltage [ND1, NDTOU, NDD, "NDM*", "LLV*"]
    meter: interval
    yearly_kwh: 0..40000
    max_kva: 0..120
    minutes: 15
    tariffs: [NDTOU]
    opt_out: [ND1, NDD, "NDMO*"]
    since: 2021-07-01
    says: A small business with an interval meter goes on time-of-use, and may choose single rate or demand
    source: Tariff Structure Statement 2021-26, section 2.3.2
  small_business_basic_meter:
    kind: default
    from: *low_voltage
    meter: accumulation
    yearly_kwh: 0..40000
    tariffs: [ND1]
    since: 2021-07-01
    until: 2026-06-30
    says: A small business with a basic meter goes on single rate
    source: Tariff Structure Statement 2021-26, notes to section 2.3.2
  medium_business_default:
    kind: default
    from: *low_voltage
    meter: interval
    yearly_kwh: 40000..
    max_kva: 0..120
    minutes: 15
    tariffs: [NDM]
    opt_out: ["NDMO*"]
    since: 2021-07-01
    says: A medium business goes on demand, and may opt out under 160 MWh a year
    source: Tariff Structure Statement 2021-26, section 2.3.2
  large_low_voltage_default:
    - kind: default
      from: *low_voltage
      meter: interval
      max_kva: 120..
      minutes: 15
      tariffs: ["LLVT*"]
      opt_out: ["LLV*", "NDMO*"]
      since: 2021-07-01
      says: A business over 120 kVA goes on the transition tariff, and may opt in to the full one
      source: Tariff Structure Statement 2021-26, section 2.3.3
    - kind: default
      from: *low_voltage
      meter: interval
      max_kva: 120..
      minutes: 15
      tariffs: [LLV, LLV1, LLV2, LLV3]
      opt_out: ["LLVT*", "NDMO*"]
      since: 2024-07-01
      says: A business over 120 kVA goes on large low voltage, with the incentive period of its area
      source: Pricing proposal 2024-25 and tariff summary 2026-27, from an unofficial copy
  high_voltage_default:
    - kind: default
      from: [High voltage]
      tariffs: ["HVT*"]
      opt_out: [High voltage]
      since: 2021-07-01
      says: A high voltage customer goes on the transition tariff, and may opt in to the full one
      source: Tariff Structure Statement 2021-26, section 2.3.3
    - kind: default
      from: [High voltage]
      tariffs: [HV, HV1, HV2, HV3]
      opt_out: ["HVT*"]
      since: 2024-07-01
      says: A high voltage customer goes on the full tariff, with the incentive period of its area
      source: Pricing proposal 2024-25 and tariff summary 2026-27, from an unofficial copy
  sub_transmission_default:
    - kind: default
      from: [Sub-transmission]
      tariffs: [STT]
      opt_out: [Sub-transmission]
      since: 2021-07-01
      says: A sub-transmission customer goes on STT
      source: Tariff Structure Statement 2021-26, Figure 7
    - kind: default
      from: [Sub-transmission]
      tariffs: [ST2]
      opt_out: [Sub-transmission]
      since: 2025-07-01
      says: A sub-transmission customer goes on ST2
      source: Pricing proposal 2025-26, from an unofficial copy
