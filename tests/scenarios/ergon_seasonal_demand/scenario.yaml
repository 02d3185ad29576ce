# Ergon Energy, 2017-18 Network Tariff Guide, Appendix 4, in DUOS: CAC, SAC Large and SAC Small, in and out of summer.
network: ergon
months: 2017-07 2017-09 2018-01 2018-02
money: duos
totals:
  "3050000001": "63600.000"
  "3050000002": "30400.000"
  "3050000003": "2527.200"
  "3050000004": "1555.000"
  "3050000005": "161.440"
  "3050000006": "43.500"
