# yaml-language-server: $schema=../schema.json
# Structures from July 2024: Evoenergy's Schedules of charges for 2024-25 to 2026-27, as copied to
# github.com/yehezkieled/standardise_network_tariff_tables, tables/rate.csv at 31c5ca74.
# There is now one metering charge, and an XMC code has none.
kind: tariffs
network: evoenergy

settings:
  spring_and_summer:
    type: months
    default: 9 10 11 12 1 2
    meaning: The high season of 108, 109, 123 and 124 from July 2024, whose months the schedule does not list
  critical_peak_free_kvah:
    type: number
    default: 2
    meaning: The export that the critical peak charge of 108 and 123 spares on each day, from July 2024

windows:
  evoenergy_new_peak: [{hours: 07:00-09:00}, {hours: 17:00-21:00}]
  evoenergy_new_off_peak: {outside: [evoenergy_new_peak, solar_sponge]}
  evoenergy_outside_solar_soak: {outside: [solar_sponge]}
  evoenergy_evening_demand: [{hours: 17:00-21:00}]
  evoenergy_overnight_demand: [{hours: 21:00-09:00}]

charge_sets:
  evoenergy_metering:
    metering: {kind: fixed, price: {acs: METER.daily}}
  evoenergy_three_times:
    fixed: &access {kind: fixed, label: Network access}
    max_energy: {kind: energy, window: max, time_of_day: PEAK, label: Energy at max times}
    mid_energy: {kind: energy, window: mid, time_of_day: SHOULDER, label: Energy at mid times}
    economy_energy: {kind: energy, window: economy, time_of_day: OFFPEAK, label: Energy at economy times}
  evoenergy_solar_soak_times:
    fixed: *access
    peak_energy: {kind: energy, window: evoenergy_new_peak}
    solar_soak_energy: &soak {kind: energy, window: solar_sponge}
    off_peak_energy: {kind: energy, window: evoenergy_new_off_peak, label: Off-peak energy}
  evoenergy_solar_soak_demand:
    fixed: *access
    solar_soak_energy: *soak
    off_peak_energy: {kind: energy, window: evoenergy_outside_solar_soak, label: Off-peak energy}
    high_season_demand: {kind: demand, measure: kW, window: evoenergy_evening_demand, months: 6 7 8}
    low_season_demand: {kind: demand, measure: kW, window: evoenergy_evening_demand, except_months: 6 7 8}
    off_peak_demand: {kind: demand, measure: kW, window: evoenergy_overnight_demand, label: Off-peak demand}
  evoenergy_energy_only:
    energy: {kind: energy}
  evoenergy_export_penalty:
    critical_peak_charge: {kind: event, event: critical_peak_charge, measure: kVAh, threshold: "{critical_peak_free_kvah}"}

