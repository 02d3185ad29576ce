rules:
  # The demand tariffs list one energy rate twice.
  - {tariff: [EA111, EA116, EA251, EA256], charge: energy, name: energy}
  - {charge: demand, name: peak_demand}
  - {charge: capacity, name: capacity}
