# yaml-language-server: $schema=../schema.json
kind: policy
network: energex
policy:
  tariff_class:
    kind: within
    groups:
      - [SAC Residential, SAC Small Business, SAC Large Business, SAC Controlled Load]
      - [SAC Unmetered]
      - [CAC]
      - [ICC]
    says: A site's tariff class follows from its voltage and installed capacity, and 9600 is for unmetered supplies
    source: Pricing Proposal 2020-21, Tables 3 and 4
  residential_or_business:
    kind: within
    groups: [[SAC Residential], [SAC Small Business]]
    says: Residential and small business customers each have their own primary tariffs
    source: Pricing Proposal 2020-21, Table 4
  closed_tariffs:
    kind: closed
    tariffs: ["8900", "7100", "8800", "4500", "3000"]
    since: 2020-07-01
    says: Residential ToU, Business Demand, Business Time-of-Use, 11kV Line and EG 11kV are closed to new customers
    source: Pricing Proposal 2020-21, Appendix A
  interval_meter:
    kind: interval_meter
    tariffs: ["3?00", "6800", "6900", "7?00", "8100", "8300", "8800", "8900", "94?00", CAC, ICC]
    says: Time-of-use and demand tariffs need an interval meter
    source: Pricing Proposal 2020-21, Appendix A
  small_controlled_load:
    kind: primary
    tariffs: ["9000", "9100"]
    with: [SAC Residential, SAC Small Business]
    says: Economy and Super Economy go with a residential or small business primary tariff
    source: Pricing Proposal 2020-21, Table 4
  large_controlled_load:
    kind: primary
    tariffs: ["5900"]
    with: [SAC Large Business]
    says: 5900 goes with a large business primary tariff
    source: Pricing Proposal 2020-21, Table 4
  small_customer_limit:
    kind: limit
    tariffs: [SAC Residential, SAC Small Business]
    yearly_kwh: 0..100000
    tolerance: 15
    says: A small customer uses less than 100 MWh a year, with a tolerance of 15%
    source: Pricing Proposal 2020-21, section 2.3 and Appendix D
  large_customer_limit:
    kind: limit
    tariffs: [SAC Large Business]
    yearly_kwh: 100000..
    tolerance: 15
    says: A large customer uses more than 100 MWh a year, with a tolerance of 15%
    source: Pricing Proposal 2020-21, section 2.3 and Appendix D
  basic_meter_flat_limit:
    kind: limit
    tariffs: ["8500"]
    meter: accumulation
    since: 2020-07-01
    until: 2025-06-30  # when 6000 ended
    yearly_kwh: 0..20000
    tolerance: 15
    says: A small business with a basic meter that uses more than 20 MWh a year belongs on 6000
    source: Pricing Proposal 2020-21, Appendix A
  one_change_in_12_months:
    kind: frequency
    months: 12
    except_from: ["5700", "5800", "5900"]
    says: A customer may change tariff once in 12 months, but may leave a business load control tariff at any time
    source: Pricing Proposal 2020-21, section 2.3
