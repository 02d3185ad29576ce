# yaml-language-server: $schema=../schema.json
kind: policy
network: jemena
policy:
  closed:
    kind: closed
    tariffs: [A270, F270, A34M, A37M, A40R]
    says: These tariffs are closed to new entrants
    source: Network Tariff Schedule 2024-25
  dedicated_circuit:
    kind: primary
    tariffs: [A180]
    with: [A100]
    until: 2026-06-30
    says: The off-peak heating circuit goes only with the residential single rate
    source: Network Tariff Schedule 2024-25, page 1
  small_business_limit:
    kind: limit
    tariffs: [A210, F210, A20D, F20D]
    yearly_kwh: 0..40000
    until: 2026-06-30
    says: These tariffs are for less than 40 MWh a year
    source: Network Tariff Schedule 2024-25, pages 1 and 2
  demand_limit:
    kind: limit
    tariffs: [A230, F230]
    yearly_kwh: 40000..
    until: 2026-06-30
    says: Time of use with demand is for more than 40 MWh a year
    source: Network Tariff Schedule 2024-25, page 2
  opt_out_limit:
    kind: limit
    tariffs: [A23N, F23N, A270, F270]
    yearly_kwh: 40000..160000
    until: 2026-06-30
    says: These tariffs are for 40 to 160 MWh a year
    source: Network Tariff Schedule 2024-25, page 2
  low_voltage_band_1:
    kind: limit
    tariffs: ["A30*"]
    yearly_kwh: 0..800000
    until: 2026-06-30
    says: The A30 tariffs are for up to 0.8 GWh a year
    source: Network Tariff Schedule 2024-25, page 3
  low_voltage_band_2:
    kind: limit
    tariffs: ["A32*"]
    yearly_kwh: 800000..2200000
    until: 2026-06-30
    says: The A32 tariffs are for 0.8 to 2.2 GWh a year
    source: Network Tariff Schedule 2024-25, page 4
