# yaml-language-server: $schema=../schema.json
# Structures: Ergon Energy, 2017-18 Network Tariff Guide, section 2.2.5 and Appendices 1 to 6.
# A code is zone + tariff + metering series + TUOS region, as in E BIB X T1. DUOS is priced by zone and TUOS by region.
# The later versions of these codes are in later-tariffs.yaml.
# Begin a new window, table or charge set with `ergon_`, since a user's spec of the same name would replace it.
kind: tariffs
network: ergon
name: Ergon Energy
participant_id: ERGONETP
statement_layout: nsw_qld
clock: market
calendar: {state: QLD}

settings:
  default_dlf:
    choices: [lv_line, lv_bus, hv_line, hv_bus, subtransmission_line, subtransmission_bus, none]
    default: lv_line
    meaning: Which of its zone's standard loss factors a SAC site takes when it gives no dlf
  large_off_peak_window:
    choices: [anytime, business_peak]
    default: anytime
    meaning: When the SAC Large seasonal tariffs measure demand outside summer
  # The default follows the 2017-18 Pricing Proposal, section 3.2.2 and its footnote 26.
  alternate_supply_capacity:
    choices: {duos_and_tuos: alternate_supply, tuos: ""}
    default: duos_and_tuos
    meaning: Which capacity charges of the CAC tariffs ignore authorised demand on an alternate supply

windows:
  residential_peak: [{hours: 15:00-21:30}]
  business_peak: [{days: weekdays, hours: 10:00-20:00}]
  residential_summer_peak: [{hours: 15:00-21:30, months: &summer 12 1 2}]
  business_summer_peak: [{days: weekdays, hours: 10:00-20:00, months: *summer}]
  residential_off_peak: {outside: [residential_summer_peak]}
  business_off_peak: {outside: [business_summer_peak]}

tables:
  areas:
    - {zone: E, region: T1, area: "East, TUOS region 1"}
    - {zone: E, region: T2, area: "East, TUOS region 2"}
    - {zone: E, region: T3, area: "East, TUOS region 3"}
    - {zone: W, region: T1, area: "West, TUOS region 1"}
    - {zone: W, region: T2, area: "West, TUOS region 2"}
    - {zone: W, region: T3, area: "West, TUOS region 3"}
    - {zone: M, region: T4, area: Mount Isa}
  series:
    - {series: "", metering: "", capital: capital, non_capital: non_capital, ends: 2024-06-30}
    - {series: C, metering: ", no metering", capital: "", non_capital: "", ends: ""}
    - {series: X, metering: ", capital metering only", capital: capital, non_capital: "", ends: ""}
    - {series: B, metering: ", non-capital metering only", capital: "", non_capital: non_capital, ends: ""}
  primary: [{meter: PRIMARY}]
  customers:
    - {type: R, customer: Residential, times: residential, block_2_ends: 16.43}
    - {type: B, customer: Business, times: business, block_2_ends: 54.76}

charge_sets:
  capital:
    metering_capital: {kind: fixed, label: Metering capital, price: {acs: "METER-{meter}.capital"}}
  non_capital:
    metering_non_capital: {kind: fixed, label: Metering non-capital, price: {acs: "METER-{meter}.non_capital"}}
  # TUOS is one rate on all metered kWh, whatever the DUOS blocks or windows, so it is a group of its own.
  sac_tuos:
    tuos_energy:
      kind: energy
      label: TUOS energy
      group: tuos
      loss_factor: true
      default_loss_factor: "DLF-{zone}.{default_dlf}"
      price: {tuos: "SAC-{region}.tuos_energy"}
  cac:
    connection_units: {kind: fixed, count: connection_units}
    excess_kvar: {kind: excess_kvar, label: Excess reactive power, generator_flag: embedded_generator}
    tuos_fixed: {kind: fixed, label: TUOS fixed, unless: alternate_supply, price: {tuos: "CAC-{region}.tuos_fixed"}}
    tuos_capacity:
      kind: demand
      label: TUOS capacity
      measure: kVA
      floor_value: authorised_kva
      floor_unless: alternate_supply
      generator_flag: embedded_generator
      price: {tuos: "CAC-{region}.tuos_capacity"}
    tuos_energy:
      {kind: energy, label: TUOS energy, group: tuos, loss_factor: true, price: {tuos: "CAC-{region}.tuos_energy"}}
  # A site may have lights of both kinds, so it gives both counts.
  lighting:
    public_lighting: {kind: fixed, count: lights, price: {acs: "LIGHT-{size}.owned"}}
    gifted_public_lighting: {kind: fixed, count: gifted_lights, price: {acs: "LIGHT-{size}.gifted"}}

