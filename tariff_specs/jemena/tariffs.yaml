# yaml-language-server: $schema=../schema.json
# Structures: Jemena, Network Tariff Schedules for 2024-25 to 2026-27, as quoted in
# github.com/yehezkieled/standardise_network_tariff_tables, data/tariffdb/curated/jemena.yaml at 125bba4d.
kind: tariffs
network: jemena
name: Jemena
participant_id: SOLARISP
statement_layout: vic_sa
clock: Australia/Melbourne
calendar: {state: VIC}
rules: {back_billing_months: 4}
unconfirmed:
  calendar: No list of the holidays that it observes was found. These are Victoria's, with Melbourne Cup day

not_shipped:
  A500: Its prices were not transcribed
  A50A: Its prices were not transcribed
  A50C: Its prices were not transcribed
  A50E: Its prices were not transcribed
  A50M: Its prices were not transcribed
  A50T: Its prices were not transcribed
  A50X: Its prices were not transcribed

settings:
  export_reward_gst: {choices: ["true", "false"], default: "true", meaning: Whether export rewards carry GST}
  free_export_kwh: {type: number, default: 0, meaning: The kWh a day that A10E exports free in the solar soak}
  demand_minutes: {choices: ["30", "15"], default: "30", meaning: The minutes over which demand is measured}

windows:
  residential_peak: [{hours: 15:00-21:00}]
  residential_off_peak: {outside: [residential_peak]}
  residential_demand: [{days: workdays, hours: 15:00-21:00}]
  evening: [{hours: 16:00-21:00}]
  solar_soak: [{hours: 11:00-16:00}]
  night: {outside: [evening, solar_soak]}
  small_peak: [{days: weekdays, hours: 09:00-21:00}]
  small_off_peak: {outside: [small_peak]}
  small_demand: [{days: workdays, hours: 10:00-20:00}]
  medium_peak: [{days: weekdays, hours: 07:00-23:00}]
  medium_off_peak: {outside: [medium_peak]}
  extended_peak: [{hours: 07:00-23:00}]
  extended_off_peak: {outside: [extended_peak]}
  large_peak: [{days: weekdays, hours: 08:00-20:00}]
  large_off_peak: {outside: [large_peak]}
  incentive: [{days: workdays, hours: 16:00-19:00}]

charge_sets:
  fixed:
    fixed: {kind: fixed, label: Standing charge}
  energy:
    energy: {kind: energy, label: Unit rate}
  two_rates:
    peak_energy: {kind: energy, label: Peak unit rate, window: "{times}_peak"}
    off_peak_energy: {kind: energy, label: Off-peak unit rate, window: "{times}_off_peak"}
  three_rates:
    peak_energy: {kind: energy, label: Peak unit rate, window: evening}
    solar_soak_energy: {kind: energy, label: Solar soak unit rate, window: solar_soak}
    off_peak_energy: {kind: energy, label: Off-peak unit rate, window: night}
  two_way:
    export_charge:
      kind: export
      label: Export charge unit rate
      window: solar_soak
      allowance: "{free_export_kwh}"
    export_reward: {kind: export, label: Export reward unit rate, window: evening, taxable: "{export_reward_gst}"}
  large_demand:
    rolling_demand:
      kind: capacity
      label: Annual demand charge
      measure: kVA
      minutes: "{demand_minutes}"
      window: large_peak
      look_back: 12
      floor: "{floor}"
    incentive_demand:
      kind: demand
      label: Summer demand incentive charge
      measure: kVA
      minutes: "{demand_minutes}"
      window: incentive
      months: 12 1 2 3
  metering:
    metering:
      kind: fixed
      label: Single phase meter
      price: {acs: METER.single_phase}
      unless: contestable_meter
    metering_three_phase:
      kind: fixed
      label: Three phase direct connected meter
      price: {acs: METER.three_phase}
      count: three_phase_meters
      default_count: 0
      instead_of: metering
      unless: contestable_meter
    metering_ct:
      kind: fixed
      label: Three phase CT connected meter
      price: {acs: METER.ct}
      count: ct_meters
      default_count: 0
      instead_of: metering
      unless: contestable_meter

tables:
  series: [{series: A}, {series: F}] # F is the twin for the premium feed-in tariff, whose rebate is not billed

