# yaml-language-server: $schema=../schema.json
# NDM, LLV, HV and ST had other structures in 2019, so that year's prices for them are left out.
kind: prices
network: powercor
year: "2019"
from: 2019-01-01
to: 2019-12-31
lists:
  - source: "Powercor, 2019 Pricing Proposal, Tables A.1 to A.4"
    prices:
      D1:
        fixed: {unit: $/year, duos: 130, total: 130}
        energy: {unit: c/kWh, duos: 5.28, tuos: 1.59, js: 0.35, total: 7.22}
      DD:
        fixed: {unit: $/year, duos: 130, total: 130}
        energy: {unit: c/kWh, duos: 2.33, tuos: 0.70, js: 0.35, total: 3.38}
        summer_demand: {unit: $/kW/month, duos: 7.71, tuos: 2.32, total: 10.03}
        non_summer_demand: {unit: $/kW/month, duos: 2.57, tuos: 0.78, total: 3.35}
      DD1:
        energy: {unit: c/kWh, duos: 1.51, tuos: 0.46, js: 0.35, total: 2.32}
      ND1:
        fixed: {unit: $/year, duos: 170, total: 170}
        energy: {unit: c/kWh, duos: 6.69, tuos: 0.86, js: 0.35, total: 7.90}
      NDD:
        fixed: {unit: $/year, duos: 170, total: 170}
        energy: {unit: c/kWh, duos: 3.17, tuos: 0.41, js: 0.35, total: 3.93}
        summer_demand: {unit: $/kW/month, duos: 11.85, tuos: 1.51, total: 13.36}
        non_summer_demand: {unit: $/kW/month, duos: 3.95, tuos: 0.50, total: 4.45}
      NDMO:
        fixed: {unit: $/year, duos: 1100, total: 1100}
        peak_energy: {unit: c/kWh, duos: 11.73, tuos: 1.50, js: 0.34, total: 13.57}
        off_peak_energy: {unit: c/kWh, duos: 3.79, tuos: 0.48, js: 0.34, total: 4.61}
