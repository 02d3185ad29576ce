# yaml-language-server: $schema=../schema.json
# Structures: Essential Energy's Price List and Explanatory Notes 2024-25 to 2026-27, as quoted in
# github.com/yehezkieled/standardise_network_tariff_tables and github.com/Open-Energy-Collective/tariff-service.
# A holiday on a weekday keeps the weekday's times, so no window uses workdays.
kind: tariffs
network: essential
name: Essential Energy
participant_id: CNRGYP
statement_layout: nsw_qld
clock: Australia/Sydney
calendar: {state: NSW}
rules: {back_billing_months: 9}

unconfirmed:
  clock: In the Far West it depends on when the meter was installed or programmed

not_shipped:
  BHNS1AO: Its prices were not read
  BLND4SB: Its prices were not read

settings:
  window_clock:
    choices: {sydney: Australia/Sydney, broken_hill: Australia/Broken_Hill}
    default: sydney
    meaning: The clock of every site's time periods. Some meters in the Far West keep another than Sydney's
  # The default is the price list's, as one copy reads it for 2025-26. An early aemo-to-tariff has 4pm.
  export_reward_starts:
    choices: {5pm: evening, 4pm: long_evening}
    default: 5pm
    meaning: When the export reward of BLNREX2 and BLNBEX1 starts. It ends at 8pm
  export_demand_days:
    choices: [highest, mean]
    default: highest
    meaning: Whether the storage tariffs bill the month's highest export kW, or the mean of each day's highest
  export_reward_gst:
    choices: ["true", "false"]
    default: "true"
    meaning: Whether GST applies to export rewards

windows:
  sun_soaker_peak: [{hours: 07:00-10:00}, {hours: 15:00-22:00}]
  sun_soaker_off_peak: {outside: [sun_soaker_peak]}
  interval_peak: [{days: weekdays, hours: 17:00-20:00}]
  interval_shoulder: [{days: weekdays, hours: 07:00-17:00}, {days: weekdays, hours: 20:00-22:00}]
  interval_off_peak: {outside: [interval_peak, interval_shoulder]}
  peak_and_shoulder: [{days: weekdays, hours: 07:00-22:00}]
  basic_peak: [{days: weekdays, hours: 07:00-09:00}, {days: weekdays, hours: 17:00-20:00}]
  basic_shoulder: [{days: weekdays, hours: 09:00-17:00}, {days: weekdays, hours: 20:00-22:00}]
  basic_off_peak: {outside: [basic_peak, basic_shoulder]}
  # Storage pays nothing for demand from 10:00 to 15:00.
  storage_peak: [{hours: 17:00-20:00}]
  storage_shoulder: [{hours: 07:00-10:00}, {hours: 15:00-17:00}, {hours: 20:00-22:00}]
  storage_off_peak: [{hours: 22:00-07:00}]
  midday: [{hours: 10:00-15:00}]
  evening: [{hours: 17:00-20:00}]
  long_evening: [{hours: 16:00-20:00}]

charge_sets:
  fixed:
    fixed: {kind: fixed, label: Network access}
  energy:
    energy: {kind: energy}
  three_rates:
    peak_energy: {kind: energy, window: "{times}_peak", clock: &clock "{window_clock}"}
    shoulder_energy: {kind: energy, window: "{times}_shoulder", clock: *clock}
    off_peak_energy: {kind: energy, label: Off-peak energy, window: "{times}_off_peak", clock: *clock}
  peak_demand:
    peak_demand: {kind: demand, measure: kVA, window: interval_peak, clock: *clock}
  three_demands:
    peak_demand: {kind: demand, measure: kVA, window: "{times}_peak", combine: "{days}", clock: *clock}
    shoulder_demand: {kind: demand, measure: kVA, window: "{times}_shoulder", combine: "{days}", clock: *clock}
    off_peak_demand:
      {kind: demand, label: Off-peak demand, measure: kVA, window: "{times}_off_peak", combine: "{days}", clock: *clock}
  storage_rebate:
    export_reward: {kind: export, label: Export rebate, window: evening, taxable: "{export_reward_gst}", clock: *clock}

