# yaml-language-server: $schema=../schema.json
kind: prices
network: powercor
year: 2022-23
from: 2022-07-01
to: 2023-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      LLV:
        peak_energy: {unit: c/kWh, total: 3.92}
        off_peak_energy: {unit: c/kWh, total: 2.73}
        rolling_demand: {unit: $/kVA/month, total: 9.74}
        incentive_demand: {unit: $/kVA/month, total: 13.54}
  - source: "github.com/UNSW-CEEM/CEEM-API, AllTariffs_LargeCommercial.json at f5b200f0, daily rates x 365/12"
    official: false
    prices:
      LLVT:
        peak_energy: {unit: c/kWh, total: 3.92}
        off_peak_energy: {unit: c/kWh, total: 2.73}
        rolling_demand: {unit: $/kVA/month, total: 11.79}
        incentive_demand: {unit: $/kVA/month, total: 4.47}
      HV:
        peak_energy: {unit: c/kWh, total: 2.29}
        off_peak_energy: {unit: c/kWh, total: 1.49}
        rolling_demand: {unit: $/kVA/month, total: 5.81}
        incentive_demand: {unit: $/kVA/month, total: 9.73}
      HVT:
        peak_energy: {unit: c/kWh, total: 2.29}
        off_peak_energy: {unit: c/kWh, total: 1.49}
        rolling_demand: {unit: $/kVA/month, total: 7.74}
        incentive_demand: {unit: $/kVA/month, total: 3.21}
