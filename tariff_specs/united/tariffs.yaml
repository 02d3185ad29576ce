# yaml-language-server: $schema=../schema.json
# Structures: United Energy, Pricing Proposals for 2025-26 and 2026-27, as quoted in
# github.com/yehezkieled/standardise_network_tariff_tables, data/tariffdb/curated/unitedenergy.yaml at 125bba4d.
kind: tariffs
network: united
name: United Energy
participant_id: UNITED
statement_layout: vic_sa
clock: Australia/Melbourne
calendar: {state: VIC}
rules: {back_billing_months: 4}
unconfirmed:
  calendar: No list of the holidays that it observes was found. These are Victoria's, with Melbourne Cup day

not_shipped:
  URDS: This trial's prices were not found
  LVNDBB: This trial's prices were not found
  GT: This trial's prices were not found

settings:
  export_carry:
    choices: [pool, forward]
    default: pool
    meaning: Whether free export is pooled over the bill, or what is unused only carries forward
  export_reward_gst: {choices: ["true", "false"], default: "true", meaning: Whether export rewards carry GST}

windows:
  residential_peak: [{hours: 15:00-21:00}]
  residential_off_peak: {outside: [residential_peak]}
  residential_demand: [{days: workdays, hours: 15:00-21:00}]
  evening: [{hours: 16:00-21:00}]
  saver: [{hours: 11:00-16:00}]
  night: {outside: [evening, saver]}
  small_peak: [{days: workdays, hours: 09:00-21:00}]
  small_off_peak: {outside: [small_peak]}
  medium_peak: [{days: workdays, hours: 10:00-18:00}]
  medium_off_peak: {outside: [medium_peak]}
  unmetered_peak: [{days: weekdays, hours: 07:00-23:00}]
  unmetered_off_peak: {outside: [unmetered_peak]}
  large_peak: [{days: workdays, hours: 07:00-19:00}]
  large_off_peak: {outside: [large_peak]}
  workdays: [{days: workdays}]
  incentive_1: [{days: workdays, hours: 13:00-16:00}]
  incentive_2: [{days: workdays, hours: 16:00-19:00}]

charge_sets:
  fixed:
    fixed: {kind: fixed, label: Standing charge}
  energy:
    energy: {kind: energy}
  two_rates:
    peak_energy: {kind: energy, window: "{times}_peak"}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: "{times}_off_peak"}
  seasonal_demand:
    summer_demand: {kind: demand, measure: kW, window: "{peak}", months: &summer 12 1 2 3}
    non_summer_demand: {kind: demand, label: Non-summer demand, measure: kW, window: "{peak}", except_months: *summer}
  rolling:
    rolling_demand: {kind: capacity, measure: kVA, peak_by: kW, window: large_peak, look_back: 12, floor: "{floor}"}
  site_incentive:
    incentive_demand:
      {kind: demand, measure: kVA, peak_by: kW, window: workdays, site_window: incentive_window, months: *summer}
  numbered_incentive:
    incentive_demand: {kind: demand, measure: kVA, peak_by: kW, window: "{incentive}", months: "{season}"}
  saver_rates:
    saver_energy: {kind: energy, window: saver}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: night}
  seasonal_peak:
    peak_high_season_energy: {kind: energy, label: Peak energy, window: evening, months: &dear 12 1 2 6 7 8}
    peak_low_season_energy: {kind: energy, label: Peak energy (shoulder), window: evening, except_months: *dear}
  two_way:
    export_charge:
      kind: export
      label: Saver energy export
      window: saver
      except_months: 6 7 8
      allowance: 1
      carry: "{export_carry}"
    export_reward:
      kind: export
      label: Peak energy export credit
      window: evening
      months: *dear
      taxable: "{export_reward_gst}"
  # Import at other times has no price, so the peak is a group of its own.
  flexible:
    capacity: {kind: capacity, measure: kW, look_back: 12}
    peak_high_season_energy: {kind: energy, label: Peak energy, window: evening, months: *dear, group: peak}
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
  large: [{times: large}]
  suffixes:
    - &one {n: "1", incentive: incentive_1, season: 12 1 2 3}
    - &two {n: "2", incentive: incentive_2, season: 12 1 2 3}
  suffixes_2026: [*one, *two, {n: "3", incentive: incentive_2, season: 5 6 7 8}]
  voltages:
    - {code: LVKVATOU, name: Large Low Voltage, class: Large low voltage, floor: 120}
    - {code: HVKVATOU, name: High Voltage, class: High voltage, floor: 500}
  voltages_2026:
    - {code: LVKVATOU, name: Large Low Voltage, class: Large low voltage, floor: ""}
    - {code: HVKVATOU, name: High Voltage, class: High voltage, floor: 500}

