# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ausnet.yaml. Do not edit.
kind: prices
network: ausnet
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      NASN12:
        fixed: {unit: $/year, total: 148.9379}
      NASN12S:
        fixed: {unit: $/year, total: 148.9379}
        energy: {unit: c/kWh, total: 16.7959}
        summer_demand: {unit: $/kW/month, total: 11.4725}
        non_summer_demand: {unit: $/kW/month, total: 2.8622}
      NASN19:
        fixed: {unit: $/year, total: 156.2031}
        energy: {unit: c/kWh, total: 19.4061}
        summer_demand: {unit: $/kW/month, total: 9.1933}
        non_summer_demand: {unit: $/kW/month, total: 2.2936}
      NASN21:
        fixed: {unit: $/year, total: 156.2031}
        peak_energy: {unit: c/kWh, total: 19.3804}
        off_peak_energy: {unit: c/kWh, total: 4.7241}
        summer_demand: {unit: $/kW/month, total: 9.1933}
        non_summer_demand: {unit: $/kW/month, total: 2.2936}
      NASN2S:
        fixed: {unit: $/year, total: 156.2031}
        peak_energy: {unit: c/kWh, total: 19.3804}
        off_peak_energy: {unit: c/kWh, total: 4.7241}
        summer_demand: {unit: $/kW/month, total: 9.1933}
        non_summer_demand: {unit: $/kW/month, total: 2.2936}
      NASS11:
        fixed: {unit: $/year, total: 145.30522}
        peak_energy: {unit: c/kWh, total: 26.95562}
        solar_soak_energy: {unit: c/kWh, total: 1}
        off_peak_energy: {unit: c/kWh, total: 5.32994}
      NASS11S:
        fixed: {unit: $/year, total: 145.30522}
        peak_energy: {unit: c/kWh, total: 26.95562}
        solar_soak_energy: {unit: c/kWh, total: 1}
        off_peak_energy: {unit: c/kWh, total: 5.32994}
      NAST12:
        fixed: {unit: $/year, total: 148.9379}
        peak_energy: {unit: c/kWh, total: 20.7731}
        off_peak_energy: {unit: c/kWh, total: 4.8791}
      NAST12S:
        fixed: {unit: $/year, total: 148.9379}
        peak_energy: {unit: c/kWh, total: 20.7731}
        off_peak_energy: {unit: c/kWh, total: 4.8791}
      NEE11:
        fixed: {unit: $/year, total: 145.30522}
        energy: {unit: c/kWh, total: 13.42965}
      NEE11S:
        fixed: {unit: $/year, total: 145.30522}
        energy: {unit: c/kWh, total: 13.42965}
      NEE12:
        fixed: {unit: $/year, total: 148.9379}
        energy: {unit: c/kWh, total: 17.6073}
      NSP75:
        fixed: {unit: $/year, total: 7829.4291}
        peak_energy: {unit: c/kWh, total: 7.3263}
        shoulder_energy: {unit: c/kWh, total: 6.0196}
        off_peak_energy: {unit: c/kWh, total: 2.4793}
        capacity: {unit: $/kVA/year, total: 59.5407}
        critical_peak_demand: {unit: $/kVA/year, total: 99.8579}
      NSP77:
        fixed: {unit: $/year, total: 7829.4291}
        peak_energy: {unit: c/kWh, total: 6.9864}
        shoulder_energy: {unit: c/kWh, total: 5.7226}
        off_peak_energy: {unit: c/kWh, total: 2.2390}
        capacity: {unit: $/kVA/year, total: 68.0591}
        critical_peak_demand: {unit: $/kVA/year, total: 112.9768}
      NSP78:
        fixed: {unit: $/year, total: 7829.4291}
        peak_energy: {unit: c/kWh, total: 6.6021}
        shoulder_energy: {unit: c/kWh, total: 5.4703}
        off_peak_energy: {unit: c/kWh, total: 2.0619}
        capacity: {unit: $/kVA/year, total: 74.8713}
        critical_peak_demand: {unit: $/kVA/year, total: 123.8714}
      NEE16:
        fixed: {unit: $/year, total: 148.94}
        energy: {unit: c/kWh, total: 17.6073}
        controlled_energy: {unit: c/kWh, total: 4.8892}
      NEE17:
        fixed: {unit: $/year, total: 148.94}
        energy: {unit: c/kWh, total: 17.6073}
        controlled_energy: {unit: c/kWh, total: 4.8892}
      NEE18:
        fixed: {unit: $/year, total: 148.94}
        energy: {unit: c/kWh, total: 17.6073}
        controlled_energy: {unit: c/kWh, total: 4.8892}
      NEE19:
        fixed: {unit: $/year, total: 145.31}
        energy: {unit: c/kWh, total: 13.4297}
        controlled_energy: {unit: c/kWh, total: 4.9005}
      NEE24:
        fixed: {unit: $/year, total: 145.31}
        peak_energy: {unit: c/kWh, total: 12.0534}
        off_peak_energy: {unit: c/kWh, total: 4.6813}
      NEE30:
        energy: {unit: c/kWh, total: 4.9005}
      NEE31:
        energy: {unit: c/kWh, total: 4.9005}
      NEE32:
        energy: {unit: c/kWh, total: 4.9005}
      NEE33:
        energy: {unit: c/kWh, total: 4.9005}
      NSP55:
        fixed: {unit: $/year, total: 211.53}
        summer_peak_energy: {unit: c/kWh, total: 52.4118}
        summer_shoulder_energy: {unit: c/kWh, total: 46.2712}
        winter_peak_energy: {unit: c/kWh, total: 40.9046}
        off_peak_energy: {unit: c/kWh, total: 3.9001}
      NSP27:
        fixed: {unit: $/year, total: 148.94}
        summer_peak_energy: {unit: c/kWh, total: 29.8089}
        summer_shoulder_energy: {unit: c/kWh, total: 26.5554}
        winter_peak_energy: {unit: c/kWh, total: 23.7136}
        off_peak_energy: {unit: c/kWh, total: 8.2932}
  - source: "github.com/Open-Energy-Collective/tariff-service DATA_SOURCES.md and tests/test_seed_integrity.py, November 2026 (model-transcribed)"
    official: false
    prices:
      NASN12:
        energy: {unit: c/kWh, total: 16.796}
        summer_demand: {unit: $/kW/month, total: 11.473}
        non_summer_demand: {unit: $/kW/month, total: 2.862}
      RCER11:
        fixed: {unit: $/year, total: 145.30522}
        peak_energy: {unit: c/kWh, total: 26.95562}
        solar_soak_energy: {unit: c/kWh, total: 1}
        off_peak_energy: {unit: c/kWh, total: 5.32994}
        export_charge: {unit: c/kWh, total: 1}
        export_reward: {unit: c/kWh, total: -10}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      NSP56:
        fixed: {unit: $/year, total: 3544.9344}
        peak_energy: {unit: c/kWh, total: 17.4833}
        shoulder_energy: {unit: c/kWh, total: 13.4348}
        off_peak_energy: {unit: c/kWh, total: 5.5352}
        capacity: {unit: $/kVA/year, total: 24.5215}
        critical_peak_demand: {unit: $/kVA/year, total: 40.8734}
      NSP76:
        fixed: {unit: $/year, total: 7829.4291}
        peak_energy: {unit: c/kWh, total: 7.0538}
        shoulder_energy: {unit: c/kWh, total: 5.7509}
        off_peak_energy: {unit: c/kWh, total: 2.3178}
        capacity: {unit: $/kVA/year, total: 62.081}
        critical_peak_demand: {unit: $/kVA/year, total: 104.9892}
      NSP81:
        fixed: {unit: $/year, total: 7829.4291}
        peak_energy: {unit: c/kWh, total: 3.9985}
        off_peak_energy: {unit: c/kWh, total: 1.2062}
        capacity: {unit: $/kVA/year, total: 49.2015}
        critical_peak_demand: {unit: $/kVA/year, total: 80.6361}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 39.73}
        two_element: {unit: $/year, acs: 48.04}
        three_phase: {unit: $/year, acs: 60.68}
        three_phase_contactor: {unit: $/year, acs: 60.68}
        ct: {unit: $/year, acs: 63.79}
