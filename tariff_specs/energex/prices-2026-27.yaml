# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/energex.yaml. Do not edit.
kind: prices
network: energex
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d, without site-specific connection charges"
    official: false
    prices:
      "4000":
        fixed: {unit: $/day, total: 110.270}
        peak_energy: {unit: c/kWh, total: 1.379}
        off_peak_energy: {unit: c/kWh, total: 1.379}
        demand: {unit: $/kVA/month, total: 8.495}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      "3800":
        fixed: {unit: $/day, total: 0.986}
        peak_energy: {unit: c/kWh, total: 2.318}
        shoulder_energy: {unit: c/kWh, total: 8.220}
        off_peak_energy: {unit: c/kWh, total: 1.627}
        peak_demand: {unit: $/kW/month, total: 7.000}
      "3900":
        fixed: {unit: $/day, total: 0.574}
        peak_energy: {unit: c/kWh, total: 2.533}
        shoulder_energy: {unit: c/kWh, total: 6.069}
        off_peak_energy: {unit: c/kWh, total: 0.434}
        peak_demand: {unit: $/kW/month, total: 7.000}
      "4000":
        connection_units: {unit: $/day, total: 7.525}
      "5700":
        fixed: {unit: $/day, total: 0.986}
        energy: {unit: c/kWh, total: 5.586}
      "5800":
        fixed: {unit: $/day, total: 9.257}
        energy: {unit: c/kWh, total: 6.987}
      "5900":
        energy: {unit: c/kWh, total: 6.987}
      "6700":
        fixed: {unit: $/day, total: 8.882}
        energy: {unit: c/kWh, total: 11.191}
      "6800":
        fixed: {unit: $/day, total: 1.344}
        peak_energy: {unit: c/kWh, total: 26.318}
        shoulder_energy: {unit: c/kWh, total: 7.695}
        off_peak_energy: {unit: c/kWh, total: 1.627}
      "6900":
        fixed: {unit: $/day, total: 0.774}
        peak_energy: {unit: c/kWh, total: 19.533}
        shoulder_energy: {unit: c/kWh, total: 6.069}
        off_peak_energy: {unit: c/kWh, total: 0.434}
      "7200":
        fixed: {unit: $/day, total: 9.257}
        peak_energy: {unit: c/kWh, total: 1.876}
        shoulder_energy: {unit: c/kWh, total: 2.947}
        off_peak_energy: {unit: c/kWh, total: 1.627}
        peak_demand: {unit: $/kVA/month, total: 13.913}
        shoulder_demand: {unit: $/kVA/month, total: 3.672}
        peak_kw_demand: {unit: $/kW/month, total: 15.459}
        shoulder_kw_demand: {unit: $/kW/month, total: 4.080}
      "7400":
        fixed: {unit: $/day, total: 25.986}
        connection_units: {unit: $/day, total: 7.525}
        energy: {unit: c/kWh, total: 2.230}
        peak_demand: {unit: $/kVA/month, total: 12.018}
      "8300":
        fixed: {unit: $/day, total: 10.440}
        energy: {unit: c/kWh, total: 3.365}
        demand: {unit: $/kVA/month, total: 13.913}
      "8400":
        fixed: {unit: $/day, total: 0.994}
        energy: {unit: c/kWh, total: 9.391}
      "8500":
        fixed: {unit: $/day, total: 1.347}
        energy: {unit: c/kWh, total: 10.760}
      "9000":
        energy: {unit: c/kWh, total: 2.675}
      "9100":
        energy: {unit: c/kWh, total: 2.675}
      "92000":
        fixed: {unit: $/day, total: 74.237}
        peak_energy: {unit: c/kWh, total: 0.639}
      "92300":
        fixed: {unit: $/day, total: 39.676}
        connection_units: {unit: $/day, total: 7.525}
        energy: {unit: c/kWh, total: 1.349}
        peak_demand: {unit: $/kVA/month, total: 9.815}
        shoulder_demand: {unit: $/kVA/month, total: 5.264}
        kw_demand: {unit: $/kW/month, total: 1.406}
      "92400":
        fixed: {unit: $/day, total: 73.479}
        connection_units: {unit: $/day, total: 7.525}
        energy: {unit: c/kWh, total: 1.349}
        peak_demand: {unit: $/kVA/month, total: 7.008}
        shoulder_demand: {unit: $/kVA/month, total: 5.077}
        kw_demand: {unit: $/kW/month, total: 1.406}
      "92500":
        fixed: {unit: $/day, total: 25.986}
        connection_units: {unit: $/day, total: 7.525}
        peak_energy: {unit: c/kWh, total: 0.705}
        shoulder_kw_demand: {unit: $/kW/month, total: 5.264}
        critical_peak_energy: {unit: c/kWh, total: 129.238}
        critical_peak_charge: {unit: c/kWh, total: 2.188}
        critical_peak_reward: {unit: c/kWh, total: -129.238}
      "94000":
        fixed: {unit: $/day, total: 8.505}
        peak_energy: {unit: c/kWh, total: 1.876}
      "94500":
        fixed: {unit: $/day, total: 9.134}
        shoulder_kw_demand: {unit: $/kW/month, total: 4.080}
        critical_peak_charge: {unit: c/kWh, total: 17.738}
        critical_peak_reward: {unit: c/kWh, total: -215.788}
        critical_peak_energy: {unit: c/kWh, total: 215.788}
        peak_energy: {unit: c/kWh, total: 2.947}
      "9600":
        energy: {unit: c/kWh, total: 8.922}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    taken_up: official_prices_from
    prices:
      "4000":
        fixed: {unit: $/day, total: 110.270}
        peak_energy: {unit: c/kWh, total: 1.379}
        off_peak_energy: {unit: c/kWh, total: 1.379}
        demand: {unit: $/kVA/month, total: 8.495}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      "94300":
        fixed: {unit: $/day, total: 7.9}
        peak_energy: {unit: c/kWh, total: 25.876}
        shoulder_energy: {unit: c/kWh, total: 19.54}
        off_peak_energy: {unit: c/kWh, total: 1.627}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    taken_up: metering_from
    prices:
      METER:
        daily: {unit: $/day, acs: 0.123}
