# Fifteen months of the 13-month capacity charge. Opening history sets the first. A peak on a Sunday night in August 2022
# sets the next thirteen, through a transfer and new prices. When it leaves, February's takes over.
network: evoenergy
months: 2022-07..2023-09
settings: {billing_starts: 2022-07-01}
charges: [capacity]
