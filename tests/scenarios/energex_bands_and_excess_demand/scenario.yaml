# On 6000, 4,000 kWh in 73 days is exactly 20,000 a year, where the second band starts; 1 kWh less is in the first.
# On 7200, demand outside weekday evenings is charged only where it is above the evening's.
network: energex
months: 2024-10
settings: {official_prices_from: never}  # as an upgraded store bills it, with no split
