# yaml-language-server: $schema=../schema.json
# Structures: Energex, Final Initial Pricing Proposal 2020-21, Table 5 and Appendix A. The appendix prints 4500 for
# three tariffs; 3000 and 7400, and the 30-minute demand, are from Energex's Network Tariff Guide 2017-18.
# Metering is from Table 20 of the proposal. The later versions of these codes are in later-tariffs.yaml.
# Begin a new window, table or charge set with `energex_`, since a user's spec of the same name would replace it.
kind: tariffs
network: energex
name: Energex
participant_id: ENERGEXP
statement_layout: nsw_qld
clock: market
calendar: {state: QLD}

settings:
  high_voltage_demand_window:
    choices: [high_voltage_peak, anytime]
    default: high_voltage_peak
    meaning: When 1000, 3000, 4000 and 4500 measure demand; the peak is 07:00 to 23:00 on weekdays
  metering_from:
    type: date
    default: 2025-07-01
    existing_stores: never
    meaning: The first day on which metering is billed as ACS. For days before July 2025 you must give its prices

windows:
  evening: [{hours: 16:00-21:00}]
  night: [{hours: 21:00-09:00}]
  day: [{hours: 09:00-16:00}]
  weekday_evening: [{days: weekdays, hours: 16:00-21:00}]
  outside_weekday_evening: {outside: [weekday_evening]}
  business_night: {outside: [weekday_evening, day]}
  residential_peak: [{days: weekdays, hours: 16:00-20:00}]
  residential_off_peak: [{hours: 22:00-07:00}]
  residential_shoulder: {outside: [residential_peak, residential_off_peak]}
  business_peak: [{days: weekdays, hours: 07:00-21:00}]
  business_off_peak: {outside: [business_peak]}
  workday_peak: [{days: workdays, hours: 09:00-21:00}]
  outside_workday_peak: {outside: [workday_peak]}
  high_voltage_peak: [{days: weekdays, hours: 07:00-23:00}]
  high_voltage_off_peak: {outside: [high_voltage_peak]}

tables:
  energex_primary: [{meter: primary}]

charge_sets:
  fixed:
    fixed: {kind: fixed}
  energy:
    energy: {kind: energy, loss_factor: true, default_loss_factor: DLF.none}
  energex_metering:
    metering_capital:
      kind: fixed
      label: Metering capital
      unless: connected_since_july_2015
      taken_up: metering_from
      to: 2025-06-30
      price: {acs: "METER.{meter}_capital"}
    metering_non_capital:
      kind: fixed
      label: Metering non-capital
      unless: contestable_meter
      taken_up: metering_from
      to: 2025-06-30
      price: {acs: "METER.{meter}_non_capital"}
  energex_solar_metering:
    metering_solar_capital:
      kind: fixed
      label: Solar PV metering capital
      count: solar_meters
      default_count: 0
      unless: connected_since_july_2015
      taken_up: metering_from
      to: 2025-06-30
      price: {acs: METER.solar_capital}
    metering_solar_non_capital:
      kind: fixed
      label: Solar PV metering non-capital
      count: solar_meters
      default_count: 0
      unless: contestable_meter
      taken_up: metering_from
      to: 2025-06-30
      price: {acs: METER.solar_non_capital}
  fixed_bands:
    fixed_band_1: {kind: fixed, band: 0..20000}
    fixed_band_2: {kind: fixed, band: 20000..40000}
    fixed_band_3: {kind: fixed, band: 40000..60000}
    fixed_band_4: {kind: fixed, band: 60000..80000}
    fixed_band_5: {kind: fixed, band: 80000..}
  three_rates:
    evening_energy: {kind: energy, window: "{evening}", loss_factor: true, default_loss_factor: DLF.none}
    night_energy: {kind: energy, window: "{night}", loss_factor: true, default_loss_factor: DLF.none}
    day_energy: {kind: energy, window: day, loss_factor: true, default_loss_factor: DLF.none}
  two_rates:
    peak_energy: {kind: energy, window: "{times}_peak", loss_factor: true, default_loss_factor: DLF.none}
    off_peak_energy:
      {kind: energy, label: Off-peak energy, window: "{times}_off_peak", loss_factor: true, default_loss_factor: DLF.none}
  shoulder:
    shoulder_energy: {kind: energy, window: residential_shoulder, loss_factor: true, default_loss_factor: DLF.none}
  kw_demand:
    peak_demand: {kind: demand, measure: kW, window: "{peak}"}
  kva_demand:
    demand: {kind: demand, measure: kVA}
  high_voltage_demand:
    demand: {kind: demand, measure: kVA, window: "{high_voltage_demand_window}"}
  peak_and_excess:
    peak_demand: {kind: demand, measure: kVA, window: "{peak}"}
    excess_demand: {kind: demand, measure: kVA, window: "outside_{peak}", less: peak_demand}
  # Each count is a value in millions of dollars.
  connection_assets:
    connection_assets: {kind: fixed, label: Connection assets (CAV), count: cav_millions}
    non_contributed_assets: {kind: fixed, label: Non-contributed connection assets (NCCAV), count: nccav_millions}
  capacity:
    capacity: {kind: demand, measure: kVA, floor_value: authorised_kva}