tariffs:
  - code: LVS1R
    name: Residential Single Rate
    class: Residential
    customer_class: small
    include: [fixed, energy, metering]

  - code: URTOU
    name: Residential ToU
    class: Residential
    customer_class: small
    to: 2026-06-30
    for: [[{times: residential}]]
    include: [fixed, two_rates, metering]

  - code: RESKW1R
    name: Residential Demand
    class: Residential
    customer_class: small
    to: 2026-06-30
    for: [[{peak: residential_demand}]]
    include: [fixed, energy, seasonal_demand, metering]

  - code: URSTOU
    name: Residential ToU
    class: Residential
    customer_class: small
    from: 2026-07-01
    charges:
      peak_energy: {kind: energy, window: evening}
    include: [fixed, saver_rates, metering]

  - code: URCER
    name: Residential CER
    class: Residential
    customer_class: small
    from: 2026-07-01
    include: [fixed, seasonal_peak, saver_rates, two_way, metering]

  - code: LVDed
    name: Dedicated Circuit
    class: Residential
    customer_class: small
    secondary: true
    include: [energy]

  - code: LVM1R
    name: Small Business Single Rate
    class: Small and medium business
    customer_class: small
    include: [fixed, energy, metering]

  - code: LVTOU
    name: Small Business ToU
    class: Small and medium business
    customer_class: small
    for: [[{times: small}]]
    include: [fixed, two_rates, metering]

  - code: LVMKW1R
    name: Small Business Demand
    class: Small and medium business
    customer_class: small
    for: [[{peak: medium_peak}]]
    include: [fixed, energy, seasonal_demand, metering]

  - code: UMBD
    name: Medium Business Demand
    class: Small and medium business
    customer_class: large
    from: 2026-07-01
    for: [[{peak: medium_peak}]]
    include: [fixed, energy, seasonal_demand, metering]

  - code: UMBO
    name: Medium Business Opt-out
    class: Small and medium business
    customer_class: large
    from: 2026-07-01
    for: [[{times: medium}]]
    include: [fixed, two_rates, metering]

  - code: UnMet
    name: Unmetered Supply
    class: Small and medium business
    customer_class: small
    charges:
      peak_energy: {kind: energy, window: unmetered_peak, clock: market}
      off_peak_energy: {kind: energy, label: Off-peak energy, window: unmetered_off_peak, clock: market}

  # The AER's codes have no number, so they take the incentive window from the site.
  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: large
    to: 2026-06-30
    for: [large, voltages]
    include: [two_rates, rolling, site_incentive]

  - code: "{code}{n}"
    name: "{name}"
    class: "{class}"
    customer_class: large
    to: 2026-06-30
    for: [large, voltages, suffixes]
    include: [two_rates, rolling, numbered_incentive]

  - code: "{code}{n}"
    name: "{name}"
    class: "{class}"
    customer_class: large
    from: 2026-07-01
    for: [large, voltages_2026, suffixes_2026]
    include: [two_rates, rolling, numbered_incentive]

  - code: SUBTKVATOU
    name: Sub-transmission
    class: Sub-transmission
    customer_class: large
    to: 2026-06-30
    for: [large, [{floor: 5000}], [*two]]
    include: [two_rates, rolling, numbered_incentive]

  - code: SUBTKVATOU
    name: Sub-transmission
    class: Sub-transmission
    customer_class: large
    from: 2026-07-01
    for: [large, [{floor: 5000}]]
    include: [two_rates, rolling]

  - code: UFS
    name: Flexible Small
    class: Small and medium business
    customer_class: large
    from: 2026-07-01
    include: [flexible, two_way, metering]

  - code: UFL
    name: Flexible Large
    class: Large low voltage
    customer_class: large
    from: 2026-07-01
    include: [flexible]
