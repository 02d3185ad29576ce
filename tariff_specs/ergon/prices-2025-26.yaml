# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ergon.yaml. Do not edit.
kind: prices
network: ergon
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      EBTDEMT1:
        fixed: {unit: $/day, total: 2.767}
        peak_energy: {unit: c/kWh, total: 1.750}
        shoulder_energy: {unit: c/kWh, total: 6.683}
        off_peak_energy: {unit: c/kWh, total: 0.524}
        peak_demand: {unit: $/kW/month, total: 7.000}
      EBTOUET1:
        fixed: {unit: $/day, total: 3.337}
        peak_energy: {unit: c/kWh, total: 24.750}
        shoulder_energy: {unit: c/kWh, total: 6.683}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      EC22BT1:
        fixed: {unit: $/day, total: 116.410}
        connection_units: {unit: $/day, total: 7.856}
        energy: {unit: c/kWh, total: 2.497}
        capacity: {unit: $/kVA/month, total: 4.966}
        demand: {unit: $/kVA/month, total: 5.235}
      ERIBT1:
        fixed: {unit: $/day, total: 2.126}
        energy: {unit: c/kWh, total: 8.242}
      ERTDEMT1:
        fixed: {unit: $/day, total: 1.668}
        peak_energy: {unit: c/kWh, total: 1.564}
        shoulder_energy: {unit: c/kWh, total: 4.065}
        off_peak_energy: {unit: c/kWh, total: 0.524}
        peak_demand: {unit: $/kW/month, total: 7.000}
      ERTOUET1:
        fixed: {unit: $/day, total: 1.808}
        peak_energy: {unit: c/kWh, total: 18.564}
        shoulder_energy: {unit: c/kWh, total: 4.065}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      MRIBT4:
        fixed: {unit: $/day, total: 2.016}
        energy: {unit: c/kWh, total: 7.490}
      MRTDEMT4:
        fixed: {unit: $/day, total: 1.558}
        peak_energy: {unit: c/kWh, total: 0.671}
        shoulder_energy: {unit: c/kWh, total: 3.172}
        off_peak_energy: {unit: c/kWh, total: 0.524}
        peak_demand: {unit: $/kW/month, total: 7.000}
      MRTOUET4:
        fixed: {unit: $/day, total: 1.698}
        peak_energy: {unit: c/kWh, total: 17.671}
        shoulder_energy: {unit: c/kWh, total: 3.172}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      EBIBT1:
        fixed: {unit: $/day, total: 3.532}
        energy: {unit: c/kWh, total: 9.595}
      EBPLCT1:
        fixed: {unit: $/day, total: 2.767}
        energy: {unit: c/kWh, total: 4.821}
      EBPMPT1:
        fixed: {unit: $/day, total: 3.412}
        energy: {unit: c/kWh, total: 11.111}
      EC22LT1:
        capacity: {unit: $/kVA/month, total: 8.893}
        connection_units: {unit: $/day, total: 7.856}
        fixed: {unit: $/day, total: 107.895}
        demand: {unit: $/kVA/month, total: 10.516}
        energy: {unit: c/kWh, total: 2.497}
      EC33T1:
        capacity: {unit: $/kVA/month, total: 4.412}
        connection_units: {unit: $/day, total: 7.856}
        fixed: {unit: $/day, total: 140.131}
        demand: {unit: $/kVA/month, total: 4.305}
        energy: {unit: c/kWh, total: 2.497}
      EC33TOUDT1:
        connection_units: {unit: $/day, total: 7.856}
        fixed: {unit: $/day, total: 266.564}
        kw_demand: {unit: $/kW/month, total: 2.171}
        peak_demand: {unit: $/kVA/month, total: 5.741}
        shoulder_demand: {unit: $/kVA/month, total: 3.445}
        energy: {unit: c/kWh, total: 1.182}
      EC66T1:
        capacity: {unit: $/kVA/month, total: 3.382}
        connection_units: {unit: $/day, total: 7.856}
        fixed: {unit: $/day, total: 225.654}
        demand: {unit: $/kVA/month, total: 4.162}
        energy: {unit: c/kWh, total: 2.497}
      EC66TOUDT1:
        connection_units: {unit: $/day, total: 7.856}
        fixed: {unit: $/day, total: 523.134}
        kw_demand: {unit: $/kW/month, total: 2.171}
        peak_demand: {unit: $/kVA/month, total: 5.741}
        shoulder_demand: {unit: $/kVA/month, total: 3.445}
        energy: {unit: c/kWh, total: 1.182}
      ECFLEXT1:
        fixed: {unit: $/day, total: 101.731}
        peak_energy: {unit: c/kWh, total: 1.312}
      ECHBTOUDT1:
        connection_units: {unit: $/day, total: 7.856}
        fixed: {unit: $/day, total: 195.401}
        kw_demand: {unit: $/kW/month, total: 2.171}
        peak_demand: {unit: $/kVA/month, total: 12.676}
        shoulder_demand: {unit: $/kVA/month, total: 7.606}
        energy: {unit: c/kWh, total: 1.182}
      ECHLTOUDT1:
        connection_units: {unit: $/day, total: 7.856}
        fixed: {unit: $/day, total: 169.858}
        kw_demand: {unit: $/kW/month, total: 2.171}
        peak_demand: {unit: $/kVA/month, total: 18.779}
        shoulder_demand: {unit: $/kVA/month, total: 11.267}
        energy: {unit: c/kWh, total: 1.182}
      EDSTT1:
        fixed: {unit: $/day, total: 52.236}
        kva_demand: {unit: $/kVA/month, total: 21.746}
        energy: {unit: c/kWh, total: 4.202}
      ELFLEXT1:
        fixed: {unit: $/day, total: 47.962}
        peak_energy: {unit: c/kWh, total: 2.289}
      ELPLCT1:
        fixed: {unit: $/day, total: 47.962}
        energy: {unit: c/kWh, total: 7.222}
      ELSLCT1:
        energy: {unit: c/kWh, total: 7.222}
      ELTOUDT1:
        fixed: {unit: $/day, total: 47.962}
        peak_demand: {unit: $/kVA/month, total: 21.746}
        peak_kw_demand: {unit: $/kW/month, total: 24.162}
        shoulder_demand: {unit: $/kVA/month, total: 8.046}
        shoulder_kw_demand: {unit: $/kW/month, total: 8.940}
        peak_energy: {unit: c/kWh, total: 2.289}
        shoulder_energy: {unit: c/kWh, total: 4.732}
        off_peak_energy: {unit: c/kWh, total: 2.289}
      ELTOUET1:
        fixed: {unit: $/day, total: 268.839}
        peak_energy: {unit: c/kWh, total: 25.289}
        shoulder_energy: {unit: c/kWh, total: 20.689}
        off_peak_energy: {unit: c/kWh, total: 2.289}
      EVCT1:
        energy: {unit: c/kWh, total: 2.500}
      EVNT1:
        energy: {unit: c/kWh, total: 2.500}
      EVUT1:
        energy: {unit: c/kWh, total: 18.092}
      MBIBT4:
        fixed: {unit: $/day, total: 3.344}
        energy: {unit: c/kWh, total: 8.557}
      MBPLCT4:
        fixed: {unit: $/day, total: 2.584}
        energy: {unit: c/kWh, total: 3.823}
      MBTDEMT4:
        fixed: {unit: $/day, total: 2.579}
        peak_demand: {unit: $/kW/month, total: 7.000}
        peak_energy: {unit: c/kWh, total: 0.609}
        shoulder_energy: {unit: c/kWh, total: 5.542}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      MBTOUET4:
        fixed: {unit: $/day, total: 3.149}
        peak_energy: {unit: c/kWh, total: 23.609}
        shoulder_energy: {unit: c/kWh, total: 5.542}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      MDSTT4:
        fixed: {unit: $/day, total: 50.138}
        kva_demand: {unit: $/kVA/month, total: 21.746}
        energy: {unit: c/kWh, total: 2.420}
      MLFLEXT4:
        fixed: {unit: $/day, total: 45.864}
        peak_energy: {unit: c/kWh, total: 0.507}
      MLPLCT4:
        fixed: {unit: $/day, total: 45.864}
        energy: {unit: c/kWh, total: 5.440}
      MLSLCT4:
        energy: {unit: c/kWh, total: 5.440}
      MLTOUDT4:
        fixed: {unit: $/day, total: 45.864}
        peak_demand: {unit: $/kVA/month, total: 21.746}
        peak_kw_demand: {unit: $/kW/month, total: 24.162}
        shoulder_demand: {unit: $/kVA/month, total: 8.046}
        shoulder_kw_demand: {unit: $/kW/month, total: 8.940}
        peak_energy: {unit: c/kWh, total: 0.507}
        shoulder_energy: {unit: c/kWh, total: 2.950}
        off_peak_energy: {unit: c/kWh, total: 0.507}
      MLTOUET4:
        fixed: {unit: $/day, total: 45.864}
        peak_energy: {unit: c/kWh, total: 23.507}
        shoulder_energy: {unit: c/kWh, total: 18.907}
        off_peak_energy: {unit: c/kWh, total: 0.507}
      MVCT4:
        energy: {unit: c/kWh, total: 2.500}
      MVNT4:
        energy: {unit: c/kWh, total: 2.500}
      MVUT4:
        energy: {unit: c/kWh, total: 1.647}
      WBIBT1:
        fixed: {unit: $/day, total: 14.591}
        energy: {unit: c/kWh, total: 9.595}
      WBPLCT1:
        fixed: {unit: $/day, total: 10.996}
        energy: {unit: c/kWh, total: 4.821}
      WBTDEMT1:
        fixed: {unit: $/day, total: 10.996}
        peak_demand: {unit: $/kW/month, total: 7.000}
        peak_energy: {unit: c/kWh, total: 1.750}
        shoulder_energy: {unit: c/kWh, total: 6.683}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      WBTOUET1:
        fixed: {unit: $/day, total: 13.675}
        peak_energy: {unit: c/kWh, total: 24.750}
        shoulder_energy: {unit: c/kWh, total: 6.683}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      WDSTT1:
        fixed: {unit: $/day, total: 256.514}
        kva_demand: {unit: $/kVA/month, total: 21.746}
        energy: {unit: c/kWh, total: 4.202}
      WLFLEXT1:
        fixed: {unit: $/day, total: 233.007}
        peak_energy: {unit: c/kWh, total: 2.289}
      WLPLCT1:
        fixed: {unit: $/day, total: 233.007}
        energy: {unit: c/kWh, total: 7.222}
      WLSLCT1:
        energy: {unit: c/kWh, total: 7.222}
      WLTOUDT1:
        fixed: {unit: $/day, total: 233.007}
        peak_demand: {unit: $/kVA/month, total: 21.746}
        peak_kw_demand: {unit: $/kW/month, total: 24.162}
        shoulder_demand: {unit: $/kVA/month, total: 8.046}
        shoulder_kw_demand: {unit: $/kW/month, total: 8.940}
        peak_energy: {unit: c/kWh, total: 2.289}
        shoulder_energy: {unit: c/kWh, total: 4.732}
        off_peak_energy: {unit: c/kWh, total: 2.289}
      WLTOUET1:
        fixed: {unit: $/day, total: 286.258}
        peak_energy: {unit: c/kWh, total: 25.289}
        shoulder_energy: {unit: c/kWh, total: 20.689}
        off_peak_energy: {unit: c/kWh, total: 2.289}
      WRIBT1:
        fixed: {unit: $/day, total: 8.768}
        energy: {unit: c/kWh, total: 8.242}
      WRTDEMT1:
        fixed: {unit: $/day, total: 6.524}
        peak_demand: {unit: $/kW/month, total: 7.000}
        peak_energy: {unit: c/kWh, total: 1.564}
        shoulder_energy: {unit: c/kWh, total: 4.065}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      WRTOUET1:
        fixed: {unit: $/day, total: 7.210}
        peak_energy: {unit: c/kWh, total: 18.564}
        shoulder_energy: {unit: c/kWh, total: 4.065}
        off_peak_energy: {unit: c/kWh, total: 0.524}
      WVCT1:
        energy: {unit: c/kWh, total: 2.500}
      WVNT1:
        energy: {unit: c/kWh, total: 2.500}
      WVUT1:
        energy: {unit: c/kWh, total: 20.353}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed), its monthly rate over 30.4375 days"
    official: false
    prices:
      EBPMPT1:
        minimum_capacity: {unit: $/kW/day, total: 0.12537166}
        remaining_capacity: {unit: $/kW/day, total: 0.37851335}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    taken_up: metering_from
    prices:
      METER:
        daily: {unit: $/day, acs: 0.115}
