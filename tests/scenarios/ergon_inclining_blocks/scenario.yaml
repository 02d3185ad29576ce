# Ergon Energy, 2017-18 Network Tariff Guide, Appendix 2: both examples, in DUOS.
# The guide prints tenths of a cent. A line is rounded once, so its $30.845 (30.8448) is 30.84 and its $4.295 (4.29484)
# is 4.29. Its holiday house has 366 days of reads, so the last quarter's runs one day into 2018-19: that day is given
# the same prices.
network: ergon
months: 2017-09..2018-07
money: duos
totals: {"3050000002": "509.130"}
