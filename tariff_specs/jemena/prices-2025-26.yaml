# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/jemena.yaml. Do not edit.
kind: prices
network: jemena
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      A100:
        fixed: {unit: $/year, total: 111.145}
        energy: {unit: c/kWh, total: 9.892}
      A10D:
        fixed: {unit: $/year, total: 111.145}
        energy: {unit: c/kWh, total: 4.618}
        peak_demand: {unit: $/kW/year, total: 68.987}
      A120:
        fixed: {unit: $/year, total: 111.145}
        peak_energy: {unit: c/kWh, total: 16.706}
        off_peak_energy: {unit: c/kWh, total: 4.675}
      A180:
        off_peak_energy: {unit: c/kWh, total: 4.213}
      A200:
        fixed: {unit: $/year, total: 222.519}
        energy: {unit: c/kWh, total: 13.296}
      A20D:
        fixed: {unit: $/year, total: 222.519}
        energy: {unit: c/kWh, total: 11.119}
        rolling_demand: {unit: $/kW/year, total: 77.318}
      A210:
        fixed: {unit: $/year, total: 250.519}
        peak_energy: {unit: c/kWh, total: 17.078}
        off_peak_energy: {unit: c/kWh, total: 3.683}
      A230:
        fixed: {unit: $/year, total: 366.854}
        peak_energy: {unit: c/kWh, total: 9.976}
        off_peak_energy: {unit: c/kWh, total: 3.488}
        rolling_demand: {unit: $/kW/year, total: 78.736}
      A23N:
        fixed: {unit: $/year, total: 366.854}
        peak_energy: {unit: c/kWh, total: 19.046}
        off_peak_energy: {unit: c/kWh, total: 3.957}
      A300:
        fixed: {unit: $/year, total: 3650.610}
        peak_energy: {unit: c/kWh, total: 5.257}
        off_peak_energy: {unit: c/kWh, total: 1.430}
        rolling_demand: {unit: $/kVA/year, total: 98.370}
        incentive_demand: {unit: c/kVA/day, total: 57.279}
      A30C:
        fixed: {unit: $/year, total: 3650.610}
        peak_energy: {unit: c/kWh, total: 5.257}
        off_peak_energy: {unit: c/kWh, total: 1.430}
        rolling_demand: {unit: $/kVA/year, total: 98.370}
        incentive_demand: {unit: c/kVA/day, total: 57.279}
      A30E:
        fixed: {unit: $/year, total: 3650.610}
        peak_energy: {unit: c/kWh, total: 5.257}
        off_peak_energy: {unit: c/kWh, total: 1.430}
        rolling_demand: {unit: $/kVA/year, total: 98.370}
        incentive_demand: {unit: c/kVA/day, total: 57.279}
      A40T:
        fixed: {unit: $/year, total: 26156.019}
        peak_energy: {unit: c/kWh, total: 4.057}
        off_peak_energy: {unit: c/kWh, total: 0.880}
        rolling_demand: {unit: $/kVA/year, total: 66.762}
        incentive_demand: {unit: c/kVA/day, total: 36.616}
      A480:
        fixed: {unit: $/year, total: 27298.888}
        peak_energy: {unit: c/kWh, total: 3.784}
        off_peak_energy: {unit: c/kWh, total: 0.817}
        rolling_demand: {unit: $/kVA/year, total: 60.989}
        incentive_demand: {unit: c/kVA/day, total: 33.057}
      A48C:
        fixed: {unit: $/year, total: 27298.888}
        peak_energy: {unit: c/kWh, total: 3.784}
        off_peak_energy: {unit: c/kWh, total: 0.817}
        rolling_demand: {unit: $/kVA/year, total: 60.989}
        incentive_demand: {unit: c/kVA/day, total: 33.057}
      A270:
        fixed: {unit: $/year, total: 366.854}
        peak_energy: {unit: c/kWh, total: 10.946}
        off_peak_energy: {unit: c/kWh, total: 3.815}
        rolling_demand: {unit: $/kW/year, total: 78.736}
      A290:
        peak_energy: {unit: c/kWh, total: 15.463}
        off_peak_energy: {unit: c/kWh, total: 4.282}
      A320:
        fixed: {unit: $/year, total: 6452.968}
        peak_energy: {unit: c/kWh, total: 4.762}
        off_peak_energy: {unit: c/kWh, total: 1.418}
        rolling_demand: {unit: $/kVA/year, total: 86.160}
        incentive_demand: {unit: c/kVA/day, total: 50.909}
      A32C:
        fixed: {unit: $/year, total: 6452.968}
        peak_energy: {unit: c/kWh, total: 4.762}
        off_peak_energy: {unit: c/kWh, total: 1.418}
        rolling_demand: {unit: $/kVA/year, total: 86.160}
        incentive_demand: {unit: c/kVA/day, total: 50.909}
      A32E:
        fixed: {unit: $/year, total: 6452.968}
        peak_energy: {unit: c/kWh, total: 4.762}
        off_peak_energy: {unit: c/kWh, total: 1.418}
        rolling_demand: {unit: $/kVA/year, total: 86.160}
        incentive_demand: {unit: c/kVA/day, total: 50.909}
      A340:
        fixed: {unit: $/year, total: 11754.252}
        peak_energy: {unit: c/kWh, total: 4.742}
        off_peak_energy: {unit: c/kWh, total: 1.337}
        rolling_demand: {unit: $/kVA/year, total: 82.896}
        incentive_demand: {unit: c/kVA/day, total: 49.856}
      A34C:
        fixed: {unit: $/year, total: 11754.252}
        peak_energy: {unit: c/kWh, total: 4.742}
        off_peak_energy: {unit: c/kWh, total: 1.337}
        rolling_demand: {unit: $/kVA/year, total: 82.896}
        incentive_demand: {unit: c/kVA/day, total: 49.856}
      A34E:
        fixed: {unit: $/year, total: 11754.252}
        peak_energy: {unit: c/kWh, total: 4.742}
        off_peak_energy: {unit: c/kWh, total: 1.337}
        rolling_demand: {unit: $/kVA/year, total: 82.896}
        incentive_demand: {unit: c/kVA/day, total: 49.856}
      A34M:
        fixed: {unit: $/year, total: 8729.834}
        peak_energy: {unit: c/kWh, total: 4.993}
        off_peak_energy: {unit: c/kWh, total: 1.329}
        rolling_demand: {unit: $/kVA/year, total: 61.097}
        incentive_demand: {unit: c/kVA/day, total: 34.187}
      A34T:
        fixed: {unit: $/year, total: 8729.834}
        peak_energy: {unit: c/kWh, total: 4.993}
        off_peak_energy: {unit: c/kWh, total: 1.329}
        rolling_demand: {unit: $/kVA/year, total: 61.097}
        incentive_demand: {unit: c/kVA/day, total: 34.187}
      A37C:
        fixed: {unit: $/year, total: 19021.983}
        peak_energy: {unit: c/kWh, total: 4.259}
        off_peak_energy: {unit: c/kWh, total: 1.291}
        rolling_demand: {unit: $/kVA/year, total: 82.419}
        incentive_demand: {unit: c/kVA/day, total: 46.913}
      A37M:
        fixed: {unit: $/year, total: 15164.616}
        peak_energy: {unit: c/kWh, total: 4.415}
        off_peak_energy: {unit: c/kWh, total: 1.291}
        rolling_demand: {unit: $/kVA/year, total: 61.285}
        incentive_demand: {unit: c/kVA/day, total: 34.247}
      A37T:
        fixed: {unit: $/year, total: 15164.616}
        peak_energy: {unit: c/kWh, total: 4.415}
        off_peak_energy: {unit: c/kWh, total: 1.291}
        rolling_demand: {unit: $/kVA/year, total: 61.285}
        incentive_demand: {unit: c/kVA/day, total: 34.247}
      A400:
        fixed: {unit: $/year, total: 26156.019}
        peak_energy: {unit: c/kWh, total: 4.050}
        off_peak_energy: {unit: c/kWh, total: 0.880}
        rolling_demand: {unit: $/kVA/year, total: 71.637}
        incentive_demand: {unit: c/kVA/day, total: 39.849}
      A40C:
        fixed: {unit: $/year, total: 26156.019}
        peak_energy: {unit: c/kWh, total: 4.050}
        off_peak_energy: {unit: c/kWh, total: 0.880}
        rolling_demand: {unit: $/kVA/year, total: 71.637}
        incentive_demand: {unit: c/kVA/day, total: 39.849}
      A40E:
        fixed: {unit: $/year, total: 26156.019}
        peak_energy: {unit: c/kWh, total: 4.050}
        off_peak_energy: {unit: c/kWh, total: 0.880}
        rolling_demand: {unit: $/kVA/year, total: 71.637}
        incentive_demand: {unit: c/kVA/day, total: 39.849}
      A40R:
        fixed: {unit: $/year, total: 26156.019}
        peak_energy: {unit: c/kWh, total: 4.057}
        off_peak_energy: {unit: c/kWh, total: 0.880}
        rolling_demand: {unit: $/kVA/year, total: 66.762}
        incentive_demand: {unit: c/kVA/day, total: 36.616}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 64.50}
        three_phase: {unit: $/year, acs: 78.75}
        ct: {unit: $/year, acs: 87.71}
