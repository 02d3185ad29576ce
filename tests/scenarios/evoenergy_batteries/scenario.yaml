# A home on 027 and large batteries on 108 and 109, with a rebate event for every site and a charge event for one.
network: evoenergy
months: 2024-01
settings: {high_season_months: 12 1 2 6 7 8}
