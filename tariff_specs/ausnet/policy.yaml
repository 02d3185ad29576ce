# yaml-language-server: $schema=../schema.json
kind: policy
network: ausnet
policy:
  closed:
    kind: closed
    tariffs: [NAST13, NEE16, NEE17, NEE18, NEE24, "NEE3*", "NEE4*", NEE51, NSP27]
    says: These tariffs are closed to new entrants
    source: Network Tariff Schedules 2025-26 and 2026-27
