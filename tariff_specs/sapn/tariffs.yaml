# yaml-language-server: $schema=../schema.json
# Structures: SA Power Networks' Annual Pricing Proposal 2024-25, Tables 3 to 6, and its Pricing Proposal Overviews
# 2025-26 and 2026-27, Tables 2 to 5, as quoted in github.com/yehezkieled/standardise_network_tariff_tables and
# github.com/Open-Energy-Collective/tariff-service. Australia/Darwin stands for ACST all year.
kind: tariffs
network: sapn
name: SA Power Networks
participant_id: UMPLP
statement_layout: vic_sa
clock: Australia/Adelaide
calendar: {state: SA}
rules: {back_billing_months: 9}

unconfirmed:
  back_billing_months: Taken from New South Wales, which is under the same national retail rules

not_shipped:
  OPCL: Controlled load is billed under the main code. Assign that code, with time_of_day controlled
  RELE: A trial of 2024-25 whose windows were not read
  RELE2W: A trial of 2024-25 whose windows and free export were not read
  SBTOUD: Its prices were not read
  HVMD: Its prices were not read
  HVADF: Its prices were not read
  ZSS: Its prices and the hours of its peak demand are set by site
  STR: Its prices and the hours of its peak demand are set by site

settings:
  export_carry:
    choices: [pool, forward]
    default: pool
    meaning: Whether free export is pooled over the billing period, or only carries forward
  wd_means:
    choices: [workdays, weekdays]
    default: workdays
    meaning: Whether the business windows marked WD leave out public holidays, from 1 July 2025
  controlled_load_clock:
    choices: {standard: Australia/Darwin, local: Australia/Adelaide}
    default: standard
    meaning: Whether the time-of-use windows of controlled load follow daylight saving
  export_reward_gst:
    choices: ["true", "false"]
    default: "true"
    meaning: Whether GST applies to export credits

windows:
  solar_sponge: [{hours: 10:00-15:00, to: 2025-06-30}, {hours: 10:00-16:00, from: 2025-07-01}]
  residential_off_peak: [{hours: 01:00-06:00, to: 2025-06-30}, {hours: 00:00-06:00, from: 2025-07-01}]
  residential_peak: {outside: [residential_off_peak, solar_sponge]}
  evening: [{hours: 17:00-21:00}]
  summer_evening: [{hours: 17:00-21:00, months: &summer 11 12 1 2 3}]
  electrify_shoulder: {outside: [evening, solar_sponge]}
  controlled_off_peak: [{hours: 23:30-06:30}]
  controlled_solar_sponge: [{hours: 09:30-15:30, to: 2025-06-30}, {hours: 09:30-16:30, from: 2025-07-01}]
  controlled_peak: {outside: [controlled_off_peak, controlled_solar_sponge]}
  two_rate_peak: [{days: weekdays, hours: 07:00-21:00}]
  two_rate_off_peak: {outside: [two_rate_peak]}
  transition_peak: [{days: workdays, hours: 16:00-21:00}]
  transition_shoulder: [{days: workdays, hours: 12:00-16:00}]

  # Each window marked WD, in both readings. The 2024-25 proposal defines WD as workdays; later documents do not say.
  business_shoulder_workdays:
    - {days: workdays, hours: 07:00-17:00, months: *summer}
    - {days: workdays, hours: 07:00-21:00, months: &other_months 4 5 6 7 8 9 10}
  business_shoulder_weekdays:
    - {days: workdays, hours: 07:00-17:00, months: *summer, to: 2025-06-30}
    - {days: workdays, hours: 07:00-21:00, months: *other_months, to: 2025-06-30}
    - {days: weekdays, hours: 07:00-17:00, months: *summer, from: 2025-07-01}
    - {days: weekdays, hours: 07:00-21:00, months: *other_months, from: 2025-07-01}
  business_off_peak_workdays: {outside: [summer_evening, business_shoulder_workdays]}
  business_off_peak_weekdays: {outside: [summer_evening, business_shoulder_weekdays]}
  electrify_shoulder_workdays: [{days: workdays, hours: 07:00-10:00}, {days: workdays, hours: 16:00-17:00}]
  electrify_shoulder_weekdays: [{days: weekdays, hours: 07:00-10:00}, {days: weekdays, hours: 16:00-17:00}]
  electrify_off_peak_workdays: {outside: [evening, electrify_shoulder_workdays]}
  electrify_off_peak_weekdays: {outside: [evening, electrify_shoulder_weekdays]}
  large_peak_workdays: [{days: workdays, hours: 07:00-21:00}]
  large_peak_weekdays:
    - {days: workdays, hours: 07:00-21:00, to: 2025-06-30}
    - {days: weekdays, hours: 07:00-21:00, from: 2025-07-01}
  large_off_peak_workdays: {outside: [large_peak_workdays]}
  large_off_peak_weekdays: {outside: [large_peak_weekdays]}
  cbd_summer_workdays: [{days: workdays, hours: 11:00-17:00, months: *summer}]
  cbd_summer_weekdays:
    - {days: workdays, hours: 11:00-17:00, months: *summer, to: 2025-06-30}
    - {days: weekdays, hours: 11:00-17:00, months: *summer, from: 2025-07-01}

