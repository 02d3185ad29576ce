# yaml-language-server: $schema=../schema.json
kind: policy
network: powercor
policy:
  tariff_class:
    kind: within
    groups:
      - [Residential]
      - [ND1, NDTOU, NDD, "NDM*", Large low voltage]
      - [PL2]
      - [High voltage]
      - [Sub-transmission]
    says: Residential, low voltage business, unmetered, high voltage and sub-transmission sites each have their own tariffs
    source: Tariff Structure Statement 2021-26, Figures 5 to 7
  no_return_to_transition:
    kind: closed
    from: [LLV, HV]
    tariffs: [LLVT, HVT]
    says: A customer that has opted in to a full large business tariff cannot opt out of it
    source: Tariff Structure Statement 2021-26, section 2.3.3
  interval_meter:
    kind: interval_meter
    tariffs: [PRTOU, DD, DDNEW, NDTOU, NDD, "NDM*", Large low voltage, High voltage, Sub-transmission]
    says: Time-of-use and demand tariffs need an interval meter
    source: Tariff Structure Statement 2021-26, sections 2.3.1 and 2.3.2
  dedicated_circuit:
    kind: primary
    tariffs: [DD1]
    with: [D1, PRTOU, DD, DDNEW, ND1, NDTOU, NDD, "NDM*"]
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
