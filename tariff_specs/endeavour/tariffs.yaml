# yaml-language-server: $schema=../schema.json
# Structures: Endeavour Energy's Network Price Lists 2024-25 to 2026-27, sections 4 and 6, as quoted in
# github.com/yehezkieled/standardise_network_tariff_tables and github.com/Open-Energy-Collective/tariff-service.
kind: tariffs
network: endeavour
name: Endeavour Energy
participant_id: INTEGP
statement_layout: nsw_qld
clock: Australia/Sydney
calendar: {state: NSW}
rules: {back_billing_months: 9}

unconfirmed:
  calendar: The holidays that section 6.2 of the price list names were not read, so these are the state's

not_shipped:
  N20: Its prices were not read
  N90: The size of its first block was not found
  N95: The size of its free block of export was not found

settings:
  # aemo-to-tariff has 730 kWh a quarter for 2025-26, and the retailer Amber has 8 kWh a day from July 2024.
  free_export_kwh: {type: number, default: 8, meaning: The kWh a day that N61 may export free in the solar soak}
  export_carry:
    choices: [pool, forward]
    default: pool
    meaning: Whether free export is pooled over the billing period, or only carries forward
  export_reward_gst:
    choices: ["true", "false"]
    default: "true"
    meaning: Whether GST applies to export rewards

windows:
  peak: [{days: workdays, hours: 16:00-20:00}]
  solar_soak: [{hours: 10:00-14:00}]
  outside_solar_soak: {outside: [solar_soak]}
  small_off_peak: {outside: [peak, solar_soak]}
  large_off_peak: {outside: [peak]}

charge_sets:
  fixed:
    fixed: {kind: fixed, label: Daily access charge}
  energy:
    energy: {kind: energy}
  solar_soak:
    solar_soak_energy: {kind: energy, window: solar_soak}
  time_of_use:
    high_season_peak_energy: {kind: energy, window: peak, months: &high_season 11 12 1 2 3}
    low_season_peak_energy: {kind: energy, window: peak, except_months: *high_season}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: "{size}_off_peak"}
  demand:
    high_season_peak_demand:
      {kind: demand, label: High season demand, measure: "{measure}", window: peak, months: *high_season}
    low_season_peak_demand:
      {kind: demand, label: Low season demand, measure: "{measure}", window: peak, except_months: *high_season}

tariffs:
  - code: N70
    name: Residential Flat
    class: Small low voltage
    customer_class: small
    include: [fixed, energy]

  - code: "{code}"
    name: "{name}"
    class: Small low voltage
    customer_class: small
    secondary: true
    for:
      - - {code: N50, name: Controlled Load 1}
        - {code: N54, name: Controlled Load 2}
    include: [fixed, energy]

  # The solar soak began on 1 July 2024.
  - code: "{code}"
    name: "{name}"
    class: Small low voltage
    customer_class: small
    from: 2024-07-01
    for:
      - - {code: N71, name: Residential Seasonal TOU}
        - {code: N91, name: General Supply Seasonal TOU}
      - [{size: small}]
    include: [fixed, time_of_use, solar_soak]

  - code: "{code}"
    name: "{name}"
    class: Small low voltage
    customer_class: small
    from: 2024-07-01
    for:
      - - {code: N72, name: Residential Demand}
        - {code: N73, name: Residential Transitional Demand}
        - {code: N92, name: General Supply Demand}
        - {code: N93, name: General Supply Transitional Demand}
      - [{measure: kW}]
    charges:
      energy: {kind: energy, window: outside_solar_soak}
    include: [fixed, solar_soak, demand]

  - code: N61
    name: Prosumer
    class: Small low voltage
    customer_class: small
    export: true
    from: 2024-07-01
    charges:
      export_charge:
        kind: export
        label: Solar soak export charge
        window: solar_soak
        allowance: "{free_export_kwh}"
        carry: "{export_carry}"
      high_season_export_reward: {kind: export, window: peak, months: *high_season, taxable: "{export_reward_gst}"}
      low_season_export_reward: {kind: export, window: peak, except_months: *high_season, taxable: "{export_reward_gst}"}

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: large
    for:
      - - {code: N19, name: LV Seasonal TOU Demand, class: Large low voltage, extra: demand}
        - {code: N89, name: LV Seasonal TOU Transitional, class: Large low voltage, extra: ""}
        - {code: N29, name: HV Seasonal TOU Demand, class: High voltage, extra: demand}
        - {code: N39, name: Sub-transmission Seasonal TOU Demand, class: Sub-transmission, extra: demand}
      - [{size: large, measure: kVA}]
    include: [fixed, time_of_use, "{extra}"]

  - code: "{code}"
    name: "{name}"
    class: Unmetered
    customer_class: small
    for:
      - - {code: N99, name: Unmetered Supply}
        - {code: SL, name: Streetlighting}
        - {code: TL, name: Traffic Control Signal Lights}
        - {code: NW, name: Nightwatch}
    include: [energy]
