rules:
  # An NE or CBD code shares a row of the price list with the code that it varies.
  - {tariff: RSRNE, heading: RSR}
  - {tariff: RTOUNE, heading: RTOU}
  - {tariff: RESELENE, heading: RESELE}
  - {tariff: SBELENE, heading: SBELE}
  - {tariff: LBADFCBD, heading: LBADF}
  - {tariff: BD, window: summer, name: peak_demand}
  - {window: optional_diversify_rebate, name: diversify_rebate}
  - {window: optional_diversify_rebate_tier2, name: diversify_tier_2_rebate}
