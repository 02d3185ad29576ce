# yaml-language-server: $schema=../schema.json
kind: prices
network: energex
year: 2017-18
from: 2017-07-01
to: 2018-06-30
lists:
  - source: "Energex, web page Residential tariffs and prices, 2017-18"
    prices:
      "8400":
        fixed: {unit: $/day, total: 0.471}
        energy: {unit: c/kWh, total: 9.267}
      "8900":
        fixed: {unit: $/day, total: 0.471}
        peak_energy: {unit: c/kWh, total: 16.564}
        shoulder_energy: {unit: c/kWh, total: 8.659}
        off_peak_energy: {unit: c/kWh, total: 5.955}
      "9000":
        energy: {unit: c/kWh, total: 5.547}
      "9100":
        energy: {unit: c/kWh, total: 7.592}
