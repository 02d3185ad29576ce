# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/tasnetworks.yaml. Do not edit.
kind: prices
network: tasnetworks
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      TAS22:
        fixed: {unit: c/day, total: 73.254}
        energy: {unit: c/kWh, total: 11.892}
      TAS31:
        fixed: {unit: c/day, total: 73.674}
        energy: {unit: c/kWh, total: 10.001}
      TAS41:
        fixed: {unit: c/day, total: 9.103}
        energy: {unit: c/kWh, total: 9.197}
      TAS61:
        fixed: {unit: c/day, total: 17.346}
        energy: {unit: c/kWh, total: 2.024}
      TAS63:
        fixed: {unit: c/day, total: 17.346}
        energy: {unit: c/kWh, total: 1.749}
      TAS75:
        fixed: {unit: c/day, total: 352.607}
        peak_energy: {unit: c/kWh, total: 15.270}
        shoulder_energy: {unit: c/kWh, total: 9.162}
        off_peak_energy: {unit: c/kWh, total: 2.290}
      TAS87:
        fixed: {unit: c/day, total: 81.954}
        peak_demand: {unit: c/kW/day, total: 34.772}
        off_peak_demand: {unit: c/kW/day, total: 11.579}
      TAS88:
        fixed: {unit: c/day, total: 106.569}
        peak_demand: {unit: c/kW/day, total: 80.837}
        off_peak_demand: {unit: c/kW/day, total: 26.919}
      TAS89:
        fixed: {unit: c/day, total: 732.692}
        off_peak_demand: {unit: c/kVA/day, total: 20.143}
        peak_demand: {unit: c/kVA/day, total: 60.490}
      TAS93:
        fixed: {unit: c/day, total: 80.544}
        peak_energy: {unit: c/kWh, total: 19.860}
        off_peak_energy: {unit: c/kWh, total: 4.369}
      TAS94:
        fixed: {unit: c/day, total: 96.355}
        peak_energy: {unit: c/kWh, total: 19.766}
        shoulder_energy: {unit: c/kWh, total: 11.643}
        off_peak_energy: {unit: c/kWh, total: 2.670}
      TAS97:
        fixed: {unit: c/day, total: 80.544}
        peak_energy: {unit: c/kWh, total: 20.853}
        off_peak_energy: {unit: c/kWh, total: 3.128}
        super_off_peak_energy: {unit: c/kWh, total: 0.104}
        excess_demand: {unit: c/kW/day, total: 29.556}
      TAS98:
        fixed: {unit: c/day, total: 106.569}
        peak_demand: {unit: c/kW/day, total: 80.837}
        off_peak_demand: {unit: c/kW/day, total: 26.919}
      TAS82:
        fixed: {unit: c/day, total: 520.112}
        energy: {unit: c/kWh, total: 3.241}
        demand: {unit: c/kVA/day, total: 46.616}
      TAS84T1:
        fixed: {unit: c/day, total: 696.960}
        energy: {unit: c/kWh, total: 8.170}
        peak_demand: {unit: c/kVA/day, total: 36.633}
      TAS84T2:
        fixed: {unit: c/day, total: 2787.648}
        energy: {unit: c/kWh, total: 8.170}
        peak_demand: {unit: c/kVA/day, total: 36.633}
      TAS84T3:
        fixed: {unit: c/day, total: 7317.600}
        energy: {unit: c/kWh, total: 8.170}
        peak_demand: {unit: c/kVA/day, total: 36.633}
      TAS84T4:
        fixed: {unit: c/day, total: 13938.336}
        energy: {unit: c/kWh, total: 8.170}
        peak_demand: {unit: c/kVA/day, total: 36.633}
      TASSDM:
        fixed: {unit: c/day, total: 525.136}
        peak_energy: {unit: c/kWh, total: 1.497}
        shoulder_energy: {unit: c/kWh, total: 0.899}
        off_peak_energy: {unit: c/kWh, total: 0.224}
        specified_demand: {unit: c/kVA/day, total: 28.087}
        excess_demand: {unit: c/kVA/day, total: 280.870}
      TASUMS:
        fixed: {unit: c/day, total: 73.254}
        energy: {unit: c/kWh, total: 13.944}
