# yaml-language-server: $schema=../schema.json
# Structures: TasNetworks' Network Tariff Application Guide 2024-29, as quoted in
# github.com/yehezkieled/standardise_network_tariff_tables. TASSDM's excess is from its guide for 2023-24.
kind: tariffs
network: tasnetworks
name: TasNetworks
participant_id: AURORAP
statement_layout: nsw_qld
clock: market
calendar: {state: TAS}
rules: {back_billing_months: 9}

unconfirmed:
  statement_layout: No Tasmanian layout was found, so this is that of New South Wales and Queensland
  back_billing_months: Taken from New South Wales, which is under the same national retail rules

not_shipped:
  TAS15: Its prices were not read
  TAS14T1: Its prices were not read
  TAS14T2: Its prices were not read
  TASUMSSL: How the watts of its lamps are counted was not read

windows:
  peak: [{days: weekdays, hours: 07:00-10:00}, {days: weekdays, hours: 16:00-21:00}]
  off_peak: {outside: [peak]}
  business_shoulder: [{days: weekdays, hours: 10:00-16:00}]
  business_off_peak: {outside: [peak, business_shoulder]}
  seasonal_peak: [{days: weekdays, hours: 07:00-22:00, months: &winter 4 5 6 7 8 9}]
  seasonal_shoulder:
    - {days: weekends, hours: 07:00-22:00, months: *winter}
    - {days: weekdays, hours: 07:00-22:00, months: 10 11 12 1 2 3}
  seasonal_off_peak: {outside: [seasonal_peak, seasonal_shoulder]}
  cer_peak: [{days: weekdays, hours: 07:00-10:00}, {days: weekdays, hours: 16:00-22:00}]
  super_off_peak: [{hours: 00:00-04:00}]
  cer_off_peak: {outside: [cer_peak, super_off_peak]}

charge_sets:
  fixed:
    fixed: {kind: fixed, label: Service charge}
  energy:
    energy: {kind: energy, label: All energy}
  seasonal:
    peak_energy: {kind: energy, window: seasonal_peak}
    shoulder_energy: {kind: energy, window: seasonal_shoulder}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: seasonal_off_peak}

tariffs:
  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: small
    for:
      - - {code: TAS31, name: Residential Flat, class: Residential}
        - {code: TAS22, name: Small Business Flat, class: Small low voltage}
        - {code: TASUMS, name: Unmetered Supply, class: Unmetered}
    include: [fixed, energy]

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: small
    secondary: true
    for:
      - - {code: TAS41, name: Heating and Hot Water, class: Uncontrolled energy}
        - {code: TAS61, name: Controlled Load with Afternoon Boost, class: Controlled energy}
        - {code: TAS63, name: Controlled Load Night Only, class: Controlled energy}
    include: [fixed, energy]

  - code: TAS93
    name: Residential Time of Use
    class: Residential
    customer_class: small
    charges:
      peak_energy: {kind: energy, window: peak}
      off_peak_energy: {kind: energy, label: Off-peak energy, window: off_peak}
    include: [fixed]

  # TAS94 and TAS97 had other structures before July 2024.
  - code: TAS94
    name: Small Business Time of Use
    class: Small low voltage
    customer_class: small
    from: 2024-07-01
    charges:
      peak_energy: {kind: energy, window: peak}
      shoulder_energy: {kind: energy, window: business_shoulder}
      off_peak_energy: {kind: energy, label: Off-peak energy, window: business_off_peak}
    include: [fixed]

  - code: TAS97
    name: Residential Consumer Energy Resources
    class: Residential
    customer_class: small
    from: 2024-07-01
    charges:
      peak_energy: {kind: energy, window: cer_peak}
      off_peak_energy: {kind: energy, label: Off-peak energy, window: cer_off_peak}
      super_off_peak_energy: {kind: energy, label: Super off-peak energy, window: super_off_peak}
      excess_demand: {kind: demand, label: Excess daily demand, measure: kW, combine: sum, threshold: 8.5}
    include: [fixed]

  - code: TAS75
    name: Irrigation Time of Use
    class: Irrigation
    customer_class: small
    include: [fixed, seasonal]

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: small
    for:
      - - {code: TAS87, name: Residential Time of Use Demand, class: Residential}
        - {code: TAS88, name: Small Business Time of Use Demand, class: Small low voltage}
        - {code: TAS98, name: Small Business Time of Use Demand DER, class: Small low voltage}
    charges:
      peak_demand: {kind: demand, measure: kW, window: peak, daily: max, top_days: 4}
      off_peak_demand: {kind: demand, label: Off-peak demand, measure: kW, window: off_peak, daily: max, top_days: 4}
    include: [fixed]

  - code: TAS89
    name: Large Low Voltage Time of Use Demand
    class: Large low voltage
    customer_class: large
    charges:
      peak_demand: {kind: demand, measure: kVA, window: peak}
      off_peak_demand: {kind: demand, label: Off-peak demand, measure: kVA, window: off_peak}
    include: [fixed]

  - code: TAS82
    name: Large Low Voltage kVA Demand
    class: Large low voltage
    customer_class: large
    charges:
      demand: {kind: demand, label: All demand, measure: kVA, minutes: 15}
    include: [fixed, energy]

  - code: "TAS84T{tier}"
    name: "Low Voltage Embedded Network, Tier {tier}"
    class: Large low voltage
    customer_class: large
    for: [[{tier: 1}, {tier: 2}, {tier: 3}, {tier: 4}]]
    charges:
      peak_demand: {kind: demand, measure: kVA, window: peak}
    include: [fixed, energy]

  - code: TASSDM
    name: High Voltage Specified Demand
    class: High voltage
    customer_class: large
    charges:
      specified_demand: {kind: demand, measure: kVA, agreed: specified_kva}
      tolerated_demand:
        kind: demand
        label: Daily demand up to 120% of specified
        measure: kVA
        minutes: 15
        combine: sum
        threshold_value: specified_kva
        up_to_percent: 120
        price: TASSDM.specified_demand
      excess_demand:
        kind: demand
        label: Excess daily demand
        measure: kVA
        minutes: 15
        combine: sum
        threshold_value: specified_kva
        threshold_percent: 120
    include: [fixed, seasonal]
