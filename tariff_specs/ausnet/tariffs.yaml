# yaml-language-server: $schema=../schema.json
# Structures: AusNet Services, Network Tariff Schedules for 2024-25 and 2026-27, as quoted in
# github.com/yehezkieled/standardise_network_tariff_tables, data/tariffdb/curated/ausnet.yaml at 1ce0e997.
kind: tariffs
network: ausnet
name: AusNet Services
participant_id: EASTERN
statement_layout: vic_sa
clock: Australia/Melbourne
calendar: {state: VIC}
rules: {back_billing_months: 4}
unconfirmed:
  calendar: No list of the holidays that it observes was found. These are Victoria's, with Melbourne Cup day

not_shipped:
  NAT75: Its hours were not found
  NSP82: Its prices were not transcribed
  NSP91: Its prices were not transcribed
  NEE93: Its prices were not transcribed
  NSP94: Its prices were not transcribed
  NSP95: Its prices were not transcribed
  NAL84: Its prices were not transcribed
  NAL96: Its prices were not transcribed

settings:
  export_carry:
    choices: [pool, forward]
    default: pool
    meaning: Whether free export is pooled over the bill, or what is unused only carries forward
  export_reward_gst: {choices: ["true", "false"], default: "true", meaning: Whether export rewards carry GST}
  energy_clock:
    choices: {local: Australia/Melbourne, standard: market}
    default: local
    meaning: The clock of the energy windows that the schedule does not mark as local time
  critical_peak_days:
    choices: {five: "5", any: ""}
    default: five
    meaning: How many critical peak days a year must have. With `any`, the mean is of those that are loaded
  demand_clock:
    choices: {local: Australia/Melbourne, daylight: Etc/GMT-11}
    default: local
    meaning: The clock of the demand windows, which the schedule gives in ADST. `daylight` is daylight time all year

windows:
  residential_peak: [{hours: 15:00-21:00}]
  residential_off_peak: {outside: [residential_peak]}
  evening: [{hours: 16:00-21:00}]
  solar_soak: [{hours: 11:00-16:00}]
  night: {outside: [evening, solar_soak]}
  business_peak: [{days: weekdays, hours: 09:00-21:00}]
  business_off_peak: {outside: [business_peak]}
  weekday_peak: [{days: weekdays, hours: 07:00-23:00}]
  weekday_off_peak: {outside: [weekday_peak]}
  rural_peak: [{days: weekdays, hours: 08:00-20:00}]
  rural_off_peak: {outside: [rural_peak]}
  seven_day_peak: [{hours: 07:00-23:00}]
  seven_day_off_peak: {outside: [seven_day_peak]}
  summer_peak: [{days: weekdays, hours: 14:00-18:00, months: &summer 12 1 2 3}]
  summer_shoulder:
    - {days: weekdays, hours: 12:00-14:00, months: *summer}
    - {days: weekdays, hours: 18:00-20:00, months: *summer}
  winter_peak: [{days: weekdays, hours: 16:00-20:00, months: 6 7 8}]
  seasonal_off_peak: {outside: [summer_peak, summer_shoulder, winter_peak]}
  shoulder: [{days: weekdays, hours: 10:00-16:00}]
  medium_peak: [{days: weekdays, hours: 16:00-21:00}]
  medium_off_peak: {outside: [medium_peak, shoulder]}
  large_peak: [{days: weekdays, hours: 07:00-10:00}, {days: weekdays, hours: 16:00-23:00}]
  large_off_peak: {outside: [large_peak, shoulder]}
  demand: [{days: weekdays, hours: 15:00-21:00}]
  critical_peak: [{hours: 15:00-19:00}]

