# yaml-language-server: $schema=../schema.json
# Structures: Evoenergy, Network pricing proposal 2023/24, Tables 3.3, 3.5, 3.7 and 4.2; metering by code, Table A.1.
# The windows of 015: ActewAGL Distribution, Schedule of Electricity Network Charges 2017-18.
# The later versions of these codes are in later-tariffs.yaml.
# Begin a new window, table or charge set with `evoenergy_`, since a user's spec of the same name would replace it.
kind: tariffs
network: evoenergy
name: Evoenergy
participant_id: ACTEWP
statement_layout: nsw_qld
clock: market
calendar: {state: ACT}

settings:
  high_season_months:
    type: months
    meaning: The high season of the battery tariffs 027 and 028, and to June 2024 of 108, 109, 123 and 124, as month numbers
  capacity_window:
    choices: [anytime, business]
    default: anytime
    meaning: When demand counts towards the 13-month capacity charge of 103, 105, 111, 121 and 122
  battery_commercial_days:
    choices: {weekdays: business, all: daytime}
    default: weekdays
    meaning: The days on which 109 and 124 measure demand from 07:00 to 17:00, to June 2024

windows:
  max: [{hours: 07:00-09:00}, {hours: 17:00-20:00}]
  mid: [{hours: 09:00-17:00}, {hours: 20:00-22:00}]
  economy: [{hours: 22:00-07:00}]
  solar_sponge: [{hours: 11:00-15:00}]
  battery_mid: [{hours: 09:00-11:00}, {hours: 15:00-17:00}, {hours: 20:00-22:00}]
  residential_peak: [{hours: 17:00-20:00}]
  business: [{days: weekdays, hours: 07:00-17:00}]
  evening: [{days: weekdays, hours: 17:00-22:00}]
  off_peak: {outside: [business, evening]}
  daytime: [{hours: 07:00-17:00}]

charge_sets:
  # An XMC code leaves out the capital charge alone. MP1 to MP10 are the rates of Tables 5.1 and 5.2.
  capital:
    metering_capital: {kind: fixed, label: Metering capital, price: {acs: "{capital_rate}.daily"}}
  non_capital:
    metering_non_capital: {kind: fixed, label: Metering non-capital, price: {acs: "{non_capital_rate}.daily"}}
  flat:
    fixed: &access {kind: fixed, label: Network access}
    energy: {kind: energy}
  blocks:
    fixed: *access
    block_1: {kind: block, block: "0..{allowance}", label: "Energy, first {allowance} kWh a day"}
    block_2: {kind: block, block: "{allowance}..", label: "Energy above {allowance} kWh a day"}
  business_times:
    fixed: *access
    business_energy: {kind: energy, window: business, label: Energy at business times}
    evening_energy: {kind: energy, window: evening, label: Energy at evening times}
    off_peak_energy: {kind: energy, window: off_peak, label: Energy at off-peak times}
  kva_demand:
    demand: {kind: demand, measure: kVA, window: business, label: Maximum demand}
  kva_capacity:
    capacity: {kind: capacity, measure: kVA, window: "{capacity_window}", look_back: 13}
  kw_demand:
    demand: {kind: demand, measure: kW, window: "{peak}", label: Peak period maximum demand}

tables:
  quarterly: [{capital_rate: MP7, non_capital_rate: MP1}]
  monthly: [{capital_rate: MP8, non_capital_rate: MP2}]
  manual_interval: [{capital_rate: MP10, non_capital_rate: MP4}]