charge_sets:
  fixed:
    fixed: {kind: fixed, label: Supply rate}
  metering:
    metering: {kind: fixed, label: Meter charge, from: 2025-07-01}
  energy:
    energy: {kind: energy, label: Single rate}
  controlled:
    controlled_energy: {kind: energy, label: Controlled load, circuit: controlled}
  controlled_by_time:
    controlled_peak_energy:
      {kind: energy, circuit: controlled, window: controlled_peak, clock: "{controlled_load_clock}"}
    controlled_off_peak_energy:
      kind: energy
      label: Controlled off-peak energy
      circuit: controlled
      window: controlled_off_peak
      clock: "{controlled_load_clock}"
    controlled_solar_sponge_energy:
      {kind: energy, circuit: controlled, window: controlled_solar_sponge, clock: "{controlled_load_clock}"}
  two_rate:
    peak_energy: {kind: energy, window: two_rate_peak, clock: Australia/Darwin}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: two_rate_off_peak, clock: Australia/Darwin}
  residential:
    peak_energy: {kind: energy, window: residential_peak}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: residential_off_peak}
    solar_sponge_energy: {kind: energy, window: solar_sponge}
  residential_electrify:
    peak_energy: {kind: energy, window: evening}
    shoulder_energy: {kind: energy, window: electrify_shoulder}
    solar_sponge_energy: {kind: energy, window: solar_sponge}
  business:
    peak_energy: {kind: energy, window: summer_evening}
    shoulder_energy: {kind: energy, window: "business_shoulder_{wd_means}"}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: "business_off_peak_{wd_means}"}
  business_electrify:
    peak_energy: {kind: energy, window: evening}
    shoulder_energy: {kind: energy, window: "electrify_shoulder_{wd_means}"}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: "electrify_off_peak_{wd_means}"}
  large:
    peak_energy: {kind: energy, window: "large_peak_{wd_means}"}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: "large_off_peak_{wd_means}"}
  anytime_demand:
    capacity: {kind: capacity, label: Anytime demand, measure: kVA, look_back: 12}
  export_anytime:
    export_charge: {kind: export, allowance: 11, carry: "{export_carry}", from: 2025-07-01}
  export_solar_sponge:
    export_charge: {kind: export, window: solar_sponge, allowance: 9, carry: "{export_carry}", from: 2025-07-01}
  export_credit:
    export_reward: {kind: export, label: Export credit, window: evening, months: *summer, taxable: "{export_reward_gst}"}
  diversify:
    diversify_rebate: {kind: fixed, label: Diversify rebate, count: diversify, default_count: 0}
  diversify_tier_2:
    diversify_tier_2_rebate:
      {kind: fixed, label: Diversify tier 2 rebate, count: diversify_tier_2, default_count: 0, from: 2026-07-01}

tables:
  # An NE code is for a site that can export more than 30 kW, and has no export prices.
  flat_export:
    - {ne: "", over: "", since: "", export: export_anytime}
    - {ne: NE, over: " (export over 30 kW)", since: 2025-07-01, export: ""}
  timed_export:
    - {ne: "", over: "", since: "", export: export_solar_sponge, credit: export_credit}
    - {ne: NE, over: " (export over 30 kW)", since: 2025-07-01, export: "", credit: ""}