tariffs:
  - code: "{code}"
    name: Residential Basic Network{xmc}
    class: Residential
    customer_class: small
    from: 2024-07-01
    for: [[{code: "010", xmc: "", meter: evoenergy_metering}, {code: "011", xmc: " XMC", meter: ""}]]
    priced_as: "010"
    include: [flat, "{meter}"]

  - code: "{code}"
    name: Residential TOU Network{xmc}
    class: Residential
    customer_class: small
    from: 2024-07-01
    for: [[{code: "015", xmc: "", meter: evoenergy_metering}, {code: "016", xmc: " XMC", meter: ""}]]
    priced_as: "015"
    include: [evoenergy_three_times, "{meter}"]

  - code: "{code}"
    name: New Residential TOU Network{xmc}
    class: Residential
    customer_class: small
    from: 2024-07-01
    for: [[{code: "017", xmc: "", meter: evoenergy_metering}, {code: "018", xmc: " XMC", meter: ""}]]
    priced_as: "017"
    include: [evoenergy_solar_soak_times, "{meter}"]

  - code: "{code}"
    name: Residential 5000 Network{xmc}
    class: Residential
    customer_class: small
    from: 2024-07-01
    for: [[{code: "020", xmc: "", meter: evoenergy_metering}, {code: "021", xmc: " XMC", meter: ""}], [{allowance: 60}]]
    priced_as: "020"
    include: [blocks, "{meter}"]

  - code: "{code}"
    name: New Residential Demand Network{xmc}
    class: Residential
    customer_class: small
    from: 2024-07-01
    for: [[{code: "023", xmc: "", meter: evoenergy_metering}, {code: "024", xmc: " XMC", meter: ""}]]
    priced_as: "023"
    include: [evoenergy_solar_soak_demand, "{meter}"]

  - code: "{code}"
    name: Residential Demand Network{xmc}
    class: Residential
    customer_class: small
    from: 2024-07-01
    for: [[{code: "025", xmc: "", meter: evoenergy_metering}, {code: "026", xmc: " XMC", meter: ""}], [{peak: residential_peak}]]
    priced_as: "025"
    include: [flat, kw_demand, "{meter}"]

  - code: "{code}"
    name: Residential with Heat Pump Network{xmc}
    class: Residential
    customer_class: small
    from: 2024-07-01
    for: [[{code: "030", xmc: "", meter: evoenergy_metering}, {code: "031", xmc: " XMC", meter: ""}], [{allowance: 165}]]
    priced_as: "030"
    include: [blocks, "{meter}"]

  - code: "{code}"
    name: General Network{xmc}
    class: LV commercial
    customer_class: small
    from: 2024-07-01
    for: [[{code: "040", xmc: "", meter: evoenergy_metering}, {code: "041", xmc: " XMC", meter: ""}], [{allowance: 330}]]
    priced_as: "040"
    include: [blocks, "{meter}"]

  - code: "{code}"
    name: Streetlighting Network{xmc}
    class: LV commercial
    customer_class: large
    from: 2024-07-01
    for: [[{code: "080", xmc: "", meter: evoenergy_metering}, {code: "081", xmc: " XMC", meter: ""}]]
    priced_as: "080"
    include: [evoenergy_energy_only, "{meter}"]

  - code: "{code}"
    name: General TOU Network{xmc}
    class: LV commercial
    customer_class: small
    from: 2024-07-01
    for: [[{code: "090", xmc: "", meter: evoenergy_metering}, {code: "091", xmc: " XMC", meter: ""}]]
    priced_as: "090"
    include: [business_times, "{meter}"]

  - code: "{code}"
    name: LV TOU kVA Demand Network{xmc}
    class: LV commercial
    customer_class: large
    from: 2024-07-01
    for: [[{code: "101", xmc: "", meter: evoenergy_metering}, {code: "104", xmc: " XMC", meter: ""}]]
    priced_as: "101"
    include: [business_times, kva_demand, "{meter}"]

  - code: "{code}"
    name: LV TOU Capacity Network{xmc}
    class: LV commercial
    customer_class: large
    from: 2024-07-01
    for: [[{code: "103", xmc: "", meter: evoenergy_metering}, {code: "105", xmc: " XMC", meter: ""}]]
    priced_as: "103"
    include: [business_times, kva_demand, kva_capacity, "{meter}"]

  - code: "{code}"
    name: LV Demand Network{xmc}
    class: LV commercial
    customer_class: small
    from: 2024-07-01
    for: [[{code: "106", xmc: "", meter: evoenergy_metering}, {code: "107", xmc: " XMC", meter: ""}], [{peak: business}]]
    priced_as: "106"
    include: [flat, kw_demand, "{meter}"]

  - code: "065"
    name: Controlled Load, any duration
    class: Residential
    customer_class: small
    secondary: true
    from: 2026-07-01
    charges:
      energy: {kind: energy, label: Energy at controlled times}

  - code: "135"
    name: Small Unmetered Loads Network
    class: LV commercial
    customer_class: small
    from: 2024-07-01
    include: [evoenergy_energy_only]

  - code: "{code}"
    name: "{voltage} Stand-Alone Battery Network ({area})"
    class: "{voltage} commercial"
    customer_class: large
    from: 2024-07-01
    for:
      - - {code: "108", voltage: LV, area: residential, peak: residential_peak, penalty: evoenergy_export_penalty}
        - {code: "123", voltage: HV, area: residential, peak: residential_peak, penalty: evoenergy_export_penalty}
        - {code: "109", voltage: LV, area: commercial, peak: business, penalty: ""}
        - {code: "124", voltage: HV, area: commercial, peak: business, penalty: ""}
    charges:
      net_energy: {kind: net_energy}
      capacity: {kind: capacity, measure: kVA, look_back: 13}
      spring_summer_demand:
        {kind: demand, label: High season demand, measure: kVA, window: "{peak}", months: "{spring_and_summer}"}
      autumn_winter_demand:
        {kind: demand, label: Low season demand, measure: kVA, window: "{peak}", except_months: "{spring_and_summer}"}
      critical_peak_rebate: {kind: event, event: critical_peak_rebate, measure: kVAh}
    include: ["{penalty}"]
