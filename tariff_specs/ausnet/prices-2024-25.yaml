# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ausnet.yaml. Do not edit.
kind: prices
network: ausnet
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule, schedule 1"
    prices:
      METER:
        single_phase: {unit: $/year, acs: 71.184}
        two_element: {unit: $/year, acs: 83.7247}
        three_phase: {unit: $/year, acs: 100.8519}
        three_phase_contactor: {unit: $/year, acs: 111.852}
        ct: {unit: $/year, acs: 143.7414}
  - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
    prices:
      NASN11:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 5.127165, tuos: 2.475666, js: 0.395537}
        summer_demand: {unit: $/kW/month, duos: 10.61840459}
        non_summer_demand: {unit: $/kW/month, duos: 2.64910508}
      NASN11P:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 5.127165, tuos: 2.475666, js: 0.395537}
        summer_demand: {unit: $/kW/month, duos: 10.61840459}
        non_summer_demand: {unit: $/kW/month, duos: 2.64910508}
      NASN11S:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 5.127165, tuos: 2.475666, js: 0.395537}
        summer_demand: {unit: $/kW/month, duos: 10.61840459}
        non_summer_demand: {unit: $/kW/month, duos: 2.64910508}
      NASN12:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 13.435934, tuos: 2.475665, js: 0.395537}
        summer_demand: {unit: $/kW/month, duos: 11.38848579}
        non_summer_demand: {unit: $/kW/month, duos: 2.84122679}
      NASN12P:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 13.435934, tuos: 2.475665, js: 0.395537}
        summer_demand: {unit: $/kW/month, duos: 11.38848579}
        non_summer_demand: {unit: $/kW/month, duos: 2.84122679}
      NASN12S:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 13.435934, tuos: 2.475665, js: 0.395537}
        summer_demand: {unit: $/kW/month, duos: 11.38848579}
        non_summer_demand: {unit: $/kW/month, duos: 2.84122679}
      NASN19:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 16.035546, tuos: 2.475665, js: 0.395537}
        summer_demand: {unit: $/kW/month, duos: 9.11078863}
        non_summer_demand: {unit: $/kW/month, duos: 2.27298143}
      NASN21:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 16.009766, tuos: 2.475666, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.685812, tuos: 0.690441, js: 0.332056}
        summer_demand: {unit: $/kW/month, duos: 9.11078863}
        non_summer_demand: {unit: $/kW/month, duos: 2.27298143}
      NASN2P:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 16.009766, tuos: 2.475666, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.685812, tuos: 0.690441, js: 0.332056}
        summer_demand: {unit: $/kW/month, duos: 9.11078863}
        non_summer_demand: {unit: $/kW/month, duos: 2.27298143}
      NASN2S:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 16.009766, tuos: 2.475666, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.685812, tuos: 0.690441, js: 0.332056}
        summer_demand: {unit: $/kW/month, duos: 9.11078863}
        non_summer_demand: {unit: $/kW/month, duos: 2.27298143}
      NAST11:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 20.930046, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NAST11P:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 20.930046, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NAST11S:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 20.930046, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NAST12:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 17.437717, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.792671, tuos: 0.690441, js: 0.332056}
      NAST12P:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 17.437717, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.792671, tuos: 0.690441, js: 0.332056}
      NAST12S:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 17.437717, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.792671, tuos: 0.690441, js: 0.332056}
      NAST13:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 20.930046, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NAST14:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 20.930046, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NAST15:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 20.930046, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE11:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 10.775958, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 11.470329, tuos: 2.475665, js: 0.395537}
      NEE11P:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 10.775958, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 11.470329, tuos: 2.475665, js: 0.395537}
      NEE11S:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 10.775958, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 11.470329, tuos: 2.475665, js: 0.395537}
      NEE12:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 16.436957, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 17.365935, tuos: 2.475666, js: 0.395537}
      NEE12P:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 16.436957, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 17.365935, tuos: 2.475666, js: 0.395537}
      NEE12S:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 16.436957, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 17.365935, tuos: 2.475666, js: 0.395537}
      NEE13:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 10.775958, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 11.470329, tuos: 2.475665, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE14:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 10.775958, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 11.470329, tuos: 2.475665, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE15:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 10.775958, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 11.470329, tuos: 2.475665, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE16:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 16.436957, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 17.365935, tuos: 2.475666, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE17:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 16.436957, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 17.365935, tuos: 2.475666, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE18:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 16.436957, tuos: 2.475666, js: 0.395537}
        block_2: {unit: c/kWh, duos: 17.365935, tuos: 2.475666, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE24:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 9.361672, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 3.94261, tuos: 0.690441, js: 0.332056}
      NEE30:
        energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE31:
        energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE32:
        energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE40:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 28.365089, tuos: 2.475665, js: 0.395537}
      NEE41:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 28.365089, tuos: 2.475665, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE42:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 28.365089, tuos: 2.475665, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE43:
        fixed: {unit: $/year, duos: 138.51015095}
        energy: {unit: c/kWh, duos: 28.365089, tuos: 2.475665, js: 0.395537}
        controlled_energy: {unit: c/kWh, duos: 3.805463, tuos: 0.690441, js: 0.332056}
      NEE51:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 24.498094, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 5.188521, tuos: 0.690441, js: 0.332056}
      NEE52:
        peak_energy: {unit: c/kWh, duos: 21.064228, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 10.679224, tuos: 0.690441, js: 0.332056}
      NEE55:
        fixed: {unit: $/year, duos: 137.2063572, js: 158.17776148}
        peak_energy: {unit: c/kWh, duos: 18.263016, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 5.107495, tuos: 0.690441}
      NEE60:
        fixed: {unit: $/year, duos: 137.2063572, js: 158.17776148}
        peak_energy: {unit: c/kWh, duos: 12.69578, tuos: 2.475666}
        off_peak_energy: {unit: c/kWh, duos: 4.937178, tuos: 0.690441}
      NEE74:
        fixed: {unit: $/year, duos: 184.05174011, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 31.125139, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 8.842727, tuos: 0.690441}
      NEN11:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 6.701429, tuos: 2.475665, js: 0.395537}
        block_2: {unit: c/kWh, duos: 7.430488, tuos: 2.475665, js: 0.395537}
      NEN12:
        fixed: {unit: $/year, duos: 138.51015095}
        block_1: {unit: c/kWh, duos: 21.926834, tuos: 2.475665, js: 0.395537}
        block_2: {unit: c/kWh, duos: 25.751591, tuos: 2.475666, js: 0.395537}
      NEN20:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 12.577139, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 4.111286, tuos: 0.690441, js: 0.332056}
      NEN21:
        fixed: {unit: $/year, duos: 138.51015095}
        peak_energy: {unit: c/kWh, duos: 13.859726, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 6.314568, tuos: 0.690441, js: 0.332056}
      NEN56:
        fixed: {unit: $/year, duos: 3305.15448779, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 11.127639, tuos: 2.475666}
        shoulder_energy: {unit: c/kWh, duos: 7.755402, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 4.823749, tuos: 0.690441}
        capacity: {unit: $/kVA/year, duos: 24.14693891}
        critical_peak_demand: {unit: $/kVA/year, duos: 40.24904928}
      NSP20:
        fixed: {unit: $/year, duos: 138.51015095}
        summer_peak_energy: {unit: c/kWh, duos: 48.227385, tuos: 2.475665, js: 0.395537}
        summer_shoulder_energy: {unit: c/kWh, duos: 42.20079, tuos: 2.475666, js: 0.395537}
        winter_peak_energy: {unit: c/kWh, duos: 36.933765, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 4.113352, tuos: 0.690441, js: 0.332056}
      NSP21:
        fixed: {unit: $/year, duos: 138.51015095}
        summer_peak_energy: {unit: c/kWh, duos: 47.215193, tuos: 2.475665, js: 0.395537}
        summer_shoulder_energy: {unit: c/kWh, duos: 41.315084, tuos: 2.475665, js: 0.395537}
        winter_peak_energy: {unit: c/kWh, duos: 36.158603, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 4.027022, tuos: 0.690441, js: 0.332056}
      NSP23:
        fixed: {unit: $/year, duos: 138.51015095}
        summer_peak_energy: {unit: c/kWh, duos: 48.227385, tuos: 2.475665, js: 0.395537}
        summer_shoulder_energy: {unit: c/kWh, duos: 42.20079, tuos: 2.475666, js: 0.395537}
        winter_peak_energy: {unit: c/kWh, duos: 36.933765, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 4.113352, tuos: 0.690441, js: 0.332056}
      NSP27:
        fixed: {unit: $/year, duos: 138.51015095}
        summer_peak_energy: {unit: c/kWh, duos: 26.529258, tuos: 2.475665, js: 0.395537}
        summer_shoulder_energy: {unit: c/kWh, duos: 23.255641, tuos: 2.475665, js: 0.395537}
        winter_peak_energy: {unit: c/kWh, duos: 20.396325, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 7.283031, tuos: 0.690441, js: 0.332056}
      NSP55:
        fixed: {unit: $/year, duos: 137.2063572, js: 158.17776148}
        summer_peak_energy: {unit: c/kWh, duos: 48.387777, tuos: 2.475665}
        summer_shoulder_energy: {unit: c/kWh, duos: 42.340991, tuos: 2.475665}
        winter_peak_energy: {unit: c/kWh, duos: 37.056428, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 2.941574, tuos: 0.690441}
      NSP56:
        fixed: {unit: $/year, duos: 3305.15448779, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 13.992862, tuos: 2.475665}
        shoulder_energy: {unit: c/kWh, duos: 10.006276, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 4.551729, tuos: 0.690441}
        capacity: {unit: $/kVA/year, duos: 24.14693891}
        critical_peak_demand: {unit: $/kVA/year, duos: 40.24904928}
      NSP75:
        fixed: {unit: $/year, duos: 7389.28852347, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 3.993555, tuos: 2.475665}
        shoulder_energy: {unit: c/kWh, duos: 2.705975, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 1.543421, tuos: 0.690441}
        capacity: {unit: $/kVA/year, duos: 58.66747251}
        critical_peak_demand: {unit: $/kVA/year, duos: 98.3934834}
      NSP76:
        fixed: {unit: $/year, duos: 7389.28852347, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 3.725042, tuos: 2.475665}
        shoulder_energy: {unit: c/kWh, duos: 2.441226, tuos: 2.475666}
        off_peak_energy: {unit: c/kWh, duos: 1.384244, tuos: 0.690441}
        capacity: {unit: $/kVA/year, duos: 61.17058479}
        critical_peak_demand: {unit: $/kVA/year, duos: 103.44952115}
      NSP77:
        fixed: {unit: $/year, duos: 7389.28852347, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 3.658614, tuos: 2.475665}
        shoulder_energy: {unit: c/kWh, duos: 2.41338, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 1.30663, tuos: 0.690441}
        capacity: {unit: $/kVA/year, duos: 67.06099331}
        critical_peak_demand: {unit: $/kVA/year, duos: 111.32000356}
      NSP78:
        fixed: {unit: $/year, duos: 7389.28852347, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 3.279896, tuos: 2.475665}
        shoulder_energy: {unit: c/kWh, duos: 2.164776, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 1.13211, tuos: 0.690441}
        capacity: {unit: $/kVA/year, duos: 73.77331928}
        critical_peak_demand: {unit: $/kVA/year, duos: 122.05474381}
      NSP81:
        fixed: {unit: $/year, duos: 7389.28852347, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 0.712952, tuos: 2.475665}
        off_peak_energy: {unit: c/kWh, duos: 0.288421, tuos: 0.690441}
        capacity: {unit: $/kVA/year, duos: 48.37609398}
        critical_peak_demand: {unit: $/kVA/year, duos: 79.28338952}
      NSP83:
        fixed: {unit: $/year, duos: 7389.28852347, js: 181.66821407}
        peak_energy: {unit: c/kWh, duos: 11.720142, tuos: 2.475665}
        shoulder_energy: {unit: c/kWh, duos: 4.10109, tuos: 2.475666}
        off_peak_energy: {unit: c/kWh, duos: 1.277128, tuos: 0.690441}
        capacity: {unit: $/kVA/year, duos: 5.15566411}
        critical_peak_demand: {unit: $/kVA/year, duos: 8.51805375}
      SSP21:
        fixed: {unit: $/year, duos: 138.51015095}
        summer_peak_energy: {unit: c/kWh, duos: 26.529258, tuos: 2.475665, js: 0.395537}
        summer_shoulder_energy: {unit: c/kWh, duos: 23.255641, tuos: 2.475665, js: 0.395537}
        winter_peak_energy: {unit: c/kWh, duos: 20.396325, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 7.283031, tuos: 0.690441, js: 0.332056}
      SSP23:
        fixed: {unit: $/year, duos: 138.51015095}
        summer_peak_energy: {unit: c/kWh, duos: 48.227385, tuos: 2.475665, js: 0.395537}
        summer_shoulder_energy: {unit: c/kWh, duos: 42.20079, tuos: 2.475666, js: 0.395537}
        winter_peak_energy: {unit: c/kWh, duos: 36.933765, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 4.113352, tuos: 0.690441, js: 0.332056}
      SSP27:
        fixed: {unit: $/year, duos: 138.51015095}
        summer_peak_energy: {unit: c/kWh, duos: 26.529258, tuos: 2.475665, js: 0.395537}
        summer_shoulder_energy: {unit: c/kWh, duos: 23.255641, tuos: 2.475665, js: 0.395537}
        winter_peak_energy: {unit: c/kWh, duos: 20.396325, tuos: 2.475665, js: 0.395537}
        off_peak_energy: {unit: c/kWh, duos: 7.283031, tuos: 0.690441, js: 0.332056}