tariffs:
  - code: "{base}{ne}"
    name: "{name}{over}"
    class: "{class}"
    customer_class: small
    from: "{since}"
    priced_as: "{base}"
    for:
      - - {base: RSR, name: Residential Single Rate, class: Residential, rates: energy}
        - {base: BSR, name: Business Single Rate, class: Small business, rates: energy}
        - {base: B2R, name: Business Two Rate, class: Small business, rates: two_rate}
      - flat_export
    include: [fixed, metering, "{rates}", controlled, "{export}"]

  - code: "RTOU{ne}"
    name: "Residential Time of Use{over}"
    class: Residential
    customer_class: small
    from: "{since}"
    priced_as: RTOU
    for: [timed_export]
    include: [fixed, metering, residential, controlled_by_time, "{export}", diversify, diversify_tier_2]

  - code: "RESELE{ne}"
    name: "Residential Electrify{over}"
    class: Residential
    customer_class: small
    from: 2025-07-01
    priced_as: RESELE
    for: [timed_export]
    include:
      [fixed, metering, residential_electrify, controlled_by_time, "{export}", "{credit}", diversify, diversify_tier_2]

  - code: RPRO
    name: Residential Prosumer
    class: Residential
    customer_class: small
    to: 2025-06-30
    charges:
      peak_demand: {kind: demand, measure: kW, window: evening, months: *summer, top_days: 1}
    include: [fixed, residential, controlled_by_time, diversify]

  - code: "SBTOU{ne}"
    name: "Small Business Time of Use{over}"
    class: Small business
    customer_class: small
    from: "{since}"
    priced_as: SBTOU
    for: [timed_export]
    include: [fixed, metering, business, "{export}"]

  - code: "MBTOUD{ne}"
    name: "Medium Business Time of Use Demand{over}"
    class: Small business
    customer_class: small
    from: 2025-07-01
    priced_as: MBTOUD
    for: [timed_export]
    include: [fixed, metering, business, anytime_demand, "{export}"]

  - code: "SBELE{ne}"
    name: "Small Business Electrify{over}"
    class: Small business
    customer_class: small
    from: 2025-07-01
    priced_as: SBELE
    for: [timed_export]
    include: [fixed, metering, business_electrify, "{export}", "{credit}"]

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: "{size}"
    to: 2025-06-30
    for:
      - - {code: SBD, name: Small Business Actual Demand, class: Small business, size: small}
        - {code: BD, name: Business Actual Demand, class: Large low voltage, size: large}
    charges:
      peak_demand: {kind: demand, measure: kVA, window: transition_peak, months: *summer}
      shoulder_demand: {kind: demand, measure: kVA, window: transition_shoulder}
    include: [fixed, energy]

  - code: "{code}"
    name: "{name}"
    class: Small business
    customer_class: small
    for:
      - - {code: LVUU, name: Unmetered}
        - {code: LVUU24, name: Unmetered 24 Hours}
    include: [energy]

  - code: "{base}"
    name: "{name}"
    class: "{class}"
    customer_class: large
    for:
      - &annual
        - {base: LBAD, name: Large LV Business Annual Demand, class: Large low voltage}
        - {base: HVAD, name: HV Business Annual Demand, class: High voltage}
    charges:
      peak_capacity: {kind: capacity, label: Peak demand, measure: kVA, daily: mean, look_back: 12, window: summer_evening}
    include: [fixed, large, anytime_demand]

  - code: "{base}CBD"
    name: "{name} (CBD)"
    class: "{class}"
    customer_class: large
    priced_as: "{base}"
    for: [*annual]
    charges:
      peak_capacity:
        {kind: capacity, label: Peak demand, measure: kVA, daily: mean, look_back: 12, window: "cbd_summer_{wd_means}"}
    include: [fixed, large, anytime_demand]

  - code: LBMD
    name: Large LV Business Monthly Demand
    class: Large low voltage
    customer_class: large
    charges:
      peak_demand: {kind: demand, measure: kVA, top_days: 1, window: summer_evening, months: *summer}
    include: [fixed, large, anytime_demand]

  - code: LBMDCBD
    name: Large LV Business Monthly Demand (CBD)
    class: Large low voltage
    customer_class: large
    priced_as: LBMD
    charges:
      peak_demand: {kind: demand, measure: kVA, top_days: 1, window: "cbd_summer_{wd_means}", months: *summer}
    include: [fixed, large, anytime_demand]

  - code: "LBADF{area}"
    name: "Large LV Business Agreed Demand Flexible{where}"
    class: Large low voltage
    customer_class: large
    priced_as: LBADF
    for: [[{area: "", where: ""}, {area: CBD, where: " (CBD)"}]]
    charges:
      peak_capacity: {kind: demand, label: Firm peak demand, measure: kVA, agreed: firm_peak_kva}
      capacity: {kind: demand, label: Firm anytime demand, measure: kVA, agreed: firm_kva}
      flexible_capacity: {kind: demand, label: Flexible anytime demand, measure: kVA, agreed: flexible_kva}
    include: [fixed, large]
