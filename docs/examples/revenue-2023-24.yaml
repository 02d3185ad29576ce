# Figures from Evoenergy, Network pricing proposal 2023/24, Tables 2.1, 2.2, 2.4, 2.5, 2.6 and 2.8.
# The proposal prints its rates rounded. These have the further decimals that its dollar amounts imply.
year: 2023-24
method: additive
cpi: 7.8318%
x_factor: 0.593646%

revenue_cap:
  previous_smoothed_revenue: 142_118_047
  incentives: -4_756_482

unders_and_overs:
  method: annual
  wacc: {2021-22: 3.489527%, 2022-23: 6.03270%, 2023-24: 10.50707%}
  accounts:
    duos:
      opening_balance: -8_520_726
      years:
        2021-22:
          revenue: 147_785_802
          allowed: {smoothed revenue: 137_829_867, incentives: 203_969}
        2022-23:
          revenue: 142_499_841 # or `ledger`, to take it from the store
          unpaid: 56_108
          allowed: {smoothed revenue: 142_118_047, incentives: -1_249_854}
        2023-24: {} # revenue_cap gives what is allowed; with no revenue, the account closes at zero
    tuos:
      opening_balance: -1_833_744
      years:
        2021-22:
          revenue: 52_616_773
          allowed: {prescribed services: 27_792_477, transmission charges: 23_023_594, avoided TUOS: 61_613}
        2022-23:
          revenue: 56_497_414
          allowed: {prescribed services: 28_311_250, transmission charges: 27_141_391, avoided TUOS: 196_469}
        2023-24:
          allowed: {prescribed services: 30_160_522, transmission charges: 17_489_108, avoided TUOS: 101_124}
    js:
      opening_balance: 625_791
      years:
        2021-22:
          revenue: 150_441_751
          allowed: {large FiT: 127_292_124, small FiT: 13_347_090, overpaid: -16_012, tax: 8_611_468, levy: 1_481_621}
          adjustment: 1_839_515
        2022-23:
          revenue: 124_396_386
          allowed: {large FiT: 99_943_570, small FiT: 13_037_349, overpaid: -16_012, tax: 9_190_306, levy: 1_587_784}
          adjustment: 649_412
        2023-24:
          allowed: {large FiT: 0, small FiT: 15_936_670, overpaid: -16_012, tax: 9_746_320, levy: 1_646_610}

side_constraint:
  incentives_change: -3.277%
  adjustments_change: -2.022%
  pass_throughs_change: 0%
  classes:
    Residential: {current: 67_007_294, proposed: 67_215_917}
    LV commercial: {current: 68_825_598, proposed: 68_251_094}
    HV commercial: {current: 9_061_735, proposed: 9_152_648}
