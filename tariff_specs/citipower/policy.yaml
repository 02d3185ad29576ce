# yaml-language-server: $schema=../schema.json
kind: policy
network: citipower
policy:
  closed_transition:
    kind: closed
    tariffs: ["CLLVT*", "CHVT*"]
    since: 2025-07-01
    says: The transition tariffs are closed
    source: Pricing Proposal 2025-26, Table 6
  large_low_voltage_limit:
    kind: limit
    tariffs: ["CLLV*"]
    max_kva: 120..
    minutes: 15
    until: 2026-06-30
    says: Large low voltage is for a maximum demand of 120 kVA or more
    source: Pricing Proposal 2025-26, Table 6
