kind: prices
network: ergon
year: 2017-18
from: 2017-07-01
to: 2018-06-30
lists:
  - source: The rate in the example, where the price table has 3.520
    prices:
      EC66:
        capacity: {unit: $/kVA/month, duos: 3.519}