tariffs:
  - code: "{series}100"
    name: Residential Single Rate
    class: Residential
    customer_class: small
    for: [series]
    include: [fixed, energy, metering]

  - code: "{series}120"
    name: Residential Time of Use
    class: Residential
    customer_class: small
    to: 2026-06-30
    for: [series, [{times: residential}]]
    include: [fixed, two_rates, metering]

  - code: "{series}10D"
    name: Residential Demand
    class: Residential
    customer_class: small
    to: 2026-06-30
    for: [series]
    charges:
      peak_demand:
        {kind: demand, label: Demand rate, measure: kW, minutes: "{demand_minutes}", window: residential_demand}
    include: [fixed, energy, metering]

  - code: A130
    name: Residential Time of Use with Solar Soak
    class: Residential
    customer_class: small
    from: 2026-07-01
    include: [fixed, three_rates, metering]

  - code: A10E
    name: Residential Export
    class: Residential
    customer_class: small
    from: 2026-07-01
    include: [fixed, three_rates, two_way, metering]

  # The circuit is live from 23:00 to 07:00 AEST, and all that it uses has one rate.
  - code: A180
    name: Off Peak Heating Only
    class: Residential
    customer_class: small
    secondary: true
    charges:
      off_peak_energy: {kind: energy, label: Off-peak unit rate}

  - code: "{series}200"
    name: Small Business Single Rate
    class: Small business
    customer_class: small
    for: [series]
    include: [fixed, energy, metering]

  - code: "{series}20D"
    name: Small Business Demand
    class: Small business
    customer_class: small
    to: 2026-06-30
    for: [series]
    charges:
      rolling_demand:
        kind: capacity
        label: Demand rate
        measure: kW
        minutes: "{demand_minutes}"
        look_back: 12
        window: small_demand
    include: [fixed, energy, metering]

  - code: "{series}210"
    name: Time of Use Weekdays
    class: Small business
    customer_class: small
    for: [series, [{times: small}]]
    include: [fixed, two_rates, metering]

  - code: "{series}230"
    name: Time of Use Weekdays Demand
    class: Small business
    customer_class: large
    for: [series, [{times: medium}]]
    charges:
      rolling_demand:
        kind: capacity
        label: Demand rate
        measure: kW
        minutes: "{demand_minutes}"
        look_back: 12
    include: [fixed, two_rates, metering]

  - code: "{series}23N"
    name: Time of Use Opt-out
    class: Small business
    customer_class: large
    for: [series, [{times: medium}]]
    include: [fixed, two_rates, metering]

  - code: "{series}270"
    name: Time of Use Extended Demand
    class: Small business
    customer_class: large
    for: [series, [{times: extended}]]
    charges:
      rolling_demand:
        kind: capacity
        label: Demand rate
        measure: kW
        minutes: "{demand_minutes}"
        look_back: 12
        floor: 60
    include: [fixed, two_rates, metering]

  - code: A290
    name: Unmetered Supply
    class: Small business
    customer_class: small
    for: [[{times: medium}]]
    include: [two_rates]

  - code: "{code}"
    name: "{name}"
    class: Large business low voltage
    customer_class: large
    to: "{to}"
    for:
      - [{times: large}]
      - - {code: A30C, name: LV to 0.8 GWh, floor: 120, to: ""}
        - {code: A300, name: LV to 0.8 GWh Transitional, floor: 120, to: 2026-06-30}
        - {code: A30E, name: LV to 0.8 GWh Embedded Network Transitional, floor: 120, to: 2026-06-30}
        - {code: A32C, name: LV 0.8 to 2.2 GWh, floor: 250, to: ""}
        - {code: A320, name: LV 0.8 to 2.2 GWh Transitional, floor: 250, to: 2026-06-30}
        - {code: A32E, name: LV 0.8 to 2.2 GWh Embedded Network Transitional, floor: 250, to: 2026-06-30}
        - {code: A34C, name: LV 2.2 to 6 GWh, floor: 250, to: ""}
        - {code: A340, name: LV 2.2 to 6 GWh Transitional, floor: 250, to: 2026-06-30}
        - {code: A34E, name: LV over 2.2 GWh Embedded Network Transitional, floor: 250, to: 2026-06-30}
        - {code: A34T, name: LV 2.2 to 6 GWh Multiple Supply, floor: 250, to: ""}
        - {code: A34M, name: LV 2.2 to 6 GWh Multiple Supply Transitional, floor: 250, to: 2026-06-30}
        - {code: A37C, name: LV over 6 GWh, floor: 450, to: ""}
        - {code: A370, name: LV over 6 GWh Transitional, floor: 450, to: 2026-06-30}
        - {code: A37T, name: LV over 6 GWh Multiple Supply, floor: 450, to: ""}
        - {code: A37M, name: LV over 6 GWh Multiple Supply Transitional, floor: 450, to: 2026-06-30}
    include: [fixed, two_rates, large_demand]

  - code: "{code}"
    name: "{name}"
    class: Large business high voltage
    customer_class: large
    to: "{to}"
    for:
      - [{times: large}]
      - - {code: A40C, name: HV under 55 GWh, floor: 1000, to: ""}
        - {code: A400, name: HV under 55 GWh Transitional, floor: 1000, to: 2026-06-30}
        - {code: A40E, name: HV Embedded Network Transitional, floor: 1000, to: 2026-06-30}
        - {code: A40T, name: HV RF, floor: 1000, to: ""}
        - {code: A40R, name: HV RF Transitional, floor: 1000, to: 2026-06-30}
        - {code: A48C, name: HV from 55 GWh, floor: 10000, to: ""}
        - {code: A480, name: HV from 55 GWh Transitional, floor: 10000, to: 2026-06-30}
    include: [fixed, two_rates, large_demand]
