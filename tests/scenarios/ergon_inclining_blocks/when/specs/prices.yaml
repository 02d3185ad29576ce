kind: prices
network: ergon
year: 2018-19
from: 2018-07-01
to: 2019-06-30
lists:
  - source: The prices of 2017-18 again, for the example's 366th day
    prices:
      ERIB:
        fixed: {unit: $/day, duos: 1.250}
        block_1: {unit: $/kWh, duos: 0.02150}
      SAC-T1:
        fixed: {unit: $/day, tuos: 0.104}
        tuos_energy: {unit: $/kWh, tuos: 0.00859}
      DLF-E:
        lv_line: {unit: factor, total: 1.096}
      METER-PRIMARY:
        non_capital: {unit: $/year, acs: 40.94}
        capital: {unit: $/year, acs: 11.42}
