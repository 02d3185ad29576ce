# yaml-language-server: $schema=../schema.json
# The documents are cited through the copies that tariffs.yaml names.
kind: policy
network: endeavour
policy:
  transitional:
    kind: closed
    tariffs: [N89]
    says: N89 is for selected customers, and cannot be applied for
    source: Network Price List 2024-25, page 39
  transitional_limit:
    kind: limit
    tariffs: [N89]
    yearly_kwh: 160000..
    says: N89 is for more than 160 MWh a year
    source: Network Price List 2024-25, page 39