tariffs:
  - code: "{zone}{type}IB{series}{region}"
    name: IBT {customer} {area}{metering}
    class: SAC Small
    customer_class: small
    for: [areas, customers, series, primary]
    to: "{ends}"
    priced_as: "{zone}{type}IB"
    charges:
      fixed: {kind: fixed, price: {duos: "{zone}{type}IB.fixed", tuos: "SAC-{region}.fixed"}}
      block_1: {kind: block, label: Energy block 1, block: 0..2.74, daily_decimals: 2}
      block_2: {kind: block, label: Energy block 2, block: "2.74..{block_2_ends}", daily_decimals: 2}
      block_3: {kind: block, label: Energy block 3, block: "{block_2_ends}..", daily_decimals: 2}
    include: &sac [sac_tuos, "{capital}", "{non_capital}"]

  - code: "{zone}{type}TOU{series}{region}"
    name: Seasonal TOU Energy {customer} {area}{metering}
    class: SAC Small
    customer_class: small
    for: [areas, customers, series, primary]
    priced_as: "{zone}{type}TOU"
    charges:
      fixed: {kind: fixed, price: {duos: "{zone}{type}TOU.fixed", tuos: "SAC-{region}.fixed"}}
      peak_energy: {kind: energy, window: "{times}_summer_peak", months: *summer}
      off_peak_energy: {kind: energy, label: Off-peak energy, window: "{times}_off_peak"}
    include: *sac

  - code: "{zone}{type}TOUD{series}{region}"
    name: Seasonal TOU Demand {customer} {area}{metering}
    class: SAC Small
    customer_class: small
    for: [areas, customers, series, primary]
    priced_as: "{zone}{type}TOUD"
    charges:
      fixed: {kind: fixed, price: {duos: "{zone}{type}TOUD.fixed", tuos: "SAC-{region}.fixed"}}
      peak_demand: {kind: demand, measure: kW, window: "{times}_peak", months: *summer, top_days: 4}
      off_peak_demand:
        kind: demand
        label: Off-peak demand
        measure: kW
        window: "{times}_peak"
        except_months: *summer
        top_days: 4
        floor: 3
      energy: {kind: energy}
    include: *sac

  - code: "{zone}{type}{series}{region}"
    name: "{name} {area}{metering}"
    class: SAC Small
    customer_class: small
    secondary: true
    for:
      - areas
      - - {type: VN, name: Volume Night Controlled, meter: CONTROLLED}
        - {type: VC, name: Volume Controlled, meter: CONTROLLED}
      - series
    to: "{ends}"
    priced_as: "{zone}{type}"
    charges:
      fixed: {kind: fixed}
      energy: {kind: energy}
    include: *sac

  - code: "{zone}VU{type}{region}"
    name: Unmetered Supply {area}{name}
    class: SAC Unmetered
    customer_class: small
    for:
      - areas
      - - {type: "", name: "", lighting: "", ends: 2024-06-30}
        - {type: MI, name: ", minor public light", lighting: lighting, size: MINOR, ends: ""}
        - {type: MA, name: ", major public light", lighting: lighting, size: MAJOR, ends: ""}
    to: "{ends}"
    priced_as: "{zone}VU"
    charges:
      fixed: {kind: fixed, count: devices, default_count: 1}  # per device: "Fixed charge" in the guide's glossary
      energy: {kind: energy}
    include: [sac_tuos, "{lighting}"]

  - code: "{zone}{type}{series}{region}"
    name: Demand {size} {area}{metering}
    class: SAC Large
    customer_class: large
    for:
      - areas
      - - {type: DLT, size: Large, free_kw: 400}
        - {type: DMT, size: Medium, free_kw: 120}
        - {type: DST, size: Small, free_kw: 30}
      - series
      - primary
    to: "{ends}"
    priced_as: "{zone}{type}"
    charges:
      fixed: {kind: fixed, price: {duos: "{zone}{type}.fixed", tuos: "{type}-{region}.fixed"}}
      demand:
        kind: demand
        measure: kW
        threshold: "{free_kw}"
        price: {duos: "{zone}{type}.demand", tuos: "{type}-{region}.demand"}
      energy: {kind: energy}
    include: *sac

  # The price table prints ESTOUDC; its C is read as the series, as in the guide's ERTOUDCT1.
  - code: "{zone}STOUD{series}{region}"
    name: Seasonal TOU Demand {area}{metering}
    class: SAC Large
    customer_class: large
    for: [areas, series, primary]
    to: "{ends}"
    priced_as: "{zone}STOUD"
    charges:
      fixed: {kind: fixed, price: {duos: "{zone}STOUD.fixed", tuos: "STOUD-{region}.fixed"}}
      peak_demand:
        kind: demand
        measure: kW
        window: business_peak
        months: *summer
        threshold: 20
        price: {duos: "{zone}STOUD.peak_demand", tuos: "STOUD-{region}.peak_demand"}
      off_peak_demand:
        kind: demand
        label: Off-peak demand
        measure: kW
        window: "{large_off_peak_window}"
        except_months: *summer
        threshold: 40
        price: {duos: "{zone}STOUD.off_peak_demand", tuos: "STOUD-{region}.off_peak_demand"}
      peak_energy: &summer_energy {kind: energy, months: *summer}
      off_peak_energy: &other_energy {kind: energy, label: Off-peak energy, except_months: *summer}
    include: *sac

  # Mount Isa's CAC prices, and the West's for the 22/11 kV bus, are on application: give them by site.
  - code: "{zone}{type}{region}"
    name: CAC {supply} {area}
    class: CAC
    customer_class: large
    for:
      - areas
      - - {type: C66, supply: 66 kV}
        - {type: C33, supply: 33 kV}
        - {type: C22B, supply: 22/11 kV Bus}
        - {type: C22L, supply: 22/11 kV Line}
    to: 2024-06-30
    priced_as: "{zone}{type}"
    charges:
      fixed: {kind: fixed}
      capacity:
        kind: demand
        measure: kVA
        floor_value: authorised_kva
        floor_unless: "{alternate_supply_capacity}"
        generator_flag: embedded_generator
      demand: &kva_demand {kind: demand, measure: kVA, generator_flag: embedded_generator}
      energy: {kind: energy}
    include: [cac]

  - code: "{zone}{type}TOU{region}"
    name: Seasonal TOU Demand CAC {supply} {area}
    class: CAC
    customer_class: large
    for:
      - areas
      - - {type: C66, supply: 66/33 kV}
        - {type: C22B, supply: 22/11 kV Bus}
        - {type: C22L, supply: 22/11 kV Line}
    to: 2024-06-30
    priced_as: "{zone}{type}TOU"
    charges:
      fixed: {kind: fixed}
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
      peak_energy: *summer_energy
      off_peak_energy: *other_energy
    include: [cac]

  # The real codes and prices of these two are confidential to each site.
  - code: ICC
    name: Individually Calculated Customer
    class: ICC
    customer_class: large
    charges:
      fixed: {kind: fixed}
      common_service: {kind: fixed, label: TUOS common service and general, price: {tuos: ICC.common_service}}
      capacity: {kind: demand, measure: kVA, floor_value: authorised_kva, generator_flag: embedded_generator}
      demand: *kva_demand
      excess_kvar: {kind: excess_kvar, label: Excess reactive power, generator_flag: embedded_generator}
      energy: {kind: energy, loss_factor: true}

  # Table A1.8's codes carry no network price, only metering. Their C series bills nothing.
  - code: "{type}{series}{number}"
    name: "{kind} Volume Generation {number}{metering}"
    class: SAC Small
    customer_class: small
    secondary: true
    for:
      - - {type: NVG, kind: Net, number: 0, meter: EMBEDDED}
        - {type: NVG, kind: Net, number: 1, meter: EMBEDDED}
        - {type: NVG, kind: Net, number: 2, meter: EMBEDDED}
        - {type: GVG, kind: Gross, number: 0, meter: EMBEDDED}
      - series
    include: ["{capital}", "{non_capital}"]

  - code: EG
    name: Embedded Generator
    class: EG
    customer_class: large
    secondary: true
    charges:
      fixed: {kind: fixed, label: Generator connection, price: {duos: EG.fixed}}
