# yaml-language-server: $schema=../schema.json
# Structures: Powercor, Tariff Structure Statement 1 July 2021 to 30 June 2026, Figures 5 to 8 and section 3.3.
# From 2024-25: its Pricing Proposals for 2024-25 to 2026-27, Tables 4 to 6, as quoted in
# github.com/yehezkieled/standardise_network_tariff_tables, data/tariffdb/curated/powercor.yaml at 1ce0e997.
# Workdays are as its 2019 Pricing Proposal defines them: weekdays other than public holidays.
# Begin a new window, table or charge set with `powercor_`, since a user's spec of the same name would replace it.
kind: tariffs
network: powercor
name: Powercor
participant_id: POWCP
statement_layout: vic_sa
clock: Australia/Melbourne
calendar: {state: VIC}
rules: {back_billing_months: 4}

not_shipped:
  PRDS: No price was found for this trial's saver window
  PNDB: Neither this trial's hours nor a price for its other times were found
  EVPTOU: This trial's hours were not found
  GT: This trial's prices were not found

settings:
  metering_from:
    type: date
    default: 2024-07-01
    existing_stores: never
    meaning: The first day on which metering is billed. Its prices ship from 1 July 2024
  official_prices_from:
    type: date
    default: always
    existing_stores: next_month
    meaning: The first day on which the AER's split and newer copies replace the equal totals that shipped before
  export_carry:
    choices: [pool, forward]
    default: pool
    meaning: Whether free export is pooled over the bill, or what is unused only carries forward
  export_reward_gst: {choices: ["true", "false"], default: "true", meaning: Whether export rewards carry GST}
  llv_minimum_kva: {type: number, default: 120, meaning: The least rolling demand billed on the LLV codes to June 2026}
  llvt_minimum_kva: {type: number, default: 120, meaning: The least rolling demand billed on the LLVT codes}
  hv_minimum_kva: {type: number, default: 500, meaning: The least rolling demand billed on the HV codes}
  hvt_minimum_kva: {type: number, default: 500, meaning: The least rolling demand billed on the HVT codes}
  st_minimum_kva: {type: number, default: 5000, meaning: The least rolling demand billed on the ST codes}

windows:
  residential_peak: [{hours: 15:00-21:00}]
  residential_off_peak: {outside: [residential_peak]}
  residential_demand: [{days: workdays, hours: 15:00-21:00}]
  powercor_evening: [{hours: 16:00-21:00}]
  powercor_saver: [{hours: 11:00-16:00}]
  powercor_night: {outside: [powercor_evening, powercor_saver]}
  small_peak: [{days: workdays, hours: 09:00-21:00}]
  small_off_peak: {outside: [small_peak]}
  medium_peak: [{days: workdays, hours: 10:00-18:00}]
  medium_off_peak: {outside: [medium_peak]}
  unmetered_peak: [{days: weekdays, hours: 07:00-23:00}]
  unmetered_off_peak: {outside: [unmetered_peak]}
  large_peak: [{days: workdays, hours: 07:00-19:00}]
  large_off_peak: {outside: [large_peak]}
  workdays: [{days: workdays}]
  powercor_incentive_1: [{days: workdays, hours: 13:00-16:00}]
  powercor_incentive_2: [{days: workdays, hours: 16:00-19:00}]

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
  incentive:
    incentive_demand:
      kind: demand
      measure: kVA
      minutes: 15
      window: workdays
      site_window: incentive_window
      site_months: incentive_months
  powercor_numbered_incentive:
    incentive_demand: {kind: demand, measure: kVA, minutes: 15, window: "{incentive}", months: "{season}"}
  powercor_saver_rates:
    saver_energy: {kind: energy, window: powercor_saver}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: powercor_night}
  powercor_seasonal_peak:
    peak_high_season_energy: {kind: energy, label: Peak energy, window: powercor_evening, months: &dear 12 1 2 6 7 8}
    peak_low_season_energy: {kind: energy, label: Peak energy (shoulder), window: powercor_evening, except_months: *dear}
  powercor_two_way:
    export_charge:
      kind: export
      label: Saver energy export
      window: powercor_saver
      except_months: 6 7 8
      allowance: 1
      carry: "{export_carry}"
    export_reward:
      kind: export
      label: Peak energy export credit
      window: powercor_evening
      months: *dear
      taxable: "{export_reward_gst}"
  # Import at other times has no price, so the peak is a group of its own.
  powercor_flexible:
    capacity: {kind: capacity, measure: kW, look_back: 12}
    peak_high_season_energy: {kind: energy, label: Peak energy, window: powercor_evening, months: *dear, group: peak}
  powercor_metering:
    metering:
      kind: fixed
      label: Single phase meter
      price: {acs: METER.single_phase}
      unless: contestable_meter
      from: "{metering_from}"
    metering_three_phase:
      kind: fixed
      label: Three phase direct connected meter
      price: {acs: METER.three_phase}
      count: three_phase_meters
      default_count: 0
      instead_of: metering
      unless: contestable_meter
      from: "{metering_from}"
    metering_ct:
      kind: fixed
      label: Three phase CT connected meter
      price: {acs: METER.ct}
      count: ct_meters
      default_count: 0
      instead_of: metering
      unless: contestable_meter
      from: "{metering_from}"

