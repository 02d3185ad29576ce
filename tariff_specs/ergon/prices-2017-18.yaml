# yaml-language-server: $schema=../schema.json
# DUOS is listed by zone (E, W, M) and TUOS by region (T1 to T4). The tariff guide sets every jurisdictional scheme
# charge to zero for this year, so the proposal's Table A1.9 is left out. Prices on application are left out too.
kind: prices
network: ergon
year: 2017-18
from: 2017-07-01
to: 2018-06-30
lists:
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.1
    prices:
      ERIB:
        fixed: {unit: $/day, duos: 1.250}
        block_1: {unit: $/kWh, duos: 0.02150}
        block_2: {unit: $/kWh, duos: 0.06150}
        block_3: {unit: $/kWh, duos: 0.09600}
      WRIB:
        fixed: {unit: $/day, duos: 2.000}
        block_1: {unit: $/kWh, duos: 0.07100}
        block_2: {unit: $/kWh, duos: 0.32686}
        block_3: {unit: $/kWh, duos: 0.37443}
      MRIB:
        fixed: {unit: $/day, duos: 1.250}
        block_1: {unit: $/kWh, duos: 0.02150}
        block_2: {unit: $/kWh, duos: 0.03700}
        block_3: {unit: $/kWh, duos: 0.05348}
      EBIB:
        fixed: {unit: $/day, duos: 1.250}
        block_1: {unit: $/kWh, duos: 0.02500}
        block_2: {unit: $/kWh, duos: 0.08518}
        block_3: {unit: $/kWh, duos: 0.12519}
      WBIB:
        fixed: {unit: $/day, duos: 2.000}
        block_1: {unit: $/kWh, duos: 0.07100}
        block_2: {unit: $/kWh, duos: 0.33180}
        block_3: {unit: $/kWh, duos: 0.38624}
      MBIB:
        fixed: {unit: $/day, duos: 1.250}
        block_1: {unit: $/kWh, duos: 0.02500}
        block_2: {unit: $/kWh, duos: 0.05643}
        block_3: {unit: $/kWh, duos: 0.07651}
      ERTOU:
        fixed: {unit: $/day, duos: 1.250}
        peak_energy: {unit: $/kWh, duos: 0.38495}
        off_peak_energy: {unit: $/kWh, duos: 0.04200}
      WRTOU:
        fixed: {unit: $/day, duos: 2.000}
        peak_energy: {unit: $/kWh, duos: 0.96366}
        off_peak_energy: {unit: $/kWh, duos: 0.22000}
      MRTOU:
        fixed: {unit: $/day, duos: 1.250}
        peak_energy: {unit: $/kWh, duos: 0.38481}
        off_peak_energy: {unit: $/kWh, duos: 0.01100}
      EBTOU:
        fixed: {unit: $/day, duos: 1.250}
        peak_energy: {unit: $/kWh, duos: 0.43583}
        off_peak_energy: {unit: $/kWh, duos: 0.08194}
      WBTOU:
        fixed: {unit: $/day, duos: 2.000}
        peak_energy: {unit: $/kWh, duos: 1.09102}
        off_peak_energy: {unit: $/kWh, duos: 0.24000}
      MBTOU:
        fixed: {unit: $/day, duos: 1.250}
        peak_energy: {unit: $/kWh, duos: 0.43567}
        off_peak_energy: {unit: $/kWh, duos: 0.04100}
      ERTOUD:
        fixed: {unit: $/day, duos: 0.000}
        peak_demand: {unit: $/kW/month, duos: 76.220}
        off_peak_demand: {unit: $/kW/month, duos: 11.500}
        energy: {unit: $/kWh, duos: 0.01800}
      WRTOUD:
        fixed: {unit: $/day, duos: 0.000}
        peak_demand: {unit: $/kW/month, duos: 190.804}
        off_peak_demand: {unit: $/kW/month, duos: 17.000}
        energy: {unit: $/kWh, duos: 0.13000}
      MRTOUD:
        fixed: {unit: $/day, duos: 0.000}
        peak_demand: {unit: $/kW/month, duos: 76.193}
        off_peak_demand: {unit: $/kW/month, duos: 7.500}
        energy: {unit: $/kWh, duos: 0.01000}
      EBTOUD:
        fixed: {unit: $/day, duos: 0.000}
        peak_demand: {unit: $/kW/month, duos: 94.720}
        off_peak_demand: {unit: $/kW/month, duos: 10.000}
        energy: {unit: $/kWh, duos: 0.02500}
      WBTOUD:
        fixed: {unit: $/day, duos: 0.000}
        peak_demand: {unit: $/kW/month, duos: 237.116}
        off_peak_demand: {unit: $/kW/month, duos: 18.000}
        energy: {unit: $/kWh, duos: 0.15000}
      MBTOUD:
        fixed: {unit: $/day, duos: 0.000}
        peak_demand: {unit: $/kW/month, duos: 94.686}
        off_peak_demand: {unit: $/kW/month, duos: 4.000}
        energy: {unit: $/kWh, duos: 0.01000}
      EVN:
        fixed: {unit: $/day, duos: 0.094}
        energy: {unit: $/kWh, duos: 0.04100}
      WVN:
        fixed: {unit: $/day, duos: 0.118}
        energy: {unit: $/kWh, duos: 0.08200}
      MVN:
        fixed: {unit: $/day, duos: 0.126}
        energy: {unit: $/kWh, duos: 0.04100}
      EVC:
        fixed: {unit: $/day, duos: 0.094}
        energy: {unit: $/kWh, duos: 0.04600}
      WVC:
        fixed: {unit: $/day, duos: 0.118}
        energy: {unit: $/kWh, duos: 0.10700}
      MVC:
        fixed: {unit: $/day, duos: 0.126}
        energy: {unit: $/kWh, duos: 0.04600}
      EVU:
        fixed: {unit: $/day, duos: 0.006}
        energy: {unit: $/kWh, duos: 0.15878}
      WVU:
        fixed: {unit: $/day, duos: 0.269}
        energy: {unit: $/kWh, duos: 0.18297}
      MVU:
        fixed: {unit: $/day, duos: 0.205}
        energy: {unit: $/kWh, duos: 0.01592}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.2
    prices:
      EDLT:
        fixed: {unit: $/day, duos: 360.000}
        demand: {unit: $/kW/month, duos: 20.000}
        energy: {unit: $/kWh, duos: 0.00400}
      WDLT:
        fixed: {unit: $/day, duos: 1131.773}
        demand: {unit: $/kW/month, duos: 75.000}
        energy: {unit: $/kWh, duos: 0.00900}
      MDLT:
        fixed: {unit: $/day, duos: 234.000}
        demand: {unit: $/kW/month, duos: 13.000}
        energy: {unit: $/kWh, duos: 0.00500}
      EDMT:
        fixed: {unit: $/day, duos: 136.000}
        demand: {unit: $/kW/month, duos: 24.638}
        energy: {unit: $/kWh, duos: 0.00400}
      WDMT:
        fixed: {unit: $/day, duos: 361.000}
        demand: {unit: $/kW/month, duos: 88.737}
        energy: {unit: $/kWh, duos: 0.00600}
      MDMT:
        fixed: {unit: $/day, duos: 81.294}
        demand: {unit: $/kW/month, duos: 16.600}
        energy: {unit: $/kWh, duos: 0.00500}
      EDST:
        fixed: {unit: $/day, duos: 38.423}
        demand: {unit: $/kW/month, duos: 33.000}
        energy: {unit: $/kWh, duos: 0.00400}
      WDST:
        fixed: {unit: $/day, duos: 94.000}
        demand: {unit: $/kW/month, duos: 90.298}
        energy: {unit: $/kWh, duos: 0.00500}
      MDST:
        fixed: {unit: $/day, duos: 23.843}
        demand: {unit: $/kW/month, duos: 20.000}
        energy: {unit: $/kWh, duos: 0.00500}
      ESTOUD:
        fixed: {unit: $/day, duos: 30.000}
        peak_demand: {unit: $/kW/month, duos: 56.240}
        off_peak_demand: {unit: $/kW/month, duos: 9.500}
        peak_energy: {unit: $/kWh, duos: 0.00000}
        off_peak_energy: {unit: $/kWh, duos: 0.02500}
      WSTOUD:
        fixed: {unit: $/day, duos: 100.000}
        peak_demand: {unit: $/kW/month, duos: 140.787}
        off_peak_demand: {unit: $/kW/month, duos: 38.000}
        peak_energy: {unit: $/kWh, duos: 0.00000}
        off_peak_energy: {unit: $/kWh, duos: 0.04500}
      MSTOUD:
        fixed: {unit: $/day, duos: 20.000}
        peak_demand: {unit: $/kW/month, duos: 56.220}
        off_peak_demand: {unit: $/kW/month, duos: 2.000}
        peak_energy: {unit: $/kWh, duos: 0.00000}
        off_peak_energy: {unit: $/kWh, duos: 0.01000}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.3
    prices:
      EC66:
        fixed: {unit: $/day, duos: 120.000}
        connection_units: {unit: $/day, duos: 9.451}
        capacity: {unit: $/kVA/month, duos: 3.520}
        demand: {unit: $/kVA/month, duos: 2.500}
        energy: {unit: $/kWh, duos: 0.00500}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      WC66:
        fixed: {unit: $/day, duos: 117.000}
        connection_units: {unit: $/day, duos: 9.451}
        capacity: {unit: $/kVA/month, duos: 12.000}
        demand: {unit: $/kVA/month, duos: 49.000}
        energy: {unit: $/kWh, duos: 0.01420}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      EC33:
        fixed: {unit: $/day, duos: 55.000}
        connection_units: {unit: $/day, duos: 9.451}
        capacity: {unit: $/kVA/month, duos: 4.444}
        demand: {unit: $/kVA/month, duos: 2.500}
        energy: {unit: $/kWh, duos: 0.00500}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      WC33:
        fixed: {unit: $/day, duos: 50.000}
        connection_units: {unit: $/day, duos: 9.451}
        capacity: {unit: $/kVA/month, duos: 18.300}
        demand: {unit: $/kVA/month, duos: 25.000}
        energy: {unit: $/kWh, duos: 0.01420}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      EC22B:
        fixed: {unit: $/day, duos: 41.000}
        connection_units: {unit: $/day, duos: 9.451}
        capacity: {unit: $/kVA/month, duos: 5.100}
        demand: {unit: $/kVA/month, duos: 3.100}
        energy: {unit: $/kWh, duos: 0.00500}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      EC22L:
        fixed: {unit: $/day, duos: 33.000}
        connection_units: {unit: $/day, duos: 9.451}
        capacity: {unit: $/kVA/month, duos: 10.600}
        demand: {unit: $/kVA/month, duos: 6.200}
        energy: {unit: $/kWh, duos: 0.00500}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      WC22L:
        fixed: {unit: $/day, duos: 32.000}
        connection_units: {unit: $/day, duos: 9.451}
        capacity: {unit: $/kVA/month, duos: 28.801}
        demand: {unit: $/kVA/month, duos: 26.700}
        energy: {unit: $/kWh, duos: 0.01420}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      EC66TOU:
        fixed: {unit: $/day, duos: 0.000}
        connection_units: {unit: $/day, duos: 9.451}
        peak_demand: {unit: $/kVA/month, duos: 11.000}
        off_peak_capacity: {unit: $/kVA/month, duos: 6.000}
        peak_energy: {unit: $/kWh, duos: 0.00000}
        off_peak_energy: {unit: $/kWh, duos: 0.00400}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      WC66TOU:
        fixed: {unit: $/day, duos: 0.000}
        connection_units: {unit: $/day, duos: 9.451}
        peak_demand: {unit: $/kVA/month, duos: 27.667}
        off_peak_capacity: {unit: $/kVA/month, duos: 20.000}
        peak_energy: {unit: $/kWh, duos: 0.00000}
        off_peak_energy: {unit: $/kWh, duos: 0.03000}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      EC22BTOU:
        fixed: {unit: $/day, duos: 0.000}
        connection_units: {unit: $/day, duos: 9.451}
        peak_demand: {unit: $/kVA/month, duos: 39.600}
        off_peak_capacity: {unit: $/kVA/month, duos: 4.000}
        peak_energy: {unit: $/kWh, duos: 0.00000}
        off_peak_energy: {unit: $/kWh, duos: 0.00400}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      EC22LTOU:
        fixed: {unit: $/day, duos: 0.000}
        connection_units: {unit: $/day, duos: 9.451}
        peak_demand: {unit: $/kVA/month, duos: 72.333}
        off_peak_capacity: {unit: $/kVA/month, duos: 8.000}
        peak_energy: {unit: $/kWh, duos: 0.00000}
        off_peak_energy: {unit: $/kWh, duos: 0.00400}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
      WC22LTOU:
        fixed: {unit: $/day, duos: 0.000}
        connection_units: {unit: $/day, duos: 9.451}
        peak_demand: {unit: $/kVA/month, duos: 181.000}
        off_peak_capacity: {unit: $/kVA/month, duos: 33.000}
        peak_energy: {unit: $/kWh, duos: 0.00000}
        off_peak_energy: {unit: $/kWh, duos: 0.03000}
        excess_kvar: {unit: $/kVAr/month, duos: 4.000}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.4
    prices:
      SAC-T1:
        fixed: {unit: $/day, tuos: 0.104}
      SAC-T2:
        fixed: {unit: $/day, tuos: 0.196}
      SAC-T3:
        fixed: {unit: $/day, tuos: 0.310}
      SAC-T4:
        fixed: {unit: $/day, tuos: 0.137}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Tables A1.4 to A1.6
    prices:
      SAC-T1:
        tuos_energy: {unit: $/kWh, tuos: 0.00859}
      SAC-T2:
        tuos_energy: {unit: $/kWh, tuos: 0.01042}
      SAC-T3:
        tuos_energy: {unit: $/kWh, tuos: 0.01333}
      SAC-T4:
        tuos_energy: {unit: $/kWh, tuos: 0.00074}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.6
    prices:
      DLT-T1:
        fixed: {unit: $/day, tuos: 14.985}
        demand: {unit: $/kW/month, tuos: 0.915}
      DLT-T2:
        fixed: {unit: $/day, tuos: 32.489}
        demand: {unit: $/kW/month, tuos: 2.202}
      DLT-T3:
        fixed: {unit: $/day, tuos: 61.410}
        demand: {unit: $/kW/month, tuos: 4.396}
      DLT-T4:
        fixed: {unit: $/day, tuos: 12.637}
        demand: {unit: $/kW/month, tuos: 0.806}
      DMT-T1:
        fixed: {unit: $/day, tuos: 6.566}
        demand: {unit: $/kW/month, tuos: 0.915}
      DMT-T2:
        fixed: {unit: $/day, tuos: 12.227}
        demand: {unit: $/kW/month, tuos: 2.202}
      DMT-T3:
        fixed: {unit: $/day, tuos: 20.969}
        demand: {unit: $/kW/month, tuos: 4.396}
      DMT-T4:
        fixed: {unit: $/day, tuos: 5.217}
        demand: {unit: $/kW/month, tuos: 0.806}
      DST-T1:
        fixed: {unit: $/day, tuos: 3.859}
        demand: {unit: $/kW/month, tuos: 0.915}
      DST-T2:
        fixed: {unit: $/day, tuos: 5.715}
        demand: {unit: $/kW/month, tuos: 2.202}
      DST-T3:
        fixed: {unit: $/day, tuos: 7.971}
        demand: {unit: $/kW/month, tuos: 4.396}
      DST-T4:
        fixed: {unit: $/day, tuos: 2.832}
        demand: {unit: $/kW/month, tuos: 0.806}
      STOUD-T1:
        fixed: {unit: $/day, tuos: 4.010}
        peak_demand: {unit: $/kW/month, tuos: 0.915}
        off_peak_demand: {unit: $/kW/month, tuos: 0.915}
      STOUD-T2:
        fixed: {unit: $/day, tuos: 6.076}
        peak_demand: {unit: $/kW/month, tuos: 2.202}
        off_peak_demand: {unit: $/kW/month, tuos: 2.202}
      STOUD-T3:
        fixed: {unit: $/day, tuos: 8.693}
        peak_demand: {unit: $/kW/month, tuos: 4.396}
        off_peak_demand: {unit: $/kW/month, tuos: 4.396}
      STOUD-T4:
        fixed: {unit: $/day, tuos: 2.965}
        peak_demand: {unit: $/kW/month, tuos: 0.806}
        off_peak_demand: {unit: $/kW/month, tuos: 0.806}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.7
    prices:
      CAC-T1:
        tuos_fixed: {unit: $/day, tuos: 100.912}
        tuos_capacity: {unit: $/kVA/month, tuos: 0.715}
        tuos_energy: {unit: $/kWh, tuos: 0.00994}
      CAC-T2:
        tuos_fixed: {unit: $/day, tuos: 72.241}
        tuos_capacity: {unit: $/kVA/month, tuos: 1.546}
        tuos_energy: {unit: $/kWh, tuos: 0.01169}
      CAC-T3:
        tuos_fixed: {unit: $/day, tuos: 72.786}
        tuos_capacity: {unit: $/kVA/month, tuos: 3.258}
        tuos_energy: {unit: $/kWh, tuos: 0.01523}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.8
    prices:
      DLF-E:
        subtransmission_bus: {unit: factor, total: 1.006}
        subtransmission_line: {unit: factor, total: 1.011}
        hv_bus: {unit: factor, total: 1.015}
        hv_line: {unit: factor, total: 1.030}
        lv_bus: {unit: factor, total: 1.073}
        lv_line: {unit: factor, total: 1.096}
      DLF-W:
        subtransmission_bus: {unit: factor, total: 1.029}
        subtransmission_line: {unit: factor, total: 1.057}
        hv_bus: {unit: factor, total: 1.065}
        hv_line: {unit: factor, total: 1.097}
        lv_bus: {unit: factor, total: 1.149}
        lv_line: {unit: factor, total: 1.192}
      DLF-M:
        subtransmission_bus: {unit: factor, total: 1.001}
        subtransmission_line: {unit: factor, total: 1.005}
        hv_bus: {unit: factor, total: 1.007}
        hv_line: {unit: factor, total: 1.035}
        lv_bus: {unit: factor, total: 1.061}
        lv_line: {unit: factor, total: 1.070}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.12
    prices:
      METER-PRIMARY:
        non_capital: {unit: $/year, acs: 40.94}
        capital: {unit: $/year, acs: 11.42}
      METER-CONTROLLED:
        non_capital: {unit: $/year, acs: 15.05}
        capital: {unit: $/year, acs: 4.20}
      METER-EMBEDDED:
        non_capital: {unit: $/year, acs: 10.18}
        capital: {unit: $/year, acs: 2.84}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.14
    prices:
      LIGHT-MAJOR:
        owned: {unit: $/day, acs: 1.1558}
        gifted: {unit: $/day, acs: 0.4667}
      LIGHT-MINOR:
        owned: {unit: $/day, acs: 0.6886}
        gifted: {unit: $/day, acs: 0.3057}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.10
    prices:
      services:
        APP-BASIC: {unit: $/each, acs: 888.45}
        APP-MICRO: {unit: $/each, acs: 48.60}
        APP-TECH: {unit: $/each, acs: 220.71}
        APP-ESTATE: {unit: $/each, acs: 930.22}
        PQ-ASSESS: {unit: $/each, acs: 1376.77}
        TEMP1-U: {unit: $/each, acs: 584.98}
        TEMP1-U-CO: {unit: $/each, acs: 117.00}
        TEMP1-R: {unit: $/each, acs: 935.96}
        TEMP1-R-CO: {unit: $/each, acs: 467.98}
        TEMP3-U: {unit: $/each, acs: 584.98}
        TEMP3-U-CO: {unit: $/each, acs: 117.00}
        TEMP3-R: {unit: $/each, acs: 935.96}
        TEMP3-R-CO: {unit: $/each, acs: 467.98}
        ABOL-U: {unit: $/each, acs: 350.99}
        ABOL-U-CO: {unit: $/each, acs: 117.00}
        ABOL-R: {unit: $/each, acs: 701.97}
        ABOL-R-CO: {unit: $/each, acs: 467.98}
        DEEN-U: {unit: $/each, acs: 98.03}
        DEEN-U-CO: {unit: $/each, acs: 38.97}
        DEEN-R: {unit: $/each, acs: 584.98}
        DEEN-R-CO: {unit: $/each, acs: 467.98}
        REEN-U: {unit: $/each, acs: 77.95}
        REEN-U-CO: {unit: $/each, acs: 38.97}
        REEN-R: {unit: $/each, acs: 545.20}
        REEN-R-CO: {unit: $/each, acs: 467.98}
        DEBT-U: {unit: $/each, acs: 77.95}
        DEBT-U-CO: {unit: $/each, acs: 38.97}
        DEBT-R: {unit: $/each, acs: 545.20}
        DEBT-R-CO: {unit: $/each, acs: 467.98}
        ACCREDIT: {unit: $/each, acs: 903.50}
        MTR1-U: {unit: $/each, acs: 344.42}
        MTR1-U-CO: {unit: $/each, acs: 63.44}
        MTR1-R: {unit: $/each, acs: 533.97}
        MTR1-R-CO: {unit: $/each, acs: 253.74}
        MTR2-U: {unit: $/each, acs: 421.85}
        MTR2-U-CO: {unit: $/each, acs: 63.44}
        MTR2-R: {unit: $/each, acs: 611.41}
        MTR2-R-CO: {unit: $/each, acs: 253.74}
        MTR3-U: {unit: $/each, acs: 530.25}
        MTR3-U-CO: {unit: $/each, acs: 63.44}
        MTR3-R: {unit: $/each, acs: 719.80}
        MTR3-R-CO: {unit: $/each, acs: 253.74}
        MTRCT-U: {unit: $/each, acs: 2519.12}
        MTRCT-U-CO: {unit: $/each, acs: 121.38}
        MTRCT-R: {unit: $/each, acs: 2881.80}
        MTRCT-R-CO: {unit: $/each, acs: 485.51}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.13
    prices:
      services:
        FINAL-U: {unit: $/each, acs: 54.66}
        FINAL-R: {unit: $/each, acs: 218.65}
  - source: Ergon Energy, 2017-18 Pricing Proposal, Table A1.15
    prices:
      services:
        EXIT-MA: {unit: $/each, acs: 1459}
        EXIT-MI: {unit: $/each, acs: 882}
        EXIT-G-MA: {unit: $/each, acs: 241}
        EXIT-G-MI: {unit: $/each, acs: 205}