tariffs:
  - code: "{code}"
    name: Residential Basic Network{xmc}
    class: Residential
    customer_class: small
    to: 2024-06-30
    for: [quarterly, [{code: "010", xmc: "", capital: capital}, {code: "011", xmc: " XMC", capital: ""}]]
    priced_as: "010"
    include: [flat, "{capital}", non_capital]

  - code: "{code}"
    name: Residential TOU Network{xmc}
    class: Residential
    customer_class: small
    to: 2024-06-30
    for: [quarterly, [{code: "015", xmc: "", capital: capital}, {code: "016", xmc: " XMC", capital: ""}]]
    priced_as: "015"
    charges:
      fixed: *access
      max_energy: {kind: energy, window: max, time_of_day: PEAK, label: Energy at max times}
      mid_energy: {kind: energy, window: mid, time_of_day: SHOULDER, label: Energy at mid times}
      economy_energy: {kind: energy, window: economy, time_of_day: OFFPEAK, label: Energy at economy times}
    include: ["{capital}", non_capital]

  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    to: 2024-06-30
    for:
      - quarterly
      - - {code: "020", base: "020", allowance: 60, capital: capital, name: Residential 5000 Network}
        - {code: "021", base: "020", allowance: 60, capital: "", name: Residential 5000 Network XMC}
        - {code: "030", base: "030", allowance: 165, capital: capital, name: Residential with Heat Pump Network}
        - {code: "031", base: "030", allowance: 165, capital: "", name: Residential with Heat Pump Network XMC}
    priced_as: "{base}"
    include: [blocks, "{capital}", non_capital]

  - code: "{code}"
    name: Residential Demand Network{xmc}
    class: Residential
    customer_class: small
    to: 2024-06-30
    for:
      - quarterly
      - - {code: "025", xmc: "", capital: capital, peak: residential_peak}
        - {code: "026", xmc: " XMC", capital: "", peak: residential_peak}
    priced_as: "025"
    include: [flat, kw_demand, "{capital}"]

  - code: "{code}"
    name: Residential Battery Network{xmc}
    class: Residential
    customer_class: small
    for: [quarterly, [{code: "027", xmc: "", capital: capital}, {code: "028", xmc: " XMC", capital: ""}]]
    priced_as: "027"
    charges:
      fixed: *access
      max_energy: {kind: energy, window: max, label: Energy at max times}
      mid_energy: {kind: energy, window: battery_mid, label: Energy at mid times}
      economy_energy: {kind: energy, window: economy, label: Energy at economy times}
      solar_sponge_energy: {kind: energy, window: solar_sponge, label: Energy at solar sponge times}
      high_season_demand: {kind: demand, measure: kW, window: residential_peak, months: "{high_season_months}"}
      low_season_demand: {kind: demand, measure: kW, window: residential_peak, except_months: "{high_season_months}"}
      critical_peak_rebate: {kind: event, event: critical_peak_rebate, measure: kWh}
      high_season_export:
        {kind: export, window: solar_sponge, minutes: 60, threshold: 3.75, months: "{high_season_months}"}
      low_season_export:
        {kind: export, window: solar_sponge, minutes: 60, threshold: 3.75, except_months: "{high_season_months}"}
    include: ["{capital}"]

  # The distributor switches these circuits, so the whole channel is billed at one rate.
  - code: "{code}"
    name: "{name}"
    class: Residential
    customer_class: small
    secondary: true
    for: [[{code: "060", name: Off-Peak (1) Night Network}, {code: "070", name: Off-Peak (3) Day & Night Network}]]
    charges:
      energy: {kind: energy, label: Energy at controlled times}

  - code: "{code}"
    name: General Network{xmc}
    class: LV commercial
    customer_class: small
    to: 2024-06-30
    for:
      - monthly
      - - {code: "040", xmc: "", capital: capital, allowance: 330}
        - {code: "041", xmc: " XMC", capital: "", allowance: 330}
    priced_as: "040"
    include: [blocks, "{capital}", non_capital]

  - code: "135"
    name: Small Unmetered Loads Network
    class: LV commercial
    customer_class: small
    to: 2024-06-30
    include: [flat]

  - code: "{code}"
    name: Streetlighting Network{xmc}
    class: LV commercial
    customer_class: large
    to: 2024-06-30
    for: [monthly, [{code: "080", xmc: "", capital: capital}, {code: "081", xmc: " XMC", capital: ""}]]
    priced_as: "080"
    include: [flat, "{capital}", non_capital]

  - code: "{code}"
    name: General TOU Network{xmc}
    class: LV commercial
    customer_class: small
    to: 2024-06-30
    for: [monthly, [{code: "090", xmc: "", capital: capital}, {code: "091", xmc: " XMC", capital: ""}]]
    priced_as: "090"
    include: [business_times, "{capital}", non_capital]

  - code: "{code}"
    name: LV TOU kVA Demand Network{xmc}
    class: LV commercial
    customer_class: large
    to: 2024-06-30
    for: [manual_interval, [{code: "101", xmc: "", capital: capital}, {code: "104", xmc: " XMC", capital: ""}]]
    priced_as: "101"
    include: [business_times, kva_demand, "{capital}", non_capital]

  - code: "{code}"
    name: LV TOU Capacity Network{xmc}
    class: LV commercial
    customer_class: large
    to: 2024-06-30
    for: [manual_interval, [{code: "103", xmc: "", capital: capital}, {code: "105", xmc: " XMC", capital: ""}]]
    priced_as: "103"
    include: [business_times, kva_demand, kva_capacity, "{capital}", non_capital]

  - code: "{code}"
    name: LV Demand Network{xmc}
    class: LV commercial
    customer_class: small
    to: 2024-06-30
    for:
      - monthly
      - - {code: "106", xmc: "", capital: capital, peak: business}
        - {code: "107", xmc: " XMC", capital: "", peak: business}
    priced_as: "106"
    include: [flat, kw_demand, "{capital}"]

  - code: "{code}"
    name: HV TOU Demand Network{owns}
    class: HV commercial
    customer_class: large
    for:
      - - {code: "111", owns: ""}
        - {code: "121", owns: " - Customer LV"}
        - {code: "122", owns: " - Customer HV and LV"}
    include: [business_times, kva_demand, kva_capacity]

  - code: "{code}"
    name: "{voltage} Stand-Alone Battery Network (residential)"
    class: "{voltage} commercial"
    customer_class: large
    to: 2024-06-30
    for: [[{code: "108", voltage: LV}, {code: "123", voltage: HV}]]
    charges:
      net_energy: &net {kind: net_energy}
      capacity: &battery_capacity {kind: capacity, measure: kVA, look_back: 13}
      high_season_demand: {kind: demand, measure: kVA, window: residential_peak, months: "{high_season_months}"}
      low_season_demand: {kind: demand, measure: kVA, window: residential_peak, except_months: "{high_season_months}"}
      critical_peak_rebate: &rebate {kind: event, event: critical_peak_rebate, measure: kVAh}
      critical_peak_charge: &penalty {kind: event, event: critical_peak_charge, measure: kVAh}

  - code: "{code}"
    name: "{voltage} Stand-Alone Battery Network (commercial)"
    class: "{voltage} commercial"
    customer_class: large
    to: 2024-06-30
    for: [[{code: "109", voltage: LV}, {code: "124", voltage: HV}]]
    charges:
      net_energy: *net
      capacity: *battery_capacity
      high_season_demand:
        {kind: demand, measure: kVA, window: "{battery_commercial_days}", months: "{high_season_months}"}
      low_season_demand:
        {kind: demand, measure: kVA, window: "{battery_commercial_days}", except_months: "{high_season_months}"}
      critical_peak_rebate: *rebate
      critical_peak_charge: *penalty
