# yaml-language-server: $schema=../schema.json
kind: prices
network: energex
year: 2016-17
from: 2016-07-01
to: 2017-06-30
lists:
  - source: "Energex, web page Small business tariffs and prices, 2016-17"
    prices:
      "8500":
        fixed: {unit: $/day, total: 0.719}
        energy: {unit: c/kWh, total: 12.485}
      "8800":
        fixed: {unit: $/day, total: 0.719}
        peak_energy: {unit: c/kWh, total: 14.395}
        off_peak_energy: {unit: c/kWh, total: 9.682}
      "8100":
        fixed: {unit: $/day, total: 37.273}
        energy: {unit: c/kWh, total: 1.774}
        demand: {unit: $/kVA/month, total: 18.403}
      "8300":
        fixed: {unit: $/day, total: 5.321}
        energy: {unit: c/kWh, total: 2.057}
        demand: {unit: $/kVA/month, total: 21.859}
