# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/tasnetworks.yaml. Do not edit.
kind: prices
network: tasnetworks
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      TAS22:
        fixed: {unit: c/day, total: 69.108}
        energy: {unit: c/kWh, total: 11.124}
      TAS31:
        fixed: {unit: c/day, total: 69.504}
        energy: {unit: c/kWh, total: 9.597}
      TAS41:
        fixed: {unit: c/day, total: 8.588}
        energy: {unit: c/kWh, total: 8.391}
      TAS61:
        fixed: {unit: c/day, total: 16.364}
        energy: {unit: c/kWh, total: 1.916}
      TAS63:
        fixed: {unit: c/day, total: 16.364}
        energy: {unit: c/kWh, total: 1.652}
      TAS75:
        fixed: {unit: c/day, total: 332.648}
        peak_energy: {unit: c/kWh, total: 14.450}
        shoulder_energy: {unit: c/kWh, total: 8.670}
        off_peak_energy: {unit: c/kWh, total: 2.167}
      TAS82:
        fixed: {unit: c/day, total: 483.825}
        energy: {unit: c/kWh, total: 3.038}
        demand: {unit: c/kVA/day, total: 43.935}
      TAS87:
        fixed: {unit: c/day, total: 77.315}
        peak_demand: {unit: c/kW/day, total: 32.975}
        off_peak_demand: {unit: c/kW/day, total: 10.981}
      TAS88:
        fixed: {unit: c/day, total: 100.537}
        peak_demand: {unit: c/kW/day, total: 75.447}
        off_peak_demand: {unit: c/kW/day, total: 25.124}
      TAS89:
        fixed: {unit: c/day, total: 681.574}
        peak_demand: {unit: c/kVA/day, total: 57.079}
        off_peak_demand: {unit: c/kVA/day, total: 19.008}
      TAS93:
        fixed: {unit: c/day, total: 75.985}
        peak_energy: {unit: c/kWh, total: 18.752}
        off_peak_energy: {unit: c/kWh, total: 4.032}
      TAS94:
        fixed: {unit: c/day, total: 90.901}
        peak_energy: {unit: c/kWh, total: 18.365}
        shoulder_energy: {unit: c/kWh, total: 10.818}
        off_peak_energy: {unit: c/kWh, total: 2.655}
      TAS97:
        fixed: {unit: c/day, total: 75.985}
        peak_energy: {unit: c/kWh, total: 19.690}
        off_peak_energy: {unit: c/kWh, total: 2.954}
        super_off_peak_energy: {unit: c/kWh, total: 0.098}
        excess_demand: {unit: c/kW/day, total: 28.029}
      TAS98:
        fixed: {unit: c/day, total: 100.537}
        peak_demand: {unit: c/kW/day, total: 75.447}
        off_peak_demand: {unit: c/kW/day, total: 25.124}
      TAS84T1:
        fixed: {unit: c/day, total: 648.600}
        energy: {unit: c/kWh, total: 7.664}
        peak_demand: {unit: c/kVA/day, total: 34.931}
      TAS84T2:
        fixed: {unit: c/day, total: 2594.300}
        energy: {unit: c/kWh, total: 7.664}
        peak_demand: {unit: c/kVA/day, total: 34.931}
      TAS84T3:
        fixed: {unit: c/day, total: 6809.900}
        energy: {unit: c/kWh, total: 7.664}
        peak_demand: {unit: c/kVA/day, total: 34.931}
      TAS84T4:
        fixed: {unit: c/day, total: 12971.300}
        energy: {unit: c/kWh, total: 7.664}
        peak_demand: {unit: c/kVA/day, total: 34.931}
      TASSDM:
        fixed: {unit: c/day, total: 488.499}
        peak_energy: {unit: c/kWh, total: 1.482}
        shoulder_energy: {unit: c/kWh, total: 0.889}
        off_peak_energy: {unit: c/kWh, total: 0.222}
        specified_demand: {unit: c/kVA/day, total: 26.261}
        excess_demand: {unit: c/kVA/day, total: 262.610}
      TASUMS:
        fixed: {unit: c/day, total: 69.108}
        energy: {unit: c/kWh, total: 13.052}