charge_sets:
  fixed:
    fixed: {kind: fixed, label: Standing charge}
  energy:
    energy: {kind: energy, label: Anytime}
  blocks:
    block_1: {kind: block, block: 0..1020, per: quarter}
    block_2: {kind: block, block: 1020.., per: quarter}
  dedicated:
    controlled_energy: {kind: energy, label: Dedicated circuit, circuit: controlled}
  local_two_rates:
    peak_energy: {kind: energy, label: Peak, window: "{times}_peak"}
    off_peak_energy: {kind: energy, label: Off peak, window: "{times}_off_peak"}
  solar_soak_rates:
    peak_energy: {kind: energy, label: Peak, window: evening}
    solar_soak_energy: {kind: energy, label: Solar soak, window: solar_soak}
    off_peak_energy: {kind: energy, label: Off peak, window: night}
  two_rates:
    peak_energy: {kind: energy, label: Peak, window: "{times}_peak", clock: &clock "{energy_clock}"}
    off_peak_energy: {kind: energy, label: Off peak, window: "{times}_off_peak", clock: *clock}
  shoulder:
    shoulder_energy: {kind: energy, label: Shoulder all year, window: shoulder, clock: *clock}
  seasonal_rates:
    summer_peak_energy: {kind: energy, label: Summer peak, window: summer_peak, clock: *clock}
    summer_shoulder_energy: {kind: energy, label: Summer shoulder, window: summer_shoulder, clock: *clock}
    winter_peak_energy: {kind: energy, label: Winter peak, window: winter_peak, clock: *clock}
    off_peak_energy: {kind: energy, label: Off peak, window: seasonal_off_peak, clock: *clock}
  snowfields:
    peak_energy: {kind: energy, label: Peak, months: &snow 5 6 7 8 9}
    off_peak_energy: {kind: energy, label: Off peak, except_months: *snow}
  two_way:
    export_charge: {kind: export, window: solar_soak, allowance: 1, carry: "{export_carry}"}
    export_reward: {kind: export, window: evening, taxable: "{export_reward_gst}"}
  monthly_demand:
    summer_demand:
      kind: demand
      label: Monthly peak kW demand
      measure: kW
      window: demand
      clock: &adst "{demand_clock}"
      months: *summer
    non_summer_demand:
      kind: demand
      label: Monthly off peak kW demand
      measure: kW
      window: demand
      clock: *adst
      except_months: *summer
  critical_peak:
    capacity: {kind: demand, measure: kVA, agreed: assigned_kva}
    critical_peak_demand:
      kind: capacity
      measure: kVA
      window: critical_peak
      clock: *adst
      event: critical_peak_day
      combine: mean
      year_starts: 4
      event_days: "{critical_peak_days}"
  metering:
    metering:
      kind: fixed
      label: Single phase single element meter
      price: {acs: METER.single_phase}
      unless: contestable_meter
    metering_two_element:
      kind: fixed
      label: Single phase two element meter
      price: {acs: METER.two_element}
      count: two_element_meters
      default_count: 0
      instead_of: metering
      unless: contestable_meter
    metering_three_phase:
      kind: fixed
      label: Multiphase meter
      price: {acs: METER.three_phase}
      count: three_phase_meters
      default_count: 0
      instead_of: metering
      unless: contestable_meter
    metering_three_phase_contactor:
      kind: fixed
      label: Multiphase meter with contactor
      price: {acs: METER.three_phase_contactor}
      count: three_phase_contactor_meters
      default_count: 0
      instead_of: metering
      unless: contestable_meter
    metering_ct:
      kind: fixed
      label: Multiphase CT connected meter
      price: {acs: METER.ct}
      count: ct_meters
      default_count: 0
      instead_of: metering
      unless: contestable_meter

