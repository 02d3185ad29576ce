# Ergon Energy, 2017-18 Network Tariff Guide, Appendix 5. The second site is a generator, under Appendix 6.
network: ergon
months: 2017-09
money: duos
charges: [excess_kvar, demand]
