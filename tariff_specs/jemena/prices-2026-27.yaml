# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/jemena.yaml. Do not edit.
kind: prices
network: jemena
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      A100:
        fixed: {unit: $/year, total: 120.774}
        energy: {unit: c/kWh, total: 9.486}
      A10E:
        fixed: {unit: $/year, total: 121.014}
        peak_energy: {unit: c/kWh, total: 18.208}
        solar_soak_energy: {unit: c/kWh, total: 1.000}
        off_peak_energy: {unit: c/kWh, total: 4.551}
        export_charge: {unit: c/kWh, total: 3.000}
        export_reward: {unit: c/kWh, total: -15.000}
      A130:
        fixed: {unit: $/year, total: 120.754}
        peak_energy: {unit: c/kWh, total: 18.208}
        solar_soak_energy: {unit: c/kWh, total: 1.000}
        off_peak_energy: {unit: c/kWh, total: 4.551}
      A180:
        off_peak_energy: {unit: c/kWh, total: 4.252}
      A200:
        fixed: {unit: $/year, total: 246.750}
        energy: {unit: c/kWh, total: 13.107}
      A210:
        fixed: {unit: $/year, total: 250.196}
        peak_energy: {unit: c/kWh, total: 17.020}
        off_peak_energy: {unit: c/kWh, total: 3.713}
      A230:
        fixed: {unit: $/year, total: 494.463}
        peak_energy: {unit: c/kWh, total: 9.809}
        off_peak_energy: {unit: c/kWh, total: 3.442}
        rolling_demand: {unit: $/kW/year, total: 77.889}
      A23N:
        fixed: {unit: $/year, total: 495.479}
        peak_energy: {unit: c/kWh, total: 18.889}
        off_peak_energy: {unit: c/kWh, total: 3.973}
      A30C:
        fixed: {unit: $/year, total: 4145.116}
        peak_energy: {unit: c/kWh, total: 5.455}
        off_peak_energy: {unit: c/kWh, total: 1.452}
        rolling_demand: {unit: $/kVA/year, total: 97.107}
        incentive_demand: {unit: c/kVA/day, total: 56.133}
      A40T:
        fixed: {unit: $/year, total: 37320.379}
        peak_energy: {unit: c/kWh, total: 4.339}
        off_peak_energy: {unit: c/kWh, total: 0.890}
        rolling_demand: {unit: $/kVA/year, total: 67.655}
        incentive_demand: {unit: c/kVA/day, total: 36.543}
      A48C:
        fixed: {unit: $/year, total: 39918.396}
        peak_energy: {unit: c/kWh, total: 4.035}
        off_peak_energy: {unit: c/kWh, total: 0.824}
        rolling_demand: {unit: $/kVA/year, total: 61.882}
        incentive_demand: {unit: c/kVA/day, total: 32.991}
      A270:
        fixed: {unit: $/year, total: 532.556}
        peak_energy: {unit: c/kWh, total: 11.015}
        off_peak_energy: {unit: c/kWh, total: 3.748}
        rolling_demand: {unit: $/kW/year, total: 77.889}
      A290:
        peak_energy: {unit: c/kWh, total: 15.160}
        off_peak_energy: {unit: c/kWh, total: 4.354}
      A34T:
        fixed: {unit: $/year, total: 10083.323}
        peak_energy: {unit: c/kWh, total: 5.286}
        off_peak_energy: {unit: c/kWh, total: 1.357}
        rolling_demand: {unit: $/kVA/year, total: 60.797}
        incentive_demand: {unit: c/kVA/day, total: 33.503}
      A37T:
        fixed: {unit: $/year, total: 17401.314}
        peak_energy: {unit: c/kWh, total: 4.641}
        off_peak_energy: {unit: c/kWh, total: 1.321}
        rolling_demand: {unit: $/kVA/year, total: 60.995}
        incentive_demand: {unit: c/kVA/day, total: 33.562}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      A32C:
        fixed: {unit: $/year, total: 7397.195}
        peak_energy: {unit: c/kWh, total: 5.006}
        off_peak_energy: {unit: c/kWh, total: 1.442}
        rolling_demand: {unit: $/kVA/year, total: 85.127}
        incentive_demand: {unit: c/kVA/day, total: 49.891}
      A34C:
        fixed: {unit: $/year, total: 13709.068}
        peak_energy: {unit: c/kWh, total: 5.002}
        off_peak_energy: {unit: c/kWh, total: 1.366}
        rolling_demand: {unit: $/kVA/year, total: 81.705}
        incentive_demand: {unit: c/kVA/day, total: 48.859}
      A37C:
        fixed: {unit: $/year, total: 21984.091}
        peak_energy: {unit: c/kWh, total: 4.466}
        off_peak_energy: {unit: c/kWh, total: 1.321}
        rolling_demand: {unit: $/kVA/year, total: 81.835}
        incentive_demand: {unit: c/kVA/day, total: 45.975}
      A40C:
        fixed: {unit: $/year, total: 32255.677}
        peak_energy: {unit: c/kWh, total: 4.311}
        off_peak_energy: {unit: c/kWh, total: 0.890}
        rolling_demand: {unit: $/kVA/year, total: 72.564}
        incentive_demand: {unit: c/kVA/day, total: 39.769}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 64.07}
        three_phase: {unit: $/year, acs: 78.22}
        ct: {unit: $/year, acs: 87.12}
