# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/powercor.yaml. Do not edit.
kind: prices
network: powercor
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
    official: false
    prices:
      LLV:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 3.24}
        rolling_demand: {unit: $/kVA/month, total: 11.94}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
  - source: "aemo-to-tariff 0.7.28, which calls this figure a placeholder"
    official: false
    prices:
      PRTOU:
        fixed: {unit: c/day, total: 41.10}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      D1:
        fixed: {unit: c/day, total: 41.10}
        energy: {unit: c/kWh, total: 10.39}
      DD:
        fixed: {unit: c/day, total: 41.10}
        energy: {unit: c/kWh, total: 5.14}
        summer_demand: {unit: $/kW/month, total: 13.15}
        non_summer_demand: {unit: $/kW/month, total: 3.95}
      DD1:
        energy: {unit: c/kWh, total: 2.73}
      HV1:
        peak_energy: {unit: c/kWh, total: 2.52}
        off_peak_energy: {unit: c/kWh, total: 2.01}
        rolling_demand: {unit: $/kVA/month, total: 7.37}
        incentive_demand: {unit: $/kVA/month, total: 7.69}
      HV:
        peak_energy: {unit: c/kWh, total: 2.52}
        off_peak_energy: {unit: c/kWh, total: 2.01}
        rolling_demand: {unit: $/kVA/month, total: 7.37}
        incentive_demand: {unit: $/kVA/month, total: 7.69}
      HV2:
        peak_energy: {unit: c/kWh, total: 2.52}
        off_peak_energy: {unit: c/kWh, total: 2.01}
        rolling_demand: {unit: $/kVA/month, total: 7.37}
        incentive_demand: {unit: $/kVA/month, total: 7.69}
      HVT1:
        peak_energy: {unit: c/kWh, total: 2.52}
        off_peak_energy: {unit: c/kWh, total: 2.01}
        rolling_demand: {unit: $/kVA/month, total: 7.37}
        incentive_demand: {unit: $/kVA/month, total: 7.69}
      HVT:
        peak_energy: {unit: c/kWh, total: 2.52}
        off_peak_energy: {unit: c/kWh, total: 2.01}
        rolling_demand: {unit: $/kVA/month, total: 7.37}
        incentive_demand: {unit: $/kVA/month, total: 7.69}
      HVT2:
        peak_energy: {unit: c/kWh, total: 2.52}
        off_peak_energy: {unit: c/kWh, total: 2.01}
        rolling_demand: {unit: $/kVA/month, total: 7.37}
        incentive_demand: {unit: $/kVA/month, total: 7.69}
      LLV1:
        rolling_demand: {unit: $/kVA/month, total: 11.94}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      LLV2:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 3.24}
        rolling_demand: {unit: $/kVA/month, total: 11.94}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      LLVT1:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 3.24}
        rolling_demand: {unit: $/kVA/month, total: 11.94}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      LLVT:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 3.24}
        rolling_demand: {unit: $/kVA/month, total: 11.94}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      LLVT2:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 3.24}
        rolling_demand: {unit: $/kVA/month, total: 11.94}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      ND1:
        fixed: {unit: c/day, total: 60.28}
        energy: {unit: c/kWh, total: 11.45}
      NDD:
        fixed: {unit: c/day, total: 60.28}
        energy: {unit: c/kWh, total: 6.63}
        summer_demand: {unit: $/kW/month, total: 21.11}
        non_summer_demand: {unit: $/kW/month, total: 9.36}
      NDM:
        fixed: {unit: c/day, total: 397.27}
        energy: {unit: c/kWh, total: 6.71}
        summer_demand: {unit: $/kW/month, total: 21.11}
        non_summer_demand: {unit: $/kW/month, total: 9.46}
      NDMO:
        fixed: {unit: c/day, total: 397.27}
        peak_energy: {unit: c/kWh, total: 18.43}
        off_peak_energy: {unit: c/kWh, total: 5.35}
      NDMO21:
        fixed: {unit: c/day, total: 397.27}
        peak_energy: {unit: c/kWh, total: 18.43}
        off_peak_energy: {unit: c/kWh, total: 5.35}
      NDTOU:
        fixed: {unit: c/day, total: 60.28}
        peak_energy: {unit: c/kWh, total: 19.81}
        off_peak_energy: {unit: c/kWh, total: 4.40}
      PL2:
        peak_energy: {unit: c/kWh, total: 20.06}
        non_peak_energy: {unit: c/kWh, total: 6.42}
      PRTOU:
        peak_energy: {unit: c/kWh, total: 19.30}
        off_peak_energy: {unit: c/kWh, total: 4.83}
      ST2:
        peak_energy: {unit: c/kWh, total: 1.94}
        off_peak_energy: {unit: c/kWh, total: 1.20}
        rolling_demand: {unit: $/kVA/month, total: 3.14}
      STT:
        peak_energy: {unit: c/kWh, total: 1.94}
        off_peak_energy: {unit: c/kWh, total: 1.20}
        rolling_demand: {unit: $/kVA/month, total: 3.14}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    taken_up: official_prices_from
    prices:
      LLV:
        rolling_demand: {unit: $/kVA/month, total: 11.94}
        incentive_demand: {unit: $/kVA/month, total: 10.20}
      PRTOU:
        fixed: {unit: c/day, total: 41.10}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      LLV1:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 3.24}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    taken_up: official_prices_from
    prices:
      LLV:
        peak_energy: {unit: c/kWh, total: 4.14}
        off_peak_energy: {unit: c/kWh, total: 3.24}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 70.00}
        three_phase: {unit: $/year, acs: 75.20}
        ct: {unit: $/year, acs: 130.00}
