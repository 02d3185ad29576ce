# yaml-language-server: $schema=../schema.json
# Structures from July 2024: Ergon's Network Tariff Guides for 2024-25 to 2026-27 and its trial notification for
# 2026-27, as quoted in github.com/yehezkieled/standardise_network_tariff_tables, curated/ergon.yaml at ef0df7ce.
# Each code now has prices of its own. TUOS regions 2 and 3 ended in June 2025.
kind: tariffs
network: ergon

not_shipped:
  EBFRMT1: &farm The period to which its block of 10,000 kWh applies is not stated
  EBFRMT2: *farm
  EBFRMT3: *farm
  EBIRRT1: &irrigation Its windows were not read
  EBIRRT2: *irrigation
  EBIRRT3: *irrigation
  EBWIFT1: &banded The limits of its five fixed charges were not found
  EBWIFT2: *banded
  EBWIFT3: *banded
  WBWIFT1: *banded
  WBWIFT2: *banded
  WBWIFT3: *banded
  MBWIFT4: *banded
  EBESTT1: &blocked The threshold between its two blocks was not found
  EBESTT2: *blocked
  EBESTT3: *blocked
  WBESTT1: *blocked
  WBESTT2: *blocked
  WBESTT3: *blocked
  MBESTT4: *blocked
  ERESTT1: *blocked
  ERESTT2: *blocked
  ERESTT3: *blocked
  WRESTT1: *blocked
  WRESTT2: *blocked
  WRESTT3: *blocked
  MRESTT4: *blocked
  ECPRCET1: &storage A storage trial, whose rules for critical peaks were not read
  ESCPRCET1: *storage
  ESPRCET1: *storage
  ESSPRCET1: *storage
  ECHVDBT1: &trial A trial of 2026-27, whose prices were read only in part
  WCHVDBT1: *trial

settings:
  metering_from:
    type: date
    default: 2025-07-01
    existing_stores: never
    meaning: The first day on which metering is billed as ACS. For days before July 2025 you must give its prices
  metering_in_fixed_charge:
    choices: {"yes": ergon_fixed_with_metering, "no": ergon_fixed_and_metering}
    default: "yes"
    meaning: Whether the fixed charges listed from 2025-26 include metering; with no, it is added
  first_block_kwh:
    type: number
    default: 2.74
    meaning: The daily kWh in block 1 of RIB and BIB in 2024-25, last read for 2017-18
  demand_small_free_kva:
    type: number
    default: 35
    meaning: The kVA that DST does not charge from July 2026, last read for 2025-26
  business_bands:
    choices: {as_energex: ""}
    meaning: Confirms that BTOUE's fixed charge of 2024-25 steps at 20, 40, 60 and 80 MWh a year, as Energex's does
  critical_peak_replaces_energy:
    choices: {"no": "false", "yes": "true"}
    default: "no"
    meaning: Whether the critical peak import charge of SLVDB takes the place of the peak rate

windows:
  ergon_evening: [{hours: 16:00-21:00}]
  ergon_day: [{hours: 09:00-16:00}]
  ergon_night: {outside: [ergon_evening, ergon_day]}
  ergon_weekday_evening: [{days: weekdays, hours: 16:00-21:00}]
  ergon_outside_weekday_evening: {outside: [ergon_weekday_evening]}
  ergon_business_night: {outside: [ergon_weekday_evening, ergon_day]}
  ergon_midday: [{hours: 11:00-16:00}]
  ergon_evening_shoulder: {outside: [ergon_evening, ergon_midday]}
  ergon_business_evening: [{days: weekdays, hours: 17:00-20:00}]
  ergon_business_midday: [{hours: 11:00-13:00}]
  ergon_business_shoulder: {outside: [ergon_business_evening, ergon_business_midday]}

