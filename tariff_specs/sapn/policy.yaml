# yaml-language-server: $schema=../schema.json
# The documents are cited through the copies that tariffs.yaml names.
kind: policy
network: sapn
policy:
  interval_meter:
    kind: interval_meter
    tariffs: [RTOU, RPRO, "RESELE*", RTOUNE, "SBTOU*", "SBELE*", "MBTOUD*", SBD, Large low voltage, High voltage]
    says: Time-of-use and demand tariffs need an interval meter
    source: Annual Pricing Proposal 2024-25, Tables 3 to 6, and Pricing Proposal Overview 2025-26, Tables 2 and 4
  medium_business_limit:
    kind: limit
    tariffs: ["MBTOUD*"]
    yearly_kwh: 0..160000
    says: The medium business tariff is for up to 160 MWh a year
    source: Pricing Proposal Overview 2025-26, Table 4
  large_low_voltage_limit:
    kind: limit
    tariffs: [Large low voltage]
    yearly_kwh: 160000..
    says: A large low voltage business uses more than 160 MWh a year
    source: Annual Pricing Proposal 2024-25, Table 31
