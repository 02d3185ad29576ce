# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/energex.yaml. Do not edit.
kind: prices
network: energex
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      "3800":
        fixed: {unit: $/day, total: 0.823}
        peak_energy: {unit: c/kWh, total: 2.065}
        shoulder_energy: {unit: c/kWh, total: 6.998}
        off_peak_energy: {unit: c/kWh, total: 0.476}
        peak_demand: {unit: $/kW/month, total: 7.000}
      "3900":
        fixed: {unit: $/day, total: 0.444}
        peak_energy: {unit: c/kWh, total: 2.367}
        shoulder_energy: {unit: c/kWh, total: 4.868}
        off_peak_energy: {unit: c/kWh, total: 0.476}
        peak_demand: {unit: $/kW/month, total: 7.000}
      "4000":
        fixed: {unit: $/day, total: 98.554}
        connection_units: {unit: $/day, total: 7.922}
        peak_energy: {unit: c/kWh, total: 1.002}
        off_peak_energy: {unit: c/kWh, total: 1.002}
        demand: {unit: $/kVA/month, total: 8.087}
      "5700":
        fixed: {unit: $/day, total: 0.823}
        energy: {unit: c/kWh, total: 5.088}
      "5800":
        fixed: {unit: $/day, total: 7.665}
        energy: {unit: c/kWh, total: 6.669}
      "5900":
        energy: {unit: c/kWh, total: 6.669}
      "6700":
        fixed: {unit: $/day, total: 7.724}
        energy: {unit: c/kWh, total: 9.944}
      "6800":
        fixed: {unit: $/day, total: 1.098}
        peak_energy: {unit: c/kWh, total: 25.065}
        shoulder_energy: {unit: c/kWh, total: 6.998}
        off_peak_energy: {unit: c/kWh, total: 0.476}
      "6900":
        fixed: {unit: $/day, total: 0.639}
        peak_energy: {unit: c/kWh, total: 19.367}
        shoulder_energy: {unit: c/kWh, total: 4.868}
        off_peak_energy: {unit: c/kWh, total: 0.476}
      "7200":
        fixed: {unit: $/day, total: 7.665}
        peak_energy: {unit: c/kWh, total: 1.736}
        shoulder_energy: {unit: c/kWh, total: 2.611}
        off_peak_energy: {unit: c/kWh, total: 0.476}
        peak_demand: {unit: $/kVA/month, total: 13.427}
        shoulder_demand: {unit: $/kVA/month, total: 3.000}
        peak_kw_demand: {unit: $/kW/month, total: 14.919}
        shoulder_kw_demand: {unit: $/kW/month, total: 3.333}
      "7400":
        fixed: {unit: $/day, total: 22.879}
        connection_units: {unit: $/day, total: 7.922}
        energy: {unit: c/kWh, total: 1.974}
        peak_demand: {unit: $/kVA/month, total: 11.011}
      "8300":
        fixed: {unit: $/day, total: 7.724}
        energy: {unit: c/kWh, total: 2.814}
        demand: {unit: $/kVA/month, total: 13.427}
      "8400":
        fixed: {unit: $/day, total: 0.815}
        energy: {unit: c/kWh, total: 8.918}
      "8500":
        fixed: {unit: $/day, total: 1.050}
        energy: {unit: c/kWh, total: 9.862}
      "9000":
        energy: {unit: c/kWh, total: 2.500}
      "9100":
        energy: {unit: c/kWh, total: 2.500}
      "92000":
        fixed: {unit: $/day, total: 67.824}
        peak_energy: {unit: c/kWh, total: 0.640}
      "92300":
        fixed: {unit: $/day, total: 35.325}
        connection_units: {unit: $/day, total: 7.922}
        energy: {unit: c/kWh, total: 1.236}
        peak_demand: {unit: $/kVA/month, total: 9.021}
        shoulder_demand: {unit: $/kVA/month, total: 4.511}
        kw_demand: {unit: $/kW/month, total: 1.279}
      "92400":
        fixed: {unit: $/day, total: 66.055}
        connection_units: {unit: $/day, total: 7.922}
        energy: {unit: c/kWh, total: 1.236}
        peak_demand: {unit: $/kVA/month, total: 6.763}
        shoulder_demand: {unit: $/kVA/month, total: 4.396}
        kw_demand: {unit: $/kW/month, total: 1.279}
      "94000":
        fixed: {unit: $/day, total: 7.665}
        peak_energy: {unit: c/kWh, total: 1.736}
      "94300":
        fixed: {unit: $/day, total: 7.665}
        peak_energy: {unit: c/kWh, total: 24.736}
        shoulder_energy: {unit: c/kWh, total: 20.136}
        off_peak_energy: {unit: c/kWh, total: 0.476}
      "9600":
        energy: {unit: c/kWh, total: 8.410}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    taken_up: metering_from
    prices:
      METER:
        daily: {unit: $/day, acs: 0.121}
