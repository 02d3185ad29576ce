# yaml-language-server: $schema=../schema.json
# Structures from July 2024: Energex's Network Tariff Guides for 2024-25 to 2026-27 and its trial notification for
# 2026-27, as quoted in github.com/yehezkieled/standardise_network_tariff_tables, curated/energex.yaml at 37486801.
kind: tariffs
network: energex

not_shipped:
  "92200": A storage trial of 2025-26, whose rules for critical peaks were not read
  "94100": A storage trial of 2025-26, whose rules for critical peaks were not read
  "94200": A storage trial of 2025-26, whose rules for critical peaks were not read
  "96200": A two-way trial of 2026-27, whose free amount of export was not found

settings:
  official_prices_from:
    type: date
    default: always
    existing_stores: next_month
    meaning: When the AER's split of 2024-25 takes the place of the unsplit totals that earlier releases billed
  bus_charges_from:
    type: date
    default: always
    existing_stores: never
    meaning: When 4000 starts to bill its connection units, and its demand at any time, in 2026-27 or later
  metering_in_fixed_charge:
    choices: {"yes": energex_fixed_with_metering, "no": energex_fixed_and_metering}
    default: "yes"
    meaning: Whether the fixed charges listed from 2025-26 include metering; with no, it is added
  critical_peak_replaces_energy:
    choices: {"no": "false", "yes": "true"}
    default: "no"
    meaning: Whether the critical peak import charge of 92500 and 94500 takes the place of the peak rate

windows:
  energex_midday: [{hours: 11:00-16:00}]
  energex_evening_shoulder: {outside: [evening, energex_midday]}
  energex_business_evening: [{days: weekdays, hours: 17:00-20:00}]
  energex_business_midday: [{hours: 11:00-13:00}]
  energex_business_shoulder: {outside: [energex_business_evening, energex_business_midday]}

charge_sets:
  energex_fixed_with_metering:
    fixed: {kind: fixed, includes_acs: METER.daily}
  energex_fixed_and_metering:
    fixed: {kind: fixed}
    metering: {kind: fixed, from: 2025-07-01, taken_up: metering_from, price: {acs: METER.daily}}
  energex_time_of_use:
    peak_energy: {kind: energy, window: "{peak}", loss_factor: true, default_loss_factor: DLF.none}
    shoulder_energy: {kind: energy, window: "{shoulder}", loss_factor: true, default_loss_factor: DLF.none}
    off_peak_energy:
      {kind: energy, label: Off-peak energy, window: "{off_peak}", loss_factor: true, default_loss_factor: DLF.none}
  energex_connection_units:
    connection_units: {kind: fixed, count: connection_units}
  # Energy at other times is free.
  energex_peak_only:
    peak_energy: {kind: energy, window: energex_business_evening, group: peak, loss_factor: true, default_loss_factor: DLF.none}

tables:
  energex_residential_times: [{peak: evening, shoulder: energex_evening_shoulder, off_peak: energex_midday}]
  energex_business_times: [{peak: energex_business_evening, shoulder: energex_business_shoulder, off_peak: energex_business_midday}]

