# yaml-language-server: $schema=../schema.json
# Structures: Powercor, Tariff Structure Statement 1 July 2021 to 30 June 2026, Figures 5 to 8 and section 3.3.
# Workdays are as its 2019 Pricing Proposal defines them: weekdays other than public holidays.
kind: tariffs
network: powercor
name: Powercor
participant_id: POWCP
statement_layout: vic_sa
clock: Australia/Melbourne
calendar: {state: VIC}
rules: {back_billing_months: 4}

settings:
  llv_minimum_kva: {type: number, default: 120, meaning: The least rolling demand billed on LLV}
  llvt_minimum_kva: {type: number, default: 120, meaning: The least rolling demand billed on LLVT}
  hv_minimum_kva: {type: number, default: 500, meaning: The least rolling demand billed on HV}
  hvt_minimum_kva: {type: number, default: 500, meaning: The least rolling demand billed on HVT}
  st_minimum_kva: {type: number, default: 5000, meaning: The least rolling demand billed on ST and STT}

windows:
  residential_peak: [{hours: 15:00-21:00}]
  residential_off_peak: {outside: [residential_peak]}
  residential_demand: [{days: workdays, hours: 15:00-21:00}]
  small_peak: [{days: workdays, hours: 09:00-21:00}]
  small_off_peak: {outside: [small_peak]}
  medium_peak: [{days: workdays, hours: 10:00-18:00}]
  medium_off_peak: {outside: [medium_peak]}
  unmetered_peak: [{days: weekdays, hours: 07:00-23:00}]
  unmetered_off_peak: {outside: [unmetered_peak]}
  large_peak: [{days: workdays, hours: 07:00-19:00}]
  large_off_peak: {outside: [large_peak]}
  workdays: [{days: workdays}]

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

tables:
  large: [{times: large}]

tariffs:
  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: small
    for:
      - - {code: D1, name: Residential Single Rate, class: Residential}
        - {code: ND1, name: Small Business Single Rate, class: Small and medium business}
    include: [fixed, energy]

  # NDMO21 is not in the statement: it is the code under which the opt-out tariff's later prices appear.
  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: "{size}"
    for:
      - - {code: PRTOU, name: Residential ToU, class: Residential, size: small, times: residential}
        - {code: NDTOU, name: Non-Residential ToU, class: Small and medium business, size: small, times: small}
        - {code: NDMO, name: Medium Business Opt-out, class: Small and medium business, size: large, times: medium}
        - {code: NDMO21, name: Medium Business Opt-out, class: Small and medium business, size: large, times: medium}
    include: [fixed, two_rates]

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: "{size}"
    for:
      - - {code: DD, name: Residential Demand, class: Residential, size: small, peak: residential_demand}
        - {code: NDD, name: Small Business Demand, class: Small and medium business, size: small, peak: medium_peak}
        - {code: NDM, name: Medium Business Demand, class: Small and medium business, size: large, peak: medium_peak}
    include: [fixed, energy, seasonal_demand]

  - code: DDNEW
    name: Newstead Residential Trial
    class: Residential
    customer_class: small
    for: [[{peak: residential_demand}]]
    include: [fixed, seasonal_demand]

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
    for: [[{times: unmetered}]]
    include: [two_rates]

  - code: LLV
    name: Large Low Voltage
    class: Large low voltage
    customer_class: large
    for: [large]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{llv_minimum_kva}"}
    include: [two_rates, incentive]

  - code: LLVT
    name: Large Low Voltage Transition
    class: Large low voltage
    customer_class: large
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
    for: [large]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{hvt_minimum_kva}"}
    include: [two_rates, incentive]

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

  - code: STT
    name: Sub-transmission Transition
    class: Sub-transmission
    customer_class: large
    for: [large]
    charges:
      rolling_demand:
        {kind: capacity, measure: kVA, minutes: 15, window: large_peak, look_back: 12, floor: "{st_minimum_kva}"}
    include: [two_rates]
