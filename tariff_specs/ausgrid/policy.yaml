# yaml-language-server: $schema=../schema.json
# The documents are cited through the copies that tariffs.yaml names.
kind: policy
network: ausgrid
policy:
  closed:
    kind: closed
    tariffs: [EA010, EA050]
    says: The flat tariffs are closed
    source: Network Price List 2026-27
  medium_business_limit:
    kind: limit
    since: 2026-07-01
    tariffs: [EA302]
    yearly_kwh: 100000..160000
    says: EA302 is for 100 to 160 MWh a year
    source: Network Price List 2026-27
  large_business_limit:
    kind: limit
    tariffs: [EA305]
    yearly_kwh: 160000..750000
    says: EA305 is for 160 to 750 MWh a year
    source: Network Price List 2026-27
  largest_business_limit:
    kind: limit
    tariffs: [EA310]
    yearly_kwh: 750000..
    says: EA310 is for more than 750 MWh a year
    source: Network Price List 2026-27