tables:
  ergon_dated_areas:
    - {zone: E, region: T1, area: "East, TUOS region 1", ends: ""}
    - {zone: E, region: T2, area: "East, TUOS region 2", ends: 2025-06-30}
    - {zone: E, region: T3, area: "East, TUOS region 3", ends: 2025-06-30}
    - {zone: W, region: T1, area: "West, TUOS region 1", ends: ""}
    - {zone: W, region: T2, area: "West, TUOS region 2", ends: 2025-06-30}
    - {zone: W, region: T3, area: "West, TUOS region 3", ends: 2025-06-30}
    - {zone: M, region: T4, area: Mount Isa, ends: ""}
  ergon_zones:
    - {zone: E, region: T1, area: East}
    - {zone: W, region: T1, area: West}
    - {zone: M, region: T4, area: Mount Isa}
  ergon_grid_zones: [{zone: E, region: T1, area: East}, {zone: W, region: T1, area: West}]
  ergon_times_from_2025:
    - {type: R, customer: Residential, peak: ergon_evening, shoulder: ergon_evening_shoulder, off_peak: ergon_midday}
    - {type: B, customer: Small Business, peak: ergon_business_evening, shoulder: ergon_business_shoulder, off_peak: ergon_business_midday}
  ergon_large_times: [{peak: ergon_business_evening, shoulder: ergon_business_shoulder, off_peak: ergon_business_midday}]

charge_sets:
  ergon_fixed:
    fixed: {kind: fixed}
  ergon_flat:
    energy: {kind: energy, loss_factor: true, default_loss_factor: &dlf "DLF-{zone}.{default_dlf}"}
  ergon_last_metering:
    metering_capital:
      {kind: fixed, label: Metering capital, taken_up: metering_from, to: 2025-06-30, price: {acs: "METER.{meter}_capital"}}
    metering_non_capital:
      kind: fixed
      label: Metering non-capital
      taken_up: metering_from
      to: 2025-06-30
      price: {acs: "METER.{meter}_non_capital"}
  ergon_fixed_with_metering:
    fixed: {kind: fixed, includes_acs: METER.daily}
  ergon_fixed_and_metering:
    fixed: {kind: fixed}
    metering: {kind: fixed, from: 2025-07-01, taken_up: metering_from, price: {acs: METER.daily}}
  ergon_three_rates:
    evening_energy: {kind: energy, window: "{evening}", loss_factor: true, default_loss_factor: *dlf}
    night_energy: {kind: energy, window: "{night}", loss_factor: true, default_loss_factor: *dlf}
    day_energy: {kind: energy, window: ergon_day, loss_factor: true, default_loss_factor: *dlf}
  ergon_fixed_bands:
    fixed_band_1: {kind: fixed, band: 0..20000, unless: "{business_bands}"}  # waits for the setting, which fills in nothing
    fixed_band_2: {kind: fixed, band: 20000..40000}
    fixed_band_3: {kind: fixed, band: 40000..60000}
    fixed_band_4: {kind: fixed, band: 60000..80000}
    fixed_band_5: {kind: fixed, band: 80000..}
  ergon_time_of_use:
    peak_energy: {kind: energy, window: "{peak}", loss_factor: true, default_loss_factor: *dlf}
    shoulder_energy: {kind: energy, window: "{shoulder}", loss_factor: true, default_loss_factor: *dlf}
    off_peak_energy:
      {kind: energy, label: Off-peak energy, window: "{off_peak}", loss_factor: true, default_loss_factor: *dlf}
  ergon_kw_demand:
    peak_demand: {kind: demand, measure: kW, window: "{peak}"}
  # Energy at other times is free.
  ergon_peak_only:
    peak_energy: {kind: energy, window: ergon_business_evening, group: peak, loss_factor: true, default_loss_factor: *dlf}
  ergon_connection:
    fixed: {kind: fixed}
    connection_units: {kind: fixed, count: connection_units}
  ergon_authorised_capacity:
    capacity:
      kind: demand
      measure: kVA
      floor_value: authorised_kva
      floor_unless: "{alternate_supply_capacity}"
      generator_flag: embedded_generator

