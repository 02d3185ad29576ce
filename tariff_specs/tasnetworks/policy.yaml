# yaml-language-server: $schema=../schema.json
# The documents are cited through the copies that tariffs.yaml names.
kind: policy
network: tasnetworks
policy:
  closed:
    kind: closed
    tariffs: [TAS22, TAS31, TAS41, TAS61]
    says: The flat tariffs, and controlled load with an afternoon boost, are closed
    source: Network Tariff Application Guide 2024-29