tariffs:
  - code: "{code}"
    name: Residential Time of Use {name}
    class: SAC Residential
    customer_class: small
    from: 2025-07-01
    for:
      - energex_residential_times
      - [{code: "6900", name: Energy, demand: ""}, {code: "3900", name: Demand and Energy, demand: kw_demand}]
    include: ["{metering_in_fixed_charge}", energex_time_of_use, "{demand}"]

  - code: "{code}"
    name: Small Business Time of Use {name}
    class: SAC Small Business
    customer_class: small
    from: 2025-07-01
    for:
      - energex_business_times
      - [{code: "6800", name: Energy, demand: ""}, {code: "3800", name: Demand and Energy, demand: kw_demand}]
    include: ["{metering_in_fixed_charge}", energex_time_of_use, "{demand}"]

  - code: "7200"
    name: Large Time of Use Demand and Energy
    class: SAC Large Business
    customer_class: large
    from: 2025-07-01
    for: [energex_business_times]
    charges:
      peak_demand: {kind: demand, measure: kVA, window: "{peak}", only_with: kvar}
      shoulder_demand: {kind: demand, measure: kVA, window: "{shoulder}", only_with: kvar}
      peak_kw_demand: {kind: demand, label: Peak demand (kW), measure: kW, window: "{peak}", only_without: kvar}
      shoulder_kw_demand:
        {kind: demand, label: Shoulder demand (kW), measure: kW, window: "{shoulder}", only_without: kvar}
    include: ["{metering_in_fixed_charge}", energex_time_of_use]

  - code: "94300"
    name: Large Time of Use Energy
    class: SAC Large Business
    customer_class: large
    from: 2025-07-01
    for: [energex_business_times]
    include: ["{metering_in_fixed_charge}", energex_time_of_use]

  - code: "94000"
    name: Large Dynamic Flex Storage
    class: SAC Large Business
    customer_class: large
    from: 2025-07-01
    include: ["{metering_in_fixed_charge}", energex_peak_only]

  - code: "92000"
    name: CAC Dynamic Flex Storage
    class: CAC
    customer_class: large
    from: 2025-07-01
    include: [fixed, energex_peak_only]

  - code: "4000"
    name: 11kV Bus
    class: CAC
    customer_class: large
    from: 2025-07-01
    to: 2026-06-30
    for: [[{times: high_voltage}]]
    include: [fixed, energex_connection_units, two_rates, kva_demand]

  # Earlier releases billed this year without connection units, on the peak's demand alone. The rest is added apart,
  # so that those bills stand. The two demands add up to the month's highest.
  - code: "4000"
    name: 11kV Bus
    class: CAC
    customer_class: large
    from: 2026-07-01
    for: [[{times: high_voltage}]]
    charges:
      connection_units: {kind: fixed, count: connection_units, taken_up: bus_charges_from}
      further_demand:
        kind: demand
        label: Demand above the peak's
        measure: kVA
        window: high_voltage_off_peak
        less: demand
        taken_up: bus_charges_from
        price: 4000.demand
    include: [fixed, two_rates, high_voltage_demand]

  - code: "7400"
    name: Demand Time-of-Use 11kV
    class: CAC
    customer_class: large
    from: 2024-07-01
    to: 2025-06-30
    for: [[{peak: workday_peak}]]
    include: [fixed, connection_assets, energy, peak_and_excess]

  - code: "7400"
    name: 11kV Time of Use Demand
    class: CAC
    customer_class: large
    from: 2025-07-01
    charges:
      peak_demand: {kind: demand, measure: kVA, window: workday_peak}
    include: [fixed, energex_connection_units, energy]

  - code: "{code}"
    name: CAC HV {supply} Time of Use Demand
    class: CAC
    customer_class: large
    from: 2025-07-01
    for: [[{code: "92300", supply: Line}, {code: "92400", supply: Bus}]]
    charges:
      peak_demand: {kind: demand, measure: kVA, window: energex_business_evening}
      shoulder_demand: {kind: demand, measure: kVA, window: energex_business_shoulder}
      kw_demand: {kind: demand, label: Demand (kW), measure: kW}
    include: [fixed, energex_connection_units, energy]

  - code: "{code}"
    name: Dynamic Business {voltage} Trial
    class: "{class}"
    customer_class: large
    from: 2026-07-01
    for:
      - - {code: "94500", voltage: LV, class: SAC Large Business, units: ""}
        - {code: "92500", voltage: HV, class: CAC, units: energex_connection_units}
    charges:
      shoulder_kw_demand: {kind: demand, label: Shoulder demand, measure: kW, window: energex_business_shoulder}
      critical_peak_energy:
        kind: event
        label: Critical peak import
        event: critical_peak_import
        measure: kWh
        flow: import
        replaces_energy: "{critical_peak_replaces_energy}"
      critical_peak_charge: {kind: event, label: Critical peak export charge, event: critical_peak_charge, measure: kWh}
      critical_peak_reward: {kind: event, label: Critical peak export reward, event: critical_peak_rebate, measure: kWh}
    include: [fixed, "{units}", energex_peak_only]