tariffs:
  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: "{size}"
    for:
      - energex_primary
      - - {code: "8400", name: Residential Flat, class: SAC Residential, size: small}
        - {code: "8500", name: Small Business Flat, class: SAC Small Business, size: small}
        - {code: "5700", name: Small Business Primary Load Control, class: SAC Small Business, size: small}
        - {code: "5800", name: Large Business Primary Load Control, class: SAC Large Business, size: large}
        - {code: "6700", name: Large Business Energy, class: SAC Large Business, size: large}
    include: ["{metering_in_fixed_charge}", energy, energex_metering, energex_solar_metering]

  - code: "6600"
    name: Large Residential Energy
    class: SAC Large Business
    customer_class: large
    to: 2025-06-30
    for: [energex_primary]
    include: [fixed, energy, energex_metering, energex_solar_metering]

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: small
    to: 2025-06-30
    for:
      - energex_primary
      - - {code: "3700", name: Residential Demand, class: SAC Residential, peak: evening}
        - {code: "3900", name: Residential Transitional Demand, class: SAC Residential, peak: evening}
        - {code: "3600", name: Small Business Demand, class: SAC Small Business, peak: weekday_evening}
        - {code: "3800", name: Small Business Transitional Demand, class: SAC Small Business, peak: weekday_evening}
        - {code: "7100", name: Business Demand, class: SAC Small Business, peak: workday_peak}
    include: [fixed, energy, kw_demand, energex_metering, energex_solar_metering]

  - code: "6900"
    name: Residential ToU Energy
    class: SAC Residential
    customer_class: small
    to: 2025-06-30
    for: [energex_primary, [{evening: evening, night: night}]]
    include: [fixed, three_rates, energex_metering, energex_solar_metering]

  - code: "8900"
    name: Residential ToU
    class: SAC Residential
    customer_class: small
    to: 2025-06-30
    for: [energex_primary, [{times: residential}]]
    include: [fixed, two_rates, shoulder, energex_metering, energex_solar_metering]

  - code: "6800"
    name: Small Business Time-of-Use Energy
    class: SAC Small Business
    customer_class: small
    to: 2025-06-30
    for: [energex_primary, [{evening: weekday_evening, night: business_night}]]
    include: [fixed_bands, three_rates, energex_metering, energex_solar_metering]

  - code: "8800"
    name: Business Time-of-Use
    class: SAC Small Business
    customer_class: small
    to: 2025-06-30
    for: [energex_primary, [{times: business}]]
    include: [fixed, two_rates, energex_metering, energex_solar_metering]

  - code: "6000"
    name: Small Business Wide Inclining Fixed Tariff
    class: SAC Small Business
    customer_class: small
    to: 2025-06-30
    for: [energex_primary]
    include: [fixed_bands, energy, energex_metering, energex_solar_metering]

  - code: "{code}"
    name: "{name}"
    class: SAC Controlled Load
    customer_class: "{size}"
    secondary: true
    for:
      - [{meter: load_control}]
      - - {code: "9000", name: Super Economy, size: small}
        - {code: "9100", name: Economy, size: small}
        - {code: "5900", name: Large Business Secondary Load Control, size: large}
    include: [energy, energex_metering]

  - code: "9600"
    name: Unmetered
    class: SAC Unmetered
    customer_class: small
    include: [energy]

  - code: "7200"
    name: LV Demand Time-of-Use
    class: SAC Large Business
    customer_class: large
    to: 2025-06-30
    for: [[{peak: weekday_evening}]]
    include: [fixed, energy, peak_and_excess]

  - code: "{code}"
    name: "{name}"
    class: SAC Large Business
    customer_class: large
    to: "{ends}"
    for: [[{code: "8300", name: Demand Small, ends: ""}, {code: "8100", name: Demand Large, ends: 2025-06-30}]]
    include: ["{metering_in_fixed_charge}", energy, kva_demand]

  - code: "{code}"
    name: "{name}"
    class: CAC
    customer_class: large
    to: 2025-06-30
    for:
      - [{code: "4000", name: 11kV Bus}, {code: "4500", name: 11kV Line}, {code: "3000", name: EG 11kV}]
      - [{times: high_voltage}]
    include: [fixed, two_rates, high_voltage_demand]

  - code: "7400"
    name: Demand Time-of-Use 11kV
    class: CAC
    customer_class: large
    to: 2024-06-30
    for: [[{peak: workday_peak}]]
    include: [connection_assets, energy, peak_and_excess]

  - code: "1000"
    name: Individually Calculated Customer
    class: ICC
    customer_class: large
    include: [fixed, energy, capacity, high_voltage_demand]
