# yaml-language-server: $schema=../schema.json
# Structures: Ausgrid's Tariff Structure Statement 2024-29 and its ES7 price guide, as quoted in
# github.com/yehezkieled/standardise_network_tariff_tables and github.com/Open-Energy-Collective/tariff-service.
kind: tariffs
network: ausgrid
name: Ausgrid
participant_id: ENERGYAP
statement_layout: nsw_qld
clock: Australia/Sydney
calendar: {state: NSW}
rules: {back_billing_months: 9}

unconfirmed:
  clock: The 2026-27 price list is silent; earlier ES7 guides apply daylight saving
  calendar: Only state-wide holidays count, according to the ES7 guide of 2017

not_shipped:
  EA394: How its TUOS demand is measured was not found
  EA395: It goes with EA394, which does not ship
  EA501: Its prices were not read
  EA974: A trial whose prices were not read
  EA976: A trial whose prices were not read

settings:
  window_clock:
    choices: {local: Australia/Sydney, standard: market}
    default: local
    meaning: Whether the time windows follow daylight saving
  export_reward_gst:
    choices: ["true", "false"]
    default: "true"
    meaning: Whether GST applies to export rewards

windows:
  residential_peak: [{hours: 15:00-21:00, months: &high_season 11 12 1 2 3 6 7 8}]
  residential_off_peak: {outside: [residential_peak]}
  business_peak: [{days: workdays, hours: 15:00-21:00, months: *high_season}]
  business_off_peak: {outside: [business_peak]}
  capacity: [{days: workdays, hours: 15:00-21:00}]
  export_charge: [{hours: 10:00-15:00}]
  export_reward: [{hours: 16:00-21:00}]

charge_sets:
  fixed:
    fixed: {kind: fixed, label: Network access charge}
  metering:
    metering: {kind: fixed, label: Metering service charge}
  energy:
    energy: {kind: energy}
  two_rates:
    peak_energy: {kind: energy, window: "{times}_peak", clock: "{window_clock}"}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: "{times}_off_peak", clock: "{window_clock}"}
  peak_demand:
    peak_demand:
      kind: demand
      label: High season demand
      measure: kW
      window: "{times}_peak"
      months: *high_season
      clock: "{window_clock}"
  capacity:
    capacity:
      {kind: capacity, label: Peak capacity, measure: "{measure}", window: capacity, look_back: 12, clock: "{window_clock}"}
  storage_import:
    off_peak_energy: {kind: energy, label: Off-peak energy}
    critical_peak_energy: {kind: event, event: critical_peak, measure: kWh, flow: import, replaces_energy: true}
  storage_export:
    critical_peak_export: {kind: event, event: critical_peak, measure: kWh, taxable: "{export_reward_gst}"}

tariffs:
  - code: "{code}"
    name: "{name}"
    class: Low voltage
    customer_class: small
    for:
      - - {code: EA010, name: Residential Flat}
        - {code: EA050, name: Small Business Flat}
    include: [fixed, metering, energy]

  - code: "{code}"
    name: "{name}"
    class: Low voltage
    customer_class: small
    secondary: true
    for:
      - - {code: EA030, name: Controlled Load 1}
        - {code: EA040, name: Controlled Load 2}
    include: [fixed, metering, energy]

  # The windows below began with the regulatory period 2024-29.
  - code: "{code}"
    name: "{name}"
    class: Low voltage
    customer_class: small
    from: 2024-07-01
    for:
      - - {code: EA025, name: Residential ToU, times: residential}
        - {code: EA225, name: Small Business ToU, times: business}
    include: [fixed, metering, two_rates]

  - code: "{code}"
    name: "{name}"
    class: Low voltage
    customer_class: small
    from: 2024-07-01
    for:
      - - {code: EA111, name: Residential Demand (Introductory), times: residential}
        - {code: EA116, name: Residential Demand, times: residential}
        - {code: EA251, name: Small Business Demand (Introductory), times: business}
        - {code: EA256, name: Small Business Demand, times: business}
    include: [fixed, metering, energy, peak_demand]

  - code: EA029
    name: Small Customer Export
    class: Low voltage
    customer_class: small
    export: true
    from: 2024-07-01
    charges:
      export_charge: {kind: export, window: export_charge, allowance: 6.85, clock: "{window_clock}"}
      export_reward: {kind: export, window: export_reward, clock: "{window_clock}", taxable: "{export_reward_gst}"}
    include: [metering]

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: large
    from: 2024-07-01
    for:
      - - {code: EA302, name: LV up to 160 MWh, class: Low voltage, measure: kW, meter: metering}
        - {code: EA305, name: LV 160-750 MWh, class: Low voltage, measure: kVA, meter: ""}
        - {code: EA310, name: LV over 750 MWh, class: Low voltage, measure: kVA, meter: ""}
        - {code: EA314, name: Variant of EA305, class: Low voltage, measure: kVA, meter: ""}
        - {code: EA315, name: Variant of EA310, class: Low voltage, measure: kVA, meter: ""}
        - {code: EA365, name: Variant of EA370, class: High voltage, measure: kVA, meter: ""}
        - {code: EA370, name: HV Connection, class: High voltage, measure: kVA, meter: ""}
        - {code: EA390, name: ST Connection, class: Sub-transmission, measure: kVA, meter: ""}
      - [{times: business}]
    include: [fixed, "{meter}", two_rates, capacity]

  - code: EA334
    name: LV Storage Import
    class: Low voltage
    customer_class: large
    from: 2024-07-01
    charges:
      critical_minimum_energy: {kind: event, event: critical_minimum, measure: kWh, flow: import, replaces_energy: true}
    include: [fixed, metering, storage_import]

  - code: EA335
    name: LV Storage Export
    class: Low voltage
    customer_class: large
    export: true
    from: 2024-07-01
    charges:
      critical_minimum_export: {kind: event, event: critical_minimum, measure: kWh}
    include: [storage_export]

  - code: EA374
    name: HV Storage Import
    class: High voltage
    customer_class: large
    from: 2024-07-01
    include: [fixed, storage_import]

  - code: EA375
    name: HV Storage Export
    class: High voltage
    customer_class: large
    export: true
    from: 2024-07-01
    include: [storage_export]