# A code ending in S or P is a twin for the standard or premium feed-in tariff, whose payment is not billed.
tariffs:
  # From 2025-26 the two blocks have one price, so the codes that are priced then have one rate.
  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    to: "{to}"
    for:
      - - {code: NEE11, name: Small single rate, to: 2025-06-30}
        - {code: NEE11S, name: Small single rate standard feed in, to: 2025-06-30}
        - {code: NEE11P, name: Small single rate premium feed in, to: ""}
        - {code: NEN11, name: Small single rate within embedded network, to: ""}
    include: [fixed, blocks, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    from: 2025-07-01
    for:
      - - {code: NEE11, name: Small single rate}
        - {code: NEE11S, name: Small single rate standard feed in}
    include: [fixed, energy, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    to: 2026-06-30
    for:
      - - {code: NEE13, name: Small single rate and dedicated circuit}
        - {code: NEE14, name: Small single rate and dedicated circuit with afternoon boost}
        - {code: NEE15, name: Small single rate and dedicated circuit 8:00 to 8:00}
    include: [fixed, blocks, dedicated, metering]

  - code: NEE19
    name: Small single rate and dedicated circuit
    class: Residential
    customer_class: small
    from: 2026-07-01
    include: [fixed, energy, dedicated, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    to: 2026-06-30
    for:
      - - {code: NAST11, name: Residential time of use, times: residential}
        - {code: NAST11S, name: Residential time of use standard feed in, times: residential}
        - {code: NAST11P, name: Residential time of use premium feed in, times: residential}
    include: [fixed, local_two_rates, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    to: 2026-06-30
    for:
      - - {code: NAST13, name: Time of use and dedicated circuit, times: residential}
        - {code: NAST14, name: Time of use and dedicated circuit with afternoon boost, times: residential}
        - {code: NAST15, name: Time of use and dedicated circuit 8:00 to 8:00, times: residential}
    include: [fixed, local_two_rates, dedicated, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    from: 2026-07-01
    for:
      - - {code: NASS11, name: Residential time of use with solar soak}
        - {code: NASS11S, name: Residential time of use with solar soak standard feed in}
    include: [fixed, solar_soak_rates, metering]

  - code: RCER11
    name: Residential CER
    class: Residential
    customer_class: small
    from: 2026-07-01
    include: [fixed, solar_soak_rates, two_way, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    to: 2026-06-30
    for:
      - - {code: NASN11, name: Residential single rate demand}
        - {code: NASN11S, name: Residential single rate demand standard feed in}
        - {code: NASN11P, name: Residential single rate demand premium feed in}
    include: [fixed, energy, monthly_demand, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    to: "{to}"
    for:
      - - {code: NEE24, name: Small two rate 8:00 to 8:00, times: rural, to: ""}
        - {code: NEN20, name: Small two rate within embedded network, times: weekday, to: 2026-06-30}
    include: [fixed, two_rates, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    for:
      - - {code: NSP20, name: Interval meter time of use}
        - {code: NSP23, name: Interval meter time of use standard feed in}
        - {code: SSP23, name: Interval meter time of use premium feed in}
    include: [fixed, seasonal_rates, metering]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    secondary: true
    from: "{from}"
    for:
      - - {code: NEE30, name: Dedicated circuit, from: ""}
        - {code: NEE31, name: Dedicated circuit with afternoon boost, from: ""}
        - {code: NEE32, name: Dedicated circuit 8:00 to 8:00, from: ""}
        - {code: NEE33, name: Dedicated circuit, from: 2026-07-01}
    charges:
      energy: {kind: energy, label: Dedicated circuit}

  - code: "{code}"
    name: "{name}"
    class: Small business
    customer_class: small
    to: "{to}"
    for:
      - - {code: NEE12, name: Business single rate, to: 2025-06-30}
        - {code: NEE12S, name: Business single rate standard feed in, to: ""}
        - {code: NEE12P, name: Business single rate premium feed in, to: ""}
        - {code: NEN12, name: Business single rate within embedded network, to: ""}
    include: [fixed, blocks, metering]

  - code: NEE12
    name: Business single rate
    class: Small business
    customer_class: small
    from: 2025-07-01
    include: [fixed, energy, metering]

  - code: "{code}"
    name: "{name}"
    class: Small business
    customer_class: small
    to: 2025-06-30
    for:
      - - {code: NEE16, name: Business single rate and dedicated circuit}
        - {code: NEE17, name: Business single rate and dedicated circuit with afternoon boost}
        - {code: NEE18, name: Business single rate and dedicated circuit 8:00 to 8:00}
    include: [fixed, blocks, dedicated, metering]

  - code: "{code}"
    name: "{name}"
    class: Small business
    customer_class: small
    from: 2025-07-01
    for:
      - - {code: NEE16, name: Business single rate and dedicated circuit}
        - {code: NEE17, name: Business single rate and dedicated circuit with afternoon boost}
        - {code: NEE18, name: Business single rate and dedicated circuit 8:00 to 8:00}
    include: [fixed, energy, dedicated, metering]

  - code: "{code}"
    name: "{name}"
    class: Small business
    customer_class: small
    for:
      - - {code: NAST12, name: Business time of use, times: business}
        - {code: NAST12S, name: Business time of use standard feed in, times: business}
        - {code: NAST12P, name: Business time of use premium feed in, times: business}
    include: [fixed, local_two_rates, metering]

  - code: "{code}"
    name: "{name}"
    class: Small business
    customer_class: small
    for:
      - - {code: NASN12, name: Business single rate demand}
        - {code: NASN12S, name: Business single rate demand standard feed in}
        - {code: NASN12P, name: Business single rate demand premium feed in}
    include: [fixed, energy, monthly_demand, metering]

  - code: NASN19
    name: Business over 40 MWh single rate demand
    class: Small business
    customer_class: large
    include: [fixed, energy, monthly_demand, metering]

  - code: "{code}"
    name: "{name}"
    class: Small business
    customer_class: large
    for:
      - - {code: NASN21, name: Business over 40 MWh two rate demand, times: weekday}
        - {code: NASN2S, name: Business over 40 MWh two rate demand standard feed in, times: weekday}
        - {code: NASN2P, name: Business over 40 MWh two rate demand premium feed in, times: weekday}
    include: [fixed, two_rates, monthly_demand, metering]

  - code: NEN21
    name: Business two rate within embedded network
    class: Small business
    customer_class: small
    to: 2026-06-30
    for: [[{times: weekday}]]
    include: [fixed, two_rates, metering]

  - code: "{code}"
    name: "{name}"
    class: Small business
    customer_class: small
    for:
      - - {code: NSP21, name: Interval meter time of use}
        - {code: NSP27, name: Interval meter low peak time of use}
        - {code: SSP21, name: Interval meter time of use premium feed in}
        - {code: SSP27, name: Interval meter time of use standard feed in}
    include: [fixed, seasonal_rates, metering]

  - code: NEE40
    name: Medium single rate
    class: Medium business
    customer_class: large
    to: 2026-06-30
    include: [fixed, energy]

  - code: "{code}"
    name: "{name}"
    class: Medium business
    customer_class: large
    to: 2026-06-30
    for:
      - - {code: NEE41, name: Medium single rate and dedicated circuit}
        - {code: NEE42, name: Medium single rate and dedicated circuit with afternoon boost}
        - {code: NEE43, name: Medium single rate and dedicated circuit 8:00 to 8:00}
    include: [fixed, energy, dedicated]

  - code: "{code}"
    name: "{name}"
    class: Medium business
    customer_class: large
    to: "{to}"
    for:
      - - {code: NEE51, name: Medium two rate, times: weekday, to: 2026-06-30}
        - {code: NEE60, name: Medium seven day two rate, times: seven_day, to: ""}
    include: [fixed, two_rates]

  - code: NEE52
    name: Medium unmetered
    class: Medium business
    customer_class: large
    for: [[{times: weekday}]]
    include: [two_rates]

  - code: NEE55
    name: Medium snowfields
    class: Medium business
    customer_class: large
    include: [fixed, snowfields]

  - code: NSP55
    name: Medium interval meter time of use snowfields
    class: Medium business
    customer_class: large
    include: [fixed, seasonal_rates]

  - code: "{code}"
    name: "{name}"
    class: Medium business
    customer_class: large
    for:
      - - {code: NSP56, name: Critical peak demand 160 to 400 MWh, times: medium}
        - {code: NEN56, name: Critical peak demand 160 to 400 MWh within embedded network, times: large}
    include: [fixed, two_rates, shoulder, critical_peak]

  - code: NEE74
    name: Large two rate
    class: Large business
    customer_class: large
    to: 2026-06-30
    for: [[{times: weekday}]]
    include: [fixed, two_rates]

  - code: "{code}"
    name: "{name}"
    class: Large business
    customer_class: large
    for:
      - - {code: NSP75, name: Critical peak demand 400 to 750 MWh, times: large}
        - {code: NSP76, name: Critical peak demand 750 to 2000 MWh, times: large}
        - {code: NSP77, name: Critical peak demand 2000 to 4000 MWh, times: large}
        - {code: NSP78, name: Critical peak demand over 4000 MWh, times: large}
    include: [fixed, two_rates, shoulder, critical_peak]

  - code: NSP81
    name: High voltage critical peak demand
    class: High voltage
    customer_class: large
    for: [[{times: weekday}]]
    include: [fixed, two_rates, critical_peak]

  - code: NSP83
    name: High voltage critical peak demand low use
    class: High voltage
    customer_class: large
    for: [[{times: large}]]
    include: [fixed, two_rates, shoulder, critical_peak]