tariffs:
  # Blocks 2 and 3 have one price, so only the end of block 1 matters.
  - code: "{zone}{type}IB{region}"
    name: IBT {customer} {area}
    class: SAC Small
    customer_class: small
    from: 2024-07-01
    to: 2025-06-30
    for: [areas, customers, &primary [{meter: primary}]]
    charges:
      block_1: {kind: block, label: Energy block 1, block: "0..{first_block_kwh}", daily_decimals: 2}
      block_2: {kind: block, label: Energy block 2, block: "{first_block_kwh}..{block_2_ends}", daily_decimals: 2}
      block_3: {kind: block, label: Energy block 3, block: "{block_2_ends}..", daily_decimals: 2}
    include: [ergon_fixed, ergon_last_metering]

  - code: "{zone}{type}IB{region}"
    name: "{customer} Flat {area}"
    class: SAC Small
    customer_class: small
    from: 2025-07-01
    for: [ergon_zones, customers]
    include: ["{metering_in_fixed_charge}", ergon_flat]

  - code: "{zone}{type}{region}"
    name: "{name} {area}"
    class: SAC Small
    customer_class: small
    from: 2024-07-01
    to: 2025-06-30
    for:
      - areas
      - *primary
      - - {type: RTDEM, name: Residential Transitional Demand, peak: ergon_evening}
        - {type: RDEM, name: Residential Demand, peak: ergon_evening}
        - {type: BTDEM, name: Small Business Transitional Demand, peak: ergon_weekday_evening}
        - {type: BDEM, name: Small Business Demand, peak: ergon_weekday_evening}
    include: [ergon_fixed, ergon_flat, ergon_kw_demand, ergon_last_metering]

  - code: "{zone}{type}TOUE{region}"
    name: "{customer} Time of Use Energy {area}"
    class: SAC Small
    customer_class: small
    from: 2024-07-01
    to: 2025-06-30
    for:
      - areas
      - *primary
      - - {type: R, customer: Residential, fixed: ergon_fixed, evening: ergon_evening, night: ergon_night}
        - {type: B, customer: Small Business, fixed: ergon_fixed_bands, evening: ergon_weekday_evening, night: ergon_business_night}
    include: ["{fixed}", ergon_three_rates, ergon_last_metering]

  - code: "{zone}{type}{plan}{region}"
    name: "{customer} Time of Use {name} {area}"
    class: SAC Small
    customer_class: small
    from: 2025-07-01
    for:
      - ergon_zones
      - ergon_times_from_2025
      - [{plan: TOUE, name: Energy, demand: ""}, {plan: TDEM, name: Demand and Energy, demand: ergon_kw_demand}]
    include: ["{metering_in_fixed_charge}", ergon_time_of_use, "{demand}"]

  - code: "{zone}{type}PLC{region}"
    name: "{size} Business Primary Load Control {area}"
    class: SAC {size}
    customer_class: "{customer}"
    from: 2024-07-01
    to: "{ends}"
    for: [ergon_dated_areas, *primary, [{type: B, size: Small, customer: small}, {type: L, size: Large, customer: large}]]
    include: ["{metering_in_fixed_charge}", ergon_flat, ergon_last_metering]

  - code: "{zone}{type}{region}"
    name: "{name} {area}"
    class: SAC {size}
    customer_class: "{customer}"
    secondary: true
    from: 2024-07-01
    to: "{ends}"
    for:
      - ergon_dated_areas
      - [{meter: load_control}]
      - - {type: VN, name: Volume Night Controlled, size: Small, customer: small}
        - {type: VC, name: Volume Controlled, size: Small, customer: small}
        - {type: LSLC, name: Large Business Secondary Load Control, size: Large, customer: large}
    include: [ergon_flat, ergon_last_metering]

  - code: "{zone}VU{region}"
    name: Unmetered Supply {area}
    class: SAC Unmetered
    customer_class: small
    from: 2024-07-01
    to: "{ends}"
    for: [ergon_dated_areas]
    include: [ergon_flat]

  - code: EBPMP{region}
    name: Transitional Pump Size East, TUOS region {number}
    class: SAC Small
    customer_class: small
    from: 2024-07-01
    to: "{ends}"
    for:
      - [{zone: E, meter: primary}]
      - - {region: T1, number: 1, ends: 2026-06-30}
        - {region: T2, number: 2, ends: 2025-06-30}
        - {region: T3, number: 3, ends: 2025-06-30}
    charges:
      minimum_capacity: {kind: demand, measure: kW, agreed: pump_kw, floor: 7.5, up_to: 7.5}
      remaining_capacity: {kind: demand, measure: kW, agreed: pump_kw, threshold: 7.5}
    include: ["{metering_in_fixed_charge}", ergon_flat, ergon_last_metering]

  - code: "{zone}{type}{region}"
    name: Demand {size} {area}
    class: SAC Large
    customer_class: large
    from: 2024-07-01
    to: 2025-06-30
    for:
      - areas
      - - {type: DLT, size: Large, free_kva: 450, free_kw: 400}
        - {type: DMT, size: Medium, free_kva: 135, free_kw: 120}
        - {type: DST, size: Small, free_kva: 35, free_kw: 30}
    charges:
      kva_demand: {kind: demand, label: Demand (kVA), measure: kVA, threshold: "{free_kva}", only_with: kvar}
      kw_demand: {kind: demand, label: Demand (kW), measure: kW, threshold: "{free_kw}", only_without: kvar}
    include: [ergon_fixed, ergon_flat]

  - code: "{zone}DST{region}"
    name: Demand Small {area}
    class: SAC Large
    customer_class: large
    from: 2025-07-01
    to: 2026-06-30
    for: [ergon_zones]
    charges:
      kva_demand: {kind: demand, label: Demand (kVA), measure: kVA, threshold: 35}
    include: ["{metering_in_fixed_charge}", ergon_flat]

  - code: "{zone}DST{region}"
    name: Demand Small {area}
    class: SAC Large
    customer_class: large
    from: 2026-07-01
    for: [ergon_zones]
    charges:
      kva_demand: {kind: demand, label: Demand (kVA), measure: kVA, threshold: "{demand_small_free_kva}"}
    include: ["{metering_in_fixed_charge}", ergon_flat]

  - code: "{zone}LTOUD{region}"
    name: Large Business Time of Use Demand {area}
    class: SAC Large
    customer_class: large
    from: 2024-07-01
    to: 2025-06-30
    for: [areas]
    charges:
      peak_demand: {kind: demand, measure: kVA, window: ergon_weekday_evening}
      excess_demand: {kind: demand, measure: kVA, window: ergon_outside_weekday_evening, less: peak_demand}
    include: [ergon_fixed, ergon_flat]

  - code: "{zone}LTOUD{region}"
    name: Large Business Time of Use Demand and Energy {area}
    class: SAC Large
    customer_class: large
    from: 2025-07-01
    for: [ergon_zones, ergon_large_times]
    charges:
      peak_demand: {kind: demand, measure: kVA, window: "{peak}", only_with: kvar}
      shoulder_demand: {kind: demand, measure: kVA, window: "{shoulder}", only_with: kvar}
      peak_kw_demand: {kind: demand, label: Peak demand (kW), measure: kW, window: "{peak}", only_without: kvar}
      shoulder_kw_demand:
        {kind: demand, label: Shoulder demand (kW), measure: kW, window: "{shoulder}", only_without: kvar}
    include: ["{metering_in_fixed_charge}", ergon_time_of_use]

  - code: "{zone}{type}{region}"
    name: Large {name} {area}
    class: SAC Large
    customer_class: large
    from: 2025-07-01
    for:
      - ergon_zones
      - ergon_large_times
      - - {type: LTOUE, name: Time of Use Energy, energy: ergon_time_of_use}
        - {type: LFLEX, name: Dynamic Flex Storage, energy: ergon_peak_only}
    include: ["{metering_in_fixed_charge}", "{energy}"]

  - code: "{zone}SLVDB{region}"
    name: Dynamic Business LV Trial {area}
    class: SAC Large
    customer_class: large
    from: 2026-07-01
    for: [ergon_grid_zones]
    charges:
      shoulder_kw_demand: {kind: demand, label: Shoulder demand, measure: kW, window: ergon_business_shoulder}
      critical_peak_energy:
        kind: event
        label: Critical peak import
        event: critical_peak_import
        measure: kWh
        flow: import
        replaces_energy: "{critical_peak_replaces_energy}"
      critical_peak_charge: {kind: event, label: Critical peak export charge, event: critical_peak_charge, measure: kWh}
      critical_peak_reward: {kind: event, label: Critical peak export reward, event: critical_peak_rebate, measure: kWh}
    include: [ergon_fixed, ergon_peak_only]

  - code: "{zone}STOUD{region}"
    name: Seasonal TOU Demand {area}
    class: SAC Large
    customer_class: large
    from: 2024-07-01
    to: 2025-06-30
    for: [areas]
    charges:
      summer_demand: {kind: demand, measure: kW, window: business_peak, months: &summer 12 1 2, threshold: 20}
      non_summer_demand: {kind: demand, label: Non-summer demand, measure: kW, except_months: *summer, threshold: 40}
      summer_energy: {kind: energy, months: *summer, loss_factor: true, default_loss_factor: *dlf}
      non_summer_energy:
        {kind: energy, label: Non-summer energy, except_months: *summer, loss_factor: true, default_loss_factor: *dlf}
    include: [ergon_fixed]

  - code: "{zone}{type}{region}"
    name: CAC {supply} {area}
    class: CAC
    customer_class: large
    from: 2024-07-01
    to: "{ends}"
    for:
      - ergon_dated_areas
      - - {type: C66, supply: 66 kV}
        - {type: C33, supply: 33 kV}
        - {type: C22B, supply: 22/11 kV Bus}
        - {type: C22L, supply: 22/11 kV Line}
    charges:
      demand: {kind: demand, measure: kVA, generator_flag: embedded_generator}
      energy: &cac_energy {kind: energy, loss_factor: true}
    include: [ergon_connection, ergon_authorised_capacity]

  - code: "{zone}{type}TOU{region}"
    name: Seasonal TOU Demand CAC {supply} {area}
    class: CAC
    customer_class: large
    from: 2024-07-01
    to: 2025-06-30
    for:
      - areas
      - - {type: C66, supply: 66/33 kV}
        - {type: C22B, supply: 22/11 kV Bus}
        - {type: C22L, supply: 22/11 kV Line}
    charges:
      peak_demand:
        {kind: demand, measure: kVA, window: business_peak, months: *summer, generator_flag: embedded_generator}
      off_peak_capacity:
        kind: demand
        label: Off-peak capacity
        measure: kVA
        window: business_off_peak
        floor_value: authorised_kva
        floor_unless: "{alternate_supply_capacity}"
        generator_flag: embedded_generator
      peak_energy: {kind: energy, months: *summer, loss_factor: true}
      off_peak_energy: {kind: energy, label: Off-peak energy, except_months: *summer, loss_factor: true}
    include: [ergon_connection, ergon_authorised_capacity]

  - code: "{zone}{type}TOUD{region}"
    name: CAC {supply} Time of Use Demand {area}
    class: CAC
    customer_class: large
    from: 2025-07-01
    for:
      - ergon_grid_zones
      - - {type: C66, supply: 66 kV}
        - {type: C33, supply: 33 kV}
        - {type: CHB, supply: HV Bus}
        - {type: CHL, supply: HV Line}
    charges:
      peak_demand: {kind: demand, measure: kVA, window: ergon_business_evening}
      shoulder_demand: {kind: demand, measure: kVA, window: ergon_business_shoulder}
      kw_demand: {kind: demand, label: Demand (kW), measure: kW}
      energy: *cac_energy
    include: [ergon_connection]

  - code: "{zone}CFLEX{region}"
    name: CAC Dynamic Flex Storage {area}
    class: CAC
    customer_class: large
    from: 2025-07-01
    for: [ergon_grid_zones]
    charges:
      peak_energy: {kind: energy, window: ergon_business_evening, group: peak, loss_factor: true}
    include: [ergon_fixed]
