# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/tasnetworks.yaml. Do not edit.
kind: prices
network: tasnetworks
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      TAS22:
        fixed: {unit: c/day, total: 63.694}
        energy: {unit: c/kWh, total: 10.316}
      TAS31:
        fixed: {unit: c/day, total: 64.059}
        energy: {unit: c/kWh, total: 9.016}
      TAS41:
        fixed: {unit: c/day, total: 7.915}
        energy: {unit: c/kWh, total: 7.408}
      TAS61:
        fixed: {unit: c/day, total: 15.082}
        energy: {unit: c/kWh, total: 1.773}
      TAS63:
        fixed: {unit: c/day, total: 15.082}
        energy: {unit: c/kWh, total: 1.530}
      TAS75:
        fixed: {unit: c/day, total: 306.588}
        peak_energy: {unit: c/kWh, total: 12.967}
        shoulder_energy: {unit: c/kWh, total: 7.780}
        off_peak_energy: {unit: c/kWh, total: 1.945}
      TAS82:
        fixed: {unit: c/day, total: 439.841}
        energy: {unit: c/kWh, total: 2.784}
        demand: {unit: c/kVA/day, total: 40.211}
      TAS87:
        fixed: {unit: c/day, total: 71.258}
        peak_demand: {unit: c/kW/day, total: 30.133}
        off_peak_demand: {unit: c/kW/day, total: 10.034}
      TAS88:
        fixed: {unit: c/day, total: 92.661}
        peak_demand: {unit: c/kW/day, total: 68.628}
        off_peak_demand: {unit: c/kW/day, total: 22.853}
      TAS89:
        fixed: {unit: c/day, total: 619.613}
        peak_demand: {unit: c/kVA/day, total: 52.542}
        off_peak_demand: {unit: c/kVA/day, total: 17.496}
      TAS93:
        fixed: {unit: c/day, total: 70.032}
        peak_energy: {unit: c/kWh, total: 17.229}
        off_peak_energy: {unit: c/kWh, total: 3.618}
      TAS94:
        fixed: {unit: c/day, total: 83.780}
        peak_energy: {unit: c/kWh, total: 16.784}
        shoulder_energy: {unit: c/kWh, total: 9.886}
        off_peak_energy: {unit: c/kWh, total: 2.426}
      TAS97:
        fixed: {unit: c/day, total: 70.032}
        peak_energy: {unit: c/kWh, total: 18.090}
        off_peak_energy: {unit: c/kWh, total: 2.714}
        super_off_peak_energy: {unit: c/kWh, total: 0.090}
        excess_demand: {unit: c/kW/day, total: 25.613}
      TAS98:
        fixed: {unit: c/day, total: 92.661}
        peak_demand: {unit: c/kW/day, total: 68.628}
        off_peak_demand: {unit: c/kW/day, total: 22.853}
      TAS84T1:
        fixed: {unit: c/day, total: 598.000}
        energy: {unit: c/kWh, total: 6.843}
        peak_demand: {unit: c/kVA/day, total: 33.282}
      TAS84T2:
        fixed: {unit: c/day, total: 2391.800}
        energy: {unit: c/kWh, total: 6.843}
        peak_demand: {unit: c/kVA/day, total: 33.282}
      TAS84T3:
        fixed: {unit: c/day, total: 6278.600}
        energy: {unit: c/kWh, total: 6.843}
        peak_demand: {unit: c/kVA/day, total: 33.282}
      TAS84T4:
        fixed: {unit: c/day, total: 11959.200}
        energy: {unit: c/kWh, total: 6.843}
        peak_demand: {unit: c/kVA/day, total: 33.282}
      TASSDM:
        fixed: {unit: c/day, total: 444.090}
        peak_energy: {unit: c/kWh, total: 1.343}
        shoulder_energy: {unit: c/kWh, total: 0.806}
        off_peak_energy: {unit: c/kWh, total: 0.202}
        specified_demand: {unit: c/kVA/day, total: 23.681}
        excess_demand: {unit: c/kVA/day, total: 236.810}
      TASUMS:
        fixed: {unit: c/day, total: 63.694}
        energy: {unit: c/kWh, total: 12.107}
