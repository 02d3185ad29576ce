# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ausnet.yaml. Do not edit.
kind: prices
network: ausnet
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      NASN12S:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 16.6267}
        summer_demand: {unit: $/kW/month, total: 11.89}
        non_summer_demand: {unit: $/kW/month, total: 2.97}
      NASN19:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 19.3033}
        summer_demand: {unit: $/kW/month, total: 9.51}
        non_summer_demand: {unit: $/kW/month, total: 2.37}
      NASN21:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 19.2767}
        off_peak_energy: {unit: c/kWh, total: 4.7457}
        summer_demand: {unit: $/kW/month, total: 9.51}
        non_summer_demand: {unit: $/kW/month, total: 2.37}
      NASN2S:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 19.2767}
        off_peak_energy: {unit: c/kWh, total: 4.7457}
        summer_demand: {unit: $/kW/month, total: 9.51}
        non_summer_demand: {unit: $/kW/month, total: 2.37}
      NAST11:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 24.6406}
        off_peak_energy: {unit: c/kWh, total: 4.9231}
      NAST11S:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 24.6406}
        off_peak_energy: {unit: c/kWh, total: 4.9231}
      NAST12:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 20.7470}
        off_peak_energy: {unit: c/kWh, total: 4.9126}
      NAST12S:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 20.7470}
        off_peak_energy: {unit: c/kWh, total: 4.9126}
      NAST13:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 24.6406}
        off_peak_energy: {unit: c/kWh, total: 4.9231}
        controlled_energy: {unit: c/kWh, total: 4.9231}
      NEE11:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 14.2329}
      NEE11S:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 14.2329}
      NEE12:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 19.4511}
      NSP75:
        fixed: {unit: $/year, total: 8147.85}
        peak_energy: {unit: c/kWh, total: 6.6729}
        shoulder_energy: {unit: c/kWh, total: 5.3232}
        off_peak_energy: {unit: c/kWh, total: 2.3114}
        capacity: {unit: $/kVA/year, total: 61.50}
        critical_peak_demand: {unit: $/kVA/year, total: 103.15}
      NSP77:
        fixed: {unit: $/year, total: 8147.85}
        peak_energy: {unit: c/kWh, total: 6.3218}
        shoulder_energy: {unit: c/kWh, total: 5.0164}
        off_peak_energy: {unit: c/kWh, total: 2.0632}
        capacity: {unit: $/kVA/year, total: 70.30}
        critical_peak_demand: {unit: $/kVA/year, total: 116.70}
      NSP78:
        fixed: {unit: $/year, total: 8147.85}
        peak_energy: {unit: c/kWh, total: 5.9248}
        shoulder_energy: {unit: c/kWh, total: 4.7558}
        off_peak_energy: {unit: c/kWh, total: 1.8803}
        capacity: {unit: $/kVA/year, total: 77.34}
        critical_peak_demand: {unit: $/kVA/year, total: 127.95}
      NEE17:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 19.4511}
        controlled_energy: {unit: c/kWh, total: 4.9231}
      NEE18:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 19.4511}
        controlled_energy: {unit: c/kWh, total: 4.9231}
      NEE41:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 32.5467}
        controlled_energy: {unit: c/kWh, total: 4.9231}
      NEE42:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 32.5467}
        controlled_energy: {unit: c/kWh, total: 4.9231}
      NEE43:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 32.5467}
        controlled_energy: {unit: c/kWh, total: 4.9231}
      NEE40:
        fixed: {unit: $/year, total: 150.09}
        energy: {unit: c/kWh, total: 32.5467}
      NEE24:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 12.6565}
        off_peak_energy: {unit: c/kWh, total: 5.1048}
      NEE51:
        fixed: {unit: $/year, total: 150.09}
        peak_energy: {unit: c/kWh, total: 28.4904}
        off_peak_energy: {unit: c/kWh, total: 6.3933}
      NEE30:
        energy: {unit: c/kWh, total: 4.9231}
      NEE31:
        energy: {unit: c/kWh, total: 4.9231}
      NEE32:
        energy: {unit: c/kWh, total: 4.9231}
      NSP55:
        fixed: {unit: $/year, total: 271.27}
        summer_peak_energy: {unit: c/kWh, total: 53.2430}
        summer_shoulder_energy: {unit: c/kWh, total: 46.9002}
        winter_peak_energy: {unit: c/kWh, total: 41.3569}
        off_peak_energy: {unit: c/kWh, total: 3.7790}
      NSP56:
        fixed: {unit: $/year, total: 3722.27}
        peak_energy: {unit: c/kWh, total: 17.1643}
        shoulder_energy: {unit: c/kWh, total: 12.9826}
        off_peak_energy: {unit: c/kWh, total: 5.4680}
        capacity: {unit: $/kVA/year, total: 25.33}
        critical_peak_demand: {unit: $/kVA/year, total: 42.22}
      NSP76:
        fixed: {unit: $/year, total: 8147.85}
        peak_energy: {unit: c/kWh, total: 6.3915}
        shoulder_energy: {unit: c/kWh, total: 5.0456}
        off_peak_energy: {unit: c/kWh, total: 2.1446}
        capacity: {unit: $/kVA/year, total: 64.13}
        critical_peak_demand: {unit: $/kVA/year, total: 108.45}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/metering_price.csv @57e8143f (model-transcribed)"
    official: false
    prices:
      METER:
        single_phase: {unit: $/year, acs: 75.19}
        two_element: {unit: $/year, acs: 88.43}
        three_phase: {unit: $/year, acs: 106.52}
        three_phase_contactor: {unit: $/year, acs: 118.14}
        ct: {unit: $/year, acs: 151.82}
