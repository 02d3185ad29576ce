# New sites on LLV, under daylight saving: one with an exclusion, one with a reset, and one under the 120 kVA minimum.
network: powercor
months: 2022-11..2023-01
charges: [rolling_demand, incentive_demand]
