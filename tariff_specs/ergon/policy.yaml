# yaml-language-server: $schema=../schema.json
kind: policy
network: ergon
policy:
  zone_and_region:
    kind: within
    groups: [["E*T1"], ["E*T2"], ["E*T3"], ["W*T1"], ["W*T2"], ["W*T3"], ["M*T4"]]
    says: A site's pricing zone and TUOS region follow from where it is connected
    source: Network Tariff Guide 2017-18, section 2.2.5 and Appendices 7 and 8
  residential_or_business:
    kind: within
    groups: [["?RIB*", "?RTOU*", "?R*DEMT?"], ["?BIB*", "?BTOU*", "?B*DEMT?", "?BPLC*", "?BPMP*"]]
    says: A SAC Small customer takes the residential or the business tariffs, as it is classified
    source: Network Tariff Guide 2017-18, Table A1.1
  mandatory_tariffs:
    kind: within
    groups: [[SAC Small, SAC Large, CAC], [SAC Unmetered], [ICC], [EG]]
    says: Unmetered supplies, ICCs and embedded generators have no other tariff, and theirs are for no one else
    source: Network Tariff Guide 2017-18, Tables A1.1, A1.4 and A1.5
  connection_voltage:
    kind: within
    groups: [["?C66T?", "?C66TOU*"], ["?C33T?", "?C66TOUT?", "?C33TOUD*"], ["?C22B*", "?CHB*"], ["?C22L*", "?CHL*"]]
    says: A CAC's tariff is that of the voltage at which it is connected
    source: Network Tariff Guide 2017-18, Table A1.3
  closed_tariffs:
    kind: closed
    tariffs: ["?RIB*", "?BIB*", "?BPMP*", "?STOUD*"]
    since: 2023-07-01  # or earlier: that list is the first that was read
    says: The block and flat tariffs, the pump size tariff and SAC Large's seasonal demand tariff are closed to new customers
    source: Network Price Lists 2023-24 to 2026-27
  interval_meter:
    kind: interval_meter
    tariffs: ["*TOU*", "*DEMT?", "?D?T*", "?LFLEX*", "?SLVDB*", CAC, ICC]
    says: Time-of-use and demand tariffs need an interval meter
    source: Network Tariff Guide 2017-18, Tables A1.1 to A1.3
  night_controlled:
    kind: primary
    tariffs: ["?VN*"]
    with: ["?RIB*", "?RTOU*", "?BIB*", "?BTOUT?", "?BTOUC*", "?BTOUX*", "?BTOUB*", "?BTOUE*", "*DEMT?"]
    says: Volume Night Controlled goes with any SAC Small primary tariff but the business seasonal demand one
    source: Network Tariff Guide 2017-18, Table A1.1
  controlled:
    kind: primary
    tariffs: ["?VC*"]
    with: &small ["?RIB*", "?RTOU*", "?BIB*", "?BTOU*", "*DEMT?", "?BPLC*", "?BPMP*"]
    says: Volume Controlled goes with a SAC Small primary tariff
    source: Network Tariff Guide 2017-18, Table A1.1
  sac_small_limit:
    kind: limit
    tariffs: *small
    yearly_kwh: 0..100000
    says: SAC Small is for less than 100 MWh a year
    source: Network Tariff Guide 2017-18, section 6.1
  sac_large_limit:
    kind: limit
    tariffs: ["?D?T*", "?STOUD*", "?LTOU*", "?LPLC*"]
    yearly_kwh: 100000..4000000
    says: SAC Large is typically for 100 MWh to 4 GWh a year
    source: Network Tariff Guide 2017-18, section 6.2
  cac_limit:
    kind: limit
    tariffs: [CAC]
    yearly_kwh: 4000000..40000000
    says: CAC is typically for 4 GWh to 40 GWh a year
    source: Network Tariff Guide 2017-18, section 6.3
  icc_limit:
    kind: limit
    tariffs: [ICC]
    yearly_kwh: 40000000..
    says: ICC is generally for more than 40 GWh a year
    source: Network Tariff Guide 2017-18, section 6.4
  one_change_in_12_months:
    kind: frequency
    months: 12
    says: A customer may change tariff once in 12 months
    source: Network Tariff Guide 2017-18, section 4
  backdating:
    kind: backdating
    says: Ergon does not backdate a change of tariff
    source: Network Tariff Guide 2017-18, section 4
