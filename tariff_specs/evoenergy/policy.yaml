# yaml-language-server: $schema=../schema.json
kind: policy
network: evoenergy
policy:
  tariff_class:
    kind: within
    groups: [[Residential], [LV commercial, "060"], [HV commercial]]
    says: Residential, LV commercial and HV commercial customers each choose among the tariffs of their own class
    source: Network pricing proposal 2023/24, Tables 3.4 and 3.6
  unmetered:
    kind: within
    groups: [["080", "081"], ["135"], ["04?", "09?", "10?"]]
    says: The streetlighting and unmetered tariffs are for those loads alone, which do not move to other tariffs
    source: Network pricing proposal 2023/24, Table 3.5 and section 3.3.1
  closed_basic_tariffs:
    kind: closed
    tariffs: ["010", "011", "020", "021", "030", "031", "040", "041"]
    since: 2017-12-01
    says: Residential Basic, Residential 5000, Residential with Heat Pump and General Network closed on 1 December 2017
    source: Network pricing proposal 2023/24, sections 3.2.1 and 3.3.1
  closed_hv_tariffs:
    kind: closed
    tariffs: ["111", "121"]
    since: 2019-07-01
    says: 111 and 121 closed on 1 July 2019; their customers may stay, or move to 122
    source: Network pricing proposal 2023/24, section 3.4.1
  interval_meter:
    kind: interval_meter
    tariffs: ["015", "016", "017", "018", "023", "024", "025", "026", "027", "028", "09?", "10?", HV commercial]
    says: Time-of-use and demand tariffs need an interval meter
    source: Network pricing proposal 2023/24, Tables 3.3 to 3.7
  off_peak_1:
    kind: primary
    tariffs: ["060"]
    with: ["01?", "023", "024", "025", "026", "04?", "09?", "106", "107"]
    says: 060 goes with Residential Basic, TOU or Demand, or with General, General TOU or LV Demand
    source: Network pricing proposal 2023/24, Table 3.3
  off_peak_3:
    kind: primary
    tariffs: ["070"]
    with: ["01?", "023", "024", "025", "026"]
    since: 2019-07-01
    says: 070 goes with Residential Basic, TOU or Demand, and closed to commercial customers on 1 July 2019
    source: Network pricing proposal 2023/24, Table 3.3
  one_change_in_12_months:
    kind: frequency
    months: 12
    except_from: ["108", "109", "123", "124"]
    says: A customer may change tariff once in 12 months, but may leave a large battery trial at any time
    source: Network pricing proposal 2023/24, sections 3.1.1, 3.2 and 3.3
  no_return_in_12_months:
    kind: no_return
    months: 12
    tariffs: ["015", "016", "025", "026", "09?", "101", "103", "104", "105", "106", "107", "122"]
    says: A customer may not go back to a tariff that it was on in the previous 12 months
    source: Network pricing proposal 2023/24, notes to Tables 3.4 and 3.6
  backdating:
    kind: backdating
    allow:
      - {from: ["025", "026"], tariffs: ["015", "016"], days: 120}
      - {from: ["106", "107"], tariffs: ["090", "091"], days: 40}
    says: Only a change from kW demand to time-of-use is backdated, by at most 120 days (residential) or 40 days (commercial)
    source: Network pricing proposal 2023/24, notes to Tables 3.4 and 3.6
  # The defaults of the 2019-24 period. No source that was read states later ones, so those of businesses are
  # taken to continue. Copies of the later price lists call 015 and 025 closed, but not when or to whom.
  residential_default:
    kind: default
    from: [Residential]
    meter: interval
    where: {smart_meter: true}
    tariffs: ["025", "026"]
    opt_out: ["015", "016", "027", "028"]
    months: 12
    since: 2019-07-01
    until: 2024-06-30
    says: A home with a Type 4 meter from December 2017 or later goes on kW demand, and may opt out to time-of-use
    source: Network pricing proposal 2023/24, Table 3.4
  commercial_default:
    kind: default
    from: ["04?", "09?", "10?"]
    meter: interval
    where: {smart_meter: true, ct_meter: false}
    tariffs: ["106", "107"]
    opt_out: ["09?", "101", "103", "104", "105", "108", "109"]
    months: 12
    since: 2019-07-01
    says: An LV business with a Type 4 meter and no current transformer goes on LV kW demand
    source: Network pricing proposal 2023/24, Table 3.6
  commercial_ct_default:
    kind: default
    from: ["04?", "09?", "10?"]
    meter: interval
    where: {smart_meter: true, ct_meter: true}
    tariffs: ["101", "104"]
    opt_out: ["09?", "103", "105", "108", "109"]
    months: 12
    since: 2019-07-01
    says: An LV business with a Type 4 meter and a current transformer goes on LV kVA demand
    source: Network pricing proposal 2023/24, Table 3.6
  high_voltage_default:
    kind: default
    from: [HV commercial]
    tariffs: ["122"]
    opt_out: ["111", "121", "123", "124"]
    since: 2019-07-01
    says: An HV customer goes on 122, though one on 111 or 121 may stay, and a large battery may join a trial
    source: Network pricing proposal 2023/24, Table 3.6 and section 3.4.1
