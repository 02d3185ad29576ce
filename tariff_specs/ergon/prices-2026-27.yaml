# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ergon.yaml. Do not edit.
kind: prices
network: ergon
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      EBTDEMT1:
        fixed: {unit: $/day, total: 2.803}
        peak_energy: {unit: c/kWh, total: 1.594}
        shoulder_energy: {unit: c/kWh, total: 7.496}
        off_peak_energy: {unit: c/kWh, total: 1.470}
        peak_demand: {unit: $/kW/month, total: 7.000}
      EBTOUET1:
        fixed: {unit: $/day, total: 3.445}
        peak_energy: {unit: c/kWh, total: 25.594}
        shoulder_energy: {unit: c/kWh, total: 6.971}
        off_peak_energy: {unit: c/kWh, total: 1.470}
      EC22BT1:
        fixed: {unit: $/day, total: 123.145}
        connection_units: {unit: $/day, total: 7.463}
        energy: {unit: c/kWh, total: 2.897}
        capacity: {unit: $/kVA/month, total: 4.212}
        demand: {unit: $/kVA/month, total: 5.556}
      ERIBT1:
        fixed: {unit: $/day, total: 2.204}
        energy: {unit: c/kWh, total: 8.415}
      ERTDEMT1:
        fixed: {unit: $/day, total: 1.719}
        peak_energy: {unit: c/kWh, total: 1.387}
        shoulder_energy: {unit: c/kWh, total: 4.923}
        off_peak_energy: {unit: c/kWh, total: 0.277}
        peak_demand: {unit: $/kW/month, total: 7.000}
      ERTOUET1:
        fixed: {unit: $/day, total: 1.846}
        peak_energy: {unit: c/kWh, total: 18.387}
        shoulder_energy: {unit: c/kWh, total: 4.923}
        off_peak_energy: {unit: c/kWh, total: 0.277}
      MRIBT4:
        fixed: {unit: $/day, total: 2.263}
        energy: {unit: c/kWh, total: 7.623}
      MRTDEMT4:
        fixed: {unit: $/day, total: 1.677}
        peak_energy: {unit: c/kWh, total: 0.447}
        shoulder_energy: {unit: c/kWh, total: 3.983}
        off_peak_energy: {unit: c/kWh, total: 0.277}
        peak_demand: {unit: $/kW/month, total: 7.000}
      MRTOUET4:
        fixed: {unit: $/day, total: 1.859}
        peak_energy: {unit: c/kWh, total: 17.447}
        shoulder_energy: {unit: c/kWh, total: 3.983}
        off_peak_energy: {unit: c/kWh, total: 0.277}
      EBIBT1:
        fixed: {unit: $/day, total: 3.631}
        energy: {unit: c/kWh, total: 10.104}
      EBPLCT1:
        fixed: {unit: $/day, total: 2.803}
        energy: {unit: c/kWh, total: 4.930}
      EC33T1:
        capacity: {unit: $/kVA/month, total: 4.322}
        connection_units: {unit: $/day, total: 7.463}
        fixed: {unit: $/day, total: 149.239}
        demand: {unit: $/kVA/month, total: 4.521}
        energy: {unit: c/kWh, total: 2.897}
      EC33TOUDT1:
        connection_units: {unit: $/day, total: 7.463}
        fixed: {unit: $/day, total: 287.453}
        kw_demand: {unit: $/kW/month, total: 2.266}
        peak_demand: {unit: $/kVA/month, total: 5.949}
        shoulder_demand: {unit: $/kVA/month, total: 3.509}
        energy: {unit: c/kWh, total: 1.212}
      EC66T1:
        capacity: {unit: $/kVA/month, total: 3.343}
        connection_units: {unit: $/day, total: 7.463}
        fixed: {unit: $/day, total: 243.314}
        demand: {unit: $/kVA/month, total: 4.372}
        energy: {unit: c/kWh, total: 2.897}
      EC66TOUDT1:
        connection_units: {unit: $/day, total: 7.463}
        fixed: {unit: $/day, total: 569.680}
        kw_demand: {unit: $/kW/month, total: 2.266}
        peak_demand: {unit: $/kVA/month, total: 5.949}
        shoulder_demand: {unit: $/kVA/month, total: 3.509}
        energy: {unit: c/kWh, total: 1.200}
      ECFLEXT1:
        fixed: {unit: $/day, total: 106.999}
        peak_energy: {unit: c/kWh, total: 1.348}
      ECHBTOUDT1:
        connection_units: {unit: $/day, total: 7.463}
        fixed: {unit: $/day, total: 209.174}
        kw_demand: {unit: $/kW/month, total: 2.266}
        peak_demand: {unit: $/kVA/month, total: 13.136}
        shoulder_demand: {unit: $/kVA/month, total: 7.750}
        energy: {unit: c/kWh, total: 1.212}
      ECHLTOUDT1:
        connection_units: {unit: $/day, total: 7.463}
        fixed: {unit: $/day, total: 181.077}
        kw_demand: {unit: $/kW/month, total: 2.266}
        peak_demand: {unit: $/kVA/month, total: 19.459}
        shoulder_demand: {unit: $/kVA/month, total: 11.480}
        energy: {unit: c/kWh, total: 1.212}
      ELFLEXT1:
        fixed: {unit: $/day, total: 50.141}
        peak_energy: {unit: c/kWh, total: 2.485}
      ELPLCT1:
        fixed: {unit: $/day, total: 49.574}
        energy: {unit: c/kWh, total: 7.596}
      ELSLCT1:
        energy: {unit: c/kWh, total: 7.596}
      ELTOUDT1:
        peak_kw_demand: {unit: $/kW/month, total: 15.022}
        shoulder_kw_demand: {unit: $/kW/month, total: 6.258}
      ESLVDBT1:
        fixed: {unit: $/day, total: 53.344}
        shoulder_kw_demand: {unit: $/kW/month, total: 6.258}
        critical_peak_charge: {unit: c/kWh, total: 68.613}
        critical_peak_reward: {unit: c/kWh, total: -328.050}
        critical_peak_energy: {unit: c/kWh, total: 328.050}
        peak_energy: {unit: c/kWh, total: 26.485}
      EVCT1:
        energy: {unit: c/kWh, total: 2.512}
      EVNT1:
        energy: {unit: c/kWh, total: 2.512}
      EVUT1:
        energy: {unit: c/kWh, total: 18.675}
      MBIBT4:
        fixed: {unit: $/day, total: 3.807}
        energy: {unit: c/kWh, total: 9.016}
      MBPLCT4:
        fixed: {unit: $/day, total: 2.775}
        energy: {unit: c/kWh, total: 3.842}
      MBTDEMT4:
        fixed: {unit: $/day, total: 2.775}
        peak_demand: {unit: $/kW/month, total: 7.000}
        peak_energy: {unit: c/kWh, total: 0.384}
        shoulder_energy: {unit: c/kWh, total: 6.286}
        off_peak_energy: {unit: c/kWh, total: 1.470}
      MBTOUET4:
        fixed: {unit: $/day, total: 3.550}
        peak_energy: {unit: c/kWh, total: 24.384}
        shoulder_energy: {unit: c/kWh, total: 5.761}
        off_peak_energy: {unit: c/kWh, total: 1.470}
      MDSTT4:
        fixed: {unit: $/day, total: 54.953}
        kva_demand: {unit: $/kVA/month, total: 21.858}
        energy: {unit: c/kWh, total: 2.654}
      MLFLEXT4:
        fixed: {unit: $/day, total: 49.724}
        peak_energy: {unit: c/kWh, total: 0.662}
      MLPLCT4:
        fixed: {unit: $/day, total: 49.157}
        energy: {unit: c/kWh, total: 5.773}
      MLSLCT4:
        energy: {unit: c/kWh, total: 5.773}
      MLTOUDT4:
        fixed: {unit: $/day, total: 51.780}
        peak_demand: {unit: $/kVA/month, total: 13.520}
        peak_kw_demand: {unit: $/kW/month, total: 15.022}
        shoulder_demand: {unit: $/kVA/month, total: 5.632}
        shoulder_kw_demand: {unit: $/kW/month, total: 6.258}
        peak_energy: {unit: c/kWh, total: 24.662}
        shoulder_energy: {unit: c/kWh, total: 3.424}
        off_peak_energy: {unit: c/kWh, total: 2.662}
      MLTOUET4:
        fixed: {unit: $/day, total: 47.668}
        peak_energy: {unit: c/kWh, total: 24.662}
        shoulder_energy: {unit: c/kWh, total: 18.510}
        off_peak_energy: {unit: c/kWh, total: 2.662}
      MVCT4:
        energy: {unit: c/kWh, total: 2.512}
      MVNT4:
        energy: {unit: c/kWh, total: 2.512}
      MVUT4:
        energy: {unit: c/kWh, total: 1.698}
      WBIBT1:
        fixed: {unit: $/day, total: 15.822}
        energy: {unit: c/kWh, total: 10.104}
      WBPLCT1:
        fixed: {unit: $/day, total: 11.671}
        energy: {unit: c/kWh, total: 4.930}
      WBTDEMT1:
        fixed: {unit: $/day, total: 11.671}
        peak_demand: {unit: $/kW/month, total: 7.000}
        peak_energy: {unit: c/kWh, total: 1.594}
        shoulder_energy: {unit: c/kWh, total: 7.496}
        off_peak_energy: {unit: c/kWh, total: 1.470}
      WBTOUET1:
        fixed: {unit: $/day, total: 14.606}
        peak_energy: {unit: c/kWh, total: 25.594}
        shoulder_energy: {unit: c/kWh, total: 6.971}
        off_peak_energy: {unit: c/kWh, total: 1.470}
      WDSTT1:
        fixed: {unit: $/day, total: 283.066}
        kva_demand: {unit: $/kVA/month, total: 21.858}
        energy: {unit: c/kWh, total: 4.477}
      WLFLEXT1:
        fixed: {unit: $/day, total: 244.438}
        peak_energy: {unit: c/kWh, total: 2.485}
      WLPLCT1:
        fixed: {unit: $/day, total: 241.322}
        energy: {unit: c/kWh, total: 7.596}
      WLSLCT1:
        energy: {unit: c/kWh, total: 7.596}
      WLTOUDT1:
        fixed: {unit: $/day, total: 244.438}
        peak_demand: {unit: $/kVA/month, total: 13.520}
        peak_kw_demand: {unit: $/kW/month, total: 15.022}
        shoulder_demand: {unit: $/kVA/month, total: 5.632}
        shoulder_kw_demand: {unit: $/kW/month, total: 6.258}
        peak_energy: {unit: c/kWh, total: 26.485}
        shoulder_energy: {unit: c/kWh, total: 5.247}
        off_peak_energy: {unit: c/kWh, total: 4.485}
      WLTOUET1:
        fixed: {unit: $/day, total: 286.381}
        peak_energy: {unit: c/kWh, total: 26.485}
        shoulder_energy: {unit: c/kWh, total: 20.333}
        off_peak_energy: {unit: c/kWh, total: 4.485}
      WRIBT1:
        fixed: {unit: $/day, total: 9.268}
        energy: {unit: c/kWh, total: 8.415}
      WRTDEMT1:
        fixed: {unit: $/day, total: 6.884}
        peak_demand: {unit: $/kW/month, total: 7.000}
        peak_energy: {unit: c/kWh, total: 1.387}
        shoulder_energy: {unit: c/kWh, total: 4.923}
        off_peak_energy: {unit: c/kWh, total: 0.277}
      WRTOUET1:
        fixed: {unit: $/day, total: 7.580}
        peak_energy: {unit: c/kWh, total: 18.387}
        shoulder_energy: {unit: c/kWh, total: 4.923}
        off_peak_energy: {unit: c/kWh, total: 0.277}
      WSLVDBT1:
        fixed: {unit: $/day, total: 53.344}
        shoulder_kw_demand: {unit: $/kW/month, total: 6.258}
        critical_peak_charge: {unit: c/kWh, total: 68.613}
        critical_peak_reward: {unit: c/kWh, total: -328.050}
        critical_peak_energy: {unit: c/kWh, total: 328.050}
        peak_energy: {unit: c/kWh, total: 26.485}
      WVCT1:
        energy: {unit: c/kWh, total: 2.512}
      WVNT1:
        energy: {unit: c/kWh, total: 2.512}
      WVUT1:
        energy: {unit: c/kWh, total: 21.003}
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      EC22LT1:
        fixed: {unit: $/day, total: 113.779}
        connection_units: {unit: $/day, total: 7.463}
        energy: {unit: c/kWh, total: 2.897}
        demand: {unit: $/kVA/month, total: 11.092}
        capacity: {unit: $/kVA/month, total: 8.579}
      EDSTT1:
        fixed: {unit: $/day, total: 56.898}
        energy: {unit: c/kWh, total: 4.477}
        kva_demand: {unit: $/kVA/month, total: 21.858}
      ELTOUDT1:
        fixed: {unit: $/day, total: 53.46}
        peak_energy: {unit: c/kWh, total: 26.485}
        shoulder_energy: {unit: c/kWh, total: 5.247}
        off_peak_energy: {unit: c/kWh, total: 4.485}
        peak_demand: {unit: $/kVA/month, total: 13.52}
        shoulder_demand: {unit: $/kVA/month, total: 5.632}
      ELTOUET1:
        fixed: {unit: $/day, total: 268.962}
        peak_energy: {unit: c/kWh, total: 26.485}
        shoulder_energy: {unit: c/kWh, total: 20.333}
        off_peak_energy: {unit: c/kWh, total: 4.485}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    taken_up: metering_from
    prices:
      METER:
        daily: {unit: $/day, acs: 0.116}