tariffs:
  - code: "{code}"
    name: "{name}"
    class: Low voltage small
    customer_class: small
    for:
      - - {code: BLNN2AU, name: LV Residential Anytime}
        - {code: BLNN1AU, name: LV Small Business Anytime}
    include: [fixed, energy]

  - code: "{code}"
    name: "{name}"
    class: Low voltage small
    customer_class: small
    secondary: true
    for:
      - - {code: BLNC1AU, name: Controlled Load 1}
        - {code: BLNC2AU, name: Controlled Load 2}
    include: [fixed, energy]

  - code: "{code}"
    name: "{name}"
    class: Low voltage small
    customer_class: small
    for:
      - - {code: BLNRSS2, name: LV Residential ToU - Sun Soaker}
        - {code: BLNBSS1, name: LV Small Business ToU - Sun Soaker}
    charges:
      peak_energy: {kind: energy, window: sun_soaker_peak, clock: *clock}
      off_peak_energy: {kind: energy, label: Off-peak energy, window: sun_soaker_off_peak, clock: *clock}
    include: [fixed]

  - code: "{code}"
    name: "{name}"
    class: Low voltage small
    customer_class: small
    for:
      - - {code: BLNT3AL, name: LV Residential ToU - Interval Meter, times: interval, extra: ""}
        - {code: BLNT2AL, name: LV Small Business ToU - Interval Meter, times: interval, extra: ""}
        - {code: BLNT1AO, name: LV Small Business ToU, times: interval, extra: ""}
        - {code: BLNT3AU, name: LV Residential ToU - Basic Meter, times: basic, extra: ""}
        - {code: BLNT2AU, name: LV Small Business ToU - Basic Meter, times: basic, extra: ""}
        - {code: BLND1AR, name: LV Residential ToU Demand, times: interval, extra: peak_demand}
        - {code: BLND1AB, name: LV Small Business ToU Demand, times: interval, extra: peak_demand}
    include: [fixed, three_rates, "{extra}"]

  - code: "{code}"
    name: "{name}"
    class: Low voltage small
    customer_class: small
    export: true
    for:
      - - {code: BLNREX2, name: LV Residential Solar Export}
        - {code: BLNBEX1, name: LV Small Business Solar Export}
    charges:
      export_charge: {kind: export, window: midday, allowance: 7.5, clock: *clock}
      export_reward:
        {kind: export, label: Export rebate, window: "{export_reward_starts}", taxable: "{export_reward_gst}", clock: *clock}

  - code: "{code}"
    name: "{name}"
    class: Low voltage small
    customer_class: small
    export: true
    for:
      - - {code: BLNE24AU, name: Queensland Solar Bonus Scheme - Residential}
        - {code: BLNE25AU, name: Queensland Solar Bonus Scheme - Business}
    charges:
      export_reward: {kind: export, label: Solar bonus, taxable: "{export_reward_gst}"}

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: large
    for:
      - - {code: BLND3AO, name: LV Large Business Demand, class: Low voltage large, days: highest}
        - {code: BLNS1AO, name: LV ToU Average Daily Demand, class: Low voltage large, days: mean}
        - {code: BHND3AO, name: HV Business Demand, class: High voltage, days: highest}
        - {code: BSSD3AO, name: Subtransmission Demand, class: Sub-transmission, days: highest}
      - [{times: interval}]
    include: [fixed, three_rates, three_demands]

  - code: BLND3TO
    name: LV Demand - Alternative Tariff
    class: Low voltage large
    customer_class: large
    for: [[{times: interval}]]
    charges:
      demand: {kind: demand, label: Peak and shoulder demand, measure: kVA, window: peak_and_shoulder, clock: *clock}
    include: [fixed, three_rates]

  - code: "{code}"
    name: "{name}"
    class: "{class}"
    customer_class: large
    for:
      - - {code: BLND4LS, name: LV Large Storage/Hybrid, class: Low voltage large, extra: storage_rebate}
        - {code: BHND4LS, name: HV Storage/Hybrid, class: High voltage, extra: ""}
      - [{times: storage, days: highest}]
    charges:
      export_demand:
        kind: demand
        label: Export charge above 1.5 kW
        measure: kW
        flow: export
        window: midday
        clock: *clock
        threshold: 1.5
        combine: "{export_demand_days}"
    include: [fixed, three_demands, "{extra}"]

  - code: BLNP3AO
    name: LV Public Street Lighting ToU
    class: Unmetered
    customer_class: small
    for: [[{times: basic}]]
    include: [three_rates]
