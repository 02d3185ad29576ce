# yaml-language-server: $schema=../schema.json
kind: policy
network: united
policy:
  medium_business_limit:
    kind: limit
    tariffs: [UMBD, UMBO]
    yearly_kwh: 40000..160000
    since: 2026-07-01
    says: A medium business uses from 40 to 160 MWh a year
    source: Pricing Proposal 2026-27, Table 5
