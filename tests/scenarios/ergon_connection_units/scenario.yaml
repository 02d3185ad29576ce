# Ergon Energy, 2017-18 Network Tariff Guide, Appendix 3, in DUOS.
network: ergon
months: 2017-09
money: duos
totals: {"3050000001": "33535.330", "3050000002": "36926.000"}