tables:
  large: [{times: large}]
  powercor_suffixes:
    - &one {n: "1", incentive: powercor_incentive_1, season: 12 1 2 3}
    - &two {n: "2", incentive: powercor_incentive_2, season: 12 1 2 3}
  powercor_suffixes_2026: [*one, *two, &three {n: "3", incentive: powercor_incentive_2, season: 5 6 7 8}]

tariffs:
  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: small
    for:
      - - {code: D1, name: Residential Single Rate, class: Residential}
        - {code: ND1, name: Small Business Single Rate, class: Small and medium business}
    include: [fixed, energy, powercor_metering]

  - code: PRTOU
    name: Residential ToU
    class: Residential
    customer_class: small
    to: 2026-06-30
    for: [[{times: residential}]]
    include: [fixed, two_rates, powercor_metering]

  - code: DD
    name: Residential Demand
    class: Residential
    customer_class: small
    to: 2026-06-30
    for: [[{peak: residential_demand}]]
    include: [fixed, energy, seasonal_demand, powercor_metering]

  - code: PRSTOU
    name: Residential ToU
    class: Residential
    customer_class: small
    from: 2026-07-01
    charges:
      peak_energy: {kind: energy, window: powercor_evening}
    include: [fixed, powercor_saver_rates, powercor_metering]

  - code: PRCER
    name: Residential CER
    class: Residential
    customer_class: small
    from: 2026-07-01
    include: [fixed, powercor_seasonal_peak, powercor_saver_rates, powercor_two_way, powercor_metering]

  # NDMO21 is not in the statement: it is the code under which the opt-out tariff's later prices appear.
  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: "{size}"
    for:
      - - {code: NDTOU, name: Non-Residential ToU, class: Small and medium business, size: small, times: small}
        - {code: NDMO, name: Medium Business Opt-out, class: Small and medium business, size: large, times: medium}
        - {code: NDMO21, name: Medium Business Opt-out, class: Small and medium business, size: large, times: medium}
    include: [fixed, two_rates, powercor_metering]

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: "{size}"
    for:
      - - {code: NDD, name: Small Business Demand, class: Small and medium business, size: small, peak: medium_peak}
        - {code: NDM, name: Medium Business Demand, class: Small and medium business, size: large, peak: medium_peak}
    include: [fixed, energy, seasonal_demand, powercor_metering]

  - code: DDNEW
    name: Newstead Residential Trial
    class: Residential
    customer_class: small
    for: [[{peak: residential_demand}]]
    include: [fixed, seasonal_demand, powercor_metering]

  - code: DD1
    name: Dedicated Circuit
    class: Residential
    customer_class: small
    secondary: true
    include: [energy]

  - code: PL2
    name: Unmetered Supply
    class: Small and medium business
    customer_class: small
    to: 2024-06-30
    for: [[{times: unmetered}]]
    include: [two_rates]

  # The statement puts PL2 in local time, and the pricing proposals put it in AEST.
  - code: PL2
    name: Unmetered Supply
    class: Small and medium business
    customer_class: small
    from: 2024-07-01
    charges:
      peak_energy: {kind: energy, window: unmetered_peak, clock: market}
      non_peak_energy:
        {kind: energy, label: Non-peak energy, window: unmetered_off_peak, clock: market, time_of_day: OFFPEAK}

  # A large code without a number takes its incentive window and months from the site.
  - code: LLV
    name: Large Low Voltage
    class: Large low voltage
    customer_class: large
    to: 2026-06-30
    for: [large]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{llv_minimum_kva}"}
    include: [two_rates, incentive]

  # The minimum ends. The charge's new name lets a user's own prices for `rolling_demand` keep the version above.
  - code: LLV
    name: Large Low Voltage
    class: Large low voltage
    customer_class: large
    from: 2026-07-01
    for: [large]
    charges:
      capacity:
        {kind: capacity, label: Rolling demand, measure: kVA, minutes: 15, window: large_peak, look_back: 12}
    include: [two_rates, incentive]

  - code: LLVT
    name: Large Low Voltage Transition
    class: Large low voltage
    customer_class: large
    to: 2026-06-30
    for: [large]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{llvt_minimum_kva}"}
    include: [two_rates, incentive]

  - code: HV
    name: High Voltage
    class: High voltage
    customer_class: large
    for: [large]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{hv_minimum_kva}"}
    include: [two_rates, incentive]

  - code: HVT
    name: High Voltage Transition
    class: High voltage
    customer_class: large
    to: 2026-06-30
    for: [large]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{hvt_minimum_kva}"}
    include: [two_rates, incentive]

  - code: LLV{n}
    name: Large Low Voltage
    class: Large low voltage
    customer_class: large
    to: 2026-06-30
    for: [large, powercor_suffixes]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{llv_minimum_kva}"}
    include: [two_rates, powercor_numbered_incentive]

  - code: LLV{n}
    name: Large Low Voltage
    class: Large low voltage
    customer_class: large
    from: 2026-07-01
    for: [large, powercor_suffixes_2026]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12}
    include: [two_rates, powercor_numbered_incentive]

  - code: LLVT{n}
    name: Large Low Voltage Transition
    class: Large low voltage
    customer_class: large
    to: 2026-06-30
    for: [large, powercor_suffixes]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{llvt_minimum_kva}"}
    include: [two_rates, powercor_numbered_incentive]

  - code: HV{n}
    name: High Voltage
    class: High voltage
    customer_class: large
    for: [large, powercor_suffixes]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{hv_minimum_kva}"}
    include: [two_rates, powercor_numbered_incentive]

  - code: HV3
    name: High Voltage
    class: High voltage
    customer_class: large
    from: 2026-07-01
    for: [large, [*three]]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{hv_minimum_kva}"}
    include: [two_rates, powercor_numbered_incentive]

  - code: HVT{n}
    name: High Voltage Transition
    class: High voltage
    customer_class: large
    to: 2026-06-30
    for: [large, powercor_suffixes]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{hvt_minimum_kva}"}
    include: [two_rates, powercor_numbered_incentive]

  # The statement strikes out ST, and leaves STT with no incentive charge.
  - code: ST
    name: Sub-transmission
    class: Sub-transmission
    customer_class: large
    for: [large]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{st_minimum_kva}"}
    include: [two_rates, incentive]

  - code: "{code}"
    name: "{name}"
    class: Sub-transmission
    customer_class: large
    for: [large, [{code: STT, name: Sub-transmission Transition}, {code: ST2, name: Sub-transmission}]]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{st_minimum_kva}"}
    include: [two_rates]

  - code: PFS
    name: Flexible Small
    class: Small and medium business
    customer_class: large
    from: 2026-07-01
    include: [powercor_flexible, powercor_two_way, powercor_metering]

  - code: PFL
    name: Flexible Large
    class: Large low voltage
    customer_class: large
    from: 2026-07-01
    include: [powercor_flexible]
